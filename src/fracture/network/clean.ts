import { InputError } from '../../errors.js';
import { boundingBox, extent, norm, type Point, pointAt, resolution } from '../../geometry/plane.js';
import type { Trace } from '../../geometry/shapes.js';
import { triangleOf } from '../../mesh/triangle/handles.js';
import { addPolyline, arrange, edgeLength, type Graph } from '../../planar/arrangement.js';
import { constrainedDelaunay, isInside } from '../../planar/constrain.js';
import { snapGraph } from '../../planar/snap.js';
import { PointSet } from '../../spatial/point-set.js';
import { spatialOrder } from '../../spatial/spatial-order.js';
import { markInside, type Network } from './network.js';
import type { Outline } from './outline.js';

/**
 * Why a trace, or part of one, has no edge: it lies outside the domain or on its border, it is shorter than
 * the snap distance or the least length, or the method took it into a vertex.
 */
export type DropReason = 'outside' | 'on-boundary' | 'too-short' | 'absorbed';

export interface Loss {
  trace: number;
  reason: DropReason;
  length: number;
}

export function traceLength({ points }: Trace): number {
  return points.reduce((sum, [x, y], i) => (i ? sum + norm(x - points[i - 1][0], y - points[i - 1][1]) : 0), 0);
}

/**
 * Clips the traces to the outline, joins what is within `snap`, splits at crossings and merges overlaps. Traces with
 * less than `minLength` in the domain are left out.
 */
export function cleanTraces(
  traces: readonly Trace[],
  outline: Outline,
  snap: number,
  minLength = 0,
): Network & { losses: Loss[] } {
  const cleaned = cleanChosen(traces, outline, snap, () => true);
  if (minLength === 0) return cleaned;
  const spans = spansByTrace(cleaned.fractures, traces.length);
  return cleanChosen(traces, outline, snap, (t) => spans[t] === 0 || spans[t] >= minLength);
}

/** Each trace's length in a graph, whether others overlap it or not. */
export function spansByTrace(graph: Graph, count: number): Float64Array {
  const spans = new Float64Array(count);
  for (const [edge, list] of graph.sources.entries()) for (const t of list) spans[t] += edgeLength(graph, edge);
  return spans;
}

function cleanChosen(traces: readonly Trace[], outline: Outline, snap: number, isChosen: (trace: number) => boolean) {
  const { parts, box } = outline;
  const input: Graph = { xy: [], ends: [], sources: [] };
  for (const [part, { points }] of parts.entries()) addPolyline(input, points, part);
  for (const at of outline.wells) input.xy.push(...at);
  const [fixedVertices, fixedEdges] = [input.xy.length / 2, input.sources.length];
  const lost = { outside: new Float64Array(traces.length), 'on-boundary': new Float64Array(traces.length) };
  // Far parts go at once: they would cost time, and a stray point would cost precision.
  const margin = 2 * snap + extent(box) / 100;
  const window = box.map((edge, i) => edge + (i < 2 ? -margin : margin));
  // Traces that are near each other then are so in memory, as is all that is made from them.
  for (const t of spatialOrder(traces.flatMap(({ points }) => points[0] ?? [box[0], box[1]]))) {
    if (!isChosen(t)) continue;
    const pieces = clipPolyline(traces[t].points, window);
    for (const points of pieces) addPolyline(input, points, parts.length + t);
    const [x0, y0, x1, y1] = boundingBox(traces[t].points.flat());
    if (x0 >= window[0] && y0 >= window[1] && x1 <= window[2] && y1 <= window[3]) continue;
    lost.outside[t] = pieces.reduce((rest, points) => rest - traceLength({ points }), traceLength(traces[t]));
  }

  const tolerance = resolution(box);
  const graph = arrange(snapGraph(input, Math.max(snap, tolerance), fixedVertices, fixedEdges), tolerance);
  const mesh = constrainedDelaunay(graph.xy, graph.ends);
  markInside(mesh, outline, (edge) => graph.sources[edge][0] < parts.length);

  const xy: number[] = [];
  const renumbered = new Map<number, number>();
  const fractures: Graph = { xy, ends: [], sources: [] };
  const border: Graph = { xy, ends: [], sources: [] };
  const keep = (ends: number[], into: Graph, sources: number[]) => {
    for (const v of ends) {
      if (!renumbered.has(v)) renumbered.set(v, xy.push(graph.xy[2 * v], graph.xy[2 * v + 1]) / 2 - 1);
      into.ends.push(renumbered.get(v) as number);
    }
    into.sources.push(sources);
  };
  const sidesInside = new Uint8Array(graph.sources.length);
  for (let h = 0; h < 3 * mesh.triangleSlots; h++) {
    if (mesh.isLine(h) && isInside(mesh, triangleOf(h))) sidesInside[mesh.edgeTags[h]]++;
  }
  const seen = new Uint8Array(traces.length);
  graph.sources.forEach((sources, edge) => {
    const own = sources.filter((source) => source >= parts.length).map((source) => source - parts.length);
    const ends = graph.ends.slice(2 * edge, 2 * edge + 2);
    if (sidesInside[edge] > 0 && sources[0] < parts.length) keep(ends, border, [parts[sources[0]].tag]);
    if (sidesInside[edge] === 2 && own.length > 0) keep(ends, fractures, own);
    for (const t of own) {
      seen[t] = 1;
      if (sidesInside[edge] < 2) lost[sidesInside[edge] ? 'on-boundary' : 'outside'][t] += edgeLength(graph, edge);
    }
  });
  if (border.ends.length === 0) throw new InputError('the domain has no area');
  const wells = new PointSet(4 * tolerance);
  for (const at of outline.wells) wells.weld(...at);
  for (let v = 0; wells.count > 0 && 2 * v < graph.xy.length; v++)
    if (wells.find(...pointAt(graph.xy, v)) >= 0) keep([v, v], border, [0]);

  const losses = traces.flatMap((trace, t): Loss[] => {
    const clipped = (['outside', 'on-boundary'] as const).filter((reason) => lost[reason][t] > 0);
    if (!seen[t] && clipped.length === 0) return [{ trace: t, reason: 'too-short', length: traceLength(trace) }];
    return clipped.map((reason) => ({ trace: t, reason, length: lost[reason][t] }));
  });
  return { fractures, border, losses };
}

/** The parts of a polyline within a box (Liang and Barsky). Points inside are passed on as they are. */
export function clipPolyline(points: readonly Point[], box: readonly number[]): Point[][] {
  const pieces: Point[][] = [];
  for (let i = 1; i < points.length; i++) {
    const [from, to] = [points[i - 1], points[i]];
    let [enter, leave] = [0, 1];
    for (let axis = 0; axis < 2; axis++) {
      const step = to[axis] - from[axis];
      const [low, high] = [(box[axis] - from[axis]) / step, (box[axis + 2] - from[axis]) / step];
      enter = Math.max(enter, Math.min(low, high));
      leave = Math.min(leave, Math.max(low, high));
    }
    if (!(enter < leave)) continue;
    const at = (t: number): Point => [from[0] + t * (to[0] - from[0]), from[1] + t * (to[1] - from[1])];
    if (pieces.at(-1)?.at(-1) !== from) pieces.push([enter > 0 ? at(enter) : from]);
    pieces[pieces.length - 1].push(leave < 1 ? at(leave) : to);
  }
  return pieces;
}
