// Ill-conditioned matrices from the literature. Higham's "Accuracy and Stability of Numerical Algorithms" (2002) has most.

import { DenseMatrix } from '../../matrix/dense';
import { columnNorms, columnRange, fromFunction, scaleColumns } from '../../matrix/operations';
import { finiteNumber, integerAtLeast } from '../../matrix/options';
import { checkSize, randomFrom, type SeedOption } from './arguments';
import { drawGaussian } from './gaussian';

/**
 * A row of ones above ε·I: (n + 1) × n, with κ = √(n + ε²)/ε (Läuchli, 1961).
 * With the default, 1 + ε² rounds to 1, so the computed AᵀA has rank 1.
 */
export function lauchli(columns: number, epsilon = 1e-8): DenseMatrix {
  checkSize('lauchli', integerAtLeast('lauchli', 'columns', columns, 1) + 1, columns);
  finiteNumber('lauchli', 'epsilon', epsilon, 0);
  return fromFunction(columns + 1, columns, (i, j) => (i === 0 ? 1 : i === j + 1 ? epsilon : 0));
}

/** aᵢⱼ = 1/(i + j + 1), counting from 0. */
export function hilbert(rows: number, columns: number = rows): DenseMatrix {
  checkSize('hilbert', rows, columns);
  return fromFunction(rows, columns, (i, j) => 1 / (i + j + 1));
}

/** Upper triangular: row i is sinⁱθ·(1, −cos θ, …, −cos θ). Its diagonal hides how small σ_min is (Kahan, 1966). */
export function kahan(size: number, theta = 1.2): DenseMatrix {
  checkSize('kahan', integerAtLeast('kahan', 'size', size, 1), size);
  const [sine, cosine] = [Math.sin(finiteNumber('kahan', 'theta', theta)), Math.cos(theta)];
  const powers = Float64Array.from({ length: size }, (_, i) => sine ** i);
  return fromFunction(size, size, (i, j) => (i > j ? 0 : i === j ? powers[i] : -cosine * powers[i]));
}

/** Column j ← D·(column j − 1), for the diagonal D that rises evenly from `lowest` to 1. */
function multiplyPrevious(a: DenseMatrix, j: number, lowest: number): void {
  const [previous, column] = [a.column(j - 1), a.column(j)];
  const gaps = Math.max(1, a.rows - 1);
  for (let i = 0; i < column.length; i++) column[i] = previous[i] * (lowest + ((1 - lowest) * i) / gaps);
}

/** aᵢⱼ = xᵢʲ, for equally spaced xᵢ from 0 to 1. */
export function vandermonde(rows: number, columns: number = rows): DenseMatrix {
  checkSize('vandermonde', rows, columns);
  const a = new DenseMatrix(rows, columns);
  a.column(0).fill(1);
  for (let j = 1; j < columns; j++) multiplyPrevious(a, j, 0);
  return a;
}

/** v, Dv, D²v, … scaled to norm 1, for a random v and the diagonal D that rises evenly from 0.1 to 1. */
export function monomialKrylov(rows: number, columns: number, options: SeedOption = {}): DenseMatrix {
  checkSize('monomialKrylov', rows, columns);
  const start = drawGaussian(rows, 1, randomFrom('monomialKrylov', options));
  const a = new DenseMatrix(rows, columns);
  a.data.set(start.data);
  for (let j = 0; j < columns; j++) {
    if (j > 0) multiplyPrevious(a, j, 0.1);
    const column = columnRange(a, j, j + 1);
    scaleColumns(column, 1 / columnNorms(column)[0]);
  }
  return a;
}
