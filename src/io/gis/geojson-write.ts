import { asData, type MeshInput } from '../../mesh/input.js';
import type { WriteOptions } from '../options.js';
import { Output } from '../scan/output.js';
import { epsgOf } from './crs.js';
import { mapLayers } from './map-layers.js';

/** Writes a LineString for each line, a Polygon for each cell and a Point for each well, with its label, name and fields. */
export function writeGeoJson(input: MeshInput, { sink }: WriteOptions = {}): Uint8Array {
  const data = asData(input);
  const out = new Output({ sink });
  // RFC 7946 knows only WGS 84, but GDAL and QGIS heed the member `crs` of the 2008 specification, also with a definition.
  const code = data.crs && epsgOf(data.crs);
  const name = code === 4326 ? 'urn:ogc:def:crs:OGC:1.3:CRS84' : code ? `urn:ogc:def:crs:EPSG::${code}` : data.crs;
  let separator = `{"type":"FeatureCollection",${name ? `"crs":${JSON.stringify({ type: 'name', properties: { name } })},` : ''}"features":[`;
  for (const { name: kind, key, fields, count, feature } of mapLayers(data)) {
    for (let i = 0; i < count; i++) {
      const { points, label, name: own, row } = feature(i);
      const geometry = {
        lines: { type: 'LineString', coordinates: points },
        cells: { type: 'Polygon', coordinates: [points] },
        points: { type: 'Point', coordinates: points[0] },
      }[kind];
      const entries = fields.map(({ name: title, components: n, values }) => [
        title === key || title === 'name' ? `${title}_field` : title,
        n === 1 ? values[row] : [...values.subarray(row * n, row * n + n)],
      ]);
      const properties = { [key]: label, name: own, ...Object.fromEntries(entries) };
      out.text(`${separator}\n${JSON.stringify({ type: 'Feature', properties, geometry })}`);
      separator = ',';
    }
  }
  out.line('\n]}');
  return out.bytes();
}
