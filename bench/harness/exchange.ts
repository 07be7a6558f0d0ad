// Matrices go between processes as raw arrays in files, so that no side depends on another's file reader.
import { randomUUID } from 'node:crypto';
import { closeSync, openSync, readSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CsrMatrix, DenseMatrix } from 'orthokit';

export type Stored = DenseMatrix | CsrMatrix;
export type Exchange = Record<string, DenseMatrix>;

/** A dense file holds the columns. A sparse one holds the values, the column indices and the row pointers. */
export interface Parcel {
  path: string;
  rows: number;
  columns: number;
  /** Present for a sparse matrix. */
  entries?: number;
}

export function mapValues<From, To>(record: Record<string, From>, map: (value: From) => To): Record<string, To> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, map(value)]));
}

export function pack(matrix: Stored, folder: string): Parcel {
  const parcel: Parcel = { path: join(folder, randomUUID()), rows: matrix.rows, columns: matrix.columns };
  const file = openSync(parcel.path, 'w');
  if ('rowPointers' in matrix) {
    parcel.entries = matrix.values.length;
    for (const array of [matrix.values, matrix.columnIndices, matrix.rowPointers]) writeFileSync(file, array);
  } else for (let j = 0; j < matrix.columns; j++) writeFileSync(file, matrix.column(j));
  closeSync(file);
  return parcel;
}

function fill<Array extends Float64Array | Int32Array>(file: number, array: Array): Array {
  for (let done = 0; done < array.byteLength; ) {
    const read = readSync(file, array, done, Math.min(2 ** 30, array.byteLength - done), null);
    if (read === 0) throw new Error('A matrix file is shorter than its shape says.');
    done += read;
  }
  return array;
}

export function unpack({ path, rows, columns, entries }: Parcel): Stored {
  const file = openSync(path, 'r');
  try {
    if (entries === undefined) {
      const dense = new DenseMatrix(rows, columns);
      fill(file, dense.data);
      return dense;
    }
    const [values, columnIndices] = [fill(file, new Float64Array(entries)), fill(file, new Int32Array(entries))];
    return new CsrMatrix(rows, columns, fill(file, new Int32Array(rows + 1)), columnIndices, values);
  } finally {
    closeSync(file);
  }
}

export function discard(parcels: Record<string, Parcel>): void {
  for (const { path } of Object.values(parcels)) rmSync(path, { force: true });
}
