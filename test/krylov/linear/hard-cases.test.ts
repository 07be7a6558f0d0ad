import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { solve } from '../../../krylov/linear';
import { DenseMatrix } from '../../../matrix/dense';
import { convectionDiffusion, laplacian } from '../../../problems';
import { describeOnBothBackends } from '../../support/backends';
import { build, largestEntry, minus, randomMatrix, relativeResiduals, times } from '../../support/reference';
import { expectHonest, expectSolved, GMRES_METHODS, METHODS } from './support';
import { affine, cyclicShift, diagonal, matrixFree, unitVector } from './systems';

const settings = METHODS.flatMap((method) => [
  { method, preconditioner: 'auto', orth: 'auto' },
  { method, preconditioner: 'none', orth: 'auto' },
  { method, preconditioner: 'none', orth: 'cholqr' },
]);

describeOnBothBackends('hard cases', () => {
  describe.each(settings)('$method, preconditioner $preconditioner, orth $orth', (options) => {
    const matrixOn = (grid) => (options.method === 'block-cg' ? laplacian(grid) : convectionDiffusion(grid));

    it('gives X = 0 for B = 0, whatever x0 is', () => {
      const result = solve(matrixOn([5, 4]), new DenseMatrix(20, 2), { ...options, x0: randomMatrix(20, 2) });
      expect(result).toMatchObject({ converged: true, iterations: 0, residuals: [0, 0], history: [0] });
      expect(largestEntry(result.x)).toBe(0);
    });

    it('takes no step from the solution', () => {
      const [a, x0] = [matrixOn([5, 4]), randomMatrix(20, 11)];
      const result = solve(a, times(a, x0), { ...options, x0 });
      expect(result).toMatchObject({ converged: true, iterations: 0 });
      expect(result.x.data).toEqual(x0.data);
    });

    it.each([1, 3])('solves 2I in one step for %d columns', (columns) => {
      const [a, b] = [diagonal(Array(30).fill(2)), randomMatrix(30, columns)];
      const result = solve(a, b, options);
      expectSolved(a, b, result, 1e-14);
      expect(result.iterations).toBe(1);
    });

    it('meets each tolerance with equal, zero, dependent and tiny columns', () => {
      const [a, r] = [matrixOn([14, 13]), randomMatrix(182, 3)];
      const entries = (u, v, w) => [u, u, 0, v, u - 3 * v, 1e-12 * w, 1e-12 * u, u + 1e-7 * w];
      const b = build(182, 8, (i, j) => entries(r.get(i, 0), r.get(i, 1), r.get(i, 2))[j]);
      expectSolved(a, b, solve(a, b, options));
    });

    it.each([
      [[10, 6], 25],
      [[3, 1], 10],
      [[1, 1], 2],
    ])('solves a grid of %j with %d columns, though the basis would outgrow it', (grid, columns) => {
      const a = matrixOn(grid);
      const b = randomMatrix(a.rows, columns);
      expectSolved(a, b, solve(a, b, options));
    });

    it('fails cleanly on diag(1, 0)', () => {
      const [a, b] = [diagonal([1, 0]), DenseMatrix.from([1, -1])];
      const result = solve(a, b, options);
      expectHonest(a, b, result);
      expect(result.message).toMatch(/singular/);
      expect(result.residuals[0]).toBeLessThanOrEqual(options.method === 'block-cg' ? 1 : Math.SQRT1_2 + 1e-9);
    });

    it.each([
      [1e120, 1e-120],
      [1e-120, 1e120],
      [1e250, 1e250],
      [1e-250, 1e-250],
      [1e250, 1],
      [1, 1e-250],
    ])('solves %d·A with %d·B like the unscaled system', (aScale, bScale) => {
      const [a, b] = [matrixOn([12, 11]), randomMatrix(132, 2)];
      const plain = solve(a, b, options);
      const [scaledA, scaledB] = [affine(a, aScale), build(132, 2, (i, j) => bScale * b.get(i, j))];
      const scaled = solve(scaledA, scaledB, options);
      expectSolved(scaledA, scaledB, scaled);
      expect(Math.abs(scaled.iterations - plain.iterations)).toBeLessThanOrEqual(1);
      const unscaled = build(132, 2, (i, j) => scaled.x.get(i, j) * (aScale / bScale));
      expect(largestEntry(minus(unscaled, plain.x))).toBeLessThan(1e-6);
    });

    it.each([
      [1e-250, 1e250],
      [1e250, 1e-250],
    ])('does not claim a solution that is out of range, for %d·A and %d·B', (aScale, bScale) => {
      const [a, b] = [affine(matrixOn([4, 3]), aScale), build(12, 1, () => bScale)];
      const result = solve(a, b, options);
      expectHonest(a, b, result);
      expect(result.converged).toBe(false);
    });

    it('says that a tolerance below rounding cannot be met', () => {
      const [a, b] = [matrixOn([12, 11]), randomMatrix(132, 2)];
      const result = solve(a, b, { ...options, tol: 0 });
      expect(result.status).toBe('stagnated');
      expect(result.message).toMatch(/double precision.*larger tol/);
      expect(result.iterations).toBeLessThan(600);
      expect(Math.max(...relativeResiduals(a, result.x, b))).toBeLessThan(1e-14);
    });
  });

  describe.each(METHODS)('%s', (method) => {
    const [a, b] = [laplacian([9, 8]), randomMatrix(72, 2)];

    it('judges by the true residual under a preconditioner that hides rows', () => {
      const preconditioner = matrixFree(diagonal(Array.from({ length: 72 }, (_, i) => (i % 3 === 0 ? 1e-10 : 1))));
      expectHonest(a, b, solve(a, b, { method, preconditioner, maxIterations: 500 }));
    });

    it('names an operator or a preconditioner that returns NaN', () => {
      const spoiltAfter = (calls) => {
        const inner = matrixFree(a);
        const apply = (x, y) => (inner.calls < calls ? inner.apply(x, y) : void y.data.fill(Number.NaN));
        return { rows: 72, columns: 72, apply };
      };
      expect(() => solve(spoiltAfter(4), b, { method })).toThrow(/solve: A.*NaN/);
      expect(() => solve(a, b, { method, preconditioner: spoiltAfter(2) })).toThrow(/preconditioner.*NaN/);
    });

    it("passes on an operator's own error", () => {
      const error = new RangeError('mesh is gone');
      const apply = () => {
        throw error;
      };
      expect(() => solve({ rows: 72, columns: 72, apply }, b, { method })).toThrow(error);
    });

    it('fails cleanly on A = 0', () => {
      const zero = affine(a, 0);
      const result = solve(zero, b, { method });
      expectHonest(zero, b, result);
      expect(result.status).toBe('breakdown');
    });
  });

  describe.each(GMRES_METHODS)('%s', (method) => {
    it('stagnates promptly on the cyclic shift, with advice', () => {
      const result = solve(cyclicShift(50), unitVector(50), { method, restart: 10, preconditioner: 'none' });
      expect(result).toMatchObject({ status: 'stagnated', residuals: [1] });
      expect(result.iterations).toBeLessThanOrEqual(20);
      expect(result.message).toMatch(/larger restart/);
    });

    it('lengthens a restart that the caller left open', () => {
      const [a, b] = [cyclicShift(100), unitVector(100)];
      const result = solve(matrixFree(a), b, { method });
      expectSolved(a, b, result);
      expect(result.warnings.join()).toMatch(/gmres\(100\)/);
    });

    it('solves the consistent columns of a singular system', () => {
      const [a, b] = [
        diagonal([1, 0, 2]),
        DenseMatrix.from([
          [0, 1],
          [1, 0],
          [0, 1],
        ]),
      ];
      const { residuals } = solve(a, b, { method, preconditioner: 'none' });
      expect(residuals[0]).toBeCloseTo(1, 12);
      expect(residuals[1]).toBeLessThan(1e-8);
    });

    it('comes near the least residual of an inconsistent system', () => {
      const a = diagonal(Array.from({ length: 80 }, (_, i) => (i === 0 ? 0 : 1 + i / 8)));
      const b = build(80, 1, () => 1);
      const result = solve(a, b, { method, preconditioner: 'none' });
      expectHonest(a, b, result);
      expect(result.residuals[0]).toBeLessThan(1.001 / Math.sqrt(80));
    });
  });

  describe('block-cg', () => {
    const b = randomMatrix(72, 2);

    it('refuses a matrix or an operator that is not symmetric', () => {
      const a = convectionDiffusion([9, 8]);
      for (const input of [a, matrixFree(a)]) {
        expect(() => solve(input, b, { method: 'block-cg' })).toThrow(/not symmetric.*'gmres'/);
      }
    });

    it.each(['none', 'auto'])('names an indefinite matrix under preconditioner %s', (preconditioner) => {
      const a = affine(laplacian([9, 8]), 1, -2.5);
      const result = solve(a, b, { method: 'block-cg', preconditioner });
      expectHonest(a, b, result);
      expect(result.status).toBe('breakdown');
      expect(result.message).toMatch(/A is not positive definite/);
    });

    it('names an indefinite preconditioner', () => {
      const preconditioner = matrixFree(diagonal(Array(72).fill(-1)));
      const { message } = solve(laplacian([9, 8]), b, { method: 'block-cg', preconditioner });
      expect(message).toMatch(/preconditioner is not positive definite/);
    });
  });

  it('is honest and never worse than x0 on small matrices of any structure', () => {
    const entry = fc.constantFrom(0, 0, 0, 1, -1, 2, 0.5);
    const matrix = (rows, columns) =>
      fc
        .array(entry, { minLength: rows * columns, maxLength: rows * columns })
        .map((values) => new DenseMatrix(rows, columns, Float64Array.from(values)));
    const systems = fc
      .tuple(fc.integer({ min: 2, max: 9 }), fc.integer({ min: 1, max: 4 }))
      .chain(([n, p]) => fc.tuple(matrix(n, n), matrix(n, p), matrix(n, p)));
    const options = fc.record({
      method: fc.constantFrom('auto', ...GMRES_METHODS),
      preconditioner: fc.constantFrom('auto', 'none'),
      orth: fc.constantFrom('auto', 'tsqr', 'cholqr', 'svqb', 'mgs'),
      s: fc.integer({ min: 1, max: 4 }),
      maxIterations: fc.constant(200),
    });
    const property = fc.property(systems, options, ([a, b, x0], chosen) => {
      const result = solve(a, b, { ...chosen, x0 });
      expectHonest(a, b, result);
      relativeResiduals(a, x0, b).forEach((start, j) => {
        expect(result.residuals[j]).toBeLessThanOrEqual(start * (1 + 1e-14));
      });
    });
    fc.assert(property, { seed: 4, numRuns: 300 });
  });
});
