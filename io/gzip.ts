import { Gunzip } from 'fflate';
import type { FileError } from '../matrix/errors';
import { crc32 } from './checksum';
import { malformed } from './input';

/** At the highest ratio, this much inflates to 64 MB. */
const STEP_BYTES = 2 ** 16;
const TRAILER_BYTES = 8;

export function isGzip(head: Uint8Array): boolean {
  return head[0] === 0x1f && head[1] === 0x8b;
}

export function damagedGzip(name: string, detail: string): FileError {
  return malformed(name, `the gzip data is damaged or cut short (${detail}).`);
}

/** Inflates bytes in memory a step at a time, so that the whole text never exists at once. */
export function* gunzipChunks(name: string, bytes: Uint8Array): Generator<Uint8Array, void> {
  const ready: Uint8Array[] = [];
  let crc = 0;
  const checkMember = (end: number): void => {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    if (view.getUint32(end - TRAILER_BYTES, true) !== crc) throw new Error('incorrect data check');
    crc = 0;
  };
  const gunzip = new Gunzip((chunk) => {
    crc = crc32(chunk, crc);
    ready.push(chunk);
  });
  gunzip.onmember = checkMember;
  for (let start = 0; start < bytes.length; start += STEP_BYTES) {
    const last = start + STEP_BYTES >= bytes.length;
    try {
      gunzip.push(bytes.subarray(start, start + STEP_BYTES), last);
      if (last) checkMember(bytes.length);
    } catch (error) {
      throw damagedGzip(name, (error as Error).message);
    }
    yield* ready.splice(0);
  }
}
