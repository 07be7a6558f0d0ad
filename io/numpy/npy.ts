import { DenseMatrix } from '../../matrix/dense';
import type { FileError } from '../../matrix/errors';
import { rowRange } from '../../matrix/operations';
import { type Shape, shapeOf } from '../../matrix/shape';
import { checkDenseClaim } from '../claims';
import { type ByteInput, malformed, type Reading } from '../input';
import { fromRowMajor, rowsPerStage } from '../transpose';
import { bytesOf, ElementType, machineOrder } from './elements';
import { npyHeaderBytes, readNpyHeader } from './header';

/** A .npy file as a matrix. A vector is one column. */
export interface NpyLayout extends Shape {
  element: ElementType;
  columnMajor: boolean;
  offset: number;
}

/** Long arrays move in pieces of this many entries, since a view of bytes cannot span more than 4 GiB. */
const PIECE = 2 ** 20;

export function cutShort(name: string): FileError {
  return malformed(name, 'the file is cut short: it ends before the last entry that its header announces.');
}

export function* readNpyLayout(input: ByteInput): Reading<NpyLayout> {
  const header = yield* readNpyHeader(input);
  const element = new ElementType(input.name, header.type);
  if (header.shape.length > 2) {
    throw malformed(input.name, `the array has ${header.shape.length} dimensions. A matrix has 2, and a vector 1.`);
  }
  const [rows = 1, columns = 1] = header.shape;
  if (header.offset + rows * columns * element.size > input.maxBytes) {
    const claim = `the header claims ${shapeOf({ rows, columns })} entries, more than a file of this size can hold.`;
    throw malformed(input.name, `${claim} The file is cut short, or the header is wrong.`);
  }
  const columnMajor = header.fortranOrder || columns <= 1 || rows <= 1;
  return { rows, columns, element, columnMajor, offset: header.offset };
}

export function* readElements(input: ByteInput, element: ElementType, target: Float64Array): Reading<void> {
  for (let start = 0; start < target.length; start += PIECE) {
    const piece = target.subarray(start, start + PIECE);
    const raw = element.rawBytes(piece);
    if ((yield* input.fill(raw)) < raw.length) throw cutShort(input.name);
    element.widen(piece);
  }
}

export function surplusData(name: string): FileError {
  return malformed(name, 'more data follows the array that the header announces. Save one array to a file.');
}

/** Reading to the very end also makes gzip check its sum. */
export function* requireEnd(input: ByteInput): Reading<void> {
  if ((yield* input.peek(1)).length > 0) throw surplusData(input.name);
}

/** Fills the block with the next rows of a row-major file. */
export function* readRowMajor(
  input: ByteInput,
  element: ElementType,
  block: DenseMatrix,
  stage: Float64Array,
): Reading<void> {
  const step = stage.length / block.columns;
  for (let first = 0; first < block.rows; first += step) {
    const band = rowRange(block, first, Math.min(first + step, block.rows));
    yield* readElements(input, element, stage.subarray(0, band.rows * band.columns));
    fromRowMajor(stage, band);
  }
}

export function* readNpy(input: ByteInput): Reading<DenseMatrix> {
  const layout = yield* readNpyLayout(input);
  const { rows, columns, element } = layout;
  checkDenseClaim(input.name, layout);
  const matrix = new DenseMatrix(rows, columns);
  if (layout.columnMajor) yield* readElements(input, element, matrix.data);
  else yield* readRowMajor(input, element, matrix, new Float64Array(Math.min(rows, rowsPerStage(columns)) * columns));
  yield* requireEnd(input);
  return matrix;
}

/** The header of a matrix of doubles in Fortran order. */
export function matrixHeaderBytes({ rows, columns }: Shape): Uint8Array {
  return npyHeaderBytes(`${machineOrder()}f8`, [rows, columns], true);
}

/** The chunks share the matrix's memory. */
export function* npyChunks(a: DenseMatrix): Generator<Uint8Array> {
  yield matrixHeaderBytes(a);
  const runs = a.stride === a.rows ? 1 : a.columns;
  for (let j = 0; j < runs; j++) {
    const run = a.stride === a.rows ? a.data.subarray(0, a.rows * a.columns) : a.column(j);
    for (let start = 0; start < run.length; start += PIECE) yield bytesOf(run.subarray(start, start + PIECE));
  }
}
