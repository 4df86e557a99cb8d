// The quick way through a table: many rows at a time, for as long as they are plain and sound.
import { strideOf, type Target, takeColumn, widthOf } from './columns.js';
import type { KernelInput } from './kernel.js';
import {
  ANY_BITS,
  FIELD_SIZE,
  FIELDS,
  INTEGERS,
  LEAST,
  MOST,
  MOST_FIELDS,
  MOST_NUMBERS,
  NO_NUMBERS,
  NUMBERS,
  OUTPUT,
  REALS,
} from './kernel-layout.js';
import { SIZES } from './number-types.js';
import type { FileWindow } from './paged-file.js';

/** How rows stand in a text. By default, line ends are blanks like any other. */
export interface RowLayout {
  /** Whether each row fills a line. */
  byLine?: boolean;
  /** The letter that starts each row. */
  lead?: string;
}

/** The place in a file, and how its numbers are stored. */
interface Cursor {
  at: number;
  readonly binary: boolean;
  readonly littleEndian: boolean;
}

/** The most rows that are taken at a time. */
export const BATCH = 4096;
/** A row of text that is longer than this may be left to the slow way. */
const LONGEST_ROW = 1024;

export class RowReader {
  constructor(
    private readonly cursor: Cursor,
    private readonly window: FileWindow,
    private readonly input: KernelInput | undefined,
  ) {}

  /** Reads some of the rows `from` to `to`, and gives how many: 0 if the first needs the slow way. */
  take(from: number, to: number, targets: Target[], layout: RowLayout): number {
    const count = Math.min(BATCH, to - from);
    return this.cursor.binary ? this.takeBinary(from, count, targets) : this.takeText(from, count, targets, layout);
  }

  private takeBinary(from: number, most: number, targets: Target[]): number {
    const { cursor, window } = this;
    const stride = strideOf(targets);
    const at = window.cover(cursor.at, Math.min(most, Math.ceil(2 ** 17 / stride)) * stride);
    const count = Math.max(0, Math.min(most, Math.floor((window.bytes.length - at) / stride)));
    const stretch = { view: window.view, littleEndian: cursor.littleEndian, at, stride, from, to: from + count };
    for (const target of targets)
      for (let k = 0; k < target.width; k++, stretch.at += SIZES[target.type])
        stretch.to = from + takeColumn(stretch, target, k);
    cursor.at += (stretch.to - from) * stride;
    return stretch.to - from;
  }

  private takeText(from: number, most: number, targets: Target[], { byLine = false, lead }: RowLayout): number {
    const { cursor, input } = this;
    if (!input || targets.length > MOST_FIELDS) return 0;
    const { kernel } = input;
    const { integers, reals } = kernel;
    const wanted = Math.min(most, Math.floor(MOST_NUMBERS / widthOf(targets)));
    for (let i = 0, address = NUMBERS; i < targets.length; address += 8 * wanted * targets[i++].width) {
      const { into, width, first, count } = targets[i];
      const kind = into instanceof Float64Array ? REALS : into || count !== undefined ? INTEGERS : NO_NUMBERS;
      const field = kernel.describe(i, width, kind, address, first);
      integers[(field + ANY_BITS) >> 2] = 0;
      reals[(field + LEAST) >> 3] = count === undefined ? -(2 ** 31) : 0;
      reals[(field + MOST) >> 3] = (count ?? 2 ** 31) - 1;
    }
    const at = input.cover(cursor.at, LONGEST_ROW);
    const rows = kernel.calls.parseRows(at, input.end, wanted, targets.length, byLine, lead ? lead.charCodeAt(0) : 0);
    cursor.at += integers[OUTPUT >> 2] - at;
    for (let i = 0, address = NUMBERS; i < targets.length && rows > 0; address += 8 * wanted * targets[i++].width) {
      const { into, width, count } = targets[i];
      if (into instanceof Float64Array)
        into.set(reals.subarray(address >> 3, (address >> 3) + rows * width), from * width);
      // Labels are often all 0, and memory that is never written to is never claimed.
      else if (count !== undefined || integers[(FIELDS + FIELD_SIZE * i + ANY_BITS) >> 2] !== 0)
        into?.set(integers.subarray(address >> 2, (address >> 2) + rows * width), from * width);
    }
    return rows;
  }
}
