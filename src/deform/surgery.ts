// Changes of topology: triangles are cut out round a contact or a neck, and the wounds are joined or closed.
import { DisjointSets } from '../geometry/disjoint-sets.js';
import { atan2, hypot } from '../geometry/elementary.js';
import { RingFill } from '../geometry/ring-fill.js';
import { crossProduct, type Point3, point3At } from '../geometry/space.js';
import { addTo } from '../lists.js';
import { pickValues } from '../mesh/attributes.js';
import { lineEdges, toMesh } from '../mesh/data.js';
import { pairHalfEdges } from '../mesh/triangle/connect.js';
import { NONE, type Triangle, triangleOf, type Vertex } from '../mesh/triangle/handles.js';
import type { Mesh } from '../mesh/triangle/mesh.js';
import { neighboursOf, spokesOf } from '../mesh/triangle/one-ring.js';
import { Facet } from './facet.js';
import { Neighbours } from './reconstruct/neighbours.js';
import type { Samples } from './samples.js';

/** The longest ring that is closed by a lid. */
const LARGEST_LID = 60;

/** The triangles at the vertices that edges connect to `seeds` within `reach` of them. */
export function trianglesRound(samples: Samples, seeds: Iterable<Vertex>, reach: number): Set<Triangle> {
  const { mesh } = samples;
  const seedOf = new Map([...seeds].map((v) => [v, v]));
  for (const [v, seed] of seedOf)
    for (const w of neighboursOf(mesh, v)) if (!seedOf.has(w) && samples.gap(w, seed) <= reach) seedOf.set(w, seed);
  return new Set([...seedOf.keys()].flatMap((v) => spokesOf(mesh, v).map(triangleOf)));
}

/**
 * The rings round a cut, each in the sense of the triangles that are to close it. The cut is widened until no vertex is
 * on two rings. Undefined if it reaches a border.
 */
export function woundsOf(mesh: Mesh, cut: Set<Triangle>): Vertex[][] | undefined {
  for (;;) {
    const following = new Map<Vertex, Vertex>();
    const size = cut.size;
    for (const t of [...cut]) {
      for (let h = 3 * t; h < 3 * t + 3; h++) {
        const v = mesh.origins[h];
        if (mesh.onBorder[v]) return undefined;
        if (cut.has(triangleOf(mesh.twins[h]))) continue;
        if (following.has(v)) for (const g of spokesOf(mesh, v)) cut.add(triangleOf(g));
        following.set(v, mesh.target(h));
      }
    }
    if (cut.size > size) continue;
    const rings: Vertex[][] = [];
    for (const start of following.keys()) {
      const ring: Vertex[] = [];
      for (let v = start, w = following.get(v); w !== undefined; v = w, w = following.get(v)) {
        following.delete(v);
        ring.push(v);
      }
      rings.push(ring);
    }
    return rings;
  }
}

/** Adds to a cut the parts that it sets apart and that lie inside the surface, or are mere crumbs. */
export function cutInside(samples: Samples, cut: Set<Triangle>): void {
  const { mesh } = samples;
  const parts = new DisjointSets(mesh.triangleSlots);
  const isKept = (t: Triangle) => mesh.hasTriangle(t) && !cut.has(t);
  for (let h = 0; h < 3 * mesh.triangleSlots; h++)
    if (isKept(triangleOf(h)) && mesh.twins[h] > h && isKept(triangleOf(mesh.twins[h])))
      parts.join(triangleOf(h), triangleOf(mesh.twins[h]));
  const members = new Map<number, Triangle[]>();
  for (let t = 0; t < mesh.triangleSlots; t++) if (isKept(t)) addTo(members, parts.find(t), t);
  const touched = new Set([...cut].flatMap((t) => [0, 1, 2].map((k) => parts.find(triangleOf(mesh.twins[3 * t + k])))));
  for (const [part, own] of members) {
    // On the outer skin of a solid the winding number is 1/2.
    if (touched.has(part) && (own.length < 8 || Math.abs(Math.abs(windingAt(mesh, own[own.length >> 1])) - 0.5) > 0.4))
      for (const t of own) cut.add(t);
  }
}

/** The winding number of the surface at the middle of one of its triangles (van Oosterom and Strackee 1983). */
function windingAt(mesh: Mesh, own: Triangle): number {
  const corner = (t: Triangle, k: number) => point3At(mesh.coords, mesh.origins[3 * t + k]);
  const middle = [0, 1, 2].map((i) => (corner(own, 0)[i] + corner(own, 1)[i] + corner(own, 2)[i]) / 3);
  const dot = (p: number[], q: number[]) => p[0] * q[0] + p[1] * q[1] + p[2] * q[2];
  let sum = 0;
  for (let t = 0; t < mesh.triangleSlots; t++) {
    if (t === own || !mesh.hasTriangle(t)) continue;
    const [a, b, c] = [0, 1, 2].map((k) => corner(t, k).map((x, i) => x - middle[i]));
    const [p, q, r] = [a, b, c].map((one) => Math.sqrt(dot(one, one)));
    sum += atan2(dot(a, crossProduct(b, c)), p * q * r + dot(a, b) * r + dot(b, c) * p + dot(c, a) * q);
  }
  return sum / (2 * Math.PI);
}

/** The triangles that close a ring; undefined if there are none. */
export function lidOf({ mesh }: Samples, ring: Vertex[], cut: Set<Triangle>): Vertex[] | undefined {
  if (ring.length > LARGEST_LID) return undefined;
  const [fill, facet] = [new RingFill(), new Facet()];
  const normal = Float64Array.from(vectorArea(mesh, ring));
  const worst = fill.solve(ring.length, (i, k, j) => {
    const chord = j - i < ring.length - 1 ? mesh.findEdge(ring[i], ring[j]) : NONE;
    if (chord !== NONE && !(cut.has(triangleOf(chord)) && cut.has(triangleOf(mesh.twins[chord])))) return -Infinity;
    return facet.set(mesh.coords, ring[i], ring[k], ring[j]).quality * facet.along(normal, 0);
  });
  return worst > -Infinity ? fill.ears().map((i) => ring[i]) : undefined;
}

