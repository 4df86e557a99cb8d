// Text to numbers, for the plain spellings. Whatever is refused here, the scanner reads the slow way.
import {
  ANY_BITS,
  FIELD_SIZE,
  FIELDS,
  INTEGERS,
  KIND,
  LEAST,
  MOST,
  NEXT,
  NUMBERS,
  OFFSET,
  OUTPUT,
  REALS,
  WIDTH,
} from '../src/io/scan/kernel-layout';
import { MOST_EXACT_POWER, MOST_POWER, power, powerRest, productError } from './decimal';

/** The last number that was parsed. */
let parsed: f64 = 0;

/** Puts the number at `at` into NUMBERS, and gives its end, or −1. */
export function parseNumber(at: i32): i32 {
  const end = parseReal(at);
  store<f64>(NUMBERS, parsed);
  return end;
}

/**
 * Reads up to `count` rows that end before `end`, and gives how many. Their end goes into OUTPUT. It stops before a row
 * that is unusual or out of range. With `byLine` each must fill a line, and unless it is 0, start with the letter `lead`.
 */
export function parseRows(start: i32, end: i32, count: i32, fields: i32, byLine: bool, lead: i32): i32 {
  let at = start;
  store<i32>(OUTPUT, at);
  for (let row = 0; row < count; row++) {
    while (at < end && load<u8>(at) <= 32) at++;
    if (lead !== 0 && i32(load<u16>(at++)) !== (0x2000 | lead)) return row;
    for (let field = FIELDS; field < FIELDS + FIELD_SIZE * fields; field += FIELD_SIZE) {
      for (let left = load<i32>(field, WIDTH); left > 0; left--) {
        for (let byte = load<u8>(at); byte <= 32; byte = load<u8>(++at))
          if (at >= end || (byLine && byte !== 32 && byte !== 9)) return row;
        const word = load<u64>(at);
        const digits = leadingDigits(word);
        if (load<u8>(at + digits) <= 32) {
          parsed = f64(valueOfDigits(word, digits));
          at += digits;
        } else at = parseReal(at);
        if (at < 0 || at >= end || load<u8>(at) > 32 || !keep(field)) return row;
      }
    }
    if (byLine) {
      while (load<u8>(at) === 32) at++;
      if (load<u8>(at) !== 10 && load<u8>(at) !== 13) return row;
    }
    store<i32>(OUTPUT, at);
  }
  return count;
}

/** Stores the number that was parsed, unless the field cannot have it. */
function keep(field: i32): bool {
  const next = load<i32>(field, NEXT);
  const kind = load<i32>(field, KIND);
  if (kind === REALS) {
    store<f64>(next, parsed);
    store<i32>(field, next + 8, NEXT);
  } else if (kind === INTEGERS) {
    const value = parsed - load<f64>(field, OFFSET);
    if (value !== trunc(value) || value < load<f64>(field, LEAST) || value > load<f64>(field, MOST)) return false;
    store<i32>(next, i32(value));
    store<i32>(field, next + 4, NEXT);
    store<i32>(field, load<i32>(field, ANY_BITS) | i32(value), ANY_BITS);
  }
  return true;
}

/** How many of the eight bytes of a word are digits before the first that is none. */
function leadingDigits(word: u64): i32 {
  const ones = u64.MAX_VALUE / 255;
  const others = ((word & (0xf0 * ones)) ^ (0x30 * ones)) | (((word & (0x0f * ones)) + 6 * ones) & (0x10 * ones));
  return i32(ctz(others) >> 3);
}

/** The number that the first 1 to 8 bytes of a word spell, by adding up pairs, then fours, and then both halves. */
function valueOfDigits(word: u64, count: i32): i32 {
  const digits = (word & (0x0f * (u64.MAX_VALUE / 255))) << u64(64 - 8 * count);
  const pairs = ((digits * 2561) >> 8) & (0xff * (u64.MAX_VALUE / 0xffff));
  const fours = ((pairs * 6553601) >> 16) & 0xffff0000ffff;
  return i32((fours * 42949672960001) >> 32);
}

/**
 * Sets `parsed` to the number at `start`. Gives its end, or −1. After Clinger (1990): one exact division if the digits
 * are few, and else a long product whose rounding is certain.
 */
function parseReal(start: i32): i32 {
  let byte = i32(load<u8>(start));
  const sign = byte === 45 ? -1.0 : 1.0;
  const first = start + i32(byte === 45 || byte === 43);
  let at = first;
  let whole: i64 = 0;
  for (byte = load<u8>(at); u32(byte - 48) < 10; byte = load<u8>(++at)) {
    if (at === first + 18) return -1;
    whole = 10 * whole + (byte - 48);
  }
  let hasDigits = at > first;
  let places = 0;
  // What the digits beyond the eighteenth are worth, in units of that one.
  let beyond = 0.0;
  if (byte === 46) {
    const point = ++at;
    for (let count = 8; count === 8; at += count) {
      const word = load<u64>(at);
      count = leadingDigits(word);
      if (count === 0 || f64(whole) >= power(18 - count)) break;
      whole = whole * i64(power(count)) + valueOfDigits(word, count);
    }
    for (byte = load<u8>(at); u32(byte - 48) < 10 && f64(whole) < 1e17; byte = load<u8>(++at))
      whole = 10 * whole + (byte - 48);
    places = at - point;
    for (let unit = 0.1; u32(byte - 48) < 10; byte = load<u8>(++at), unit *= 0.1) beyond += unit * f64(byte - 48);
    hasDigits = hasDigits || at > point;
  }
  // The exponent's letter is e, or d in Fortran.
  if ((byte | 33) === 101) {
    byte = load<u8>(++at);
    at += i32(byte === 45 || byte === 43);
    const word = load<u64>(at);
    const count = leadingDigits(word);
    if (count === 0) return -1;
    places += byte === 45 ? valueOfDigits(word, count) : -valueOfDigits(word, count);
    at += count;
  }
  if (!hasDigits || abs(places) > MOST_POWER) return -1;
  const high = f64(whole);
  if (high < 1e15 && u32(places) <= u32(MOST_EXACT_POWER)) {
    parsed = (sign * high) / power(places);
    return at;
  }
  const low = f64(whole - i64(high)) + beyond;
  const scale = power(-places);
  const product = high * scale;
  const rest = productError(high, scale, product) + (low * scale + high * powerRest(-places));
  const doubt = product * 1e-28;
  const nearest = product + (rest + doubt);
  parsed = sign * nearest;
  return nearest === product + (rest - doubt) ? at : -1;
}
