import type { Block } from '../kernels';
import { part } from './blocks';
import { dot, subtractMultiple } from './columns';
import { multiplyAdd } from './products';

/** Columns are solved this many at a time, after one product has taken out those before them. */
const PANEL = 4;
const TILE_ROWS = 1024;

function divideTile(y: Block, r: Block): void {
  const { rows, stride, data } = y;
  for (let first = 0; first < y.columns; first += PANEL) {
    const width = Math.min(PANEL, y.columns - first);
    multiplyAdd(
      -1,
      part(y, 0, 0, rows, first),
      part(r, 0, first, first, width),
      false,
      1,
      part(y, 0, first, rows, width),
    );
    for (let j = first; j < first + width; j++) {
      for (let k = first; k < j; k++)
        subtractMultiple(r.data[k + j * r.stride], data, k * stride, data, j * stride, rows);
      const inverse = 1 / r.data[j + j * r.stride];
      for (let i = 0; i < rows; i++) data[i + j * stride] *= inverse;
    }
  }
}

export function divideRight(y: Block, r: Block): void {
  for (let first = 0; first < y.rows; first += TILE_ROWS) {
    divideTile(part(y, first, 0, Math.min(TILE_ROWS, y.rows - first), y.columns), r);
  }
}

export function solveUpper(r: Block, y: Block, transposed: boolean): void {
  const { rows, data } = y;
  for (let j = 0; j < y.columns; j++) {
    const x = j * y.stride;
    for (let step = 0; step < rows; step++) {
      const k = transposed ? step : rows - 1 - step;
      const column = k * r.stride;
      if (transposed) data[x + k] -= dot(r.data, column, data, x, k);
      data[x + k] /= r.data[column + k];
      if (!transposed) subtractMultiple(data[x + k], r.data, column, data, x, k);
    }
  }
}
