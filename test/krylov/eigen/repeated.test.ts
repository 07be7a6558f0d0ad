// The kinds of input on which users of other eigensolvers have reported wrong answers.
import { describe, expect, it } from 'vitest';
import { eigsh } from '../../../krylov/eigen';
import { laplacian } from '../../../problems';
import { describeOnBothBackends, describeWithAddon } from '../../support/backends';
import { build } from '../../support/reference';
import { diagonal, expectPairs, gridSpectrum, list, rings, symmetric, TRANSFORMS, withSpectrum } from './support';

describeWithAddon('the 20 × 20 × 20 Laplacian', () => {
  it('gives its 20 smallest eigenvalues with their multiplicities', () => {
    const [a, options] = [laplacian([20, 20, 20]), { k: 20, which: 'smallest' }];
    expectPairs(a, options, eigsh(a, options), gridSpectrum([20, 20, 20]));
  });
});

describeOnBothBackends('repeated eigenvalues', () => {
  describe.each(TRANSFORMS)('with the transform %s', (transform) => {
    const check = (a, options, spectrum, floor?) => {
      const result = eigsh(a, { ...options, transform });
      expectPairs(a, options, result, spectrum, floor);
      if (transform !== 'auto' || a.rows >= 200) expect(result.method).toBe('lanczos');
      return result;
    };

    it.each([undefined, 1])('finds a sixfold eigenvalue of a cube with block size %s', (blockSize) => {
      check(laplacian([7, 7, 7]), { k: 20, which: 'smallest', blockSize }, gridSpectrum([7, 7, 7]));
    });

    it('finds the pairs of a ring', () => {
      const { values } = check(rings(20).a, { k: 5 }, rings(20).spectrum);
      expect(Array.from(values, (value) => +value.toFixed(5))).toEqual([2, 1.95106, 1.95106, 1.80902, 1.80902]);
      check(rings(200).a, { k: 5, blockSize: 1 }, rings(200).spectrum);
    });

    it.each([{ which: 'smallest' }, { sigma: 0 }])('counts the 7 components of a graph with %o', (rule) => {
      const { a, spectrum } = rings(21, 25, 28, 30, 33, 37, 41);
      const { values } = check(a, { k: 10, blockSize: 2, ...rule }, spectrum);
      expect(values.filter((value) => Math.abs(value) < 1e-10)).toHaveLength(7);
    });

    it.each(['largest', 'smallest', 'largest-magnitude', 'smallest-magnitude'])(
      'takes trivial spectra, %s',
      (which) => {
        const n = 200;
        check(
          diagonal(list(n, () => 1)),
          { which },
          list(n, () => 1),
        );
        check(
          symmetric(n, []),
          { which },
          list(n, () => 0),
        );
        const trace = list(n, (i) => Math.cos(i) ** 2).reduce((sum, square) => sum + square);
        check(
          build(n, n, (i, j) => Math.cos(i) * Math.cos(j)),
          { which },
          list(n, (i) => (i ? 0 : trace)),
        );
      },
    );

    it('gives 20 copies of the larger of two distinct eigenvalues', () => {
      const spectrum = list(200, (i) => (i % 3 ? 1 : 50));
      check(withSpectrum(spectrum), { k: 20 }, spectrum);
    });

    it.each([71, 400])('takes block size 20 at n = %i', (n) => {
      const spectrum = list(n, (i) => Math.sqrt(i));
      check(withSpectrum(spectrum), { k: 7, blockSize: 20 }, spectrum);
    });

    it.each([0, 150, 299])('is not led astray by a v0 that is the eigenvector of %i', (place) => {
      const spectrum = list(300, (i) => i);
      const v0 = list(300, (i) => +(i === place));
      for (const blockSize of [1, 4]) check(diagonal(spectrum), { k: 3, v0, blockSize }, spectrum);
    });

    it('is not confined to the invariant subspace that holds v0', () => {
      const spectrum = list(300, (i) => i);
      check(diagonal(spectrum), { k: 3, blockSize: 1, v0: list(300, (i) => +(i < 298)) }, spectrum);
      check(diagonal(spectrum), { k: 3, v0: list(300, () => 0) }, spectrum);
    });

    it('gives an eigenvalue 1e8 times the rest once, and the next ones right', () => {
      const spectrum = list(300, (i) => (i === 17 ? 1e8 : i / 300));
      check(withSpectrum(spectrum), { k: 6 }, spectrum, 1e-7);
    });

    it('tells apart a cluster that is wider than the tolerance and larger than the block', () => {
      const spectrum = list(300, (i) => (i < 9 ? 2 + 1e-7 * i : i / 300));
      check(withSpectrum(spectrum), { k: 10, blockSize: 2 }, spectrum);
    });

    it('finds one eigenvalue that barely stands out of a large multiple one', () => {
      const spectrum = list(5000, (i) => (i === 1 ? 1 + 2e-7 : 1));
      check(diagonal(spectrum), { k: 1 }, spectrum);
    });
  });
});
