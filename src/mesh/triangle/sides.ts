import { InputError } from '../../errors.js';
import { boundingBox, resolution } from '../../geometry/plane.js';
import { type HalfEdge, NONE, triangleOf, type Vertex } from './handles.js';
import type { Mesh } from './mesh.js';

/** In the order of a `Box`. */
export const BOX_SIDES = ['left', 'bottom', 'right', 'top'];

export function borderEdges(mesh: Mesh): HalfEdge[] {
  const border: HalfEdge[] = [];
  for (let h = 0; h < 3 * mesh.triangleSlots; h++) {
    if (mesh.twins[h] === NONE && mesh.hasTriangle(triangleOf(h))) border.push(h);
  }
  return border;
}

/** The border edges of a side of a planar mesh: by tag name or number, or else by position on the bounding box. */
export function findSide(mesh: Mesh, name: string): HalfEdge[] {
  const { coords, edgeTags, tagNames } = mesh;
  const border = borderEdges(mesh);
  let edges = border.filter((h) => tagNames.get(edgeTags[h]) === name || String(edgeTags[h]) === name);
  const wall = BOX_SIDES.indexOf(name);
  if (edges.length === 0 && wall >= 0) {
    const box = boundingBox(border.flatMap((h) => [coords[2 * mesh.origins[h]], coords[2 * mesh.origins[h] + 1]]));
    const onWall = (v: number) => Math.abs(coords[2 * v + (wall % 2)] - box[wall]) <= resolution(box);
    edges = border.filter((h) => onWall(mesh.origins[h]) && onWall(mesh.target(h)));
  }
  if (edges.length > 0) return edges;
  const known = new Set(border.map((h) => tagNames.get(edgeTags[h]) ?? edgeTags[h]));
  throw new InputError(`the mesh has no side "${name}"; its border tags are ${[...known].slice(0, 20).join(', ')}`);
}

/** The vertices along each border, in the direction of its half-edges. */
export function borderLoops(mesh: Mesh): Vertex[][] {
  const seen = new Uint8Array(mesh.vertexSlots);
  const loops: Vertex[][] = [];
  for (let start = 0; start < mesh.vertexSlots; start++) {
    if (!mesh.onBorder[start] || seen[start]) continue;
    const loop: Vertex[] = [];
    for (let v = start; !seen[v]; v = mesh.target(mesh.firstAround(v))) {
      seen[v] = 1;
      loop.push(v);
    }
    loops.push(loop);
  }
  return loops;
}
