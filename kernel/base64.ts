// Base64, for whole groups of three bytes and four letters.
import { NUMBERS, OUTPUT } from '../src/io/scan/kernel-layout';

const LETTERS = memory.data(64);
/** The digit of each letter plus 1, or 0. */
const DIGITS = memory.data(256);
for (let digit = 0; digit < 64; digit++) {
  const letter = digit + (digit < 26 ? 65 : digit < 52 ? 71 : digit < 62 ? -4 : digit === 62 ? -19 : -16);
  store<u8>(LETTERS + digit, letter);
  store<u8>(DIGITS + letter, digit + 1);
}

/** Writes groups from NUMBERS into OUTPUT. */
export function encodeBase64(groups: i32): void {
  for (let from = NUMBERS, to = OUTPUT; to < OUTPUT + 4 * groups; from += 3, to += 4) {
    const bits = bswap(load<u32>(from));
    store<u32>(
      to,
      letterOf(bits >> 26) | (letterOf(bits >> 20) << 8) | (letterOf(bits >> 14) << 16) | (letterOf(bits >> 8) << 24),
    );
  }
}

/** Decodes up to `most` groups into OUTPUT, and gives how many. */
export function decodeBase64(start: i32, most: i32): i32 {
  for (let count = 0, at = start; count < most; count++, at += 4) {
    const bits = (digitAt(at) << 18) | (digitAt(at + 1) << 12) | (digitAt(at + 2) << 6) | digitAt(at + 3);
    if (bits < 0) return count;
    store<i32>(OUTPUT + 3 * count, bswap(bits << 8));
  }
  return most;
}

function letterOf(bits: u32): u32 {
  return load<u8>(LETTERS + (bits & 63));
}

function digitAt(at: i32): i32 {
  return i32(load<u8>(DIGITS + load<u8>(at))) - 1;
}
