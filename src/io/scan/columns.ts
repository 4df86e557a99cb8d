// Tables whose rows mix kinds of numbers. Binary ones are filled or read a column at a time, in loops of one type each.
import { type Numbers, type NumberType, SIZES } from './number-types.js';

/** Neighbouring columns to write. Row i has `width` of `values` plus `add`, or with no values, `add` + i × `step`. */
export interface Column {
  type: NumberType;
  values: Numbers | undefined;
  width: number;
  add: number;
  step: number;
}

/** Rows of a table `width` wide, with `add` added to each number. */
export function listed(type: NumberType, values: Numbers, width = 1, add = 0): Column {
  return { type, values, width, add, step: 0 };
}

/** Numbers that rise by `step` from row to row. */
export function counted(type: NumberType, first: number, step = 1): Column {
  return { type, values: undefined, width: 1, add: first, step };
}

/** The same whole number in each row. As a double, it must be 0. */
export function constant(type: NumberType, value: number): Column {
  return counted(type, value, 0);
}

/** The numbers in one row. */
export function widthOf(columns: (Column | Target)[]): number {
  return columns.reduce((sum, { width }) => sum + width, 0);
}

/** The bytes of one binary row. */
export function strideOf(columns: (Column | Target)[]): number {
  return columns.reduce((sum, { type, width }) => sum + SIZES[type] * width, 0);
}

/** Binary rows `from` to `to` of a table, which start at `at` in `view` and are `stride` bytes apart. */
export interface Stretch {
  view: DataView;
  littleEndian: boolean;
  at: number;
  stride: number;
  from: number;
  to: number;
}

/** Writes number `k` of a column into each row. Whole numbers of 64 bits must fit in 31. */
export function putColumn(stretch: Stretch, { type, values, width, add, step }: Column, k: number): void {
  const { view, littleEndian: le, at, stride, from, to } = stretch;
  const end = at + (to - from) * stride;
  const first = from * width + k;
  const isLong = SIZES[type] === 8;
  // A constant double is 0, whose halves are 0 too.
  if (isLong && !(type === 'f64' && values)) putSeries(view, le, le ? at + 4 : at, end, stride, 0, 0);
  const low = isLong && !le ? at + 4 : at;
  if (type === 'u8') for (let i = first, p = at; p < end; i += width, p += stride) view.setUint8(p, values?.[i] ?? add);
  else if (!values) putSeries(view, le, low, end, stride, add + from * step, step);
  else if (type === 'f64') putDoubles(view, le, at, end, stride, values as Float64Array, first, width);
  else putIntegers(view, le, low, end, stride, values as Int32Array, first, width, add);
}

// These loops are functions of their own, with plain numbers for arguments, because they then run five times as fast.

function putSeries(view: DataView, le: boolean, at: number, end: number, stride: number, value: number, step: number) {
  for (; at < end; at += stride, value += step) view.setInt32(at, value, le);
}

function putDoubles(
  view: DataView,
  le: boolean,
  at: number,
  end: number,
  stride: number,
  values: Float64Array,
  i: number,
  width: number,
) {
  for (; at < end; at += stride, i += width) view.setFloat64(at, values[i], le);
}

function putIntegers(
  view: DataView,
  le: boolean,
  at: number,
  end: number,
  stride: number,
  values: Int32Array,
  i: number,
  width: number,
  add: number,
) {
  for (; at < end; at += stride, i += width) view.setInt32(at, values[i] + add, le);
}

/** Neighbouring columns to read into a table `width` wide. With no table, they are passed over. */
export interface Target {
  type: NumberType;
  /** Doubles must be finite. Whole numbers are stored less `first`, and must then be below `count`, if that is given. */
  into: Float64Array | Int32Array | undefined;
  width: number;
  first: number;
  count: number | undefined;
}

/** Finite numbers, or labels. */
export function stored(type: NumberType, into: Float64Array | Int32Array, width = 1): Target {
  return { type, into, width, first: 0, count: undefined };
}

/** The numbers of vertices, of which there are `count`, from `first`. */
export function indexed(type: NumberType, into: Int32Array, width: number, count: number, first: number): Target {
  return { type, into, width, first, count };
}

/** Numbers that are not needed. */
export function skipped(type: NumberType, width = 1): Target {
  return { type, into: undefined, width, first: 0, count: undefined };
}

/** A whole number that is the same in every row. Only the quick way through a table checks it. */
export function expected(type: NumberType, value: number): Target {
  return { type, into: undefined, width: 1, first: value, count: 1 };
}

/** Reads number `k` of a target from each row, up to one that is amiss or of a rare type. Gives how many that were. */
export function takeColumn(stretch: Stretch, { type, into, width, first, count }: Target, k: number): number {
  const { view, littleEndian: le, at, stride, from, to } = stretch;
  const [rows, i] = [to - from, from * width + k];
  if (!into && count === undefined) return rows;
  if (!into && type === 'u8') return countBytes(view, at, stride, rows, first);
  if (type === 'f64' && into instanceof Float64Array) return takeDoubles(view, le, at, stride, rows, into, i, width);
  if (type === 'f32' && into instanceof Float64Array) return takeFloats(view, le, at, stride, rows, into, i, width);
  if (into instanceof Float64Array || type[0] === 'f' || SIZES[type] < 4 || (SIZES[type] === 8 && !le)) return 0;
  const small = SIZES[type] === 8 ? countEqual(view, le, at + 4, stride, rows, 0) : rows;
  if (!into) return countEqual(view, le, at, stride, small, first);
  // Labels are often all 0, and memory that is never written to is never claimed.
  if (count === undefined && countEqual(view, le, at, stride, small, 0) === small) return small;
  const least = count === undefined && type === 'i32' ? -(2 ** 31) : 0;
  return takeIntegers(view, le, at, stride, small, into, i, width, first, least, (count ?? 2 ** 31) - 1);
}

function countBytes(view: DataView, at: number, stride: number, rows: number, value: number): number {
  for (let row = 0; row < rows; row++, at += stride) if (view.getUint8(at) !== value) return row;
  return rows;
}

function countEqual(view: DataView, le: boolean, at: number, stride: number, rows: number, value: number): number {
  for (let row = 0; row < rows; row++, at += stride) if (view.getInt32(at, le) !== value) return row;
  return rows;
}

function takeDoubles(
  view: DataView,
  le: boolean,
  at: number,
  stride: number,
  rows: number,
  into: Float64Array,
  i: number,
  width: number,
): number {
  for (let row = 0; row < rows; row++, at += stride, i += width) {
    const value = view.getFloat64(at, le);
    if (value - value !== 0) return row;
    into[i] = value;
  }
  return rows;
}

function takeFloats(
  view: DataView,
  le: boolean,
  at: number,
  stride: number,
  rows: number,
  into: Float64Array,
  i: number,
  width: number,
): number {
  for (let row = 0; row < rows; row++, at += stride, i += width) {
    const value = view.getFloat32(at, le);
    if (value - value !== 0) return row;
    into[i] = value;
  }
  return rows;
}

function takeIntegers(
  view: DataView,
  le: boolean,
  at: number,
  stride: number,
  rows: number,
  into: Int32Array,
  i: number,
  width: number,
  first: number,
  least: number,
  most: number,
): number {
  for (let row = 0; row < rows; row++, at += stride, i += width) {
    const value = view.getInt32(at, le) - first;
    if (value < least || value > most) return row;
    into[i] = value;
  }
  return rows;
}
