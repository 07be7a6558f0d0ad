import type { Block, Recurrence, SparseRows } from '../kernels';
import { coefficient } from './blocks';

/** Rows are multiplied this many at a time, so that their entries are in cache for every column. */
const TILE_ROWS = 1024;

const rowSums = /* @__PURE__ */ new Float64Array(2 * TILE_ROWS);

export function badIndex(): RangeError {
  return new RangeError('orthokit kernel: a sparse matrix has an index out of range');
}

/** rowSums ← rows [first, end) of A times the columns of X that start at x0 and x1, which may be the same. */
function multiplyTile(a: SparseRows, first: number, end: number, x: Float64Array, x0: number, x1: number): void {
  const { rowPointers, columnIndices, values, columns } = a;
  for (let i = first; i < end; i++) {
    const stop = rowPointers[i + 1];
    let k = rowPointers[i];
    if (!(k >= 0 && k <= stop && stop <= values.length && stop <= columnIndices.length)) throw badIndex();
    let sum0 = 0;
    let sum1 = 0;
    for (; k < stop; k++) {
      const column = columnIndices[k];
      if (column >>> 0 >= columns) throw badIndex();
      sum0 += values[k] * x[x0 + column];
      if (x0 !== x1) sum1 += values[k] * x[x1 + column];
    }
    rowSums[i - first] = sum0;
    rowSums[TILE_ROWS + i - first] = sum1;
  }
}

function storeTile(offset: number, first: number, end: number, j: number, x: Block, y: Block, terms: Recurrence): void {
  const alpha = coefficient(terms.alpha, j);
  const beta = terms.beta === undefined ? undefined : coefficient(terms.beta, j);
  const gamma = terms.gamma === undefined ? 0 : coefficient(terms.gamma, j);
  const z = terms.gamma === undefined ? undefined : terms.z;
  for (let i = first; i < end; i++) {
    let result = alpha * rowSums[offset + i - first];
    if (beta !== undefined) result += beta * x.data[i + j * x.stride];
    if (z !== undefined) result += gamma * z.data[i + j * z.stride];
    y.data[i + j * y.stride] = result;
  }
}

export function sparseMultiply(a: SparseRows, x: Block, y: Block, terms: Recurrence = { alpha: 1 }): void {
  for (let first = 0; first < a.rows; first += TILE_ROWS) {
    const end = Math.min(a.rows, first + TILE_ROWS);
    for (let j = 0; j < x.columns; j += 2) {
      const second = Math.min(j + 1, x.columns - 1);
      multiplyTile(a, first, end, x.data, j * x.stride, second * x.stride);
      storeTile(0, first, end, j, x, y, terms);
      if (second > j) storeTile(TILE_ROWS, first, end, second, x, y, terms);
    }
  }
}

export function sparseSolve(
  s: SparseRows,
  inverseDiagonal: Float64Array | undefined,
  lower: boolean,
  x: Block,
  y: Block,
): void {
  const { rows, rowPointers, columnIndices, values } = s;
  const solved = y.data;
  for (let j = 0; j < x.columns; j++) {
    const start = j * y.stride;
    for (let step = 0; step < rows; step++) {
      const i = lower ? step : rows - 1 - step;
      let rest = x.data[i + j * x.stride];
      for (let k = rowPointers[i], stop = rowPointers[i + 1]; k < stop; k++)
        rest -= values[k] * solved[start + columnIndices[k]];
      solved[start + i] = inverseDiagonal === undefined ? rest : rest * inverseDiagonal[i];
    }
  }
}
