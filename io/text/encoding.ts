import { latin1, malformed } from '../input';

export interface Encoding {
  label: string;
  /** The length of the byte-order mark. */
  markBytes: number;
}

const MARKS: readonly (readonly [string, string])[] = [
  ['\xff\xfe\0\0', 'utf-32'],
  ['\0\0\xfe\xff', 'utf-32'],
  ['\xef\xbb\xbf', 'utf-8'],
  ['\xff\xfe', 'utf-16le'],
  ['\xfe\xff', 'utf-16be'],
];

/** Text that is mostly ASCII shows UTF-16 by a zero in every other byte. */
function unmarkedUtf16(head: Uint8Array): string | undefined {
  const zeros = [0, 0];
  for (let k = 0; k < head.length; k++) if (head[k] === 0) zeros[k % 2]++;
  if (zeros[1] > head.length / 4 && zeros[0] < zeros[1] / 4) return 'utf-16le';
  if (zeros[0] > head.length / 4 && zeros[1] < zeros[0] / 4) return 'utf-16be';
  return undefined;
}

export function detectEncoding(name: string, head: Uint8Array, requested?: string): Encoding {
  const start = latin1(head.subarray(0, 4));
  const [mark, marked] = MARKS.find(([bytes]) => start.startsWith(bytes)) ?? ['', undefined];
  if (marked === 'utf-32') throw malformed(name, 'the text is in UTF-32. Save it as UTF-8.');
  const label = marked ?? requested ?? unmarkedUtf16(head) ?? 'utf-8';
  return { label: new TextDecoder(label).encoding, markBytes: mark.length };
}

/** Turns chunks into UTF-8. Undefined ends the text, and gives what was held back. */
export function transcoder(label: string): (chunk?: Uint8Array) => Uint8Array {
  if (label === 'utf-8') return (chunk) => chunk ?? new Uint8Array(0);
  const [decoder, encoder] = [new TextDecoder(label), new TextEncoder()];
  return (chunk) => encoder.encode(decoder.decode(chunk, { stream: chunk !== undefined }));
}

const utf8 = /* @__PURE__ */ new TextDecoder('utf-8', { fatal: true });

/** Undefined unless the bytes are valid UTF-8. */
export function decodeUtf8(bytes: Uint8Array): string | undefined {
  try {
    return utf8.decode(bytes);
  } catch {
    return undefined;
  }
}

export function decodeWindows1252(bytes: Uint8Array): string {
  // Without `stream`, some versions of Node decode this label as Latin-1.
  return new TextDecoder('windows-1252').decode(bytes, { stream: true });
}
