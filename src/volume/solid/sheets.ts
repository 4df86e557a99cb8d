// The topology of a repaired surface, whose sheets were split apart wherever more than two faces meet.
import { DisjointSets } from '../../geometry/disjoint-sets.js';
import { orient3 } from '../../geometry/predicates3.js';
import { normalAt, type Point3, point3At } from '../../geometry/space.js';
import { addTo, indices } from '../../lists.js';
import { PART } from '../../mesh/crossings.js';
import { cornerMean } from '../../mesh/fields.js';
import { type HalfEdge, NONE, type Triangle, triangleOf } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { WindingNumber } from '../../spatial/winding.js';

/** Triangles that hang together and face one way. */
export interface Sheet {
  triangles: Triangle[];
  area: number;
  /** The solid of an assembly that it belongs to; 0 if there is no assembly. */
  part: number;
  isClosed: boolean;
  /** Open and inside the others, so that it bounds nothing. */
  isWall: boolean;
}

export interface Sheets {
  list: Sheet[];
  sheetOf: Int32Array;
  /** The vertex that stands for all those of a part at one place. */
  joined: Int32Array;
  /** Half-edges on edges of one face, and of more than two. */
  borders: HalfEdge[];
  junctions: HalfEdge[];
}

/** The winding number above which a place is well inside. On the surface itself it is a half. */
export const WELL_INSIDE = 0.8;
const SAMPLES = 16;

export function sheetsOf(mesh: Mesh): Sheets {
  const { coords, origins, twins, triangleSlots } = mesh;
  const parts = mesh.cellAttributes.find(({ name }) => name === PART)?.values;
  const sets = new DisjointSets(triangleSlots);
  for (let h = 0; h < 3 * triangleSlots; h++) if (twins[h] > h) sets.join(triangleOf(h), triangleOf(twins[h]));
  const list: Sheet[] = [];
  const sheetOf = new Int32Array(triangleSlots);
  const normal = new Float64Array(3);
  for (let t = 0; t < triangleSlots; t++) {
    if (sets.find(t) === t) list.push({ triangles: [], area: 0, part: parts?.[t] ?? 0, isClosed: true, isWall: false });
    sheetOf[t] = sets.find(t) === t ? list.length - 1 : sheetOf[sets.find(t)];
    const sheet = list[sheetOf[t]];
    sheet.triangles.push(t);
    sheet.area += normalAt(coords, origins[3 * t], origins[3 * t + 1], origins[3 * t + 2], normal) / 2;
    for (let h = 3 * t; h < 3 * t + 3; h++) if (twins[h] === NONE) sheet.isClosed = false;
  }
  const sheets = { list, sheetOf, ...joints(mesh, parts) };
  if (list.length > 1 && list.some(({ isClosed }) => !isClosed)) findWalls(mesh, list);
  return sheets;
}

/** Finds again the joints that the repair has split, whose vertices it marks as required. */
function joints(mesh: Mesh, parts: Float64Array | undefined) {
  const { coords, origins, twins, onBorder } = mesh;
  const marks = mesh.vertexAttributes.find(({ name }) => name === 'required')?.values;
  const joined = indices(mesh.vertexSlots);
  const firstAt = new Map<string, number>();
  for (let v = 0; marks && v < joined.length; v++) {
    if (!marks[v]) continue;
    const key = `${point3At(coords, v)} ${parts?.[triangleOf(mesh.outgoing[v])]}`;
    joined[v] = firstAt.get(key) ?? v;
    firstAt.set(key, joined[v]);
  }
  const edges = new Map<number, HalfEdge[]>();
  for (let h = 0; h < 3 * mesh.triangleSlots; h++) {
    if (twins[h] !== NONE && !(marks?.[origins[h]] && marks[mesh.target(h)])) continue;
    const [a, b] = [joined[origins[h]], joined[mesh.target(h)]];
    addTo(edges, Math.min(a, b) * onBorder.length + Math.max(a, b), h);
  }
  const all = [...edges.values()];
  return {
    joined,
    borders: all.filter((list) => list.length === 1).flat(),
    junctions: all.filter((list) => list.length > 2).flat(),
  };
}

export function cornersOfTriangles({ origins }: Mesh, triangles: readonly Triangle[]): number[] {
  return triangles.flatMap((t) => [origins[3 * t], origins[3 * t + 1], origins[3 * t + 2]]);
}

/** What closed triangles enclose, negative if they face inward. */
export function enclosedVolume(coords: Float64Array, corners: readonly number[]): number {
  let six = 0;
  for (let i = 0; i < corners.length; i += 3)
    six += orient3(coords, corners[0], corners[i], corners[i + 1], corners[i + 2]);
  return six / 6;
}

function findWalls(mesh: Mesh, list: Sheet[]): void {
  const all = new WindingNumber(mesh.coords, mesh.origins.subarray(0, 3 * mesh.triangleSlots));
  const normal = new Float64Array(3);
  for (const sheet of list) {
    if (sheet.isClosed) continue;
    const own = new WindingNumber(mesh.coords, cornersOfTriangles(mesh, sheet.triangles));
    const stride = Math.ceil(sheet.triangles.length / SAMPLES);
    const samples = sheet.triangles.filter((_, i) => i % stride === 0);
    const inside = samples.filter((t) => {
      // Just off the triangle, so that both sums see the same side of it.
      const lift =
        1e-3 *
        Math.sqrt(normalAt(mesh.coords, mesh.origins[3 * t], mesh.origins[3 * t + 1], mesh.origins[3 * t + 2], normal));
      const place = [0, 1, 2].map((k) => cornerMean(mesh, t, mesh.coords, 3, k) + lift * normal[k]) as Point3;
      return Math.abs(all.at(...place) - own.at(...place)) > WELL_INSIDE;
    });
    sheet.isWall = inside.length >= 0.9 * samples.length;
  }
}
