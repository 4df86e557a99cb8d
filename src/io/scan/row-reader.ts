// The quick way through a table: many rows at a time, for as long as they are plain and sound.
import { strideOf, type Target, takeColumn, takeParsed, widthOf } from './columns.js';
import { SIZES } from './number-types.js';
import type { FileWindow } from './paged-file.js';
import { parseRows } from './parse.js';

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
  private parsed = new Float64Array(0);

  constructor(
    private readonly cursor: Cursor,
    private readonly window: FileWindow,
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
    const { cursor, window } = this;
    const width = widthOf(targets);
    const wanted = Math.min(most, Math.ceil((4 * BATCH) / width));
    if (this.parsed.length < wanted * width) this.parsed = new Float64Array(4 * BATCH + width);
    const at = window.cover(cursor.at, LONGEST_ROW);
    const rows = { view: window.view, at, width, byLine, lead: lead ? lead.charCodeAt(0) : 0 };
    const count = parseRows(rows, this.parsed, wanted);
    let sound = count;
    let column = 0;
    for (const target of targets)
      for (let k = 0; k < target.width && sound > 0; k++)
        sound = takeParsed(this.parsed, column++, width, sound, target, from * target.width + k);
    if (sound < count) {
      rows.at = at;
      parseRows(rows, this.parsed, sound);
    }
    cursor.at += rows.at - at;
    return sound;
  }
}
