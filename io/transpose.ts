import type { Block } from '../kernels/kernels';

/** This many rows of up to a few hundred columns stay in the second-level cache while their columns are gathered. */
const BAND_ROWS = 256;

/** Four columns at a time, so that each cache line of the source is visited twice, not eight times. */
function gatherBand(source: Float64Array, target: Block, first: number, last: number): void {
  const { columns, stride, data } = target;
  let j = 0;
  for (; j + 4 <= columns; j += 4) {
    const end = j * stride + last;
    for (let to = j * stride + first, from = first * columns + j; to < end; to++, from += columns) {
      data[to] = source[from];
      data[to + stride] = source[from + 1];
      data[to + 2 * stride] = source[from + 2];
      data[to + 3 * stride] = source[from + 3];
    }
  }
  for (; j < columns; j++) for (let i = first; i < last; i++) data[i + j * stride] = source[i * columns + j];
}

/** Fills a column-major block from the same entries in row-major order. */
export function fromRowMajor(source: Float64Array, target: Block): void {
  for (let first = 0; first < target.rows; first += BAND_ROWS) {
    gatherBand(source, target, first, Math.min(target.rows, first + BAND_ROWS));
  }
}

/** Row-major data is staged about this many entries at a time, which keeps it in the cache. */
const STAGE_ENTRIES = 2 ** 17;

export function rowsPerStage(columns: number): number {
  return Math.ceil(STAGE_ENTRIES / Math.max(1, columns));
}
