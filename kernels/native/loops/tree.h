// The independent parts of one level of a TSQR tree, spread over the threads.

// The tiles of one leaf.
class Chain {
 public:
  Chain(const Chains& chains, Index leaf, Index columns) : chains_(chains), leaf_(leaf), columns_(columns) {}

  static Index scratchFor(const Chains& chains, Index rows, Index columns) {
    return Tile::scratchFor(min(rows, max(chains.tileRows, columns)), columns);
  }

  Index tiles() const { return chains_.firstTiles[leaf_ + 1] - chains_.firstTiles[leaf_]; }
  Block rowsIn(const Block& a, Index k) const { return rowsOf(a, start(k), start(k + 1) - start(k)); }
  double* t(Index k) const { return chains_.t + (chains_.firstTiles[leaf_] + k) * kGroup * columns_; }

  Tile tile(Index k, double* scratch) const {
    return Tile(k == 0 ? Shape::kDense : Shape::kRectangle, start(k + 1) - start(k), columns_, scratch);
  }

 private:
  Index start(Index k) const {
    const Index offset = k == 0 ? 0 : max(chains_.tileRows, columns_) + (k - 1) * chains_.tileRows;
    return min(chains_.bounds[leaf_] + offset, chains_.bounds[leaf_ + 1]);
  }

  const Chains& chains_;
  Index leaf_, columns_;
};

INLINE Block triangleOf(const Block& triangles, Index leaf) {
  return columnsOf(triangles, leaf * triangles.rows, triangles.rows);
}

// A task copies each tile's reflectors once, so it needs enough columns of C to make up for that.
// It aims at a multiple of four tasks, so that threads get equal shares. A narrow C gets fewer.
Split columnTasks(const Block& c) { return Split(c.columns, 48, roundUp(divideUp(max(1, c.columns), 240), 4), kStrip); }

// Whether a result is too large for any cache (32 MB), and does not replace what was just read.
INLINE bool goesPastCache(const Block& to, const Block& from) { return to.data != from.data && sizeOf(from) > 1 << 22; }

void factorChains(Pool& pool, Block a, const Chains& chains, Block triangles) {
  const Index n = a.columns, scratchLength = Chain::scratchFor(chains, a.rows, n);
  forEachTask(pool, chains.leaves, 2 * sizeOf(a) * (n + kFlopsPerWord), scratchLength, [&](Index leaf, double* scratch) {
    const Chain chain(chains, leaf, n);
    const Block r = triangleOf(triangles, leaf);
    setToZero(r);
    Lookahead ahead;
    for (Index k = 0; k < chain.tiles(); k++) {
      const Block source = chain.rowsIn(a, k), v = chains.t ? chain.rowsIn(chains.v, k) : Block{};
      ahead.aim(source, source.rows);
      chain.tile(k, scratch).factor(source, r, v, chains.t ? chain.t(k) : nullptr, ahead, goesPastCache(chains.v, a));
    }
    finishCopiesPastCache();
  });
}

void applyChains(Pool& pool, const Chains& chains, Block c, bool transposed) {
  const Index n = chains.v.columns, scratchLength = Chain::scratchFor(chains, c.rows, n);
  const Split columns = columnTasks(c);
  forEachTask(pool, chains.leaves * columns.count, 4 * sizeOf(c) * n, scratchLength, [&](Index task, double* scratch) {
    const Index leaf = task / columns.count;
    const Chain chain(chains, leaf, n);
    const Block part = columns.columns(c, task % columns.count), top = rowsOf(part, chains.bounds[leaf], n);
    Lookahead ahead;
    for (Index step = 0; step < chain.tiles(); step++) {
      const Index k = transposed ? step : chain.tiles() - 1 - step;
      const Block target = chain.rowsIn(part, k);
      Tile tile = chain.tile(k, scratch);
      tile.load(chain.rowsIn(chains.v, k), chain.t(k), transposed);
      ahead.aim(target, transposed ? target.rows : -chains.tileRows);
      tile.apply(top, target, ahead);
    }
  });
}

void expandChains(Pool& pool, const Chains& chains, Block heads, Block q) {
  const Index n = q.columns, tileLength = Chain::scratchFor(chains, q.rows, n);
  forEachTask(pool, chains.leaves, 2 * sizeOf(q) * (n + kFlopsPerWord), tileLength + n * n, [&](Index leaf, double* scratch) {
    const Chain chain(chains, leaf, n);
    const Block x{scratch + tileLength, n, n, n};
    setToZero(x);
    for (Index j = 0; j < n; j++) copyExactly(at(triangleOf(heads, leaf), 0, j), j + 1, at(x, 0, j));
    Lookahead ahead;
    for (Index k = chain.tiles() - 1; k >= 0; k--) {
      Tile tile = chain.tile(k, scratch);
      tile.load(chain.rowsIn(chains.v, k), chain.t(k), false);
      ahead.aim(chain.rowsIn(chains.v, k), -chains.tileRows);
      ahead.loadedUpTo(n);
      tile.expand(x, chain.rowsIn(q, k), ahead, goesPastCache(q, chains.v));
    }
    finishCopiesPastCache();
  });
}

void factorMerges(Pool& pool, const Merges& merges) {
  const Index n = merges.triangles.rows;
  const double work = static_cast<double>(merges.count) * n * n * (n + 100);
  forEachTask(pool, merges.count, work, Tile::scratchFor(n, n), [&](Index pair, double* scratch) {
    const Index top = merges.pairs[2 * pair], bottom = merges.pairs[2 * pair + 1];
    const Block lower = triangleOf(merges.triangles, bottom);
    Lookahead ahead;
    ahead.aim(lower, 0);
    Tile(Shape::kTriangle, n, n, scratch)
        .factor(lower, triangleOf(merges.triangles, top), lower, merges.t + bottom * kGroup * n, ahead, false);
  });
}

void applyMerges(Pool& pool, const Merges& merges, const Index* firstRows, Block c, bool transposed) {
  const Index n = merges.triangles.rows;
  const Split columns = columnTasks(c);
  const double work = 2.0 * merges.count * n * n * c.columns;
  forEachTask(pool, merges.count * columns.count, work, Tile::scratchFor(n, n), [&](Index task, double* scratch) {
    const Index pair = task / columns.count, top = merges.pairs[2 * pair], bottom = merges.pairs[2 * pair + 1];
    const Block part = columns.columns(c, task % columns.count), target = rowsOf(part, firstRows[bottom], n);
    Tile tile(Shape::kTriangle, n, n, scratch);
    tile.load(triangleOf(merges.triangles, bottom), merges.t + bottom * kGroup * n, transposed);
    Lookahead ahead;
    ahead.aim(target, 0);
    tile.apply(rowsOf(part, firstRows[top], n), target, ahead);
  });
}
