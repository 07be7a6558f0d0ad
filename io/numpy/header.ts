// The format is that of numpy.lib.format, versions 1.0 to 3.0.

import { type ByteInput, latin1, malformed, quoted, type Reading } from '../input';

export const NPY_MAGIC = '\x93NUMPY';
/** NumPy itself refuses headers past 10,000 bytes. */
const MAX_HEADER_BYTES = 2 ** 16;
const ALIGNMENT = 64;

export interface NpyHeader {
  /** NumPy's code for the type, such as '<f8'. */
  type: string;
  fortranOrder: boolean;
  shape: number[];
  /** Where the data starts. */
  offset: number;
}

function parseDictionary(name: string, text: string, offset: number): NpyHeader {
  if (/["']descr["']\s*:\s*\[/.test(text)) {
    throw malformed(name, 'the array has named fields. Save a plain array of numbers.');
  }
  const type = /["']descr["']\s*:\s*["']([^"']*)["']/.exec(text)?.[1];
  const order = /["']fortran_order["']\s*:\s*(True|False)/.exec(text)?.[1];
  const shape = /["']shape["']\s*:\s*\(((?:\s*\d+L?\s*,)*(?:\s*\d+L?)?)\s*\)/.exec(text)?.[1];
  if (type === undefined || order === undefined || shape === undefined) {
    throw malformed(name, `the .npy header ${quoted(text)} does not give descr, fortran_order and shape.`);
  }
  return { type, fortranOrder: order === 'True', shape: (shape.match(/\d+/g) ?? []).map(Number), offset };
}

export function* readNpyHeader(input: ByteInput): Reading<NpyHeader> {
  const start = yield* input.take(8);
  if (!latin1(start).startsWith(NPY_MAGIC)) {
    throw malformed(input.name, 'this is not a .npy file, since it does not start with \\x93NUMPY.');
  }
  const version = start[6];
  if (version < 1 || version > 3) throw malformed(input.name, `.npy version ${version} is unknown; 1 to 3 are read.`);
  const lengthBytes = yield* input.take(version === 1 ? 2 : 4);
  const length = lengthBytes.reduceRight((sum, byte) => 256 * sum + byte, 0);
  if (length > MAX_HEADER_BYTES) throw malformed(input.name, `the .npy header claims to be ${length} bytes long.`);
  const text = yield* input.take(length);
  if (text.length < Math.max(length, 1)) throw malformed(input.name, 'the file ends within its .npy header.');
  return parseDictionary(input.name, latin1(text), start.length + lengthBytes.length + length);
}

export function npyHeaderBytes(type: string, shape: readonly number[], fortranOrder: boolean): Uint8Array {
  const tuple = shape.length === 1 ? `${shape[0]},` : shape.join(', ');
  const dictionary = `{'descr': '${type}', 'fortran_order': ${fortranOrder ? 'True' : 'False'}, 'shape': (${tuple}), }`;
  const length = Math.ceil((dictionary.length + 11) / ALIGNMENT) * ALIGNMENT - 10;
  const prefix = NPY_MAGIC + String.fromCharCode(1, 0, length % 256, length >> 8);
  return Uint8Array.from(`${prefix}${dictionary.padEnd(length - 1)}\n`, (character) => character.charCodeAt(0));
}
