// Tables as text, on this thread or shared with others.
import type { Pool } from '../../pool.js';
import { type Column, widthOf } from './columns.js';
import { loadKernel } from './kernel.js';
import { MOST_FIELDS, NO_NUMBERS, NUMBER_ROOM, NUMBERS, OUTPUT, OUTPUT_SIZE, REALS, STEP } from './kernel-layout.js';
import { numberText } from './text.js';

/** The numbers of a thread's task, and the tasks whose text is held at once. */
const [BLOCK, BLOCKS] = [1 << 15, 16];
/** In whole numbers, of which a real costs five. */
const LEAST_TO_SHARE = 2_500_000;

/** Rows of text, each after the letter `lead` unless that is 0. */
export interface Table {
  count: number;
  columns: Column[];
  lead: number;
}

/** Hands the text to `take` piece by piece, each good only during the call. */
export function printTable(table: Table, take: (bytes: Uint8Array) => void): void {
  const { count, columns, lead } = table;
  const kernel = loadKernel();
  const most = Math.floor(OUTPUT_SIZE / roomOfRow(columns));
  if (!kernel || most === 0 || columns.length > MOST_FIELDS) {
    printPlainly(table, take);
    return;
  }
  for (let from = 0; from < count; from += most) {
    const rows = Math.min(most, count - from);
    for (let i = 0, address = NUMBERS; i < columns.length; address += 8 * rows * columns[i++].width) {
      const { values, width, add, step } = columns[i];
      const field = kernel.describe(i, width, values ? REALS : NO_NUMBERS, address, values ? add : add + from * step);
      kernel.reals[(field + STEP) >> 3] = step;
      if (values) kernel.reals.set(values.subarray(from * width, (from + rows) * width), address >> 3);
    }
    take(kernel.bytes.subarray(OUTPUT, kernel.calls.printRows(rows, columns.length, lead)));
  }
}

const roomOfRow = (columns: Column[]) => NUMBER_ROOM * widthOf(columns) + 2;

function printPlainly({ count, columns, lead }: Table, take: (bytes: Uint8Array) => void): void {
  const encoder = new TextEncoder();
  let text = '';
  for (let row = 0; row < count; row++) {
    let line = lead ? ` ${String.fromCharCode(lead)}` : '';
    for (const { values, width, add, step } of columns)
      for (let i = row * width; i < (row + 1) * width; i++)
        line += ` ${numberText(values ? values[i] + (add || -0) : add + row * step)}`;
    text += `${line.slice(1)}\n`;
    if (text.length < BLOCK && row + 1 < count) continue;
    take(encoder.encode(text));
    text = '';
  }
}

interface PrintTask {
  table: Table;
  /** Where its text goes in the memory that the threads share. */
  at: number;
}

/** What a thread of a pool does. Each task gives the end of its text. */
export function printJob({ memory }: { memory: SharedArrayBuffer }) {
  const text = new Uint8Array(memory);
  return ({ table, at }: PrintTask): number => {
    printTable(table, (bytes) => {
      text.set(bytes, at);
      at += bytes.length;
    });
    return at;
  };
}

/** Prints a large table on the threads of a pool, and hands its text to `sink` in order. False if that is not worth it. */
export function printOnThreads(table: Table, pool: Pool, sink: (bytes: Uint8Array) => void): boolean {
  const width = widthOf(table.columns);
  const cost = table.columns.reduce((sum, column) => sum + column.width * (column.type[0] === 'f' ? 5 : 1), 0);
  if (table.count * cost < LEAST_TO_SHARE || !pool.wake?.()) return false;
  const rows = Math.ceil(BLOCK / width);
  const room = rows * roomOfRow(table.columns);
  const context = { memory: new SharedArrayBuffer(BLOCKS * room) };
  const run = printJob(context);
  for (let first = 0; first < table.count; first += BLOCKS * rows) {
    const count = Math.min(BLOCKS, Math.ceil((table.count - first) / rows));
    const task = (index: number) => ({ table: rowsOf(table, first + index * rows, rows), at: index * room });
    const ends = pool.map({ job: 'print', context, count, task, run, isBrief: true }, () => {});
    for (const [index, end] of ends.entries()) sink(new Uint8Array(context.memory, index * room, end - index * room));
  }
  return true;
}

/** A copy, since a view would take its whole table along to another thread. */
function rowsOf({ count: all, columns, lead }: Table, from: number, most: number): Table {
  const count = Math.min(most, all - from);
  const part = ({ values, width, add, step, type }: Column): Column => ({
    type,
    values: values?.slice(from * width, (from + count) * width),
    width,
    add: values ? add : add + from * step,
    step,
  });
  return { count, columns: columns.map(part), lead };
}
