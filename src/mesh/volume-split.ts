import { pickValues } from './attributes.js';
import type { MeshData } from './data.js';
import { mapShapes, volumeBlocks } from './volume-cells.js';

/**
 * A volume mesh with every cell cut into tetrahedra, and every tagged quad into triangles, on the same vertices. Each
 * quad is cut at its least vertex, so that neighbours agree (Dompierre et al. 1999).
 */
export function asTetrahedra<T extends MeshData>(data: T): T {
  const { volume } = data;
  if (!volume || (volume.tetrahedra.length === 4 * volume.regions.length && data.quads.length === 0)) return data;
  const tetrahedra = new Int32Array(
    volumeBlocks(volume).reduce((sum, { count, width }) => sum + 4 * (width - 2) * count, 0),
  );
  const parents = new Int32Array(tetrahedra.length / 4);
  let made = 0;
  for (const { shape, vertices, width, faces, first, count } of volumeBlocks(volume)) {
    if (shape === 'tetrahedra') {
      tetrahedra.set(vertices);
      for (; made < count; made++) parents[made] = made;
      continue;
    }
    for (let row = 0; row < count; row++) {
      const cell = vertices.subarray(row * width, (row + 1) * width);
      const apex = Math.min(...cell);
      for (const face of faces) {
        const corners = face.map((k) => cell[k]);
        if (corners.includes(apex)) continue;
        for (const triangle of trianglesOf(corners)) {
          tetrahedra.set([apex, ...triangle], 4 * made);
          parents[made++] = first + row;
        }
      }
    }
  }
  const cells = parents.subarray(0, made);
  const plain = data.triangles.length / 3;
  const halves = Array.from({ length: data.quads.length / 4 }, (_, q) =>
    trianglesOf([...data.quads.subarray(4 * q, 4 * q + 4)]),
  );
  const rows = [...Array(plain).keys(), ...halves.flatMap((list, q) => list.map(() => plain + q))];
  return {
    ...data,
    triangles: Int32Array.from([...data.triangles, ...halves.flat(2)]),
    quads: new Int32Array(0),
    regions: Int32Array.from(rows, (row) => data.regions[row]),
    cellAttributes: pickValues(data.cellAttributes, rows),
    volume: {
      ...mapShapes(() => new Int32Array(0)),
      tetrahedra: tetrahedra.subarray(0, 4 * made),
      regions: cells.map((cell) => volume.regions[cell]),
      regionNames: volume.regionNames,
      attributes: pickValues(volume.attributes, cells),
    },
  };
}

function trianglesOf(face: number[]): number[][] {
  const corners = [...new Set(face)];
  if (corners.length < 4) return corners.length === 3 ? [corners] : [];
  const least = corners.indexOf(Math.min(...corners));
  const [a, b, c, d] = corners.map((_, k) => corners[(least + k) % 4]);
  return [
    [a, b, c],
    [a, c, d],
  ];
}
