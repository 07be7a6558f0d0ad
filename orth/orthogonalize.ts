import { failTogether } from '../comm/agree';
import { type Communicator, toCommunicator } from '../comm/communicator';
import { rowLayout } from '../comm/layout';
import { kernels } from '../matrix/backend';
import { DenseMatrix } from '../matrix/dense';
import { InputError, ShapeError } from '../matrix/errors';
import type { MatrixInput } from '../matrix/foreign';
import { requireNonEmpty, toDense, toFiniteDense } from '../matrix/input';
import { columnNorms, frobeniusNorm, product, stackRows } from '../matrix/operations';
import type { LinearOperator } from '../matrix/operator';
import { checkOptionNames } from '../matrix/options';
import { RandomColumns } from '../matrix/random';
import { requireSameRows, requireTall, type Shape } from '../matrix/shape';
import { type Extension, orthogonalizeAgainst } from './against';
import { toInnerProduct } from './inner-product';
import { isAlwaysOrthonormal, type OrthogonalizerName, toOrthogonalizer } from './methods';
import type { Orthogonalizer } from './orthogonalizer';
import { restoreScales, scaledCopy, unsafeScales } from './range';
import { smallestSingular } from './rank/estimate';
import { revealRank, roundingThreshold } from './rank/independent';
import { dividedColumns } from './rank/minimum-norm';
import { Space } from './space';
import { allReduceTriangles } from './tsqr/across-ranks';
import { reduceToTriangle } from './tsqr/local';
import { tsqrMethod } from './tsqr/method';

export interface OrthogonalizeOptions {
  /** The default is 'tsqr'. */
  method?: OrthogonalizerName | Orthogonalizer;
  /** Orthonormal columns to which Q must be orthogonal. */
  against?: MatrixInput;
  /** A symmetric positive definite M, for QᵀMQ = I. */
  innerProduct?: MatrixInput | LinearOperator;
  /** A, `against` and Q are then this rank's rows. */
  communicator?: Communicator;
}

/** A = against·coefficients + q·r. */
export interface Orthogonalization {
  q: DenseMatrix;
  /** Upper triangular with a diagonal ≥ 0, but full for 'svqb'. */
  r: DenseMatrix;
  /** The numerical rank of q·r, with each column measured against its norm in A. */
  rank: number;
  /** It has no rows without `against`. */
  coefficients: DenseMatrix;
}

const CALLER = 'orthogonalize';
/** Two projections square a basis's own loss of orthogonality. One that has lost more than this is a mistake. */
const MAX_BASIS_LOSS = 1e-3;
/** A method that loses u·κ² has a sound Q, and so a telling R, above this smallest singular value. */
const TELLING_SINGULAR_VALUE = 1e-5;

/** Checks BᵀMBx = x for a random x, which costs two passes over B instead of its Gram matrix. */
function toBasis(option: MatrixInput, a: DenseMatrix, whole: Shape, space: Space): DenseMatrix {
  const basis = failTogether(space.communicator, () => {
    const given = toFiniteDense(option, `${CALLER}: against`);
    requireSameRows(CALLER, 'against', given, a);
    return given;
  });
  if (basis.columns + whole.columns > whole.rows) {
    throw new ShapeError(
      `${CALLER}: against has ${basis.columns} columns and A has ${whole.columns}, but only ${whole.rows} vectors of ` +
        'this length can be orthogonal. Use fewer columns.',
    );
  }
  const probe = new DenseMatrix(basis.columns, 1);
  new RandomColumns().fillUniform(probe);
  const error = space.dot(basis, product(basis, probe));
  kernels().combine(-1, probe, 1, error);
  if (frobeniusNorm(error) <= MAX_BASIS_LOSS * frobeniusNorm(probe)) return basis;
  throw new InputError(
    'invalid',
    `${CALLER}: the columns of against are not orthonormal. Pass the q of orthogonalize(against).`,
  );
}

function triangleOf(q: DenseMatrix, space: Space): DenseMatrix {
  if (space.innerProduct !== undefined) return tsqrMethod.factor(q.clone(), space);
  return allReduceTriangles(reduceToTriangle(q), q.rows, space.communicator).r;
}

/** Where Q may be far from orthonormal, R alone does not show the rank, and Q's own triangle is taken in. */
function rankOf(
  q: DenseMatrix,
  { coefficients, r }: Extension,
  method: Orthogonalizer,
  rows: number,
  space: Space,
): number {
  const threshold = roundingThreshold(rows, r.columns);
  const unit = dividedColumns(r, columnNorms(stackRows(coefficients, r)));
  if (isAlwaysOrthonormal(method)) return revealRank(unit, threshold).rank;
  if (smallestSingular(reduceToTriangle(unit)).value > TELLING_SINGULAR_VALUE) return r.columns;
  const { reductions } = space.communicator;
  const triangle = triangleOf(q, space);
  space.communicator.reductions = reductions; // The count stays the method's own.
  return revealRank(reduceToTriangle(product(triangle, unit)), threshold).rank;
}

/** An orthonormal basis for the columns of A. */
export function orthogonalize(A: MatrixInput, options: OrthogonalizeOptions = {}): Orthogonalization {
  checkOptionNames(CALLER, options, ['method', 'against', 'innerProduct', 'communicator']);
  const label = `${CALLER}: A`;
  const method = toOrthogonalizer(CALLER, 'method', options.method ?? 'tsqr');
  const communicator = toCommunicator(CALLER, options.communicator);
  const a = failTogether(communicator, () => toDense(A, label));
  const whole = { rows: rowLayout(communicator, a.rows).totalRows, columns: a.columns };
  requireNonEmpty(whole, label);
  requireTall(label, whole);
  const space = new Space(communicator, toInnerProduct(CALLER, options.innerProduct, a, communicator));
  const basis = options.against === undefined ? new DenseMatrix(a.rows, 0) : toBasis(options.against, a, whole, space);

  const scales = unsafeScales(a, label, communicator);
  const q = scaledCopy(a, scales);
  const factors = orthogonalizeAgainst(basis, q, method, space, new RandomColumns());
  const rank = rankOf(q, factors, method, whole.rows, space);
  const { r, coefficients } = factors;
  for (const factor of [r, coefficients]) restoreScales(factor, scales, label);
  return { q, r, rank, coefficients };
}
