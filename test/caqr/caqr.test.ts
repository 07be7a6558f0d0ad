import fc from 'fast-check';
import { expect, it } from 'vitest';
import { caqr } from '../../caqr/caqr';
import { withCondition } from '../../problems';
import { expectClose } from '../kernels/support';
import { AWKWARD, expectQr, scaled } from '../orth/support';
import { describeOnBothBackends } from '../support/backends';
import { expectRefusal } from '../support/errors';
import { randomMatrix, times, transposeTimes } from '../support/reference';

describeOnBothBackends('caqr', () => {
  it('factors any shape with any block size and tree', () => {
    const size = fc.integer({ min: 1, max: 70 });
    const trees = fc.constantFrom('hybrid', 'flat', 'binary', [[0, 1], 2]);
    const property = fc.property(size, size, fc.integer({ min: 1, max: 40 }), trees, (m, n, blockSize, tree) => {
      const [a, c, k] = [randomMatrix(m, n), randomMatrix(m, 3, 2), Math.min(m, n)];
      const factors = caqr(a, { blockSize, tree });
      const q = factors.q();
      expect([q.rows, q.columns, factors.r.rows, factors.r.columns]).toEqual([m, k, k, n]);
      expectQr(a, q, factors.r);
      expectClose(factors.applyQt(c).view(0, 0, k, 3), transposeTimes(q, c));
      expectClose(factors.applyQ(factors.applyQt(c)), c);
      expectClose(transposeTimes(a, times(a, factors.solve(c))), transposeTimes(a, c), 1e-9);
    });
    fc.assert(property, { seed: 5, numRuns: 50 });
  });

  it.each([
    [2503, 131],
    [203, 203],
  ])('is accurate at %i × %i and κ = 1e16', (m, n) => {
    const a = withCondition(m, n, 1e16);
    const factors = caqr(a);
    expectQr(a, factors.q(), factors.r);
  });

  it.each(Object.keys(AWKWARD))('factors %s', (name) => {
    const [a] = AWKWARD[name];
    const factors = caqr(a, { blockSize: 4 });
    expectQr(
      scaled(a, () => 0.25),
      factors.q(),
      scaled(factors.r, () => 0.25),
    );
  });

  it('refuses bad input', () => {
    expectRefusal(() => caqr([[1, 2, Number.NaN]]), 'not-finite', 'row 0, column 2');
    expectRefusal(() => caqr([[1]], { blockSize: 0 }), 'option', 'blockSize');
    expectRefusal(() => caqr([[]]), 'shape', '1 × 0');
  });
});
