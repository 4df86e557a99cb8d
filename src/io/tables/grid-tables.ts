// The constraints, faces and volumes of a grid with hanging nodes. Vertices and cells count from 0.
import { TextWriter } from '../scan/text.js';

function table(titles: string[], rows: number, rowAt: (row: number) => number[]): Uint8Array {
  const out = new TextWriter();
  out.line(titles.join());
  for (let row = 0; row < rows; row++) out.line(rowAt(row).join());
  return out.bytes();
}

const part = (list: Int32Array | Float64Array, width: number, row: number) => [
  ...list.subarray(width * row, width * (row + 1)),
];

/** One row for each master of each hanging vertex. */
export function writeConstraints({
  vertices,
  offsets,
  masters,
  weights,
}: Record<'vertices' | 'offsets' | 'masters', Int32Array> & { weights: Float64Array }): Uint8Array {
  let i = 0;
  return table(['vertex', 'master', 'weight'], masters.length, (row) => {
    if (row === offsets[i + 1]) i++;
    return [vertices[i], masters[row], weights[row]];
  });
}

type Faces = Record<'cells' | 'vertices' | 'tags', Int32Array> &
  Record<'normals' | 'centres' | 'volumes' | 'centroids', Float64Array>;

export function writeFaces({ cells, vertices, tags, normals, centres }: Faces): Uint8Array {
  const dimension = normals.length / tags.length;
  const axes = ['x', 'y', 'z'].slice(0, dimension);
  const corners = ['v1', 'v2', 'v3', 'v4'].slice(0, 2 * dimension - 2);
  const titles = ['from', 'to', 'tag', 'area', ...axes.map((axis) => `n${axis}`), ...axes, ...corners];
  return table(titles, tags.length, (face) => {
    const normal = part(normals, dimension, face);
    const area = Math.sqrt(normal.reduce((sum, x) => sum + x * x, 0));
    return [
      ...part(cells, 2, face),
      tags[face],
      area,
      ...normal.map((x) => x / area),
      ...part(centres, dimension, face),
      ...part(vertices, corners.length, face),
    ];
  });
}

export function writeVolumes({ volumes, centroids }: Faces): Uint8Array {
  const dimension = centroids.length / volumes.length;
  const titles = ['index', 'volume', 'x', 'y', 'z'].slice(0, 2 + dimension);
  return table(titles, volumes.length, (cell) => [cell, volumes[cell], ...part(centroids, dimension, cell)]);
}
