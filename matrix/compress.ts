import type { SparseRows } from '../kernels/kernels';
import { LimitError } from './errors';
import { allocate, allocateIndices, requireMemory } from './memory';

export const MAX_ENTRIES = 2 ** 31 - 1;
/** Rows up to this long are sorted by insertion, which needs no scratch. */
const SHORT_ROW = 64;
/** An index has 31 bits, which leaves 22 of a double's 53. */
const MAX_KEYED_ROW = 2 ** 22;

/** Groups triplets by row, keeping their order within each row. The indices must be in range. */
export function groupByRow(
  rows: number,
  columns: number,
  i: ArrayLike<number>,
  j: ArrayLike<number>,
  entries: ArrayLike<number>,
): SparseRows {
  const count = entries.length;
  if (count > MAX_ENTRIES)
    throw new LimitError(`A sparse matrix has ${count} entries, and the limit is ${MAX_ENTRIES}.`);
  const what = (): string => `A sparse ${rows} × ${columns} matrix with ${count} entries`;
  requireMemory(12 * count + 8 * rows, what());
  const rowPointers = new Int32Array(rows + 1);
  for (let k = 0; k < count; k++) rowPointers[i[k] + 1]++;
  for (let row = 0; row < rows; row++) rowPointers[row + 1] += rowPointers[row];
  const next = rowPointers.slice(0, rows);
  const columnIndices = allocateIndices(count, what);
  const values = allocate(count, what);
  for (let k = 0; k < count; k++) {
    const place = next[i[k]]++;
    columnIndices[place] = j[k];
    values[place] = entries[k];
  }
  return { rows, columns, rowPointers, columnIndices, values };
}

function rowIsIncreasing(indices: Int32Array, start: number, end: number): boolean {
  for (let k = start + 1; k < end; k++) if (indices[k - 1] >= indices[k]) return false;
  return true;
}

/** Whether each row's columns increase strictly: sorted, and without duplicates. */
export function isCanonical({ rows, rowPointers, columnIndices }: SparseRows): boolean {
  for (let i = 0; i < rows; i++) if (!rowIsIncreasing(columnIndices, rowPointers[i], rowPointers[i + 1])) return false;
  return true;
}

/** Each index is packed with its place into one double, since a typed array sorts far faster without a comparison. */
function sortByKeys(indices: Int32Array, values: Float64Array, start: number, end: number): void {
  const keys = new Float64Array(end - start);
  for (let k = 0; k < keys.length; k++) keys[k] = indices[start + k] * MAX_KEYED_ROW + k;
  keys.sort();
  for (let k = 0; k < keys.length; k++) {
    indices[start + k] = Math.floor(keys[k] / MAX_KEYED_ROW);
    keys[k] = values[start + keys[k] - indices[start + k] * MAX_KEYED_ROW];
  }
  values.set(keys, start);
}

function sortByComparison(indices: Int32Array, values: Float64Array, start: number, end: number): void {
  const [oldIndices, oldValues] = [indices.slice(start, end), values.slice(start, end)];
  const order = oldIndices.map((_, k) => k).sort((p, q) => oldIndices[p] - oldIndices[q] || p - q);
  order.forEach((from, k) => {
    indices[start + k] = oldIndices[from];
    values[start + k] = oldValues[from];
  });
}

function sortByInsertion(indices: Int32Array, values: Float64Array, start: number, end: number): void {
  for (let k = start + 1; k < end; k++) {
    const index = indices[k];
    const value = values[k];
    let place = k;
    for (; place > start && indices[place - 1] > index; place--) {
      indices[place] = indices[place - 1];
      values[place] = values[place - 1];
    }
    indices[place] = index;
    values[place] = value;
  }
}

/** Sorts each row and sums its duplicates, using up the given arrays. Stored zeros stay. */
export function sortAndSum(a: SparseRows): SparseRows {
  const { rows, rowPointers, columnIndices, values } = a;
  let kept = 0;
  for (let i = 0, start = 0; i < rows; i++) {
    const end = rowPointers[i + 1];
    const sort =
      end - start <= SHORT_ROW ? sortByInsertion : end - start <= MAX_KEYED_ROW ? sortByKeys : sortByComparison;
    if (!rowIsIncreasing(columnIndices, start, end)) sort(columnIndices, values, start, end);
    for (let k = start; k < end; k++) {
      if (kept > rowPointers[i] && columnIndices[kept - 1] === columnIndices[k]) {
        values[kept - 1] += values[k];
      } else {
        columnIndices[kept] = columnIndices[k];
        values[kept++] = values[k];
      }
    }
    rowPointers[i + 1] = kept;
    start = end;
  }
  return kept === values.length
    ? a
    : { ...a, columnIndices: columnIndices.slice(0, kept), values: values.slice(0, kept) };
}
