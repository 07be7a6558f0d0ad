// Decimal text to the nearest double. Short numbers take one exact operation (Clinger, "How to read floating point
// numbers accurately", 1990). Longer ones are multiplied out in double-double arithmetic (Dekker, "A floating-point
// technique for extending the available precision", 1971), which settles all but near ties. Those go to Number().

import { latin1 } from '../input';

export const POINT = 46;
const [PLUS, MINUS, ZERO] = [43, 45, 48];

const EXACT_POWERS = [
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20,
  1e21, 1e22,
];
/** Below this, one more digit keeps an integer under 2⁵³. */
const ROOM_FOR_A_DIGIT = 9e14;
const MAX_TAIL_DIGITS = 15;
/** With up to 31 digits and exponents up to this, no term below overflows or loses bits to underflow. */
const MAX_EXPONENT = 260;
/** The product's relative error is a few times 2⁻¹⁰⁴. */
const UNCERTAINTY = 2 ** -96;
const SPLITTER = 2 ** 27 + 1;

/** 10ᵉ as a high and a low part, each pair worked out at its first use. */
const powers = /* @__PURE__ */ new Float64Array(2 * (2 * MAX_EXPONENT + 1));

function computePower(exponent: number, place: number): void {
  // Scaled by 2^shift, the power is an integer of about 128 bits.
  const shift = BigInt(128 - Math.round(exponent * Math.log2(10)));
  const magnitude = 10n ** BigInt(Math.abs(exponent));
  const scaled = exponent >= 0 ? magnitude << shift : (1n << shift) / magnitude;
  const unscale = shift >= 0 ? 1 / Number(1n << shift) : Number(1n << -shift);
  const high = Number(scaled);
  powers[place] = high * unscale;
  powers[place + 1] = Number(scaled - BigInt(high)) * unscale;
}

/** ab − fl(ab), exactly. */
function productError(a: number, b: number, product: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  return aHigh * bHigh - product + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh);
}

function parseSlowly(bytes: Uint8Array, start: number, end: number): number {
  return Number(latin1(bytes.subarray(start, end)).replace(',', '.').replace(/d/i, 'e'));
}

/**
 * Reads the number that starts at `start` into out[index], and returns the position after it: −1 if there is none, or
 * if it overflows. `point` is the decimal mark's byte. The exponent's letter may be Fortran's D. A byte that is no
 * part of a number must follow. One function, since V8 would box each double that crossed a call.
 */
export function scanNumber(bytes: Uint8Array, start: number, point: number, out: Float64Array, index: number): number {
  let p = start;
  const first = bytes[p];
  p += +(first === MINUS) | +(first === PLUS);
  const digitsStart = p;
  // The digits are head·10^tailDigits + tail.
  let head = 0;
  let tail = 0;
  let tailDigits = 0;
  let pointAt = -1;
  for (; ; p++) {
    const digit = bytes[p] - ZERO;
    if (digit >>> 0 > 9) {
      if (digit !== point - ZERO || pointAt >= 0) break;
      pointAt = p;
    } else if (head < ROOM_FOR_A_DIGIT) {
      head = head * 10 + digit;
    } else {
      tail = tail * 10 + digit;
      tailDigits++;
    }
  }
  if (p - digitsStart === (pointAt < 0 ? 0 : 1)) return -1;

  let exponent = pointAt < 0 ? 0 : pointAt + 1 - p;
  // Setting these two bits turns D, E and d into e.
  if ((bytes[p] | 33) === 101) {
    const sign = bytes[++p];
    if (sign === MINUS || sign === PLUS) p++;
    const exponentStart = p;
    let written = 0;
    for (; (bytes[p] - ZERO) >>> 0 <= 9; p++) written = Math.min(written * 10 + bytes[p] - ZERO, 1e9);
    if (p === exponentStart) return -1;
    exponent += sign === MINUS ? -written : written;
  }

  const sign = 1 - 2 * +(first === MINUS);
  if (tailDigits === 0 && exponent >= -22 && exponent <= 22) {
    out[index] = sign * (exponent < 0 ? head / EXACT_POWERS[-exponent] : head * EXACT_POWERS[exponent]);
    return p;
  }
  if (tailDigits <= MAX_TAIL_DIGITS && exponent >= -MAX_EXPONENT && exponent <= MAX_EXPONENT) {
    const place = 2 * (exponent + MAX_EXPONENT);
    if (powers[place] === 0) computePower(exponent, place);
    const shifted = head * EXACT_POWERS[tailDigits];
    const digitsHigh = shifted + tail;
    const digitsLow = shifted - digitsHigh + tail + productError(head, EXACT_POWERS[tailDigits], shifted);
    const high = digitsHigh * powers[place];
    const low =
      productError(digitsHigh, powers[place], high) + (digitsHigh * powers[place + 1] + digitsLow * powers[place]);
    const rounded = high + (low + high * UNCERTAINTY);
    if (rounded === high + (low - high * UNCERTAINTY)) {
      out[index] = sign * rounded;
      return p;
    }
  }
  out[index] = parseSlowly(bytes, start, p);
  return Number.isFinite(out[index]) ? p : -1;
}

/** The shortest text that reads back to the same bits. */
export function formatNumber(value: number): string {
  return Object.is(value, -0) ? '-0.0' : String(value);
}
