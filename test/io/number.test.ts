import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { formatNumber, POINT, scanNumber } from '../../io/text/number';

function scan(text) {
  const out = new Float64Array(1);
  return scanNumber(Buffer.from(`${text}\n`), 0, POINT, out, 0) === text.length ? out[0] : undefined;
}

const finiteDouble = fc.double({ noNaN: true, noDefaultInfinity: true });
const holds = (...args) => fc.assert(fc.property(...args), { seed: 1, numRuns: 20_000 });

describe('the number scanner', () => {
  it('reads back what is written, to the bit', () => {
    holds(finiteDouble, (value) => Object.is(scan(formatNumber(value)), value));
  });

  it('rounds any digits and exponent as Number does', () => {
    const digits = fc.bigInt(0n, 10n ** 34n).map(String);
    holds(digits, fc.nat(34), fc.nat(34), fc.integer({ min: -345, max: 270 }), (all, length, point, exponent) => {
      const kept = all.slice(0, length + 1);
      const text = `${kept.slice(0, point)}.${kept.slice(point)}e${exponent}`;
      return scan(text) === Number(text);
    });
  });

  it('rounds ties to even, and their neighbours away', () => {
    holds(fc.bigInt(2n ** 52n, 2n ** 53n - 1n), fc.bigInt(0n, 40n), fc.bigInt(-1n, 1n), (mantissa, shift, nudge) => {
      const text = String(((2n * mantissa + 1n) << shift) + nudge);
      return scan(text) === Number(text);
    });
  });

  it.each([
    ['1.5D+02', 150],
    ['+.5', 0.5],
    ['5.', 5],
    ['-0', -0],
    ['1e-400', 0],
    ['4.9e-324', Number.MIN_VALUE],
    [`0.${'0'.repeat(400)}25e401`, 2.5],
  ])('reads %.20s', (text, value) => expect(scan(text)).toBe(value));

  it.each(['', '.', '-', 'e5', '1e', '1e+', '1.2.3', '0x10', '1e309', 'nan'])("finds no number in '%s'", (text) => {
    expect(scan(text)).toBeUndefined();
  });
});
