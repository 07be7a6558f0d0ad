// Dense triangular solves.

// Solves for N columns of a step, from `first` on, given the solved ones before them.
template <int N>
INLINE void divideStep(const Block& step, Index first, const double* packedR, const Block& y, StepAhead ahead) {
  Vec sums[N][kStepVectors] = {};
  addStep<N>(sums, step.data, kStepRows, first, packedR, ahead);
  const double* diagonalBlock = packedR + first * N;
  UNROLL for (int j = 0; j < N; j++) {
    UNROLL for (int v = 0; v < kStepVectors; v++) {
      double* entry = at(step, v * kLanes, first + j);
      prefetch(addressOf(at(y, 0, first + j)) + v * sizeof(Vec) + kPrefetchDistance);
      Vec rest = load(entry) - sums[j][v];
      UNROLL for (int k = 0; k < j; k++) rest -= sums[k][v] * diagonalBlock[k * N + j];
      sums[j][v] = rest * diagonalBlock[j * N + j];
      store(entry, sums[j][v]);
    }
  }
  storeStep<N>(sums, 1, 0, columnsOf(y, first, N));
}

void divideRight(Pool& pool, Block y, Block r) {
  if (isEmpty(y)) return;
  const Index n = y.columns;
  double* packed = sharedScratch(pool, n * n);
  const PackedFactor factor(r, false, packed);
  for (Index first = 0, width; first < n; first += width) {
    width = nextWidth(n - first, kStepColumns);
    for (Index j = 0; j < width; j++) packed[first * n + (first + j) * width + j] = 1 / *at(r, first + j, first + j);
  }
  const Split rows(y.rows, max(64, min(y.rows / 8, 16384)), kUnlimited, 32);
  forEachTask(pool, rows.count, sizeOf(y) * (n + kFlopsPerWord), kStepRows * n, [&](Index piece, double* scratch) {
    const Block part = rows.rows(y, piece);
    for (Index i = 0; i < part.rows; i += kStepRows) {
      const Block target = rowsOf(part, i, min(kStepRows, part.rows - i)), step = packStep(target, scratch);
      for (Index first = 0, width; first < n; first += width) {
        width = nextWidth(n - first, kStepColumns);
        withWidth<kStepColumns>(width, [&](auto w) {
          divideStep<w.value>(step, first, factor.data + first * n, target, {addressOf(scratch), 0, 0});
        });
      }
    }
  });
}

// y ← y − factor·x
INLINE void subtractMultiple(double factor, const double* x, double* y, Index count) {
  Index i = 0;
  for (; i + kLanes <= count; i += kLanes) store(y + i, load(y + i) - factor * load(x + i));
  for (; i < count; i++) y[i] -= factor * x[i];
}

void solveUpper(Pool& pool, Block r, Block y, bool transposed) {
  if (isEmpty(y)) return;
  // Eight columns of Y share each pass over R.
  const Split columns(y.columns, 8, kUnlimited, 1);
  forEachTask(pool, columns.count, 4 * sizeOf(y) * y.rows, 0, [&](Index piece, double*) {
    const Block part = columns.columns(y, piece);
    for (Index step = 0; step < y.rows; step++) {
      const Index k = transposed ? step : y.rows - 1 - step;
      const double* column = at(r, 0, k);
      for (Index j = 0; j < part.columns; j++) {
        double* x = at(part, 0, j);
        x[k] = (transposed ? x[k] - dot(column, x, k) : x[k]) / column[k];
        if (!transposed) subtractMultiple(x[k], column, x, k);
      }
    }
  });
}
