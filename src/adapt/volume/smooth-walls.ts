// A smooth surface through the walls of a mesh, as a finer mesh. Each edge gets the middle of a cubic that is tangent to
// the surface at its ends, as in the curved triangles of Vlachos et al. (2001). Creases stay, and are smooth along.

import { DisjointSets } from '../../geometry/disjoint-sets.js';
import { hypot } from '../../geometry/elementary.js';
import { copyRow, crossProduct, dotRows, normalAt, normalise, squaredDistanceAt } from '../../geometry/space.js';
import { indices, resized } from '../../lists.js';
import { blendValues, isMark, pickValues } from '../../mesh/attributes.js';
import { faceNormals } from '../../mesh/crossings.js';
import { pairHalfEdges, setTriangles } from '../../mesh/triangle/connect.js';
import { type HalfEdge, LINE, NONE, next, previous, triangleOf, type Vertex } from '../../mesh/triangle/handles.js';
import { Mesh } from '../../mesh/triangle/mesh.js';
import type { PatchLayout } from '../../surface/model/layout.js';

/** Moves a point onto the true surface. It lies in a triangle with this normal, or else on a curve. */
export type ToSurface = (point: Float64Array, reach: number, normal?: Float64Array) => void;

/** As a share of the longest side. Walls that bend by less are flat, to a file's digits. */
export const SLIGHT = 1e-5;
/** In radians. */
const NO_BEND = 1e-9;
/** The smooth surface is subdivided again while it has fewer triangles than this. */
const [FINE_ENOUGH, MOST_LEVELS] = [25_000, 4];

/** Walls that are flat and straight stay as they are. */
export function smoothed(
  given: PatchLayout,
  least: number,
  toSurface?: ToSurface,
): { layout: PatchLayout; levels: number } {
  let [layout, levels] = [given, 0];
  if (!toSurface && isPolyhedron(given)) return { layout, levels };
  while (levels === 0 || (levels < MOST_LEVELS && layout.mesh.triangleSlots < FINE_ENOUGH)) {
    const finer = subdivided(layout, toSurface);
    if (finer.bulge < least / 2) break;
    [layout, levels] = [finer.layout, levels + 1];
  }
  return { layout, levels };
}

/** Whether no patch and no curve bends by more than rounding does, so that there is nothing to subdivide. */
function isPolyhedron({ mesh, curves, normals }: PatchLayout): boolean {
  const { twins, coords } = mesh;
  for (let h = 0; h < 3 * mesh.triangleSlots; h++)
    if (
      twins[h] > h &&
      !mesh.isLine(h) &&
      !(squaredDistanceAt(normals, triangleOf(h), triangleOf(twins[h])) < NO_BEND ** 2)
    )
      return false;
  return curves.every(({ vertices, edges }) =>
    edges.every(
      (_, i) =>
        hypot(...curveLift(coords, vertices, i)) <
        NO_BEND * Math.sqrt(squaredDistanceAt(coords, vertices[i], vertices[i + 1])),
    ),
  );
}

