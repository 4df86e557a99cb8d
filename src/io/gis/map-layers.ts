// A mesh as the features of a GIS: its lines, its cells and its named points.
import type { Attribute } from '../../mesh/attributes.js';
import type { MeshData } from '../../mesh/data.js';
import { namedPoints } from '../../mesh/named-points.js';
import { planar } from '../../mesh/orient.js';
import { polygonCells } from '../../mesh/polygon-cells.js';

export interface MapLayer {
  name: 'lines' | 'cells' | 'points';
  /** What its labels are called. */
  key: 'tag' | 'region';
  fields: Attribute[];
  count: number;
  /** `row` is its place in the fields. A polygon repeats its first point. */
  feature(i: number): { points: number[][]; label: number; name?: string; row: number };
}

export function mapLayers(given: MeshData): MapLayer[] {
  const data = planar(given);
  const { coords, dimension, triangles, quads, lines } = data;
  const placesOf = (vertices: ArrayLike<number>) =>
    Array.from(vertices, (v) => [...coords.subarray(v * dimension, (v + 1) * dimension)]);
  const polygons = polygonCells(data);
  const cornersOf = (cell: number) =>
    3 * cell < triangles.length
      ? triangles.subarray(3 * cell, 3 * cell + 3)
      : quads.subarray(4 * (cell - triangles.length / 3)).subarray(0, 4);
  const points = namedPoints(data);
  return [
    {
      name: 'lines',
      key: 'tag',
      fields: data.lineAttributes,
      count: data.lineTags.length,
      feature: (row) => ({
        points: placesOf(lines.subarray(2 * row, 2 * row + 2)),
        label: data.lineTags[row],
        name: data.tagNames.get(data.lineTags[row]),
        row,
      }),
    },
    {
      name: 'cells',
      key: 'region',
      fields: data.cellAttributes,
      count: (polygons?.cells ?? data.regions).length,
      feature: (i) => {
        const [row, ring] = [polygons?.cells[i] ?? i, placesOf(polygons?.rings[i] ?? cornersOf(i))];
        return {
          points: [...ring, ring[0]],
          label: data.regions[row],
          name: data.regionNames.get(data.regions[row]),
          row,
        };
      },
    },
    {
      name: 'points',
      key: 'tag',
      fields: [],
      count: points.length,
      feature: (row) => ({
        points: placesOf([points[row].vertex]),
        label: points[row].tag,
        name: points[row].name,
        row,
      }),
    },
  ];
}
