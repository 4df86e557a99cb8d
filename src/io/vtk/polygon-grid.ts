import { pickValues } from '../../mesh/attributes.js';
import type { MeshData } from '../../mesh/data.js';
import type { PolygonCells } from '../../mesh/polygon-cells.js';
import { listed } from '../scan/columns.js';
import { gridOf, POLYGON } from './grid.js';

/** The arrays of `gridOf` for a Voronoi grid, with a VTK polygon for each of its cells. */
export function polygonGrid(data: MeshData, { rings, cells }: PolygonCells) {
  const { arrays, blocks } = gridOf({
    ...data,
    triangles: new Int32Array(3 * cells.length),
    quads: new Int32Array(0),
    regions: Int32Array.from(cells, (cell) => data.regions[cell]),
    cellAttributes: pickValues(data.cellAttributes, cells),
  });
  const elements = blocks.flatMap(({ shape, vertices, width, count, type }) =>
    shape === 'triangles'
      ? rings.map((corners) => ({ corners, type: POLYGON }))
      : Array.from({ length: count }, (_, i) => ({
          corners: [...vertices.subarray(i * width, (i + 1) * width)],
          type,
        })),
  );
  const ends: number[] = [];
  for (const { corners } of elements) ends.push((ends.at(-1) ?? 0) + corners.length);
  const lists = [elements.flatMap(({ corners }) => corners), ends, elements.map(({ type }) => type)];
  for (const [i, array] of arrays.Cells.entries())
    array.parts = [[lists[i].length, [listed(array.type, Int32Array.from(lists[i]))]]];
  return arrays;
}
