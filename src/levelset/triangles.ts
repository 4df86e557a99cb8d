// Small measures on the triangles of a planar mesh that the modules of this folder share.

import { distance, norm } from '../geometry/plane.js';
import { orientAt } from '../geometry/predicates.js';
import { centroidOf } from '../mesh/triangle/centres.js';
import { type HalfEdge, HIDDEN, type Triangle, type Vertex } from '../mesh/triangle/handles.js';
import { sideOf } from '../mesh/triangle/locate.js';
import type { Mesh } from '../mesh/triangle/mesh.js';

/** The length of an edge. */
export function lengthOf(mesh: Mesh, h: HalfEdge): number {
  return distance(mesh.coords, mesh.origins[h], mesh.target(h));
}

/** Negative if the triangle is turned over. */
export function areaOf({ coords, origins }: Mesh, t: Triangle): number {
  return orientAt(coords, origins[3 * t], origins[3 * t + 1], origins[3 * t + 2]) / 2;
}

/** No point of a triangle is further than this from its centroid. */
export function radiusOf(mesh: Mesh, t: Triangle): number {
  const { coords, origins } = mesh;
  const [x, y] = centroidOf(mesh, t);
  const reach = (h: HalfEdge) => norm(coords[2 * origins[h]] - x, coords[2 * origins[h] + 1] - y);
  return Math.max(reach(3 * t), reach(3 * t + 1), reach(3 * t + 2));
}

/** The sine of a triangle's least angle; 0 or less if it is flat or turned over. */
export function leastSine(xy: Float64Array, a: Vertex, b: Vertex, c: Vertex): number {
  const [ab, bc, ca] = [distance(xy, a, b), distance(xy, b, c), distance(xy, c, a)];
  return orientAt(xy, a, b, c) / Math.max(ab * bc, bc * ca, ca * ab, Number.MIN_VALUE);
}

/** `leastSine` of a triangle of the mesh. */
export function leastSineOf({ coords, origins }: Mesh, t: Triangle): number {
  return leastSine(coords, origins[3 * t], origins[3 * t + 1], origins[3 * t + 2]);
}

/** The barycentric coordinates of a point in `t`. It counts as exactly on side k if bit k of `sides` is set. */
export function barycentric(mesh: Mesh, t: Triangle, x: number, y: number, sides = 0): number[] {
  const weights = [1, 2, 0].map((k) => (sides & (1 << k) ? 0 : Math.max(0, sideOf(mesh, 3 * t + k, x, y))));
  const sum = weights[0] + weights[1] + weights[2];
  return weights.map((weight) => weight / sum);
}

/** Whether any two triangles form a quad. */
export function hasQuads({ edgeFlags, triangleSlots }: Mesh): boolean {
  return edgeFlags.subarray(0, 3 * triangleSlots).some((flags) => flags & HIDDEN);
}

/** A copy in which each quad is two triangles. */
export function triangleCopy(mesh: Mesh): Mesh {
  const copy = mesh.clone();
  for (let h = 0; h < copy.edgeFlags.length; h++) copy.edgeFlags[h] &= ~HIDDEN;
  return copy;
}
