import type { RowLayout } from '../../comm/layout';
import type { DenseMatrix } from '../../matrix/dense';
import { columnRange, workspace } from '../../matrix/operations';
import type { RandomColumns } from '../../matrix/random';
import type { Space } from '../../orth/space';

/** Where the long vectors of a Lanczos process live. */
export interface VectorSpace {
  /** The rows on this rank. */
  readonly rows: number;
  readonly layout: RowLayout;
  /** The inner product in which the operator is self-adjoint. */
  readonly space: Space;
  readonly euclidean: Space;
  readonly random: RandomColumns;
  /** If M may be singular: a vector with ‖x‖_M ≤ masslessRatio·‖x‖₂ lies in its null space, to rounding. Else 0. */
  readonly masslessRatio: number;
  readonly scratch: Scratch;
}

/** Fresh random columns, the same for any number of ranks. */
export function fillRandom({ random, layout }: VectorSpace, block: DenseMatrix): void {
  random.fillUniform(block, layout.firstRow);
}

/** Long vectors for passing use. They are allocated again only when more are asked for than ever before. */
export class Scratch {
  private columns?: DenseMatrix;

  /** A block of the shape of `x`, valid until the next call. */
  like(x: DenseMatrix): DenseMatrix {
    if (this.columns === undefined || this.columns.columns < x.columns) this.columns = workspace(x.rows, x.columns);
    return columnRange(this.columns, 0, x.columns);
  }
}
