import { describe, expect, it } from 'vitest';
import { eigsh, eigshAsync } from '../../../krylov/eigen';
import { useKernels } from '../../../matrix/backend';
import { laplacian } from '../../../problems';
import { describeOnBothBackends, describeWithAddon } from '../../support/backends';
import { diagonal, expectHonest, expectPairs, gridSpectrum, list, matrixFree, TRANSFORMS } from './support';

const [a, spectrum] = [laplacian([25, 23]), gridSpectrum([25, 23])];
const largest = Math.max(...spectrum);
const bits = ({ values, vectors }) => Buffer.concat([values, vectors.data].map((x) => Buffer.from(x.slice().buffer)));

describeOnBothBackends('controlling eigsh', () => {
  describe.each(TRANSFORMS)('with the transform %s', (transform) => {
    it('gives the same bits again, and other vectors from another seed', async () => {
      const [first, again] = [eigsh(a, { transform }), await eigshAsync(a, { transform })];
      expect(bits(again).equals(bits(first))).toBe(true);
      expect(bits(eigsh(a, { transform, seed: 2 })).equals(bits(first))).toBe(false);
    });

    it('gives ever better pairs at a higher limit', () => {
      const errors = [0, 1, 6].map((maxIterations) => {
        const result = eigsh(a, { transform, maxIterations });
        expect(result).toMatchObject({ converged: false, status: 'max-iterations', iterations: maxIterations });
        expect(result.message).toMatch(/Raise maxIterations/);
        expect(expectHonest(a, {}, result)).toHaveLength(6);
        return largest - result.values[0];
      });
      expect(errors[2]).toBeLessThan(errors[0] / 10);
    });

    it('reports each step, and stops when told', () => {
      const seen = [];
      const result = eigsh(a, { transform, onProgress: (progress) => seen.push(progress) < 5 });
      expect(seen.map(({ iteration }) => iteration)).toEqual([1, 2, 3, 4, 5]);
      expect(seen.every(({ k, residual }) => k === 6 && residual > 1e-8 && residual < Infinity)).toBe(true);
      expect(result).toMatchObject({ converged: false, status: 'stopped', iterations: 5 });
      expectHonest(a, {}, result);
    });

    it('resolves with k pairs after an abort before the start', async () => {
      const result = await eigshAsync(a, { transform, signal: AbortSignal.abort() });
      expect(result.status).toBe('stopped');
      expect(expectHonest(a, {}, result)).toHaveLength(6);
    });
  });

  it('is never converged while copies may be missing, wherever it is cut off', () => {
    const values = list(150, (i) => (i < 5 ? 3 : i / 150));
    const options = { k: 5, blockSize: 2, transform: 'none' };
    const { iterations } = eigsh(diagonal(values), options);
    for (let maxIterations = 0; maxIterations <= iterations; maxIterations += 1 + (iterations >> 4)) {
      const result = eigsh(diagonal(values), { ...options, maxIterations });
      if (result.converged) expectPairs(diagonal(values), options, result, values);
      else expectHonest(diagonal(values), options, result);
    }
  });

  it('lets a timer abort it', async () => {
    const controller = new AbortController();
    setTimeout(() => controller.abort());
    const result = await eigshAsync(matrixFree(laplacian([20000])), { which: 'smallest', signal: controller.signal });
    expect(result.status).toBe('stopped');
  });

  it('ends its history at the tolerance, and counts its products', () => {
    let columns = 0;
    const counting = {
      ...matrixFree(a),
      apply: (x, y) => {
        columns += x.columns;
        a.apply(x, y);
      },
    };
    const { history, stats } = eigsh(counting);
    expect(history.at(-1)).toMatchObject({ converged: 6, k: 6 });
    expect(history.at(-1).residual).toBeLessThanOrEqual(1e-8);
    expect(stats.matvecs).toBe(columns);
    expect(stats.reductions).toBeGreaterThan(0);
  });

  it('leaves its arguments as they were', () => {
    const v0 = new Float64Array(a.rows).fill(3);
    eigsh(a, { v0, sigma: 1 });
    expect([a.values, v0]).toEqual([laplacian([25, 23]).values, new Float64Array(a.rows).fill(3)]);
  });

  it('needs fewer steps when started from the answer', () => {
    const cold = eigsh(a, { k: 8, transform: 'none' });
    const warm = eigsh(a, { k: 8, transform: 'none', v0: cold.vectors });
    expectPairs(a, { k: 8 }, warm, spectrum);
    expect(warm.stats.matvecs).toBeLessThan(cold.stats.matvecs);
  });
});

describeWithAddon('eigsh on threads', () => {
  it('gives the same bits at any count', () => {
    const results = [1, 3].map((threads) => {
      useKernels({ backend: 'native', threads });
      return bits(eigsh(laplacian([27, 26, 25]), { k: 3, maxIterations: 4 }));
    });
    useKernels();
    expect(results[0].equals(results[1])).toBe(true);
  });
});

describe('bad input to eigsh', () => {
  const small = [
    [2, 1],
    [1, 2],
  ];

  it.each([
    [
      [
        [1, 2],
        [3, 4],
      ],
      {},
      'not-symmetric',
      /A\[0, 1\] = 2, but A\[1, 0\] = 3/,
    ],
    [
      small,
      {
        mass: [
          [1, 0.5],
          [0, 1],
        ],
      },
      'not-symmetric',
      /mass\[0, 1\] = 0.5/,
    ],
    [matrixFree({ rows: 2, columns: 2, stride: 2, data: [1, 2, 3, 4] }), {}, 'not-symmetric', /for random x and y/],
    [[[1, 2, 3]], {}, 'shape', /must be square/],
    [[], {}, 'shape', /0 × 1|0 × 0/],
    [[[Number.NaN]], {}, 'not-finite', /NaN/],
    [small, { k: 3 }, 'option', /only 2 eigenvalues/],
    [small, { k: 0 }, 'option', /k is 0/],
    [small, { which: 'LM' }, 'option', /'largest-magnitude'/],
    [small, { ncv: 20 }, 'option', /unknown option 'ncv'/],
    [small, { sigma: Number.NaN }, 'option', /sigma/],
    [small, { tol: -1 }, 'option', /tol/],
    [small, { mass: [[1]] }, 'shape', /mass is 1 × 1, but A is 2 × 2/],
    [small, { v0: [1, 2, 3] }, 'shape', /v0 has 3 rows/],
    [small, { solve: matrixFree(diagonal([1, 1])) }, 'option', /sigma must be given/],
    [small, { sigma: 0, solve: () => {} }, 'option', /solve must be an operator/],
    [matrixFree(a), { transform: 'shift-invert' }, 'option', /needs the entries/],
    [laplacian([1e5]), { k: 1e5 }, 'limit', /Ask for fewer pairs/],
  ])('is refused: case %#', (input, options, code, message) => {
    expect(() => eigsh(input, options)).toThrow(
      expect.objectContaining({ code, message: expect.stringMatching(message) }),
    );
  });

  it('does not include asymmetry at the level of rounding', () => {
    const noisy = laplacian([25, 23]);
    noisy.values.forEach((value, k) => {
      noisy.values[k] = value * (1 + (k % 3) * Number.EPSILON);
    });
    for (const transform of TRANSFORMS) expectPairs(noisy, {}, eigsh(noisy, { transform }), spectrum);
  });
});
