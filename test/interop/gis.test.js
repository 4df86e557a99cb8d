// Maps as GDAL writes them, and meshes as it reads them.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { scratch } from '../cli/run.js';

const map = (name) => resolve('meshes/map', name);

function workshop() {
  const tools = scratch();
  const gdal = (line, ...more) => {
    const [program, ...words] = line.split(' ');
    return execFileSync(program, [...words, ...more], { cwd: tools.folder, encoding: 'utf8', stdio: 'pipe' });
  };
  gdal(`ogr2ogr wells.geojson ${map('wells.csv')} -oo X_POSSIBLE_NAMES=x -oo Y_POSSIBLE_NAMES=y -a_srs EPSG:32633`);
  const sources = {
    faults: map('faults.geojson'),
    zones: map('zones.geojson'),
    river: map('river.geojson'),
    wells: 'wells.geojson',
  };
  const mesh = (fileOf, more = '') =>
    tools.json(
      `fracture ${fileOf('faults')} --domain ${fileOf('zones')} --lines ${fileOf('river')} --wells ${fileOf('wells')} --size 50 -o out.gpkg -o out.geojson${more}`,
    );
  const codeOf = (file) =>
    [...gdal(`ogrinfo -so -al ${file}`).matchAll(/^ {4}ID\["EPSG",(\d+)\]\]$/gm)].map(([, code]) => code);
  return { ...tools, gdal, sources, mesh, codeOf };
}

const gist = ({ zones, wells, length }) => ({
  zones: zones.map(({ name, area, attributes }) => [name, Math.round(area), attributes.permeability]),
  wells: wells.map(({ name, at }) => [name, ...at.map(Math.round)]),
  length: Math.round(length.before),
});

test.each(['', ' -dim XYZM -nlt PROMOTE_TO_MULTI', ' -nlt CONVERT_TO_CURVE'])(
  'the layers of a GeoPackage give the same map:%s',
  (form) => {
    const { gdal, sources, mesh, codeOf, run } = workshop();
    const plain = gist(mesh((name) => sources[name]));
    for (const [name, file] of Object.entries(sources))
      gdal(`ogr2ogr -append -lco FID=row_id map.gpkg ${file} -nln ${name}${form}`);
    expect(gist(mesh((name) => (name === 'zones' ? 'map.gpkg' : `map.gpkg:${name}`)))).toEqual(plain);
    expect(codeOf('out.gpkg')).toEqual(['32633', '32633', '32633']);
    expect(run('fracture map.gpkg --size 50 -o a.vtu').stderr).toMatch(/layers "faults", "river": choose one/);
  },
);

test('zipped shapefiles give the same map', () => {
  const { gdal, sources, mesh, codeOf, path } = workshop();
  const plain = gist(mesh((name) => sources[name]));
  for (const [name, file] of Object.entries(sources))
    gdal(`ogr2ogr -append -f`, 'ESRI Shapefile', 'shapes', file, '-nln', name);
  writeFileSync(
    path('map.zip'),
    zipSync({
      'my map': Object.fromEntries(
        readdirSync(path('shapes')).map((name) => [name, readFileSync(path('shapes', name))]),
      ),
    }),
  );
  const found = gist(mesh((name) => `map.zip:${name}`));
  // A dBASE name has ten letters.
  expect(found).toEqual({ ...plain, zones: plain.zones.map(([name, area]) => [name, area, undefined]) });
  expect(codeOf('out.geojson')).toEqual(['32633']);
});

test('longitude and latitude are projected as GDAL projects them', () => {
  const { gdal, sources, mesh, codeOf } = workshop();
  const plain = gist(mesh((name) => sources[name]));
  for (const [name, file] of Object.entries(sources)) gdal(`ogr2ogr -t_srs EPSG:4326 ${name}-degrees.geojson ${file}`);
  expect(gist(mesh((name) => `${name}-degrees.geojson`, ' --project'))).toEqual(plain);
  expect(codeOf('out.gpkg')[0]).toBe('32633');
  expect(gist(mesh((name) => (name === 'zones' ? sources.zones : `${name}-degrees.geojson`), ' --project'))).toEqual(
    plain,
  );
});

test('GDAL finds the polygons of a Voronoi grid, with their names and fields', () => {
  const { gdal, sources, mesh } = workshop();
  const { zones, cells } = mesh((name) => sources[name], ' --voronoi');
  for (const [file, table, column] of [
    ['out.gpkg', 'cells', 'geom'],
    ['out.geojson', 'out', 'geometry'],
  ]) {
    const query = `SELECT name, permeability, SUM(ST_Area(${column})), SUM(ST_IsValid(${column})) FROM "${table}" WHERE region > 0 GROUP BY region`;
    const rows = gdal(`ogr2ogr -f CSV /vsistdout/ ${file} -dialect SQLite -sql`, query)
      .replaceAll('"', '')
      .trim()
      .split(/\r?\n/)
      .slice(1)
      .map((row) => row.split(','));
    expect(rows.map(([name, k, area]) => [name, Number(k), Number(area)])).toEqual(
      zones.map(({ name, attributes, area }) => [name, attributes.permeability, expect.closeTo(area, 3)]),
    );
    expect(rows.reduce((sum, row) => sum + Number(row[3]), 0)).toBe(cells);
  }
});
