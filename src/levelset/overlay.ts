// Polylines and the edges of the triangles near them are made one planar graph, whose triangulation replaces those.

import { InputError } from '../errors.js';
import { hypot } from '../geometry/elementary.js';
import { type Box, boundingBox, extent, type Point, pointAt, pointBetween } from '../geometry/plane.js';
import { blendValues, pickValues } from '../mesh/attributes.js';
import { centroidOf } from '../mesh/triangle/centres.js';
import { pairHalfEdges, setTriangles } from '../mesh/triangle/connect.js';
import { type HalfEdge, NONE, type Triangle, triangleOf } from '../mesh/triangle/handles.js';
import type { Mesh } from '../mesh/triangle/mesh.js';
import { addPolyline, arrange, type Graph } from '../planar/arrangement.js';
import { compartments, constrainedDelaunay } from '../planar/constrain.js';
import type { Polylines } from './polylines.js';
import type { Subdivision } from './subdivision.js';
import { barycentric, radiusOf, triangleCopy } from './triangles.js';

/** The triangles of a subdivision, before they are joined up. */
interface Pieces {
  parents: Triangle[];
  /** Per half-edge, as are the next two. */
  origins: number[];
  /** The given half-edge that it is part of, or NONE. */
  hosts: HalfEdge[];
  marks: number[];
}

/** Subdivides a mesh along polylines. Points nearer than `tolerance` to a vertex or an edge count as on it. */
export function overlay(given: Mesh, lines: Polylines, tolerance: number): Subdivision {
  const source = triangleCopy(given);
  const pieces: Pieces = { parents: [], origins: [], hosts: [], marks: [] };
  const near: Triangle[] = [];
  for (let t = 0; t < source.triangleSlots; t++) {
    const reach = 1.01 * radiusOf(source, t) + 64 * tolerance;
    if (lines.distance(...centroidOf(source, t), reach) < reach) near.push(t);
    else {
      pieces.parents.push(t);
      for (let h = 3 * t; h < 3 * t + 3; h++) addHalfEdge(pieces, source.origins[h], h, 0);
    }
  }
  if (near.length > 0) splitTriangles(source, near, lines, tolerance, pieces);
  const mesh = assemble(source, pieces);
  const marks = Int32Array.from(pieces.marks, (mark, h) => (mesh.twins[h] === NONE ? 0 : mark));
  return {
    mesh,
    parents: Int32Array.from(pieces.parents),
    hosts: Int32Array.from(pieces.hosts),
    marks,
    ...findSides(mesh, marks, lines),
  };
}

function addHalfEdge(pieces: Pieces, origin: number, host: HalfEdge, mark: number): void {
  pieces.origins.push(origin);
  pieces.hosts.push(host);
  pieces.marks.push(mark);
}

/** Adds the pieces of the `near` triangles, and their new vertices to `source`. */
function splitTriangles(source: Mesh, near: Triangle[], lines: Polylines, tolerance: number, pieces: Pieces): void {
  // The graph's sources are the half-edges of the mesh, and after them the segments.
  const firstSegment = 3 * source.triangleSlots;
  const input: Graph = { xy: [], ends: [], sources: [] };
  for (const t of near) {
    for (let h = 3 * t; h < 3 * t + 3; h++)
      addPolyline(input, [pointAt(source.coords, source.origins[h]), pointAt(source.coords, source.target(h))], h);
  }
  const box = boundingBox(input.xy);
  for (let s = 0; s < lines.owners.length; s++) addPolyline(input, clipped(lines, s, box), firstSegment + s);
  const graph = arrange(input, tolerance);
  const fine = constrainedDelaunay(graph.xy, graph.ends);

  const sourcesOf = (h: HalfEdge) => (fine.isLine(h) ? graph.sources[fine.edgeTags[h]] : []);
  const runsAlong = (h: HalfEdge, xy: ArrayLike<number>, a: number, b: number) => {
    const [from, to] = [pointAt(fine.coords, fine.origins[h]), pointAt(fine.coords, fine.target(h))];
    return (to[0] - from[0]) * (xy[2 * b] - xy[2 * a]) + (to[1] - from[1]) * (xy[2 * b + 1] - xy[2 * a + 1]) > 0;
  };
  const hostsOf = (h: HalfEdge) =>
    sourcesOf(h).filter((g) => g < firstSegment && runsAlong(h, source.coords, source.origins[g], source.target(g)));
  const markOf = (h: HalfEdge) => {
    const s = (sourcesOf(h).find((g) => g >= firstSegment) ?? NONE) - firstSegment;
    if (s < 0) return 0;
    return (runsAlong(h, lines.xy, lines.ends[2 * s], lines.ends[2 * s + 1]) ? 1 : -1) * (lines.owners[s] + 1);
  };

  const { groupOf, groups } = compartments(fine, (h) => sourcesOf(h)[0] < firstSegment);
  const hosts = Array.from({ length: 3 * fine.triangleSlots }, (_, h) => hostsOf(h));
  const parentOfGroup = new Int32Array(groups.length).fill(NONE);
  // A line that only just misses a vertex joins the edges there for a short way, which then tells nothing of a parent.
  hosts.forEach(([host, second], h) => {
    if (host !== undefined && second === undefined && !groups[groupOf[triangleOf(h)]].open)
      parentOfGroup[groupOf[triangleOf(h)]] = triangleOf(host);
  });
  const found = new Set(parentOfGroup);
  const lost = near.find((t) => !found.has(t));
  if (lost !== undefined)
    throw new InputError(
      `the cell at (${centroidOf(source, lost).join(', ')}) is too thin to be cut, or overlaps another`,
    );

  const vertexFor = vertexMaker(source, graph.xy, tolerance);
  groupOf.forEach((group, t) => {
    const parent = parentOfGroup[group];
    if (parent === NONE) return;
    pieces.parents.push(parent);
    for (let h = 3 * t; h < 3 * t + 3; h++)
      addHalfEdge(
        pieces,
        vertexFor(fine.origins[h], parent),
        hosts[h].find((g) => triangleOf(g) === parent) ?? NONE,
        markOf(h),
      );
  });
}

