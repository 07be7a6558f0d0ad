import { join } from 'node:path';
import type { DenseMatrix } from 'orthokit';
import { gallery } from 'orthokit/problems';
import { type Case, type Context, median, type Row } from '../case';
import { checkQr } from '../checks';
import { discard, pack, unpack } from '../harness/exchange';
import { buildPdgeqrf, RANKS, runOurs, type Timing } from './mpi/jobs';
import type { LatencySettings } from './mpi/tasks';

/** The paper's best ratio of TSQR over PDGEQRF. */
const PAPER_SPEEDUP = 6.7;

function rowsOf(work: string, ours: [string, Timing], other: [string, Timing], target?: number): Row[] {
  const ratio = median(other[1].seconds) / median(ours[1].seconds);
  return [
    { work, side: ours[0], ...ours[1] },
    { work, side: other[0], ...other[1], ratio, target },
  ];
}

interface QrContest {
  rows: number;
  columns: number;
  /** PDGEQRF is timed on the fastest of these: process rows, process columns, rows and columns of a block. */
  layouts: number[][];
  sides: { label: string; task: string; settings?: object; target?: number }[];
}

async function againstPdgeqrf(context: Context, { rows, columns, layouts, sides }: QrContest): Promise<Row[]> {
  const a = gallery(`gaussian:${rows}x${columns}`) as DenseMatrix;
  const [input, output] = [pack(a, context.folder), join(context.folder, 'r')];
  const [check, rounds] = [checkQr(a, false), context.quick ? 1 : 5];
  const checked = (timing: Timing): Timing => {
    const r = { path: output, rows: columns, columns };
    check({ r: unpack(r) as DenseMatrix });
    discard({ r });
    return timing;
  };
  const pdgeqrf = await buildPdgeqrf(context);
  const peer = checked(await pdgeqrf([input.path, output, rows, columns, rounds, ...layouts]));
  const result: Row[] = [];
  for (const { label, task, settings, target } of sides) {
    const ours = checked(await runOurs(task, { input, output, rounds, ...settings }));
    result.push(...rowsOf(`${rows} × ${columns}`, [label, ours], ['PDGEQRF', peer], target));
  }
  discard({ input });
  return result;
}

const TSQR: Case = {
  name: 'mpi-tsqr',
  title: `TSQR on ${RANKS} ranks, against ScaLAPACK`,
  run(context) {
    const rows = context.quick ? 4000 : 1e6;
    return againstPdgeqrf(context, {
      rows,
      columns: 50,
      layouts: [4, 8, 16, 32].map((width) => [RANKS, 1, rows / RANKS, width]),
      sides: [
        { label: 'tsqr, Q kept', task: 'tall', settings: { keepQ: true }, target: PAPER_SPEEDUP },
        { label: 'tsqr, R alone', task: 'tall', settings: { keepQ: false }, target: PAPER_SPEEDUP },
      ],
    });
  },
};

const CAQR: Case = {
  name: 'mpi-caqr',
  title: `parallel CAQR on ${RANKS} ranks, against ScaLAPACK`,
  async run(context) {
    const layouts = [16, 32, 64, 128].flatMap((b) => [
      [RANKS, 1, b, b],
      [1, RANKS, b, b],
    ]);
    const shapes = context.quick ? ['300x200'] : ['3000x3000', '20000x1000'];
    const result: Row[] = [];
    for (const [rows, columns] of shapes.map((shape) => shape.split('x').map(Number))) {
      const sides = [{ label: 'parallelCaqr', task: 'grid' }];
      result.push(...(await againstPdgeqrf(context, { rows, columns, layouts, sides })));
    }
    return result;
  },
};

const LATENCY: Case = {
  name: 'mpi-latency',
  title: `s-step GMRES(30) against s = 1 on ${RANKS} ranks, with a delay on every message`,
  async run({ quick }) {
    const settings: LatencySettings = {
      matrix: quick ? 'convection3d:6' : 'convection3d:24',
      microseconds: quick ? [0, 100] : [0, 10, 100, 1000],
      sides: [{}, { s: 1 }],
      warmUps: quick ? 0 : 40,
      rounds: quick ? 1 : 7,
    };
    const timings = await runOurs<Timing[][]>('latency', settings);
    return timings.flatMap(([blocked, single], k) =>
      rowsOf(`${settings.matrix}, ${settings.microseconds[k]} µs`, ['default s', blocked], ['s = 1', single]),
    );
  },
};

export const MPI_CASES: readonly Case[] = [TSQR, CAQR, LATENCY];
