import { expect, it } from 'vitest';
import { GROUP, tilesInChain } from '../../kernels/kernels';
import { kernels } from '../../matrix/backend';
import { DenseMatrix } from '../../matrix/dense';
import { build, times, transposeTimes } from '../support/reference';
import { copyOf, describeOnEveryVariant, expectClose, expectFenceWhole, fenced } from './support';

const upper = (a) => build(a.rows, a.columns, (i, j) => (i <= j % a.rows ? a.get(i, j) : 0));

function chainsFor(bounds, n, tileRows) {
  const tiles = bounds.slice(1).reduce((sum, end, leaf) => sum + tilesInChain(end - bounds[leaf], n, tileRows), 0);
  const t = new Float64Array(tiles * GROUP * n);
  return { bounds: Int32Array.from(bounds), tileRows, v: fenced(bounds.at(-1), n), t };
}

describeOnEveryVariant('Householder kernels', () => {
  it.each([
    [[0, 1], 1, 8],
    [[0, 3, 40], 3, 5],
    [[0, 6, 13, 75], 6, 16],
    [[0, 13, 150], 13, 9],
    [[0, 300, 331], 27, 64],
    [[0, 1100], 53, 512],
  ])('factors the leaves %j of %i columns in tiles of %i rows', (bounds, n, tileRows) => {
    const [m, leaves] = [bounds.at(-1), bounds.length - 1];
    const [a, chains] = [fenced(m, n, 4), chainsFor(bounds, n, tileRows)];
    const [triangles, alone] = [fenced(n, n * leaves), fenced(n, n * leaves)];
    kernels().factorChains(a, chains, triangles);
    kernels().reduceChains(a, chains.bounds, tileRows, alone);
    expectClose(triangles, upper(triangles), 0);
    expectClose(alone, triangles, 0);

    const rotated = fenced(m, n, 4);
    kernels().applyChains(chains, rotated, true);
    const [q, heads] = [fenced(m, n), upper(fenced(n, n * leaves, 5))];
    kernels().expandChains(chains, triangles, q);
    expectClose(q, a);
    kernels().expandChains(chains, heads, q);
    for (let leaf = 0; leaf < leaves; leaf++) {
      const rowsOf = (matrix) => matrix.view(bounds[leaf], 0, bounds[leaf + 1] - bounds[leaf], n);
      const [r, head] = [triangles, heads].map((matrix) => matrix.view(0, leaf * n, n, n));
      expectClose(transposeTimes(r, r), transposeTimes(rowsOf(a), rowsOf(a)), 1e-11);
      expectClose(
        rowsOf(rotated),
        build(rowsOf(a).rows, n, (i, j) => (i < n ? r.get(i, j) : 0)),
      );
      expectClose(transposeTimes(rowsOf(q), rowsOf(q)), transposeTimes(head, head));
    }

    const c = fenced(m, 61, 6);
    const before = copyOf(c);
    kernels().applyChains(chains, c, false);
    kernels().applyChains(chains, c, true);
    expectClose(c, before);
    for (const written of [chains.v, triangles, rotated, q, c]) expectFenceWhole(written);
  });

  it.each([1, 2, 5, 12, 19, 50])('merges triangles of order %i', (n) => {
    const given = upper(fenced(n, 4 * n));
    const triangles = fenced(n, 4 * n);
    kernels().copy(given, triangles);
    const merges = { pairs: Int32Array.of(0, 3, 1, 2), triangles, t: new Float64Array(GROUP * 4 * n) };
    kernels().factorMerges(merges);
    const firstRows = Int32Array.of(0, n + 1, 2 * n + 2, 3 * n + 3);
    const q = new DenseMatrix(4 * n + 3, n);
    for (let j = 0; j < n; j++) for (const leaf of [0, 1]) q.set(firstRows[leaf] + j, j, 1);
    const identities = copyOf(q);
    kernels().applyMerges(merges, firstRows, q, false);
    for (const [leaf, top] of [0, 1, 1, 0].entries()) {
      const r = triangles.view(0, top * n, n, n);
      expectClose(times(q.view(firstRows[leaf], 0, n, n), r), given.view(0, leaf * n, n, n));
    }
    expectClose(transposeTimes(q, q), transposeTimes(identities, identities));
    kernels().applyMerges(merges, firstRows, q, true);
    expectClose(q, identities);
    expectFenceWhole(triangles);
  });

  it.each([1e300, 1e-300])('factors entries near %d', (scale) => {
    const a = fenced(70, 6);
    const [r, scaledR] = [new DenseMatrix(6, 6), new DenseMatrix(6, 6)];
    kernels().reduceChains(a, Int32Array.of(0, 70), 16, r);
    kernels().reduceChains(
      build(70, 6, (i, j) => scale * a.get(i, j)),
      Int32Array.of(0, 70),
      16,
      scaledR,
    );
    expectClose(
      build(6, 6, (i, j) => scaledR.get(i, j) / scale),
      r,
    );
  });

  it.each([Number.NaN, Infinity])('carries %d from any entry into R', (bad) => {
    for (let place = 0; place < 23 * 5; place++) {
      const [a, r] = [new DenseMatrix(23, 5), new DenseMatrix(5, 5)];
      a.data[place] = bad;
      kernels().reduceChains(a, Int32Array.of(0, 23), 8, r);
      expect(r.data.every(Number.isFinite)).toBe(false);
    }
  });
});
