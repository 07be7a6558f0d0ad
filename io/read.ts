import type { ByteInput, Reading } from './input';
import type { MatrixFile } from './matrix-file';
import { readMatrixMarket } from './matrix-market/read';
import { formatByName } from './names';
import { readNpy } from './numpy/npy';
import type { ReadOptions } from './options';
import { detectEncoding, ENCODING_SAMPLE } from './text/encoding';
import { Lines } from './text/lines';

export function* readAnyFormat(input: ByteInput, options: ReadOptions): Reading<MatrixFile> {
  if (formatByName(input.name) === 'npy') return { matrix: yield* readNpy(input), format: 'npy', warnings: [] };
  const encoding = detectEncoding(input.name, yield* input.peek(ENCODING_SAMPLE), options.encoding);
  yield* input.take(encoding.markBytes);
  return { matrix: yield* readMatrixMarket(new Lines(input, encoding)), format: 'matrix-market', warnings: [] };
}
