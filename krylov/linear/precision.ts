import { RandomColumns } from '../../matrix/random';
import { columnOf, type LinearSystem } from './system';

/** Rounding X and summing the products leave a residual of a few u·‖|A||x|‖, which no method can lower. */
const ROUNDINGS = 4 * Number.EPSILON;

/**
 * Collective. Whether the residuals of these columns are no larger than rounding makes them. A(x∘δ) for a random δ has
 * about the norm of |A||x|, and needs no entries of A. Overwrites the vectors of the batch.
 */
export function isAtPrecision(system: LinearSystem, columns: readonly number[], firstRow: number): boolean {
  const [errors, images] = [system.vectors('work', 1), system.vectors('residuals', 1)];
  return columns.every((j) => {
    new RandomColumns().fillUniform(errors, firstRow);
    const { data } = columnOf(system.x, j);
    for (let i = 0; i < errors.rows; i++) errors.data[i] *= data[i];
    system.multiply(errors, images);
    return system.residualNorms[j] <= ROUNDINGS * system.space.norms(images)[0];
  });
}
