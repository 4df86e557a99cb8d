// Tables of fractures in space: PorePy's rows of corners, or titled columns of corners or of ellipses. And tables of wells.
import { InputError } from '../../errors.js';
import { DEGREE } from '../../geometry/plane.js';
import { ellipseCorners, normalOfDip, polygonFault } from '../../geometry/polygon3.js';
import type { Attributes, SpaceFracture, WellPath } from '../../geometry/shapes.js';
import type { Box3, Point3 } from '../../geometry/space.js';
import { addTo } from '../../lists.js';
import { isRockProperty, plainName, saysMissing, withoutUnit } from '../../names.js';
import { failAt, isComment, numberAt, type Row, splitRows, type Table } from '../tables/table.js';
import { pointsOfList, polygonAt, type SpaceNetwork } from './network.js';

const ID = /^((fracture|frac|fault|well|polygon)(id|no|nr|number|name)?|f?id|name)$/;
const centreOf = (axis: string) =>
  new RegExp(
    `^(c|cent(er|re))?${axis}$|^${axis}(c|cent(er|re))$|^${{ x: 'easting', y: 'northing', z: 'elevation' }[axis]}$`,
  );
const normalOf = (axis: string) => new RegExp(`^(n|normal|pole)${axis}$`);
const COLUMNS = {
  major: /^(r|radius|r1|radius1|major(axis|radius)?|semimajor(axis)?|radiusmajor)$/,
  minor: /^(r2|radius2|minor(axis|radius)?|semiminor(axis)?|radiusminor)$/,
  diameter: /^diameter$/,
  dip: /^dip(angle)?$/,
  dipDirection: /^(dipdir(ection)?|dipazi(muth)?|azimuth)$/,
  strike: /^strike$/,
  rake: /^(rake|pitch)$/,
  points: /^(num|n)(points|corners|vertices)$/,
  /** PorePy's, in radians from x. */
  strikeAngle: /^strikeangle$/,
  axisAngle: /^majoraxisangle$/,
};
const CORNERS = 16;

interface Sheet extends Table {
  /** The header and its plain names, if there is one that names x, y and z. */
  titles?: string[];
  names: string[];
  box?: Box3;
  body: Row[];
}

const widthOf = ({ cells }: Row) => cells.findLastIndex(Boolean) + 1;
const numbersOf = (row: Row, table: Table) =>
  Array.from({ length: widthOf(row) }, (_, place) => numberAt(row, place, table));
const placeOf = (names: string[], pattern: RegExp) => names.findIndex((name) => pattern.test(name));
const placesOf = (names: string[], patternOf: (axis: string) => RegExp) =>
  [...'xyz'].map((axis) => placeOf(names, patternOf(axis)));

/** The places of x, y and z for each numbered corner. */
function cornerPlaces(names: string[]): number[][] {
  const at = (k: number) => placesOf(names, (axis) => new RegExp(`^(${axis}${k}|p${k}${axis})$`));
  const places: number[][] = [];
  for (let k = at(0).includes(-1) ? 1 : 0; !at(k).includes(-1); k++) places.push(at(k));
  return places;
}

