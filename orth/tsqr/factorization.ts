import type { DenseMatrix } from '../../matrix/dense';
import { OptionError, ShapeError } from '../../matrix/errors';
import type { MatrixInput } from '../../matrix/foreign';
import { toFiniteDense } from '../../matrix/input';
import { padRows, rowRange, scaleRows } from '../../matrix/operations';
import { requireSameRows, type Shape, shapeOf } from '../../matrix/shape';
import { MinimumNormSolver } from '../rank/minimum-norm';
import type { Reflections } from './local';
import { makeDiagonalPositive } from './signs';

/** A = QR for an m × n matrix, with k = min(m, n). Q stays implicit, as an orthogonal m × m matrix. */
export interface QrFactorization {
  /** k × n, upper triangular, with a diagonal ≥ 0. */
  readonly r: DenseMatrix;
  /** The first k columns of Q. */
  q(): DenseMatrix;
  /** QC, with m rows. C has m rows, or k, which stands for C above zeros. */
  applyQ(c: MatrixInput): DenseMatrix;
  /** QᵀC, with m rows. The first k are q()ᵀC. */
  applyQt(c: MatrixInput): DenseMatrix;
  /** The X that minimizes ‖AX − B‖, and the shortest one if there are many. */
  solve(b: MatrixInput): DenseMatrix;
}

/** Reflections that can also form their first columns. */
export interface ImplicitQ extends Reflections {
  /** Q·[diag(signs); 0]. */
  leadingColumns(signs: Float64Array): DenseMatrix;
}

/** The factors of TSQR or CAQR in one process. It takes over R. */
export class HouseholderQr implements QrFactorization {
  private readonly shape: Shape;
  private readonly signs: Float64Array;
  private solver?: MinimumNormSolver;

  constructor(
    rows: number,
    readonly r: DenseMatrix,
    private readonly implicit: ImplicitQ | undefined,
  ) {
    this.shape = { rows, columns: r.columns };
    this.signs = makeDiagonalPositive(r);
  }

  q(): DenseMatrix {
    return this.kept('q').leadingColumns(this.signs);
  }

  applyQ(input: MatrixInput): DenseMatrix {
    const { shape, r } = this;
    const implicit = this.kept('applyQ');
    const c = toFiniteDense(input, 'applyQ: C');
    if (c.rows !== shape.rows && c.rows !== r.rows) {
      const counts = shape.rows === r.rows ? shape.rows : `${shape.rows} or ${r.rows}`;
      throw new ShapeError(`applyQ: C has ${c.rows} rows, but A is ${shapeOf(shape)}. It must have ${counts}.`);
    }
    const result = padRows(c, shape.rows);
    scaleRows(result, this.signs);
    implicit.apply(result, false);
    return result;
  }

  applyQt(input: MatrixInput): DenseMatrix {
    return this.rotate('applyQt', 'C', input);
  }

  solve(input: MatrixInput): DenseMatrix {
    const rotated = this.rotate('solve', 'B', input);
    this.solver ??= new MinimumNormSolver(this.r, this.shape.rows);
    return this.solver.solve('solve', rowRange(rotated, 0, this.r.rows));
  }

  private rotate(caller: string, name: string, input: MatrixInput): DenseMatrix {
    const implicit = this.kept(caller);
    const c = toFiniteDense(input, `${caller}: ${name}`);
    requireSameRows(caller, name, c, this.shape);
    const result = c === input ? c.clone() : c;
    implicit.apply(result, true);
    scaleRows(result, this.signs);
    return result;
  }

  private kept(caller: string): ImplicitQ {
    if (this.implicit !== undefined) return this.implicit;
    throw new OptionError(`${caller}: this factorization has only R. Factor again without keepQ: false.`);
  }
}
