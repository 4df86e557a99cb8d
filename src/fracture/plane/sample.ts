import { distance, distanceToSegment, pointBetween } from '../../geometry/plane.js';
import { edgeLength, type Graph } from '../../planar/arrangement.js';
import { SegmentIndex } from '../../spatial/segment-index.js';
import { addShare, type Link, type Network } from '../network/network.js';

/** The fractures as straight links. The network's points come first in `xy`, whether links use them or not. */
export interface FractureSamples {
  xy: number[];
  /** Two points per link. */
  ends: number[];
  links: Link[];
}

interface Chain {
  vertices: number[];
  edges: number[];
}

/**
 * Straightens each run between junctions to within `tolerance`, then cuts it into equal links of about `spacing`.
 * With `keepApart`, no straightening sweeps over another vertex, so links cross nowhere.
 */
export function sampleNetwork(
  network: Network,
  spacing: number,
  tolerance: number,
  keepApart = false,
): FractureSamples {
  const { fractures, border } = network;
  const samples: FractureSamples = { xy: [...fractures.xy], ends: [], links: [] };
  const { xy } = fractures;
  const obstacles = keepApart ? new SegmentIndex(xy, [...fractures.ends, ...border.ends]) : undefined;
  for (const { vertices, edges } of chainsOf(network)) {
    const pending = [[0, edges.length]];
    for (let span = pending.pop(); span; span = pending.pop()) {
      const [first, last] = span;
      const [a, b] = [vertices[first], vertices[last]];
      let [farthest, deviation] = [first, -1];
      for (let i = first + 1; i < last; i++) {
        const offset = distanceToSegment(xy, a, b, xy[2 * vertices[i]], xy[2 * vertices[i] + 1]);
        if (offset > deviation) [farthest, deviation] = [i, offset];
      }
      const sweeps = () =>
        obstacles !== undefined && sweepsVertex(obstacles, vertices.slice(first, last + 1), deviation);
      if (farthest > first && (a === b || deviation > tolerance || sweeps()))
        pending.push([farthest, last], [first, farthest]);
      else addLinks(samples, fractures, a, b, edges.slice(first, last), spacing);
    }
  }
  return samples;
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

function addLinks(
  samples: FractureSamples,
  fractures: Graph,
  a: number,
  b: number,
  edges: number[],
  spacing: number,
): void {
  const count = Math.max(1, Math.floor(distance(samples.xy, a, b) / spacing + 0.6));
  const lengths = edges.map((edge) => edgeLength(fractures, edge));
  const step = lengths.reduce((sum, length) => sum + length) / count;
  let [from, current] = [a, 0];
  for (let i = 1; i <= count; i++) {
    const link: Link = [];
    for (let wanted = i < count ? step : Infinity; wanted > 0 && current < edges.length; ) {
      const taken = Math.min(wanted, lengths[current]);
      const traces = fractures.sources[edges[current]];
      for (const trace of traces) addShare(link, trace, taken / traces.length);
      wanted -= taken;
      lengths[current] -= taken;
      if (lengths[current] === 0) current++;
    }
    const to = i < count ? samples.xy.push(...pointBetween(samples.xy, a, b, i / count)) / 2 - 1 : b;
    samples.ends.push(from, to);
    // A copy has no spare room, which a grown list has much of.
    samples.links.push(link.slice());
    from = to;
  }
}

/** The runs of edges between junctions, tips and the border, and then the closed loops. */
function chainsOf({ fractures: { xy, ends, sources }, border }: Network): Chain[] {
  const incident = Array.from({ length: xy.length / 2 }, (): number[] => []);
  for (const [i, v] of ends.entries()) incident[v].push(i);
  const onBorder = new Set(border.ends);
  const isNode = (v: number) => incident[v].length !== 2 || onBorder.has(v);
  const used = new Uint8Array(sources.length);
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
