// orthokit against itself: the orthogonalizers, the thread counts and the instruction sets.
import { backend } from 'orthokit';
import { withCondition } from 'orthokit/problems';
import { type Case, type Context, inTurn, type Row, type Side } from '../case';
import { checkProduct } from '../checks';
import {
  CAQR,
  convection,
  GMRES,
  gaussianQr,
  LARGEST,
  laplace,
  ours,
  PAIRS,
  type Problem,
  scaled,
  TSQR_R,
  under,
} from './races';

/** Enough to tell the methods' losses apart, and within the reach of CholeskyQR. */
const CONDITION = 1e6;
/** A processor that runs one runs those after it. */
const VARIANTS = ['avx512', 'avx2', 'baseline'];

function compareMethods(context: Context, rows: number): Promise<Row[]> {
  const a = withCondition(...scaled(context, [rows, 50]), CONDITION);
  const methods = ['tsqr', 'cholqr', 'cgs', 'mgs', 'householder'];
  const sides = methods.map((method) => ours('dense:orthogonalize', { method }, method));
  return context.race({ work: `${a.rows} × ${a.columns}`, input: { a }, check: checkProduct(a), sides, long: true });
}

/** One job of each kind, each run by the sides that `vary` makes of its own. */
function eachJob(context: Context, vary: (side: Side) => Side[]): Promise<Row[]> {
  const jobs: [string, Side, () => Problem][] = [
    ['TSQR', TSQR_R, () => gaussianQr(context, [1e6, 50])],
    ['CAQR', CAQR, () => gaussianQr(context, [2000, 2000])],
    ['GMRES', GMRES, () => convection(context, [60, 60, 60])],
    ['eigsh', LARGEST, () => laplace(context, [40, 35, 30], PAIRS, 'largest')],
  ];
  return inTurn(jobs, ([name, side, make]) => {
    const problem = make();
    return context.race({ ...problem, work: `${name}, ${problem.work}`, sides: vary(side), long: side !== TSQR_R });
  });
}

export const CHOICE_CASES: readonly Case[] = [
  {
    name: 'methods',
    title: `The orthogonalizers, with explicit Q, at κ = ${CONDITION.toExponential()}`,
    run: (context) => inTurn([1e5, 1e6], (rows) => compareMethods(context, rows)),
  },
  {
    name: 'threads',
    title: 'Two threads against one',
    run: (context) =>
      eachJob(context, (side) => [
        under(side, '2 threads', { ORTHOKIT_THREADS: '2' }),
        under(side, '1 thread', { ORTHOKIT_THREADS: '1' }, side === TSQR_R ? 1.7 : undefined),
      ]),
  },
  {
    name: 'simd',
    title: 'The instruction sets that this processor has',
    run(context) {
      const variants = VARIANTS.slice(VARIANTS.indexOf(backend().simd));
      return eachJob(context, (side) => variants.map((simd) => under(side, simd, { ORTHOKIT_SIMD: simd })));
    },
  },
];
