// Checks the arguments of the Householder kernels.
#include <algorithm>

#include "arguments.h"

namespace {

// bounds, tileRows, then t and v or undefined
class CheckedChains {
 public:
  CheckedChains(Arguments& in, Index rows, Index columns) : bounds_(in.indices()), firstTiles_{0} {
    const Index tileRows = in.count(), leaves = static_cast<Index>(bounds_.size()) - 1;
    in.require(columns >= 1 && tileRows >= 1 && leaves >= 1, "a chain is empty");
    in.require(bounds_.front() >= 0 && bounds_.back() <= rows, "a leaf is outside the matrix");
    for (Index leaf = 0; leaf < leaves; leaf++) {
      const Index leafRows = bounds_[leaf + 1] - bounds_[leaf];
      in.require(leafRows >= columns, "a leaf has fewer rows than columns");
      const Index rest = std::max<Index>(0, leafRows - std::max(tileRows, columns));
      firstTiles_.push_back(firstTiles_.back() + 1 + (rest + tileRows - 1) / tileRows);
    }
    chains = {bounds_.data(), firstTiles_.data(), leaves, tileRows, Block{}, nullptr};
    if (in.skipAbsent()) return;
    chains.t = in.doubles(firstTiles_.back() * kGroup * columns);
    chains.v = in.block(rows, columns);
  }

 private:
  std::vector<Index> bounds_, firstTiles_;

 public:
  Chains chains;
};

// pairs, triangles, t
class CheckedMerges {
 public:
  explicit CheckedMerges(Arguments& in) : pairs_(in.indices()) {
    const Block triangles = in.block();
    in.require(triangles.rows >= 1 && pairs_.size() % 2 == 0, "a merge is malformed");
    leaves = triangles.columns / triangles.rows;
    for (const Index leaf : pairs_) in.require(leaf >= 0 && leaf < leaves, "a merge names no leaf");
    merges = {pairs_.data(), static_cast<Index>(pairs_.size() / 2), triangles, in.doubles(kGroup * triangles.columns)};
  }

 private:
  std::vector<Index> pairs_;

 public:
  Index leaves;
  Merges merges;
};

void factorChains(Arguments& in, const Loops& loops, Pool& pool) {
  const Block a = in.block(), triangles = in.block();
  const CheckedChains checked(in, a.rows, a.columns);
  in.require(triangles.rows == a.columns && triangles.columns == a.columns * checked.chains.leaves,
             "the shapes do not match");
  loops.factorChains(pool, a, checked.chains, triangles);
}

void applyChains(Arguments& in, const Loops& loops, Pool& pool) {
  const Block c = in.block();
  const bool transposed = in.flag();
  const CheckedChains checked(in, c.rows, in.count());
  in.require(checked.chains.t != nullptr, "the reflectors are missing");
  loops.applyChains(pool, checked.chains, c, transposed);
}

void expandChains(Arguments& in, const Loops& loops, Pool& pool) {
  const Block q = in.block(), heads = in.block();
  const CheckedChains checked(in, q.rows, q.columns);
  in.require(checked.chains.t != nullptr, "the reflectors are missing");
  in.require(heads.rows == q.columns && heads.columns == q.columns * checked.chains.leaves, "the shapes do not match");
  loops.expandChains(pool, checked.chains, heads, q);
}

void factorMerges(Arguments& in, const Loops& loops, Pool& pool) { loops.factorMerges(pool, CheckedMerges(in).merges); }

void applyMerges(Arguments& in, const Loops& loops, Pool& pool) {
  const CheckedMerges checked(in);
  const std::vector<Index> firstRows = in.indices();
  const Block c = in.block();
  in.require(static_cast<Index>(firstRows.size()) >= checked.leaves, "an array is too short");
  for (Index leaf = 0; leaf < checked.leaves; leaf++) {
    in.require(firstRows[leaf] >= 0 && firstRows[leaf] + checked.merges.triangles.rows <= c.rows,
               "a leaf is outside the matrix");
  }
  loops.applyMerges(pool, checked.merges, firstRows.data(), c, in.flag());
}

}  // namespace

void defineHouseholderCalls(Napi::Object exports) {
  define(exports, "factorChains", factorChains);
  define(exports, "applyChains", applyChains);
  define(exports, "expandChains", expandChains);
  define(exports, "factorMerges", factorMerges);
  define(exports, "applyMerges", applyMerges);
}
