import { InputError } from '../../errors.js';
import type { WriteOptions } from '../options.js';
import { type Column, listed, putColumn, strideOf } from './columns.js';
import { loadKernel } from './kernel.js';
import { NUMBER_ROOM, OUTPUT, OUTPUT_SIZE } from './kernel-layout.js';
import { type Numbers, type NumberType, SIZES } from './number-types.js';
import { printOnThreads, printTable, type Table } from './print-table.js';
import { numberText } from './text.js';

const LF = 10;
const LARGEST_FILE = 2 ** 31 - 1;
/** Small enough to stay in the processor's cache. */
const CHUNK = 1 << 18;

/** Builds a file as bytes: lines of text, and rows of numbers as text or binary. Numbers read back exactly. */
export class Output {
  readonly binary: boolean;
  private readonly sink: WriteOptions['sink'];
  private length = 0;
  private flushed = 0;
  private buffer = new Uint8Array(CHUNK);

  private view = new DataView(this.buffer.buffer);

  constructor(
    { binary = false, sink }: WriteOptions = {},
    private readonly littleEndian = true,
  ) {
    this.binary = binary;
    this.sink = sink;
  }

  /** The size of the file so far. */
  get position(): number {
    return this.flushed + this.length;
  }

  /** Appends text as UTF-8. */
  text(text: string): void {
    this.reserve(3 * text.length);
    const { buffer, length } = this;
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      if (code > 127) {
        this.length += new TextEncoder().encodeInto(text, buffer.subarray(length)).written;
        return;
      }
      buffer[length + i] = code;
    }
    this.length += text.length;
  }

  /** Appends text and a line end. */
  line(text: string | number): void {
    this.text(`${text}\n`);
  }

  /** Appends a number: in this type to a binary file, or else as a word and a blank. */
  value(type: NumberType, value: number): void {
    this.reserve(NUMBER_ROOM);
    if (!this.binary) {
      this.print(value);
      return;
    }
    const { view, length, littleEndian } = this;
    if (type === 'i32' || type === 'u32') {
      view.setInt32(length, value, littleEndian);
      this.length += 4;
    } else if (type === 'f64') {
      view.setFloat64(length, value, littleEndian);
      this.length += 8;
    } else if (type === 'i64' || type === 'u64') {
      view.setInt32(littleEndian ? length : length + 4, value, littleEndian);
      view.setInt32(littleEndian ? length + 4 : length, Math.floor(value / 2 ** 32), littleEndian);
      this.length += 8;
    } else {
      if (type === 'f32') view.setFloat32(length, value, littleEndian);
      else if (SIZES[type] === 2) view.setInt16(length, value, littleEndian);
      else view.setInt8(length, value);
      this.length += SIZES[type];
    }
  }

  /** Appends row `index` of a table `width` wide, with `offset` added to each number. */
  row(type: NumberType, table: Numbers, width: number, index: number, offset = 0): void {
    for (let k = index * width; k < (index + 1) * width; k++) this.value(type, offset ? table[k] + offset : table[k]);
  }

  /** Ends a row of numbers. */
  endRow(): void {
    if (!this.binary) this.buffer[this.length - 1] = LF;
  }

  /** Puts a comma after the last number of a text. */
  comma(): void {
    this.length--;
    this.text(', ');
  }

  /** Appends `count` rows, in text each on a line and after the letter `lead`. */
  rows(count: number, columns: Column[], lead = ''): void {
    if (!this.binary) {
      this.textRows({ count, columns, lead: lead ? lead.charCodeAt(0) : 0 });
      return;
    }
    const stride = strideOf(columns);
    const step = Math.ceil(CHUNK / 8 / stride);
    for (let from = 0; from < count; from += step) {
      const to = Math.min(count, from + step);
      this.reserve((to - from) * stride);
      const stretch = { view: this.view, littleEndian: this.littleEndian, at: this.length, stride, from, to };
      for (const column of columns)
        for (let k = 0; k < column.width; k++, stretch.at += SIZES[column.type]) putColumn(stretch, column, k);
      this.length += (to - from) * stride;
    }
  }

  /** Appends a whole table `width` wide. */
  table(type: NumberType, table: Numbers, width: number): void {
    this.rows(table.length / width, [listed(type, table, width)]);
  }

  /** Appends bytes as they are. */
  raw(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    this.buffer.set(bytes, this.length);
    this.length += bytes.length;
  }

  /** The file, or what of it has not gone to the sink. */
  bytes(): Uint8Array {
    return this.buffer.subarray(0, this.length);
  }

  private textRows(table: Table): void {
    if (this.sink?.pool && printOnThreads(table, this.sink.pool, (bytes) => this.flush(bytes))) return;
    // Room is made ahead, since a sink may use the kernel that holds the piece.
    this.reserve(OUTPUT_SIZE);
    printTable(table, (bytes) => {
      this.raw(bytes);
      this.reserve(OUTPUT_SIZE);
    });
  }

  private print(value: number): void {
    const kernel = loadKernel();
    if (!kernel) {
      this.text(`${numberText(value)} `);
      return;
    }
    const size = kernel.calls.printNumber(OUTPUT, value) - OUTPUT;
    for (let k = 0; k < size; k += 4) this.view.setInt32(this.length + k, kernel.integers[(OUTPUT + k) >> 2], true);
    this.length += size;
  }

  /** Hands the sink what is here, and then more. */
  private flush(more?: Uint8Array): void {
    if (this.length > 0) this.sink?.(this.bytes());
    if (more) this.sink?.(more);
    this.flushed += this.length + (more?.length ?? 0);
    this.length = 0;
  }

  private reserve(size: number): void {
    if (this.length + size <= this.buffer.length) return;
    if (this.sink) {
      this.flush();
      if (size <= this.buffer.length) return;
    }
    if (this.length + size > LARGEST_FILE) throw new InputError('the file would be larger than 2 GB');
    const larger = new Uint8Array(Math.min(LARGEST_FILE, 2 * (this.length + size)));
    larger.set(this.bytes());
    this.buffer = larger;
    this.view = new DataView(larger.buffer);
  }
}
