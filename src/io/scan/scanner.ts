import { InputError } from '../../errors.js';
import { stored, strideOf, type Target, takeColumn } from './columns.js';
import { nearestDouble } from './decimal.js';
import { ARRAYS, type Numbers, type NumberType, SIZES } from './number-types.js';
import { decodeBytes, parseNumber, plainBytes, shown } from './text.js';

const [LF, CR, SPACE, QUOTE, HASH, PLUS, COMMA, MINUS, DOT, ZERO] = [10, 13, 32, 34, 35, 43, 44, 45, 46, 48];
const LONGEST_WORD = 1 << 16;

/**
 * Reads words and numbers straight from a file's bytes, as text or as binary, and names the line or offset in its
 * errors. In text, a # starts a comment.
 */
export class Scanner {
  at = 0;
  /** Whether `value` and `array` read binary numbers. */
  binary = false;
  littleEndian = true;
  /** Whether a comma parts numbers, as in Triangle's files. Otherwise it is a decimal sign. */
  commaParts = false;
  private readonly view: DataView;

  constructor(readonly bytes: Uint8Array) {
    if (bytes.length === 0) throw new InputError('the file is empty');
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  /** A scanner of a file that is text, or that starts with text, in any encoding. */
  static ofText(bytes: Uint8Array): Scanner {
    return new Scanner(plainBytes(bytes));
  }

  /** Throws an InputError about the present place. */
  fail(cause: string): never {
    const { bytes } = this;
    if (this.binary) throw new InputError(`offset ${Math.min(this.at, bytes.length)}: ${cause}`);
    let line = 1;
    for (let i = 0; i < Math.min(this.at, bytes.length - 1); i++)
      if (bytes[i] === LF || (bytes[i] === CR && bytes[i + 1] !== LF)) line++;
    throw new InputError(`line ${line}: ${cause}`);
  }

  /** Moves to the next word, and gives its first byte, or −1 at the end. */
  peek(): number {
    const { bytes } = this;
    for (let { at } = this; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte === HASH) while (at + 1 < bytes.length && bytes[at + 1] !== LF && bytes[at + 1] !== CR) at++;
      else if (byte > SPACE && !(byte === COMMA && this.commaParts)) {
        this.at = at;
        return byte;
      }
    }
    this.at = bytes.length;
    return -1;
  }

  /** Whether another word follows on this line. */
  hasMoreOnLine(): boolean {
    const { bytes } = this;
    for (; this.at < bytes.length; this.at++) {
      const byte = bytes[this.at];
      if (byte === LF || byte === CR || byte === HASH) return false;
      if (byte > SPACE && !(byte === COMMA && this.commaParts)) return true;
    }
    return false;
  }

  /** Whether a number follows on this line. */
  hasNumberOnLine(): boolean {
    return this.hasMoreOnLine() && this.isAtNumber();
  }

  /** Whether the next word starts like a number. */
  isAtNumber(): boolean {
    const byte = this.peek();
    return (byte >= ZERO && byte <= ZERO + 9) || byte === MINUS || byte === PLUS || byte === DOT;
  }

  /** Moves to the end of this line, or past its line end if `whole`. */
  skipLine(whole = false): void {
    const { bytes } = this;
    let { at } = this;
    while (at < bytes.length && bytes[at] !== LF && bytes[at] !== CR) at++;
    if (whole && at < bytes.length) at += bytes[at] === CR && bytes[at + 1] === LF ? 2 : 1;
    this.at = at;
  }

  /** The rest of this line, trimmed. */
  restOfLine(): string {
    const start = this.at;
    this.skipLine();
    return this.textFrom(start).trim();
  }

  /** Moves to the end of the word that the scanner is in. */
  skipWord(): void {
    const { bytes } = this;
    while (bytes[this.at] > SPACE && bytes[this.at] !== HASH && !(bytes[this.at] === COMMA && this.commaParts))
      this.at++;
  }

  /** Moves past `keyword`, which is in lower case, if it is the next word in any case. */
  accept(keyword: string): boolean {
    this.peek();
    const { bytes, at } = this;
    for (let i = 0; i < keyword.length; i++) if ((bytes[at + i] | 32) !== (keyword.charCodeAt(i) | 32)) return false;
    if (bytes[at + keyword.length] > SPACE) return false;
    this.at += keyword.length;
    return true;
  }

  /** Moves past `keyword`, which must come next. */
  expect(keyword: string): void {
    if (!this.accept(keyword)) this.fail(`expected ${keyword}, found ${shown(this.word())}`);
  }

