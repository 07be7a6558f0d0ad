import { plainValue, spellsNonFinite } from '../text/spelling';
import { unquote } from './cells';

export type DecimalMark = '.' | ',';

/** Digits in threes, as in 1,234,567.8 or 1 234 567,8. The first group never starts with 0. */
const GROUPED: Record<DecimalMark, RegExp> = {
  '.': /^([-+]?[1-9]\d{0,2}([,'’ \u00a0\u202f\u2009])\d{3}(?:\2\d{3})*)(\.\d*)?$/,
  ',': /^([-+]?[1-9]\d{0,2}([.'’ \u00a0\u202f\u2009])\d{3}(?:\2\d{3})*)(,\d*)?$/,
};

/** What programs write for a value that they lack. */
const MISSING = /^(n\/?a|n\.[ad]\.?|null|none|missing|[-.?]|#[\p{L}/0]+[!?]|#N\/?[AVD]|#{3,})$/iu;

/** The cell's value if the decimal mark is this one, else undefined. */
export function cellValue(cell: string, mark: DecimalMark): number | undefined {
  let text = unquote(cell).replaceAll('−', '-');
  const grouped = GROUPED[mark].exec(text);
  if (grouped !== null) text = grouped[1].replaceAll(grouped[2], '') + (grouped[3] ?? '');
  if (mark === ',' && text.includes('.')) return undefined;
  return plainValue(text.replace(mark, '.'));
}

export function isNumber(cell: string): boolean {
  return cellValue(cell, '.') !== undefined || cellValue(cell, ',') !== undefined;
}

export function isMissingValue(cell: string): boolean {
  return MISSING.test(unquote(cell)) || spellsNonFinite(unquote(cell));
}

/** The decimal mark that the cell proves, by being a number with that mark only. */
export function provenMark(cell: string): DecimalMark | undefined {
  const [withPoint, withComma] = [cellValue(cell, '.'), cellValue(cell, ',')];
  if ((withPoint === undefined) === (withComma === undefined)) return undefined;
  return withPoint === undefined ? ',' : '.';
}
