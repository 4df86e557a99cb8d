// The sides of a triangle of a surface mesh.
import { normalAt, squaredDistanceAt } from '../geometry/space.js';
import type { HalfEdge, Triangle } from '../mesh/triangle/handles.js';
import type { Mesh } from '../mesh/triangle/mesh.js';

/** Across a side that is a fold, the surface turns back by more than 150°. */
export const FOLD_COSINE = -0.866;

export function squaredSide(mesh: Mesh, h: HalfEdge): number {
  return squaredDistanceAt(mesh.coords, mesh.origins[h], mesh.target(h));
}

/** The longest side of a triangle, or with `sign` −1 the shortest. */
export function extremeSide(mesh: Mesh, t: Triangle, sign = 1): HalfEdge {
  let best = 3 * t;
  for (let h = 3 * t + 1; h < 3 * t + 3; h++) if (sign * (squaredSide(mesh, h) - squaredSide(mesh, best)) > 0) best = h;
  return best;
}

/** The height over the longest side. `normal` is set too. */
export function heightOf(mesh: Mesh, t: Triangle, normal = new Float64Array(3)): number {
  const long = extremeSide(mesh, t);
  const [a, b] = [mesh.origins[long], mesh.target(long)];
  return normalAt(mesh.coords, a, b, mesh.apex(long), normal) / Math.sqrt(squaredDistanceAt(mesh.coords, a, b)) || 0;
}