  /** The next word, or undefined at the end. Text in double quotes is one word, and comes without them. */
  next(): string | undefined {
    const first = this.peek();
    if (first < 0) return undefined;
    const start = this.at;
    if (first === QUOTE) {
      const { bytes } = this;
      do this.at++;
      while (this.at < bytes.length && bytes[this.at] !== QUOTE && bytes[this.at] !== LF);
      const text = this.textFrom(start + 1);
      this.at++;
      return text;
    }
    this.skipWord();
    return this.textFrom(start);
  }

  /** The next word, which must be there. */
  word(): string {
    return this.next() ?? this.fail('the file ends too early');
  }

  /** The next word as a finite number. */
  number(): number {
    const value = this.real();
    return value - value === 0 ? value : this.fail(`expected a finite number, found ${value}`);
  }

  /** The next word as a number, which may be NaN or infinite, as values of fields are. */
  real(): number {
    const first = this.peek();
    const { bytes } = this;
    const { length } = bytes;
    const start = first === MINUS || first === PLUS ? this.at + 1 : this.at;
    let at = start;
    let head = 0;
    let digit = 0;
    for (; at < length; at++) {
      digit = bytes[at] - ZERO;
      if (digit < 0 || digit > 9) break;
      head = head * 10 + digit;
    }
    if (at - start > 15) return this.unusualNumber();
    if ((digit <= SPACE - ZERO || (digit === COMMA - ZERO && this.commaParts)) && at > start) {
      this.at = at;
      return first === MINUS ? -head : head;
    }
    let tail = 0;
    let tailDigits = 0;
    let places = 0;
    if (digit === DOT - ZERO) {
      for (at++; at < length; at++, places++) {
        digit = bytes[at] - ZERO;
        if (digit < 0 || digit > 9) break;
        if (head < 1e14) head = head * 10 + digit;
        else {
          tail = tail * 10 + digit;
          tailDigits++;
        }
      }
      if (at === start + 1) return this.unusualNumber();
    }
    if (at === start) return this.unusualNumber();
    // The exponent's letter is e, or d in Fortran.
    if (at < length && (bytes[at] | 33) === 101) {
      const sign = bytes[++at];
      if (sign === MINUS || sign === PLUS) at++;
      const from = at;
      let exponent = 0;
      while (at < length && bytes[at] >= ZERO && bytes[at] <= ZERO + 9) exponent = exponent * 10 + bytes[at++] - ZERO;
      if (at === from) return this.unusualNumber();
      places += sign === MINUS ? exponent : -exponent;
    }
    const value = nearestDouble(head, tail, tailDigits, places);
    if (Number.isNaN(value) || (at < length && bytes[at] > SPACE && !(bytes[at] === COMMA && this.commaParts)))
      return this.unusualNumber();
    this.at = at;
    return first === MINUS ? -value : value;
  }

  /** The next number: of this type in a binary file, or else a word. */
  value(type: NumberType): number {
    if (!this.binary) return this.real();
    const { view, at, littleEndian } = this;
    if (type === 'i32') return view.getInt32(this.advance(4), littleEndian);
    if (type === 'f64') return view.getFloat64(this.advance(8), littleEndian);
    if (type === 'u8') return view.getUint8(this.advance(1));
    if (type === 'f32') return view.getFloat32(this.advance(4), littleEndian);
    if (type === 'u32') return view.getUint32(this.advance(4), littleEndian);
    if (type === 'i8') return view.getInt8(this.advance(1));
    if (type === 'i16') return view.getInt16(this.advance(2), littleEndian);
    if (type === 'u16') return view.getUint16(this.advance(2), littleEndian);
    this.advance(8);
    const high = view.getInt32(littleEndian ? at + 4 : at, littleEndian);
    return high * 2 ** 32 + view.getUint32(littleEndian ? at : at + 4, littleEndian);
  }

  /** Like `value`, for a number that must be finite. */
  finite(type: NumberType): number {
    const value = this.value(type);
    return value - value === 0 ? value : this.fail(`expected a finite number, found ${value}`);
  }

  /** Like `value`, for a tag or another whole number of 32 bits. */
  integer(type: NumberType = 'i32'): number {
    const value = this.value(type);
    return (value | 0) === value ? value | 0 : this.fail(`expected a whole number of 32 bits, found ${value}`);
  }

