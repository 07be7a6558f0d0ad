import { quoted } from '../input';
import type { Lines } from '../text/lines';
import { BLANKS, splitCells, type TextRow, unquote } from './cells';
import { isMissingValue, isNumber } from './numbers';

export interface SplitRow extends TextRow {
  cells: string[];
}

/** The first rows of a table, without the empty ones. */
export interface Sample {
  rows: SplitRow[];
  /** Those that are most surely data. */
  body: string[][];
  width: number;
  delimiter: string;
}

/** What stands above the numbers. */
export interface Heading {
  /** The first row of data, among the sample's rows. */
  start: number;
  /** The rows before this one are a title. */
  titleRows: number;
  names?: string[];
}

export const HEADER_ADVICE =
  'If the line holds the names of the columns, set header (--header); if it is a title, set skipRows (--skip-rows).';

const isComment = ({ text }: TextRow): boolean => /^\s*(#|%|\/\/)/.test(text);
const filled = (cells: readonly string[]): string[] => cells.filter((cell) => unquote(cell) !== '');

/** Whether a row is sound data, in itself or in those columns where the body has numbers. */
function soundness({ body, width }: Sample): (row: SplitRow) => boolean {
  const numeric = Array.from({ length: width }, (_, j) => j).filter(
    (j) => 2 * body.filter((cells) => isNumber(cells[j] ?? '')).length > body.length,
  );
  return (row) =>
    !isComment(row) &&
    (filled(row.cells).every(isNumber) ||
      (numeric.length > 0 && row.cells.length === width && numeric.every((j) => isNumber(row.cells[j]))));
}

/** A row just above the data that may be damaged data. Reading it gives an error, where skipping it would lose it. */
function resemblesData(row: SplitRow, width: number): boolean {
  const cells = filled(row.cells);
  if (isComment(row) && !isMissingValue(cells[0])) return false;
  if (/^[\s=_*+|:-]{3,}$/.test(row.text)) return false;
  const numbers = cells.filter(isNumber).length;
  const startsLikeNumber = (cell: string): boolean => /^[-+−(\p{Sc}]*[.,]?\d/u.test(unquote(cell));
  if (cells.every((cell) => startsLikeNumber(cell) || isMissingValue(cell))) return true;
  return row.cells.length === width ? numbers > 0 : 2 * numbers > cells.length;
}

function namesIn(row: SplitRow, { delimiter, width }: Sample): string[] {
  // numpy.savetxt puts '# ' before its header.
  const text = row.text.replace(/^\s*(#+|%+) +(?=[^\s,;|])|^\s*#(?=\p{L})/u, '');
  const cells = delimiter === BLANKS && width === 1 ? [text.trim()] : splitCells(text, delimiter);
  return cells.map((cell) => unquote(cell).replace(/\s+/g, ' '));
}

/** pandas heads columns that have no names with 0, 1, 2, …, after an empty cell if it writes its index. */
function checkCountingHeader(lines: Lines, { rows }: Sample, start: number, warnings: string[]): boolean {
  const { cells, text, line } = rows[start];
  const counts = (from: number): boolean => cells.slice(from).every((cell, j) => unquote(cell) === String(j));
  const below = rows[start + 1]?.cells ?? [];
  if (cells[0] === '' && counts(1) && below[0] === '0') return true;
  if (!counts(0) || below.length === 0) return false;
  const advice = 'Set header to true (--header) for names, or to false (--no-header) for data.';
  const fractions = below.every((cell) => /[.,]/.test(cell));
  if (fractions && cells.length > 2) throw lines.error(`${quoted(text)} may be names or data. ${advice}`, line);
  if (fractions || cells.length > 2) warnings.push(`${lines.place(line)}: ${quoted(text)} is read as data. ${advice}`);
  return false;
}

function namesAbove(lines: Lines, sample: Sample, start: number): Heading {
  const { rows, width, delimiter } = sample;
  let at = start - 1;
  // A rule may be drawn under the names.
  while (at >= 0 && !/[\p{L}\p{N}]/u.test(rows[at].text)) at--;
  if (at < 0) return { start, titleRows: start };
  const names = namesIn(rows[at], sample);
  // R's write.table has no name for its first column, which holds the quoted names of the rows.
  if (names.length === width - 1 && rows[start].cells[0].startsWith('"') && rows[at].text.startsWith('"')) {
    return { start, titleRows: at, names: ['', ...names] };
  }
  if (names.length === width) return { start, titleRows: at, names };
  if (delimiter === BLANKS || filled(names).length === 1 || isComment(rows[at])) return { start, titleRows: start };
  if (names.length > width) return { start, titleRows: at, names };
  const cause = `${quoted(rows[at].text)} has ${names.length} cells, but the rows below it have ${width}.`;
  const advice = 'Name each column, or set skipRows (--skip-rows) if the line is a title.';
  throw lines.error(`${cause} ${advice}`, rows[at].line);
}

export function findHeading(lines: Lines, sample: Sample, header: boolean | undefined, warnings: string[]): Heading {
  const { rows, width } = sample;
  const sound = rows.findIndex(soundness(sample));
  let start = sound < 0 ? rows.length : sound;
  while (start > 0 && resemblesData(rows[start - 1], width)) start--;
  if (start === rows.length) start = Math.min(1, rows.length - 1);
  if (header === false) {
    const first = rows.findIndex((row, k) => k >= start || !isComment(row));
    return { start: first, titleRows: first };
  }
  const asNames = { start: start + 1, titleRows: start, names: namesIn(rows[start], sample) };
  if (header === undefined && checkCountingHeader(lines, sample, start, warnings)) return asNames;
  const heading = namesAbove(lines, sample, start);
  return header && heading.names === undefined ? asNames : heading;
}