/** Gives the function that finds or adds the vertex of `mesh` for a point, as seen from the triangle that holds it. */
function vertexMaker(mesh: Mesh, xy: number[], tolerance: number) {
  const made = new Map<number, number>();
  return (point: number, t: Triangle): number => {
    const [x, y] = pointAt(xy, point);
    const [a, b, c] = mesh.origins.subarray(3 * t, 3 * t + 3);
    const corner = [a, b, c].find((v) => hypot(mesh.coords[2 * v] - x, mesh.coords[2 * v + 1] - y) <= 2 * tolerance);
    if (corner !== undefined) return corner;

    let v = made.get(point);
    if (v === undefined) {
      v = mesh.addVertex(x, y);
      made.set(point, v);
      const weights = barycentric(mesh, t, x, y);
      blendValues(mesh.vertexAttributes, v, a, b, c, weights[1], weights[2]);
    }
    return v;
  };
}

/** The part of a segment that is near a box: two points or none. Far ends would only cost precision. */
function clipped({ xy, ends }: Polylines, s: number, box: Box): Point[] {
  const [a, b] = [ends[2 * s], ends[2 * s + 1]];
  let [from, to] = [0, 1];
  for (let k = 0; k < 2; k++) {
    const shares = [box[k] - extent(box), box[k + 2] + extent(box)].map(
      (limit) => (limit - xy[2 * a + k]) / (xy[2 * b + k] - xy[2 * a + k]),
    );
    from = Math.max(from, Math.min(...shares));
    to = Math.min(to, Math.max(...shares));
  }
  return from < to ? [pointBetween(xy, a, b, from), to === 1 ? pointAt(xy, b) : pointBetween(xy, a, b, to)] : [];
}

function assemble(source: Mesh, { parents, origins, hosts }: Pieces): Mesh {
  const mesh = source.clone();
  const corners = Int32Array.from(origins);
  const { twins } = pairHalfEdges(corners, mesh.vertexSlots);
  // The two banks of a slit stay apart.
  hosts.forEach((host, h) => {
    if (host !== NONE && source.twins[host] === NONE) twins[h] = NONE;
  });
  setTriangles(mesh, corners, twins);
  mesh.regions.set(parents.map((t) => source.regions[t]));
  mesh.cellAttributes = pickValues(source.cellAttributes, parents);
  // Where a given triangle is thinner than the tolerance, its two sides have become one edge, and a line among them wins.
  const rankOf = (host: HalfEdge) => (host === NONE ? 0 : source.isLine(host) ? 3 : source.edgeFlags[host] ? 1 : 2);
  const givers = hosts.map((host, h) => {
    const other = twins[h] === NONE ? host : hosts[twins[h]];
    if (other === host || other === source.twins[host]) return host;
    return (rankOf(host) - rankOf(other) || other - host) > 0 ? host : other;
  });
  mesh.edgeAttributes = pickValues(source.edgeAttributes, givers);
  givers.forEach((host, h) => {
    mesh.edgeFlags[h] = host === NONE ? 0 : source.edgeFlags[host];
    mesh.edgeTags[h] = host === NONE ? 0 : source.edgeTags[host];
    if (host === NONE) for (const { components: n, values } of mesh.edgeAttributes) values.fill(0, h * n, h * n + n);
  });
  return mesh;
}

/** One side for each area that the polylines wall in. Where open lines do not divide the mesh so, one per triangle. */
function findSides(mesh: Mesh, marks: Int32Array, lines: Polylines) {
  const { groupOf, groups } = compartments(mesh, (h) => marks[h] !== 0);
  const sideOfGroup = groups.map(({ x, y }) => lines.side(x, y));
  const sides = Int8Array.from(groupOf, (group) => sideOfGroup[group]);
  const separates = marks.every((mark, h) => mark === 0 || sides[triangleOf(h)] !== sides[triangleOf(mesh.twins[h])]);
  if (separates || lines.rings.length > 0) return { sides, separates };
  sides.forEach((_, t) => {
    const mark = marks[3 * t] || marks[3 * t + 1] || marks[3 * t + 2];
    sides[t] = mark ? -Math.sign(mark) : lines.side(...centroidOf(mesh, t));
  });
  return { sides, separates };
}
