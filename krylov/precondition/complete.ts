// Complete factorizations as preconditioners. They run on the dense kernels, so they beat a tight incomplete one.
import type { DenseMatrix } from '../../matrix/dense';
import { factorLdl } from '../sparse/ldl';
import { factorLu } from '../sparse/lu';
import type { SparseFactor } from '../sparse/multifrontal';
import { Failure } from './failure';
import { type Build, BuiltPreconditioner, type Outcome } from './preconditioner';
import type { Subject } from './subject';

const CAUSE_OF = { 'too-large': 'memory', overflow: 'unsuitable', stopped: 'stopped' } as const;

class CompletePreconditioner extends BuiltPreconditioner {
  constructor(
    name: 'ldl' | 'lu',
    rows: number,
    private readonly factor: SparseFactor,
  ) {
    super(name, rows, factor.entries);
  }

  protected solve(x: DenseMatrix, y: DenseMatrix): void {
    this.factor.solve(x, y);
  }
}

export function* buildLdl(subject: Subject): Build<Outcome> {
  const analysis = yield* subject.analyzedForLdl();
  if (analysis instanceof Failure) return analysis;
  const factor = yield* factorLdl(analysis, 0, subject.memoryLimit);
  if (typeof factor === 'string') return new Failure(CAUSE_OF[factor]);
  if (subject.definite && factor.inertia.negative > 0) return new Failure('indefinite');
  if (factor.inertia.zero > 0) return new Failure('singular');
  return new CompletePreconditioner('ldl', analysis.size, factor);
}

export function* buildLu(subject: Subject): Build<Outcome> {
  const analysis = yield* subject.analyzedForLu();
  if (analysis instanceof Failure) return analysis;
  const factor = yield* factorLu(subject.sparse, analysis.matching, analysis, subject.memoryLimit);
  if (typeof factor === 'string') return new Failure(CAUSE_OF[factor]);
  return new CompletePreconditioner('lu', analysis.size, factor);
}

/** LDLᵀ has half the costs of LU, unless small diagonal entries delay its pivots. Those LU moves out of the way. */
function suitsLdl(subject: Subject): boolean {
  return subject.definite || subject.whyNotDefinite() === undefined;
}

/** The better of the two, if it takes at most so many flops for each entry of A. */
export function* buildComplete(subject: Subject, mostFlopsPerEntry = Infinity): Build<Outcome> {
  const isSymmetric = suitsLdl(subject);
  const analysis = yield* isSymmetric ? subject.analyzedForLdl() : subject.analyzedForLu();
  if (analysis instanceof Failure) return analysis;
  if (subject.flopsPerEntry > mostFlopsPerEntry) return new Failure('unsuitable');
  const outcome = yield* isSymmetric ? buildLdl(subject) : buildLu(subject);
  const isSingular = outcome instanceof Failure && outcome.cause === 'singular';
  return isSingular && !subject.definite ? yield* buildLu(subject) : outcome;
}
