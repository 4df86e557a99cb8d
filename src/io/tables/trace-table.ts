import { InputError } from '../../errors.js';
import type { Point } from '../../geometry/plane.js';
import type { Trace } from '../../geometry/shapes.js';
import { isRockProperty, nearMiss, saysMissing, standsFor } from '../../names.js';
import { type Drawing, type Feature, tracesOf } from '../gis/features.js';
import { isWkt, readWkt } from '../gis/wkt.js';
import type { ReadOptions } from '../options.js';
import { shown } from '../scan/text.js';
import { failAt, isComment, numberAt, type Row, splitRows } from './table.js';
import { type Layout, layoutOfTitles, layoutOfValues, widthOf } from './table-layout.js';

type ToNumber = (cell: string) => number;

/** Reads a table of traces: see `readTable`. */
export function readTraceTable(bytes: Uint8Array, options: ReadOptions = {}): Trace[] {
  return tracesOf(readTable(bytes, options));
}

/** Reads a table whose rows are segments, polylines, points with the id of their line, or well-known text. */
export function readTable(bytes: Uint8Array, options: ReadOptions = {}): Drawing {
  const { rows, toNumber } = splitRows(bytes);
  const { body, layout } = findBody(rows, toNumber, options.columns);
  checkColumns(body, layout, toNumber, options);
  const features = body.map((row, index) => featureOf(row, index, layout, toNumber));
  if (layout.rest >= 0) dropZeroPadding(features, options);
  if (layout.points.length !== 1) return { features };
  if (options.wanted === 'points')
    return { features: features.map((one) => ({ ...one, lines: [], points: one.lines[0] })) };
  if (layout.id < 0 || (features.length > 2 && new Set(features.map(({ id }) => id)).size === features.length)) {
    const lines = [features.map((feature) => feature.lines[0][0])];
    return { features: [{ id: 1, attributes: {}, lines, polygons: [] }], isPointList: true };
  }
  const byId = new Map<Feature['id'], Feature>();
  for (const feature of features) {
    const line = byId.get(feature.id)?.lines[0];
    if (line) line.push(feature.lines[0][0]);
    else byId.set(feature.id, feature);
  }
  return { features: [...byId.values()] };
}

