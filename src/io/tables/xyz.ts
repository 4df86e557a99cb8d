import { InputError } from '../../errors.js';
import { type MeshData, meshData } from '../../mesh/data.js';
import { findName } from '../../names.js';
import { row, TextWriter } from '../scan/text.js';
import { failAt, isComment, numberAt, type Row, splitRows } from './table.js';

/** A table of numbers, row after row. */
export interface NumberRows {
  columns: number;
  values: Float64Array;
}

/**
 * Reads a table of numbers, with any title or header above it. If a header names all the columns of one of `layouts`,
 * those come first and in that order, and further ones that hold text are left out.
 */
export function readRows(bytes: Uint8Array, layouts: string[][] = []): NumberRows & { titles?: string[] } {
  const table = splitRows(bytes);
  const isNumber = (cell: string) => /^[+-]?(nan|inf)/i.test(cell) || Number.isFinite(table.toNumber(cell));
  const countOf = ({ cells }: Row) => cells.filter(isNumber).length;
  const all = table.rows.filter((one) => !isComment(one));
  const start = all.findIndex((one) => countOf(one) > 1 && 2 * countOf(one) >= one.cells.filter(Boolean).length);
  if (start < 0) throw new InputError('the file holds no rows of numbers');
  const header = table.rows[table.rows.indexOf(all[start]) - 1]?.cells.map((cell) =>
    cell.replace(/^(#|%|\/\/|!)+\s*/, ''),
  );
  const body = all.slice(start).filter(({ cells }) => cells[0] !== header?.[0] || cells.join() !== header.join());
  const width = body[0].cells.findLastIndex(Boolean) + 1;
  const titles = header?.slice(header.findLastIndex(Boolean) + 1 > width && !header[0] ? 1 : 0);
  const named = titles && layouts.map((layout) => placesOf(titles, layout)).find((places) => !places.includes(-1));
  const filled = [...Array(width).keys()].filter((place) => body.some(({ cells }) => cells[place]));
  const places = named
    ? [
        ...named,
        ...filled.filter((place) => !named.includes(place) && body.some(({ cells }) => isNumber(cells[place] ?? ''))),
      ]
    : filled;
  const values = new Float64Array(places.length * body.length);
  for (const [i, one] of body.entries()) {
    const own = one.cells.findLastIndex(Boolean) + 1;
    if (own !== width && !(named && own <= (titles?.length ?? 0)))
      failAt(one, `it has ${own} numbers, and the lines before it have ${width}`);
    for (let k = 0; k < places.length; k++)
      values[i * places.length + k] = numberAt(one, places[k], table, k >= (named?.length ?? Infinity));
  }
  return { columns: places.length, values, ...(named && { titles: places.map((place) => titles[place]) }) };
}

/** Each column is taken once, so that `x` and `X` can be two. */
function placesOf(titles: string[], layout: string[]): number[] {
  const left = [...titles];
  return layout.map((name) => {
    const place = findName(left, name);
    if (place >= 0) left[place] = '';
    return place;
  });
}

/** Titles of a place and its target, in space and then in the plane. */
const HANDLES = ['xyz', 'xy'].flatMap((axes) =>
  [
    ['#0', '#1'],
    ['#1', '#2'],
    ['from_#', 'to_#'],
    ['#_from', '#_to'],
    ['#', 'new_#'],
    ['#', '#_new'],
    ['#', 'target_#'],
    ['#', '#'],
  ].map((ends) => ends.flatMap((end) => [...axes].map((axis) => end.replace('#', axis)))),
);

/** Reads a place and its target on each row. Other columns are left out if a header tells which these are. */
export function readHandles(bytes: Uint8Array): NumberRows {
  const rows = readRows(bytes, HANDLES);
  const { titles } = rows;
  const columns = titles && HANDLES.find((layout) => !placesOf(titles, layout).includes(-1))?.length;
  return columns ? { columns, values: columnsOf(rows, 0, columns) } : rows;
}

/** The columns from `first` up to `end` of a table. */
export function columnsOf({ columns, values }: NumberRows, first: number, end: number): Float64Array {
  return values.filter((_, i) => i % columns >= first && i % columns < end);
}

/** Reads a point cloud: x, y, z on each line. Further columns become fields, by their titles or as `column4`, `column5`… */
export function readXyz(bytes: Uint8Array): MeshData {
  const rows = readRows(bytes, [['x', 'y', 'z']]);
  if (rows.columns < 3) throw new InputError(`each line needs x, y and z, but there are ${rows.columns} columns`);
  const vertexAttributes = Array.from({ length: rows.columns - 3 }, (_, k) => ({
    name: rows.titles?.[k + 3] || `column${k + 4}`,
    components: 1,
    values: columnsOf(rows, k + 3, k + 4),
  }));
  return meshData({ dimension: 3, coords: columnsOf(rows, 0, 3), vertexAttributes });
}

/** Writes x, y, z on each line. */
export function writeXyz(xyz: Float64Array): Uint8Array {
  const out = new TextWriter();
  for (let p = 0; 3 * p < xyz.length; p++) out.line(row(xyz, 3, p));
  return out.bytes();
}
