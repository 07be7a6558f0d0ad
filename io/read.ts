import { OptionError } from '../matrix/errors';
import { findNonFinite } from '../matrix/input';
import { readTable } from './csv/read';
import { type OpenedFile, openFormat } from './detect';
import { readHarwellBoeing } from './harwell-boeing/read';
import { type ByteInput, notFinite, type Reading } from './input';
import type { MatrixFile } from './matrix-file';
import { readMatrixMarket } from './matrix-market/read';
import { readNpy } from './numpy/npy';
import { readNpz } from './numpy/read-npz';
import type { ReadOptions } from './options';

export function refuseColumnChoice(name: string, { format }: OpenedFile, { columns }: ReadOptions): void {
  if (columns === undefined || format === 'table') return;
  throw new OptionError(`${name}: columns (--columns) chooses from a text table, and this file is ${format}.`);
}

function* readOpened(input: ByteInput, opened: OpenedFile, options: ReadOptions): Reading<MatrixFile> {
  const { format } = opened;
  switch (format) {
    case 'table':
      return yield* readTable(opened.lines, options);
    case 'harwell-boeing':
      return yield* readHarwellBoeing(opened.lines);
    case 'matrix-market':
      return { matrix: yield* readMatrixMarket(opened.lines), format, warnings: [] };
    case 'npy':
      return { matrix: yield* readNpy(input), format, warnings: [] };
    case 'npz':
      return { matrix: yield* readNpz(input), format, warnings: [] };
  }
}

export function* readAnyFormat(input: ByteInput, options: ReadOptions): Reading<MatrixFile> {
  const opened = yield* openFormat(input, options.encoding);
  refuseColumnChoice(input.name, opened, options);
  const file = yield* readOpened(input, opened, options);
  // Text is checked as it is read, but duplicates can add up to an overflow.
  const found = findNonFinite(file.matrix);
  if (found !== undefined) throw notFinite(input.name, found.row, found.column, found.value);
  return file;
}
