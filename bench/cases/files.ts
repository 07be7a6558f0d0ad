import { rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { type Case, type Context, median, type Row } from '../case';
import { relativeDistance, requireAtMost } from '../checks';
import { makeMatrixMarket, makeNpyData, setNpyHeader } from './files/make';
import { BUDGET_MB, evict, measure, measureCold } from './files/measure';
import type { Measurement } from './files/run';

const TARGET_MB_A_SECOND = 80;
/** Within 1.5 times the yardstick's time. */
const TARGET_RATIO = 0.67;
const ALLOWED_PEAK_MB = BUDGET_MB + 150;
const COLUMNS = 50;

const READ: Case = {
  name: 'read',
  title: 'Reading a Matrix Market file of 1 GB',
  async run({ quick, folder }) {
    const path = join(folder, 'large.mtx');
    const expected = makeMatrixMarket(path, quick ? 10_000 : 2_700_000);
    const megabytes = statSync(path).size / 1e6;
    const { seconds, peakMB, answer } = measure('sparse', path, quick ? 1 : 2);
    rmSync(path);
    for (const [k, sum] of expected.entries()) requireAtMost('a checksum', Math.abs(answer[k] / sum - 1), 1e-9);
    const [work, rate] = [`${Math.round(megabytes)} MB`, megabytes / median(seconds)];
    const figures = { 'MB/s': rate, peakMB, 'matrix MB': (12 * expected[0]) / 1e6 };
    return [
      { work, side: 'readMatrix', seconds, figures },
      { work, side: `${TARGET_MB_A_SECOND} MB/s`, seconds: [], ratio: rate / TARGET_MB_A_SECOND, target: 1 },
    ];
  },
};

/** The row of an out-of-core run, whose R must be that of the factorization in memory. */
function streamed(work: string, side: string, { seconds, peakMB, answer }: Measurement, inMemory: Measurement): Row {
  const difference = relativeDistance(Float64Array.from(answer), Float64Array.from(inMemory.answer));
  requireAtMost('the error of R', difference, 1e-12);
  requireAtMost('the peak memory in MB', peakMB, ALLOWED_PEAK_MB);
  return { work, side, seconds, figures: { peakMB } };
}

/** The slower of reading and factoring. */
function yardstick(ours: Row, how: string, reading: Measurement, factoring: Measurement, target?: number): Row {
  const figures = { 'reading s': median(reading.seconds), 'factoring s': median(factoring.seconds) };
  const { seconds } = figures['reading s'] > figures['factoring s'] ? reading : factoring;
  const ratio = median(seconds) / median(ours.seconds);
  return { work: ours.work, side: `the slower of ${how} and tsqr`, seconds, ratio, target, figures };
}

function raceOneOrder(path: string, name: string, rounds: number, coldRounds: number): Row[] {
  const [loading, factoring] = [measure('load', path, rounds), measure('factor', path, rounds)];
  const cached = streamed(`${name}, cached`, 'qrFile', measure('stream', path, rounds), factoring);
  const rows = [
    cached,
    yardstick(cached, 'readMatrix', loading, factoring, TARGET_RATIO),
    yardstick(cached, 'read(2)', measure('bytes', path, rounds), factoring),
    streamed(`${name}, cached`, 'qrFile and writeQ', measure('streamQ', path, 1), factoring),
  ];
  rmSync(`${path}.q.npy`);
  if (coldRounds === 0 || !evict(path)) return rows;
  const cold = streamed(`${name}, on disk`, 'qrFile', measureCold('stream', path, coldRounds), factoring);
  return [...rows, cold, yardstick(cold, 'read(2)', measureCold('bytes', path, coldRounds), factoring, TARGET_RATIO)];
}

function outOfCore(name: string, size: string, fullRows: number, rounds: number, coldRounds: number): Case {
  const run = async ({ quick, folder }: Context): Promise<Row[]> => {
    const [path, rows] = [join(folder, 'tall.npy'), quick ? fullRows / 100 : fullRows];
    makeNpyData(path, rows * COLUMNS);
    // A quick run takes one order for each size.
    const orders = quick ? [fullRows > 1e6] : [false, true];
    const results = orders.flatMap((byColumns) => {
      setNpyHeader(path, rows, COLUMNS, byColumns);
      const work = `${rows} × ${COLUMNS} by ${byColumns ? 'columns' : 'rows'}`;
      return quick ? raceOneOrder(path, work, 1, 0) : raceOneOrder(path, work, rounds, coldRounds);
    });
    rmSync(path);
    return results;
  };
  return { name, title: `Out-of-core QR of a ${size} .npy file, with a budget of ${BUDGET_MB} MB`, run };
}

export const FILE_CASES: readonly Case[] = [
  READ,
  outOfCore('out-of-core', '400 MB', 1e6, 5, 3),
  outOfCore('out-of-core-large', '4 GB', 1e7, 2, 1),
];
