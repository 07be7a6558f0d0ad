// Other libraries' matrices, type-checked and then run. Each holds [[2, 1], [1, 3]].
import { matrix, sparse } from 'mathjs';
import { Matrix, MatrixTransposeView } from 'ml-matrix';
import { SparseMatrix as MlSparseMatrix } from 'ml-sparse-matrix';
import { CsrMatrix, DenseMatrix, eigsh, lstsq, orthogonalize, solve } from 'orthokit';
import { Matrix as SparseMatrix } from 'sparse-matrix';

const rows = [
  [2, 1],
  [1, 3],
];
const ml: Matrix = DenseMatrix.from(rows).toMlMatrix();
const triplets: SparseMatrix = CsrMatrix.from(rows).toSparseMatrix();
const inputs = [
  ml,
  new MatrixTransposeView(new Matrix(rows)),
  triplets,
  SparseMatrix.from2d(rows).data,
  new MlSparseMatrix(2, 2).set(0, 0, 2).set(0, 1, 1).set(1, 0, 1).set(1, 1, 3),
  matrix(rows),
  sparse(rows),
];

const results = inputs.map((a) => ({
  identity: solve(a, a).x.to2DArray(),
  fit: [...lstsq(a, [3, 4]).x.column(0)],
  largest: eigsh(a, { k: 1 }).values[0],
  norm: orthogonalize(a).r.get(0, 0),
}));
console.log(JSON.stringify(results));
