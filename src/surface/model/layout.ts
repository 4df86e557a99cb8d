// Finds what remeshing keeps: smooth patches, the curves between them, and corners.

import { DisjointSets } from '../../geometry/disjoint-sets.js';
import { acos, cos } from '../../geometry/elementary.js';
import { DEGREE } from '../../geometry/plane.js';
import { boundingBox3, cosineAt, diagonalOfBox, dotRows, squaredDistanceAt } from '../../geometry/space.js';
import { addTo } from '../../lists.js';
import { faceNormals } from '../../mesh/crossings.js';
import { type HalfEdge, LINE, NONE, triangleOf, type Vertex } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { neighboursOf } from '../../mesh/triangle/one-ring.js';

export interface Curve {
  /** One more than the edges; a closed curve repeats its first. */
  vertices: Vertex[];
  /** A half of each edge, in either direction. */
  edges: HalfEdge[];
  /** The tag that the given mesh had on it, if it was a line there. */
  tag: number | undefined;
  /** Closed, and begun at a vertex that is no corner of the shape. */
  isLoop: boolean;
  /** More than two faces meet along it, and other curves lie in the same place. */
  isJunction?: boolean;
}

export interface PatchLayout {
  /** Its regions are patch numbers, and the tags of its lines are curve numbers. */
  mesh: Mesh;
  /** The region that the given mesh had on each patch. */
  regions: number[];
  curves: Curve[];
  /** 1 for a vertex that stays. */
  corners: Uint8Array;
  /** Corners where a patch has no one normal, as at the tip of a cone. */
  tips: Set<Vertex>;
  normals: Float64Array;
}

/** The tag of a line that was found, not given. */
export const FOUND = -(2 ** 31);
/** Creases that close no loop and are shorter than this fraction of the diagonal are the noise of a scan. */
const SHORTEST_CREASE = 0.02;
/** A tip holds this many times the curvature of its neighbours. */
const TIP_CONTRAST = 5;

/** Relabels a compact mesh in place. An angle of 180 finds no creases, or no tips of cones. `pinned` vertices become corners. */
export function layoutOf(
  mesh: Mesh,
  creaseAngle: number,
  pinned: Iterable<Vertex> = [],
  tipAngle = creaseAngle,
): PatchLayout {
  const { twins, regions, triangleSlots } = mesh;
  const origins = mesh.origins.subarray(0, 3 * triangleSlots);
  const normals = faceNormals(mesh.coords, origins);
  const cosine = creaseAngle < 180 ? cos(creaseAngle * DEGREE) : -Infinity;
  const sharp: HalfEdge[] = [];
  for (let h = 0; h < origins.length; h++) {
    if (twins[h] > h || mesh.isLine(h)) continue;
    const other = triangleOf(twins[h]);
    if (twins[h] === NONE || regions[triangleOf(h)] !== regions[other]) mesh.markEdge(h, LINE, FOUND);
    else if (dotRows(normals, triangleOf(h), normals, other) < cosine) sharp.push(h);
  }
  for (const h of withoutNoise(mesh, sharp)) mesh.markEdge(h, LINE, FOUND);

  const sets = new DisjointSets(triangleSlots);
  for (let h = 0; h < origins.length; h++)
    if (twins[h] > h && !mesh.isLine(h)) sets.join(triangleOf(h), triangleOf(twins[h]));
  const givenRegions: number[] = [];
  for (let t = 0; t < triangleSlots; t++)
    regions[t] = sets.find(t) === t ? givenRegions.push(regions[t]) - 1 : regions[sets.find(t)];

  const linesAt = new Map<Vertex, HalfEdge[]>();
  for (let h = 0; h < origins.length; h++) {
    if (twins[h] < h && mesh.isLine(h)) for (const v of [origins[h], mesh.target(h)]) addTo(linesAt, v, h);
  }
  const corners = new Uint8Array(mesh.vertexSlots);
  for (const v of pinned) corners[v] = 1;
  const farEnd = (h: HalfEdge, v: Vertex) => origins[h] + mesh.target(h) - v;
  for (const [v, [g, h, third]] of linesAt) {
    const passes = h !== undefined && third === undefined && mesh.edgeTags[g] === mesh.edgeTags[h];
    if (!passes || -cosineAt(mesh.coords, v, farEnd(g, v), farEnd(h, v)) < cosine) corners[v] = 1;
  }
  if (tipAngle < 180) for (const v of coneTips(mesh, normals, tipAngle, linesAt)) corners[v] = 1;

  const curves: Curve[] = [];
  const taken = new Set<HalfEdge>();
  // Curves between corners first; each loop that is left gets a corner to begin at.
  for (const loops of [false, true]) {
    for (const [start, lines] of linesAt) {
      for (const first of lines) {
        if (taken.has(first) || !(loops || corners[start])) continue;
        corners[start] = 1;
        const curve: Curve = {
          vertices: [start],
          edges: [],
          isLoop: loops,
          tag: mesh.edgeTags[first] === FOUND ? undefined : mesh.edgeTags[first],
        };
        for (let v = start, h: HalfEdge | undefined = first; h !== undefined; ) {
          taken.add(h);
          mesh.markEdge(h, LINE, curves.length);
          v = farEnd(h, v);
          curve.edges.push(h);
          curve.vertices.push(v);
          h = corners[v] ? undefined : linesAt.get(v)?.find((line) => !taken.has(line));
        }
        curves.push(curve);
      }
    }
  }
  const tips = new Set<Vertex>();
  for (let v = 0; v < corners.length; v++) if (corners[v] && !linesAt.has(v)) tips.add(v);
  return { mesh, regions: givenRegions, curves, corners, tips, normals };
}

