import type { SparseRows } from '../kernels/kernels';

/** Asymmetry up to this size, relative to the entries around it, is put down to rounding in assembly. */
export const ROUNDING_ASYMMETRY = 1e-13;

export interface Asymmetry {
  row: number;
  column: number;
  /** A[row, column] */
  value: number;
  /** A[column, row] */
  mirror: number;
}

function largestInEachRow({ rows, rowPointers, values }: SparseRows): Float64Array {
  const largest = new Float64Array(rows);
  for (let i = 0; i < rows; i++) {
    for (let k = rowPointers[i]; k < rowPointers[i + 1]; k++) largest[i] = Math.max(largest[i], Math.abs(values[k]));
  }
  return largest;
}

/**
 * An entry with |aᵢⱼ − aⱼᵢ| > tolerance·√(sᵢsⱼ), where sᵢ is the largest magnitude in row i, so that one stiff row
 * does not hide asymmetry elsewhere. A must be square, with sorted rows and no duplicates.
 */
export function findAsymmetry(a: SparseRows, tolerance: number = ROUNDING_ASYMMETRY): Asymmetry | undefined {
  const { rows, rowPointers, columnIndices, values } = a;
  let scales: Float64Array | undefined;
  // Rows are visited in order, so the search for each row's mirror entries only moves forward.
  const cursor = rowPointers.slice(0, rows);
  for (let row = 0; row < rows; row++) {
    for (let k = rowPointers[row]; k < rowPointers[row + 1]; k++) {
      const column = columnIndices[k];
      const end = rowPointers[column + 1];
      let place = cursor[column];
      while (place < end && columnIndices[place] < row) place++;
      cursor[column] = place;
      const mirror = place < end && columnIndices[place] === row ? values[place] : 0;
      if (mirror === values[k]) continue;
      scales ??= largestInEachRow(a).map(Math.sqrt);
      const allowed = tolerance * scales[row] * scales[column];
      if (!(Math.abs(values[k] - mirror) <= allowed)) return { row, column, value: values[k], mirror };
    }
  }
  return undefined;
}
