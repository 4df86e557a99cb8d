import { orient } from '../../geometry/predicates.js';
import { type HalfEdge, NONE, next, type Triangle, triangleOf } from './handles.js';
import type { Mesh } from './mesh.js';

/** Positive if (x, y) is on the same side of `h` as its triangle; zero on its line. Exact. */
export function sideOf(mesh: Mesh, h: HalfEdge, x: number, y: number): number {
  const { coords } = mesh;
  const a = 2 * mesh.origins[h];
  const b = 2 * mesh.target(h);
  return orient(coords[a], coords[a + 1], coords[b], coords[b + 1], x, y);
}

/** Whether `t` holds a point. Sets `weights` to twice the area that the point spans with the side opposite each corner. */
export function holds(mesh: Mesh, t: Triangle, x: number, y: number, weights: Float64Array): boolean {
  for (let k = 0; k < 3; k++) weights[k] = sideOf(mesh, next(3 * t + k), x, y);
  return !(weights[0] < 0 || weights[1] < 0 || weights[2] < 0);
}

/**
 * A visibility walk toward a point. Gives the triangle that holds it, with `weights` set as by `holds`; or the
 * complement (~) of the triangle where the border stopped the walk.
 */
export function walk(mesh: Mesh, start: Triangle, x: number, y: number, weights: Float64Array): Triangle {
  let t = start;
  for (let step = 0; step < mesh.triangleSlots; step++) {
    if (holds(mesh, t, x, y, weights)) return t;
    // An irregular order of edges keeps the walk from circling in a mesh that is not Delaunay.
    const turn = Math.imul(step, 0x9e3779b1) >>> 24;
    let exit = NONE;
    for (let k = 0; k < 3 && exit === NONE; k++) {
      const corner = (k + turn) % 3;
      if (weights[corner] < 0) exit = mesh.twins[next(3 * t + corner)];
    }
    if (exit === NONE) break;
    t = triangleOf(exit);
  }
  return ~t;
}

/** A triangle that holds (x, y), or NONE, in a mesh that may change. If the walk is stopped, all triangles are searched. */
export function locate(mesh: Mesh, x: number, y: number, start: Triangle = 0): Triangle {
  const weights = new Float64Array(3);
  const reached = mesh.hasTriangle(start) ? walk(mesh, start, x, y, weights) : NONE;
  if (reached >= 0) return reached;
  for (let t = 0; t < mesh.triangleSlots; t++) if (mesh.hasTriangle(t) && holds(mesh, t, x, y, weights)) return t;
  return NONE;
}
