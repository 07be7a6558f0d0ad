// Lanczos on a Chebyshev polynomial of the matrix (Zhou and Saad, 2007; Fang and Saad, 2012). It trades
// orthogonalization, which reads the whole basis, for products, which read only the matrix.

import type { DenseMatrix } from '../../matrix/dense';
import { projectOut } from '../../orth/against';
import type { Run } from '../run';
import type { State } from './state';
import type { Transformation } from './transformation';
import type { View } from './view';

/** T_degree maps the positions from `far` to `cut` into [−1, 1], and grows quickly beyond the cut. */
export interface Filter {
  readonly far: number;
  readonly cut: number;
  /** Odd, so that an eigenvalue which the bound `far` missed comes out least wanted, and not most. */
  readonly degree: number;
}

/** The most that the filter may magnify one direction over another, before rounding in the one spoils the other. */
export const FILTER_RANGE = 1e4;
/** Eigenvalues this close to the cut are hardly set apart from those behind it. */
const HORIZON = 1.02;
const PRODUCTS_BETWEEN_PAUSES = 4;

/** The logarithm of the growth at a position, for each degree. */
export function growthRate({ far, cut }: Omit<Filter, 'degree'>, position: number): number {
  return Math.acosh(Math.max(1, Math.abs(2 * position - far - cut) / (cut - far)));
}

export function chebyshev(filter: Filter, view: View, { pairs, vectors }: State, patience: number): Transformation {
  const { far, cut, degree } = filter;
  const [center, radius] = [(cut + far) / 2, (cut - far) / 2];
  const position = (theta: number): number => center + radius * Math.cosh(Math.acosh(Math.max(1, theta)) / degree);

  function* apply(x: DenseMatrix, y: DenseMatrix): Run<never, void> {
    // What is left of the locked vectors grows fastest of all, and is taken out before it matters.
    const rate = pairs.locked.reduce((most, { value }) => Math.max(most, growthRate(filter, view.position(value))), 0);
    const period = Math.max(1, Math.floor(Math.log(FILTER_RANGE) / rate));
    let [newer, older] = [y, vectors.scratch.like(x)];
    view.apply(x, newer, { alpha: 1 / radius, beta: -center / radius });
    for (let j = 1; j < degree; j++) {
      if (j % period === 0) {
        for (const block of j > 1 && period > 1 ? [newer, older] : [newer])
          projectOut(pairs.lockedVectors, block, vectors.space);
      }
      // Tⱼ₊₁ = 2tTⱼ − Tⱼ₋₁
      view.apply(newer, older, { alpha: 2 / radius, beta: (-2 * center) / radius, gamma: -1, z: j === 1 ? x : older });
      [newer, older] = [older, newer];
      if (j % PRODUCTS_BETWEEN_PAUSES === 0) yield;
    }
  }

  return {
    ...view.plain(patience),
    name: 'chebyshev',
    horizon: HORIZON,
    range: 10 * FILTER_RANGE,
    apply,
    merit: (theta) => view.merit(position(theta)),
    strengthAt: (merit) =>
      view.positionAt(merit) > cut ? Math.cosh(degree * growthRate(filter, view.positionAt(merit))) : 1,
    // An error along the far end shows as at least θ − 1 in the filter's residual, and as μ − far in that of B.
    allowance: (theta) =>
      (view.allowance(position(theta)) * Math.max(theta - 1, HORIZON - 1)) / (position(theta) - far),
  };
}
