// One job for each kernel, at a shape that the algorithms use: its input, its work and the check of its result.
import { DenseMatrix } from 'orthokit';
import { gaussian } from 'orthokit/problems';
import type { Context, Race, Side } from '../case';
import { checkClose, cosines, dot, times, transposeTimes } from '../checks';
import type { KernelName } from '../ours/kernels';
import { gaussianQr, ours, scaled, TSQR_R } from './races';

export interface Job extends Omit<Race, 'sides'> {
  readonly side: Side;
  readonly flops: number;
  /** The least traffic: each operand read or written once. */
  readonly bytes: number;
}

export const kernel = (name: KernelName, overwrites?: 'x' | 'y'): Side =>
  ours('kernels:kernel', { name, overwrites }, name);
export const shape = ({ rows, columns }: DenseMatrix): string => `${rows} × ${columns}`;
export const sum = (p: number, x: Float64Array, q: number, y: Float64Array): Float64Array =>
  x.map((v, i) => p * v + q * y[i]);

/** Yz is as expected, for the z that `cosines` gives. */
export function givesProduct(expected: (z: Float64Array) => Float64Array): Race['check'] {
  return ({ y }) => checkClose(times(y, cosines(y.columns)), expected(cosines(y.columns)));
}

/** Well conditioned. */
function triangle(n: number): DenseMatrix {
  return new DenseMatrix(
    n,
    n,
    cosines(n * n).map((v, k) => (k % n < Math.floor(k / n) ? v / n : +(k % (n + 1) === 0))),
  );
}

export function columnJobs(context: Context): Job[] {
  const [x, y] = [1, 2].map((seed) => gaussian(...scaled(context, [1e6, 16]), { seed }));
  const [work, size, small] = [shape(x), x.rows * x.columns, new DenseMatrix(x.columns, 1)];
  const wide = new DenseMatrix(x.columns, x.rows, x.data);
  const eachColumn = (value: (j: number) => number): Race['check'] =>
    givesProduct(() => cosines(x.columns).map((_, j) => value(j)));
  return [
    {
      work,
      side: kernel('copy'),
      input: { x, y },
      flops: 0,
      bytes: 16 * size,
      check: givesProduct((z) => times(x, z)),
    },
    {
      work,
      side: kernel('transpose'),
      input: { x: wide, y },
      flops: 0,
      bytes: 16 * size,
      check: givesProduct((z) => transposeTimes(wide, z)),
    },
    {
      work,
      side: kernel('combine', 'y'),
      input: { x, y },
      flops: 3 * size,
      bytes: 24 * size,
      check: givesProduct((z) => sum(2, times(x, z), 3, times(y, z))),
    },
    {
      work,
      side: kernel('columnDots'),
      input: { x, c: y, y: small },
      flops: 2 * size,
      bytes: 16 * size,
      check: eachColumn((j) => dot(x.column(j), y.column(j))),
    },
    {
      work,
      side: kernel('columnNorms'),
      input: { x, y: small },
      flops: 2 * size,
      bytes: 8 * size,
      check: eachColumn((j) => Math.sqrt(dot(x.column(j), x.column(j)))),
    },
  ];
}

/** A block of 15 vectors against a basis of 60, as in GMRES. */
export function productJobs(context: Context): Job[] {
  const [[m, k], s] = [scaled(context, [5e5, 60]), 15];
  const [x, y, c, ct] = [gaussian(m, k), gaussian(m, s, { seed: 2 }), gaussian(k, s), gaussian(s, k)];
  const [work, flops, out] = [`${shape(x)} and × ${s}`, 2 * m * k * s, new DenseMatrix(k, s)];
  const updated = (cz: (z: Float64Array) => Float64Array): Race['check'] =>
    givesProduct((z) => sum(-1, times(x, cz(z)), 1, times(y, z)));
  const projected = givesProduct((z) => {
    const yz = times(x, times(c, z));
    return Float64Array.of(...transposeTimes(x, yz).subarray(0, k - s), ...transposeTimes(c, transposeTimes(x, yz)));
  });
  return [
    {
      work,
      side: kernel('innerProducts'),
      input: { x, c: y, y: out },
      flops,
      bytes: 8 * m * (k + s),
      check: givesProduct((z) => transposeTimes(x, times(y, z))),
    },
    {
      work,
      side: kernel('multiply', 'y'),
      input: { x, c, y },
      flops,
      bytes: 8 * m * (k + 2 * s),
      check: updated((z) => times(c, z)),
    },
    {
      work,
      side: kernel('multiplyTransposed', 'y'),
      input: { x, c: ct, y },
      flops,
      bytes: 8 * m * (k + 2 * s),
      check: updated((z) => transposeTimes(ct, z)),
    },
    {
      work,
      side: kernel('multiplyAndProject', 'x'),
      input: { x, c, y: out },
      flops: 2 * flops - m * s * s,
      bytes: 8 * m * (k + s),
      check: projected,
    },
  ];
}

export function triangularJobs(context: Context): Job[] {
  const [tall, square] = [gaussian(...scaled(context, [5e5, 50])), gaussian(...scaled(context, [1000, 1000]))];
  const [r, wide] = [triangle(tall.columns), triangle(square.rows)];
  const [z, w, size] = [cosines(tall.columns), cosines(square.columns), tall.rows * tall.columns];
  return [
    {
      work: shape(tall),
      side: kernel('divideRight', 'y'),
      input: { c: r, y: tall },
      flops: size * tall.columns,
      bytes: 16 * size,
      check: ({ y }) => checkClose(times(y, times(r, z)), times(tall, z)),
    },
    {
      work: shape(square),
      side: kernel('solveUpper', 'y'),
      input: { c: wide, y: square },
      flops: square.rows ** 3,
      bytes: 20 * square.rows ** 2,
      check: ({ y }) => checkClose(times(wide, times(y, w)), times(square, w)),
    },
  ];
}

/** These go through `tsqr`, so their times include the merges and the making of their results. */
export function householderJobs(context: Context): Job[] {
  const [onlyR, withQ] = [false, true].map((q) => gaussianQr(context, [5e5, 50], q));
  const a = onlyR.input.a as DenseMatrix;
  const [flops, bytes, z] = [2 * a.rows * a.columns ** 2, 8 * a.rows * a.columns, cosines(a.columns)];
  const keepsGram: Race['check'] = ({ y }) => {
    const r = y.view(0, 0, a.columns, a.columns);
    checkClose(transposeTimes(r, times(r, z)), transposeTimes(a, times(a, z)));
  };
  return [
    { ...onlyR, side: { ...TSQR_R, label: 'reduceChains' }, flops, bytes },
    { ...onlyR, side: ours('dense:tsqr', {}, 'factorChains'), flops, bytes: 2 * bytes },
    { ...withQ, side: ours('kernels:explicitQ', {}, 'expandChains'), flops, bytes: 2 * bytes },
    {
      ...onlyR,
      side: ours('kernels:applyQt', {}, 'applyChains'),
      flops: 2 * flops,
      bytes: 3 * bytes,
      check: keepsGram,
    },
  ];
}
