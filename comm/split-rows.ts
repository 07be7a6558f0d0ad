import { CsrMatrix } from '../matrix/csr';

/** A rank's rows of a square matrix, split by who owns each column's entry of a vector. */
export interface SplitRows {
  /** The diagonal block, with local column numbers. */
  readonly block: CsrMatrix;
  /** The other entries. Row k is local row boundary[k], and column k is column ghosts[k] of the whole matrix. */
  readonly coupling: CsrMatrix;
  readonly boundary: Int32Array;
  readonly ghosts: Int32Array;
}

/** The entries whose columns pass the test, with those columns renumbered. */
function selectEntries(
  a: CsrMatrix,
  isKept: (column: number) => boolean,
  renumber: (column: number) => number,
): { pointers: Int32Array; indices: Int32Array; values: Float64Array } {
  let count = 0;
  for (let k = 0; k < a.values.length; k++) if (isKept(a.columnIndices[k])) count++;
  const [pointers, indices, values] = [new Int32Array(a.rows + 1), new Int32Array(count), new Float64Array(count)];
  for (let i = 0, next = 0; i < a.rows; i++) {
    for (let k = a.rowPointers[i]; k < a.rowPointers[i + 1]; k++) {
      if (!isKept(a.columnIndices[k])) continue;
      indices[next] = renumber(a.columnIndices[k]);
      values[next++] = a.values[k];
    }
    pointers[i + 1] = next;
  }
  return { pointers, indices, values };
}

/** Where `value` is in an array that increases from `start` up to `end`, or −1. */
export function positionOf(sorted: Int32Array, value: number, start = 0, end: number = sorted.length): number {
  let low = start;
  let high = end;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low < end && sorted[low] === value ? low : -1;
}

/** Splits the rows that start at `firstRow`. The order within each row is kept. */
export function splitRows(a: CsrMatrix, firstRow: number): SplitRows {
  const isOwn = (column: number): boolean => column >= firstRow && column < firstRow + a.rows;
  const isForeign = (column: number): boolean => !isOwn(column);
  const ghosts = a.columnIndices
    .filter(isForeign)
    .sort()
    .filter((column, k, all) => k === 0 || column !== all[k - 1]);
  const own = selectEntries(a, isOwn, (column) => column - firstRow);
  const foreign = selectEntries(a, isForeign, (column) => positionOf(ghosts, column));
  const boundary = new Int32Array(a.rows).map((_, i) => i).filter((i) => foreign.pointers[i + 1] > foreign.pointers[i]);
  const pointers = Int32Array.from([-1, ...boundary], (row) => foreign.pointers[row + 1]);
  return {
    block: new CsrMatrix(a.rows, a.rows, own.pointers, own.indices, own.values),
    coupling: new CsrMatrix(boundary.length, ghosts.length, pointers, foreign.indices, foreign.values),
    boundary,
    ghosts,
  };
}
