// Complete factorizations as preconditioners. They run on the dense kernels, so they beat a tight incomplete one.
import { caqr } from '../../caqr/caqr';
import { kernels } from '../../matrix/backend';
import { DenseMatrix } from '../../matrix/dense';
import { columnNorms, transposed } from '../../matrix/operations';
import { factorLdl, type LdlFactor } from '../sparse/ldl';
import { Failure } from './failure';
import { type Build, BuiltPreconditioner, CANCELLED_PIVOT } from './preconditioner';
import type { Subject } from './subject';

/** Aᵀ, the reflectors, Q and R, at 8 bytes an entry. */
const QR_BYTES_PER_ENTRY = 32;

class LdlPreconditioner extends BuiltPreconditioner {
  constructor(
    private readonly factor: LdlFactor,
    rows: number,
  ) {
    super('ldl', rows, factor.entries);
  }

  protected solve(x: DenseMatrix, y: DenseMatrix): void {
    this.factor.solve(x, y);
  }
}

export function* buildLdl(subject: Subject): Build<BuiltPreconditioner | Failure> {
  const analysis = (subject.definite ? subject.whyNotDefinite() : undefined) ?? (yield* subject.analyzedForLdl());
  if (analysis instanceof Failure) return analysis;
  const factor = yield* factorLdl(analysis, 0, subject.memoryLimit);
  if (typeof factor === 'string') return new Failure(factor === 'too-large' ? 'memory' : factor);
  if (factor.inertia.zero > 0) return new Failure('singular');
  if (subject.definite && factor.inertia.negative > 0) return new Failure('indefinite');
  return new LdlPreconditioner(factor, subject.given.rows);
}

/** Aᵀ = QR, so A⁻¹ = QR⁻ᵀ. Factoring Aᵀ makes the result independent of how the equations are scaled. */
class QrPreconditioner extends BuiltPreconditioner {
  constructor(
    private readonly q: DenseMatrix,
    private readonly r: DenseMatrix,
  ) {
    super('qr', q.rows, 2 * q.rows ** 2);
  }

  protected solve(x: DenseMatrix, y: DenseMatrix): void {
    const scratch = this.scratchFor(x.columns);
    kernels().copy(x, scratch);
    kernels().solveUpper(this.r, scratch, true);
    kernels().multiply(1, this.q, scratch, 0, y);
  }
}

/** An equation that depends on those before it gets a pivot of its own size, so that M⁻¹ amplifies nothing there. */
function replaceZeroPivots(r: DenseMatrix): void {
  const norms = columnNorms(r);
  const largest = norms.reduce((most, norm) => Math.max(most, norm), 0) || 1;
  norms.forEach((norm, j) => {
    if (r.get(j, j) <= CANCELLED_PIVOT * Math.sqrt(r.rows) * norm) r.set(j, j, norm || largest);
  });
}

export function* buildQr({ given, memoryLimit }: Subject): Build<BuiltPreconditioner | Failure> {
  if (QR_BYTES_PER_ENTRY * given.rows ** 2 > memoryLimit) return new Failure('memory');
  const factorization = caqr(transposed(DenseMatrix.from(given)));
  yield;
  replaceZeroPivots(factorization.r);
  return new QrPreconditioner(factorization.q(), factorization.r);
}
