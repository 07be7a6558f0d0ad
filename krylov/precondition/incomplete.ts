// The incomplete factorizations as preconditioners: with their scaling, order and shifts, and within the memory limit.
import { MAX_ENTRIES } from '../../matrix/compress';
import { Failure } from './failure';
import { ict } from './ict';
import { ilut } from './ilut';
import { ic0, ilu0 } from './no-fill';
import { type Build, type Dropping, type TriangularFactors, TriangularPreconditioner } from './preconditioner';
import { scaledPermutation } from './rows';
import type { Prepared, Subject } from './subject';

export interface Threshold {
  readonly dropTolerance: number;
  /** The factors have at most this many times the entries of A. */
  readonly fill: number;
  /** Whether to drop nothing if the complete factorization is about as cheap. */
  readonly mayComplete?: boolean;
}

type Outcome = Build<TriangularPreconditioner | Failure>;

/** A complete factorization with this many flops for each entry of A takes no longer than ordering it did. */
const CHEAP_FLOPS = 100;
/** The first shift of IC(0), that of Lin and Moré (1999). */
const FIRST_SHIFT = 1e-3;
/** The first shift of a complete factorization: enough to lift a semidefinite matrix out of rounding error. */
const LEAST_SHIFT = 1e-12;
/** A shift that is too large by this much costs few iterations, and each further try costs a factorization. */
const SHIFT_GROWTH = 3;

/**
 * Factors A + α·diag(A), with α = 0 if that works (Manteuffel, 1980). A definite A has |aᵢⱼ| < 1 when scaled to a unit
 * diagonal, so at α = n it is diagonally dominant and cannot fail. If it does, the first failure is the one to report.
 */
function* withShift(
  factor: (shift: number) => Build<TriangularFactors | Failure>,
  firstShift: number,
  rows: number,
): Build<TriangularFactors | Failure> {
  const unshifted = yield* factor(0);
  if (!(unshifted instanceof Failure && unshifted.cause === 'not-definite')) return unshifted;
  for (let shift = firstShift; shift <= SHIFT_GROWTH * rows; shift *= SHIFT_GROWTH) {
    const factors = yield* factor(shift);
    if (!(factors instanceof Failure && factors.cause === 'not-definite')) return factors;
    yield;
  }
  return unshifted;
}

function whyNoFillIsTooLarge({ sparse, maxEntries }: Subject): Failure | undefined {
  return sparse.values.length > maxEntries ? new Failure('memory') : undefined;
}

function droppingFor(
  { sparse, maxEntries }: Subject,
  { complete }: Prepared,
  threshold: Threshold,
): Dropping | Failure {
  const size = Math.max(sparse.rows, sparse.values.length);
  const entries = Math.min(maxEntries, MAX_ENTRIES, Math.floor(threshold.fill * size));
  const isCheap = complete.flops <= CHEAP_FLOPS * size && 2 * complete.entries <= entries;
  const tolerance = threshold.mayComplete && isCheap ? 0 : threshold.dropTolerance;
  // The bound is loose for a nonsymmetric pattern, so it only rules out what is far too large.
  const least = tolerance === 0 ? complete.entries / 2 : sparse.rows;
  return least > entries ? new Failure('memory') : { tolerance, entries };
}

export function* buildIlu0(subject: Subject): Outcome {
  const factors = whyNoFillIsTooLarge(subject) ?? (yield* ilu0(subject.sparse));
  return factors instanceof Failure ? factors : new TriangularPreconditioner('ilu0', factors);
}

export function* buildIc0(subject: Subject): Outcome {
  const { sparse } = subject;
  const factors =
    whyNoFillIsTooLarge(subject) ??
    subject.whyNotDefinite() ??
    (yield* withShift((shift) => ic0(sparse, shift), FIRST_SHIFT, sparse.rows));
  return factors instanceof Failure ? factors : new TriangularPreconditioner('ic0', factors);
}

export function* buildIlut(subject: Subject, threshold: Threshold): Outcome {
  const prepared = yield* subject.preparedForLu();
  if (prepared instanceof Failure) return prepared;
  const dropping = droppingFor(subject, prepared, threshold);
  const factors = dropping instanceof Failure ? dropping : yield* ilut(prepared.matrix, dropping);
  if (factors instanceof Failure) return factors;
  const { left, right } = prepared;
  const pivoted = right.columnIndices.map((column) => factors.position[column]);
  return new TriangularPreconditioner('ilut', factors, { left, right: scaledPermutation(pivoted, right.values) });
}

export function* buildIct(subject: Subject, threshold: Threshold): Outcome {
  const prepared = yield* subject.preparedForCholesky();
  if (prepared instanceof Failure) return prepared;
  const { matrix, left, right } = prepared;
  const dropping = droppingFor(subject, prepared, threshold);
  if (dropping instanceof Failure) return dropping;
  const firstShift = Math.max(LEAST_SHIFT, dropping.tolerance / SHIFT_GROWTH);
  const factors = yield* withShift((shift) => ict(matrix, dropping, shift), firstShift, matrix.rows);
  if (factors instanceof Failure) return new Failure(factors.cause, left.columnIndices[factors.row]);
  return new TriangularPreconditioner('ict', factors, { left, right });
}
