import type { Communicator } from './communicator';

/** Where this rank's rows lie in the whole matrix. Ranks hold consecutive blocks of rows, in order. */
export interface RowLayout {
  readonly firstRow: number;
  readonly totalRows: number;
  /** The number of rows on each rank. */
  readonly counts: readonly number[];
}

/** Collective. It is bookkeeping, so it is left out of the count of reductions, which is the same for any number of ranks. */
export function rowLayout(communicator: Communicator, rows: number): RowLayout {
  const counts = new Float64Array(communicator.size);
  counts[communicator.rank] = rows;
  if (communicator.size > 1) {
    communicator.allReduce(counts);
    communicator.reductions--;
  }
  const sumUpTo = (end: number): number => counts.subarray(0, end).reduce((sum, count) => sum + count, 0);
  return { firstRow: sumUpTo(communicator.rank), totalRows: sumUpTo(counts.length), counts: Array.from(counts) };
}
