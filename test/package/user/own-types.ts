// Type-checked and never run, without Node's types and with the package's declarations checked too.
import { CsrMatrix, type DenseMatrix, eigsh, type LinearOperator, orthogonalize, solve } from 'orthokit';
import * as io from 'orthokit/io';
import * as mpi from 'orthokit/mpi';
import { readMatrix } from 'orthokit/node';
import { laplacian } from 'orthokit/problems';

const a: CsrMatrix = laplacian([4, 4]);
const identity: LinearOperator = { rows: 16, columns: 16, apply: (x, y) => y.data.set(x.data) };

export const x: DenseMatrix = solve(a, new Float64Array(16), { preconditioner: identity }).x;
export const values: Float64Array = eigsh(identity, { k: 2, which: 'smallest' }).values;
export const read: Promise<CsrMatrix> = readMatrix('A.mtx').then((matrix) => CsrMatrix.from(matrix));
export const otherEntries = [io, mpi];

// @ts-expect-error: no such method
orthogonalize([[1]], { method: 'givens' });
// @ts-expect-error: no such option
solve(a, [1], { tolerance: 1e-3 });
// @ts-expect-error: a path is not a matrix
solve('A.mtx', [1]);
