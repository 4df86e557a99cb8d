import { orient } from '../../geometry/predicates.js';
import { type HalfEdge, NONE, type Triangle, triangleOf } from './handles.js';
import type { Mesh } from './mesh.js';

/** Positive if (x, y) is on the same side of `h` as its triangle; zero on its line. Exact. */
export function sideOf(mesh: Mesh, h: HalfEdge, x: number, y: number): number {
  const { coords } = mesh;
  const a = 2 * mesh.origins[h];
  const b = 2 * mesh.target(h);
  return orient(coords[a], coords[a + 1], coords[b], coords[b + 1], x, y);
}

function exitTowards(mesh: Mesh, t: Triangle, x: number, y: number, turn: number): HalfEdge {
  for (let k = 0; k < 3; k++) {
    const h = 3 * t + ((k + turn) % 3);
    if (sideOf(mesh, h, x, y) < 0) return h;
  }
  return NONE;
}

/** A triangle that holds (x, y), or NONE. Walks from `start`, and searches all triangles if the walk is stopped. */
export function locate(mesh: Mesh, x: number, y: number, start: Triangle = 0): Triangle {
  let t = start;
  // Outside a Delaunay mesh a walk can circle; an irregular order of edges makes it leave the circle.
  for (let step = 0; step < mesh.triangleSlots && mesh.hasTriangle(t); step++) {
    const exit = exitTowards(mesh, t, x, y, Math.imul(step, 0x9e3779b1) >>> 24);
    if (exit === NONE) return t;
    if (mesh.twins[exit] === NONE) break;
    t = triangleOf(mesh.twins[exit]);
  }
  for (t = 0; t < mesh.triangleSlots; t++) if (mesh.hasTriangle(t) && exitTowards(mesh, t, x, y, 0) === NONE) return t;
  return NONE;
}