function vectorArea({ coords }: Mesh, ring: Vertex[]): Point3 {
  const from = (v: Vertex) => point3At(coords, v).map((x, k) => x - coords[3 * ring[0] + k]);
  return ring.reduce<Point3>(
    (sum, v, i) => crossProduct(from(ring.at(i - 1) as Vertex), from(v)).map((x, k) => x + sum[k]) as Point3,
    [0, 0, 0],
  );
}

/** The strip between two rings whose rungs are shortest in sum, by dynamic programming (Fuchs, Kedem and Uselton 1977). */
function bridgeOf(samples: Samples, first: Vertex[], second: Vertex[]): { triangles: Vertex[]; width: number } {
  const pairs = first.flatMap((v, i) => second.map((w, j) => ({ i, j, gap: samples.gap(v, w) })));
  const start = pairs.reduce((best, pair) => (pair.gap < best.gap ? pair : best));
  const [n, m] = [first.length, second.length];
  const a = (i: number) => first[(start.i + i) % n];
  const b = (j: number) => second[(start.j + m - (j % m)) % m];
  const costs = Array.from({ length: n + 1 }, () => new Float64Array(m + 1).fill(Infinity));
  const costAt = (i: number, j: number) => costs[i]?.[j] ?? Infinity;
  for (let i = 0; i <= n; i++) {
    for (let j = 0; j <= m; j++) {
      // No rung may come twice.
      const isRepeat = (i === n && j === 0) || (i === 0 && j === m);
      if (!isRepeat)
        costs[i][j] = samples.gap(a(i), b(j)) + (i + j > 0 ? Math.min(costAt(i - 1, j), costAt(i, j - 1)) : 0);
    }
  }
  const triangles: Vertex[] = [];
  for (let [i, j] = [n, m]; i + j > 0; ) {
    if (costAt(i - 1, j) <= costAt(i, j - 1)) triangles.push(a(i - 1), a(i--), b(j));
    else triangles.push(b(j), b(--j), a(i));
  }
  return { triangles, width: costs[n][m] / (n + m + 1) };
}

/** Joins the rings that face each other closely, in pairs, and closes the others. */
export function joinWounds(
  samples: Samples,
  rings: Vertex[][],
  cut: Set<Triangle>,
  widest: number,
): Vertex[] | undefined {
  const areas = rings.map((ring) => vectorArea(samples.mesh, ring));
  const areFacing = (i: number, j: number) =>
    areas[i].reduce((sum, x, k) => sum + x * areas[j][k], 0) < -0.1 * hypot(...areas[i]) * hypot(...areas[j]);
  const bridges = rings.flatMap((ring, i) =>
    rings.slice(0, i).flatMap((other, j) => (areFacing(i, j) ? { i, j, ...bridgeOf(samples, ring, other) } : [])),
  );
  const left = new Set(rings.keys());
  const triangles: (Vertex[] | undefined)[] = [];
  for (const { i, j, width, triangles: strip } of bridges.sort((p, q) => p.width - q.width)) {
    if (width > widest || !left.has(i) || !left.has(j)) continue;
    for (const ring of [i, j]) left.delete(ring);
    triangles.push(strip);
  }
  for (const i of left) triangles.push(lidOf(samples, rings[i], cut));
  return triangles.includes(undefined) ? undefined : (triangles.flat() as Vertex[]);
}

/** Gives the samples a mesh with `added` in the place of `cut`, unless that is no manifold. Those cut off retire. */
export function operate(samples: Samples, cut: Set<Triangle>, added: Vertex[]): boolean {
  const { mesh, count } = samples;
  const kept = [...Array(mesh.triangleSlots).keys()].filter((t) => mesh.hasTriangle(t) && !cut.has(t));
  const triangles = Int32Array.from([...kept.flatMap((t) => [...mesh.origins.subarray(3 * t, 3 * t + 3)]), ...added]);
  if (kept.length === 0 || pairHalfEdges(triangles, count).clashes.length > 0) return false;
  const cells = [...kept, ...added.filter((_, h) => h % 3 === 0).map((v) => triangleOf(mesh.outgoing[v]))];
  const lines = lineEdges(mesh).filter((h) => !cut.has(triangleOf(h)));
  const result = toMesh({
    ...mesh,
    coords: mesh.coords.subarray(0, 3 * count),
    triangles,
    regions: cells.map((t) => mesh.regions[t]),
    lines: lines.flatMap((h) => [mesh.origins[h], mesh.target(h)]),
    lineTags: lines.map((h) => mesh.edgeTags[h]),
    vertexAttributes: pickValues(mesh.vertexAttributes, [...Array(count).keys()]),
    cellAttributes: pickValues(mesh.cellAttributes, cells),
    lineAttributes: pickValues(mesh.edgeAttributes, lines),
  });
  if (result.vertexSlots > count) return false;
  const all = [...Array(count).keys()];
  const gone = all.filter((p) => result.outgoing[samples.isWaiting(p) ? samples.rehome(p) : p] === NONE);
  const index = new Neighbours(mesh.coords, added.length > 0 ? new Set(added) : [triangles[0]]);
  samples.homes = samples.homes.slice();
  for (const p of gone) samples.homes[p] = index.nearest(p, 1)[0];
  samples.retired = new Set([...samples.retired, ...gone]);
  samples.mesh = result;
  return true;
}