function findBody(all: Row[], toNumber: ToNumber, columns?: string[]): { body: Row[]; layout: Layout } {
  const countOf = ({ cells }: Row) =>
    cells.filter((cell) => /^(nan|-?inf)/i.test(cell) || Number.isFinite(toNumber(cell))).length;
  // A sheet may start some columns in. A column that has only its title is part of it.
  const isInTable = (row: Row, i: number) => countOf(row) > 1 || (i < 100 && layoutOfTitles(row.cells) !== undefined);
  const margin = all.reduce(
    (least, row, i) => (isInTable(row, i) && !isComment(row) ? Math.min(least, row.cells.findIndex(Boolean)) : least),
    Infinity,
  );
  const rows = all.map((row) =>
    margin > 0 && row.cells.findIndex(Boolean) >= margin ? { ...row, cells: row.cells.slice(margin) } : row,
  );
  const isData = (row: Row) =>
    !isComment(row) && (row.cells.some(isWkt) || countOf(row) >= Math.max(2, Math.min(3, widthOf(row))));
  const titlesOf = ({ cells }: Row) => {
    const first = cells[0].replace(/^(#|%|\/\/|!)+\s*/, '');
    return first || !cells[0] || countOf({ line: 0, cells }) + cells.length === widthOf(rows[rows.length - 1])
      ? cells.with(0, first)
      : cells.slice(1);
  };
  // A title may hold numbers, but starts with a word.
  const surely = rows.findIndex((row) => isData(row) && (countOf(row) === widthOf(row) || row.cells.some(isWkt)));
  const headerAt = rows.slice(0, surely < 0 ? 100 : surely).findLastIndex((row) => layoutOfTitles(titlesOf(row)));
  const isTitle = (row: Row, i: number) =>
    i < surely && Number.isNaN(toNumber(row.cells[0])) && widthOf(row) !== widthOf(rows[surely]);
  const start = rows.findIndex((row, i) =>
    headerAt >= 0
      ? i > headerAt && !isComment(row) && (countOf(row) > 0 || isData(row))
      : isData(row) && !isTitle(row, i),
  );
  if (start < 0) throw new InputError('the file has no rows of coordinates');
  const header = rows[headerAt]?.cells.join();
  const body = rows
    .slice(start)
    .filter(
      (row) => !isComment(row) && (row.cells.length !== rows[headerAt]?.cells.length || row.cells.join() !== header),
    );

  if (columns) {
    const layout = layoutOfTitles(columns.map((title) => (title.trim() === '-' ? '' : title.trim())));
    if (layout) return { body, layout };
    throw new InputError(`the columns ${columns.join()} name no geometry: use x0,y0,x1,y1 or id,x,y or x,y,... or wkt`);
  }
  if (headerAt >= 0) return { body, layout: layoutOfTitles(titlesOf(rows[headerAt])) as Layout };
  // Columns such as x, y, length, angle must not pass for two points.
  const above = rows[start - 1];
  if (above && !isComment(above) && widthOf(above) === widthOf(body[0]) && !/\s/.test(body[0].cells.join(''))) {
    const titles = above.cells.slice(0, 8).map(shown).join(', ');
    failAt(
      above,
      `the header does not name the two ends of a trace, but ${titles}: call their columns x0, y0, x1, y1, or use --columns${missesOf(above.cells)}`,
    );
  }
  const layout = layoutOfValues(body, toNumber);
  return {
    body,
    layout:
      layout.wkt >= 0 && above?.cells.length === layout.titles.length
        ? (layoutOfTitles(above.cells.with(layout.wkt, 'wkt')) as Layout)
        : layout,
  };
}

function missesOf(titles: string[]): string {
  const [miss] = ['start_x', 'start_y', 'end_x', 'end_y', 'easting', 'northing', 'geometry'].flatMap((wanted) => {
    const near = titles.some((title) => standsFor(title, wanted)) ? undefined : nearMiss(titles, wanted);
    return near ? `; is ${shown(near)} meant for ${wanted}?` : [];
  });
  return miss ?? '';
}

/** Text among the numbers of a column gives no value. That is an error where a result would hang on it. */
function checkColumns(
  body: Row[],
  { titles, id, wkt, points, rest }: Layout,
  toNumber: ToNumber,
  options: ReadOptions,
): void {
  for (const [place, title] of titles.entries()) {
    if (!title || [id, wkt, ...points.flat()].includes(place) || (rest >= 0 && place >= rest)) continue;
    const given = body.filter(({ cells }) => !saysMissing(cells[place] ?? ''));
    const texts = given.filter(({ cells }) => !Number.isFinite(toNumber(cells[place])));
    if (
      texts.length === 0 ||
      (texts.length === given.length && !(isRockProperty(title) && /\d/.test(texts[0].cells[place])))
    )
      continue;
    const cause = `${shown(texts[0].cells[place])} in the column ${shown(title)} is no number`;
    if (isRockProperty(title)) failAt(texts[0], `${cause}: give a number, or leave the cell empty`);
    options.onWarning?.(
      `line ${texts[0].line}: ${cause}, so it counts as missing${texts.length > 1 ? `, as do ${texts.length - 1} more` : ''}`,
    );
  }
}

function featureOf(row: Row, index: number, layout: Layout, toNumber: ToNumber): Feature {
  const { cells } = row;
  const { titles, points, rest, wkt } = layout;
  const width = widthOf(row);
  const value = (cell: string) => (Number.isFinite(toNumber(cell)) ? toNumber(cell) : cell);
  if (/^((grand |sub)?totals?|sum):?$/i.test(cells[0]) && !cells.some(isWkt))
    failAt(row, `${shown(cells[0])} marks a row of sums, not a trace: remove it`);
  if (rest < 0 && width > titles.length) failAt(row, `found ${width} columns, but the table has ${titles.length}`);
  if (points.length === 1 && layout.id >= 0 && !cells[layout.id]) failAt(row, 'the point has no id');
  const id = cells[layout.id] ? value(cells[layout.id]) : index + 1;
  const used = [layout.id, wkt, ...points.flat()];
  const extras = titles.flatMap((title, k) =>
    title && cells[k] && !used.includes(k) && (rest < 0 || k < rest) ? [[title, value(cells[k])]] : [],
  );
  const feature = { id, attributes: Object.fromEntries(extras), lines: [], polygons: [] };
  if (wkt >= 0) return cells[wkt] ? { ...feature, ...readWkt(cells[wkt], (cause) => failAt(row, cause)) } : feature;
  const coordinate = (place: number) => numberAt(row, place, { toNumber });
  const isPadding = (place: number) => /^(nan?)?$/i.test(cells[place] ?? '');
  const places =
    rest >= 0
      ? Array.from({ length: Math.ceil(Math.max(2, width - rest) / 2) }, (_, k) => [rest + 2 * k, rest + 2 * k + 1])
      : points.slice(0, Math.max(2, points.findLastIndex((pair) => !pair.every(isPadding)) + 1));
  return { ...feature, lines: [places.map(([x, y]): Point => [coordinate(x), coordinate(y)])] };
}

/** MATLAB fills short rows with zeros. A row that ends in the origin twice gives that away. */
function dropZeroPadding(features: Feature[], { onWarning }: ReadOptions): void {
  const lines = features.map((feature) => feature.lines[0]);
  const isOrigin = (point?: Point) => point?.[0] === 0 && point[1] === 0;
  if (lines.some(({ length }) => length !== lines[0].length)) return;
  if (!lines.some((line) => line.length > 3 && isOrigin(line.at(-1)) && isOrigin(line.at(-2)))) return;
  for (const line of lines) while (line.length > 2 && isOrigin(line.at(-1))) line.pop();
  onWarning?.('zeros at the end of its rows are taken for padding');
}
