import { DisjointSets } from '../../geometry/disjoint-sets.js';
import { type Point, pointAt, pointBetween } from '../../geometry/plane.js';
import { addTo } from '../../lists.js';
import { edgeLength, type Graph } from '../../planar/arrangement.js';
import { SegmentIndex } from '../../spatial/segment-index.js';
import { clustersOf, type Network } from './network.js';

/** Two traces, by index, that meet at a place in one network and are not joined near it in the other. */
export interface Contact {
  traces: [number, number];
  at: Point;
}

export function countClusters(graph: Graph): number {
  const clusters = clustersOf(graph);
  return new Set(graph.ends.map((v) => clusters.find(v))).size;
}

/** The pairs of border tags, which go up to `count`, that one cluster joins. */
export function connectedSides({ fractures, border }: Network, count: number): [number, number][] {
  const clusters = clustersOf(fractures);
  const onFracture = new Set(fractures.ends);
  const sides = new Map<number, number[]>();
  border.ends.forEach((v, i) => {
    const [tag] = border.sources[i >> 1];
    if (onFracture.has(v) && tag > 0 && tag <= count) addTo(sides, clusters.find(v), tag);
  });
  const pairs = new Map<string, [number, number]>();
  for (const touched of sides.values()) {
    const distinct = [...new Set(touched)];
    for (const a of distinct) for (const b of distinct) if (a < b) pairs.set(`${a} ${b}`, [a, b]);
  }
  return [...pairs.values()].sort((p, q) => p[0] - q[0] || p[1] - q[1]);
}

/** The sets of traces that lie on each other, with the length that they share and a place in it. */
export function overlapsOf(graph: Graph): { traces: number[]; length: number; at: Point }[] {
  const found = new Map<string, { traces: number[]; length: number; at: Point }>();
  graph.sources.forEach((traces, edge) => {
    if (traces.length < 2) return;
    const at = pointBetween(graph.xy, graph.ends[2 * edge], graph.ends[2 * edge + 1], 0.5);
    const overlap = found.get(`${traces}`) ?? { traces, length: 0, at };
    overlap.length += edgeLength(graph, edge);
    found.set(`${traces}`, overlap);
  });
  return [...found.values()];
}

/** For each of these traces, the number of clusters that it lies in. */
export function piecesOf(graph: Graph, traces: readonly number[]): number[] {
  const clusters = clustersOf(graph);
  const found = new Map(traces.map((trace) => [trace, new Set<number>()]));
  for (const [edge, list] of graph.sources.entries())
    for (const trace of list) found.get(trace)?.add(clusters.find(graph.ends[2 * edge]));
  return [...found.values()].map(({ size }) => size);
}

/** A fracture graph, prepared for comparing with another. */
export class IndexedGraph {
  private index: SegmentIndex | undefined;
  /** The vertices where several traces meet. */
  readonly junctions = new Map<number, number[]>();
  /** The pairs of traces that share a vertex. */
  readonly touching = new Set<number>();

  constructor(
    readonly graph: Graph,
    private readonly traceCount: number,
  ) {
    const { junctions } = this;
    const firstTrace = new Int32Array(graph.xy.length / 2).fill(-1);
    graph.ends.forEach((v, i) => {
      for (const trace of graph.sources[i >> 1]) {
        if (firstTrace[v] < 0) firstTrace[v] = trace;
        if (firstTrace[v] === trace || junctions.get(v)?.includes(trace)) continue;
        const traces = junctions.get(v) ?? [firstTrace[v]];
        for (const other of traces) this.touching.add(this.pair(trace, other));
        junctions.set(v, [...traces, trace]);
      }
    });
  }

  /** The contacts here that `other` lacks, even by way of third traces within `radius`. */
  contactsMissingIn(other: IndexedGraph, radius: number): Contact[] {
    const contacts = new Map<number, Contact>();
    for (const [v, traces] of this.junctions) {
      const touches = (a: number, b: number) => a === b || other.touching.has(this.pair(a, b));
      if (traces.every((trace) => touches(trace, traces[0]))) continue;
      const at = pointAt(this.graph.xy, v);
      const [first, ...rest] = other.groupsNear(at, radius, traces, touches);
      for (const trace of rest) {
        if (!contacts.has(this.pair(first, trace)))
          contacts.set(this.pair(first, trace), { traces: [first, trace], at });
      }
    }
    return [...contacts.values()];
  }

  /** One of `traces` for each group of them that is joined near a place. Traces that are not there are left out. */
  private groupsNear(
    at: Point,
    radius: number,
    traces: number[],
    touches: (a: number, b: number) => boolean,
  ): number[] {
    const { ends, sources } = this.graph;
    this.index ??= new SegmentIndex(this.graph.xy, ends);
    const edges = this.index.within(...at, radius);
    const groups = new DisjointSets(traces.length + edges.length);
    const edgeAt = new Map<number, number>();
    const present = new Set<number>();
    edges.forEach((edge, i) => {
      const member = traces.length + i;
      for (const v of [ends[2 * edge], ends[2 * edge + 1]]) {
        groups.join(member, edgeAt.get(v) ?? member);
        edgeAt.set(v, member);
      }
      for (const k of sources[edge].map((trace) => traces.indexOf(trace))) {
        if (k < 0) continue;
        groups.join(member, k);
        present.add(k);
      }
    });
    for (const j of present) for (const k of present) if (touches(traces[j], traces[k])) groups.join(j, k);
    return traces.filter((_, k) => present.has(k) && groups.find(k) === k);
  }

  private pair(a: number, b: number): number {
    return Math.min(a, b) * this.traceCount + Math.max(a, b);
  }
}

/** The distance from each graph to the other, sampled at every vertex and at most `step` apart. */
export function displacement(first: Graph, second: Graph, step: number): { max: number; mean: number; at: Point } {
  const result = { max: 0, mean: 0, at: [0, 0] as Point };
  if (first.ends.length === 0 || second.ends.length === 0) return result;
  let total = 0;
  for (const [graph, other] of [
    [first, second],
    [second, first],
  ]) {
    const index = new SegmentIndex(other.xy, other.ends);
    for (let edge = 0; edge < graph.sources.length; edge++) {
      const length = edgeLength(graph, edge);
      const pieces = Math.ceil(length / step);
      for (let i = 0; i <= pieces; i++) {
        const at = pointBetween(graph.xy, graph.ends[2 * edge], graph.ends[2 * edge + 1], i / pieces);
        const away = index.distance(at[0], at[1], Infinity, 1e-6 * step);
        result.mean += (away * length) / pieces / (i % pieces ? 1 : 2);
        if (away > result.max) [result.max, result.at] = [away, at];
      }
      total += length;
    }
  }
  result.mean /= total;
  return result;
}
