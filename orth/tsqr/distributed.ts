import { failTogether } from '../../comm/agree';
import type { Communicator } from '../../comm/communicator';
import type { MatrixInput } from '../../matrix/foreign';
import { toDense } from '../../matrix/input';
import { requireTall } from '../../matrix/shape';
import { factorInRange } from '../range';
import { allReduceTriangles } from './across-ranks';
import { HouseholderQr, type QrFactorization } from './factorization';
import { reduceToTriangle } from './local';
import type { Tree } from './tree';

/** Collective. R of the matrix whose rows the ranks share. */
export function distributedTsqr(
  A: MatrixInput,
  tree: Tree,
  _keepQ: boolean,
  communicator: Communicator,
): QrFactorization {
  const a = failTogether(communicator, () => toDense(A, 'tsqr: A'));
  const { r, totalRows } = factorInRange(a, 'tsqr: A', communicator, (rows) =>
    allReduceTriangles(reduceToTriangle(rows, tree), rows.rows, communicator),
  );
  requireTall('tsqr: A', { rows: totalRows, columns: a.columns });
  return new HouseholderQr(a.rows, r, undefined);
}
