// One tile's Householder QR, and the use of its Q. Both go left to right over strips of columns: a strip stays in the
// first-level cache while every group of reflectors passes over it from the second.

constexpr Index kStrip = 12;

// What is factored: the tile alone, or a triangle on top of a tile that is full or is itself a triangle.
enum class Shape { kDense, kRectangle, kTriangle };

class Tile {
 public:
  static Index scratchFor(Index rows, Index columns) {
    return strideFor(rows) * (roundUp(columns, kGroup) + kStrip) + roundUp(columns, kGroup) * kGroup;
  }

  Tile(Shape shape, Index rows, Index columns, double* scratch)
      : shape_(shape),
        rows_(rows),
        padded_(roundUp(rows, kRowUnit)),
        columns_(columns),
        stride_(strideFor(rows)),
        v_(scratch),
        strip_(v_ + stride_ * roundUp(columns, kGroup)),
        t_(strip_ + stride_ * kStrip) {}

  // Factors A, under the triangle R unless it is dense, and leaves the new R there. V and T are stored if `t` is given.
  void factor(const Block& a, const Block& r, const Block& v, double* t, Lookahead& ahead, bool pastCache) {
    for (Index first = 0; first < columns_; first += kStrip) {
      const Index end = min(columns_, first + kStrip);
      for (Index j = first; j < end; j++) copyPadded(at(a, 0, j), rows_, column(j), padded_);
      ahead.loadedUpTo(end);
      for (Index j = 0; j < end; j += kGroup) {
        if (j >= first) factorGroupAt(j, r, ahead);
        const Index from = max(first, j + kGroup);
        if (from < end) reflectColumns(group(j), topOf(r, j, from), r.stride, column(from), end - from, ahead);
      }
      for (Index j = first; t && j < end; j++) {
        storeColumn(column(j), at(v, 0, j), pastCache);
        for (Index i = 0; i < kGroup; i++) t[i + j * kGroup] = group(j - j % kGroup).t[j % kGroup + i * kGroup];
      }
    }
  }

  // Takes in stored reflectors, to apply Q or Qᵀ.
  void load(const Block& v, const double* t, bool transposed) {
    transposed_ = transposed;
    for (Index j = 0; j < roundUp(columns_, kGroup); j++) {
      if (j < columns_) copyPadded(at(v, 0, j), rows_, column(j), padded_);
      else copyPadded(nullptr, 0, column(j), padded_);
      double* block = group(j - j % kGroup).t;
      for (Index i = 0, k = j % kGroup; i < kGroup; i++) {
        block[transposed ? k + i * kGroup : i + k * kGroup] = j < columns_ ? t[i + j * kGroup] : 0;
      }
    }
  }

  // [top; C] ← Q or Qᵀ times [top; C]. A dense tile does not use `top`.
  void apply(const Block& top, const Block& c, Lookahead& ahead) {
    const Index groups = divideUp(columns_, kGroup);
    for (Index first = 0; first < c.columns; first += kStrip) {
      const Index width = min(kStrip, c.columns - first);
      for (Index j = 0; j < width; j++) copyPadded(at(c, 0, first + j), rows_, strip_ + j * stride_, padded_);
      ahead.loadedUpTo(first + width);
      for (Index step = 0; step < groups; step++) {
        const Index j = kGroup * (transposed_ ? step : groups - 1 - step);
        reflectColumns(group(j), topOf(top, j, first), top.stride, strip_, width, ahead);
      }
      storeStrip(c, first, width, false);
    }
  }

  // [X; Q] ← Q·[X; 0] for upper triangular X, or Q ← Q·[X; 0] for a dense tile. The reflectors after the jth leave
  // column j alone, which saves half the work.
  void expand(const Block& x, const Block& q, Lookahead& ahead, bool pastCache) {
    for (Index first = 0; first < columns_; first += kStrip) {
      const Index end = min(columns_, first + kStrip);
      for (Index j = first; j < end; j++) {
        copyPadded(at(x, 0, j), shape_ == Shape::kDense ? j + 1 : 0, strip_ + (j - first) * stride_, padded_);
      }
      for (Index j = (end - 1) / kGroup * kGroup; j >= 0; j -= kGroup) {
        const Index from = max(first, j);
        reflectColumns(group(j), topOf(x, j, from), x.stride, strip_ + (from - first) * stride_, end - from, ahead);
      }
      storeStrip(q, first, end - first, pastCache);
    }
  }

 private:
  // An odd number of cache lines, so that the columns do not compete for the same sets.
  static Index strideFor(Index rows) { return (divideUp(roundUp(rows, kRowUnit), 8) | 1) * 8; }

  double* column(Index j) const { return v_ + j * stride_; }

  double* topOf(const Block& top, Index row, Index column) const {
    return shape_ == Shape::kDense ? nullptr : at(top, row, column);
  }

  // The group that starts at column j, on the rows where this shape lets it be nonzero.
  Group group(Index j) const {
    const Index begin = shape_ == Shape::kDense ? j / kRowUnit * kRowUnit : 0;
    const Index end = shape_ == Shape::kTriangle ? min(padded_, roundUp(j + kGroup, kRowUnit)) : padded_;
    return {column(j), stride_, begin, end, min(kGroup, columns_ - j), t_ + j * kGroup};
  }

  void storeColumn(const double* from, double* to, bool pastCache) const {
    pastCache ? copyPastCache(from, rows_, to) : copyExactly(from, rows_, to);
  }

  void storeStrip(const Block& to, Index first, Index width, bool pastCache) const {
    for (Index j = 0; j < width; j++) storeColumn(strip_ + j * stride_, at(to, 0, first + j), pastCache);
  }

  void factorGroupAt(Index first, const Block& r, Lookahead& ahead) {
    const Group reflectors = group(first);
    const Index count = reflectors.count;
    const bool dense = shape_ == Shape::kDense;
    double head[kGroup][kGroup] = {};
    for (Index j = 0; j < count; j++) {
      double* x = column(first + j);
      for (Index i = 0; i < (dense ? count : j + 1); i++) head[j][i] = dense ? x[first + i] : *at(r, first + i, first + j);
      if (!dense) continue;
      copyExactly(x, first, at(r, 0, first + j));
      std::memset(x, 0, (first + count) * sizeof(double));
    }
    withWidth<kGroup>(count, [&](auto n) { factorGroup<n.value>(reflectors, head, ahead); });
    for (Index j = 0; j < count; j++) {
      for (Index i = 0; i <= j; i++) *at(r, first + i, first + j) = head[j][i];
      for (Index i = j; dense && i < count; i++) column(first + j)[first + i] = i == j ? 1 : head[j][i];
    }
  }

  Shape shape_;
  Index rows_, padded_, columns_, stride_;
  double *v_, *strip_, *t_;
  bool transposed_ = false;
};
