import { distance, pointBetween } from '../../geometry/plane.js';
import { edgeLength, type Graph } from '../../planar/arrangement.js';
import { chainsOf, straightSpans } from '../../planar/chains.js';
import { SegmentIndex } from '../../spatial/segment-index.js';
import { addShare, type Link, type Network } from '../network/network.js';

/** The fractures as straight links. The network's points come first in `xy`, whether links use them or not. */
export interface FractureSamples {
  xy: number[];
  /** Two points per link. */
  ends: number[];
  links: Link[];
}

/**
 * Straightens each run between junctions to within `tolerance`, then cuts it into equal links of about `spacing`.
 * With `keepApart`, no straightening sweeps over another vertex, so links cross nowhere.
 */
export function sampleNetwork(
  network: Network,
  spacing: number | ((trace: number) => number),
  tolerance: number,
  keepApart = false,
): FractureSamples {
  const { fractures, border } = network;
  const samples: FractureSamples = { xy: [...fractures.xy], ends: [], links: [] };
  const { xy } = fractures;
  const obstacles = keepApart ? new SegmentIndex(xy, [...fractures.ends, ...border.ends]) : undefined;
  for (const { vertices, edges } of chainsOf(fractures, new Set(border.ends))) {
    for (const [first, last] of straightSpans(xy, vertices, tolerance, obstacles)) {
      const run = edges.slice(first, last);
      const step =
        typeof spacing === 'number'
          ? spacing
          : run
              .flatMap((edge) => fractures.sources[edge])
              .reduce((least, trace) => Math.min(least, spacing(trace)), Infinity);
      addLinks(samples, fractures, vertices[first], vertices[last], run, step);
    }
  }
  return samples;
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
      for (const trace of traces) addShare(link, trace, taken / traces.length, taken);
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
