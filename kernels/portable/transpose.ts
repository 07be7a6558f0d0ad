import type { Block } from '../kernels';

/** This many columns of X stay in the second-level cache while their rows are gathered. */
const BAND = 256;

/** Four rows of X at a time, so that each of its cache lines is visited twice, not eight times. */
function gatherBand({ data: source, stride: step }: Block, y: Block, first: number, last: number): void {
  const { columns, stride, data } = y;
  let j = 0;
  for (; j + 4 <= columns; j += 4) {
    const end = j * stride + last;
    for (let to = j * stride + first, from = first * step + j; to < end; to++, from += step) {
      data[to] = source[from];
      data[to + stride] = source[from + 1];
      data[to + 2 * stride] = source[from + 2];
      data[to + 3 * stride] = source[from + 3];
    }
  }
  for (; j < columns; j++) for (let i = first; i < last; i++) data[i + j * stride] = source[i * step + j];
}

export function transpose(x: Block, y: Block): void {
  for (let first = 0; first < y.rows; first += BAND) gatherBand(x, y, first, Math.min(y.rows, first + BAND));
}
