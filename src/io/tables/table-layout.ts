// Which columns of a table hold its geometry: from their titles, or else from their values.

import { plainName, withoutUnit } from '../../names.js';
import { isWkt } from '../gis/wkt.js';
import { failAt, type Row } from './table.js';

/** The meaning of a table's columns. Places count from 0. */
export interface Layout {
  titles: string[];
  /** −1 if there is none. */
  id: number;
  /** The places of x and y for each point of a row. With one point, rows of the same id make a line. */
  points: [number, number][];
  /** The place from which a row goes on as x y x y…, or −1. */
  rest: number;
  /** The place of well-known text, or −1. */
  wkt: number;
}

/** The better titles first. */
const IDS = [/^(fracture|frac|fault|trace|line|polyline)(id|no|nr|number)?$/, /^f?id$/, /^(objectid|no|nr|number)$/];
const ENDS = [
  ['a', 'b'],
  ['start', 'end'],
  ['begin', 'end'],
  ['from', 'to'],
];
const POINTS = [
  ['x', 'y'],
  ['ptx', 'pty'],
  ['pointx', 'pointy'],
  ['xcoord', 'ycoord'],
  ['easting', 'northing'],
  ['east', 'north'],
  ['lon', 'lat'],
  ['longitude', 'latitude'],
];

/** The layout that a header stands for, if it names any geometry. */
export function layoutOfTitles(titles: string[]): Layout | undefined {
  const names = titles.map((title) => plainName(withoutUnit(title)));
  const pair = (x: string, y: string): [number, number][] =>
    names.includes(x) && names.includes(y) ? [[names.indexOf(x), names.indexOf(y)]] : [];
  const end = (mark: string | number) => [...pair(`x${mark}`, `y${mark}`), ...pair(`${mark}x`, `${mark}y`)].slice(0, 1);
  const id = IDS.map((pattern) => names.findIndex((name) => pattern.test(name))).find((place) => place >= 0) ?? -1;
  const layout = { titles, id, points: [], rest: -1, wkt: -1 };
  const wkt = names.findIndex((name) => /^(wkt|wktgeom|geometry|geom|thegeom)$/.test(name));
  if (wkt >= 0) return { ...layout, wkt };
  const numbered: Layout['points'] = [];
  for (let k = end(0).length > 0 ? 0 : 1; end(k).length > 0; k++) numbered.push(...end(k));
  const [single] = POINTS.flatMap(([x, y]) => pair(x, y));
  if (/^(\.{3}|…)$/.test(titles[titles.length - 1]) && (numbered[0] ?? single))
    return { ...layout, rest: (numbered[0] ?? single)[0] };
  const points = [numbered, ...ENDS.map((marks) => marks.flatMap(end))].find(({ length }) => length > 1);
  if (points) return { ...layout, points };
  if (!single) return undefined;
  // Titles such as x y x y repeat for each point of a line.
  const isRepeated = names[single[0] + 2] === names[single[0]] && single[1] === single[0] + 1;
  return isRepeated ? { ...layout, rest: single[0] } : { ...layout, points: [single] };
}

/** How many cells a row has, without those that pad it. */
export function widthOf({ cells }: Row): number {
  const width = cells.findLastIndex(Boolean) + 1;
  const numbers = cells.findLastIndex((cell) => cell !== '' && !/^nan?$/i.test(cell)) + 1;
  return numbers >= 4 && (width - numbers) % 2 === 0 ? numbers : width;
}

/** The layout of a table with no header. Throws where the values leave it open. */
export function layoutOfValues(rows: Row[], toNumber: (cell: string) => number): Layout {
  const named = (titles: string) => layoutOfTitles(titles.split(',')) as Layout;
  const wkt = rows[0].cells.findIndex(isWkt);
  if (wkt >= 0) return { titles: rows[0].cells.map(() => ''), id: wkt > 0 ? 0 : -1, points: [], rest: -1, wkt };
  const width = widthOf(rows[0]);
  const unclear = (...choices: string[]) =>
    failAt(
      rows[0],
      `its ${width} columns could mean several things: add a header, or choose ${choices.map((titles) => `--columns ${titles}`).join(' or ')}`,
    );
  const isWhole = (place: number) => rows.every(({ cells }) => !(toNumber(cells[place] ?? '') % 1));
  const firsts = rows.map(({ cells }) => cells[0]);
  const areDistinct = new Set(firsts).size === rows.length;
  const comeInRuns = firsts.every((first, i) => first === firsts[i - 1] || first === firsts[i + 1]);

  const other = rows.find((row) => widthOf(row) !== width);
  if (other) {
    const odd = rows.find((row) => (widthOf(row) - width) % 2 !== 0 || widthOf(row) < 2);
    if (odd || width < 4)
      failAt(odd ?? other, `found ${widthOf(odd ?? other)} columns, but line ${rows[0].line} has ${width}`);
    return width % 2 === 0 ? named('x,y,...') : isWhole(0) ? named('id,x,y,...') : unclear('id,x,y,...');
  }
  if (width === 2) return named('x,y');
  if (width === 3) return isWhole(0) && !areDistinct ? named('id,x,y') : unclear('id,x,y', 'x,y,id', 'x,y,-');
  if (width === 4) {
    const couldBePoints = isWhole(0) && comeInRuns && new Set(firsts).size > 1 && !isWhole(1);
    return couldBePoints ? unclear('x0,y0,x1,y1', 'id,x,y,-') : named('x0,y0,x1,y1');
  }
  if (width === 5) {
    const areRising = firsts.every((first, i) => !(toNumber(first) < toNumber(firsts[i - 1] ?? '')));
    const isLastApart =
      [1, 2, 3].every(isWhole) && rows.every(({ cells }) => toNumber(cells[4]) > 0 && toNumber(cells[4]) < 0.1);
    const hasIds = isWhole(0) && !isLastApart && (areDistinct || (areRising && !isWhole(2)));
    return hasIds ? named('id,x0,y0,x1,y1') : unclear('id,x0,y0,x1,y1', 'x0,y0,x1,y1,aperture');
  }
  if (width === 6) return unclear('id,x0,y0,x1,y1,aperture', 'x0,y0,-,x1,y1,-', 'x,y,...');
  const couldHaveIds = width % 2 === 1 || (isWhole(0) && areDistinct && !isWhole(2));
  return couldHaveIds
    ? unclear('id,x,y,...', `id,x0,y0,x1,y1${',-'.repeat(Math.min(8, width - 5))}`, 'x,y,...')
    : named('x,y,...');
}
