import { InputError } from '../errors.js';
import { distance, distanceToSegment, type Point, pointBetween, projection } from '../geometry/plane.js';
import { orientAt, segmentsCross } from '../geometry/predicates.js';
import { addTo } from '../lists.js';
import { PointSet } from '../spatial/point-set.js';
import { SegmentIndex } from '../spatial/segment-index.js';

/** Points and the straight edges between them. Edge e joins `ends[2e]` and `ends[2e + 1]`. */
export interface Graph {
  xy: number[];
  ends: number[];
  /** For each edge, in rising order, the inputs that it stands for. */
  sources: number[][];
}

/** Vertices that each edge is to pass through. */
export type Detours = Map<number, number[]>;

export function requireFinite(points: readonly Point[], owner: string): void {
  if (!Array.isArray(points)) throw new InputError(`${owner} must be a list of points, each [x, y]`);
  const bad = points.findIndex((point) => !Number.isFinite(point?.[0]) || !Number.isFinite(point[1]));
  if (bad >= 0) throw new InputError(`${owner}: point ${bad + 1} is (${points[bad]}), not two finite numbers`);
}

/** Adds a polyline whose edges stand for `source`; a closed one returns to its first point. */
export function addPolyline(graph: Graph, points: readonly Point[], source: number, closed = false): void {
  const first = graph.xy.length / 2;
  for (const [x, y] of points) graph.xy.push(x, y);
  for (let i = 0; i < points.length - (closed ? 0 : 1); i++) {
    graph.ends.push(first + i, first + ((i + 1) % points.length));
    graph.sources.push([source]);
  }
}

export function edgeLength({ xy, ends }: Graph, edge: number): number {
  return distance(xy, ends[2 * edge], ends[2 * edge + 1]);
}

/** Applies detours and merges vertices as `merged` says. Loops go, and repeated edges become one. */
export function reroute(graph: Graph, detours: Detours, merged: ArrayLike<number>, xy: number[]): Graph {
  const result: Graph = { xy, ends: [], sources: [] };
  const known = new Map<number, number>();
  const connect = (a: number, b: number, sources: number[]) => {
    if (a === b) return;
    const key = Math.min(a, b) * xy.length + Math.max(a, b);
    const edge = known.get(key);
    if (edge === undefined) {
      known.set(key, result.sources.push(sources) - 1);
      result.ends.push(a, b);
    } else result.sources[edge] = [...new Set([...result.sources[edge], ...sources])].sort((p, q) => p - q);
  };
  graph.sources.forEach((sources, edge) => {
    let from = merged[graph.ends[2 * edge]];
    const to = merged[graph.ends[2 * edge + 1]];
    const detour = detours.get(edge);
    if (detour) {
      const stops = [...new Set(detour.map((v) => merged[v]))].filter((v) => v !== from && v !== to);
      const along = (v: number) => projection(xy, from, to, xy[2 * v], xy[2 * v + 1]);
      for (const stop of stops.sort((p, q) => along(p) - along(q))) {
        connect(from, stop, sources);
        from = stop;
      }
    }
    connect(from, to, sources);
  });
  return result;
}

/**
 * Makes a graph planar: afterwards no edges cross, no vertices are within twice `tolerance` of each other, and
 * no vertex is within `tolerance` of an edge that it does not end. Earlier vertices keep their place, and a
 * crossing is put on the edge with the earlier source.
 *
 * The factor of two makes each detour shorter than the edge that it replaces, so detours cannot cycle.
 */
export function arrange(input: Graph, tolerance: number): Graph {
  let graph = input;
  for (let reach = tolerance; ; reach *= 2) {
    const points = new PointSet(2 * reach);
    const { xy } = graph;
    const welded = Int32Array.from({ length: xy.length / 2 }, (_, v) => points.weld(xy[2 * v], xy[2 * v + 1]));
    graph = reroute(graph, new Map(), welded, points.xy);
    // Crossings moved to a nearby vertex can cross anew. A wider reach ends that in the rare case that it goes on.
    for (let round = 0; round < 12; round++) {
      const detours = findContacts(graph, points, reach);
      if (detours.size === 0) return graph;
      graph = reroute(
        graph,
        detours,
        Int32Array.from({ length: points.count }, (_, v) => v),
        points.xy,
      );
    }
  }
}

function findContacts({ xy, ends, sources }: Graph, points: PointSet, reach: number): Detours {
  const index = new SegmentIndex(xy, ends);
  const detours: Detours = new Map();
  const inEdge = new Uint8Array(points.count);
  const touches = (edge: number, v: number) => {
    const a = ends[2 * edge];
    const b = ends[2 * edge + 1];
    if (v === a || v === b || distanceToSegment(xy, a, b, xy[2 * v], xy[2 * v + 1]) > reach) return false;
    addTo(detours, edge, v);
    return true;
  };
  const crossings: [number, number][] = [];
  for (let edge = 0; edge < sources.length; edge++) {
    const a = ends[2 * edge];
    const b = ends[2 * edge + 1];
    inEdge[a] = inEdge[b] = 1;
    for (const other of index.near(edge, reach)) {
      if (other <= edge) continue;
      const c = ends[2 * other];
      const d = ends[2 * other + 1];
      const contacts = +touches(edge, c) + +touches(edge, d) + +touches(other, a) + +touches(other, b);
      if (contacts > 0 || a === c || a === d || b === c || b === d || !segmentsCross(xy, a, b, c, d)) continue;
      crossings.push(sources[edge][0] <= sources[other][0] ? [edge, other] : [other, edge]);
    }
  }
  inEdge.forEach((used, v) => {
    if (!used) for (const edge of index.within(xy[2 * v], xy[2 * v + 1], reach)) touches(edge, v);
  });
  for (const [edge, other] of crossings) {
    const [a, b, c, d] = [ends[2 * edge], ends[2 * edge + 1], ends[2 * other], ends[2 * other + 1]];
    const heightA = orientAt(xy, c, d, a);
    const v = points.weld(...pointBetween(xy, a, b, heightA / (heightA - orientAt(xy, c, d, b))));
    addTo(detours, edge, v);
    addTo(detours, other, v);
  }
  return detours;
}
