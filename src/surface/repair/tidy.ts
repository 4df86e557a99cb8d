import { dotRows, normalAt, squaredDistanceAt } from '../../geometry/space.js';
import { canCollapse, collapseEdge } from '../../mesh/triangle/edits.js';
import { type HalfEdge, NONE, type Vertex } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { Features } from '../../remesh/triangle/features.js';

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
    for (let first = mesh.firstAround(lost), h = first; h !== NONE; h = mesh.nextAround(h, first)) {
      const [p, q] = [mesh.target(h), mesh.apex(h)];
      if (p === kept || q === kept || normalAt(coords, lost, p, q, before) < (1e-4 * shortest) ** 2) continue;
      normalAt(coords, kept, p, q, after);
      if (dotRows(before, 0, after, 0) < 0.7) return false;
    }
    return true;
  };
  for (const share of [0.01, 0.1, 0.3, 0.6, 1, 1]) {
    for (let h = 0; h < 3 * mesh.triangleSlots; h++) {
      if (!mesh.isFirstHalf(h) || squaredDistanceAt(coords, origins[h], mesh.target(h)) > (share * shortest) ** 2)
        continue;
      const [a, b] = [origins[h], mesh.target(h)];
      const kept = mayGo(a, h) && staysUpright(a, b) ? b : mayGo(b, h) && staysUpright(b, a) ? a : NONE;
      if (kept !== NONE && !features.joinsLines(h) && canCollapse(mesh, h)) collapseEdge(mesh, h, kept);
    }
  }
  features.release();
  mesh.compact();
}
