import Delaunator from 'delaunator';
import { describe, InputError } from '../errors.js';
import { DisjointSets } from '../geometry/disjoint-sets.js';
import { type Box, boundingBox, diagonalOfPoints, type Point, pointAt, resolution } from '../geometry/plane.js';
import { polygonLocator } from '../geometry/polygon.js';
import type { PolygonDomain, SegmentDomain } from '../geometry/shapes.js';
import { NONE, triangleOf } from '../mesh/triangle/handles.js';
import { locate } from '../mesh/triangle/locate.js';
import type { Mesh } from '../mesh/triangle/mesh.js';
import { arrange, type Graph, requireFinite } from './arrangement.js';
import { assignRegions, type Compartments, compartments, constrainedDelaunay, isInside, OUTSIDE } from './constrain.js';
import { siteGraph } from './map/graph.js';
import { assignPolygons } from './map/overlay.js';
import type { Site } from './map/site.js';

export interface Region {
  id: number;
  name?: string;
  maxArea?: number;
}

/** A domain as a framed mesh whose lines are tagged with edges of `graph`, and whose regions index `regions`. */
export interface MeshedDomain {
  mesh: Mesh;
  box: Box;
  input: Graph;
  graph: Graph;
  regions: Region[];
  /** The tag of each source of the graph; 0 if it has none. */
  tags: number[];
  tagNames: Map<number, string>;
  /** Of polygons: the region at a point. */
  regionAt?: (x: number, y: number) => number;
}

/** Throws unless a domain has one of its two forms, and says how to write what was given. */
export function requireDomain(domain: SegmentDomain | PolygonDomain): void {
  const { polygons, points } = (domain ?? {}) as Partial<SegmentDomain & PolygonDomain>;
  if (polygons === undefined && points === undefined) {
    const hint = Array.isArray(domain)
      ? ': write { polygons: [[corners]] } to mesh inside an outline, or { points, segments: [] } for the convex hull'
      : '';
    throw new InputError(`the domain must be { polygons } or { points, segments }, got ${describe(domain)}${hint}`);
  }
  const isRing = (ring: unknown) => Array.isArray(ring) && typeof ring[0] !== 'number';
  if (polygons && !(Array.isArray(polygons) && polygons.every((rings) => Array.isArray(rings) && rings.every(isRing))))
    throw new InputError('polygons must be a list of polygons, each a list of rings of points: [[outline, ...holes]]');
}

export function diagonalOfDomain(domain: SegmentDomain | PolygonDomain): number {
  return diagonalOfPoints('polygons' in domain ? domain.polygons.flat(3) : domain.points.flat());
}

export function meshDomain(domain: SegmentDomain | Site): MeshedDomain {
  const meshed = 'polygons' in domain ? meshPolygons(domain) : meshSegments(domain);
  const { mesh } = meshed;
  if (mesh.regions.subarray(0, mesh.triangleSlots).some((region) => region !== OUTSIDE)) return meshed;
  throw new InputError('the domain has no area: its outline is flat, or holes cover all of it');
}

function triangulateGraph(input: Graph) {
  const box = boundingBox(input.xy);
  if (!(box[0] < box[2] && box[1] < box[3])) throw new InputError('the domain has no area: its points are on one line');
  const graph = arrange(input, resolution(box));
  return { mesh: constrainedDelaunay(graph.xy, graph.ends), box, input, graph };
}

function meshPolygons(site: Site): MeshedDomain {
  const { polygons, names, lines } = site;
  const ringNames = polygons.flatMap((rings, p) => {
    const suffix = polygons.length > 1 ? `_${p + 1}` : '';
    return rings.map((_, i) => (i === 0 ? `outline${suffix}` : `hole${suffix}_${i}`));
  });
  const tagNames = new Map([...ringNames, ...lines.map(({ name }) => name)].map((name, i) => [i + 1, name]));
  const meshed = triangulateGraph(siteGraph(site));
  const { mesh, graph } = meshed;
  const regionAt = assignPolygons(mesh, polygons);
  // A line that runs along a contact keeps its own tag.
  for (let h = 0; lines.length > 0 && h < 3 * mesh.triangleSlots; h++) {
    if (!mesh.isLine(h) || !isInside(mesh, triangleOf(h)) || !isInside(mesh, triangleOf(mesh.twins[h]))) continue;
    const sources = graph.sources[mesh.edgeTags[h]];
    graph.sources[mesh.edgeTags[h]] = sources.toSorted(
      (a, b) => Number(a < ringNames.length) - Number(b < ringNames.length),
    );
  }
  const regions = polygons.map((_, p) => ({ id: p + 1, name: names[p] }));
  return { ...meshed, regions, regionAt, tags: [...tagNames.keys()], tagNames };
}

