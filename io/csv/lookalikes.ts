import type { DenseMatrix } from '../../matrix/dense';
import { quoted } from '../input';
import type { Lines } from '../text/lines';
import type { TextRow } from './cells';

// Text whose numbers line up like a table's, but which stands for another matrix.

/** The types whose rows Octave's `save` writes as they are. */
const OCTAVE_TABLE = /^((float|bool|u?int\d+) )?(matrix|scalar)$/;
const OCTAVE_FIELD = /^# (name|type|rows|columns|ndims): *(.*?)\s*$/;
const MATLAB_FACTOR = /^\s*1\.0e[-+]\d+ \*\s*$/;
const BRACKETED_ROW = /^\s*(\w+\s*=\s*|(np\.)?array\()?[[{]+\s*([-+]?\.?\d[^\]]*[\s,;][-+]?\.?\d|$)/;

export function isOctaveField({ text }: TextRow): boolean {
  return OCTAVE_FIELD.test(text);
}

/** For any remark. `isBelowData` says that rows of numbers came before it. */
export function checkOctaveField(lines: Lines, { text, line }: TextRow, isBelowData: boolean): void {
  const [, field, value] = OCTAVE_FIELD.exec(text) ?? [];
  if (field === 'ndims' || (field === 'type' && /matrix|range/.test(value) && !OCTAVE_TABLE.test(value))) {
    const advice = 'Save it with csvwrite(name, full(A)), or as Matrix Market.';
    throw lines.error(`${quoted(text)} shows that Octave has not saved this matrix as a table. ${advice}`, line);
  }
  if (field === 'type' && isBelowData && OCTAVE_TABLE.test(value)) {
    throw lines.error("a second of Octave's variables starts here. Save one matrix in a file.", line);
  }
}

/** Refuses, among the first rows, what was copied from a screen or saved in Octave's own format. */
export function refuseLookalikes(lines: Lines, rows: readonly TextRow[]): void {
  const endsInBracket = /[\]}]/.test(rows.at(-1)?.text ?? '');
  let isBelowData = false;
  for (const row of rows) {
    checkOctaveField(lines, row, isBelowData);
    if (MATLAB_FACTOR.test(row.text) || (endsInBracket && !isBelowData && BRACKETED_ROW.test(row.text))) {
      const advice = "Save the matrix with MATLAB's writematrix or numpy.savetxt, or leave only its numbers.";
      throw lines.error(`${quoted(row.text.trim())} is from a printed matrix or a program. ${advice}`, row.line);
    }
    isBelowData ||= /^\s*[-+]?\.?\d/.test(row.text);
  }
}

/** Whether there are three columns, of which the first two could be indices. */
export function resemblesEntryList(a: DenseMatrix): boolean {
  const holdsIndices = (j: number): boolean => a.column(j).every((index) => index >>> 0 === index);
  return a.columns === 3 && a.rows > 3 && holdsIndices(0) && holdsIndices(1);
}

/** Whether the first row is also the size line for such a list. */
export function resemblesMatrixMarket(a: DenseMatrix): boolean {
  const isBounded = (j: number): boolean => a.column(j).every((index) => index <= a.get(0, j));
  return resemblesEntryList(a) && a.get(0, 2) === a.rows - 1 && isBounded(0) && isBounded(1);
}
