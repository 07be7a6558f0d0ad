// What the work costs, in nanoseconds on a recent two-core machine. Only the ratios matter. No clock is read, so the
// same call makes the same choices, on every rank too.

import { uncountedAllReduce } from '../../comm/agree';
import type { Communicator } from '../../comm/communicator';
import { kernels } from '../../matrix/backend';
import { CsrMatrix } from '../../matrix/csr';
import type { Operator } from '../../matrix/operator';
import type { LdlAnalysis } from '../sparse/ldl';

/** An operator's cost is unknown. It is taken for a sparse matrix with this many entries in a row. */
const ENTRIES_OF_AN_OPERATOR = 30;

/** The portable kernels take this much longer. The ordering is the same TypeScript on both back ends. */
const slowdown = (): number => (kernels().name === 'native' ? 1 : 5);

/** Collective. The stored entries on all ranks, where a dense entry counts for a quarter. */
export function countEntries({ matrix, rows }: Operator, communicator: Communicator): number {
  const dense = matrix === undefined ? ENTRIES_OF_AN_OPERATOR * rows : (rows * rows) / 4;
  const entries = Float64Array.of(matrix instanceof CsrMatrix ? matrix.values.length : dense);
  uncountedAllReduce(communicator, entries);
  return entries[0];
}

/** One product with one column of a block. */
export const productCost = (entries: number, n: number): number => slowdown() * (0.15 * entries + 0.5 * n) + 1000;

/** Making one column of a block orthogonal to a basis of the given size, and its share of the projected problem. */
export const orthogonalizationCost = (n: number, size: number): number => slowdown() * 0.12 * n * (size + 20) + 25_000;

/** The fill-reducing order, and what the factor will cost. */
export const analysisCost = (entries: number, n: number): number => 40 * entries + 1000 * n;

export const factorizationCost = ({ flops, entries }: LdlAnalysis): number => slowdown() * 0.04 * flops + 15 * entries;

/** One solve with one column of a block. */
export const solveCost = ({ entries, size }: LdlAnalysis): number => slowdown() * (0.5 * entries + 5 * size);
