// The assembly and elimination of a dense front. Whole tiles are read and written, across the diagonal and the padding.

constexpr int kFrontRows = 2 * kLanes, kFrontColumns = kLanes == 8 ? 8 : 4;
constexpr Index kPanelWidth = 48;
static_assert(kFrontTile % kFrontRows == 0 && kFrontRows % kFrontColumns == 0);

bool sumUpdates(Pool& pool, Front f, Span<const int32_t> orders, Span<const int32_t> places, Span<const double> updates) {
  const Index padded = roundUp(f.rows, kFrontRows);
  for (Index j = 0; j < f.rows; j++) {
    for (Index i = j - j % kFrontRows; i < padded; i += kLanes) store(at(f, i, j), held(Vec{}));
  }
  using Row __attribute__((may_alias)) = int32_t;
  Row* rows = reinterpret_cast<Row*>(sharedScratch(pool, f.rows));
  for (Index child = 0; child < orders.length; child++) {
    const Index order = readIndex(orders.data + child);
    if (order > f.rows || (places.length -= order) < 0 || (updates.length -= order * (order + 1) / 2) < 0) return false;
    for (Index i = 0; i < order; i++) {
      const Index row = readIndex(places.data++);
      if (row >= f.rows) return false;
      rows[i] = static_cast<int32_t>(row);
    }
    for (Index j = 0; j < order; j++) {
      double* column = at(f, 0, rows[j]);
      _Pragma("GCC unroll 4") for (Index i = j; i < order; i++) column[rows[i]] += *updates.data++;
    }
  }
  return true;
}

// L and W = LD for some columns of F from `first` on, tile after tile from the row `top` down, with zeros above L.
struct Panel {
  Front f;
  double *l, *w;
  const double* mirrored;  // the W of Fᵀ
  Index first, width, top, bottom;

  Index place(Index row, Index k) const { return (row - row % kFrontRows - top) * width + k * kFrontRows + row % kFrontRows; }
};

// Puts the panel's kth column, with the updates from those before it, in W. Returns its largest square. F is unchanged.
INLINE double loadColumn(const Panel p, Index k) {
  const Index j = p.first + k;
  const double* factors = p.mirrored + p.place(j, 0);
  Vec below, squares{};
  UNROLL for (int lane = 0; lane < kLanes; lane++) below[lane] = lane;
  below += static_cast<double>(p.top - j);
  for (Index i = p.top; i < p.bottom; i += kFrontRows) {
    Vec sums[2] = {load(at(p.f, i, j)), load(at(p.f, i + kLanes, j))};
    const double* l = p.l + (i - p.top) * p.width;
    for (Index q = 0; q < k * kFrontRows; q += kFrontRows) {
      UNROLL for (int v = 0; v < 2; v++) sums[v] -= load(l + q + v * kLanes) * factors[q];
    }
    UNROLL for (int v = 0; v < 2; v++, below += kLanes) {
      const Vec w = (below > 0) & (below < static_cast<double>(p.f.rows - j)) ? sums[v] : Vec{};
      store(p.w + (i - p.top) * p.width + k * kFrontRows + v * kLanes, w);
      squares = w * w > squares ? w * w : squares;
    }
  }
  double square = 0;
  UNROLL for (int lane = 0; lane < kLanes; lane++) square = squares[lane] > square ? squares[lane] : square;
  return square;
}

// l ← w/d for that column, in the panel and in F.
INLINE void divideColumn(const Panel p, Index k, double pivot) {
  const double inverse = 1 / pivot;
  for (Index i = p.top, from = k * kFrontRows; i < p.bottom; i += kFrontRows, from += p.width * kFrontRows) {
    UNROLL for (int v = 0; v < 2; v++) {
      const Vec l = load(p.w + from + v * kLanes) * inverse;
      store(p.l + from + v * kLanes, l);
      store(at(p.f, i + v * kLanes, p.first + k), l);
    }
  }
  *at(p.f, p.first + k, p.first + k) = pivot;
}

