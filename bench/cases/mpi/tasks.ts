// What each rank of orthokit runs. The arguments are the name of a task and its settings, as JSON.
import { writeFileSync } from 'node:fs';
import { type CsrMatrix, DenseMatrix, type SolveResult, solve, tsqr } from 'orthokit';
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
function timed<Result>(rounds: number, work: () => Result, collects = true): { seconds: number[]; result: Result } {
  const seconds = new Float64Array(rounds);
  let result: Result | undefined = work();
  for (let round = 0; round < rounds; round++) {
    result = undefined;
    if (collects) globalThis.gc?.();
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

export interface LatencySettings {
  matrix: string;
  microseconds: number[];
  /** The options of `solve` that set the sides apart. */
  sides: object[];
  /** Solves before any is timed. The compiler's threads take a core from a rank until the code has settled. */
  warmUps: number;
  rounds: number;
}

/** For each delay, each side's timing. */
function latency({ matrix, microseconds, sides, warmUps, rounds }: LatencySettings): Timing[][] {
  let delay = 0;
  // It spins, since a sleep cannot be this short. Messages that leave together are delayed together.
  const communicator = countMessages(
    observeMessages(world, (sends) => {
      const until = performance.now() + (sends.length > 0 ? delay / 1000 : 0);
      while (performance.now() < until);
    }),
  );
  const a = gallery(matrix) as CsrMatrix;
  const b = new DenseMatrix(a.rows, 1, cosines(a.rows));
  const [operator, ownB] = [distributedOperator(communicator, selectOwnRows(world, a)), selectOwnRows(world, b)];
  const solveWith = (options: object): SolveResult => {
    communicator.sent.messages = 0;
    return solve(operator, ownB, { method: 'gmres', preconditioner: 'none', restart: 30, ...options, communicator });
  };
  const measure = (options: object): Timing => {
    const { seconds, result } = timed(rounds, () => solveWith(options), false); // A full collection would drop compiled code.
    const { messages } = communicator.sent;
    const x = gatherRows(world, result.x);
    if (x !== undefined) checkSolution(a, b)({ x });
    return { seconds, figures: { iterations: result.iterations, reductions: result.stats.reductions, messages } };
  };
  for (let k = 0; k < warmUps; k++) sides.forEach(solveWith);
  return microseconds.map((next) => {
    delay = next;
    return sides.map(measure);
  });
}

const [name, settings] = process.argv.slice(2);
const reply = { tall, grid, latency }[name as 'tall' | 'grid' | 'latency'](JSON.parse(settings));
if (world.rank === 0) console.log(JSON.stringify(reply));
