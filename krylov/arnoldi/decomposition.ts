import { kernels } from '../../matrix/backend';
import { DenseMatrix } from '../../matrix/dense';
import { columnNorms, columnRange, rowRange } from '../../matrix/operations';
import { Basis } from './basis';
import { CONDITION_LIMIT, leading, stepConditions } from './extension';
import type { Step } from './polynomial';

/**
 * How far the errors in H may grow. At the usual limit its worst column is good to 1e-6·‖A‖, which seldom shows in a
 * residual, while the careful one would halve the blocks of an ill-conditioned system.
 */
const USUAL_GROWTH = 1e10;
export const CAREFUL_GROWTH = 1e6;

/**
 * A·Q[:, :done] = QH, with H block Hessenberg. The vectors after the first `done` are the front, from which the next
 * products start. Deflation narrows it, and it is empty when the space is invariant.
 */
export class Decomposition {
  readonly basis: Basis;
  done = 0;
  growthLimit: number = USUAL_GROWTH;
  private readonly entries: DenseMatrix;
  /**
   * Each column of Q as a combination of the unit vectors that A was really applied to. The rounding errors of those
   * products enter H with these weights, which multiply from block to block (Carson and Ma, 2024).
   */
  private readonly weights: DenseMatrix;

  constructor(vectors: DenseMatrix) {
    this.basis = new Basis(vectors);
    this.entries = new DenseMatrix(vectors.columns, vectors.columns);
    this.weights = new DenseMatrix(vectors.columns, vectors.columns);
  }

  get width(): number {
    return this.basis.size - this.done;
  }

  get hessenberg(): DenseMatrix {
    return this.entries.view(0, 0, this.basis.size, this.done);
  }

  /** Begins anew from the first `width` vectors, which are orthonormal. */
  restart(width: number): void {
    for (const { data, stride } of [this.entries, this.weights]) data.fill(0, 0, this.done * stride);
    this.done = 0;
    this.basis.size = 0;
    this.basis.markNextOrthonormal(width);
    this.basis.size = width;
  }

  /**
   * For each of the steps with these coordinates, the condition number of the block up to it, or else the growth of
   * the errors in H on the same scale, if that is worse. The list ends before a step that is singular or not finite.
   */
  conditions(coordinates: DenseMatrix): number[] {
    const { width } = this;
    const own = stepConditions(coordinates, width);
    if (own.length <= 1) return own;
    const growths = columnNorms(this.nextWeights(this.withFront(leading(coordinates, own.length * width))));
    let growth = 0;
    return own.map((condition, step) => {
      growth = Math.max(growth, ...growths.subarray(step * width, (step + 1) * width));
      return step === 0 ? condition : Math.max(condition, growth * (CONDITION_LIMIT / this.growthLimit));
    });
  }

  /**
   * Takes in the vectors K₁ … Kₛ that the steps made from the front K₀, given their coordinates (Hoemmen, 2010, 3.3).
   * The recurrence gives Y = A·[K₀ … Kₛ₋₁]. With [K₀ … Kₛ₋₁] = Q·[top; middle], the new columns are (Y − H·top)·middle⁻¹.
   */
  absorb(coordinates: DenseMatrix, steps: readonly Step[]): void {
    const { rows, columns: count } = coordinates;
    const krylov = this.withFront(coordinates);
    const added = this.entries.view(0, this.done, rows, count);
    writeImages(krylov, steps, added);
    this.changeBasis(this.hessenberg, krylov, added);
    kernels().copy(this.nextWeights(krylov), this.weights.view(0, this.done, this.done + count, count));
    this.done += count;
    this.basis.size = rows;
  }

  /** The coordinates of [K₀ K₁ … Kₛ]. */
  private withFront(coordinates: DenseMatrix): DenseMatrix {
    const { basis, width } = this;
    const krylov = new DenseMatrix(coordinates.rows, width + coordinates.columns);
    kernels().copy(basis.lastCoordinates(width), krylov.view(0, 0, basis.size, width));
    kernels().copy(coordinates, columnRange(krylov, width, krylov.columns));
    return krylov;
  }

  private nextWeights(krylov: DenseMatrix): DenseMatrix {
    const { done } = this;
    const norms = columnNorms(columnRange(krylov, 0, krylov.columns - this.width));
    const added = new DenseMatrix(done + norms.length, norms.length);
    for (const [j, norm] of norms.entries()) added.set(done + j, j, norm);
    this.changeBasis(this.weights.view(0, 0, done, done), krylov, added);
    return added;
  }

  /** added ← (added − known·top)·middle⁻¹: from what a linear map does to the Krylov vectors, what it does to Q. */
  private changeBasis(known: DenseMatrix, krylov: DenseMatrix, added: DenseMatrix): void {
    const [done, count] = [this.done, added.columns];
    if (done > 0) kernels().multiply(-1, known, krylov.view(0, 0, done, count), 1, rowRange(added, 0, known.rows));
    kernels().divideRight(added, krylov.view(done, 0, count, count));
  }
}

/** A·kᵢ = scale·kᵢ₊₁ + shift·kᵢ + coupling·kᵢ₋₁, in coordinates. */
function writeImages(krylov: DenseMatrix, steps: readonly Step[], images: DenseMatrix): void {
  const width = krylov.columns - images.columns;
  const { data, rows } = krylov;
  const oneStep = width * rows;
  for (let j = 0; j < images.columns; j++) {
    const { scale, shift, coupling } = steps[Math.floor(j / width)];
    for (let i = 0, at = j * rows; i < rows; i++, at++) {
      const earlier = coupling === 0 ? 0 : coupling * data[at - oneStep];
      images.data[i + j * images.stride] = scale * data[at + oneStep] + shift * data[at] + earlier;
    }
  }
}
