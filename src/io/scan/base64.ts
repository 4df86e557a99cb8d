// Base64 from bytes to bytes. The platform's own goes through strings, and stops at padding within the data.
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

/** The bytes of one or more base64 texts in a row, up to the first letter that belongs to none. They start `lead` bytes into their buffer. */
export function fromBase64(text: Uint8Array, lead: number): Uint8Array {
  const bytes = new Uint8Array(lead + Math.ceil(0.75 * text.length));
  let to = lead;
  let held = 0;
  let bits = 0;
  for (let from = 0; from < text.length; from++) {
    for (; held === 0 && from + 4 < text.length; from += 4, to += 3) {
      const group =
        (DIGITS[text[from]] << 18) |
        (DIGITS[text[from + 1]] << 12) |
        (DIGITS[text[from + 2]] << 6) |
        DIGITS[text[from + 3]];
      if (group < 0) break;
      bytes[to] = group >> 16;
      bytes[to + 1] = group >> 8;
      bytes[to + 2] = group;
    }
    const digit = DIGITS[text[from]];
    if (text[from] === PADDING) held = 0;
    else if (digit >= 0) {
      bits = (bits << 6) | digit;
      held += 6;
      if (held < 8) continue;
      held -= 8;
      bytes[to++] = bits >> held;
    } else if (text[from] > 32) break;
  }
  return bytes.subarray(lead, to);
}
