import type { Block } from '../kernels/kernels';
import { kernels } from '../matrix/backend';

/** Fills a column-major block from the same entries in row-major order. */
export function fromRowMajor(data: Float64Array, target: Block): void {
  kernels().transpose({ rows: target.columns, columns: target.rows, stride: target.columns, data }, target);
}

/** Row-major data is staged about this many entries at a time, which keeps it in the cache. */
const STAGE_ENTRIES = 2 ** 17;

export function rowsPerStage(columns: number): number {
  return Math.ceil(STAGE_ENTRIES / Math.max(1, columns));
}
