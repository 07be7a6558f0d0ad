import { failTogether } from '../comm/agree';
import type { Communicator } from '../comm/communicator';
import { CsrMatrix } from '../matrix/csr';
import { InputError, ShapeError } from '../matrix/errors';
import { type Operator, toOperator } from '../matrix/operator';
import { type Shape, shapeOf } from '../matrix/shape';

function checkEntries(label: string, matrix: CsrMatrix): void {
  const rule = 'It must be symmetric and positive definite.';
  if (!matrix.isSymmetric()) throw new InputError('not-symmetric', `${label} is not symmetric. ${rule}`);
  const row = matrix.diagonal().findIndex((entry) => entry < 0);
  if (row >= 0) throw new InputError('not-definite', `${label} has a negative diagonal entry in row ${row}. ${rule}`);
}

/** The `innerProduct` option, checked against the vectors that it will weigh. */
export function toInnerProduct(
  caller: string,
  option: unknown,
  vectors: Shape,
  communicator: Communicator,
): Operator | undefined {
  if (option === undefined) return undefined;
  return failTogether(communicator, () => {
    const label = `${caller}: innerProduct`;
    const operator = toOperator(option, label);
    const { rows } = vectors;
    if (operator.rows !== rows || operator.columns !== rows) {
      throw new ShapeError(
        `${label} is ${shapeOf(operator)}, but the columns have ${rows} rows. It must be ${rows} × ${rows}.`,
      );
    }
    if (operator.matrix !== undefined) checkEntries(label, CsrMatrix.from(operator.matrix));
    return operator;
  });
}
