import { expect } from 'vitest';
import { DenseMatrix } from '../../matrix/dense';
import { backwardError, build, randomMatrix, referenceLoss } from '../support/reference';

export const ACCURATE = 5e-14;

export function expectTriangular(r) {
  let isTriangular = true;
  for (let j = 0; j < r.columns; j++) {
    for (let i = j; i < r.rows; i++) isTriangular &&= i === j ? r.get(i, j) >= 0 : r.get(i, j) === 0;
  }
  expect(isTriangular).toBe(true);
}

export function expectQr(a, q, r, bound = ACCURATE) {
  expect(referenceLoss(q)).toBeLessThan(bound);
  expect(backwardError(a, q, r)).toBeLessThan(bound);
  expectTriangular(r);
}

export const scaled = (a, scaleOf) => build(a.rows, a.columns, (i, j) => a.get(i, j) * scaleOf(j));

const sample = randomMatrix(700, 6);

/** Finite matrices that trip orthogonalizers, each with its rank. */
export const AWKWARD = {
  'the zero matrix': [new DenseMatrix(600, 5), 0],
  'equal columns': [build(700, 4, (i) => sample.get(i, 0)), 1],
  'all ones': [build(3000, 30, () => 1), 1],
  'a zero column': [scaled(sample, (j) => (j === 2 ? 0 : 1)), 5],
  '9,000 leading zero rows': [build(9700, 6, (i, j) => (i < 9000 ? 0 : sample.get(i - 9000, j))), 6],
  'the exchange matrix': [build(2, 2, (i, j) => Math.abs(i - j)), 2],
  'one negative number': [DenseMatrix.from([[-3]]), 1],
  'entries near 1e250': [scaled(sample, () => 1e250), 6],
  'entries near 1e-250': [scaled(sample, () => 1e-250), 6],
  'columns from 1e-250 to 1e250': [scaled(sample, (j) => 10 ** (100 * j - 250)), 6],
  'norms near the largest number': [build(2, 2, (i, j) => (i + j === 2 ? 0.9e308 : 1e308)), 2],
};
