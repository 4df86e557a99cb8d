// Version 1.2 of the OGC's GeoPackage, with the tables that it requires for features.
import initSql, { type Database } from 'sql.js';
import { boundingBox } from '../../geometry/plane.js';
import type { MeshData } from '../../mesh/data.js';
import { asScalars } from '../cells/elements.js';
import { crsLabel, epsgOf } from './crs.js';
import { quoted } from './geopackage.js';
import { type MapLayer, mapLayers } from './map-layers.js';
import { writeWkb } from './wkb.js';

const SCHEMA = `
PRAGMA application_id = 1196444487;
PRAGMA user_version = 10200;
CREATE TABLE gpkg_spatial_ref_sys (srs_name TEXT NOT NULL, srs_id INTEGER NOT NULL PRIMARY KEY, organization TEXT NOT NULL,
  organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL, description TEXT);
CREATE TABLE gpkg_contents (table_name TEXT NOT NULL PRIMARY KEY, data_type TEXT NOT NULL, identifier TEXT UNIQUE,
  description TEXT DEFAULT '', last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),
  min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE, srs_id INTEGER REFERENCES gpkg_spatial_ref_sys (srs_id));
CREATE TABLE gpkg_geometry_columns (table_name TEXT NOT NULL UNIQUE REFERENCES gpkg_contents (table_name), column_name TEXT NOT NULL,
  geometry_type_name TEXT NOT NULL, srs_id INTEGER NOT NULL REFERENCES gpkg_spatial_ref_sys (srs_id), z TINYINT NOT NULL,
  m TINYINT NOT NULL, PRIMARY KEY (table_name, column_name));
INSERT INTO gpkg_spatial_ref_sys VALUES ('Undefined Cartesian SRS', -1, 'NONE', -1, 'undefined', NULL),
  ('Undefined geographic SRS', 0, 'NONE', 0, 'undefined', NULL),
  ('WGS 84', 4326, 'EPSG', 4326, 'GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433],AUTHORITY["EPSG","4326"]]', NULL);`;

const TYPES = { cells: 'POLYGON', lines: 'LINESTRING', points: 'POINT' };
const OWN_SYSTEM = 100_000;
/** The same mesh gives the same bytes. */
const LAST_CHANGE = '2000-01-01T00:00:00.000Z';

/** Gives the writer of a GeoPackage with the layers `cells`, `lines` and `points`. */
export async function geoPackageWriter(): Promise<(data: MeshData) => Uint8Array> {
  const sql = await initSql();
  return (data) => {
    const database = new sql.Database();
    try {
      database.run(SCHEMA);
      const { crs } = data;
      const code = crs && epsgOf(crs);
      const system = crs ? code || OWN_SYSTEM : -1;
      if (crs) {
        const row = [
          crsLabel(crs),
          system,
          code ? 'EPSG' : 'NONE',
          system,
          crs.startsWith('EPSG:') ? 'undefined' : crs,
        ];
        database.run('INSERT OR IGNORE INTO gpkg_spatial_ref_sys VALUES (?, ?, ?, ?, ?, NULL)', row);
      }
      database.run('BEGIN');
      for (const layer of mapLayers(data).filter(({ count }) => count > 0)) addLayer(database, layer, data, system);
      database.run('COMMIT');
      return database.export();
    } finally {
      database.close();
    }
  };
}

function addLayer(
  database: Database,
  { name, key, fields, count, feature }: MapLayer,
  { coords, dimension }: MeshData,
  system: number,
): void {
  const taken = new Set(['fid', 'geom', key, 'name']);
  const columns = fields.flatMap(asScalars).map(({ name: given, kind, values }) => {
    let title = given;
    while (taken.has(title.toLowerCase())) title += '_field';
    taken.add(title.toLowerCase());
    return { values, declaration: `, ${quoted(title)} ${kind === 'label' ? 'INTEGER' : 'REAL'}` };
  });
  database.run(
    `CREATE TABLE ${name} (fid INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, geom ${TYPES[name]}, ${key} INTEGER, name TEXT${columns.map(({ declaration }) => declaration).join('')})`,
  );
  database.run("INSERT INTO gpkg_contents VALUES (?, 'features', ?, '', ?, ?, ?, ?, ?, ?)", [
    name,
    name,
    LAST_CHANGE,
    ...boundingBox(coords, dimension),
    system,
  ]);
  database.run("INSERT INTO gpkg_geometry_columns VALUES (?, 'geom', ?, ?, ?, 0)", [
    name,
    TYPES[name],
    system,
    feature(0).points[0].length - 2,
  ]);
  const insert = database.prepare(`INSERT INTO ${name} VALUES (NULL, ?, ?, ?${', ?'.repeat(columns.length)})`);
  for (let i = 0; i < count; i++) {
    const { points, label, name: own = null, row } = feature(i);
    const blob = writeWkb(points, 8);
    // "GP", version 1, and flags for little-endian numbers and no bounding box.
    blob.set([71, 80, 0, 1]);
    new DataView(blob.buffer).setInt32(4, system, true);
    insert.run([blob, label, own, ...columns.map(({ values }) => (Number.isNaN(values[row]) ? null : values[row]))]);
  }
  insert.free();
}
