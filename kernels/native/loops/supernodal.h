// Solves with a supernodal LDRᵀ. Z holds N right-hand sides row by row, so that one entry of L serves them all at once.

template <int N>
struct LanesOf {
  typedef double Row __attribute__((vector_size(8 * N), aligned(8), may_alias));
};

// A supernode's columns are taken this many at a time, with their rows of Z in registers.
constexpr int kSweepColumns = kRegisters == 32 ? 8 : 4;

struct Supernode {
  Index column, width, border;
  const int32_t* rows;
  const double* values;

  Index entries() const { return width * border + width * (width - 1) / 2; }
  // Indexed by the row within the supernode, from j + 1 on.
  const double* columnAt(Index j) const { return values + j * (width + border - 1) - j * (j - 1) / 2 - (j + 1); }
};

template <int N>
struct Sweeps {
  using Row = typename LanesOf<N>::Row;
  const SupernodalFactor& f;
  Row* z;

  // Z ← L⁻¹Z, or R⁻ᵀZ if Back, for W columns from the supernode's `first` on.
  template <int W, bool Back>
  INLINE bool sweepColumns(const Supernode& s, Index first) const {
    const Index limit = f.size + f.sides[Back].ghosts.length;
    Row* const all = z;
    Row* const own = all + s.column;
    const double* l[W];
    Row pivots[W];
    UNROLL for (int j = 0; j < W; j++) {
      l[j] = s.columnAt(first + j);
      pivots[j] = own[first + j];
      if (!Back) UNROLL for (int q = 0; q < j; q++) pivots[j] -= l[q][first + j] * pivots[q];
    }
    const auto meet = [&](Index i, Row* row) __attribute__((always_inline)) {
      Row value = *row;
      UNROLL for (int j = 0; j < W; j++) {
        if (Back) pivots[j] -= l[j][i] * value;
        else value -= l[j][i] * pivots[j];
      }
      if (!Back) *row = value;
    };
    const Index width = s.width, border = s.border;
    const int32_t* const rows = s.rows;
    for (Index i = first + W; i < width; i++) meet(i, own + i);
    for (Index i = 0; i < border; i++) {
      const Index row = readIndex(rows + i);
      if (__builtin_expect(row >= limit, 0)) return false;
      meet(width + i, all + row);
    }
    UNROLL for (int j = W - 1; j >= 0; j--) {
      if (Back) UNROLL for (int q = W - 1; q > j; q--) pivots[j] -= l[j][first + q] * pivots[q];
      own[first + j] = pivots[j];
    }
    return true;
  }

  template <bool Back>
  bool sweep(Index run) const {
    const Index *start = f.runs.data + run * kRunFields, *end = start + kRunFields, *from = Back ? end : start;
    Index column = from[1], row = from[2], value = from[3];
    for (Index step = 0; step < end[0] - start[0]; step++) {
      const Index index = Back ? end[0] - 1 - step : start[0] + step;
      Supernode s{0, readIndex(f.widths.data + index), readIndex(f.borders.data + index), nullptr, nullptr};
      if (s.width > f.size || s.border > f.size) return false;
      if (Back) column -= s.width, row -= s.border, value -= s.entries();
      if ((column | row | value) < 0 || column + s.width > end[1] || row + s.border > end[2]) return false;
      if (value + s.entries() > end[3]) return false;
      s.column = column, s.rows = f.sides[Back].rows.data + row, s.values = f.sides[Back].values.data + value;
      if (!Back) column += s.width, row += s.border, value += s.entries();
      bool valid = true;
      for (Index done = 0, count; done < s.width && valid; done += count) {
        count = nextWidth(s.width - done, kSweepColumns);
        const Index first = Back ? s.width - done - count : done;
        withWidth<kSweepColumns>(count, [&](auto w) __attribute__((always_inline)) {
          valid = sweepColumns<w.value, Back>(s, first);
        });
      }
      if (!valid) return false;
    }
    return true;
  }

  Index firstColumn(Index run) const { return f.runs.data[run * kRunFields + 1]; }