function meshSegments({ points, segments, holes = [], regions = [] }: SegmentDomain): MeshedDomain {
  requireFinite(points, 'the domain');
  requireFinite(holes, 'the holes');
  requireFinite(
    regions.map(({ at }) => at),
    'the regions',
  );
  segments.forEach(([a, b], s) => {
    if (points[a] && points[b]) return;
    throw new InputError(`segment ${s + 1} joins points ${a} and ${b}, but there are only 0 to ${points.length - 1}`);
  });
  const sides = segments.length > 0 ? segments : hullSegments(points);
  const meshed = triangulateGraph({
    xy: points.flatMap((point) => point.slice(0, 2)),
    ends: sides.flatMap((side) => [side[0], side[1]]),
    sources: sides.map((_, s) => [s]),
  });
  const parts = compartments(meshed.mesh);
  requireClosedOutline(meshed.mesh, parts);
  const regionOfGroup: number[] = parts.groups.map(({ open }) => (open ? OUTSIDE : 0));
  const mark = (at: Point, region: number) => {
    const group = groupAt(meshed.mesh, parts, at);
    if (group !== NONE && regionOfGroup[group] !== OUTSIDE) regionOfGroup[group] = region;
  };
  for (const hole of holes) mark(hole, OUTSIDE);
  for (const [i, { at }] of regions.entries()) mark(at, i + 1);
  assignRegions(meshed.mesh, parts, regionOfGroup);
  return { ...meshed, regions: [{ id: 0 }, ...regions], tags: sides.map(([, , tag = 0]) => tag), tagNames: new Map() };
}

/** Lines may stray outside, unless nothing is enclosed or their hull holds what is: then they were meant as an outline. */
function requireClosedOutline(mesh: Mesh, { groups, groupOf }: Compartments): void {
  const isOpen = (h: number) => groups[groupOf[triangleOf(h)]].open;
  const chains = new DisjointSets(mesh.vertexSlots);
  const degrees = new Int32Array(mesh.vertexSlots);
  for (let h = 0; h < 3 * mesh.triangleSlots; h++) {
    if (!mesh.isLine(h) || !isOpen(h) || !isOpen(mesh.twins[h])) continue;
    chains.join(mesh.origins[h], mesh.target(h));
    degrees[mesh.origins[h]]++;
  }
  const members = new Map<number, Point[]>();
  degrees.forEach((degree, v) => {
    if (degree === 0) return;
    const points = members.get(chains.find(v)) ?? [];
    points.push(pointAt(mesh.coords, v));
    members.set(chains.find(v), points);
  });
  const closed = groups.filter(({ open }) => !open);
  for (const [chain, points] of members) {
    const hullAt = polygonLocator([[hullSegments(points).map(([v]) => points[v])]]);
    if (closed.length > 0 && closed.every(({ x, y }) => hullAt(x, y) < 0)) continue;
    const loose = degrees.findIndex((degree, v) => degree === 1 && chains.find(v) === chain);
    if (loose >= 0) throw new InputError(`the outline is open: it ends at (${pointAt(mesh.coords, loose).join(', ')})`);
  }
}

function groupAt(mesh: Mesh, { groupOf }: Compartments, [x, y]: Point): number {
  const t = locate(mesh, x, y);
  return t === NONE ? NONE : groupOf[t];
}

function hullSegments(points: Point[]): SegmentDomain['segments'] {
  const { hull } = Delaunator.from(points);
  return Array.from(hull, (v, i) => [v, hull[(i + 1) % hull.length]]);
}
