import type { Block } from '../../kernels/kernels';

/** P·S·A·S·Pᵀ = L·D·Lᵀ, where L is unit lower triangular and D has blocks of 1 × 1 and 2 × 2. */
export interface SupernodalFactor {
  /** Row k of L stands for row order[k] of A, scaled by scales[k]. */
  readonly order: Int32Array;
  readonly scales: Float64Array;
  /** A supernode is a run of columns of L with the same rows. These are its numbers of columns and of rows. */
  readonly widths: Int32Array;
  readonly heights: Int32Array;
  /** The rows of each supernode in turn, first those of its own columns. */
  readonly rows: Int32Array;
  /** Each column in turn, below its diagonal. */
  readonly values: Float64Array;
  /** D⁻¹: entry k of these is at (k, k), and at (k + 1, k). */
  readonly inverseDiagonal: Float64Array;
  readonly inverseSubdiagonal: Float64Array;
}

export const SOLVE_LANES = 8;

// The work array holds four right-hand sides row by row, so that one entry of L and one index serve them all.
const LANES = 4;

/** Takes one column of L, times its pivot's row of Z, off the rows from `pivot` + 1 up to `end`. */
function forwardOne({ rows, values }: SupernodalFactor, z: Float64Array, pivot: number, end: number, at: number): void {
  const p = LANES * rows[pivot];
  const a0 = z[p];
  const a1 = z[p + 1];
  const a2 = z[p + 2];
  const a3 = z[p + 3];
  for (let i = pivot + 1, k = at; i < end; i++, k++) {
    const r = LANES * rows[i];
    const l = values[k];
    z[r] -= l * a0;
    z[r + 1] -= l * a1;
    z[r + 2] -= l * a2;
    z[r + 3] -= l * a3;
  }
}

/** The same for two columns. */
function forwardTwo({ rows, values }: SupernodalFactor, z: Float64Array, pivot: number, end: number, at: number): void {
  const p = LANES * rows[pivot];
  const q = LANES * rows[pivot + 1];
  for (let lane = 0; lane < LANES; lane++) z[q + lane] -= values[at] * z[p + lane];
  const a0 = z[p];
  const a1 = z[p + 1];
  const a2 = z[p + 2];
  const a3 = z[p + 3];
  const b0 = z[q];
  const b1 = z[q + 1];
  const b2 = z[q + 2];
  const b3 = z[q + 3];
  for (let i = pivot + 2, k = at + 1, gap = end - i; i < end; i++, k++) {
    const r = LANES * rows[i];
    const l = values[k];
    const m = values[k + gap];
    z[r] -= l * a0 + m * b0;
    z[r + 1] -= l * a1 + m * b1;
    z[r + 2] -= l * a2 + m * b2;
    z[r + 3] -= l * a3 + m * b3;
  }
}

/** Takes the products of one column of L with Z off its pivot's row. */
function backOne({ rows, values }: SupernodalFactor, z: Float64Array, pivot: number, end: number, at: number): void {
  const p = LANES * rows[pivot];
  let a0 = z[p];
  let a1 = z[p + 1];
  let a2 = z[p + 2];
  let a3 = z[p + 3];
  for (let i = pivot + 1, k = at; i < end; i++, k++) {
    const r = LANES * rows[i];
    const l = values[k];
    a0 -= l * z[r];
    a1 -= l * z[r + 1];
    a2 -= l * z[r + 2];
    a3 -= l * z[r + 3];
  }
  z[p] = a0;
  z[p + 1] = a1;
  z[p + 2] = a2;
  z[p + 3] = a3;
}

/** Z ← L⁻¹Z. */
function forward(factor: SupernodalFactor, z: Float64Array): void {
  const { widths, heights } = factor;
  for (let s = 0, first = 0, at = 0; s < widths.length; first += heights[s++]) {
    const end = first + heights[s];
    const last = first + widths[s] - 1;
    let pivot = first;
    for (; pivot < last; pivot += 2) {
      forwardTwo(factor, z, pivot, end, at);
      at += 2 * (end - pivot) - 3;
    }
    if (pivot > last) continue;
    forwardOne(factor, z, pivot, end, at);
    at += end - pivot - 1;
  }
}

/** Z ← L⁻ᵀZ. */
function back(factor: SupernodalFactor, z: Float64Array): void {
  const { widths, heights } = factor;
  for (let s = widths.length - 1, end = factor.rows.length, at = factor.values.length; s >= 0; end -= heights[s--]) {
    const first = end - heights[s];
    for (let pivot = first + widths[s] - 1; pivot >= first; pivot--) {
      at -= end - pivot - 1;
      backOne(factor, z, pivot, end, at);
    }
  }
}

/** Z ← D⁻¹Z. */
function divide({ inverseDiagonal, inverseSubdiagonal }: SupernodalFactor, z: Float64Array): void {
  for (let k = 0; k < inverseDiagonal.length; k++) {
    const coupling = inverseSubdiagonal[k];
    const end = LANES * (k + 1);
    if (coupling === 0) {
      for (let p = end - LANES; p < end; p++) z[p] *= inverseDiagonal[k];
      continue;
    }
    for (let p = end - LANES; p < end; p++) {
      const upper = z[p];
      z[p] = inverseDiagonal[k] * upper + coupling * z[p + LANES];
      z[p + LANES] = coupling * upper + inverseDiagonal[k + 1] * z[p + LANES];
    }
    k++;
  }
}

export function supernodalSolve(factor: SupernodalFactor, x: Block, y: Block, z: Float64Array): void {
  const { order, scales } = factor;
  for (let first = 0; first < x.columns; first += LANES) {
    const lanes = Math.min(LANES, x.columns - first);
    for (let k = 0; k < order.length; k++) {
      for (let lane = 0; lane < LANES; lane++) {
        z[LANES * k + lane] = lane < lanes ? scales[k] * x.data[order[k] + (first + lane) * x.stride] : 0;
      }
    }
    forward(factor, z);
    divide(factor, z);
    back(factor, z);
    for (let k = 0; k < order.length; k++) {
      for (let lane = 0; lane < lanes; lane++) {
        y.data[order[k] + (first + lane) * y.stride] = scales[k] * z[LANES * k + lane];
      }
    }
  }
}
