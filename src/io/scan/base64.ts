// Base64 from bytes to bytes. The platform's own goes through strings, and stops at padding within the data.
import { KernelInput, loadKernel } from './kernel.js';
import { NUMBERS, OUTPUT } from './kernel-layout.js';
import { type FileBytes, FileWindow } from './paged-file.js';

const LETTERS = new TextEncoder().encode('ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/');
const DIGITS = new Int8Array(256).map((_, byte) => LETTERS.indexOf(byte));
const PADDING = 61;

/** The groups of three bytes that the kernel takes at a time. */
const GROUPS = 1 << 14;

/** The base64 text of some bytes, at the start of `room`. */
export function toBase64(bytes: Uint8Array, room: Uint8Array): Uint8Array {
  const text = room.subarray(0, 4 * Math.ceil(bytes.length / 3));
  const [kernel, whole] = [loadKernel(), Math.floor(bytes.length / 3)];
  for (let group = 0; kernel && group < whole; group += GROUPS) {
    const count = Math.min(GROUPS, whole - group);
    kernel.bytes.set(bytes.subarray(3 * group, 3 * (group + count)), NUMBERS);
    kernel.calls.encodeBase64(count);
    text.set(kernel.bytes.subarray(OUTPUT, OUTPUT + 4 * count), 4 * group);
  }
  for (let group = kernel ? whole : 0; 3 * group < bytes.length; group++) {
    const bits = (bytes[3 * group] << 16) | (bytes[3 * group + 1] << 8) | bytes[3 * group + 2];
    for (let k = 0; k < 4; k++)
      text[4 * group + k] = 3 * group + k > bytes.length ? PADDING : LETTERS[(bits >> (18 - 6 * k)) & 63];
  }
  return text;
}

/**
 * The bytes of one or more base64 texts in a row between two offsets of a file, up to the first letter that belongs to
 * none. They start `lead` bytes into their buffer.
 */
export function fromBase64(file: FileBytes, start: number, limit: number, lead: number): Uint8Array {
  const end = Math.min(limit, file.length);
  const bytes = new Uint8Array(lead + Math.ceil(0.75 * Math.max(0, end - start)));
  const [input, window] = [KernelInput.of(file), new FileWindow(file)];
  let to = lead;
  let held = 0;
  let bits = 0;
  for (let from = start; from < end; ) {
    const groups = input && held === 0 ? decodeGroups(input, from, end, bytes, to) : 0;
    from += 4 * groups;
    to += 3 * groups;
    if (groups > 0) continue;
    const at = (input ?? window).cover(from, 1);
    const letter = (input?.kernel ?? window).bytes[at];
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

/** Decodes some groups of four letters between two offsets, and gives how many. */
function decodeGroups(input: KernelInput, from: number, end: number, bytes: Uint8Array, to: number): number {
  const { kernel } = input;
  const at = input.cover(from, 4);
  const groups = kernel.calls.decodeBase64(at, Math.min(end - from, input.end - at) >> 2);
  bytes.set(kernel.bytes.subarray(OUTPUT, OUTPUT + 3 * groups), to);
  return groups;
}
