// Whether CG applies.

import { uncountedAllReduce } from '../../comm/agree';
import { DistributedCsr } from '../../comm/distributed-csr';
import { CsrMatrix, canonical } from '../../matrix/csr';
import { DenseMatrix } from '../../matrix/dense';
import { InputError } from '../../matrix/errors';
import { columnRange } from '../../matrix/operations';
import type { Operator } from '../../matrix/operator';
import { RandomColumns } from '../../matrix/random';
import { type Asymmetry, findAsymmetry } from '../../matrix/symmetry';
import type { Problem } from './problem';
import type { LinearSystem } from './system';

/** An operator is refused only beyond this asymmetry, so that one computed in single precision passes. */
const CLEARLY_ASYMMETRIC = 1e-5;

/** 'auto' takes an operator as symmetric up to this, which allows for the rounding of long sums. */
const NEARLY_SYMMETRIC = 1e-11;

function asymmetricEntry(a: Operator): Asymmetry | undefined {
  if (a instanceof DistributedCsr) return a.findAsymmetry();
  return a.matrix === undefined ? undefined : findAsymmetry(canonical(CsrMatrix.from(a.matrix)));
}

/** |xᵀAy − yᵀAx| for random x and y, relative to the size that each term has for a general matrix. */
function probe(operator: Operator, { layout }: Problem, system: LinearSystem): number {
  const vectors = system.vectors('basis', 4);
  const [random, images] = [columnRange(vectors, 0, 2), columnRange(vectors, 2, 4)];
  new RandomColumns().fillUniform(random, layout.firstRow);
  if (operator === system.a) system.multiply(random, images);
  else operator.apply(random, images);
  const products = system.space.dot(random, images);
  return Math.abs(products.get(0, 1) - products.get(1, 0)) / (Math.max(...system.space.norms(images)) || 1);
}

export function seemsSymmetric(operator: Operator, problem: Problem, system: LinearSystem): boolean {
  return probe(operator, problem, system) <= NEARLY_SYMMETRIC;
}

/** Symmetric, and with a positive diagonal where the entries are known. CG itself finds out the rest. */
export function mayBeDefinite(problem: Problem, system: LinearSystem): boolean {
  const { a } = problem;
  const { matrix } = a;
  if (matrix === undefined) return seemsSymmetric(a, problem, system);
  // Two products cost a dense matrix far less than a search of its entries.
  const isSparse = matrix instanceof CsrMatrix;
  if (isSparse ? asymmetricEntry(a) !== undefined : !seemsSymmetric(a, problem, system)) return false;
  const diagonal = isSparse ? matrix.diagonal() : Float64Array.from({ length: a.rows }, (_, i) => matrix.get(i, i));
  const doubts = Float64Array.of(diagonal.every((entry) => entry > 0) ? 0 : 1);
  uncountedAllReduce(system.space.communicator, doubts);
  return doubts[0] === 0;
}

export function requireSymmetric(problem: Problem, system: LinearSystem): void {
  const { a, caller } = problem;
  const refuse = (evidence: string): never => {
    const advice = "'block-cg' needs a symmetric positive definite matrix. Use method 'gmres' or 'block-gmres'.";
    throw new InputError('not-symmetric', `${caller}: A is not symmetric: ${evidence}. ${advice}`);
  };
  if (a.matrix instanceof DenseMatrix && seemsSymmetric(a, problem, system)) return;
  const entry = asymmetricEntry(a);
  if (entry !== undefined) {
    const { row, column, value, mirror } = entry;
    refuse(`A[${row}, ${column}] = ${value}, but A[${column}, ${row}] = ${mirror}`);
  }
  if (a.matrix === undefined && probe(a, problem, system) > CLEARLY_ASYMMETRIC) {
    refuse('xᵀAy differs from yᵀAx for random x and y');
  }
}
