// Base64 from bytes to bytes. The platform's own goes through strings, and stops at padding within the data.
import { type FileBytes, FileWindow } from './paged-file.js';

const LETTERS = new TextEncoder().encode('ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/');
const DIGITS = new Int8Array(256).map((_, byte) => LETTERS.indexOf(byte));
const PADDING = 61;

/** The two letters of each twelve bits. */
const PAIRS = new Uint16Array(4096).map((_, bits) => (LETTERS[bits >> 6] << 8) | LETTERS[bits & 63]);

/** The base64 text of some bytes, at the start of `room`. */
export function toBase64(bytes: Uint8Array, room: Uint8Array): Uint8Array {
  const text = room.subarray(0, 4 * Math.ceil(bytes.length / 3));
  const view = new DataView(text.buffer, text.byteOffset);
  const put = (to: number, bits: number) => view.setUint32(to, (PAIRS[bits >> 12] << 16) | PAIRS[bits & 4095]);
  const whole = bytes.length - (bytes.length % 3);
  for (let from = 0, to = 0; from < whole; from += 3, to += 4)
    put(to, (bytes[from] << 16) | (bytes[from + 1] << 8) | bytes[from + 2]);
  if (whole === bytes.length) return text;
  put(text.length - 4, (bytes[whole] << 16) | ((bytes.at(whole + 1) ?? 0) << 8));
  return text.fill(PADDING, text.length - 3 + (bytes.length % 3));
}

/**
 * The bytes of one or more base64 texts in a row between two offsets of a file, up to the first letter that belongs to
 * none. They start `lead` bytes into their buffer.
 */
export function fromBase64(file: FileBytes, start: number, end: number, lead: number): Uint8Array {
  const bytes = new Uint8Array(lead + Math.ceil(0.75 * Math.max(0, end - start)) + 1);
  const view = new DataView(bytes.buffer);
  const window = new FileWindow(file);
  let to = lead;
  let held = 0;
  let bits = 0;
  for (let from = start; from < end; ) {
    const at = window.cover(from, 4);
    const most = Math.min(end - from, window.bytes.length - at, 1 << 14) >> 2;
    const groups = held === 0 ? decodeGroups(window.view, at, view, to, most) : 0;
    from += 4 * groups;
    to += 3 * groups;
    if (groups > 0) continue;
    const letter = window.bytes[at];
    from++;
    if (letter === PADDING) held = 0;
    else if (DIGITS[letter] >= 0) {
      bits = (bits << 6) | DIGITS[letter];
      held += 6;
      if (held < 8) continue;
      held -= 8;
      bytes[to++] = bits >> held;
    } else if (letter > 32) break;
  }
  return bytes.subarray(lead, to);
}

/** Decodes up to `most` groups of four letters, and gives how many. It writes one byte too far. */
function decodeGroups(text: DataView, from: number, bytes: DataView, to: number, most: number): number {
  for (let count = 0; count < most; count++, from += 4, to += 3) {
    const word = text.getInt32(from, true);
    const group =
      (DIGITS[word & 255] << 18) |
      (DIGITS[(word >> 8) & 255] << 12) |
      (DIGITS[(word >> 16) & 255] << 6) |
      DIGITS[word >>> 24];
    if (group < 0) return count;
    bytes.setInt32(to, group << 8);
  }
  return most;
}
