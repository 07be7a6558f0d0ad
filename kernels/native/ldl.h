// The loops under the sparse LDLᵀ factorization. kernels/ldl.ts says what each computes.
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

struct SupernodalFactor {
  Index size;
  const int32_t* order;
  const double *scales, *inverseDiagonal, *inverseSubdiagonal;
  Span<const int32_t> widths, borders, rows, ghosts;
  Span<const double> values;
  Span<const Index> runs;
};

// Those that return a bool return false on an index out of range.
struct LdlLoops {
  bool (*sumUpdates)(Pool&, Front, Span<const int32_t> orders, Span<const int32_t> places, Span<const double> updates);
  Index (*eliminateInOrder)(Pool&, Front, Index first, Index end, PivotTest);
  void (*splitFront)(Front, Index width, double* values, double* updates);
  bool (*solveLdl)(Pool&, const SupernodalFactor&, Block x, Block y, double* work);
};
