// The one-ring of a vertex: its edges, neighbours and triangles. The lists here are allocated and the scores are called
// through a closure, so an inner loop that runs per edit turns with `firstAround` and `nextAround` itself.
import { type HalfEdge, NONE, type Vertex } from './handles.js';
import type { Mesh } from './mesh.js';

/** The half-edges that leave `v`, counter-clockwise. */
export function spokesOf(mesh: Mesh, v: Vertex): HalfEdge[] {
  const spokes: HalfEdge[] = [];
  for (let first = mesh.firstAround(v), h = first; h !== NONE; h = mesh.nextAround(h, first)) spokes.push(h);
  return spokes;
}

/** The vertices that share an edge with `v`. */
export function neighboursOf(mesh: Mesh, v: Vertex): Vertex[] {
  const spokes = spokesOf(mesh, v);
  const found = spokes.map((h) => mesh.target(h));
  if (mesh.onBorder[v]) found.push(mesh.apex(spokes[spokes.length - 1]));
  return found;
}

/** How many of the half-edges that leave `v` pass the test. Without one, the number of triangles at `v`. */
export function countSpokes(mesh: Mesh, v: Vertex, test?: (mesh: Mesh, h: HalfEdge) => boolean): number {
  let count = 0;
  for (let first = mesh.firstAround(v), h = first; h !== NONE; h = mesh.nextAround(h, first))
    if (!test || test(mesh, h)) count++;
  return count;
}

/** The least score among the triangles at `v`, or among those that are left once `v` is merged into `kept`. */
export function leastAround(
  mesh: Mesh,
  v: Vertex,
  score: (corner: Vertex, p: Vertex, q: Vertex) => number,
  kept: Vertex = v,
): number {
  let least = Infinity;
  for (let first = mesh.firstAround(v), h = first; h !== NONE; h = mesh.nextAround(h, first))
    if (mesh.target(h) !== kept && mesh.apex(h) !== kept)
      least = Math.min(least, score(kept, mesh.target(h), mesh.apex(h)));
  return least;
}
