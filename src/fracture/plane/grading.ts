import { distance, distanceToSegment, pointAt, ringArea, UNIT_AREA } from '../../geometry/plane.js';
import type { Trace } from '../../geometry/shapes.js';
import { triangleOf } from '../../mesh/triangle/handles.js';
import { edgeLength, type Graph } from '../../planar/arrangement.js';
import { isInside } from '../../planar/constrain.js';
import { siteSizes } from '../../planar/map/site.js';
import { GROWTH, gradedSizes, type SizeSource, sizeAttribute } from '../../planar/map/sizes.js';
import { SegmentIndex } from '../../spatial/segment-index.js';
import { draftBorder, type LocalSizing, type Sizing } from '../network/network.js';
import { type Outline, outlinePoints } from '../network/outline.js';

export type Grading = LocalSizing['grading'];

/** Near a short side or narrow place of the outline, the least size is this share of its width, and grows this fast. */
const LEAST_SHARE = 0.25;
const LEAST_GROWTH = 0.08;

/** The sizes that the options and the features' own attributes ask for. */
export function localSizing(
  fractures: Graph,
  outline: Outline,
  traces: readonly Trace[],
  sizing: Sizing,
  wellSize?: number,
): LocalSizing {
  const { size, maxSize, minSize } = sizing;
  const { site, polygonAt } = outline;
  const own = traces.map(({ id, attributes }, t) => sizeAttribute(attributes, `trace ${id ?? t + 1}`));
  const sizeOf = (trace: number) => own[trace] ?? size;
  const plain: number[] = [];
  const sources: SizeSource[] = site.lines.flatMap(({ points, name, attributes }) =>
    sizeAttribute(attributes, name) ? [] : { points, size },
  );
  fractures.sources.forEach((list, edge) => {
    const ends = [fractures.ends[2 * edge], fractures.ends[2 * edge + 1]];
    if (list.every((trace) => own[trace] === undefined)) plain.push(...ends);
    else sources.push({ points: ends.map((v) => pointAt(fractures.xy, v)), size: Math.min(...list.map(sizeOf)) });
  });
  const network = { xy: fractures.xy, ends: plain };
  const sizes = siteSizes(site, () => wellSize ?? size / 4, sources);
  const narrow = narrowPlaces(outline, minSize);
  const nearNarrow = gradedSizes(narrow, LEAST_GROWTH);
  if (!sizes) {
    const leastAt = narrow.length > 0 ? (x: number, y: number) => nearNarrow(x, y, minSize) : undefined;
    return { ...sizing, sizeOf, grading: grading(network, sizing), leastAt };
  }
  const isZoned = sizes.zones.some(Boolean);
  const index = new SegmentIndex(network.xy, network.ends);
  const sizeAt = (x: number, y: number) => {
    const limit = sizes.near(x, y, (isZoned ? sizes.zones[polygonAt(x, y)] : undefined) ?? maxSize);
    return limit <= size ? limit : size + GROWTH * index.distance(x, y, (limit - size) / GROWTH);
  };
  return {
    ...sizing,
    sizeOf,
    grading: { size: sizeAt, isBelow: (x, y, length) => sizeAt(x, y) < length },
    leastAt: (x, y) => nearNarrow(x, y, Math.min(minSize, sizeAt(x, y) / 5)),
  };
}

/** Where the outline alone forces edges below `minSize`: at its short sides, and where it comes close to itself. */
function narrowPlaces(outline: Outline, minSize: number): SizeSource[] {
  const mesh = draftBorder(outlinePoints(outline).flat(), outline);
  const { coords } = mesh;
  const widths = new Float64Array(mesh.vertexSlots).fill(Infinity);
  for (let h = 0; h < 3 * mesh.triangleSlots; h++) {
    if (!isInside(mesh, triangleOf(h))) continue;
    const [a, b, c] = [mesh.origins[h], mesh.target(h), mesh.apex(h)];
    const width = mesh.isLine(h)
      ? distanceToSegment(coords, a, b, ...pointAt(coords, c))
      : Math.min(distance(coords, c, a), distance(coords, c, b));
    widths[c] = Math.min(widths[c], width);
  }
  return [...widths].flatMap((width, v) =>
    LEAST_SHARE * width < minSize ? { points: [pointAt(coords, v)], size: LEAST_SHARE * width } : [],
  );
}

/** `size` on the fractures, growing to `maxSize`. */
function grading(fractures: Pick<Graph, 'xy' | 'ends'>, { size, maxSize }: Sizing): Grading {
  const index = new SegmentIndex(fractures.xy, fractures.ends);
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
