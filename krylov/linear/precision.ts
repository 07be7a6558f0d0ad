// What rounding does to a residual. With a huge x, a computed one can meet a tolerance that the exact one misses.

import { CsrMatrix } from '../../matrix/csr';
import { DenseMatrix } from '../../matrix/dense';
import { columnRange, frobeniusNorm, workspace } from '../../matrix/operations';
import { RandomColumns } from '../../matrix/random';
import type { Space } from '../../orth/space';
import type { Problem } from './problem';

/** Rounding X and summing the products leave a residual of a few times the noise, which no method can lower. */
export const ROUNDINGS = 4;

export class Rounding {
  /** A, if all its entries are on this rank. */
  readonly entries: CsrMatrix | DenseMatrix | undefined;
  private frobenius?: number;
  private work?: DenseMatrix;

  constructor(
    private readonly problem: Problem,
    private readonly space: Space,
    private readonly multiply: (x: DenseMatrix, y: DenseMatrix) => void,
  ) {
    this.entries = space.communicator.size === 1 ? problem.a.matrix : undefined;
  }

  /** Collective. About ε·‖|A||x|‖. A(x∘δ) for a random δ has that norm, and needs no entries of A. */
  noise(x: DenseMatrix): number {
    this.work ??= workspace(x.rows, 2);
    const [errors, image] = [columnRange(this.work, 0, 1), columnRange(this.work, 1, 2)];
    new RandomColumns().fillUniform(errors, this.problem.layout.firstRow);
    for (let i = 0; i < x.rows; i++) errors.data[i] *= x.data[i];
    this.multiply(errors, image);
    return Number.EPSILON * this.space.norms(image)[0];
  }

  /** Whether rounding may move the norm of x's residual by more than `margin`. ‖A‖_F clears most without a product. */
  mayExceed(x: DenseMatrix, margin: number): boolean {
    const { entries: a } = this;
    if (a === undefined) return false;
    this.frobenius ??= frobeniusNorm(a instanceof CsrMatrix ? new DenseMatrix(a.values.length, 1, a.values) : a);
    const isClear = ROUNDINGS * Number.EPSILON * this.frobenius * frobeniusNorm(x) <= margin;
    return !(isClear || ROUNDINGS * this.noise(x) <= margin);
  }
}
