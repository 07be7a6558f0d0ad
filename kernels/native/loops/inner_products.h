// XᵀY. Each piece of the rows has its own partial sums, which are added in a fixed order.

// 4 × this many sums, and their operands, fill the registers.
constexpr int kDotColumns = kRegisters == 32 ? 6 : kLanes == 4 ? 3 : 2;

// Four columns to prefetch, `step` bytes further for each vector of rows.
struct FourAhead {
  Address address, stride, step;
};

// sums[0…3, 0…N) += the products of four columns of X with N columns of Y.
template <int N>
INLINE void addFourByN(const double* const (&x)[4], const Block& y, double* sums, Index sumStride, FourAhead& ahead) {
  Vec s[N][4] = {};
  const auto accumulate = [&](Index i, const auto& read) __attribute__((always_inline)) {
    if constexpr (kRegisters == 32) {
      Vec xs[4];
      UNROLL for (int p = 0; p < 4; p++) xs[p] = held(read(x[p] + i));
      UNROLL for (int q = 0; q < N; q++) {
        const Vec yq = held(read(at(y, i, q)));
        UNROLL for (int p = 0; p < 4; p++) s[q][p] += xs[p] * yq;
      }
    } else {
      Vec ys[N];
      UNROLL for (int q = 0; q < N; q++) ys[q] = held(read(at(y, i, q)));
      UNROLL for (int p = 0; p < 4; p++) {
        const Vec xp = held(read(x[p] + i));
        UNROLL for (int q = 0; q < N; q++) s[q][p] += xp * ys[q];
      }
    }
  };
  Address address = ahead.address;
  const Address stride = ahead.stride, step = ahead.step;
  const Index rows = y.rows;
  Index i = 0;
  for (; i + kLanes <= rows; i += kLanes, address += step) {
    UNROLL for (int p = 0; p < 4; p++) prefetch(address + p * stride);
    accumulate(i, [](const double* p) { return load(p); });
  }
  ahead.address = address;
  if (i < rows) accumulate(i, [&](const double* p) { return loadFirst(p, rows - i); });
  UNROLL for (int q = 0; q < N; q++) {
    store4(sums + q * sumStride, load4(sums + q * sumStride) + sumEach(s[q][0], s[q][1], s[q][2], s[q][3]));
  }
}

// The column of X at which Y starts, if Y is the last columns of X. Otherwise the number of columns of X.
Index symmetricFrom(const Block& x, const Block& y) {
  const Index offset = x.columns - y.columns;
  return offset >= 0 && x.stride == y.stride && at(x, 0, offset) == y.data ? offset : x.columns;
}

// sums += XᵀY for a tile of rows, leaving out what lies below the diagonal that starts at row `symmetric`.
// With `cached`, the tile is in cache already, and the one below it is prefetched instead of the next columns.
void addInnerProducts(const Block& x, const Block& y, Index symmetric, const Block& sums, bool cached) {
  for (Index p = 0; p < x.columns; p += 4) {
    const Index last = x.columns - 1, first = max(0, p - symmetric);
    if (first >= y.columns) break;
    const double* const four[4] = {at(x, 0, p), at(x, 0, min(p + 1, last)), at(x, 0, min(p + 2, last)),
                                   at(x, 0, min(p + 3, last))};
    const Address stride = x.stride * sizeof(double), below = x.rows * sizeof(double);
    const Address next = cached          ? addressOf(four[0]) + below
                         : p + 4 <= last ? addressOf(at(x, 0, p + 4))
                                         : addressOf(x.data) + below;
    const Index passes = divideUp(y.columns - first, kDotColumns);
    FourAhead ahead{next, x.columns < 4 ? 0 : stride, static_cast<Address>(divideUp(sizeof(Vec), passes))};
    for (Index q = first, width; q < y.columns; q += width) {
      width = nextWidth(y.columns - q, kDotColumns);
      withWidth<kDotColumns>(width, [&](auto n) {
        addFourByN<n.value>(four, columnsOf(y, q, width), at(sums, p, q), sums.stride, ahead);
      });
    }
  }
}

// The rows of a tile whose `columns` columns fill a quarter of a 1 MB cache.
INLINE Index rowsInCache(Index columns) { return min(2048, max(128, 32768 / columns / 32 * 32)); }

// One matrix of sums for each piece of the rows.
class PartialSums {
 public:
  // At most 64 pieces, and fewer where their sums would pass 16 MB.
  static Split pieces(Index rows, const Block& out) {
    return Split(rows, 1024, min(64, max(1, (Index{1} << 21) / (out.rows * out.columns))), 32);
  }
  static Index length(const Split& pieces, const Block& out) { return pieces.count * roundUp(out.rows, 8) * out.columns; }

  PartialSums(double* memory, Index count, const Block& out) : memory_(memory), count_(count), out_(out) {}

  Block of(Index piece) const {
    const Index stride = roundUp(out_.rows, 8);
    return {memory_ + piece * stride * out_.columns, stride, out_.columns, stride};
  }

  void addUp(Index symmetric) const {
    for (Index j = 0; j < out_.columns; j++) {
      double* total = at(of(0), 0, j);
      for (Index piece = 1; piece < count_; piece++) {
        const double* part = at(of(piece), 0, j);
        for (Index i = 0; i < out_.rows; i += kLanes) store(total + i, load(total + i) + load(part + i));
      }
      copyExactly(total, out_.rows, at(out_, 0, j));
    }
    for (Index j = 0; symmetric + j < out_.rows; j++) {
      for (Index i = 0; i < j; i++) *at(out_, symmetric + j, i) = *at(out_, symmetric + i, j);
    }
  }

 private:
  double* memory_;
  Index count_;
  Block out_;
};

void innerProducts(Pool& pool, Block x, Block y, Block out) {
  if (isEmpty(out) || x.rows == 0) return setToZero(out);
  const Split rows = PartialSums::pieces(x.rows, out), columns(y.columns, 96, kUnlimited, kDotColumns);
  const PartialSums sums(sharedScratch(pool, PartialSums::length(rows, out)), rows.count, out);
  const Index symmetric = symmetricFrom(x, y);
  const double work = sizeOf(x) * (2 * y.columns + kFlopsPerWord);
  forEachTask(pool, rows.count * columns.count, work, 0, [&](Index task, double*) {
    const Index piece = task / columns.count, part = task % columns.count;
    const Block xs = rows.rows(x, piece), ys = columns.columns(rows.rows(y, piece), part);
    const Block partial = columns.columns(sums.of(piece), part);
    setToZero(partial);
    const Split tiles(xs.rows, rowsInCache(ys.columns), kUnlimited, 32);
    for (Index tile = 0; tile < tiles.count; tile++) {
      addInnerProducts(tiles.rows(xs, tile), tiles.rows(ys, tile), symmetric + columns.first(part), partial, false);
    }
  });
  sums.addUp(symmetric);
}
