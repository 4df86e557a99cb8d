// The metric of tetrahedra gives way near frozen edges that are too long.

import { squaredLength3 } from '../../linalg/tensor3.js';
import { taggedFaces } from '../../mesh/tet/faces.js';
import { faceCorner } from '../../mesh/tet/handles.js';
import { REQUIRED, type TetMesh } from '../../mesh/tet/mesh.js';
import { coarsener, FROZEN_SLACK, type LongEdges } from '../../metric/long-edges.js';
import type { TetSampler } from '../../metric/tet-space.js';

/** The edges of walls and lines that lie between required vertices, and are too long for the tensors at either. */
export function longFrozenEdges(mesh: TetMesh, tensors: Float64Array, gradation: number): LongEdges | undefined {
  const { corners, pins, vertexSlots } = mesh;
  if (!pins.includes(REQUIRED)) return undefined;
  const coords = mesh.coords.slice(0, 3 * vertexSlots);
  const [ends, seen] = [[] as number[], new Set<number>()];
  const note = (a: number, b: number) => {
    if (pins[a] !== REQUIRED || pins[b] !== REQUIRED) return;
    if (seen.size === seen.add(Math.min(a, b) * vertexSlots + Math.max(a, b)).size) return;
    const [x, y, z] = [0, 1, 2].map((k) => coords[3 * b + k] - coords[3 * a + k]);
    if ([a, b].some((v) => squaredLength3(tensors, v, x, y, z) > FROZEN_SLACK * FROZEN_SLACK)) ends.push(a, b);
  };
  for (const h of taggedFaces(mesh))
    for (let k = 0; k < 3; k++) note(faceCorner(corners, h, k), faceCorner(corners, h, (k + 1) % 3));
  for (const [a, b] of mesh.lines.list()) note(a, b);
  return ends.length > 0 ? { dimension: 3, coords, ends, gradation } : undefined;
}

/** The sampler, giving way near long edges. */
export function coarsenedInSpace(sampler: TetSampler, long: LongEdges | undefined): TetSampler {
  if (!long) return sampler;
  const coarsen = coarsener(long);
  return (table, coords, v, hint) => {
    const found = sampler(table, coords, v, hint);
    coarsen(table, v, coords[3 * v], coords[3 * v + 1], coords[3 * v + 2]);
    return found;
  };
}
