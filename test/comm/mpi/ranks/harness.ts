import assert from 'node:assert/strict';
import { allGather } from '../../../../comm/agree';
import { rowLayout } from '../../../../comm/layout';
import { communicatorOver } from '../../../../comm/observe';
import { sliceRows } from '../../../../comm/rows';
import { DenseMatrix } from '../../../../matrix/dense';
import { largestEntry, minus } from '../../../support/reference';

// Helpers for checks that run on every rank. Each rank builds the whole of a small problem, to compare with.

export function below(value, limit, what) {
  assert.ok(value <= limit, `${what} is ${value}, above ${limit}`);
}

export function assertClose(found, expected, tolerance, what) {
  assert.deepEqual([found.rows, found.columns], [expected.rows, expected.columns], `the shape of ${what}`);
  below(largestEntry(minus(found, expected)), tolerance * largestEntry(expected), `the error in ${what}`);
}

/** Ways to deal rows to ranks, as the bounds between ranks: even, uneven, and with short and empty ranks anywhere. */
export function splits(rows, size) {
  const bounds = (inner) => [
    0,
    ...Array.from({ length: size - 1 }, (_, k) => Math.min(rows, Math.max(0, inner(k + 1)))),
    rows,
  ];
  const all = {
    even: bounds((k) => Math.floor((rows * k) / size)),
    'short first': bounds((k) => k * k),
    'short last': bounds((k) => rows - 2 * (size - k)),
    'all on the first': bounds(() => rows),
    'all on the last': bounds(() => 0),
    'empty between': bounds(() => Math.floor(rows / 3)),
  };
  return Object.entries(size === 1 ? { even: all.even } : all);
}

/** For costly checks: the even split, and one with a rank of one row and an empty rank, as far as the ranks go. */
export function someSplits(rows, size) {
  const lopsided = [0, ...[[], [0], [0, 1], [1, 1, rows >> 1]][Math.min(size, 4) - 1]];
  while (lopsided.length <= size) lopsided.push(rows);
  return [splits(rows, size)[0], ...(size > 1 ? [['lopsided', lopsided]] : [])];
}

export const mine = ({ rank }, a, bounds) => sliceRows(a, bounds[rank], bounds[rank + 1]);

/** All ranks' rows, on every rank. */
export function whole(communicator, part) {
  const { firstRow, totalRows } = rowLayout(communicator, part.rows);
  const result = new DenseMatrix(totalRows, part.columns);
  for (let j = 0; j < part.columns; j++) result.column(j).set(part.column(j), firstRow);
  communicator.allReduce(result.data);
  return result;
}

export function assertSameOnAllRanks(communicator, values, what) {
  const table = allGather(communicator, Float64Array.from(values));
  for (const theirs of table) assert.deepEqual(theirs, table[0], `${what} differs between ranks`);
}

/**
 * Counts along the critical path, as the paper's tables do. Each message carries its sender's clock, in messages and
 * in words, and is complete one message and its own length after both ends are ready. `prepare` is not counted.
 */
export function criticalPath(communicator, action, prepare = (clocked) => clocked) {
  const clock = new Float64Array(2);
  const clocked = communicatorOver(communicator.rank, communicator.size, (sends, receives) => {
    const incoming = receives.map(({ rank, values }) => ({ rank, values: new Float64Array(2 + values.length) }));
    const outgoing = sends.map(({ rank, values }) => ({ rank, values: Float64Array.from([...clock, ...values]) }));
    communicator.exchange(outgoing, incoming);
    const afterSending = [
      clock[0] + Math.min(1, sends.length),
      clock[1] + Math.max(0, ...sends.map(({ values }) => values.length)),
    ];
    incoming.forEach(({ values }, k) => {
      receives[k].values.set(values.subarray(2));
      clock.set([Math.max(clock[0], values[0]) + 1, Math.max(clock[1], values[1]) + values.length - 2]);
    });
    clock.set(clock.map((time, k) => Math.max(time, afterSending[k])));
  });
  const prepared = prepare(clocked);
  clock.fill(0);
  action(prepared);
  communicator.allReduce(clock, 'max');
  return { messages: clock[0], words: clock[1] };
}
