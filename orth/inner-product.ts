import { failTogether } from '../comm/agree';
import type { Communicator } from '../comm/communicator';
import { DistributedCsr, operatorAcross } from '../comm/distributed-csr';
import { CsrMatrix } from '../matrix/csr';
import { InputError, ShapeError } from '../matrix/errors';
import type { Operator } from '../matrix/operator';
import { type Shape, shapeOf } from '../matrix/shape';

const RULE = 'It must be symmetric and positive definite.';

/** Collective. The `innerProduct` option, checked against the vectors that it will weigh. */
export function toInnerProduct(
  caller: string,
  option: unknown,
  { rows }: Shape,
  communicator: Communicator,
): Operator | undefined {
  if (option === undefined) return undefined;
  const label = `${caller}: innerProduct`;
  const operator = operatorAcross(communicator, option, label);
  const matrix = operator.matrix && CsrMatrix.from(operator.matrix);
  failTogether(communicator, () => {
    if (operator.rows !== rows || operator.columns !== rows) {
      throw new ShapeError(
        `${label} is ${shapeOf(operator)}, but the columns have ${rows} rows. It must be ${rows} × ${rows}.`,
      );
    }
    const row = matrix?.diagonal().findIndex((entry) => entry < 0) ?? -1;
    if (row >= 0) throw new InputError('not-definite', `${label} has a negative diagonal entry in row ${row}. ${RULE}`);
  });
  const isSymmetric =
    operator instanceof DistributedCsr ? operator.findAsymmetry() === undefined : matrix?.isSymmetric();
  if (isSymmetric === false) throw new InputError('not-symmetric', `${label} is not symmetric. ${RULE}`);
  return operator;
}
