import { statSync } from 'node:fs';
import { FileError } from '../matrix/errors';
import { GALLERY_PREFIX, galleryEntries } from '../problems/gallery';

function adviceFor(source: string): string | undefined {
  if (source === '-') return 'For standard input, write /dev/stdin.';
  if (/^(https?|ftp):\/\//.test(source)) return 'Download it first.';
  const isBuiltIn = galleryEntries().some(({ usage }) => usage.split(':')[0] === source.split(':')[0]);
  return isBuiltIn ? `For the built-in matrix, write ${GALLERY_PREFIX}${source}.` : undefined;
}

/** Finds a mistyped B before a large A is read. Other faults of a file are left to its reader. */
export function checkSource(source: string): void {
  if (source === '') throw new FileError('file-access', "A file's name is empty. Is a shell variable not set?");
  if (source.startsWith(GALLERY_PREFIX) || !isAbsent(source)) return;
  throw new FileError('file-access', `Cannot read ${source}: there is no such file. ${adviceFor(source) ?? ''}`.trim());
}

function isAbsent(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false }) === undefined;
  } catch {
    return false;
  }
}
