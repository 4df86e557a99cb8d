import { asData, type MeshInput } from '../../mesh/input.js';
import { planar } from '../../mesh/orient.js';
import { elementBlocks } from '../cells/elements.js';
import type { WriteOptions } from '../options.js';
import { Output } from '../scan/output.js';

/** Writes a LineString for each line and a Polygon for each cell, with its tag or region, name and fields. */
export function writeGeoJson(input: MeshInput, { sink }: WriteOptions = {}): Uint8Array {
  const given = asData(input);
  const data = planar(given);
  const { coords, dimension } = data;
  const out = new Output({ sink });
  let separator = '{"type":"FeatureCollection","features":[';
  for (const { width, vertices, labels, first, count } of elementBlocks(data)) {
    const isLine = width === 2;
    const [key, names, fields] = isLine
      ? (['tag', data.tagNames, data.lineAttributes] as const)
      : (['region', data.regionNames, data.cellAttributes] as const);
    for (let i = 0, row = first; i < count; i++, row++) {
      const points = Array.from(vertices.subarray(i * width, (i + 1) * width), (v) => [
        ...coords.subarray(v * dimension, (v + 1) * dimension),
      ]);
      const geometry = isLine
        ? { type: 'LineString', coordinates: points }
        : { type: 'Polygon', coordinates: [[...points, points[0]]] };
      const entries = fields.map(({ name, components: n, values }) => [
        name === key || name === 'name' ? `${name}_field` : name,
        n === 1 ? values[row] : [...values.subarray(row * n, row * n + n)],
      ]);
      const properties = { [key]: labels[i], name: names.get(labels[i]), ...Object.fromEntries(entries) };
      out.text(`${separator}\n${JSON.stringify({ type: 'Feature', properties, geometry })}`);
      separator = ',';
    }
  }
  out.line('\n]}');
  return out.bytes();
}