// Eliminates the kth column within the panels of F and perhaps of Fᵀ, if its pivot passes.
INLINE bool extendPanels(const Panel* panels, Index sides, Index k, const PivotTest& test) {
  const Panel& p = panels[0];
  double pivot = *at(p.f, p.first + k, p.first + k);
  for (Index q = 0, from = p.place(p.first + k, 0); q < k; q++, from += kFrontRows) pivot -= p.l[from] * p.mirrored[from];
  const double square = loadColumn(p, k), size = __builtin_fabs(pivot);
  if (!(size > test.floor && (square <= test.growth * size || size >= test.ratio * __builtin_sqrt(square)))) return false;
  if (sides == 2) loadColumn(panels[1], k);
  for (Index side = 0; side < sides; side++) divideColumn(panels[side], k, pivot);
  return true;
}

// F ← F − LWᵀ in a group of columns, for the panel's first `depth` columns.
INLINE void updateColumns(const Panel p, Index depth, Index column) {
  const double* w = p.mirrored + p.place(column, 0);
  for (Index i = column - column % kFrontRows; i < p.bottom; i += kFrontRows) {
    const double* l = p.l + (i - p.top) * p.width;
    Vec sums[kFrontColumns][2] = {};
    for (Index q = 0; q < depth * kFrontRows; q += kFrontRows) {
      const Vec upper = held(load(l + q)), lower = held(load(l + q + kLanes));
      UNROLL for (int j = 0; j < kFrontColumns; j++) {
        sums[j][0] += upper * w[q + j];
        sums[j][1] += lower * w[q + j];
      }
    }
    UNROLL for (int j = 0; j < kFrontColumns; j++) {
      if (column + j < p.first + depth || column + j >= p.f.rows) continue;
      double* to = at(p.f, i, column + j);
      prefetch(addressOf(to) + 2 * kFrontRows * sizeof(double));
      UNROLL for (int v = 0; v < 2; v++) store(to + v * kLanes, load(to + v * kLanes) - sums[j][v]);
    }
  }
}

Index eliminateInOrder(Pool& pool, Front f, double* mirror, Index first, Index end, PivotTest test) {
  // A front that fits in one core's cache is done sooner there than half of it can travel to another.
  constexpr double kSharedWork = 4e6;
  const Index sides = mirror == f.data ? 1 : 2;
  while (first < end) {
    const Index width = nextWidth(end - first, kPanelWidth);
    const Index top = first - first % kFrontRows, bottom = roundUp(f.rows, kFrontRows);
    const Index length = (bottom - top) * width;
    double* own = sharedScratch(pool, 2 * sides * length);
    double* other = own + 2 * (sides - 1) * length;
    const Panel panels[2] = {{f, own, own + length, other + length, first, width, top, bottom},
                             {{mirror, f.rows, f.rows, f.stride}, other, other + length, own + length, first, width, top, bottom}};
    Index depth = 0;
    while (depth < width && extendPanels(panels, sides, depth, test)) depth++;
    first += depth;
    const Index left = first - first % kFrontColumns, groups = depth > 0 ? divideUp(f.rows - left, kFrontColumns) : 0;
    const auto update = [&](Index task, double*) {
      const Index side = task >= groups;
      updateColumns(panels[side], depth, left + (task - side * groups) * kFrontColumns);
    };
    const double work = static_cast<double>((f.rows - first) * (f.rows - first)) * static_cast<double>(sides * depth);
    if (work >= kSharedWork) forEachTask(pool, sides * groups, work, 0, update);
    else for (Index task = 0; task < sides * groups; task++) update(task, nullptr);
    if (depth < width) break;
  }
  return first;
}

void splitFront(Front f, Index width, double* values, double* updates) {
  for (Index j = 0; j < width; values += f.rows - ++j) copyExactly(at(f, j + 1, j), f.rows - j - 1, values);
  for (Index j = width; j < f.rows; updates += f.rows - j++) copyExactly(at(f, j, j), f.rows - j, updates);
}
