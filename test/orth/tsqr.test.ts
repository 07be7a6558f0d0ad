import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { DenseMatrix } from '../../matrix/dense';
import { StreamingQr } from '../../orth/tsqr/streaming';
import { planTree } from '../../orth/tsqr/tree';
import { tsqr } from '../../orth/tsqr/tsqr';
import { withCondition } from '../../problems';
import { expectClose } from '../kernels/support';
import { describeOnBothBackends } from '../support/backends';
import { expectRefusal } from '../support/errors';
import { build, norm, randomMatrix, times, transposeTimes } from '../support/reference';
import { AWKWARD, expectQr, expectTriangular, scaled } from './support';

const TREES = ['hybrid', 'flat', 'binary', 3, 16, [[4, [0, 2]], 1, [[3]]]];
let hardest: DenseMatrix | undefined;

describe('reduction trees', () => {
  const levelsOf = (tree, rows) => planTree({ rows, columns: 4 }, tree).levels.map((pairs) => pairs.join(' '));

  it('merge in the order that they state', () => {
    const { tileRows } = planTree({ rows: 4, columns: 4 }, 'flat');
    expect(levelsOf('flat', 1e6)).toEqual([]);
    expect(levelsOf('binary', 5 * tileRows)).toEqual(['0 1 2 3', '0 2', '0 4']);
    expect(levelsOf(3, 6 * tileRows)).toEqual(['0 1 3 4', '0 2 3 5', '0 3']);
    expect(
      levelsOf(
        [
          [3, 1],
          [2, 0],
        ],
        100,
      ),
    ).toEqual(['1 3 0 2', '0 1']);
  });

  it('drop the leaves that a short matrix cannot fill', () => {
    expect(
      levelsOf(
        [
          [3, 1],
          [2, 0],
        ],
        13,
      ),
    ).toEqual(['0 2', '0 1']);
  });

  it('have no more chains for more rows, by default', () => {
    expect(levelsOf('hybrid', 1e9)).toEqual(levelsOf('hybrid', 1e6));
  });
});

describeOnBothBackends('tsqr', () => {
  it.each(TREES.map((tree) => [tree]))('is accurate at 200,003 × 21 and κ = 1e15 on the tree %j', (tree) => {
    hardest ??= withCondition(200_003, 21, 1e15);
    const factors = tsqr(hardest, { tree });
    expectQr(hardest, factors.q(), factors.r);
  });

  it('keeps an implicit Q that is the explicit one, for any shape and tree', () => {
    const property = fc.property(
      fc.integer({ min: 1, max: 17 }),
      fc.nat(2600),
      fc.constantFrom(...TREES),
      (n, extra, tree) => {
        const [a, c] = [randomMatrix(n + extra, n, extra), randomMatrix(n + extra, 3, n)];
        const factors = tsqr(a, { tree });
        const [q, rotated] = [factors.q(), factors.applyQt(c)];
        expectQr(a, q, factors.r);
        expectClose(rotated.view(0, 0, n, 3), transposeTimes(q, c));
        expectClose(factors.applyQ(rotated), c);
        expectClose(factors.applyQ(factors.r), a);
        expectClose(tsqr(a, { tree, keepQ: false }).r, factors.r, 0);
      },
    );
    fc.assert(property, { seed: 3, numRuns: 30 });
  });

  it.each(Object.keys(AWKWARD))('factors %s', (name) => {
    const [a] = AWKWARD[name];
    for (const tree of ['hybrid', 'binary']) {
      const factors = tsqr(a, { tree });
      expectQr(
        scaled(a, () => 0.25),
        factors.q(),
        scaled(factors.r, () => 0.25),
      );
    }
  });

  it('solves least-squares problems', () => {
    const [a, b] = [randomMatrix(3000, 8), randomMatrix(3000, 2, 7)];
    expectClose(transposeTimes(a, times(a, tsqr(a).solve(b))), transposeTimes(a, b), 1e-11);
  });

  it('refuses bad input', () => {
    const a = randomMatrix(5, 2);
    expectRefusal(() => tsqr(a, { keepQ: false }).q(), 'option', 'keepQ');
    expectRefusal(() => tsqr(a).applyQ([1, 2, 3]), 'shape', 'must have 5 or 2');
    expectRefusal(() => tsqr(a).solve([1, 2]), 'shape', 'B has 2 rows');
    expectRefusal(() => tsqr([[1, 2]]), 'shape', 'caqr');
    expectRefusal(() => tsqr([1, Infinity], { keepQ: false }), 'not-finite', 'Infinity at row 1');
    const cycle = [0];
    cycle.push(cycle, cycle);
    const nested = (depth) => Array.from({ length: depth }, (_, k) => k + 1).reduce((tree, leaf) => [tree, leaf], 0);
    expect(tsqr(a, { tree: nested(500) }).r.columns).toBe(a.columns);
    for (const tree of [cycle, nested(5000), 'ternary', 1, 2.5, [], [0, 0], [1, 2], [0, [1, []]]])
      expectRefusal(() => tsqr(a, { tree }), 'option', 'tree');
  });
});

describeOnBothBackends('StreamingQr', () => {
  const a = randomMatrix(2000, 7);
  const rows = (start, end) => a.view(start, 0, end - start, 7);

  it('gives the same R however the rows arrive', () => {
    const property = fc.property(fc.array(fc.nat(2000), { maxLength: 30 }), (cuts) => {
      const bounds = [0, ...cuts.sort((p, q) => p - q), 2000];
      const streams = [new StreamingQr(7), new StreamingQr(7)];
      for (let k = 1; k < bounds.length; k++) streams[k % 2].push(rows(bounds[k - 1], bounds[k]));
      const { r, rows: count } = streams[0].merge(streams[1]);
      expectClose(transposeTimes(r, r), transposeTimes(a, a), 1e-11);
      expectTriangular(r);
      expect(count).toBe(2000);
    });
    fc.assert(property, { seed: 4, numRuns: 20 });
  });

  it('takes single rows, fewer than it has columns', () => {
    const stream = new StreamingQr(7);
    expect(norm(stream.r)).toBe(0);
    for (const row of rows(0, 3).to2DArray()) stream.push(row);
    expectClose(transposeTimes(stream.r, stream.r), transposeTimes(rows(0, 3), rows(0, 3)));
  });

  it('loses nothing to a block that it refuses', () => {
    const stream = new StreamingQr(7).push(rows(0, 100));
    const before = stream.r;
    for (const count of [2, 900])
      expectRefusal(() => stream.push(build(count, 7, (i) => 1 / i)), 'not-finite', 'Infinity');
    expectRefusal(() => stream.push(randomMatrix(3, 6)), 'shape', 'has 7 columns');
    expectRefusal(() => stream.merge(new StreamingQr(6)), 'shape', 'other has 6 columns');
    expect([stream.r, stream.rows]).toEqual([before, 100]);
  });
});