function withoutNoise(mesh: Mesh, sharp: HalfEdge[]): HalfEdge[] {
  const { origins, coords, vertexSlots } = mesh;
  const sets = new DisjointSets(vertexSlots);
  const closing = sharp.filter((h) => {
    const closes = sets.find(origins[h]) === sets.find(mesh.target(h));
    sets.join(origins[h], mesh.target(h));
    return closes;
  });
  const lengths = new Float64Array(vertexSlots);
  for (const h of sharp)
    lengths[sets.find(origins[h])] += Math.sqrt(squaredDistanceAt(coords, origins[h], mesh.target(h)));
  for (const h of closing) lengths[sets.find(origins[h])] = Infinity;
  // A crease from border to border, as across a narrow strip, parts two patches as a loop does.
  const onBorder = new Set(sharp.flatMap((h) => [origins[h], mesh.target(h)]).filter((v) => mesh.onBorder[v]));
  const touching = new Set<Vertex>();
  for (const v of onBorder) {
    if (touching.has(sets.find(v))) lengths[sets.find(v)] = Infinity;
    touching.add(sets.find(v));
  }
  const shortest = SHORTEST_CREASE * diagonalOfBox(boundingBox3(coords.subarray(0, 3 * vertexSlots)));
  return sharp.filter((h) => lengths[sets.find(origins[h])] >= shortest);
}

/** Smooth vertices that lack as much of a full angle as a cone that turns by the crease angle, while those round them do not. */
function coneTips(mesh: Mesh, normals: Float64Array, creaseAngle: number, linesAt: Map<Vertex, unknown>): Vertex[] {
  const least = 2 * Math.PI * (1 - cos((creaseAngle * DEGREE) / 2));
  // The defect is the area that the normals enclose, so some of them are then half the crease angle apart.
  const cosine = cos((creaseAngle * DEGREE) / 2);
  const tips: Vertex[] = [];
  for (let v = 0; v < mesh.vertexSlots; v++) {
    if (!turnsBy(mesh, normals, v, cosine) || linesAt.has(v)) continue;
    const defect = defectAt(mesh, v);
    if (defect < least) continue;
    const most = Math.max(0, ...neighboursOf(mesh, v).map((w) => (linesAt.has(w) ? 0 : Math.abs(defectAt(mesh, w)))));
    if (defect > TIP_CONTRAST * most) tips.push(v);
  }
  return tips;
}

/** Whether a normal round `v` has less than this cosine with the first. */
function turnsBy(mesh: Mesh, normals: Float64Array, v: Vertex, cosine: number): boolean {
  for (let first = mesh.firstAround(v), h = first; h !== NONE; h = mesh.nextAround(h, first))
    if (dotRows(normals, triangleOf(first), normals, triangleOf(h)) < cosine) return true;
  return false;
}

/** What the angles at a vertex lack of a full one. */
function defectAt(mesh: Mesh, v: Vertex): number {
  let defect = 2 * Math.PI;
  for (let first = mesh.firstAround(v), h = first; h !== NONE; h = mesh.nextAround(h, first))
    defect -= acos(cosineAt(mesh.coords, v, mesh.target(h), mesh.apex(h)));
  return defect;
}

/** Gives a mesh with a layout's labels the regions and tags that were given. Curves that were found get new tags. */
export function restoreLabels(mesh: Mesh, { regions, curves }: PatchLayout): void {
  for (let t = 0; t < mesh.triangleSlots; t++) mesh.regions[t] = regions[mesh.regions[t]];
  let highest = curves.reduce((most, { tag = 0 }) => Math.max(most, tag), Math.max(0, ...mesh.tagNames.keys()));
  const named = new Map([...mesh.tagNames].map(([tag, name]) => [name, tag]));
  const tagCalled = (name: string) => {
    if (!named.has(name)) {
      named.set(name, ++highest);
      mesh.tagNames.set(highest, name);
    }
    return named.get(name) as number;
  };
  for (let h = 0; h < 3 * mesh.triangleSlots; h++) {
    if (!mesh.isLine(h)) continue;
    const { tag, isJunction } = curves[mesh.edgeTags[h]];
    mesh.edgeFlags[h] = LINE;
    mesh.edgeTags[h] = tag ?? tagCalled(isJunction ? 'junctions' : mesh.twins[h] === NONE ? 'border' : 'creases');
  }
}
