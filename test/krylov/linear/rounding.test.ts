import { expect, it } from 'vitest';
import { solve } from '../../../krylov/linear';
import { CsrMatrix } from '../../../matrix/csr';
import { DenseMatrix } from '../../../matrix/dense';
import { describeOnBothBackends } from '../../support/backends';
import { seededRandom } from '../../support/reference';
import { matrixFree } from './systems';

/** The entries here are multiples of 2⁻²⁰⁰, so integers give the residual with no rounding at all. */
function exactRelativeResidual(rows, x, b) {
  const whole = (value) => BigInt(value * 2 ** 200);
  const residual = rows.map((row, i) => row.reduce((r, a, j) => r - whole(a) * whole(x[j]), whole(b[i]) << 200n));
  return Math.hypot(...residual.map((r) => Number(r) / 2 ** 400)) / Math.hypot(...b);
}

/** The last row is a combination of the others but for `gap`, so x has about the size 1/gap. */
function nearlySingular(seed, gap) {
  const random = seededRandom(seed);
  const [p, q, b] = [0, 1, 2].map(() => [random(), random(), random()]);
  return { rows: [p, q, p.map((value, j) => 0.3 * value + 0.7 * q[j] + gap * random())], b };
}

describeOnBothBackends('a verdict that rounding could decide', () => {
  const forms = { dense: DenseMatrix.from, sparse: CsrMatrix.from };

  it.each(Object.keys(forms))('rests on the exact residual of a %s matrix', (form) => {
    const verdicts = new Set();
    for (let seed = 1; seed <= 200; seed++) {
      const { rows, b } = nearlySingular(seed, 10 ** -(7 + (seed % 4)));
      const { x, converged } = solve(forms[form](rows), b);
      verdicts.add(converged);
      if (converged) expect(exactRelativeResidual(rows, x.data, b), `seed ${seed}`).toBeLessThanOrEqual(1e-8);
    }
    expect(verdicts.size).toBe(2);
  });

  // 3·x₀ rounds to x₁, so the computed residual is zero. The exact one has norm 1.
  const [rows, x0] = [
    [
      [3, -1, 0],
      [0, 0, 0],
      [0, 0, 1],
    ],
    [2 ** 52 + 1, 3 * (2 ** 52 + 1), 1],
  ];

  it('does not take such an x0 for a solution', () => {
    const { x, converged } = solve(rows, [0, 0, 1], { x0, maxIterations: 0 });
    expect([converged, exactRelativeResidual(rows, x.data, [0, 0, 1])]).toEqual([false, 1]);
  });

  it('is not given for an operator', () => {
    const result = solve(matrixFree(DenseMatrix.from(rows)), [0, 0, 1], { x0 });
    expect(result).toMatchObject({ converged: false, status: 'stagnated', history: result.residuals });
    expect(result.message).toMatch(/rounding/);
  });
});

describeOnBothBackends('the words for an inconsistent system', () => {
  const n = 200;
  const neumann = Array.from({ length: n }, (_, i) =>
    Array.from({ length: n }, (_, j) => (i === j ? (i % (n - 1) ? 2 : 1) : -(Math.abs(i - j) === 1))),
  );

  it.each(['auto', 'ilut'])('point to lstsq, and name real changes, under %s', (preconditioner) => {
    const result = solve(CsrMatrix.from(neumann), Array.from({ length: n }, seededRandom(1)), { preconditioner });
    expect(result.message).toMatch(/lstsq/);
    for (const warning of result.warnings) expect(warning).not.toMatch(/^(.*') .* went on with \1\.$/);
  });
});
