import type { DenseMatrix } from '../matrix/dense';

export function triangleLength(n: number): number {
  return (n * (n + 1)) / 2;
}

/** Writes the upper triangle of a square matrix, column by column. */
export function packTriangle(r: DenseMatrix, packed: Float64Array): void {
  for (let j = 0, next = 0; j < r.columns; j++) for (let i = 0; i <= j; i++) packed[next++] = r.data[i + j * r.stride];
}

/** The reverse. It leaves the entries below the diagonal alone. */
export function unpackTriangle(packed: Float64Array, r: DenseMatrix): void {
  for (let j = 0, next = 0; j < r.columns; j++) for (let i = 0; i <= j; i++) r.data[i + j * r.stride] = packed[next++];
}
