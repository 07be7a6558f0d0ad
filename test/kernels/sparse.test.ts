import { it } from 'vitest';
import { kernels } from '../../matrix/backend';
import { build, times } from '../support/reference';
import { copyOf, describeOnEveryVariant, expectClose, expectFenceWhole, fenced, randomSparse } from './support';

const SIZES = [
  [1, 1],
  [14, 2],
  [37, 3],
  [101, 7],
  [303, 9],
  [9001, 5],
];

describeOnEveryVariant('sparse kernels', () => {
  it.each(SIZES)('multiplies %i rows by %i columns', (n, columns) => {
    const [a, x, y] = [randomSparse(n, n + 6), fenced(n + 6, columns), fenced(n, columns)];
    kernels().sparseMultiply(a, x, y);
    expectClose(y, times(a, x));
    expectFenceWhole(y);
  });

  it.each(SIZES)('runs each form of the recurrence on %i × %i', (n, columns) => {
    const [a, x] = [randomSparse(n, n), fenced(n, columns, 1)];
    const [ax, alpha] = [times(a, x), Float64Array.from({ length: columns }, (_, j) => j + 1)];
    for (const { beta, gamma, inPlace } of [{ beta: 2 }, { gamma: -3 }, { beta: 2, gamma: -3, inPlace: true }]) {
      const y = fenced(n, columns, 2);
      const z = inPlace ? y : fenced(n, columns, 3);
      const entry = (i, j) => alpha[j] * ax.get(i, j) + (beta ?? 0) * x.get(i, j) + (gamma ?? 0) * z.get(i, j);
      const expected = build(n, columns, entry);
      kernels().sparseMultiply(a, x, y, { alpha, beta, gamma, z });
      expectClose(y, expected);
      expectFenceWhole(y);
    }
  });

  it.each(SIZES)('solves triangles of order %i for %i columns', (n, columns) => {
    for (const lower of [true, false]) {
      const s = randomSparse(n, n, (i, j) => (lower ? j < i : j > i));
      const inverseDiagonal = lower ? undefined : Float64Array.from({ length: n }, (_, i) => 1 / (2 + (i % 3)));
      const x = fenced(n, columns, 1);
      const [before, y] = [copyOf(x), lower ? x : fenced(n, columns, 2)];
      kernels().sparseSolve(s, inverseDiagonal, lower, x, y);
      const sy = times(s, y);
      expectClose(
        build(n, columns, (i, j) => sy.get(i, j) + y.get(i, j) / (inverseDiagonal?.[i] ?? 1)),
        before,
      );
      expectFenceWhole(y);
    }
  });
});
