// Checks the arguments of the multifrontal kernels.
#include "frontal.h"

#include "arguments.h"

namespace {

constexpr const char* kBadIndex = "a sparse factor has an index out of range";

// data, height, stride
Front front(Arguments& in) {
  Index length = 0;
  double* data = in.doubles(0, &length);
  const Index height = in.count(), stride = in.count();
  in.require(stride >= (height + kFrontTile - 1) / kFrontTile * kFrontTile, "a front is not padded to whole tiles");
  in.require(height * stride <= length, "a front is larger than its array");
  return {data, height, height, stride};
}

Span<const int32_t> integers(Arguments& in) {
  Index length = 0;
  const int32_t* data = in.integers(0, &length);
  return {data, length};
}

template <class T>
Span<T> doubles(Arguments& in) {
  Index length = 0;
  double* data = in.doubles(0, &length);
  return {data, length};
}

// What lies past the used part of a stack, whose length is the next argument.
template <class T>
Span<T> unused(Arguments& in, Span<T> stack, Index needed = 0) {
  const Index used = in.count();
  in.require(used + needed <= stack.length, "an array is too short");
  return {stack.data + used, stack.length - used};
}

void sumUpdates(Arguments& in, const Loops& loops, Pool& pool) {
  const Front f = front(in);
  const Index count = in.count();
  const auto orders = unused(in, integers(in), count), places = unused(in, integers(in));
  const auto updates = unused(in, doubles<const double>(in));
  in.require(loops.frontal->sumUpdates(pool, f, {orders.data, count}, places, updates), kBadIndex);
}

void eliminateInOrder(Arguments& in, const Loops& loops, Pool& pool) {
  const Front f = front(in);
  double* mirror = in.doubles(f.rows * f.stride);
  const Index first = in.count(), end = in.count();
  in.require(first <= end && end <= f.rows, "the columns are out of range");
  const PivotTest test{in.number(), in.number(), in.number()};
  double* reached = in.doubles(1);
  *reached = static_cast<double>(loops.frontal->eliminateInOrder(pool, f, mirror, first, end, test));
}

void splitFront(Arguments& in, const Loops& loops, Pool&) {
  const Front f = front(in);
  const Index width = in.count(), border = f.rows - width;
  in.require(border >= 0, "the columns are out of range");
  const auto values = unused(in, doubles<double>(in), width * border + width * (width - 1) / 2);
  const auto updates = unused(in, doubles<double>(in), border * (border + 1) / 2);
  loops.frontal->splitFront(f, width, values.data, updates.data);
}

SupernodalTriangle triangle(Arguments& in, Index n) {
  return {in.integers(n), in.doubles(n), integers(in), integers(in), doubles<const double>(in)};
}

void solveSupernodal(Arguments& in, const Loops& loops, Pool& pool) {
  const Block x = in.block(), y = in.block(x.rows, x.columns);
  const Index n = x.rows;
  const std::vector<Index> runs = in.indices();
  const Index fields = static_cast<Index>(runs.size());
  const SupernodalFactor factor{
      n, {runs.data(), fields}, in.doubles(n), in.doubles(n), integers(in), integers(in), {triangle(in, n), triangle(in, n)}};
  in.require(fields >= kRunFields && fields % kRunFields == 0 && factor.widths.length == factor.borders.length, kBadIndex);
  Index workLength = 0;
  double* work = in.doubles(0, &workLength);
  for (const SupernodalTriangle& side : factor.sides) {
    in.require(workLength >= kSolveLanes * (n + side.ghosts.length), "an array is too short");
    const Index limits[kRunFields] = {factor.widths.length, n, side.rows.length, side.values.length};
    for (Index k = 0; k < fields; k++) {
      in.require(runs[k] >= (k < kRunFields ? 0 : runs[k - kRunFields]) && runs[k] <= limits[k % kRunFields], kBadIndex);
    }
  }
  in.require(loops.frontal->solveSupernodal(pool, factor, x, y, work), kBadIndex);
}

}  // namespace

void defineFrontalCalls(Napi::Object exports) {
  define(exports, "sumUpdates", sumUpdates);
  define(exports, "eliminateInOrder", eliminateInOrder);
  define(exports, "splitFront", splitFront);
  define(exports, "solveSupernodal", solveSupernodal);
}
