import { InputError } from '../../errors.js';
import { type Box, boundingBox, type Point, pointAt, resolution, ringArea } from '../../geometry/plane.js';
import type { Polygon } from '../../geometry/polygon.js';
import type { PolygonDomain, Trace } from '../../geometry/shapes.js';
import { lineEdges } from '../../mesh/data.js';
import { CONTACT_GROUP } from '../../mesh/line-roles.js';
import { triangleOf } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { arrange, type Graph, requireFinite } from '../../planar/arrangement.js';
import { constrainedDelaunay, isInside, OUTSIDE } from '../../planar/constrain.js';
import { siteGraph } from '../../planar/map/graph.js';
import { assignPolygons, borderRings } from '../../planar/map/overlay.js';
import { prepareSite, type Site, type SiteOptions } from '../../planar/map/site.js';
import { PointSet } from '../../spatial/point-set.js';

/** The lines and points of a domain that stay in place: its border, kept lines, contacts and wells. */
export interface Outline {
  site: Site;
  polygons: Polygon[];
  box: Box;
  /** The border comes first. */
  parts: { points: Point[]; tag: number }[];
  /** The name of tag i + 1. */
  names: string[];
  /** How many of the tags are border. Those of the kept lines follow, and then that of the contacts. */
  sides: number;
  /** Those in the domain. */
  wells: Point[];
  /** A polygon of each zone. Polygons with the same name and attributes are one zone. */
  zones: number[];
  /** The polygon that wins at a point, or OUTSIDE. */
  polygonAt(x: number, y: number): number;
  zoneOfPolygon: number[];
}

const SIDES = ['bottom', 'right', 'top', 'left'];
/** Each side starts at the vertex that is furthest in this direction. */
const CORNER_DIRECTIONS = [
  [-1, -1],
  [1, -1],
  [1, 1],
  [-1, 1],
];

export function makeOutline(
  domain: Box | Polygon[] | PolygonDomain | undefined,
  traces: readonly Trace[],
  options: SiteOptions = {},
  snap = 0,
): Outline {
  const given = domain && 'polygons' in domain ? domain : { polygons: asPolygons(domain ?? traceBox(traces)) };
  if (given.polygons.length === 0) throw new InputError('the domain holds no polygon');
  for (const [outer = [], ...holes] of given.polygons) {
    for (const ring of [outer, ...holes]) {
      requireFinite(ring, 'the domain');
      if (ring.length < 3) throw new InputError(`a ring of the domain has ${ring.length} points, and needs 3`);
    }
  }
  const site = prepareSite(given, options, snap);
  for (const line of site.lines) line.isKept = true;
  const { polygons } = site;
  const box = boundingBox(polygons.flat(3));
  if (!(box[0] < box[2] && box[1] < box[3])) throw new InputError('the domain has no area');
  const keys = polygons.map((_, p) => JSON.stringify([site.names[p], site.attributes[p]]));
  const zoneOfKey = new Map([...new Set(keys)].map((key, zone) => [key, zone]));
  const zoneOfPolygon = keys.map((key) => zoneOfKey.get(key) as number);
  const zones: number[] = [];
  for (const [p, zone] of zoneOfPolygon.entries()) zones[zone] ??= p;

  const graph = arrange(siteGraph(site), resolution(box));
  const mesh = constrainedDelaunay(graph.xy, graph.ends);
  const polygonAt = assignPolygons(mesh, polygons);
  const names = [...SIDES];
  const parts: Outline['parts'] = [];
  for (const points of ringsInOrder(mesh, graph)) {
    if (ringArea(points) > 0) parts.push(...sidesOf(points));
    else parts.push({ points: [...points, points[0]], tag: names.push(`hole_${names.length - 3}`) });
  }
  const sides = names.length;
  names.push(...site.lines.map(({ name }) => name), CONTACT_GROUP);
  const rings = polygons.flat().length;
  for (const h of lineEdges(mesh)) {
    const [left, right] = [h, mesh.twins[h]].map((half) => mesh.regions[triangleOf(half)]);
    if (left === OUTSIDE || right === OUTSIDE) continue;
    const line = graph.sources[mesh.edgeTags[h]].find((source) => source >= rings);
    const points = [mesh.origins[h], mesh.target(h)].map((v) => pointAt(mesh.coords, v));
    if (line !== undefined) parts.push({ points, tag: sides + 1 + line - rings });
    else if (zoneOfPolygon[left] !== zoneOfPolygon[right]) parts.push({ points, tag: names.length });
  }
  const inside = new PointSet(4 * resolution(box));
  for (let h = 0; site.wells.length > 0 && h < 3 * mesh.triangleSlots; h++)
    if (isInside(mesh, triangleOf(h))) inside.weld(...pointAt(mesh.coords, mesh.origins[h]));
  const wells = site.wells.map(({ at }) => at).filter((at) => inside.find(...at) >= 0);
  return { site, polygons, box, parts, names, sides, wells, zones, polygonAt, zoneOfPolygon };
}