function sheetOf(bytes: Uint8Array): Sheet {
  const table = splitRows(bytes);
  const isNumber = (cell: string) => Number.isFinite(table.toNumber(cell));
  const isData = (row: Row) =>
    !isComment(row) && 2 * row.cells.filter(isNumber).length >= Math.max(6, widthOf(row) - 2);
  const titlesOf = ({ cells }: Row) =>
    cells
      .map((cell, i) => (i > 0 ? cell : cell.replace(/^(#|%|\/\/|!)+\s*/, '')))
      .filter((cell, i) => i > 0 || cell || !cells[0]);
  const namesOf = (row: Row) => titlesOf(row).map((title) => plainName(withoutUnit(title)));
  const header = table.rows
    .slice(0, 100)
    .findLast((row) => !placesOf(namesOf(row), centreOf).includes(-1) || cornerPlaces(namesOf(row)).length > 1);
  const start = table.rows.findIndex(isData);
  if (start < 0) throw new InputError('the file has no rows of coordinates');
  const body = table.rows.slice(start).filter((row) => !isComment(row) && String(row.cells) !== String(header?.cells));
  const first = widthOf(body[0]) === 6 ? body[0].cells.slice(0, 6).map(table.toNumber) : [];
  const isBox =
    first.length === 6 &&
    [0, 1, 2].every((k) => first[k] < first[3 + k]) &&
    !(header && header.line < body[0].line && widthOf(header) === 6);
  // A header that ends in dots, or names fewer corners than a row has, only says what PorePy's rows mean.
  const isLegend =
    header &&
    cornerPlaces(namesOf(header)).length > 1 &&
    (/^(\.{3}|…)$/.test(header.cells[widthOf(header) - 1]) ||
      (isComment(header) && body.some((row) => widthOf(row) > widthOf(header))));
  const titles = header && !isLegend ? titlesOf(header) : undefined;
  return {
    ...table,
    titles,
    names: titles ? namesOf(header as Row) : [],
    box: isBox ? (first as Box3) : undefined,
    body,
  };
}

const isOfEllipses = (names: string[]) =>
  !placesOf(names, centreOf).includes(-1) &&
  Math.max(placeOf(names, COLUMNS.major), placeOf(names, COLUMNS.diameter)) >= 0;

/** 3 if a table can only be of polygons or ellipses in space, and `doubt` if it may be. */
export function tableDimension(bytes: Uint8Array): 2 | 3 | 'doubt' {
  let sheet: Sheet;
  try {
    sheet = sheetOf(bytes);
  } catch (error) {
    if (error instanceof InputError) return 2;
    throw error;
  }
  const { names, titles, box, body, toNumber } = sheet;
  if (titles) return isOfEllipses(names) || cornerPlaces(names).length > 2 ? 3 : 2;
  const rows = body.slice(box ? 1 : 0, 200).map((row) => row.cells.slice(0, widthOf(row)).map(toNumber));
  const rings = rows.filter(({ length }) => length >= 9 && length % 3 === 0).map(pointsOfList);
  if (rings.length === 0 || 2 * rings.length < rows.length) return 2;
  // Four corners in one plane do not come about by chance.
  if (2 * rings.filter((ring) => ring.length > 3 && !polygonFault(ring)).length >= rings.length) return 3;
  const isInBox = (point: Point3) => box && point.every((x, k) => x >= box[k] && x <= box[3 + k]);
  if (
    box &&
    (rings.every(({ length }) => length % 2 === 1) ||
      2 * rings.filter((ring) => ring.some(isInBox)).length >= rings.length)
  )
    return 3;
  return rings.length === rows.length && rings.every((ring) => !polygonFault(ring)) ? 'doubt' : 2;
}

export function readNetworkTable(bytes: Uint8Array): SpaceNetwork {
  const sheet = sheetOf(bytes);
  const { names, titles, box } = sheet;
  const body = sheet.body.slice(box ? 1 : 0);
  if (body.length === 0) throw new InputError('the file has a box, and no fractures');
  if (!titles) return { domain: box, fractures: plainPolygons(body, sheet) };
  const [id, centre, corners] = [placeOf(names, ID), placesOf(names, centreOf), cornerPlaces(names)];
  const isEllipse = isOfEllipses(names);
  const ofEllipse = [...Object.values(COLUMNS).map((pattern) => placeOf(names, pattern)), ...placesOf(names, normalOf)];
  const used = new Set([id, ...centre, ...corners.flat(), ...(isEllipse ? ofEllipse : [])]);
  const pointAt = (row: Row, places: number[]) => places.map((place) => numberAt(row, place, sheet)) as Point3;
  const fractureOf = (row: Row, index: number, ring: Point3[]): SpaceFracture => {
    if (widthOf(row) > titles.length) failAt(row, `found ${widthOf(row)} columns, but the table has ${titles.length}`);
    const attributes: Attributes = {};
    titles.forEach((title, place) => {
      const cell = row.cells[place] ?? '';
      if (used.has(place) || !title || saysMissing(cell)) return;
      attributes[title] = isRockProperty(title)
        ? numberAt(row, place, sheet)
        : Number.isFinite(sheet.toNumber(cell))
          ? sheet.toNumber(cell)
          : cell;
    });
    const name = row.cells[id];
    return {
      id: !name ? index + 1 : Number.isFinite(sheet.toNumber(name)) ? sheet.toNumber(name) : name,
      corners: polygonAt(row.line, ring),
      attributes,
    };
  };
  if (isEllipse)
    return {
      domain: box,
      fractures: body.map((row, i) => fractureOf(row, i, ellipseAt(row, pointAt(row, centre), sheet))),
    };
  if (corners.length > 0) {
    const ringOf = (row: Row) =>
      corners.filter((places) => places.some((place) => row.cells[place])).map((places) => pointAt(row, places));
    return { domain: box, fractures: body.map((row, i) => fractureOf(row, i, ringOf(row))) };
  }
  if (id < 0)
    throw new InputError('a table of x, y and z needs a radius for discs, or an id that joins its rows into polygons');
  return {
    domain: box,
    fractures: rowsById(body, id).map((rows, i) =>
      fractureOf(
        rows[0],
        i,
        rows.map((row) => pointAt(row, centre)),
      ),
    ),
  };
}

function rowsById(body: Row[], id: number): Row[][] {
  const groups = new Map<string, Row[]>();
  for (const row of body) addTo(groups, row.cells[id] ?? '', row);
  return [...groups.values()];
}

function plainPolygons(body: Row[], table: Table): SpaceFracture[] {
  const lists = body.map((row) => numbersOf(row, table));
  const isEllipse = (list: number[]) =>
    list.length === 9 &&
    Number.isInteger(list[8]) &&
    list[8] >= 8 &&
    list[8] === lists[0][8] &&
    Math.min(list[3], list[4]) > 0 &&
    list.slice(5, 8).every((x) => Math.abs(x) < 6.3);
  if (lists.every(isEllipse))
    throw new InputError(
      "its rows may be triangles or PorePy's ellipses: put x0,y0,z0,x1,y1,z1,x2,y2,z2 above them, or x,y,z,major_axis,minor_axis,major_axis_angle,strike_angle,dip_angle,num_points",
    );
  return body.map((row, i) => {
    if (lists[i].length % 3 > 0) failAt(row, `it has ${lists[i].length} numbers, and each corner needs three`);
    return { id: i + 1, corners: polygonAt(row.line, pointsOfList(lists[i])) };
  });
}

function ellipseAt(row: Row, centre: Point3, sheet: Sheet): Point3[] {
  const read = (pattern: RegExp) => {
    const place = placeOf(sheet.names, pattern);
    const value = place < 0 ? Number.NaN : numberAt(row, place, sheet, true);
    return Number.isNaN(value) ? undefined : value;
  };
  const major = read(COLUMNS.major) ?? (read(COLUMNS.diameter) ?? 0) / 2;
  const radii: [number, number] = [major, read(COLUMNS.minor) ?? major];
  const [count = CORNERS, dip, strike, strikeAngle] = [
    COLUMNS.points,
    COLUMNS.dip,
    COLUMNS.strike,
    COLUMNS.strikeAngle,
  ].map(read);
  if (!(Math.min(...radii) > 0)) failAt(row, 'a radius must be greater than 0');
  if (!(Number.isInteger(count) && count >= 3 && count <= 1000))
    failAt(row, `an ellipse needs 3 to 1000 corners, not ${count}`);
  const normal = [...'xyz'].map((axis) => read(normalOf(axis)));
  const turn = -(read(COLUMNS.rake) ?? 0);
  if (!normal.includes(undefined)) {
    if (!normal.some(Boolean)) failAt(row, 'the normal has no length');
    return ellipseCorners(centre, normal as Point3, radii, turn, count);
  }
  if (strikeAngle !== undefined && dip !== undefined) {
    if (Math.abs(dip) > 2 * Math.PI)
      failAt(row, `with strike_angle, the angles are PorePy's, in radians, but the dip is ${dip}`);
    const plane = normalOfDip(dip / DEGREE, 180 - strikeAngle / DEGREE);
    return ellipseCorners(
      centre,
      plane.normal,
      radii,
      ((read(COLUMNS.axisAngle) ?? 0) - strikeAngle) / DEGREE,
      count,
      plane.strike,
    );
  }
  const direction = read(COLUMNS.dipDirection) ?? (strike === undefined ? undefined : strike + 90);
  if (dip === undefined || direction === undefined)
    return failAt(row, 'a disc needs dip and dip_direction, dip and strike, or nx, ny and nz');
  if (!(dip >= 0 && dip <= 90)) failAt(row, `the dip must be from 0° to 90°, but is ${dip}`);
  const plane = normalOfDip(dip, direction);
  return ellipseCorners(centre, plane.normal, radii, turn, count, plane.strike);
}

/** Rows of x, y and z that a name joins into wells, or a well to a row as x y z x y z … */
export function readWellPaths(bytes: Uint8Array): WellPath[] {
  const sheet = sheetOf(bytes);
  const { names, body } = sheet;
  const [id, centre, corners] = [placeOf(names, ID), placesOf(names, centreOf), cornerPlaces(names)];
  const pointAt = (row: Row, places: number[]) => places.map((place) => numberAt(row, place, sheet)) as Point3;
  const wellOf = (rows: Row[], points: Point3[]): WellPath => {
    if (points.length < 2) failAt(rows[0], 'a well in space needs two points or more');
    return { name: rows[0].cells[id] || undefined, points };
  };
  if (corners.length > 1)
    return body.map((row) =>
      wellOf(
        [row],
        corners.filter((places) => row.cells[places[0]]).map((places) => pointAt(row, places)),
      ),
    );
  if (sheet.titles)
    return rowsById(body, id).map((rows) =>
      wellOf(
        rows,
        rows.map((row) => pointAt(row, centre)),
      ),
    );
  if (body.every((row) => widthOf(row) === 3))
    return [
      wellOf(
        body,
        body.map((row) => pointAt(row, [0, 1, 2])),
      ),
    ];
  return body.map((row) =>
    widthOf(row) % 3 > 0
      ? failAt(row, 'a well needs x, y and z for each point, or the table a header such as name,x,y,z')
      : wellOf([row], pointsOfList(numbersOf(row, sheet))),
  );
}
