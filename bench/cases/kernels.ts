// Each kernel against its roofline: the time that its flops take at OpenBLAS's dgemm rate, or its bytes at the
// bandwidth of OpenBLAS's ddot or daxpy, whichever time is longer.
import { gaussian } from 'orthokit/problems';
import { type Case, type Context, inTurn, median, PYTHON, type Row } from '../case';
import { checkClose, cosines, dot, times } from '../checks';
import { columnJobs, householderJobs, type Job, productJobs, triangularJobs } from './kernel-jobs';
import { scaled } from './races';
import { frontalJobs, interleavedJobs, sparseJobs } from './sparse-kernel-jobs';

interface Rates {
  flops: number;
  bytes: number;
}

function limitJobs(context: Context): Job[] {
  const [square, c] = [1, 2].map((seed) => gaussian(...scaled(context, [2000, 2000]), { seed }));
  const [x, y] = [1, 2].map((seed) => gaussian(...scaled(context, [3e7, 1]), { seed }));
  const [u, v, z] = [x.column(0), y.column(0), cosines(c.columns)];
  const side = (routine: string): Job['side'] => ({
    label: `OpenBLAS ${routine}`,
    host: PYTHON,
    task: `lapack:${routine}`,
  });
  const work = `${x.rows} × 1`;
  const [product, total] = [times(square, times(c, z)), u.map((entry, i) => entry + v[i])];
  return [
    {
      work: `${c.rows} × ${c.rows}`,
      side: side('dgemm'),
      input: { x: square, c },
      flops: 2 * c.rows ** 3,
      bytes: 0,
      check: ({ y }) => checkClose(times(y, z), product),
    },
    {
      work,
      side: side('ddot'),
      input: { x, y },
      flops: 0,
      bytes: 16 * x.rows,
      check: ({ y }) => checkClose(y.column(0), Float64Array.of(dot(u, v))),
    },
    {
      work,
      side: side('daxpy'),
      input: { x, y },
      flops: 0,
      bytes: 24 * x.rows,
      check: ({ y }) => checkClose(y.column(0), total),
    },
  ];
}

/** The job's row, with its rates in units of 10⁹ a second. No row comes back for a peer under --no-peers. */
async function measure(context: Context, { side, flops, bytes, ...race }: Job, limit?: Rates): Promise<Row[]> {
  return (await context.race({ ...race, sides: [side], long: limit !== undefined })).map((row) => {
    if (row.problem !== undefined) return row;
    const rates = { flops: flops / median(row.seconds) / 1e9, bytes: bytes / median(row.seconds) / 1e9 };
    const figures = { ...(flops > 0 && { 'Gflop/s': rates.flops }), ...(bytes > 0 && { 'GB/s': rates.bytes }) };
    if (!limit?.flops || !limit.bytes) return { ...row, figures };
    const [ofDgemm, ofBandwidth] = [rates.flops / limit.flops, rates.bytes / limit.bytes];
    const [name, share] = ofDgemm > ofBandwidth ? ['% of dgemm', ofDgemm] : ['% of bandwidth', ofBandwidth];
    return { ...row, figures: { ...figures, [name]: Math.round(100 * share) } };
  });
}

export const KERNELS: Case = {
  name: 'kernels',
  title: "Each kernel against this machine's dgemm rate or memory bandwidth",
  async run(context) {
    const limits = await inTurn(limitJobs(context), (job) => measure(context, job));
    const best = (unit: string): number => Math.max(0, ...limits.map(({ figures }) => Number(figures?.[unit] ?? 0)));
    const limit = { flops: best('Gflop/s'), bytes: best('GB/s') };
    const families = [
      columnJobs,
      productJobs,
      triangularJobs,
      householderJobs,
      sparseJobs,
      interleavedJobs,
      frontalJobs,
    ];
    return [
      ...limits,
      ...(await inTurn(families, (jobs) => inTurn(jobs(context), (job) => measure(context, job, limit)))),
    ];
  },
};
