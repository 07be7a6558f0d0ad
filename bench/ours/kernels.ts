// The kernels are not public, so these tasks reach into the sources. Each leaves its result in `y`.
import { type CsrMatrix, type DenseMatrix, tsqr } from 'orthokit';
import type { Block, Kernels } from '../../kernels/kernels';
import { kernels } from '../../matrix/backend';
import { workspace } from '../../matrix/operations';
import { mapValues } from '../harness/exchange';
import type { Task } from '../harness/task';

type Operands = { x: DenseMatrix; c: DenseMatrix; y: DenseMatrix; a: CsrMatrix };

/** Laid out as the solvers lay out theirs. */
function aligned(block: Block): Block {
  const copy = workspace(block.rows, block.columns);
  kernels().copy(block, copy);
  return copy;
}

const CALLS = {
  copy: (k, { x, y }) => k.copy(x, y),
  combine: (k, { x, y }) => k.combine(2, x, 3, y),
  columnDots: (k, { x, c, y }) => k.columnDots(x, c, y.data),
  columnNorms: (k, { x, y }) => k.columnNorms(x, y.data),
  innerProducts: (k, { x, c, y }) => k.innerProducts(x, c, y),
  multiply: (k, { x, c, y }) => k.multiply(-1, x, c, 1, y),
  multiplyTransposed: (k, { x, c, y }) => k.multiplyTransposed(-1, x, c, 1, y),
  multiplyAndProject: (k, { x, c, y }) =>
    k.multiplyAndProject(x, c, x.view(0, x.columns - c.columns, x.rows, c.columns), y),
  divideRight: (k, { c, y }) => k.divideRight(y, c),
  solveUpper: (k, { c, y }) => k.solveUpper(c, y, false),
  sparseMultiply: (k, { a, x, y }) => k.sparseMultiply(a, x, y),
  sparseSolve: (k, { a, x, y }) => k.sparseSolve(a, undefined, true, x, y),
} satisfies Record<string, (k: Kernels, operands: Operands) => void>;

export type KernelName = keyof typeof CALLS;

export function kernel(input: Operands, { name, overwrites }: { name: KernelName; overwrites?: 'x' | 'y' }): Task {
  const operands = mapValues(input, (matrix) => ('rowPointers' in matrix ? matrix : aligned(matrix))) as Operands;
  return {
    reset: () => overwrites && kernels().copy(input[overwrites], operands[overwrites]),
    run: () => CALLS[name](kernels(), operands),
    answer: () => ({ y: operands.y }),
  };
}

export function explicitQ({ a }: { a: DenseMatrix }): Task<DenseMatrix> {
  const factors = tsqr(a);
  return { run: () => factors.q(), answer: (q) => ({ q, r: factors.r }) };
}

/** QᵀA is R over zeros. */
export function applyQt({ a }: { a: DenseMatrix }): Task<DenseMatrix> {
  const factors = tsqr(a);
  return { run: () => factors.applyQt(a), answer: (y) => ({ y }) };
}
