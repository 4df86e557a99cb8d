import { distanceToSegment } from '../geometry/plane.js';
import type { SegmentIndex } from '../spatial/segment-index.js';
import type { Graph } from './arrangement.js';

export interface Chain {
  vertices: number[];
  edges: number[];
}

/** The runs of edges between junctions, tips and `stops`, and then the closed loops. */
export function chainsOf({ xy, ends }: Pick<Graph, 'xy' | 'ends'>, stops: ReadonlySet<number>): Chain[] {
  const incident = Array.from({ length: xy.length / 2 }, (): number[] => []);
  for (const [i, v] of ends.entries()) incident[v].push(i);
  const isNode = (v: number) => incident[v].length !== 2 || stops.has(v);
  const used = new Uint8Array(ends.length / 2);
  const chains: Chain[] = [];
  for (const loops of [false, true]) {
    ends.forEach((start, firstEnd) => {
      if (used[firstEnd >> 1] || !(loops || isNode(start))) return;
      const chain: Chain = { vertices: [start], edges: [] };
      for (let end = firstEnd; !used[end >> 1]; ) {
        const v = ends[end ^ 1];
        used[end >> 1] = 1;
        chain.edges.push(end >> 1);
        chain.vertices.push(v);
        if (!isNode(v)) end = incident[v][0] + incident[v][1] - (end ^ 1);
      }
      chains.push(chain);
    });
  }
  return chains;
}

/**
 * The spans of a chain that each lie within `tolerance` of their chord (Douglas and Peucker), in order, as places in
 * `vertices`. No chord sweeps over a vertex of `obstacles`, so chords cross nowhere.
 */
export function straightSpans(
  xy: number[],
  vertices: number[],
  tolerance: number,
  obstacles?: SegmentIndex,
): [number, number][] {
  const spans: [number, number][] = [];
  const pending: [number, number][] = [[0, vertices.length - 1]];
  for (let span = pending.pop(); span; span = pending.pop()) {
    const [first, last] = span;
    const [a, b] = [vertices[first], vertices[last]];
    let [farthest, deviation] = [first, -1];
    for (let i = first + 1; i < last; i++) {
      const offset = distanceToSegment(xy, a, b, xy[2 * vertices[i]], xy[2 * vertices[i] + 1]);
      if (offset > deviation) [farthest, deviation] = [i, offset];
    }
    const sweeps = () => obstacles !== undefined && sweepsVertex(obstacles, vertices.slice(first, last + 1), deviation);
    if (farthest > first && (a === b || deviation > tolerance || sweeps()))
      pending.push([farthest, last], [first, farthest]);
    else spans.push(span);
  }
  return spans;
}

function sweepsVertex(index: SegmentIndex, run: number[], deviation: number): boolean {
  const { xy, ends } = index;
  const [a, b] = [run[0], run[run.length - 1]];
  const own = new Set(run);
  const isSwept = (v: number) =>
    !own.has(v) && distanceToSegment(xy, a, b, xy[2 * v], xy[2 * v + 1]) <= 1.01 * deviation;
  const [xs, ys] = [
    [xy[2 * a], xy[2 * b]],
    [xy[2 * a + 1], xy[2 * b + 1]],
  ];
  const near = index.inBox(
    Math.min(...xs) - deviation,
    Math.min(...ys) - deviation,
    Math.max(...xs) + deviation,
    Math.max(...ys) + deviation,
  );
  return near.some((edge) => {
    const [p, q] = [ends[2 * edge], ends[2 * edge + 1]];
    return isSwept(p) || isSwept(q) || (p === a && q === b) || (p === b && q === a);
  });
}
