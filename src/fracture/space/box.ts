// Tetrahedra in a box, from the corners and centres of an octree: body-centred cubic lattices of halving sides.

import type { Box3 } from '../../geometry/space.js';
import { type JobOptions, refuseAboveLimit } from '../../job.js';
import type { VolumeMesh } from '../../mesh/cell-mesh.js';
import { meshData } from '../../mesh/data.js';
import { faceCorner } from '../../mesh/tet/handles.js';
import { NONE } from '../../mesh/triangle/handles.js';
import { delaunayMesh } from '../../volume/delaunay.js';
import { noise } from '../../volume/lattice.js';
import { LATTICE_SIDE } from '../../volume/sizes.js';

/** By tag − 1. */
export const WALL_NAMES = ['left', 'right', 'front', 'back', 'bottom', 'top'];

/** Moves the centres off the corners' spheres, where the exact test is slow. */
const JITTER = 1e-6;

/**
 * `edgeNear` gives the least edge length wanted within a distance of a point. It is at least `least`, and at most `most`.
 * The walls are tagged as in `WALL_NAMES`.
 */
export function meshBox(
  box: Box3,
  [least, most]: [number, number],
  edgeNear: (point: Float64Array, radius: number) => number,
  job: JobOptions,
): VolumeMesh {
  const axes = [0, 1, 2];
  const counts = axes.map((k) => Math.max(1, Math.round((box[3 + k] - box[k]) / (LATTICE_SIDE * least))));
  let depth = 0;
  while (2 ** (depth + 1) * least <= 1.01 * most && 2 ** (depth + 2) <= Math.max(...counts)) depth++;
  // Coarse cells are runs of 2^depth fine ones, or a few fewer, and halve as evenly as they can.
  const runs = counts.map((count) => Math.ceil(count / 2 ** depth));
  const placeOf = (k: number, i: number) =>
    i === counts[k] ? box[3 + k] : box[k] + (i / counts[k]) * (box[3 + k] - box[k]);
  const points: number[] = [];
  const known = new Set<number>();
  const centre = new Float64Array(3);
  const visit = (low: number[], high: number[]) => {
    let [squared, longest] = [0, 0];
    for (const k of axes) {
      const side = placeOf(k, high[k]) - placeOf(k, low[k]);
      centre[k] = placeOf(k, low[k]) + side / 2;
      squared += (side * side) / 4;
      longest = Math.max(longest, high[k] - low[k]);
    }
    if (longest > 1 && edgeNear(centre, Math.sqrt(squared)) < longest * least) {
      const cuts = axes.map((k) =>
        2 * (high[k] - low[k]) > longest ? [low[k], (low[k] + high[k]) >> 1, high[k]] : [low[k], high[k]],
      );
      forEachBlock(
        cuts.map((list) => [...new Set(list)]),
        visit,
      );
      return;
    }
    for (const k of axes) points.push(centre[k] + JITTER * least * noise(points.length));
    for (let corner = 0; corner < 8; corner++) {
      const i = (corner & 1 ? high : low)[0];
      const j = (corner & 2 ? high : low)[1];
      const k = (corner & 4 ? high : low)[2];
      if (known.size < known.add((i * (counts[1] + 1) + j) * (counts[2] + 1) + k).size)
        points.push(placeOf(0, i), placeOf(1, j), placeOf(2, k));
    }
    refuseAboveLimit(2 * points.length, job);
  };
  refuseAboveLimit(12 * runs[0] * runs[1] * runs[2], job);
  forEachBlock(
    axes.map((k) => Array.from({ length: runs[k] + 1 }, (_, i) => Math.round((i * counts[k]) / runs[k]))),
    visit,
  );

  const { mesh } = delaunayMesh(Float64Array.from(points), job);
  mesh.compact();
  mesh.sortCells();
  const { coords, corners, twins, cellSlots } = mesh;
  const [triangles, tags]: number[][] = [[], []];
  for (let h = 0; h < 4 * cellSlots; h++) {
    if (twins[h] !== NONE) continue;
    const face = axes.map((k) => faceCorner(corners, h, k));
    triangles.push(...face);
    tags.push(
      1 +
        WALL_NAMES.findIndex((_, wall) =>
          face.every((v) => coords[3 * v + (wall >> 1)] === box[(wall >> 1) + 3 * (wall & 1)]),
        ),
    );
  }
  return meshData({
    coords: coords.subarray(0, 3 * mesh.vertexSlots),
    triangles,
    regions: tags,
    regionNames: new Map(WALL_NAMES.map((name, wall) => [wall + 1, name])),
    volume: {
      tetrahedra: corners.subarray(0, 4 * cellSlots),
      regions: new Int32Array(cellSlots).fill(1),
      regionNames: new Map([[1, 'matrix']]),
    },
  }) as VolumeMesh;
}

function forEachBlock([xs, ys, zs]: number[][], visit: (low: number[], high: number[]) => void): void {
  for (let i = 1; i < xs.length; i++)
    for (let j = 1; j < ys.length; j++)
      for (let k = 1; k < zs.length; k++) visit([xs[i - 1], ys[j - 1], zs[k - 1]], [xs[i], ys[j], zs[k]]);
}
