import type { FileHandle } from 'node:fs/promises';
import { bytesOf } from '../numpy/elements';

/** One system call moves less than 2 GiB. */
const MAX_TRANSFER_BYTES = 2 ** 30;

/** Returns whether the array was filled, which fails only at the end of the file. */
export async function readAt(handle: FileHandle, array: ArrayBufferView, position: number): Promise<boolean> {
  const bytes = bytesOf(array);
  for (let done = 0; done < bytes.length; ) {
    const length = Math.min(MAX_TRANSFER_BYTES, bytes.length - done);
    const { bytesRead } = await handle.read(bytes, done, length, position + done);
    if (bytesRead === 0) return false;
    done += bytesRead;
  }
  return true;
}

export async function writeAt(handle: FileHandle, array: ArrayBufferView, position: number): Promise<void> {
  const bytes = bytesOf(array);
  for (let done = 0; done < bytes.length; ) {
    const length = Math.min(MAX_TRANSFER_BYTES, bytes.length - done);
    done += (await handle.write(bytes, done, length, position + done)).bytesWritten;
  }
}

/** Like Promise.all, but a failure waits for the other transfers, so that none outlives its file. */
export async function allTransfers<T>(transfers: readonly Promise<T>[]): Promise<T[]> {
  await Promise.allSettled(transfers);
  return Promise.all(transfers);
}
