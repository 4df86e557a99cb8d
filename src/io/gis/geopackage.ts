// The feature tables of an OGC GeoPackage, which is an SQLite database.
import initSql, { type Database, type SqlValue } from 'sql.js';
import { InputError } from '../../errors.js';
import type { ReadOptions } from '../options.js';
import { opening } from '../scan/text.js';
import { isGeographic } from './crs.js';
import type { Drawing } from './features.js';
import { featuresOf } from './geojson.js';
import { chooseLayer, type Layer } from './layers.js';
import { readWkb } from './wkb.js';

/** The length of a geometry's bounding box, by the three bits that give its kind. */
const ENVELOPE_BYTES = [0, 32, 48, 48, 64];

export const quoted = (name: string) => `"${name.replaceAll('"', '""')}"`;

/** Reads one layer of a GeoPackage. */
export async function readGeoPackage(bytes: Uint8Array, options: ReadOptions = {}): Promise<Drawing> {
  if (!opening(bytes, 15).startsWith('SQLite format 3')) throw new InputError('this is not a GeoPackage');
  if (options.beside?.('.gpkg-wal')?.length)
    throw new InputError('its latest edits are in the .gpkg-wal file beside it: close it in the GIS first');
  // The copy says that it has no write-ahead log, which a database in memory cannot have.
  const database = new (await initSql()).Database(Uint8Array.from(bytes).fill(1, 18, 20));
  try {
    return readLayer(database, options);
  } finally {
    database.close();
  }
}

function readLayer(database: Database, options: ReadOptions): Drawing {
  const select = (query: string, values: SqlValue[] = []): Record<string, SqlValue>[] => {
    try {
      const [{ columns = [], values: rows = [] } = {}] = database.exec(query, values);
      return rows.map((row) => Object.fromEntries(columns.map((name, i) => [name, row[i]])));
    } catch (error) {
      throw new InputError(`this is not a whole GeoPackage with features: ${(error as Error).message}`);
    }
  };
  const layers = select('SELECT * FROM gpkg_geometry_columns').map((row) => ({
    name: String(row.table_name),
    kind: kindOf(String(row.geometry_type_name)),
    column: String(row.column_name).toLowerCase(),
    system: row.srs_id,
  }));
  const { name, column, system } = chooseLayer(layers, options);
  const key = select(`PRAGMA table_info(${quoted(name)})`).find(({ pk }) => pk)?.name;
  const rows = select(`SELECT * FROM ${quoted(name)}`).map((row, i) => {
    const { [`${key}`]: id, ...properties } = row;
    const blob = Object.entries(row).find(([title]) => title.toLowerCase() === column)?.[1];
    try {
      return { type: 'Feature', id: id as number, properties, geometry: geometryOf(blob) };
    } catch (error) {
      throw error instanceof InputError ? new InputError(`feature ${id ?? i + 1}: ${error.message}`) : error;
    }
  });
  const [{ organization, organization_coordsys_id: code, definition } = {}] = select(
    'SELECT * FROM gpkg_spatial_ref_sys WHERE srs_id = ?',
    [system],
  );
  // GDAL gives a layer with no system one of its own, called "Undefined".
  const isDefined = typeof definition === 'string' && /^\w+\["(?!Undefined)/.test(definition);
  const crs = isDefined ? definition : /^epsg$/i.test(`${organization}`) ? `EPSG:${code}` : undefined;
  return { features: featuresOf(rows), ...(crs && { crs, isInDegrees: isGeographic(crs) }) };
}

function kindOf(type: string): Layer['kind'] {
  if (/POINT/i.test(type)) return 'points';
  if (/POLYGON|SURFACE/i.test(type)) return 'polygons';
  return /STRING|CURVE/i.test(type) ? 'lines' : undefined;
}

function geometryOf(blob: SqlValue | undefined) {
  if (blob === null || blob === undefined) return null;
  if (!(blob instanceof Uint8Array) || opening(blob.subarray(0, 2)) !== 'GP')
    throw new InputError('its geometry has no GeoPackage header');
  const isEmpty = blob[3] & 16;
  return isEmpty ? null : readWkb(blob.subarray(8 + (ENVELOPE_BYTES[(blob[3] >> 1) & 7] ?? blob.length)));
}
