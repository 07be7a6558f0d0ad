// Reorthogonalized block Gram-Schmidt (Barlow and Smoktunowicz, 2013) around any Orthogonalizer.

import { kernels } from '../../matrix/backend';
import type { DenseMatrix } from '../../matrix/dense';
import { BreakdownError } from '../../matrix/errors';
import { findNonFinite } from '../../matrix/input';
import { stackRows } from '../../matrix/operations';
import type { Orthogonalizer } from '../../orth/orthogonalizer';
import { Space } from '../../orth/space';
import { tsqrMethod } from '../../orth/tsqr/method';
import type { Basis } from './basis';
import type { Decomposition } from './decomposition';
import {
  CONDITION_LIMIT,
  composePasses,
  type Extension,
  leading,
  type Refusal,
  stepsWithin,
  verifiedSteps,
} from './extension';

/** Two passes cope with a step this ill-conditioned, and it cannot be cut shorter. Beyond it the rank is in doubt. */
const SINGLE_STEP_LIMIT = 1e12;

export function recoveryWarning({ name }: Orthogonalizer): string {
  return `The orthogonalizer '${name}' had a breakdown on a block, and the solver recovered with 'tsqr'.`;
}

/** Projects and factors each basis's block twice. Throws a BreakdownError when the method fails. */
export function extendTwice(
  active: readonly Decomposition[],
  steps: number,
  method: Orthogonalizer,
  space: Space,
): Extension | Refusal {
  const extension = { steps, condition: 1, coordinates: [] as DenseMatrix[] };
  for (const decomposition of active) {
    const { basis, width } = decomposition;
    const first = projectAndFactor(basis, extension.steps * width, method, space);
    const conditions = first === undefined ? [] : decomposition.conditions(first);
    if (first === undefined || stepsWithin(conditions, SINGLE_STEP_LIMIT) === 0) return { intact: false };
    const sound = Math.max(1, stepsWithin(conditions, CONDITION_LIMIT));
    const second = projectAndFactor(basis, sound * width, method, space);
    extension.steps = second === undefined ? 0 : verifiedSteps(second, width);
    if (second === undefined || extension.steps === 0) {
      throw new BreakdownError(`${method.name}: one pass left the block far from orthonormal.`);
    }
    const count = extension.steps * width;
    basis.markNextOrthonormal(count);
    extension.coordinates.push(composePasses(leading(first, count), leading(second, count)));
    extension.condition = Math.max(extension.condition, conditions[extension.steps - 1]);
  }
  return extension;
}

/** [C; R] for the next vectors, or nothing if they are not finite. */
function projectAndFactor(basis: Basis, count: number, method: Orthogonalizer, space: Space): DenseMatrix | undefined {
  const block = basis.next(count);
  const projection = basis.projectOut(block, space);
  if (findNonFinite(projection) !== undefined) return undefined;
  const r = method.factor(block, space);
  if (findNonFinite(r) !== undefined) throw new BreakdownError(`${method.name}: R is not finite.`);
  return stackRows(projection, isUpperTriangular(r) ? r : makeTriangular(block, r));
}

function isUpperTriangular(r: DenseMatrix): boolean {
  for (let j = 0; j < r.columns; j++) for (let i = j + 1; i < r.rows; i++) if (r.get(i, j) !== 0) return false;
  return true;
}

/** The steps must stay nested, and SVQB's R is full: QR = (QZ)R′ for R = ZR′. Every rank has all of R. */
function makeTriangular(block: DenseMatrix, r: DenseMatrix): DenseMatrix {
  const rotation = r.clone();
  const triangle = tsqrMethod.factor(rotation, new Space());
  kernels().multiply(1, block, rotation, 0, block);
  return triangle;
}
