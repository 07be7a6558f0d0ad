import { singleProcess } from '../../comm/communicator';
import { kernels } from '../../matrix/backend';
import { DenseMatrix } from '../../matrix/dense';
import { InputError, ShapeError } from '../../matrix/errors';
import type { MatrixInput } from '../../matrix/foreign';
import { requireFinite, toDense } from '../../matrix/input';
import { rowRange, stackRows, transposed } from '../../matrix/operations';
import { integerAtLeast } from '../../matrix/options';
import { shapeOf } from '../../matrix/shape';
import { factorInRange } from '../range';
import { mergeTriangles, reduceToTriangle } from './local';
import { makeDiagonalPositive } from './signs';

/** A merge costs as much as some 2n rows, so smaller blocks wait until there are this many, or 2n. */
const WAITING_ROWS = 256;

/** The R factor of rows that arrive in blocks: TSQR on a flat tree, in O(n²) memory. A refused block changes nothing. */
export class StreamingQr {
  readonly columns: number;
  private triangle: DenseMatrix;
  private readonly waiting: DenseMatrix;
  private waitingRows = 0;
  private totalRows = 0;

  constructor(columns: number) {
    this.columns = integerAtLeast('StreamingQr', 'columns', columns, 1);
    this.triangle = new DenseMatrix(columns, columns);
    this.waiting = new DenseMatrix(Math.max(WAITING_ROWS, 2 * columns), columns);
  }

  /** The number of rows so far. */
  get rows(): number {
    return this.totalRows;
  }

  /** n × n, upper triangular with a diagonal ≥ 0, and RᵀR = AᵀA for the rows so far. */
  get r(): DenseMatrix {
    const r = this.with(rowRange(this.waiting, 0, this.waitingRows));
    makeDiagonalPositive(r);
    return r;
  }

  /** Takes in a block of rows, which is not kept. A flat array of n numbers is one row. */
  push(rows: MatrixInput): this {
    const given = toDense(rows, 'push: rows');
    const block = given.columns === 1 && given.rows === this.columns && isFlat(rows) ? transposed(given) : given;
    if (block.rows === 0) return this;
    if (block.columns !== this.columns) {
      throw new ShapeError(`push: rows is ${shapeOf(block)}, but this StreamingQr has ${this.columns} columns.`);
    }
    this.add(block);
    this.totalRows += block.rows;
    return this;
  }

  /** Takes in the rows that `other` has seen, and leaves it as it is. */
  merge(other: StreamingQr): this {
    if (typeof other?.merge !== 'function') {
      throw new InputError('invalid', 'merge: other must be a StreamingQr. To take in an R factor, push it.');
    }
    if (other.columns !== this.columns) {
      throw new ShapeError(`merge: other has ${other.columns} columns, but this StreamingQr has ${this.columns}.`);
    }
    this.add(toDense(other.r, 'merge: other.r'));
    this.totalRows += other.rows;
    return this;
  }

  private add(block: DenseMatrix): void {
    if (block.rows >= this.waiting.rows) {
      this.triangle = this.with(block);
      return;
    }
    requireFinite(block, 'push: rows');
    if (this.waitingRows + block.rows > this.waiting.rows) {
      this.triangle = this.with(rowRange(this.waiting, 0, this.waitingRows));
      this.waitingRows = 0;
    }
    kernels().copy(block, rowRange(this.waiting, this.waitingRows, this.waitingRows + block.rows));
    this.waitingRows += block.rows;
  }

  /** The R of the triangle so far above this block. */
  private with(block: DenseMatrix): DenseMatrix {
    const [n, communicator] = [this.columns, singleProcess()];
    const { r } = factorInRange(block, 'push: rows', communicator, (rows) => ({ r: reduceToTriangle(rows) }));
    return factorInRange(stackRows(this.triangle, r), 'StreamingQr: the matrix', communicator, (both) =>
      mergeTriangles(rowRange(both, 0, n), rowRange(both, n, 2 * n)),
    ).r;
  }
}

function isFlat(input: MatrixInput): boolean {
  return typeof (input as ArrayLike<unknown>)[0] === 'number';
}