/** Each triangle t as the four from 4t on, and how far the new vertices are from the old edges. */
export function subdivided(layout: PatchLayout, toSurface?: ToSurface): { layout: PatchLayout; bulge: number } {
  const { mesh, curves, normals } = layout;
  const { coords, origins, twins, triangleSlots, vertexSlots } = mesh;
  const fine = new Mesh(3);
  fine.reserve(vertexSlots + 3 * triangleSlots, 4 * triangleSlots);
  for (let v = 0; v < vertexSlots; v++) fine.addVertex(coords[3 * v], coords[3 * v + 1], coords[3 * v + 2]);
  for (const field of mesh.vertexAttributes)
    fine.addAttributeLike('vertex', field).values.set(field.values.subarray(0, field.components * vertexSlots));
  const fields = fine.vertexAttributes.filter((field) => !isMark(field, 'vertex'));
  const middles = new Int32Array(3 * triangleSlots).fill(NONE);
  const point = new Float64Array(3);
  let bulge = 0;
  const addMiddle = (h: HalfEdge, lift: ArrayLike<number>, normal?: Float64Array) => {
    const [a, b] = [origins[h], mesh.target(h)];
    const middleOf = (k: number) => (coords[3 * a + k] + coords[3 * b + k]) / 2;
    for (let k = 0; k < 3; k++) point[k] = middleOf(k) + lift[k];
    toSurface?.(point, Math.sqrt(squaredDistanceAt(coords, a, b)) / 4, normal);
    bulge = Math.max(bulge, Math.sqrt(point.reduce((sum, x, k) => sum + (x - middleOf(k)) ** 2, 0)));
    middles[h] = fine.addVertex(point[0], point[1], point[2]);
    blendValues(fields, middles[h], a, b, b, 0.5, 0);
    if (twins[h] !== NONE) middles[twins[h]] = middles[h];
  };
  for (const { vertices, edges } of curves)
    for (const [i, h] of edges.entries()) addMiddle(h, curveLift(coords, vertices, i));
  const atCorners = cornerNormals(mesh);
  for (let h = 0; h < middles.length; h++)
    if (middles[h] === NONE)
      addMiddle(h, faceLift(mesh, atCorners, h), normals.subarray(3 * triangleOf(h), 3 * triangleOf(h) + 3));

  const corners = new Int32Array(12 * triangleSlots);
  for (let h = 0; h < middles.length; h++) {
    const first = 12 * triangleOf(h);
    corners.set([origins[h], middles[h], middles[previous(h)]], first + 3 * (h % 3));
    corners[first + 9 + (h % 3)] = middles[h];
  }
  if (!toSurface) unfold(layout, fine.coords, middles, corners);
  setTriangles(fine, corners, pairHalfEdges(corners, fine.vertexSlots).twins);
  for (let t = 0; t < 4 * triangleSlots; t++) fine.regions[t] = mesh.regions[t >> 2];
  const parents = indices(4 * triangleSlots).map((t) => t >> 2);
  for (const field of pickValues(mesh.cellAttributes, parents))
    fine.addAttributeLike('cell', field).values.set(field.values);
  Object.assign(fine, { regionNames: mesh.regionNames, tagNames: mesh.tagNames, crs: mesh.crs });
  const halvesOf = (h: HalfEdge) => [12 * triangleOf(h) + 3 * (h % 3), 12 * triangleOf(h) + 3 * (next(h) % 3) + 2];
  const finer = curves.map(({ vertices, edges, ...rest }, curve) => {
    for (const h of edges.flatMap(halvesOf)) fine.markEdge(h, LINE, curve);
    return {
      ...rest,
      edges: edges.flatMap(halvesOf),
      vertices: vertices.flatMap((v, i) => (i > 0 ? [middles[edges[i - 1]], v] : v)),
    };
  });
  const pinned = resized(layout.corners, fine.vertexSlots);
  return {
    layout: { ...layout, mesh: fine, curves: finer, corners: pinned, normals: faceNormals(fine.coords, corners) },
    bulge,
  };
}

/** The cosine of 60°. A quarter that turns further from its triangle is a wrinkle, not a bend. */
const MOST_TURN = 0.5;
const MOST_HALVINGS = 12;

/** Draws back the middles of each triangle that they would fold, as they do a sliver, or one at a sharp edge that is no crease. */
function unfold({ mesh, normals }: PatchLayout, coords: Float64Array, middles: Int32Array, corners: Int32Array): void {
  const normal = new Float64Array(3);
  const isFolded = (t: number) => {
    for (let h = 12 * t; h < 12 * t + 12; h += 3) {
      normalAt(coords, corners[h], corners[h + 1], corners[h + 2], normal);
      if (dotRows(normal, 0, normals, t) < MOST_TURN) return true;
    }
    return false;
  };
  let folded = [...indices(mesh.triangleSlots).filter(isFolded)];
  for (let round = 0; round < MOST_HALVINGS && folded.length > 0; round++) {
    const sides = folded.flatMap((t) => [3 * t, 3 * t + 1, 3 * t + 2]);
    for (const [v, h] of new Map(sides.map((h) => [middles[h], h]))) {
      const [a, b] = [3 * mesh.origins[h], 3 * mesh.target(h)];
      for (let k = 0; k < 3; k++) coords[3 * v + k] = (coords[3 * v + k] + (coords[a + k] + coords[b + k]) / 2) / 2;
    }
    const beside = sides.flatMap((h) => (mesh.twins[h] === NONE ? [] : triangleOf(mesh.twins[h])));
    folded = [...new Set([...folded, ...beside])].filter(isFolded);
  }
}