/** The rings of the union, in the order of the input's, each from its earliest vertex. */
function ringsInOrder(mesh: Mesh, { sources }: Graph): Point[][] {
  return borderRings(mesh)
    .map(({ points, edges }) => {
      const start = edges.reduce((best, h, i) => (mesh.origins[h] < mesh.origins[edges[best]] ? i : best), 0);
      const source = edges.reduce((least, h) => Math.min(least, sources[mesh.edgeTags[h]][0]), Infinity);
      return { source, points: [...points.slice(start), ...points.slice(0, start)] };
    })
    .sort((p, q) => p.source - q.source)
    .map(({ points }) => points);
}

function traceBox(traces: readonly Trace[]): Box {
  const box = boundingBox(traces.flatMap(({ points }) => points.flat()));
  if (box[0] < box[2] && box[1] < box[3]) return box;
  throw new InputError(traces.length ? "the traces' bounding box has no area: give a domain" : 'there are no traces');
}

function asPolygons(domain: Box | Polygon[]): Polygon[] {
  if (typeof domain[0] !== 'number') return domain as Polygon[];
  const [x0, y0, x1, y1] = domain as Box;
  if (!(x0 < x1 && y0 < y1)) throw new InputError(`the domain ${domain} must be x0,y0,x1,y1 with x0 < x1 and y0 < y1`);
  return [
    [
      [
        [x0, y0],
        [x1, y0],
        [x1, y1],
        [x0, y1],
      ],
    ],
  ];
}

/** Cuts a counter-clockwise ring into bottom, right, top and left. */
function sidesOf(ring: Point[]): Outline['parts'] {
  const [x, y] = ring[0];
  const starts = CORNER_DIRECTIONS.map(([dx, dy]) => {
    const reach = (i: number) => dx * (ring[i][0] - x) + dy * (ring[i][1] - y);
    return ring.reduce((best, _, i) => (reach(i) > reach(best) ? i : best), 0);
  });
  // In a ring that crosses itself the corners can come out of order; a side is then empty.
  const offsets = starts.map((start) => (start - starts[0] + ring.length) % ring.length);
  for (let side = 1; side < 4; side++) {
    if (offsets[side] < offsets[side - 1]) offsets[side] = offsets[side] === 0 ? ring.length : offsets[side - 1];
  }
  const turned = [...ring.slice(starts[0]), ...ring.slice(0, starts[0] + 1)];
  return offsets.map((offset, side) => ({
    points: turned.slice(offset, (offsets[side + 1] ?? ring.length) + 1),
    tag: side + 1,
  }));
}

/** The outline's vertices and the wells, each once. */
export function outlinePoints({ parts, wells, box }: Outline): Point[] {
  const distinct = new PointSet(2 * resolution(box));
  return [...parts.flatMap(({ points }) => points), ...wells].filter(
    (point) => distinct.count === distinct.weld(...point),
  );
}
