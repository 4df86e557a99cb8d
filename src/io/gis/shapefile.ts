import { openDbf, openShp } from 'shapefile';
import { InputError } from '../../errors.js';
import type { Point } from '../../geometry/plane.js';
import { nestRings } from '../../geometry/rings.js';
import type { ReadOptions } from '../options.js';
import { Scanner } from '../scan/scanner.js';
import { decodeText, opening } from '../scan/text.js';
import { isGeographic } from './crs.js';
import type { Drawing } from './features.js';
import { featuresOf } from './geojson.js';

/** Reads the points, lines or polygons of a .shp, with the attributes of the .dbf beside it in the encoding of the .cpg. */
export async function readShapefile(bytes: Uint8Array, { beside, onWarning }: ReadOptions = {}): Promise<Drawing> {
  const count = countShapes(bytes);
  const geometries = (await drain(await openShp(bytes), count)).map(withOwnHoles);
  const table = beside?.('.dbf');
  if (!table) onWarning?.('no .dbf file is beside it, so it has no attributes');
  const rows = table ? await readTable(table, count, beside?.('.cpg')) : [];
  const system = beside?.('.prj');
  const crs = system && decodeText(system).trim();
  const kept = geometries.map((geometry, i) => ({ type: 'Feature', geometry, properties: rows[i] }));
  return {
    features: featuresOf(kept.filter((_, i) => rows[i] !== null)),
    ...(crs && { crs, isInDegrees: isGeographic(crs) }),
  };
}

const KINDS = { 1: 'points', 8: 'points', 3: 'lines', 5: 'polygons' } as Record<number, ReadOptions['wanted']>;

/** What a .shp holds. Types with heights are 10 higher, and those with measures 20. */
export function kindOfShapes(bytes: Uint8Array): ReadOptions['wanted'] {
  return bytes[32] < 30 && !bytes.subarray(33, 36).some(Boolean) ? KINDS[bytes[32] % 10] : undefined;
}

async function drain<T>(source: { read(): Promise<{ value: T }> }, count: number): Promise<T[]> {
  const items: T[] = [];
  while (items.length < count) items.push((await source.read()).value);
  return items;
}

/** The library gives a hole to the first outline round it, and so a pond on an island to the shore of the lake. */
function withOwnHoles<T extends { type: string; coordinates?: unknown } | null>(geometry: T): T {
  if (geometry?.type !== 'MultiPolygon') return geometry;
  const polygons = geometry.coordinates as Point[][][];
  if (polygons.every((rings) => rings.length === 1)) return geometry;
  const nested = nestRings(polygons.flat().map((ring) => ring.slice(0, -1)));
  return { ...geometry, coordinates: nested.map((rings) => rings.map((ring) => [...ring, ring[0]])) };
}

/** Walks the records first: the library trusts their counts, and takes a file that is cut off for a whole one. */
function countShapes(bytes: Uint8Array): number {
  const source = Object.assign(new Scanner(bytes), { binary: true });
  const integerAt = (at: number, littleEndian: boolean) => Object.assign(source, { at, littleEndian }).value('i32');
  if (integerAt(0, false) !== 9994) source.fail('this is not a shapefile');
  const length = 2 * integerAt(24, false);
  if (length > bytes.length) source.fail(`the file is cut off: it has ${bytes.length} of its ${length} bytes`);
  const type = integerAt(32, true);
  if (!kindOfShapes(bytes)) source.fail(`it holds shapes of type ${type}, and no points, lines or polygons`);
  let count = 0;
  for (let at = 100; at < length; count++) {
    const fail = (cause: string) => source.fail(`record ${count + 1} ${cause}`);
    const end = at + 8 + 2 * integerAt(at + 4, false);
    if (end < at + 12 || end > length) fail('has a wrong length');
    const own = integerAt(at + 8, true);
    if (own !== 0 && own !== type) fail(`has shape type ${own}, not ${type}`);
    if (own % 10 === 1 && at + 28 > end) fail('is too short for a point');
    if (own % 10 === 8 && !(at + 48 + 16 * (integerAt(at + 44, true) >>> 0) <= end))
      fail('is too short for its counts');
    if (own % 10 === 3 || own % 10 === 5) {
      const [parts, points] = [integerAt(at + 44, true), integerAt(at + 48, true)];
      if (parts < 0 || points < 0 || at + 52 + 4 * parts + 16 * points > end) fail('is too short for its counts');
      for (let part = 0, before = 0; part < parts; part++) {
        const start = integerAt(at + 52 + 4 * part, true);
        if (start < before || start > points) fail(`has a part at point ${start} of ${points}`);
        before = start;
      }
    }
    at = end;
  }
  return count;
}

/** The rows of a .dbf, with null for one that is marked as deleted. */
async function readTable(bytes: Uint8Array, count: number, codePage?: Uint8Array) {
  const fail = (offset: number, cause: string): never => {
    throw new InputError(`in the .dbf file, offset ${offset}: ${cause}`);
  };
  if (bytes.length < 33) fail(bytes.length, 'the file is cut off');
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  const [rows, start, width] = [view.getUint32(4, true), view.getUint16(8, true), view.getUint16(10, true)];
  if (rows !== count) fail(4, `it has ${rows} rows for ${count} shapes`);
  if (start + rows * width > bytes.length) fail(bytes.length, 'the file is cut off');
  const encoding = encodingOf(bytes.subarray(start), codePage);
  const found = await openDbf(bytes, { encoding })
    .then((source) => drain(source, count))
    .catch(() => fail(32, 'its columns cannot be read'));
  return found.map((row, i) => (bytes[start + i * width] === 42 ? null : (row ?? {})));
}

function encodingOf(rows: Uint8Array, codePage?: Uint8Array): string {
  const stated = codePage ? opening(codePage).trim() : '';
  const named = stated.replace(/^(?:ANSI |CP)?(125\d)$/i, 'windows-$1').replace(/^8859-?/, 'iso-8859-');
  const fits = (encoding: string) => {
    try {
      new TextDecoder(encoding, { fatal: true }).decode(rows);
      return true;
    } catch {
      return false;
    }
  };
  return [named, 'utf-8'].find(fits) ?? 'windows-1252';
}