/** From the middle of edge i of a curve to the arc through its ends and their neighbours. */
function curveLift(coords: Float64Array, vertices: Vertex[], i: number): number[] {
  const [a, b] = [vertices[i], vertices[i + 1]];
  const way = (from: Vertex, to: Vertex) => [0, 1, 2].map((k) => coords[3 * to + k] - coords[3 * from + k]);
  const chord = way(a, b);
  const squared = squaredDistanceAt(coords, a, b);
  // Each neighbour gives the circle through it, and with that a curvature vector at the edge's middle.
  const bends = [vertices[i - 1], vertices[i + 2]].flatMap((c) => {
    if (c === undefined) return [];
    const across = crossProduct(crossProduct(way(a, c), chord), chord);
    return [
      across.map(
        (x) => (2 * x) / (squared * Math.sqrt(squaredDistanceAt(coords, a, c) * squaredDistanceAt(coords, b, c))),
      ),
    ];
  });
  // The gentler one, so that a straight run stays straight up to where it bends.
  const sizes = bends.map((bend) => bend.reduce((sum, x) => sum + x * x, 0));
  const bend = bends[sizes.indexOf(Math.min(...sizes))] ?? [0, 0, 0];
  return bend.map((x) => (x * squared) / 8);
}

/** At each corner, the normal of its vertex on that side of any lines, with the weights of Max (1999), which are exact on a sphere. */
function cornerNormals(mesh: Mesh): Float64Array {
  const { coords, origins, twins } = mesh;
  const count = 3 * mesh.triangleSlots;
  const fans = new DisjointSets(count);
  for (let h = 0; h < count; h++) if (twins[h] !== NONE && !mesh.isLine(h)) fans.join(h, next(twins[h]));
  const [normals, normal] = [new Float64Array(3 * count), new Float64Array(3)];
  for (let h = 0; h < count; h++) {
    const [v, a, b] = [origins[h], mesh.target(h), mesh.apex(h)];
    const weight =
      normalAt(coords, v, a, b, normal) / (squaredDistanceAt(coords, v, a) * squaredDistanceAt(coords, v, b));
    for (let k = 0; k < 3; k++) normals[3 * fans.find(h) + k] += weight * normal[k];
  }
  for (let h = 0; h < count; h++) {
    if (fans.find(h) === h) normalise(normals, h);
    else copyRow(normals, fans.find(h), normals, h);
  }
  return normals;
}

function faceLift(mesh: Mesh, normals: Float64Array, h: HalfEdge): number[] {
  const { coords, origins } = mesh;
  const ends = [h, next(h)];
  const [inner, rim] = [false, true].map((isOnLine) =>
    ends.filter((end) => touchesLine(mesh, origins[end]) === isOnLine),
  );
  // A normal at a line is seen from one side only, and so leans.
  const trusted = inner.length > 0 ? inner : rim;
  const lift = [0, 0, 0];
  for (const end of trusted) {
    const rise =
      dotRows(normals, end, coords, origins[ends[0] + ends[1] - end]) - dotRows(normals, end, coords, origins[end]);
    for (let k = 0; k < 3; k++) lift[k] -= (rise * normals[3 * end + k]) / (4 * trusted.length);
  }
  return lift;
}

function touchesLine(mesh: Mesh, v: Vertex): boolean {
  for (let first = mesh.firstAround(v), h = first; h !== NONE; h = mesh.nextAround(h, first))
    if (mesh.isLine(h)) return true;
  return false;
}
