import { DisjointSets } from '../../geometry/disjoint-sets.js';
import { distanceToSegment, dotAt, pointAt } from '../../geometry/plane.js';
import { pickValues } from '../../mesh/attributes.js';
import { type HalfEdge, NONE, next, triangleOf, type Vertex } from '../../mesh/triangle/handles.js';
import { spokesOf } from '../../mesh/triangle/one-ring.js';
import { resolutionOf } from '../subdivide.js';
import { lengthOf } from '../triangles.js';
import type { Cut, Pieces } from './pieces.js';
import { type PolygonMesh, polygonMesh } from './polygons.js';

/**
 * The cells of a cut as simple polygons, for mimetic and virtual element schemes (Antonietti et al., section 3.2).
 * Where a line ends inside a cell, an untagged side leads on from its tip. Cell fields `parent` and `side` are added.
 */
export function cutPolygons(cut: Cut): PolygonMesh {
  const { mesh, pieces } = cut;
  const { origins, twins } = mesh;
  const groups = joinPieces(cut);
  const isSide = (h: HalfEdge) => twins[h] === NONE || groups.find(triangleOf(h)) !== groups.find(triangleOf(twins[h]));
  const tolerance = resolutionOf(mesh);
  /** Where a straight line crossed the hidden diagonal of a quad, a polygon needs no corner. */
  const isIdle = (v: Vertex) => {
    if (v < cut.report.vertices || mesh.onBorder[v]) return false;
    const sides = spokesOf(mesh, v).filter(isSide);
    if (
      sides.length !== 2 ||
      !sides.every((h) => mesh.isLine(h)) ||
      mesh.edgeTags[sides[0]] !== mesh.edgeTags[sides[1]]
    )
      return false;
    return (
      distanceToSegment(mesh.coords, mesh.target(sides[0]), mesh.target(sides[1]), ...pointAt(mesh.coords, v)) <=
      tolerance
    );
  };
  const onward = (h: HalfEdge) => {
    let g = next(h);
    while (!isSide(g)) g = next(twins[g]);
    return g;
  };

  const rings: number[][] = [];
  const [members, lines, lineEdges]: number[][] = [[], [], []];
  const done = new Uint8Array(mesh.triangleSlots);
  for (let first = 0; first < 3 * mesh.triangleSlots; first++) {
    const group = groups.find(triangleOf(first));
    if (done[group] || !isSide(first)) continue;
    done[group] = 1;
    const sides = [first];
    for (let h = onward(first); h !== first; h = onward(h)) sides.push(h);
    const kept = sides.filter((h) => !isIdle(origins[h]));
    rings.push(kept.map((h) => origins[h]));
    members.push(group);
    kept.forEach((h, i) => {
      if (!mesh.isLine(h) || (twins[h] !== NONE && done[groups.find(triangleOf(twins[h]))])) return;
      lines.push(origins[h], origins[kept[(i + 1) % kept.length]]);
      lineEdges.push(h);
    });
  }
  const column = (name: string, values: ArrayLike<number>) => ({
    name,
    components: 1,
    values: Float64Array.from(values),
  });
  const own = mesh.cellAttributes.filter(({ name }) => name !== 'parent' && name !== 'side');
  return polygonMesh(mesh.coords.subarray(0, 2 * mesh.vertexSlots), rings, {
    regions: Int32Array.from(members, (t) => mesh.regions[t]),
    lines,
    lineTags: Int32Array.from(lineEdges, (h) => mesh.edgeTags[h]),
    vertexAttributes: mesh.vertexAttributes,
    cellAttributes: pickValues([...own, column('parent', pieces.cells), column('side', pieces.sides)], members),
    lineAttributes: pickValues(mesh.edgeAttributes, lineEdges),
  });
}

/** Joins the pieces of each part, two groups at a time, as long as they meet in just one edge. */
export function joinPieces({
  mesh,
  pieces,
  cellSides,
}: Pick<Cut, 'mesh' | 'cellSides'> & { pieces: Pick<Pieces, 'cells' | 'parts'> }): DisjointSets {
  const { origins, twins } = mesh;
  const groups = new DisjointSets(mesh.triangleSlots);
  const seams: { h: HalfEdge; worth: number }[] = [];
  for (let h = 0; h < 3 * mesh.triangleSlots; h++) {
    const t = triangleOf(h);
    if (twins[h] < h || mesh.isLine(h) || pieces.parts[t] !== pieces.parts[triangleOf(twins[h])]) continue;
    if (cellSides[pieces.cells[t]] !== 0) groups.join(t, triangleOf(twins[h]));
    else seams.push({ h, worth: Math.max(continuation(h), continuation(twins[h])) });
  }
  /** For an edge that leaves the tip of a line, the cosine of the turn; otherwise less than any. */
  function continuation(h: HalfEdge): number {
    const lines = spokesOf(mesh, origins[h]).filter((g) => mesh.isLine(g));
    if (lines.length !== 1 || mesh.onBorder[origins[h]]) return -2;
    return (
      -dotAt(mesh.coords, origins[h], mesh.target(h), mesh.target(lines[0])) /
      (lengthOf(mesh, h) * lengthOf(mesh, lines[0]))
    );
  }
  const corners = new Map<number, Set<Vertex>>();
  const cornersOf = (group: number) => corners.get(group) ?? new Set(origins.subarray(3 * group, 3 * group + 3));
  // The seams that must stay are among the last to be tried, so those that best continue a line go last.
  for (const { h } of seams.sort((p, q) => p.worth - q.worth)) {
    const [left, right] = [h, twins[h]].map((half) => groups.find(triangleOf(half)));
    const [few, many] = [cornersOf(left), cornersOf(right)].sort((p, q) => p.size - q.size);
    if ([...few].filter((v) => many.has(v)).length > 2) continue;
    for (const v of few) many.add(v);
    groups.join(left, right);
    corners.set(groups.find(left), many);
  }
  return groups;
}