  // Z ← D⁻¹L⁻¹Z for a run. No 2 × 2 pivot lies across two runs.
  bool forward(Index run) const {
    if (!sweep<false>(run)) return false;
    for (Index k = firstColumn(run), end = firstColumn(run + 1); k < end; k++) {
      const double coupling = f.inverseSubdiagonal[k];
      const Row upper = z[k];
      z[k] = upper * f.inverseDiagonal[k];
      if (coupling == 0 || k + 1 == end) continue;
      z[k] += coupling * z[k + 1];
      k++;
      z[k] = coupling * upper + f.inverseDiagonal[k] * z[k];
    }
    return true;
  }

  // Z ← PSX for a run, or X ← SPᵀZ if Back. Spare lanes repeat the last column.
  template <bool Back>
  bool exchange(Index run, const Block& x) const {
    double* columns[N];
    UNROLL for (int lane = 0; lane < N; lane++) columns[lane] = at(x, 0, min(lane, x.columns - 1));
    for (Index k = firstColumn(run), end = firstColumn(run + 1); k < end; k++) {
      const Index i = readIndex(f.sides[Back].order + k);
      if (i >= f.size) return false;
      Row row = Back ? z[k] * f.sides[Back].scales[k] : Row{};
      UNROLL for (int lane = 0; lane < N; lane++) {
        if (Back) columns[lane][i] = row[lane];
        else row[lane] = columns[lane][i];
      }
      if (!Back) z[k] = row * f.sides[Back].scales[k];
    }
    return true;
  }

  template <bool Back>
  bool passGhosts() const {
    const Span<const int32_t> ghosts = f.sides[Back].ghosts;
    for (Index g = 0; g < ghosts.length; g++) {
      const Index row = readIndex(ghosts.data + g);
      if (row >= f.size) return false;
      if (Back) z[f.size + g] = z[row];
      else z[row] += z[f.size + g];
    }
    return true;
  }

  bool solve(Pool& pool, const Block& x, const Block& y) const {
    const Index runs = f.runs.length / kRunFields - 1;
    bool valid = true;
    const auto onAllRuns = [&](const auto& body) {
      forEachTask(pool, runs, kFlopsPerWord * static_cast<double>(f.sides[0].values.length), 0, [&](Index run, double*) {
        if (!body(run, run % 2 == 0)) __atomic_store_n(&valid, false, __ATOMIC_RELAXED);
      });
    };
    for (Index g = 0; g < f.sides[0].ghosts.length; g++) z[f.size + g] = Row{};
    onAllRuns([&](Index run, bool isSubtree) { return exchange<false>(run, x) && (!isSubtree || forward(run)); });
    valid &= passGhosts<false>();
    for (Index run = 1; run < runs; run += 2) valid &= forward(run);
    for (Index run = runs - 1 - runs % 2; run > 0; run -= 2) valid &= sweep<true>(run);
    valid &= passGhosts<true>();
    onAllRuns([&](Index run, bool isSubtree) { return (!isSubtree || sweep<true>(run)) && exchange<true>(run, y); });
    return valid;
  }
};

template <int N>
bool solveLanes(Pool& pool, const SupernodalFactor& f, const Block& x, const Block& y, double* work) {
  if constexpr (N > 2) {
    if (x.columns <= N / 2) return solveLanes<N / 2>(pool, f, x, y, work);
  }
  return Sweeps<N>{f, reinterpret_cast<typename LanesOf<N>::Row*>(work)}.solve(pool, x, y);
}

bool solveSupernodal(Pool& pool, const SupernodalFactor& f, Block x, Block y, double* work) {
  constexpr int kWidest = kLanes < 4 ? 4 : kLanes;
  static_assert(kWidest <= kSolveLanes);
  for (Index first = 0; first < x.columns; first += kWidest) {
    const Index count = min(kWidest, x.columns - first);
    if (!solveLanes<kWidest>(pool, f, columnsOf(x, first, count), columnsOf(y, first, count), work)) return false;
  }
  return true;
}

const FrontalLoops kFrontalLoops = {sumUpdates, eliminateInOrder, splitFront, solveSupernodal};
