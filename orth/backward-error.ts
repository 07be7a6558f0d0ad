import { type Communicator, singleProcess } from '../comm/communicator';
import { kernels } from '../matrix/backend';
import { DenseMatrix } from '../matrix/dense';
import { columnNorms, frobeniusNorm, powerOfTwoNear, product, rowRange, transposed } from '../matrix/operations';
import { ROWS_AT_A_TIME, split } from './loss';
import { scaledCopy } from './range';
import { Space } from './space';

/**
 * Collective. ‖A − QR‖ / ‖A‖ in the Frobenius norm, from this rank's rows of A and Q. A plain A − QR can repeat the
 * method's own roundings, and so hide them. The product of the leading parts of Q and R is exact, and the other
 * products are too small for their rounding to show.
 */
export function backwardError(
  a: DenseMatrix,
  q: DenseMatrix,
  r: DenseMatrix,
  communicator: Communicator = singleProcess(),
): number {
  const space = new Space(communicator);
  const norms = space.norms(a);
  const scale = powerOfTwoNear(norms.reduce((largest, norm) => Math.max(largest, norm), 0));
  const scales = new Float64Array(a.columns).fill(scale);
  const scaledR = scaledCopy(r, scales);
  const right = split(scaledR, columnNorms(scaledR));
  let error = 0;
  for (let start = 0; start < a.rows; start += ROWS_AT_A_TIME) {
    const [rowsOfA, rowsOfQ] = [a, q].map((x) => rowRange(x, start, Math.min(a.rows, start + ROWS_AT_A_TIME)));
    const longestRow = Math.max(...columnNorms(transposed(rowsOfQ)));
    const left = split(rowsOfQ, new Float64Array(q.columns).fill(longestRow));
    const residual = scaledCopy(rowsOfA, scales);
    kernels().combine(-1, product(left.high, right.high), 1, residual);
    kernels().multiply(-1, left.high, right.low, 1, residual);
    kernels().multiply(-1, left.low, scaledR, 1, residual);
    error = Math.hypot(error, frobeniusNorm(residual));
  }
  const size = frobeniusNorm(DenseMatrix.from(norms.map((norm) => norm / scale))) || 1;
  return space.norms(DenseMatrix.from([error]))[0] / size;
}
