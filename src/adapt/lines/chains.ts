import { addTo } from '../../lists.js';
import { type HalfEdge, NONE, triangleOf, type Vertex } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';

/** Edges of one tag, end to end. Along a border the mesh is on the left. A closed chain repeats its first vertex. */
export interface LineChain {
  vertices: Vertex[];
  isClosed: boolean;
  tag: number;
  isBorder: boolean;
  isFrozen: boolean;
}

/** Tells the edges that may not change: those marked `required`, those of such cells, and a border that is frozen. */
export function frozenTest(mesh: Mesh, freezeBoundary = false): (h: HalfEdge) => boolean {
  const [edges, cells] = [mesh.edgeAttributes, mesh.cellAttributes].map(
    (list) => list.find(({ name }) => name === 'required')?.values,
  );
  return (h) => {
    const twin = mesh.twins[h];
    return Boolean(
      edges?.[h] || cells?.[triangleOf(h)] || (twin === NONE ? freezeBoundary : cells?.[triangleOf(twin)]),
    );
  };
}

/** The lines, borders and region borders of a compact mesh, cut at junctions, at changes of kind, and at `stops`. */
export function lineChains(mesh: Mesh, freezeBoundary?: boolean, stops?: (v: Vertex) => boolean): LineChain[] {
  const { twins, regions, origins, edgeTags } = mesh;
  const isFrozen = frozenTest(mesh, freezeBoundary);
  const edges: HalfEdge[] = [];
  const edgesAt = new Map<Vertex, HalfEdge[]>();
  for (let h = 0; h < 3 * mesh.triangleSlots; h++) {
    if (twins[h] > h) continue;
    if (twins[h] !== NONE && !mesh.isLine(h) && regions[triangleOf(h)] === regions[triangleOf(twins[h])]) continue;
    edges.push(h);
    for (const v of [origins[h], mesh.target(h)]) addTo(edgesAt, v, h);
  }
  const onward = (v: Vertex, h: HalfEdge) => {
    const [first, second, third] = edgesAt.get(v) as HalfEdge[];
    if (second === undefined || third !== undefined || stops?.(v)) return NONE;
    const other = first + second - h;
    return edgeTags[other] === edgeTags[h] && isFrozen(other) === isFrozen(h) ? other : NONE;
  };
  const used = new Set<HalfEdge>();
  const walk = (from: Vertex, start: HalfEdge) => {
    const path = [from];
    for (let h = onward(from, start); h !== NONE && !used.has(h); h = onward(path[path.length - 1], h)) {
      used.add(h);
      path.push(origins[h] + mesh.target(h) - path[path.length - 1]);
    }
    return path;
  };
  return edges.flatMap((h) => {
    if (used.has(h)) return [];
    used.add(h);
    const ahead = walk(mesh.target(h), h);
    const isClosed = ahead.at(-1) === origins[h] && onward(origins[h], h) !== NONE;
    const vertices = [...walk(origins[h], h).reverse(), ...ahead];
    return { vertices, isClosed, tag: edgeTags[h], isBorder: twins[h] === NONE, isFrozen: isFrozen(h) };
  });
}
