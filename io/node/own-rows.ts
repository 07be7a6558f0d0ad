import { failTogether } from '../../comm/agree';
import { type Communicator, toCommunicator } from '../../comm/communicator';
import { ownRows } from '../../comm/rows';
import type { CsrMatrix } from '../../matrix/csr';
import type { DenseMatrix } from '../../matrix/dense';
import type { ReadOptions } from '../options';
import { readMatrixRows } from './read-rows';

/** Collective. This rank's rows of a file's matrix, those of `ownRows`. Every rank opens the file itself. */
export async function readOwnRows(
  communicator: Communicator,
  path: string,
  options: ReadOptions = {},
): Promise<DenseMatrix | CsrMatrix> {
  const ranks = toCommunicator('readOwnRows', communicator);
  const [outcome] = await Promise.allSettled([readMatrixRows(path, options, (total) => ownRows(ranks, total))]);
  const unwrap = (): DenseMatrix | CsrMatrix => {
    if (outcome.status === 'rejected') throw outcome.reason;
    return outcome.value.matrix;
  };
  return failTogether(ranks, unwrap, (rank) => `Found on rank ${rank}.`);
}
