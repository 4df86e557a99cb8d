// Working data per vertex. Unlike an attribute, a column has a type of its own, is never blended and is never written.
import { resized } from '../lists.js';

export type ColumnValues = Float64Array | Int32Array | Uint8Array | unknown[];

/** An array with `width` entries per element. */
export interface Table<Values extends ColumnValues = ColumnValues> {
  values: Values;
  width: number;
}

/**
 * A table that is registered on a mesh, and follows its growth, renumbering and division into parts. A new element's
 * row is zero, or undefined in a plain array. `values` is replaced on growth, so read it from the column each time.
 */
export interface Column<Values extends ColumnValues = ColumnValues> extends Table<Values> {
  readonly name: string;
}

/** Names a column and its type, so that it can be found again on a mesh that has been through another thread. */
export interface ColumnKind<Values extends ColumnValues> {
  name: string;
  width: number;
  type: new (length: number) => Values;
}

/** The column of a kind, if the list has it. */
export function findColumn<Values extends ColumnValues>(
  columns: readonly Column[],
  kind: ColumnKind<Values>,
): Column<Values> | undefined {
  return columns.find(({ name }) => name === kind.name) as Column<Values> | undefined;
}

/** The column of a kind. One of `rows` blank rows is added to the list if it has none. */
export function ensureColumn<Values extends ColumnValues>(
  columns: Column[],
  kind: ColumnKind<Values>,
  rows: number,
): Column<Values> {
  const found = findColumn(columns, kind);
  if (found) return found;
  const column = { name: kind.name, width: kind.width, values: new kind.type(0) };
  resizeColumns([column], rows);
  columns.push(column);
  return column;
}

/** New columns that share the arrays. A spread would give each another shape, and V8 would compile their readers anew. */
export function copyColumns(columns: readonly Column[]): Column[] {
  return columns.map(({ name, width, values }) => ({ name, width, values }));
}

/** Gives each column a new array, cut or padded to `rows`. */
export function resizeColumns(columns: readonly Column[], rows: number): void {
  for (const column of columns) {
    const { values, width } = column;
    column.values = Array.isArray(values)
      ? Array.from({ length: rows * width }, (_, i) => values[i])
      : resized(values, rows * width);
  }
}

export function clearRow(columns: readonly Column[], row: number): void {
  for (let i = 0; i < columns.length; i++) {
    const { values, width } = columns[i];
    const blank = Array.isArray(values) ? undefined : 0;
    for (let k = 0; k < width; k++) values[row * width + k] = blank;
  }
}

/** Sets row `first` + i of `to`, an array of the same type, to row `picks[i]`. */
export function pickRows({ values, width }: Table, picks: Int32Array, to: ColumnValues, first = 0): void {
  // A loop for each type of array, so that each is compiled for one.
  if (values instanceof Float64Array) {
    for (let i = 0, at = first * width; i < picks.length; i++)
      for (let k = 0; k < width; k++) to[at++] = values[picks[i] * width + k];
  } else if (values instanceof Int32Array) {
    for (let i = 0, at = first * width; i < picks.length; i++)
      for (let k = 0; k < width; k++) to[at++] = values[picks[i] * width + k];
  } else
    for (let i = 0, at = first * width; i < picks.length; i++)
      for (let k = 0; k < width; k++) to[at++] = values[picks[i] * width + k];
}

/** Makes row i what row `picks[i]` was. The array keeps its room. */
export function permuteRows(values: ColumnValues, width: number, picks: Int32Array): void {
  let highest = -1;
  for (let i = 0; i < picks.length; i++) if (picks[i] > highest) highest = picks[i];
  pickRows({ values: values.slice(0, (highest + 1) * width), width }, picks, values);
}
