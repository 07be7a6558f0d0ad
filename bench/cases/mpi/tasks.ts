// What each rank of orthokit runs. The arguments are the name of a task and its settings, as JSON.
import { writeFileSync } from 'node:fs';
import { type Communicator, type CsrMatrix, DenseMatrix, solve, tsqr } from 'orthokit';
import {
  BlockCyclicMatrix,
  countMessages,
  distributedOperator,
  gatherRows,
  observeMessages,
  openMpi,
  parallelCaqr,
  selectOwnRows,
} from 'orthokit/mpi';
import { gallery } from 'orthokit/problems';
import { checkSolution, cosines } from '../../checks';
import { type Parcel, unpack } from '../../harness/exchange';
import type { Timing } from './jobs';

const world = await openMpi();

/** The slowest rank's time for each round, after one call to warm up. */
function timed<Result>(rounds: number, work: () => Result): { seconds: number[]; result: Result } {
  const seconds = new Float64Array(rounds);
  let result: Result | undefined = work();
  for (let round = 0; round < rounds; round++) {
    result = undefined;
    globalThis.gc?.();
    world.allReduce(new Float64Array(1));
    const start = performance.now();
    result = work();
    seconds[round] = (performance.now() - start) / 1000;
  }
  world.allReduce(seconds, 'max');
  return { seconds: Array.from(seconds), result: result as Result };
}

interface QrSettings {
  input: Parcel;
  /** The file for R. */
  output: string;
  rounds: number;
}

function tall({ input, output, rounds, keepQ }: QrSettings & { keepQ: boolean }): Timing {
  const rows = selectOwnRows(world, unpack(input));
  const { seconds, result } = timed(rounds, () => tsqr(rows, { keepQ, communicator: world }));
  if (world.rank === 0) writeFileSync(output, result.r.clone().data);
  return { seconds, figures: {} };
}

function grid({ input, output, rounds }: QrSettings): Timing {
  const a = BlockCyclicMatrix.fromRows(world, selectOwnRows(world, unpack(input)));
  const { seconds, result } = timed(rounds, () => parallelCaqr(a));
  const r = gatherRows(world, result.r.toRows());
  if (r !== undefined) writeFileSync(output, r.data);
  return { seconds, figures: { grid: a.grid.join(' × '), block: a.blockSize } };
}

/** Holds back each batch of messages. It spins, since a sleep cannot be this short. */
function delayed(communicator: Communicator, microseconds: number): Communicator {
  return observeMessages(communicator, (sends) => {
    const until = performance.now() + (sends.length > 0 ? microseconds / 1000 : 0);
    while (performance.now() < until);
  });
}

export interface LatencySettings {
  matrix: string;
  microseconds: number[];
  /** The options of `solve` that set the sides apart. */
  sides: object[];
  rounds: number;
}

/** For each delay, each side's timing. */
function latency({ matrix, microseconds, sides, rounds }: LatencySettings): Timing[][] {
  const a = gallery(matrix) as CsrMatrix;
  const b = new DenseMatrix(a.rows, 1, cosines(a.rows));
  const [rows, ownB] = [a, b].map((whole) => selectOwnRows(world, whole));
  const measure = (delay: number, options: object): Timing => {
    const communicator = countMessages(delayed(world, delay));
    const operator = distributedOperator(communicator, rows);
    const { seconds, result } = timed(rounds, () => {
      communicator.sent.messages = 0;
      return solve(operator, ownB, { method: 'gmres', preconditioner: 'none', restart: 30, ...options, communicator });
    });
    const { messages } = communicator.sent;
    const x = gatherRows(world, result.x);
    if (x !== undefined) checkSolution(a, b)({ x });
    return { seconds, figures: { iterations: result.iterations, reductions: result.stats.reductions, messages } };
  };
  // JavaScript needs more than one solve to reach its speed.
  for (const options of sides) measure(0, options);
  return microseconds.map((delay) => sides.map((options) => measure(delay, options)));
}

const [name, settings] = process.argv.slice(2);
const reply = { tall, grid, latency }[name as 'tall' | 'grid' | 'latency'](JSON.parse(settings));
if (world.rank === 0) console.log(JSON.stringify(reply));
