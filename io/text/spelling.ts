import { quoted } from '../input';

const PLAIN_NUMBER = /^[-+]?(\d+(\.\d*)?|\.\d+)([ed][-+]?\d+)?$/i;
const NOT_FINITE = /^[-+]?(nan|inf|infinity|∞)$/i;
const COMPLEX = /^\(?[-+]?[\d.][\d.e+\- ]*[ij]\)?$/i;

/** The value of a number written with a decimal point; undefined for other text. */
export function plainValue(text: string): number | undefined {
  return PLAIN_NUMBER.test(text) ? Number(text.replace(/d/i, 'e')) : undefined;
}

export function spellsNonFinite(text: string): boolean {
  return NOT_FINITE.test(text);
}

/** The sentence for text that stands where a finite number must. */
export function whyNotANumber(text: string): string {
  if (spellsNonFinite(text)) return `${quoted(text)} is not finite, and every entry must be.`;
  if (COMPLEX.test(text)) return `${quoted(text)} is complex, and orthokit works with real numbers only.`;
  if (Math.abs(plainValue(text) ?? 0) === Infinity) return `${quoted(text)} is too large for double precision.`;
  return `${quoted(text)} is not a number.`;
}
