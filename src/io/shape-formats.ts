// Picks the reader of traces or of a domain from a file's name. Each is loaded when needed.

import { InputError } from '../errors.js';
import type { PolygonDomain, SegmentDomain, Trace } from '../geometry/shapes.js';
import { isRockProperty } from '../names.js';
import type { Drawing } from './gis/features.js';
import { extensionOf } from './mesh-formats.js';
import type { ReadOptions } from './options.js';
import { parseNumber, shown } from './scan/text.js';

type Reader = (bytes: Uint8Array, options: ReadOptions) => Drawing | Promise<Drawing>;

const READERS: [extensions: string[], load: () => Promise<Reader>][] = [
  [
    ['.csv', '.tsv', '.txt', '.dat', '.wkt', '.xy', ''],
    async () => (await import('./tables/trace-table.js')).readTable,
  ],
  [['.geojson', '.json'], async () => (await import('./gis/geojson.js')).readGeoJson],
  [['.shp'], async () => (await import('./gis/shapefile.js')).readShapefile],
  [['.zip'], async () => (await import('./gis/zipped.js')).readZippedShapefile],
  [['.gpkg'], async () => (await import('./gis/geopackage.js')).readGeoPackage],
  [['.svg'], async () => (await import('./drawings/svg-read.js')).readSvg],
  [['.dxf'], async () => (await import('./drawings/dxf.js')).readDxf],
  [['.poly'], async () => (await import('./triangle/poly.js')).readPolyLines],
];
const features = () => import('./gis/features.js');
const SIDECARS = ['.dbf', '.shx', '.prj', '.cpg'];

/** Whether a file of this name holds lines and polygons, or belongs to one that does, and cannot hold a mesh. */
export function isDrawing(name: string): boolean {
  const extension = extensionOf(name);
  return extension !== '.poly' && [...SIDECARS, ...READERS.flatMap(([extensions]) => extensions)].includes(extension);
}

/** Reads the lines and polygons of a table, map or drawing, and warns if they are in degrees. */
export async function readDrawing(name: string, bytes: Uint8Array, options: ReadOptions = {}): Promise<Drawing> {
  const extension = extensionOf(name);
  if (SIDECARS.includes(extension)) throw new InputError('it is one part of a shapefile: give the .shp file beside it');
  if (/^\.(xls[xmb]?|ods)$/.test(extension)) throw new InputError((await import('./tables/table.js')).SAVE_AS_CSV);
  const load = READERS.find(([extensions]) => extensions.includes(extension))?.[1];
  if (!load)
    throw new InputError(
      `the extension must be one of ${READERS.flatMap(([extensions]) => extensions)
        .filter(Boolean)
        .join(', ')}`,
    );
  const drawing = await (await load())(bytes, options);
  for (const { id, attributes } of drawing.features) {
    for (const [name, value] of Object.entries(attributes)) {
      if (
        typeof value === 'string' &&
        /\d/.test(value) &&
        Number.isNaN(parseNumber(value.trim())) &&
        isRockProperty(name)
      )
        throw new InputError(
          `feature ${shown(`${id}`)}: its ${shown(name)} is ${shown(value)}: give a number, or nothing`,
        );
    }
  }
  const { degreeWarning, pointsIn } = await features();
  const warning = options.willProject ? undefined : degreeWarning(pointsIn(drawing), drawing.isInDegrees);
  if (warning) options.onWarning?.(warning);
  return drawing;
}

/** Reads fracture traces in the format that the file's name shows. */
export async function readTraces(name: string, bytes: Uint8Array, options: ReadOptions = {}): Promise<Trace[]> {
  return (await features()).tracesOf(await readDrawing(name, bytes, { wanted: 'lines', ...options }));
}

/** Reads a domain in the format that the file's name shows. */
export async function readDomain(
  name: string,
  bytes: Uint8Array,
  options: ReadOptions = {},
): Promise<SegmentDomain | PolygonDomain> {
  const extension = extensionOf(name);
  if (extension !== '.poly' && extension !== '.node')
    return (await features()).domainOf(await readDrawing(name, bytes, { wanted: 'polygons', ...options }));
  const { readNodeDomain, readPoly } = await import('./triangle/poly.js');
  const domain = extension === '.poly' ? readPoly(bytes, options) : readNodeDomain(bytes);
  const warning = (await features()).degreeWarning(domain.points);
  if (warning) options.onWarning?.(warning);
  return domain;
}
