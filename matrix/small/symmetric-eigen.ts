import { EigenvalueDecomposition } from 'ml-matrix';
import { DenseMatrix } from '../dense';
import { scaledMlMatrix } from './scaled';

/** A = V·diag(values)·Vᵀ for symmetric A, smallest first. */
export function symmetricEigen(a: DenseMatrix): { values: Float64Array; vectors: DenseMatrix } {
  const { matrix, scale } = scaledMlMatrix(a);
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(matrix, { assumeSymmetric: true });
  return {
    values: Float64Array.from(realEigenvalues, (value) => value * scale),
    vectors: DenseMatrix.from(eigenvectorMatrix),
  };
}
