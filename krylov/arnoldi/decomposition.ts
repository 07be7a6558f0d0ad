import { kernels } from '../../matrix/backend';
import { DenseMatrix } from '../../matrix/dense';
import { columnRange, rowRange } from '../../matrix/operations';
import { Basis } from './basis';
import type { Step } from './polynomial';

/**
 * A·Q[:, :done] = QH, with H block Hessenberg. The vectors after the first `done` are the front, from which the next
 * products start. Deflation narrows it, and it is empty when the space is invariant.
 */
export class Decomposition {
  readonly basis: Basis;
  done = 0;
  private readonly entries: DenseMatrix;

  constructor(vectors: DenseMatrix) {
    this.basis = new Basis(vectors);
    this.entries = new DenseMatrix(vectors.columns, vectors.columns);
  }

  get width(): number {
    return this.basis.size - this.done;
  }

  get hessenberg(): DenseMatrix {
    return this.entries.view(0, 0, this.basis.size, this.done);
  }

  /** Begins anew from the first `width` vectors, which are orthonormal. */
  restart(width: number): void {
    this.entries.data.fill(0, 0, this.done * this.entries.stride);
    this.done = 0;
    this.basis.size = 0;
    this.basis.markNextOrthonormal(width);
    this.basis.size = width;
  }

  /**
   * Takes in the vectors K₁ … Kₛ that the steps made from the front K₀, given their coordinates (Hoemmen, 2010, 3.3).
   * The recurrence gives Y = A·[K₀ … Kₛ₋₁]. With [K₀ … Kₛ₋₁] = Q·[top; middle], the new columns are (Y − H·top)·middle⁻¹.
   */
  absorb(coordinates: DenseMatrix, steps: readonly Step[]): void {
    const { basis, done, width } = this;
    const { rows, columns: count } = coordinates;
    const krylov = new DenseMatrix(rows, width + count);
    kernels().copy(basis.lastCoordinates(width), krylov.view(0, 0, basis.size, width));
    kernels().copy(coordinates, columnRange(krylov, width, width + count));

    const added = this.entries.view(0, done, rows, count);
    writeImages(krylov, steps, added);
    if (done > 0)
      kernels().multiply(-1, this.hessenberg, krylov.view(0, 0, done, count), 1, rowRange(added, 0, basis.size));
    kernels().divideRight(added, krylov.view(done, 0, count, count));
    this.done += count;
    basis.size = rows;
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
