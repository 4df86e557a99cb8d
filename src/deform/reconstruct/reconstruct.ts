import { InputError } from '../../errors.js';
import { DisjointSets } from '../../geometry/disjoint-sets.js';
import { checkpoint, type JobOptions } from '../../job.js';
import { triangleOf } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { Facet } from '../facet.js';
import { closeHoles } from './holes.js';
import { Neighbours } from './neighbours.js';
import { agreedTriangles } from './stars.js';
import { surroundingsOf } from './tangent-planes.js';

const LEAST_POINTS = 4;

/** Joins the vertices of each connected piece. */
export function piecesOf(mesh: Mesh): DisjointSets {
  const pieces = new DisjointSets(mesh.vertexSlots);
  for (let h = 0; h < 3 * mesh.triangleSlots; h++)
    if (mesh.isFirstHalf(h)) pieces.join(mesh.origins[h], mesh.target(h));
  return pieces;
}

/** Turns each piece so that its normals point away from its centre. */
function turnOutward(mesh: Mesh): Int32Array {
  const { coords, origins, vertexSlots, triangleSlots } = mesh;
  const pieces = piecesOf(mesh);
  const [sums, counts, volumes] = [3, 1, 1].map((width) => new Float64Array(width * vertexSlots));
  for (let v = 0; v < vertexSlots; v++) {
    counts[pieces.find(v)]++;
    for (let k = 0; k < 3; k++) sums[3 * pieces.find(v) + k] += coords[3 * v + k];
  }
  const facet = new Facet();
  for (let h = 0; h < 3 * triangleSlots; h += 3) {
    const piece = pieces.find(origins[h]);
    facet.set(coords, origins[h], origins[h + 1], origins[h + 2]);
    volumes[piece] += facet.span * (facet.along(coords, origins[h]) - facet.along(sums, piece) / counts[piece]);
  }
  return origins
    .subarray(0, 3 * triangleSlots)
    .map((v, h) => (volumes[pieces.find(v)] < 0 ? origins[6 * triangleOf(h) + 2 - h] : v));
}

/** The triangles of an oriented manifold through bare points. Some points may be in none. */
export function trianglesThrough(xyz: Float64Array, job: JobOptions): Int32Array {
  // Points that agree to nine digits of the span count as repeats.
  const span = xyz.reduce((most, value, i) => Math.max(most, Math.abs(value - xyz[i % 3])), 0);
  const byPlace = new Map<string, number>();
  for (let p = xyz.length / 3 - 1; p >= 0; p--) {
    byPlace.set([0, 1, 2].map((k) => Math.round((1e9 * (xyz[3 * p + k] - xyz[k])) / span)).join(), p);
  }
  const points = [...byPlace.values()].reverse();
  if (points.length < LEAST_POINTS) {
    throw new InputError(`a surface needs at least ${LEAST_POINTS} different points, and there are ${points.length}`);
  }
  const index = new Neighbours(xyz, points);
  const around = surroundingsOf(xyz, points, (p, count) => {
    if (p % 8192 === 0) checkpoint(job, 'reconstructing', 0, p / (xyz.length / 3));
    return index.nearest(p, count);
  });
  const mesh = closeHoles(xyz, agreedTriangles(xyz, points, around), around);
  if (mesh.triangleCount < points.length / 2) {
    throw new InputError('no surface was found through most of the points: they are too sparse or too noisy');
  }
  return turnOutward(mesh);
}
