import { ringArea, UNIT_AREA } from '../../geometry/plane.js';
import { edgeLength, type Graph } from '../../planar/arrangement.js';
import type { Bounds } from '../../planar/criteria.js';
import { NearestSegment } from '../../spatial/nearest-segment.js';
import type { Sizing } from '../network/network.js';
import type { Outline } from '../network/outline.js';

/** How much the size grows per unit of distance from the fractures. */
const GROWTH = 0.75;

export type Grading = Required<Pick<Bounds, 'size' | 'isBelow'>>;

/** `size` on the fractures, growing to `maxSize`. */
export function grading(fractures: Pick<Graph, 'xy' | 'ends'>, { size, maxSize }: Sizing): Grading {
  const index = new NearestSegment(fractures.xy, fractures.ends);
  const reach = (maxSize - size) / GROWTH;
  return {
    size: (x, y) => size + GROWTH * index.distance(x, y, reach),
    isBelow(x, y, length) {
      if (length <= size || length > maxSize) return length > size;
      // Any fracture that near settles it, so the search need not find the nearest.
      const near = (length - size) / GROWTH;
      return index.distance(x, y, near, near * (1 - Number.EPSILON)) < near;
    },
  };
}

export function totalLength(graph: Graph): number {
  return graph.sources.reduce((sum, _, edge) => sum + edgeLength(graph, edge), 0);
}

/** Coarse cells everywhere and a graded band along each fracture, but no more than fine cells everywhere. */
export function estimateCells(fractures: Graph, { polygons }: Outline, { size, maxSize }: Sizing): number {
  const area = polygons
    .flatMap((rings) => rings.map((ring, i) => (i ? -1 : 1) * Math.abs(ringArea(ring))))
    .reduce((a, b) => a + b);
  const length = totalLength(fractures);
  const band = ((2 * length) / (UNIT_AREA * GROWTH)) * (1 / size - 1 / maxSize);
  return Math.max(length / size, Math.min(area / (UNIT_AREA * size ** 2), area / (UNIT_AREA * maxSize ** 2) + band));
}
