import { kernels } from '../../matrix/backend';
import { DenseMatrix } from '../../matrix/dense';
import { columnRange, setToZero } from '../../matrix/operations';
import type { Space } from '../../orth/space';

/**
 * An orthonormal basis Q, held as vectors U = QT with a small upper triangular T. Leaving the last correction of each
 * block in T saves the pass over memory that would apply it. "Coordinates" always refer to Q.
 */
export class Basis {
  /** The columns in use. New vectors are built in the columns after them. */
  size = 0;
  private readonly triangle: DenseMatrix;

  constructor(readonly vectors: DenseMatrix) {
    this.triangle = new DenseMatrix(vectors.columns, vectors.columns);
  }

  /** The `count` columns after those in use. */
  next(count: number): DenseMatrix {
    return columnRange(this.vectors, this.size, this.size + count);
  }

  /** The columns in use and the `count` after them. */
  withNext(count: number): DenseMatrix {
    return columnRange(this.vectors, 0, this.size + count);
  }

  /** The coordinates of the last `count` vectors in use. */
  lastCoordinates(count: number): DenseMatrix {
    return this.triangle.view(0, this.size - count, this.size, count);
  }

  /** Records the coordinates of the next vectors. */
  describeNext(coordinates: DenseMatrix): void {
    kernels().copy(coordinates, this.triangle.view(0, this.size, coordinates.rows, coordinates.columns));
  }

  /** Records that the next vectors are orthonormal, and orthogonal to those in use. */
  markNextOrthonormal(count: number): void {
    setToZero(columnRange(this.triangle, this.size, this.size + count));
    for (let j = this.size; j < this.size + count; j++) this.triangle.set(j, j, 1);
  }

  /** Turns UᵀW into QᵀW, in place. */
  toCoordinates(products: DenseMatrix): void {
    kernels().solveUpper(this.triangle.view(0, 0, products.rows, products.rows), products, true);
  }

  /** The weights T⁻¹C, for which U·weights = QC. */
  weightsOf(coordinates: DenseMatrix): DenseMatrix {
    const weights = coordinates.clone();
    kernels().solveUpper(this.triangle.view(0, 0, weights.rows, weights.rows), weights, false);
    return weights;
  }

  /** out ← QC, where C may have fewer rows than the basis has columns. */
  expand(coordinates: DenseMatrix, out: DenseMatrix): void {
    if (coordinates.rows === 0) setToZero(out);
    else kernels().multiply(1, columnRange(this.vectors, 0, coordinates.rows), this.weightsOf(coordinates), 0, out);
  }

  /** One pass of block Gram-Schmidt: returns C = QᵀW, and leaves W − QC in the block. */
  projectOut(block: DenseMatrix, space: Space): DenseMatrix {
    const inUse = this.withNext(0);
    const coordinates = space.dot(inUse, block);
    this.toCoordinates(coordinates);
    kernels().multiply(-1, inUse, this.weightsOf(coordinates), 1, block);
    return coordinates;
  }
}
