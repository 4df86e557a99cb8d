// What maps, drawings and tables hold, and the traces or the domain that it stands for.

import { InputError } from '../../errors.js';
import { cos, hypot } from '../../geometry/elementary.js';
import { boundingBox, extent, type Point } from '../../geometry/plane.js';
import type { Polygon } from '../../geometry/polygon.js';
import { joinLines, nestRings } from '../../geometry/rings.js';
import {
  type Attributes,
  attributeOf,
  type KeptLine,
  type PolygonDomain,
  type Trace,
  type Well,
} from '../../geometry/shapes.js';
import { parseNumber } from '../scan/text.js';

/** One thing in a map, drawing or table. A closed line repeats its first point; a ring of a polygon does not. */
export interface Feature {
  id: string | number;
  attributes: Record<string, string | number>;
  lines: Point[][];
  polygons: Polygon[];
  points?: Point[];
}

/** The features of a file. */
export interface Drawing {
  features: Feature[];
  /** Whether the coordinates are longitude and latitude, if the file says. */
  isInDegrees?: boolean;
  /** The coordinate system, if the file says: `EPSG:32633`, or well-known text. */
  crs?: string;
  /** Whether the file is a bare list of points, which can only be an outline. */
  isPointList?: boolean;
  /** If asked for: the true curves over the straight pieces of its lines, as `curve` takes them. */
  curves?: Point[][];
}

/** A ring without its closing point, which it must have. */
export function openedRing(points: Point[], fail: (cause: string) => never): Point[] {
  if (String(points[0]) === String(points.at(-1))) return points.slice(0, -1);
  return fail(`the outline is open: it starts at (${points[0]}) and ends at (${points.at(-1)})`);
}

export function pointsIn({ features }: Drawing): Point[] {
  return features.flatMap(({ lines, polygons, points = [] }) => [...lines, ...polygons.flat(), points].flat());
}

/** The attributes, with text that spells a number as that number. */
function withNumbers(given: Attributes): Attributes {
  const entries = Object.entries(given).map(([name, value]) => {
    const number = typeof value === 'string' ? parseNumber(value.trim()) : value;
    return [name, Number.isFinite(number) ? number : value];
  });
  return Object.fromEntries(entries);
}

const nameIn = (attributes: Attributes, ...others: string[]) => attributeOf(attributes, 'name', ...others)?.toString();

/** A well for each point, named by the attribute `name`, `well` or the like, or else by its id. */
export function wellsOf({ features }: Drawing): Well[] {
  return features.flatMap(({ id, attributes, points = [] }) => {
    const name =
      nameIn(attributes, 'well', 'well_name', 'wellname', 'well_id', 'label') ??
      (typeof id === 'string' ? id : `well_${id}`);
    return points.map((at, i) => ({
      at,
      name: points.length > 1 ? `${name}_${i + 1}` : name,
      attributes: withNumbers(attributes),
    }));
  });
}

/** Each line, and each ring of a polygon, as a line that is no fracture. */
export function keptLinesOf({ features }: Drawing): KeptLine[] {
  const found = features.flatMap(({ attributes, lines, polygons }) =>
    [...lines, ...polygons.flat().map((ring) => [...ring, ring[0]])].map((points) => ({
      points,
      name: nameIn(attributes),
      attributes: withNumbers(attributes),
    })),
  );
  if (found.length === 0) throw new InputError('the file holds no lines');
  return found;
}

/** A trace for each line. The parts of a multi-line are traces with one id. */
export function tracesOf({ features, isPointList }: Drawing): Trace[] {
  if (isPointList)
    throw new InputError(
      'its rows are single points with no shared ids: say what they mean, as --columns id,x,y or x0,y0,x1,y1',
    );
  if (features.every(({ lines }) => lines.length === 0)) {
    const polygons = features.flatMap((feature) => feature.polygons).length;
    throw new InputError(
      `the file holds no lines${polygons ? `, but polygons (${polygons}), which can be a domain` : ''}`,
    );
  }
  // A feature with no line is passed on empty, so that the report lists it as dropped.
  return features.flatMap(({ id, attributes: given, lines }) => {
    const attributes = withNumbers(given);
    return (lines.length ? lines : [[]]).map((points) => ({ id, points, attributes }));
  });
}

/** The polygons, named by the attribute `name`, `zone` or the like, and any lines. Where there are only lines, those that close are rings. */
export function domainOf({ features, isPointList, crs, curves }: Drawing): PolygonDomain {
  const polygons = features.flatMap((feature) => feature.polygons);
  const lines = features.flatMap((feature) => feature.lines);
  if (polygons.length > 0) {
    const owners = features.flatMap((feature) => feature.polygons.map(() => feature.attributes));
    const names = owners.map((own) => nameIn(own, 'zone', 'facies', 'unit', 'lithology'));
    const lineAttributes = features.flatMap((feature) => feature.lines.map(() => withNumbers(feature.attributes)));
    return { polygons, names, attributes: owners.map(withNumbers), lines, lineAttributes, crs };
  }
  if (lines.length === 0) throw new InputError('the file holds no polygons and no lines');
  const [first] = lines;
  const isUnclosed = isPointList && String(first[0]) !== String(first.at(-1));
  const { rings, open } = joinLines(isUnclosed ? [[...first, first[0]]] : lines);
  // An outline with a gap must not pass for lines round its own holes.
  const [inner, outer] = [rings, open].map((list) => boundingBox(list.flat(2)));
  if (
    rings.length === 0 ||
    (outer[0] < inner[0] && outer[1] < inner[1] && outer[2] > inner[2] && outer[3] > inner[3])
  ) {
    const longest = open.reduce((best, line) => (line.length > best.length ? line : best), open[0] ?? first);
    throw new InputError(`the outline is open: it ends at (${longest[0].join(', ')})`);
  }
  return { polygons: nestRings(rings), lines: open, crs, ...(curves && { curves }) };
}

/** A warning if the points seem to be longitude and latitude: in range, with many decimals, and far from the origin. */
export function degreeWarning(points: Point[], isInDegrees?: boolean): string | undefined {
  const box = boundingBox(points.flat());
  const [x0, y0, x1, y1] = box;
  if (isInDegrees === false || !(x0 <= x1 && x0 >= -180 && x1 <= 360 && y0 >= -90 && y1 <= 90)) return undefined;
  const isFar = hypot(Math.max(0, x0, -x1), Math.max(0, y0, -y1)) > extent(box);
  const isFine = points.some(([x]) => Math.abs(10 * x - Math.round(10 * x)) > 1e-6);
  if (!isInDegrees && !(isFar && isFine)) return undefined;
  const ratio = cos((Math.PI * (y0 + y1)) / 360).toFixed(2);
  return `the coordinates ${isInDegrees ? 'are' : 'look like'} degrees of longitude and latitude, and are meshed as they are; a degree east is ${ratio} of a degree north there, so project them first for true lengths and angles (--project)`;
}
