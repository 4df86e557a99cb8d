import { InputError } from '../../errors.js';
import { stored, type Target } from './columns.js';
import { KernelInput } from './kernel.js';
import { NUMBERS } from './kernel-layout.js';
import { ARRAYS, type Numbers, type NumberType, SIZES } from './number-types.js';
import { copyBytes, type FileBytes, FileWindow, PagedFile, wholeFile } from './paged-file.js';
import { type RowLayout, RowReader } from './row-reader.js';
import { decodeBytes, isPlain, parseNumber, plainBytes, shown } from './text.js';

const [LF, CR, SPACE, QUOTE, HASH, PLUS, COMMA, MINUS, DOT, ZERO] = [10, 13, 32, 34, 35, 43, 44, 45, 46, 48];
const LONGEST_WORD = 1 << 16;
const FEW_ROWS = 4;
/** A longer one may be read the slow way. */
const LONGEST_NUMBER = 64;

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
  /** The file's bytes, of which only those from the present place to the end of its line are sure to be loaded. */
  readonly near: Uint8Array;
  private readonly view: DataView;
  private readonly window: FileWindow;
  private readonly table: RowReader;
  private readonly input: KernelInput | undefined;
  /** Any line that starts between these offsets is loaded to its end. */
  private heldFrom = 0;
  private heldTo: number;

  constructor(readonly file: FileBytes) {
    if (file.length === 0) throw new InputError('the file is empty');
    this.near = file instanceof PagedFile ? file.pages : file;
    this.heldTo = file instanceof PagedFile ? 0 : file.length;
    this.view = new DataView(this.near.buffer, this.near.byteOffset, file.length);
    this.window = new FileWindow(file);
    this.input = KernelInput.of(file);
    this.table = new RowReader(this, this.window, this.input);
  }

  /** A scanner of a file that is text, or that starts with text, in any encoding. */
  static ofText(file: FileBytes): Scanner {
    return new Scanner(isPlain(file.subarray(0, 3)) ? file : plainBytes(wholeFile(file)));
  }

  /** The whole file. */
  get bytes(): Uint8Array {
    if (this.heldFrom > 0 || this.heldTo < this.file.length) wholeFile(this.file);
    this.heldFrom = 0;
    this.heldTo = this.file.length;
    return this.near;
  }

  /** What follows the present place. */
  rest(): Uint8Array {
    return this.file.subarray(this.at);
  }

  /** Throws an InputError about the present place. */
  fail(cause: string): never {
    if (this.binary) throw new InputError(`offset ${Math.min(this.at, this.file.length)}: ${cause}`);
    const { bytes } = this;
    let line = 1;
    for (let i = 0; i < Math.min(this.at, bytes.length - 1); i++)
      if (bytes[i] === LF || (bytes[i] === CR && bytes[i + 1] !== LF)) line++;
    throw new InputError(`line ${line}: ${cause}`);
  }

  /** Moves to the next word, and gives its first byte, or −1 at the end. */
  peek(): number {
    const bytes = this.line();
    for (let { at } = this; at < bytes.length; at++) {
      if (at >= this.heldTo) this.hold(at);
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
    const bytes = this.line();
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
    const bytes = this.line();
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
    const bytes = this.line();
    while (bytes[this.at] > SPACE && bytes[this.at] !== HASH && !(bytes[this.at] === COMMA && this.commaParts))
      this.at++;
  }

  /** Moves past `keyword`, which is in lower case, if it is the next word in any case. */
  accept(keyword: string): boolean {
    this.peek();
    const { near: bytes, at } = this;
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
      const bytes = this.near;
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
    this.peek();
    const { input } = this;
    if (!input) return this.plainNumber();
    const { calls, bytes, reals } = input.kernel;
    const at = input.cover(this.at, LONGEST_NUMBER);
    const end = calls.parseNumber(at);
    if (end < 0 || end >= input.end || (bytes[end] > SPACE && !(bytes[end] === COMMA && this.commaParts)))
      return this.unusualNumber();
    this.at += end - at;
    return reals[NUMBERS >> 3];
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
    if (count * width * (this.binary ? 1 : 2) <= this.file.length - this.at + 1) return count;
    return this.fail(`the file ends too early for a count of ${count}`);
  }

  /** The next `count` numbers, in an array of their own. */
  array(type: NumberType, count: number): Numbers {
    this.fitting(count, this.binary ? SIZES[type] : 1);
    if (this.binary && this.littleEndian && type !== 'i64' && type !== 'u64') {
      const values = new ARRAYS[type](count);
      if (this.at + values.byteLength > this.file.length) this.fail('the file ends too early');
      copyBytes(this.file, this.at, new Uint8Array(values.buffer));
      this.at += values.byteLength;
      return values;
    }
    if (type === 'i32') {
      const values = new Int32Array(count);
      this.rows(count, [stored(type, values)]);
      return values;
    }
    const values = new Float64Array(count);
    this.rows(count, [stored(type, values)], (i) => {
      values[i] = this.value(type);
    });
    return values;
  }

  /** Reads `count` rows of a table into arrays that hold zeros. One that is unusual or amiss goes to `readRow`. */
  rows(count: number, targets: Target[], readRow = (i: number) => this.row(i, targets), layout: RowLayout = {}): void {
    // Where the quick way keeps failing, it is tried less often.
    for (let i = 0, misses = 0; i < count; ) {
      const taken = count - i < FEW_ROWS ? 0 : this.table.take(i, count, targets, layout);
      misses = taken > 0 ? 0 : misses + 1;
      i += taken;
      for (const end = Math.min(count, i + misses); i < end; i++) readRow(i);
    }
  }

  /** Reads up to `most` rows, for as long as they are plain and sound, and gives how many. It may stop sooner. */
  someRows(most: number, targets: Target[], layout: RowLayout): number {
    return this.table.take(0, most, targets, layout);
  }

  /** Moves on by `size` bytes, which are then in `near`, and gives the offset before. */
  advance(size: number): number {
    const { at } = this;
    if (at + size > this.file.length) this.fail('the file ends too early');
    if (at < this.heldFrom || at + size > this.heldTo) this.hold(at, size);
    this.at = at + size;
    return at;
  }

  /** The first offset from `from` on that holds this byte, or −1. */
  indexOf(byte: number, from: number): number {
    return this.window.indexOf(byte, from);
  }

  /** Moves past the next place that holds the ASCII `text`. */
  skipPast(text: string): void {
    const at = indexOfText(this.bytes, text, this.at);
    if (at < 0) this.fail(`the file ends before ${shown(text)}`);
    this.at = at + text.length;
  }

  private row(i: number, targets: Target[]): void {
    for (const { type, into, width, first, count } of targets) {
      for (let k = i * width; k < (i + 1) * width; k++) {
        if (!into) this.value(type);
        else if (into instanceof Float64Array) into[k] = this.finite(type);
        else into[k] = count === undefined ? this.integer(type) : this.index(type, count, first);
      }
    }
  }

  private line(): Uint8Array {
    if (this.at < this.heldFrom || this.at >= this.heldTo) this.hold(this.at);
    return this.near;
  }

  /** Loads `size` bytes, and on to the next line feed. */
  private hold(from: number, size = 0): void {
    const { file } = this;
    if (!(file instanceof PagedFile) || from >= file.length) return;
    let end = from + Math.max(size, file.pageSize);
    let found = -1;
    for (; found < 0 && end < file.length; end += file.pageSize) {
      found = file.subarray(end, end + file.pageSize).indexOf(LF);
      if (found >= 0) this.heldTo = end + found + 1;
    }
    if (found < 0) this.heldTo = file.length;
    this.heldFrom = from;
    file.subarray(from, this.heldTo);
  }

  private textFrom(start: number): string {
    const part = this.near.subarray(start, Math.min(this.at, start + LONGEST_WORD));
    const isShortAscii = part.length < 64 && part.every((byte) => byte < 128);
    return isShortAscii ? String.fromCharCode(...part) : decodeBytes(part);
  }

  /** Without the kernel. */
  private plainNumber(): number {
    const { near } = this;
    let { at } = this;
    let word = '';
    for (; near[at] > COMMA && near[at] <= ZERO + 9; at++) word += String.fromCharCode(near[at]);
    if (word === '' || near[at] > SPACE || Number.isNaN(+word)) return this.unusualNumber();
    this.at = at;
    return +word;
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
