import { expect } from 'vitest';
import { relativeResiduals } from '../../support/reference';

export const METHODS = ['auto', 'gmres', 'block-gmres', 'block-cg'] as const;
export const GMRES_METHODS = ['gmres', 'block-gmres'] as const;

/** The reported residuals are the true ones, and the verdict follows from them. */
export function expectHonest(a, b, result, tol = 1e-8) {
  const residuals = relativeResiduals(a, result.x, b);
  expect(result.x.data.every(Number.isFinite)).toBe(true);
  residuals.forEach((residual, j) => {
    expect(Math.abs(result.residuals[j] - residual)).toBeLessThanOrEqual(1e-11 + 0.05 * residual);
  });
  expect(result.converged).toBe(residuals.every((residual) => residual <= tol));
  expect(result.status === 'converged').toBe(result.converged);
  expect(result.message === undefined).toBe(result.converged);
  expect(result.history).toHaveLength(result.iterations + 1);
  expect(result.history.at(-1)).toBe(Math.max(...result.residuals));
}

export function expectSolved(a, b, result, tol = 1e-8) {
  expect(result.message).toBeUndefined();
  expectHonest(a, b, result, tol);
}
