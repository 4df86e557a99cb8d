import { dotRows, normalAt, squaredDistanceAt } from '../../geometry/space.js';
import { type CollapseGuard, tryCollapse } from '../../mesh/triangle/guarded.js';
import { type HalfEdge, NONE, type Vertex } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { leastAround } from '../../mesh/triangle/one-ring.js';
import { Features } from '../../remesh/triangle/features.js';

/** A collapse may turn a triangle by about 45°. */
const UPRIGHT_COSINE = 0.7;

/** Collapses the edges below `shortest`, the shortest first, without moving a line or a junction. Compacts the mesh. */
export function collapseShortEdges(mesh: Mesh, shortest: number): void {
  const features = new Features(mesh, 0, {});
  const { edgeTags, coords, origins } = mesh;
  const mayGo = (v: Vertex, h: HalfEdge) =>
    mesh.isLine(h)
      ? features.linesAt(v) === 2 && edgeTags[features.sides[0]] === edgeTags[features.sides[1]]
      : features.linesAt(v) === 0;
  const [before, after] = [new Float64Array(3), new Float64Array(3)];
  const staysUpright = (lost: Vertex, kept: Vertex) => {
    const turn = (_: Vertex, p: Vertex, q: Vertex) => {
      if (normalAt(coords, lost, p, q, before) < (1e-4 * shortest) ** 2) return 1;
      normalAt(coords, kept, p, q, after);
      return dotRows(before, 0, after, 0);
    };
    return leastAround(mesh, lost, turn, kept) >= UPRIGHT_COSINE;
  };
  const guard: CollapseGuard = (a, b, h) =>
    mayGo(a, h) && staysUpright(a, b) ? b : mayGo(b, h) && staysUpright(b, a) ? a : NONE;
  for (const factor of [0.01, 0.1, 0.3, 0.6, 1, 1]) {
    for (let h = 0; h < 3 * mesh.triangleSlots; h++) {
      if (mesh.isFirstHalf(h) && squaredDistanceAt(coords, origins[h], mesh.target(h)) <= (factor * shortest) ** 2)
        tryCollapse(mesh, h, guard, features);
    }
  }
  features.release();
  mesh.compact();
}
