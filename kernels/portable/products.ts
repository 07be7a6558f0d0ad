import type { Block } from '../kernels';
import { part, setToZero, zeros } from './blocks';
import { combine, dot, subtractMultiple } from './columns';
import { addFourByTwo, dotFourByTwo } from './register-blocks';

/** A tile of this many rows stays in cache while all its columns meet, and its sums are short enough to stay accurate. */
const TILE_ROWS = 128;

const eight = /* @__PURE__ */ new Float64Array(8);

/** The column of X at which Y starts, if Y is the last columns of X. Otherwise the number of columns of X. */
function symmetricFrom(x: Block, y: Block): number {
  const offset = x.columns - y.columns;
  const isTail =
    offset >= 0 && x.stride === y.stride && x.data.byteOffset + 8 * offset * x.stride === y.data.byteOffset;
  return isTail && x.data.buffer === y.data.buffer ? offset : x.columns;
}

function addTileProducts(x: Block, y: Block, first: number, rows: number, symmetric: number, out: Block): void {
  let p = 0;
  for (; p + 4 <= x.columns; p += 4) {
    for (let q = Math.max(0, p - symmetric); q < y.columns; q += 2) {
      const width = Math.min(2, y.columns - q);
      const y0 = first + q * y.stride;
      dotFourByTwo(x.data, first + p * x.stride, x.stride, y.data, y0, y0 + (width - 1) * y.stride, rows, eight);
      for (let k = 0; k < 4 * width; k++) out.data[p + (k & 3) + (q + (k >> 2)) * out.stride] += eight[k];
    }
  }
  for (; p < x.columns; p++) {
    for (let q = Math.max(0, p - symmetric); q < y.columns; q++) {
      out.data[p + q * out.stride] += dot(x.data, first + p * x.stride, y.data, first + q * y.stride, rows);
    }
  }
}

export function innerProducts(x: Block, y: Block, out: Block): void {
  const symmetric = symmetricFrom(x, y);
  setToZero(out);
  for (let first = 0; first < x.rows; first += TILE_ROWS) {
    addTileProducts(x, y, first, Math.min(TILE_ROWS, x.rows - first), symmetric, out);
  }
  for (let j = 0; symmetric + j < x.columns; j++) {
    for (let i = 0; i < j; i++) out.data[symmetric + j + i * out.stride] = out.data[symmetric + i + j * out.stride];
  }
}

/** sums += (the rows of X from `first` on)·C, where C(k, j) = c[k·down + j·across]. */
function addTileProduct(x: Block, first: number, c: Float64Array, down: number, across: number, sums: Block): void {
  let k = 0;
  for (; k + 4 <= x.columns; k += 4) {
    for (let j = 0; j < sums.columns; j += 2) {
      const width = Math.min(2, sums.columns - j);
      for (let w = 0; w < 4 * width; w++) eight[w] = c[(k + (w & 3)) * down + (j + (w >> 2)) * across];
      const y0 = j * sums.stride;
      addFourByTwo(
        x.data,
        first + k * x.stride,
        x.stride,
        sums.data,
        y0,
        y0 + (width - 1) * sums.stride,
        sums.rows,
        eight,
      );
    }
  }
  for (; k < x.columns; k++) {
    for (let j = 0; j < sums.columns; j++) {
      subtractMultiple(-c[k * down + j * across], x.data, first + k * x.stride, sums.data, j * sums.stride, sums.rows);
    }
  }
}

let tileSums = /* @__PURE__ */ zeros(0, 0);

/** A tile's product is complete before Y is written, so Y may overlap X. */
export function multiplyAdd(alpha: number, x: Block, c: Block, transposed: boolean, beta: number, y: Block): void {
  if (tileSums.columns < y.columns) tileSums = zeros(TILE_ROWS, y.columns);
  for (let first = 0; first < x.rows; first += TILE_ROWS) {
    const rows = Math.min(TILE_ROWS, x.rows - first);
    const sums = { rows, columns: y.columns, stride: rows, data: tileSums.data.fill(0, 0, rows * y.columns) };
    addTileProduct(x, first, c.data, transposed ? c.stride : 1, transposed ? 1 : c.stride, sums);
    combine(alpha, sums, beta, part(y, first, 0, rows, y.columns));
  }
}
