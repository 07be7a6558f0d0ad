import { zipSync } from 'fflate';
import type { CsrMatrix } from '../../matrix/csr';
import { LimitError } from '../../matrix/errors';
import { concatenate } from '../input';
import { bytesOf, machineOrder } from './elements';
import { npyHeaderBytes } from './header';
import { MAX_ARCHIVE_BYTES } from './zip';

/** Generous room for the headers of five arrays and the zip directory. */
const OVERHEAD_BYTES = 4096;

function member(array: Int32Array | Float64Array): Uint8Array {
  const type = machineOrder() + (array.BYTES_PER_ELEMENT === 4 ? 'i4' : 'f8');
  return concatenate([npyHeaderBytes(type, [array.length], false), bytesOf(array)]);
}

/** What scipy.sparse.save_npz writes with compressed=False: doubles hardly shrink, and deflating them is slow. */
export function npzBytes(name: string, a: CsrMatrix): Uint8Array {
  if (12 * a.values.length + 4 * a.rows + OVERHEAD_BYTES > MAX_ARCHIVE_BYTES) {
    throw new LimitError(`${name}: a .npz file is limited to 4 GiB. Use .mtx.`);
  }
  const members = {
    'indices.npy': member(a.columnIndices),
    'indptr.npy': member(a.rowPointers),
    'format.npy': concatenate([npyHeaderBytes('|S3', [], false), new TextEncoder().encode('csr')]),
    'shape.npy': member(Int32Array.of(a.rows, a.columns)),
    'data.npy': member(a.values),
  };
  // A fixed date makes equal matrices give equal files.
  return zipSync(members, { level: 0, mtime: new Date(2000, 0, 1) });
}
