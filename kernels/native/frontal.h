// The loops under the multifrontal factorizations. kernels/frontal.ts says what each computes.
#pragma once

#include "loops.h"

constexpr Index kFrontTile = 16, kRunFields = 4, kSolveLanes = 8;

// A square Block whose stride leaves room for whole tiles.
using Front = Block;

struct PivotTest {
  double floor, ratio, growth;
};

// The part of an array that a call may use. The loops check each index that they read from one as they use it.
template <class T>
struct Span {
  T* data;
  Index length;
};

struct SupernodalTriangle {
  const int32_t* order;
  const double* scales;
  Span<const int32_t> rows, ghosts;
  Span<const double> values;
};

struct SupernodalFactor {
  Index size;
  Span<const Index> runs;
  const double *inverseDiagonal, *inverseSubdiagonal;
  Span<const int32_t> widths, borders;
  SupernodalTriangle sides[2];  // left and right
};

// Those that return a bool return false on an index out of range.
struct FrontalLoops {
  bool (*sumUpdates)(Pool&, Front, Span<const int32_t> orders, Span<const int32_t> places, Span<const double> updates);
  Index (*eliminateInOrder)(Pool&, Front, double* mirror, Index first, Index end, PivotTest);
  void (*splitFront)(Front, Index width, double* values, double* updates);
  bool (*solveSupernodal)(Pool&, const SupernodalFactor&, Block x, Block y, double* work);
};
