import Papa from 'papaparse';
import { InputError } from '../errors.js';
import type { Trace } from '../geometry/shapes.js';
import { decodeText, parseNumber } from './text.js';

interface Row {
  line: number;
  cells: string[];
}

const ID = /^(f?id|objectid|no|nr|number|(fracture|trace)(id)?)$/;
/** Header names of x0, y0, x1, y1, in lower case without punctuation. */
const SCHEMES = [
  ['x0', 'y0', 'x1', 'y1'],
  ['x1', 'y1', 'x2', 'y2'],
  ['xa', 'ya', 'xb', 'yb'],
  ['startx', 'starty', 'endx', 'endy'],
  ['xstart', 'ystart', 'xend', 'yend'],
];

function fail({ line }: Row, cause: string): never {
  throw new InputError(`line ${line}: ${cause}`);
}

/** The rows that hold anything, and how to read a number. The last row shows the delimiter: a title could mislead. */
export function splitRows(text: string, leastColumns = 3): { rows: Row[]; toNumber: (cell: string) => number } {
  const sample =
    text
      .split('\n')
      .findLast((line) => /\d/.test(line) && !/^\s*(#|%|\/\/)/.test(line))
      ?.replace(/"[^"]*"/g, '""') ?? '';
  const delimiter = [';', '\t', '|', ','].find(
    (mark) => sample.trim().split(mark).length >= leastColumns && !(mark === ',' && /^\s*\S*\d\s+[-\d]/.test(sample)),
  );
  const table = delimiter
    ? Papa.parse<string[]>(text, { delimiter, newline: '\n' }).data
    : text.split('\n').map((line) => line.trim().split(/\s+/));
  const rows = table
    .map((cells, i) => ({ line: i + 1, cells: cells.map((cell) => cell.trim()) }))
    .filter(({ cells }) => cells.some(Boolean));
  // 1,234 can only be told from one and a bit when no cell has a decimal point.
  const usesComma = !rows.some(({ cells }) => cells.some((cell) => /^[+-]?[\d,]*\.\d+$/.test(cell)));
  return { rows, toNumber: (cell) => parseNumber(usesComma ? cell.replace(',', '.') : cell) };
}

/** Reads one segment per row, `[id] x0 y0 x1 y1`. With a header, columns may come in any order and others are attributes. */
export function readTraceTable(bytes: Uint8Array): Trace[] {
  const { rows, toNumber } = splitRows(decodeText(bytes));
  const isComment = ({ cells }: Row) => /^(#|%|\/\/)/.test(cells[0]);
  const isData = (row: Row) =>
    !isComment(row) &&
    row.cells.filter((cell) => /^(nan|-?inf)/i.test(cell) || Number.isFinite(toNumber(cell))).length >= 3;
  const start = rows.findIndex(isData);
  if (start < 0) throw new InputError('the file has no rows of x0 y0 x1 y1');
  const body = rows.slice(start).filter((row) => !isComment(row));
  const widthOf = ({ cells }: Row) => cells.findLastIndex(Boolean) + 1;

  const titles = rows
    .slice(0, start)
    .map(({ cells }) =>
      cells.map((cell) => cell.replace(/^[#%]\s*/, '')).filter((cell, i) => cell || i > 0 || cells[0] === ''),
    );
  const plain = (title: string) => title.toLowerCase().replace(/\(.*\)|\[.*\]|[^a-z\d]/g, '');
  const schemeOf = (cells: string[]) =>
    SCHEMES.map((names) => names.map((name) => cells.map(plain).indexOf(name))).find((places) => !places.includes(-1));
  const header = titles.findLast(schemeOf);
  const width = header ? header.length : widthOf(body[0]);
  if (!header && width !== 4 && width !== 5) {
    fail(body[0], `found ${width} columns; a row must be x0 y0 x1 y1, with an id first or a header that names them`);
  }
  // Columns such as x, y, length, angle must not pass for two points.
  const above = rows[start - 1];
  if (!header && above && !isComment(above) && widthOf(above) === width) {
    fail(above, 'the header does not name the two ends of a trace: call their columns x0, y0, x1, y1');
  }
  const places = (header && schemeOf(header)) ?? [0, 1, 2, 3].map((k) => k + width - 4);
  const idPlace = header ? header.findIndex((title) => ID.test(plain(title))) : width - 5;

  return body.map((row, index): Trace => {
    const { cells } = row;
    if (widthOf(row) > width) fail(row, `found ${widthOf(row)} columns, but the table has ${width}`);
    const [x0, y0, x1, y1] = places.map((place) => {
      const value = toNumber(cells[place] ?? '');
      return Number.isFinite(value)
        ? value
        : fail(row, `column ${place + 1} must be a finite number, but is "${cells[place] ?? ''}"`);
    });
    const value = (cell: string) => (Number.isFinite(toNumber(cell)) ? toNumber(cell) : cell);
    const id = cells[idPlace] ? value(cells[idPlace]) : index + 1;
    if (!header && typeof id === 'number' && !Number.isInteger(id)) {
      fail(row, `five columns are read as id x0 y0 x1 y1, but ${id} is no id: add a header that names the columns`);
    }
    if (/^((grand |sub)?totals?|sum):?$/i.test(String(id)))
      fail(row, `"${id}" marks a row of sums, not a trace: remove it`);
    const extras = (header ?? []).flatMap((title, k) =>
      title && cells[k] && k !== idPlace && !places.includes(k) ? [[title, value(cells[k])]] : [],
    );
    return {
      id,
      points: [
        [x0, y0],
        [x1, y1],
      ],
      attributes: Object.fromEntries(extras),
    };
  });
}
