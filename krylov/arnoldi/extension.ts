// What the ways of orthogonalizing a block of Krylov vectors have in common.

import { kernels } from '../../matrix/backend';
import type { DenseMatrix } from '../../matrix/dense';
import { columnNorms, product, rowRange } from '../../matrix/operations';

/**
 * A block is cut where its condition number passes this. The Hessenberg columns then carry errors of about
 * u·10⁶ ≈ 1e-10, and a Cholesky factor of the block's Gram matrix is still good to u·10¹² ≈ 1e-4.
 */
export const CONDITION_LIMIT = 1e6;

/** After one pass a block is nearly orthonormal, or else a second pass cannot make it so to working accuracy. */
export const SECOND_PASS_LIMIT = 16;

export interface Extension {
  /** The leading steps that every basis keeps. */
  readonly steps: number;
  /** The condition number of those steps. */
  readonly condition: number;
  /** For each basis, the coordinates [C; R] of at least the kept vectors. */
  readonly coordinates: readonly DenseMatrix[];
}

/** Not even one step could be kept. `intact` tells whether the vectors are still as they came. */
export interface Refusal {
  readonly intact: boolean;
}

/** The first `count` columns of [C; R], without the zero rows under them. */
export function leading(coordinates: DenseMatrix, count: number): DenseMatrix {
  return coordinates.view(0, 0, coordinates.rows - coordinates.columns + count, count);
}

/** The square R of [C; R]. */
export function triangleOf(coordinates: DenseMatrix): DenseMatrix {
  return rowRange(coordinates, coordinates.rows - coordinates.columns, coordinates.rows);
}

/** From W = QC₁ + W₁R₁ and W₁ = QC₂ + Q₂R₂, the coordinates [C₁ + C₂R₁; R₂R₁] of W. */
export function composePasses(first: DenseMatrix, second: DenseMatrix): DenseMatrix {
  const old = second.rows - second.columns;
  const both = product(second, rowRange(first, old, first.rows));
  kernels().combine(1, rowRange(first, 0, old), 1, rowRange(both, 0, old));
  return both;
}

/**
 * Entry i is ‖R⁻¹‖_F ≥ 1/σ_min for the first i + 1 steps of [C; R], with each vector scaled to norm 1.
 * The list ends before the first step that is singular or not finite.
 */
export function stepConditions(coordinates: DenseMatrix, width: number): number[] {
  const norms = columnNorms(coordinates);
  const { data, stride, columns } = triangleOf(coordinates);
  const inverse = new Float64Array(columns);
  const conditions: number[] = [];
  let sumOfSquares = 0;
  for (let j = 0; j < columns; j++) {
    for (let i = j; i >= 0; i--) {
      let sum = i === j ? 1 : 0;
      for (let k = i + 1; k <= j; k++) sum -= data[i + k * stride] * inverse[k];
      inverse[i] = sum / data[i + i * stride];
      sumOfSquares += (inverse[i] * norms[i]) ** 2;
    }
    if (!Number.isFinite(sumOfSquares)) break;
    if ((j + 1) % width === 0) conditions.push(Math.sqrt(sumOfSquares));
  }
  return conditions;
}

export function stepsWithin(conditions: readonly number[], limit: number): number {
  return conditions.filter((condition) => condition <= limit).length;
}

/** The steps of a second pass that found its block nearly orthonormal. ‖I‖_F grows as the root of the columns. */
export function verifiedSteps(second: DenseMatrix, width: number): number {
  return stepsWithin(stepConditions(second, width), SECOND_PASS_LIMIT * Math.sqrt(second.columns));
}
