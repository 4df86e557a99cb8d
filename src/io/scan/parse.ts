// Text to numbers without a string, for the plain spellings. Whatever is refused here, the scanner reads the slow way.
// Numbers go into arrays, since a double that a function returns is put on the heap.
import { MOST_EXACT_POWER, MOST_POWER, POWER_RESTS, POWERS, productError } from './decimal.js';

/** How far beyond the start of a number these functions may look. */
export const LOOKAHEAD = 72;

const SCALES = Int32Array.of(1, 10, 100, 1000, 10000);

/** Rows of numbers in text, and how far they have been read. */
export interface TextRows {
  view: DataView;
  at: number;
  width: number;
  /** Whether each row must fill a line. */
  byLine: boolean;
  /** The letter that starts each row, or 0. */
  lead: number;
}

/** Reads up to `count` rows, and gives how many. It stops before one that is unusual, or near the end of the view. */
export function parseRows(rows: TextRows, into: Float64Array, count: number): number {
  const { view, width, byLine, lead } = rows;
  const end = view.byteLength - LOOKAHEAD;
  let { at } = rows;
  for (let row = 0, i = 0; row < count; row++) {
    while (at < end && view.getUint8(at) <= 32) at++;
    if (lead !== 0 && (at >= end || view.getUint16(at, true) !== (0x2000 | lead))) return row;
    at += lead === 0 ? 0 : 1;
    for (const last = i + width; i < last; i++) {
      for (; at < end; at++) {
        const byte = view.getUint8(at);
        if (byte > 32) break;
        if (byLine && byte !== 32 && byte !== 9) return row;
      }
      if (at >= end) return row;
      const front = view.getInt32(at, true);
      const back = view.getInt32(at + 4, true);
      const inFront = leadingDigits(front);
      const inBack = leadingDigits(back) & -(inFront >> 2);
      if (view.getUint8(at + inFront + inBack) <= 32) {
        into[i] = Math.imul(valueOfDigits(front, inFront), SCALES[inBack]) + valueOfDigits(back, inBack);
        at += inFront + inBack;
        continue;
      }
      at = parseNumberAt(view, at, into, i);
      if (at < 0 || view.getUint8(at) > 32) return row;
    }
    if (byLine) {
      while (at < end && view.getUint8(at) === 32) at++;
      if (view.getUint8(at) !== 10 && view.getUint8(at) !== 13) return row;
    }
    rows.at = at;
  }
  return count;
}

/** How many of the four bytes of a word are digits before the first that is none. */
function leadingDigits(word: number): number {
  const others = ((word & 0xf0f0f0f0) ^ 0x30303030) | (((word & 0x0f0f0f0f) + 0x06060606) & 0x10101010);
  return (32 - Math.clz32(~others & ((others - 1) | 0))) >> 3;
}

/** The number that the first 0 to 4 bytes of a word spell. */
function valueOfDigits(word: number, count: number): number {
  const digits = ((word & 0x0f0f0f0f) << (16 - (count << 2))) << (16 - (count << 2));
  return Math.imul((Math.imul(digits, 2561) >> 8) & 0x00ff00ff, 6553601) >> 16;
}

/**
 * Sets `into[i]` to the number at `start`. Gives its end, or −1. After Clinger (1990): one exact division if the digits
 * are few, and else a long product whose rounding is certain.
 */
export function parseNumberAt(view: DataView, start: number, into: Float64Array, i: number): number {
  let byte = view.getUint8(start);
  const sign = 1 - 2 * +(byte === 45);
  const first = start + (+(byte === 45) | +(byte === 43));
  let at = first;
  let head = 0;
  for (byte = view.getUint8(at); (byte - 48) >>> 0 < 10 && at < first + 15; byte = view.getUint8(++at))
    head = 10 * head + (byte - 48);
  let digits = at - first;
  let places = 0;
  let tail = 0;
  let tailDigits = 0;
  if (byte === 46) {
    const point = ++at;
    let word = view.getInt32(at, true);
    let count = leadingDigits(word);
    for (; count === 4 && at < point + 32; count = leadingDigits(word)) {
      const value = valueOfDigits(word, 4);
      if (head < 1e11) head = 10000 * head + value;
      else {
        tail = 10000 * tail + value;
        tailDigits += 4;
      }
      at += 4;
      word = view.getInt32(at, true);
    }
    tail = tail * POWERS[MOST_POWER + count] + valueOfDigits(word, count);
    tailDigits += count;
    at += count;
    places = at - point;
    digits += places;
    byte = view.getUint8(at);
  }
  // The exponent's letter is e, or d in Fortran.
  if ((byte | 33) === 101) {
    byte = view.getUint8(++at);
    at += +(byte === 45) | +(byte === 43);
    const word = view.getInt32(at, true);
    const count = leadingDigits(word);
    if (count === 0) return -1;
    places += Math.imul(2 * +(byte === 45) - 1, valueOfDigits(word, count));
    at += count;
  }
  if (digits === 0 || tailDigits > 15 || Math.abs(places) > MOST_POWER) return -1;
  const shift = POWERS[MOST_POWER + tailDigits];
  const shifted = head * shift;
  const high = shifted + tail;
  if (high < 1e15 && places >>> 0 <= MOST_EXACT_POWER) {
    into[i] = (sign * high) / POWERS[MOST_POWER + places];
    return at;
  }
  const low = tail - (high - shifted) + productError(head, shift, shifted);
  const power = POWERS[MOST_POWER - places];
  const product = high * power;
  const rest = productError(high, power, product) + (low * power + high * POWER_RESTS[MOST_POWER - places]);
  const doubt = product * 1e-28;
  const nearest = product + (rest + doubt);
  into[i] = sign * nearest;
  return nearest === product + (rest - doubt) ? at : -1;
}
