// The loops under the sparse LDLᵀ factorization of krylov/sparse.

/** A front's stride leaves room for whole tiles of this many rows. */
export const FRONT_TILE = 16;

/** A symmetric matrix in its lower triangle: entry (i, j) is data[i + j·stride]. The upper triangle is scratch. */
export interface FrontalMatrix {
  readonly data: Float64Array;
  readonly height: number;
  readonly stride: number;
}

/** An array that is filled up to `used`. */
export interface Stack<Data> {
  readonly data: Data;
  readonly used: number;
}

/** A pivot d, over entries of at most m, passes if |d| > floor, and |d| ≥ ratio·m or m² ≤ growth·|d|. */
export interface PivotTest {
  readonly floor: number;
  readonly ratio: number;
  readonly growth: number;
}

/** The numbers that `SupernodalFactor.runs` has for each place. */
export const RUN_FIELDS = 4;
/** The most right-hand sides that share a pass over L. */
export const SOLVE_LANES = 8;

/** P·S·A·S·Pᵀ = L·D·Lᵀ, where L is unit lower triangular and D has blocks of 1 × 1 and 2 × 2. */
export interface SupernodalFactor {
  /** Row k of L stands for row order[k] of A, scaled by scales[k]. */
  readonly order: Int32Array;
  readonly scales: Float64Array;
  /** A supernode is a range of columns of L with the same rows. These are its numbers of columns and of later rows. */
  readonly widths: Int32Array;
  readonly borders: Int32Array;
  /** The later rows of each supernode in turn. */
  readonly rows: Int32Array;
  /** Each column in turn, below its diagonal. */
  readonly values: Float64Array;
  /** D⁻¹: entry k of these is at (k, k), and at (k + 1, k). */
  readonly inverseDiagonal: Float64Array;
  readonly inverseSubdiagonal: Float64Array;
  /**
   * Where each run of supernodes starts, and where the last ends: the supernode, the column, and the places in `rows`
   * and `values`. Runs 0, 2, 4, … are whole subtrees, which are solved at the same time.
   */
  readonly runs: Int32Array;
  /** Those runs share no row: each names a row outside itself by a ghost of its own, n + g for row ghosts[g]. */
  readonly ghosts: Int32Array;
}

export interface FrontKernels {
  /**
   * F ← the sum of the `count` packed lower triangles that lie just past the used part of `updates`. Their orders lie
   * past that of `orders`, and the increasing rows of F that they land in past that of `places`.
   */
  sumUpdates(
    front: FrontalMatrix,
    count: number,
    orders: Stack<Int32Array>,
    places: Stack<Int32Array>,
    updates: Stack<Float64Array>,
  ): void;
  /**
   * Eliminates the columns from `first` up to `end` in turn, as far as their diagonal entries pass as pivots. Leaves D
   * and L in their place, updates the rest of F, and returns the first column that is left.
   */
  eliminateInOrder(front: FrontalMatrix, first: number, end: number, test: PivotTest): number;
  /** Packs F's first columns, without their diagonal, past the used part of `values`, and the rest past that of `updates`. */
  splitFront(front: FrontalMatrix, width: number, values: Stack<Float64Array>, updates: Stack<Float64Array>): void;
}
