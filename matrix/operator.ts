import type { Recurrence } from '../kernels/kernels';
import { kernels } from './backend';
import { CsrMatrix } from './csr';
import { DenseMatrix } from './dense';
import { InputError } from './errors';
import { findNonFinite, requireFinite, toMatrix } from './input';
import { columnRange, frobeniusNorm, setToZero, workspace } from './operations';
import { checkDimensions } from './shape';

/** A matrix known only by its action. */
export interface LinearOperator {
  readonly rows: number;
  readonly columns: number;
  /** y ← Ax, for every column of x. */
  apply(x: DenseMatrix, y: DenseMatrix): void;
}

/** What the solvers multiply by. Under MPI, `rows` and `columns` count this rank's part of a vector. */
export abstract class Operator implements LinearOperator {
  abstract readonly rows: number;
  abstract readonly columns: number;
  /** The entries, where they are known; under MPI those of this rank's diagonal block. */
  readonly matrix?: CsrMatrix | DenseMatrix;
  private products?: DenseMatrix;

  /** y ← Ax. x and y do not overlap. */
  abstract apply(x: DenseMatrix, y: DenseMatrix): void;

  /** yⱼ ← αⱼ·Axⱼ + βⱼ·xⱼ + γⱼ·zⱼ, where z may be y. */
  applyRecurrence(x: DenseMatrix, y: DenseMatrix, { alpha, beta, gamma, z }: Recurrence): void {
    if (this.products === undefined || this.products.columns < x.columns)
      this.products = workspace(this.rows, x.columns);
    const products = columnRange(this.products, 0, x.columns);
    this.apply(x, products);
    const hasThirdTerm = gamma !== undefined && z !== undefined;
    if (hasThirdTerm) kernels().combine(gamma, z, 0, y);
    kernels().combine(alpha, products, hasThirdTerm ? 1 : 0, y);
    if (beta !== undefined) kernels().combine(beta, x, 1, y);
  }
}

class StoredOperator extends Operator {
  readonly rows: number;
  readonly columns: number;

  constructor(override readonly matrix: CsrMatrix | DenseMatrix) {
    super();
    this.rows = matrix.rows;
    this.columns = matrix.columns;
  }

  apply(x: DenseMatrix, y: DenseMatrix): void {
    if (this.matrix instanceof CsrMatrix) kernels().sparseMultiply(this.matrix, x, y);
    else kernels().multiply(1, this.matrix, x, 0, y);
  }

  override applyRecurrence(x: DenseMatrix, y: DenseMatrix, recurrence: Recurrence): void {
    if (this.matrix instanceof CsrMatrix) kernels().sparseMultiply(this.matrix, x, y, recurrence);
    else super.applyRecurrence(x, y, recurrence);
  }
}

/** What `apply` returned in place of writing into y. An arrow function may also return an array by accident. */
function misplacedResult(returned: unknown, y: DenseMatrix): string | undefined {
  if (returned instanceof Promise) return 'a promise';
  if (returned instanceof DenseMatrix) return returned === y ? undefined : 'a new matrix';
  const isArray = Array.isArray(returned) || returned instanceof Float64Array;
  return isArray && frobeniusNorm(y) === 0 && returned.some(Boolean) ? 'an array' : undefined;
}

/** Gives the caller's code unpadded copies, with y zeroed, so that it can neither damage a basis nor misread a stride. */
class CallersOperator extends Operator {
  readonly rows: number;
  readonly columns: number;
  private input = new DenseMatrix(0, 0);
  private output = new DenseMatrix(0, 0);

  constructor(
    private readonly inner: LinearOperator,
    private readonly label: string,
  ) {
    super();
    checkDimensions(label, inner.rows, inner.columns);
    this.rows = inner.rows;
    this.columns = inner.columns;
  }

  apply(x: DenseMatrix, y: DenseMatrix): void {
    if (x.columns === 0) return;
    if (this.input.columns < x.columns) {
      this.input = new DenseMatrix(this.columns, x.columns);
      this.output = new DenseMatrix(this.rows, x.columns);
    }
    const [input, output] = [columnRange(this.input, 0, x.columns), columnRange(this.output, 0, x.columns)];
    kernels().copy(x, input);
    setToZero(output);
    const kind = misplacedResult(this.inner.apply(input, output), output);
    if (kind !== undefined) {
      throw new InputError(
        'invalid',
        `${this.label}.apply(x, y) returned ${kind}. It must write into y before it returns.`,
      );
    }
    const found = findNonFinite(output);
    if (found !== undefined) {
      throw new InputError(
        'not-finite',
        `${this.label}.apply(x, y) put ${found.value} in row ${found.row} of y. Check the operator.`,
      );
    }
    kernels().copy(output, y);
  }
}

export function isLinearOperator(input: unknown): input is LinearOperator {
  return typeof input === 'object' && input !== null && typeof (input as LinearOperator).apply === 'function';
}

/** A caller's matrix or operator, checked. `label` names it in errors, as in "solve: A". */
export function toOperator(input: unknown, label: string): Operator {
  if (input instanceof Operator) return input;
  // ml-matrix has an unrelated apply(callback), and a CsrMatrix from another copy of this package has entries to use.
  const isMatrixFree = isLinearOperator(input) && !('getRow' in input) && !('rowPointers' in input);
  if (isMatrixFree) return new CallersOperator(input, label);
  const matrix = toMatrix(input, label);
  requireFinite(matrix, label);
  return new StoredOperator(matrix);
}
