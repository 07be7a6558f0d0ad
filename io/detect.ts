import { HEADER_SIGNATURE } from './harwell-boeing/header';
import { type ByteInput, latin1, malformed, type Reading } from './input';
import type { MatrixFormat } from './matrix-file';
import { BANNER_START } from './matrix-market/header';
import { formatByName } from './names';
import { NPY_MAGIC } from './numpy/header';
import { ZIP_MAGIC } from './numpy/zip';
import { detectEncoding } from './text/encoding';
import { Lines } from './text/lines';

export type OpenedFile = { format: 'npy' | 'npz' } | { format: Exclude<MatrixFormat, 'npy' | 'npz'>; lines: Lines };

/** Enough for the first lines of a Harwell-Boeing header in UTF-16, and for tar's mark. */
const HEAD_BYTES = 1024;

/** Files that people are likely to try: the mark, its place, and what to do instead. */
const FOREIGN: readonly (readonly [string, number, string])[] = [
  ['MATLAB 5.0', 0, 'a MATLAB file. Save the matrix with writematrix, or convert it with scipy.io.mmwrite'],
  ['MATLAB 7.3', 0, 'a MATLAB file. Save the matrix with writematrix, or as Matrix Market'],
  ['\x89HDF', 0, 'an HDF5 file. Save the matrix as .npy, .npz or Matrix Market'],
  ['\xd0\xcf\x11\xe0', 0, 'a spreadsheet workbook. Save the sheet as CSV'],
  ['ustar', 257, 'a tar archive. Unpack it, and give the matrix file inside'],
  ['1AY&SY', 4, 'compressed by bzip2. Unpack it; only gzip is read'],
  ['\xfd7zXZ', 0, 'compressed by xz. Unpack it; only gzip is read'],
  ['<!DOCTYPE html', 0, 'a web page. Download the matrix file itself'],
  ['<!doctype html', 0, 'a web page. Download the matrix file itself'],
  ['<html', 0, 'a web page. Download the matrix file itself'],
  ['version https://git-lfs', 0, "a Git LFS pointer. Fetch the file with 'git lfs pull'"],
  ['\x1f\x8b', 0, 'gzipped twice. Unpack it once'],
];

/** The content decides where it can, and else the name. For text, the input is moved past any byte-order mark. */
export function* openFormat(input: ByteInput, requestedEncoding: string | undefined): Reading<OpenedFile> {
  const head = yield* input.peek(HEAD_BYTES);
  const start = latin1(head).replace(/^\xef\xbb\xbf(?=<|version)/, '');
  if (start.startsWith(NPY_MAGIC)) return { format: 'npy' };
  if (start.startsWith(ZIP_MAGIC)) return { format: 'npz' };
  const foreign = FOREIGN.find(([mark, at]) => start.startsWith(mark, at) && (at < 257 || start.includes('\0')));
  if (foreign !== undefined) throw malformed(input.name, `this is ${foreign[2]}.`);

  const encoding = detectEncoding(input.name, head, requestedEncoding);
  const text = new TextDecoder(encoding.label).decode(head);
  if (text === '') throw malformed(input.name, 'the file is empty.');
  const marked = BANNER_START.test(text) ? 'matrix-market' : HEADER_SIGNATURE.test(text) ? 'harwell-boeing' : undefined;
  const format = marked ?? formatByName(input.name) ?? 'table';
  if (format === 'npy' || format === 'npz') {
    throw malformed(input.name, `this is not a .${format} file: it does not start as one must.`);
  }
  if (text.includes('\0')) {
    throw malformed(input.name, 'this is neither text nor a NumPy file. Use Matrix Market, .npy, .npz or CSV.');
  }
  yield* input.take(encoding.markBytes);
  return { format, lines: new Lines(input, encoding) };
}
