// Which factorizations each name stands for, and the order in which 'auto' tries them.
import { CsrMatrix } from '../../matrix/csr';
import { buildLdl, buildQr } from './complete';
import { Failure } from './failure';
import { buildIc0, buildIct, buildIlu0, buildIlut, type Threshold } from './incomplete';
import { isDominant, jacobi } from './jacobi';
import type { Build, BuiltPreconditioner, FactorizationName } from './preconditioner';
import { mismatch } from './probe';
import type { Subject } from './subject';

export type Outcome = BuiltPreconditioner | Failure;

export interface Rung {
  build(subject: Subject): Build<Outcome>;
  /** About how many iterations on the rung below cost as much as this build. */
  patience(subject: Subject): number;
  /** Whether no other rung can be stronger. */
  readonly complete?: boolean;
}

/** With rows this dominant GMRES gains a digit every few steps from Jacobi alone, and ILU(0) cannot repay its build. */
const STRONG_DOMINANCE = 0.75;
/** A stable factorization has a mismatch below 1 or near it, and an unstable one's grows exponentially with its size. */
const LARGEST_MISMATCH = 100;
/** From this share of nonzero entries on, the dense kernels beat a sparse factorization, which would fill in anyway. */
const DENSE_SHARE = 0.25;
/** Below this order every factorization is instant. */
const SMALL_ORDER = 100;
/** A direct factorization with this many flops for each entry of A takes about as long as a loose incomplete one. */
const CHEAP_LDL_FLOPS = 10_000;

const LOOSE: Threshold = { dropTolerance: 1e-3, fill: 10, mayComplete: true };
const TIGHT: Threshold = { dropTolerance: 1e-6, fill: 40 };
const COMPLETE: Threshold = { dropTolerance: 0, fill: Infinity };

const UNSUITABLE = new Failure('unsuitable');

function rung(patience: number, build: Rung['build'], complete = false): Rung {
  return { build, patience: () => patience, complete };
}

/**
 * The iterations that cost as much as so many flops on the dense kernels. Measured: an iteration takes as long as some
 * 100 of them for each entry of A, and a flop of a sparse elimination in TypeScript as long as 20.
 */
function iterationsWorth(flops: number, { sparse }: Subject): number {
  return flops / (100 * Math.max(1, sparse.values.length));
}

const LDL: Rung = {
  build: buildLdl,
  patience: (subject) => Math.max(100, iterationsWorth(subject.knownFlops().ldl, subject) || 300),
  complete: true,
};

/** The same rung, but skipped where it would do harm. */
function ifStable(unchecked: Rung): Rung {
  function* build(subject: Subject): Build<Outcome> {
    const built = yield* unchecked.build(subject);
    return built instanceof Failure || mismatch(subject.sparse, built) <= LARGEST_MISMATCH ? built : UNSUITABLE;
  }
  return { ...unchecked, build };
}

function* buildJacobi(subject: Subject): Build<Outcome> {
  yield;
  return jacobi(subject.diagonal(), subject.definite);
}

function* buildJacobiIfDominant(subject: Subject): Build<Outcome> {
  return isDominant(subject.sparse, STRONG_DOMINANCE) ? yield* buildJacobi(subject) : UNSUITABLE;
}

function* buildLdlIfCheap(subject: Subject): Build<Outcome> {
  const analysis = yield* subject.analyzedForLdl();
  if (analysis instanceof Failure) return analysis;
  return analysis.flops <= CHEAP_LDL_FLOPS * subject.sparse.values.length ? yield* buildLdl(subject) : UNSUITABLE;
}

/** Tighter and tighter, up to the complete factorization; or only what the caller chose. */
function thresholdRungs(build: typeof buildIct, chosen: Partial<Threshold> = {}): Rung[] {
  const at = (patience: number, threshold: Threshold): Rung =>
    rung(patience, (subject) => build(subject, threshold), threshold.dropTolerance === 0);
  const { dropTolerance = LOOSE.dropTolerance, fill = Infinity } = chosen;
  if (chosen.dropTolerance !== undefined || chosen.fill !== undefined) return [at(0, { dropTolerance, fill })];
  const patience = (subject: Subject): number => Math.max(300, iterationsWorth(20 * subject.knownFlops().lu, subject));
  return [ifStable(at(100, LOOSE)), ifStable(at(300, TIGHT)), { ...at(0, COMPLETE), patience }];
}

export const JACOBI = rung(0, buildJacobi);

export function rungsNamed(name: FactorizationName, chosen?: Partial<Threshold>): Rung[] {
  const builds = { jacobi: buildJacobi, ilu0: buildIlu0, ic0: buildIc0, ldl: buildLdl, qr: buildQr };
  if (name === 'ilut' || name === 'ict') return thresholdRungs(name === 'ilut' ? buildIlut : buildIct, chosen);
  return [rung(0, builds[name])];
}

export function isDense({ given }: Subject): boolean {
  if (given.rows < SMALL_ORDER) return false;
  const enough = DENSE_SHARE * given.rows ** 2;
  if (given instanceof CsrMatrix) return given.values.length >= enough;
  let count = 0;
  for (let j = 0; j < given.columns && count < enough; j++) {
    const column = given.column(j);
    for (let i = 0; i < column.length; i++) if (column[i] !== 0) count++;
  }
  return count >= enough;
}

/** A dense factorization does about n times the flops of a product, at some 20 times its rate. */
export function denseRungs({ given, definite }: Subject): Rung[] {
  return [JACOBI, rung(given.rows / 20, definite ? buildLdl : buildQr, true)];
}

export function sparseRungs(definite: boolean): Rung[] {
  const [loose, tight, complete] = thresholdRungs(definite ? buildIct : buildIlut);
  return [
    rung(0, buildJacobiIfDominant),
    ifStable(rung(20, definite ? buildIc0 : buildIlu0)),
    rung(100, buildLdlIfCheap, true),
    loose,
    LDL,
    tight,
    complete,
  ];
}