  /** Reads the number of one of `count` vertices that the file numbers from `first`, and gives its index. */
  index(type: NumberType, count: number, first: number): number {
    const index = this.value(type) - first;
    if (index >>> 0 === index && index < count) return index | 0;
    return this.fail(`there is no vertex ${index + first}: the file has ${count}, numbered from ${first}`);
  }

  /** Reads a count of things that follow, each of `width` numbers or more. */
  count(type: NumberType = 'i32', width = 1): number {
    return this.fitting(this.value(type), width);
  }

  /** Gives `count`, if the rest of the file has room for that many things of `width` numbers. */
  fitting(count: number, width = 1): number {
    if (!Number.isInteger(count) || count < 0) this.fail(`${count} is not a count`);
    if (count * width * (this.binary ? 1 : 2) <= this.bytes.length - this.at + 1) return count;
    return this.fail(`the file ends too early for a count of ${count}`);
  }

  /** The next `count` numbers, in an array of their own. */
  array(type: NumberType, count: number): Numbers {
    this.fitting(count, this.binary ? SIZES[type] : 1);
    if (this.binary && this.littleEndian && type !== 'i64' && type !== 'u64') {
      const start = this.advance(count * SIZES[type]);
      return new ARRAYS[type](new Uint8Array(this.bytes.subarray(start, this.at)).buffer);
    }
    if (type === 'i32') {
      const values = new Int32Array(count);
      this.rows(count, [stored(type, values)]);
      return values;
    }
    const values = new Float64Array(count);
    if (this.binary && type === 'f64') {
      const { view } = this;
      for (let i = 0, at = this.advance(8 * count); i < count; i++, at += 8) values[i] = view.getFloat64(at);
    } else for (let i = 0; i < count; i++) values[i] = this.value(type);
    return values;
  }

  /** Reads `count` rows of a table into arrays that hold zeros. */
  rows(count: number, targets: Target[]): void {
    const { view, littleEndian } = this;
    const stride = strideOf(targets);
    let from = 0;
    while (this.binary && from < count) {
      const to = Math.min(count, from + 1024);
      const stretch = { view, littleEndian, at: this.at, stride, from, to };
      let isSound = this.at + (to - from) * stride <= this.bytes.length;
      for (const target of targets)
        for (let k = 0; k < target.width; k++, stretch.at += SIZES[target.type])
          isSound &&= takeColumn(stretch, target, k);
      if (!isSound) break;
      this.at += (to - from) * stride;
      from = to;
    }
    for (let i = from; i < count; i++) {
      for (const { type, into, width, first, count: vertices } of targets) {
        for (let k = i * width; k < (i + 1) * width; k++) {
          if (!into) this.value(type);
          else if (into instanceof Float64Array) into[k] = this.finite(type);
          else into[k] = vertices === undefined ? this.integer(type) : this.index(type, vertices, first);
        }
      }
    }
  }

  /** Moves on by `size` bytes, and gives the offset before. */
  advance(size: number): number {
    const { at } = this;
    if (at + size > this.bytes.length) this.fail('the file ends too early');
    this.at = at + size;
    return at;
  }

  /** Moves past the next place that holds the ASCII `text`. */
  skipPast(text: string): void {
    const at = indexOfText(this.bytes, text, this.at);
    if (at < 0) this.fail(`the file ends before ${shown(text)}`);
    this.at = at + text.length;
  }

  private textFrom(start: number): string {
    const part = this.bytes.subarray(start, Math.min(this.at, start + LONGEST_WORD));
    const isShortAscii = part.length < 64 && part.every((byte) => byte < 128);
    return isShortAscii ? String.fromCharCode(...part) : decodeBytes(part);
  }

  private unusualNumber(): number {
    const word = this.word();
    const value = parseNumber(word.replace(',', '.'));
    if (!Number.isNaN(value) || /^[+-]?nan(\(\w*\))?$/i.test(word)) return value;
    if (/^[+-]?inf(inity)?$/i.test(word)) return word[0] === '-' ? -Infinity : Infinity;
    return this.fail(`expected a number, found ${shown(word)}`);
  }
}

/** The first offset from `from` on at which the bytes spell the ASCII `text`, or −1. */
export function indexOfText(bytes: Uint8Array, text: string, from = 0): number {
  const first = text.charCodeAt(0);
  for (let at = bytes.indexOf(first, from); at >= 0; at = bytes.indexOf(first, at + 1)) {
    let same = 1;
    while (same < text.length && bytes[at + same] === text.charCodeAt(same)) same++;
    if (same === text.length) return at;
  }
  return -1;
}
