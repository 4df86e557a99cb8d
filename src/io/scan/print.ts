// Numbers to text without a string: the same digits as JavaScript's, which are the fewest that read back exactly.
// Numbers come in arrays, since a double that is passed to a function is put on the heap.
import { MOST_POWER, POWER_RESTS, POWERS, productError } from './decimal.js';

/** The room that any number needs, with its blank and the bytes beyond it that are written over. */
export const NUMBER_ROOM = 32;

/** The four digits of each number below 10,000, the first in the lowest byte. */
const QUARTETS = new Int32Array(10000);
for (let n = 0; n < 100; n++) QUARTETS[n] = 0x30303030 + (((n / 10) | 0) << 16) + ((n % 10) << 24);
for (let high = 1; high < 100; high++) {
  const front = (QUARTETS[high] >> 16) - 0x3030;
  for (let low = 0; low < 100; low++) QUARTETS[100 * high + low] = QUARTETS[low] + front;
}

const bits = new DataView(new ArrayBuffer(8));

/** Writes `count` numbers in rows of `width`, each after `lead` and a blank unless that byte is 0. Gives the end. */
export function printRows(
  view: DataView,
  at: number,
  values: Float64Array,
  count: number,
  width: number,
  lead: number,
) {
  for (let i = 0; i < count; ) {
    view.setUint16(at, 0x2000 | lead, true);
    at += lead === 0 ? 0 : 2;
    for (const end = i + width; i < end; i++) at = printNumber(view, at, values, i);
    view.setUint8(at - 1, 10);
  }
  return at;
}

/** Writes `values[i]` and a blank. Gives the end. */
export function printNumber(view: DataView, at: number, values: Float64Array, i: number): number {
  const value = values[i];
  const whole = value | 0;
  if (whole !== value || whole >>> 0 >= 1e8 || (whole === 0 && 1 / value < 0)) return printReal(view, at, values, i);
  const high = (whole / 10000) | 0;
  const low = QUARTETS[whole - 10000 * high];
  const first = high > 0 ? QUARTETS[high] : low;
  // The lowest bit that tells the digits from "0001" is in the first digit that counts.
  const marks = (first ^ 0x30303030) | 0x1000000;
  const zeros = (31 - Math.clz32(marks & -marks)) >> 3;
  view.setInt32(at, first >> (zeros << 3), true);
  at += 4 - zeros;
  view.setInt32(at, low, true);
  at += high > 0 ? 4 : 0;
  view.setUint8(at, 32);
  return at + 1;
}

/**
 * Scales the number to 17 digits before the point. Its neighbours are then less than 23 away, so the shortest text is
 * the nearest multiple of 100, or else of 10 or of 1, that is nearer to it than to them. Close calls are the engine's.
 */
function printReal(view: DataView, start: number, values: Float64Array, i: number): number {
  const x = Math.abs(values[i]);
  if (!(x > 1e-27 && x < 1e16)) return printAsString(view, start, values, i);
  bits.setFloat64(0, x, true);
  const top = bits.getInt32(4, true);
  const isPowerOfTwo = ((top & 0xfffff) | bits.getInt32(0, true)) === 0;
  // 1233 / 4096 is the logarithm of 2.
  let exponent = (((top >> 20) - 1023) * 1233) >> 12;
  exponent += +(x >= POWERS[MOST_POWER + exponent + 1]);
  const power = POWERS[MOST_POWER + 16 - exponent];
  const scaled = x * power;
  bits.setInt32(0, 0, true);
  bits.setInt32(4, (top & 0x7ff00000) - (53 << 20), true);
  const reach = bits.getFloat64(0, true) * power;

  // The lower eight digits are kept positive by a loan from the upper nine.
  let upper = ((scaled * 1e-8) | 0) - 1;
  const rest = scaled - upper * 1e8 + (productError(x, power, scaled) + x * POWER_RESTS[MOST_POWER + 16 - exponent]);
  const hundreds = 100 * ((rest * 0.01 + 0.5) | 0);
  const tens = 10 * ((rest * 0.1 + 0.5) | 0);
  const ones = (rest + 0.5) | 0;
  const toHundreds = Math.abs(rest - hundreds);
  const toTens = Math.abs(rest - tens);
  let lower = ones + ((tens - ones) & -(toTens < reach));
  lower += (hundreds - lower) & -(toHundreds < reach);
  const off = Math.abs(rest - lower);
  const carry = (lower / 1e8) | 0;
  upper += carry;
  lower -= 1e8 * carry;
  const doubt = (toHundreds - reach) * (toTens - reach) * (off - 0.5) * (off - 5);
  // The neighbour below a power of two is half as far.
  if (Math.abs(doubt) < 1e-3 || (isPowerOfTwo && off > 0) || upper < 1e8 || upper >= 1e9)
    return printAsString(view, start, values, i);

  view.setUint8(start, 45);
  const at = start + +(values[i] < 0);
  const hasExponent = exponent < -6;
  const before = hasExponent ? 1 : exponent + 1;
  view.setInt32(at, 0x30302e30, true);
  view.setInt32(at + 4, 0x30303030, true);
  const first = at + (before > 0 ? 1 : 2 - before);
  const lead = (upper / 1e8) | 0;
  const middle = upper - 1e8 * lead;
  const second = (middle / 10000) | 0;
  const fourth = (lower / 10000) | 0;
  view.setUint8(first, 48 + lead);
  view.setInt32(first + 1, QUARTETS[second], true);
  view.setInt32(first + 5, QUARTETS[middle - 10000 * second], true);
  view.setInt32(first + 9, QUARTETS[fourth], true);
  const last = QUARTETS[lower - 10000 * fourth];
  view.setInt32(first + 13, last, true);
  const point = at + Math.max(before, 1);
  for (let k = at; k < at + before; k++) view.setUint8(k, view.getUint8(k + 1));
  view.setUint8(point, 46);
  let end = first + 17 - (Math.clz32(last ^ 0x30303030) >> 3);
  end = Math.max(end, point + 1);
  while (view.getUint8(end - 1) === 48) end--;
  end -= +(end === point + 1);
  // "e-" and one digit or two.
  const digits = QUARTETS[Math.abs(exponent)] >> (exponent > -10 ? 24 : 16);
  view.setInt32(end, 0x2d65 | (digits << 16), true);
  end += (3 + +(exponent <= -10)) & -hasExponent;
  view.setUint8(end, 32);
  return end + 1;
}

function printAsString(view: DataView, at: number, values: Float64Array, i: number): number {
  const value = values[i];
  const text = value === 0 ? '-0' : Number.isFinite(value) ? `${value}` : `${value}`.toLowerCase().replace('inity', '');
  for (let k = 0; k < text.length; k++) view.setUint8(at++, text.charCodeAt(k));
  view.setUint8(at, 32);
  return at + 1;
}
