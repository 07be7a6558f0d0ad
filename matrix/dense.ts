import { Matrix } from 'ml-matrix';
import { kernels } from './backend';
import { InputError, ShapeError } from './errors';
import { type Entries, entriesOf, type MatrixInput } from './foreign';
import { allocate } from './memory';
import { checkDimensions, shapeOf } from './shape';

function extent(rows: number, columns: number, stride: number): number {
  return columns === 0 ? 0 : (columns - 1) * stride + rows;
}

/** A column-major matrix: entry (i, j) is data[i + j·stride]. */
export class DenseMatrix {
  readonly rows: number;
  readonly columns: number;
  readonly stride: number;
  readonly data: Float64Array;

  /** Wraps `data` without copying it, or makes a matrix of zeros. */
  constructor(rows: number, columns: number, data?: Float64Array, stride?: number) {
    checkDimensions('DenseMatrix', rows, columns);
    this.rows = rows;
    this.columns = columns;
    this.stride = stride ?? rows;
    if (!Number.isInteger(this.stride) || this.stride < rows) {
      throw new ShapeError(`DenseMatrix: the stride is ${stride}. It must be a whole number, at least ${rows}.`);
    }
    const needed = extent(rows, columns, this.stride);
    this.data = data ?? allocate(needed, () => `A dense ${rows} × ${columns} matrix`);
    if (this.data[Symbol.toStringTag] !== 'Float64Array') {
      throw new InputError('invalid', 'DenseMatrix: data must be a Float64Array. DenseMatrix.from takes other arrays.');
    }
    if (stride === undefined ? this.data.length !== needed : this.data.length < needed) {
      throw new ShapeError(`DenseMatrix: data has ${this.data.length} entries, but ${shapeOf(this)} needs ${needed}.`);
    }
  }

  /** A DenseMatrix is returned as it is; anything else is copied. */
  static from(input: MatrixInput): DenseMatrix {
    return input instanceof DenseMatrix ? input : denseFromEntries(entriesOf(input, 'DenseMatrix.from: the input'));
  }

  get(row: number, column: number): number {
    return this.data[indexOf(this, row, column)];
  }

  set(row: number, column: number, value: number): void {
    this.data[indexOf(this, row, column)] = value;
  }

  /** Column j, sharing this matrix's memory. */
  column(j: number): Float64Array {
    if (!(j >>> 0 === j && j < this.columns)) throw new ShapeError(`Column ${j} is outside ${shapeOf(this)}.`);
    return this.data.subarray(j * this.stride, j * this.stride + this.rows);
  }

  /** The rows × columns part that starts at (row, column), sharing this matrix's memory. */
  view(row: number, column: number, rows: number, columns: number): DenseMatrix {
    const whole = row >>> 0 === row && column >>> 0 === column;
    if (!(whole && row + rows <= this.rows && column + columns <= this.columns)) {
      throw new ShapeError(`A ${rows} × ${columns} view at (${row}, ${column}) is outside ${shapeOf(this)}.`);
    }
    const start = row + column * this.stride;
    const data = this.data.subarray(start, start + extent(rows, columns, this.stride));
    return new DenseMatrix(rows, columns, data, this.stride);
  }

  /** A copy with memory of its own, and stride = rows. */
  clone(): DenseMatrix {
    const copy = new DenseMatrix(this.rows, this.columns);
    kernels().copy(this, copy);
    return copy;
  }

  /** The rows, as arrays. */
  to2DArray(): number[][] {
    return Array.from({ length: this.rows }, (_, i) =>
      Array.from({ length: this.columns }, (_, j) => this.data[i + j * this.stride]),
    );
  }

  toMlMatrix(): Matrix {
    const matrix = new Matrix(this.rows, this.columns);
    for (let i = 0; i < this.rows; i++) {
      for (let j = 0; j < this.columns; j++) matrix.set(i, j, this.data[i + j * this.stride]);
    }
    return matrix;
  }
}

function indexOf(a: DenseMatrix, row: number, column: number): number {
  if (row >>> 0 === row && row < a.rows && column >>> 0 === column && column < a.columns)
    return row + column * a.stride;
  throw new ShapeError(`Entry (${row}, ${column}) is outside ${shapeOf(a)}. Indices start at 0.`);
}

export function denseFromEntries(entries: Entries): DenseMatrix {
  const dense = new DenseMatrix(entries.rows, entries.columns);
  const { data, rows } = dense;
  entries.forEach((i, j, value) => {
    data[i + j * rows] = entries.sparse ? data[i + j * rows] + value : value;
  });
  return dense;
}
