import { QrDecomposition } from 'ml-matrix';
import { DenseMatrix } from 'orthokit';
import type { Task } from '../harness/task';

/** Like `tsqr`, it keeps Q as reflectors. */
export function qr({ a }: { a: DenseMatrix }): Task<QrDecomposition> {
  const matrix = a.toMlMatrix();
  return {
    run: () => new QrDecomposition(matrix),
    answer: ({ upperTriangularMatrix }) => ({ r: DenseMatrix.from(upperTriangularMatrix) }),
  };
}
