// Well-known binary, as in the OGC's Simple Features.
import { InputError } from '../../errors.js';
import type { Point } from '../../geometry/plane.js';

/** A geometry as GeoJSON has it. */
export interface Geometry {
  type: string;
  coordinates?: Point | Point[] | Point[][];
  geometries?: Geometry[];
}

const [POINT, LINE, POLYGON, ARCS, COMPOUND_CURVE, CURVE_POLYGON] = [1, 2, 3, 8, 9, 10];
const COLLECTIONS = [4, 5, 6, 7, 11, 12];

/** Reads a geometry. Heights and measures are left out. */
export function readWkb(bytes: Uint8Array): Geometry {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let at = 0;
  const take = (length: number) => {
    if (at + length > bytes.length) throw new InputError('its geometry is cut off');
    at += length;
    return at - length;
  };
  const geometry = (depth: number): Geometry => {
    const isLittle = bytes[take(1)] === 1;
    const whole = () => view.getUint32(take(4), isLittle);
    // ISO adds 1000, 2000 or 3000 for further coordinates; PostGIS sets high bits.
    const word = whole();
    const [type, extras] = [
      (word & 0xffff) % 1000,
      Math.ceil(Math.floor((word & 0xffff) / 1000) / 2) + (word >>> 31) + ((word >>> 30) & 1),
    ];
    if (word & 0x20000000) take(4);
    const point = (): Point => {
      const start = take(8 * (2 + extras));
      return [view.getFloat64(start, isLittle), view.getFloat64(start + 8, isLittle)];
    };
    const list = <T>(item: () => T): T[] => {
      const items: T[] = [];
      for (let count = whole(); count > 0; count--) items.push(item());
      return items;
    };
    const curve = () => (geometry(depth + 1).coordinates ?? []) as Point[];
    if (depth > 8) throw new InputError('its geometry is nested too deeply');
    if (type === POINT) {
      const coordinates = point();
      return coordinates.every(Number.isNaN)
        ? { type: 'GeometryCollection', geometries: [] }
        : { type: 'Point', coordinates };
    }
    if (type === LINE) return { type: 'LineString', coordinates: list(point) };
    if (type === POLYGON) return { type: 'Polygon', coordinates: list(() => list(point)) };
    if (type === COMPOUND_CURVE)
      return { type: 'LineString', coordinates: list(curve).flatMap((part, i) => part.slice(i ? 1 : 0)) };
    if (type === CURVE_POLYGON) return { type: 'Polygon', coordinates: list(curve) };
    if (COLLECTIONS.includes(type)) return { type: 'GeometryCollection', geometries: list(() => geometry(depth + 1)) };
    throw new InputError(
      type === ARCS
        ? 'it has circular arcs: make them straight segments, as ogr2ogr -nlt CONVERT_TO_LINEAR does'
        : `its geometry has type ${type}, which is no point, line or polygon`,
    );
  };
  return geometry(0);
}

/** A point, a line of two points, or a polygon with one closed ring, after `skip` bytes left free for a header. */
export function writeWkb(points: number[][], skip: number): Uint8Array {
  const type = Math.min(points.length, POLYGON);
  const counts = [[], [points.length], [1, points.length]][type - 1];
  const numbers = points.flat();
  const bytes = new Uint8Array(skip + 5 + 4 * counts.length + 8 * numbers.length);
  const view = new DataView(bytes.buffer, skip);
  view.setUint8(0, 1);
  for (const [i, word] of [type + (points[0].length > 2 ? 1000 : 0), ...counts].entries())
    view.setUint32(1 + 4 * i, word, true);
  for (const [i, number] of numbers.entries()) view.setFloat64(5 + 4 * counts.length + 8 * i, number, true);
  return bytes;
}
