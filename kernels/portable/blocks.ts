import type { Block, Coefficients } from '../kernels';

export function coefficient(coefficients: Coefficients, column: number): number {
  return typeof coefficients === 'number' ? coefficients : coefficients[column];
}

export function part(a: Block, row: number, column: number, rows: number, columns: number): Block {
  return { rows, columns, stride: a.stride, data: a.data.subarray(row + column * a.stride) };
}

export function zeros(rows: number, columns: number): Block {
  return { rows, columns, stride: rows, data: new Float64Array(rows * columns) };
}

export function setToZero(a: Block): void {
  for (let j = 0; j < a.columns; j++) a.data.fill(0, j * a.stride, j * a.stride + a.rows);
}
