import { log } from '../../geometry/elementary.js';
import { distance, distanceToSegment, pointAt } from '../../geometry/plane.js';
import { factor } from '../../linalg/factor.js';
import { cornerMean } from '../../mesh/fields.js';
import { NONE, triangleOf } from '../../mesh/triangle/handles.js';
import { triangulate } from '../../planar/triangulate.js';
import { SegmentIndex } from '../../spatial/segment-index.js';

/**
 * For each edge of a closed line, the logarithm of the density of harmonic measure, as seen from the point furthest
 * inside: the speed at which a conformal map passes along it. It falls exponentially into a peninsula. Two-point fluxes
 * with positive weights keep each value's relative accuracy however small it is.
 */
export function harmonicDensities(xy: number[]): Float64Array {
  const edges = xy.length / 2 - 1;
  const points = Array.from({ length: edges }, (_, v) => pointAt(xy, v));
  const segments = points.map((_, e): [number, number, number] => [e, (e + 1) % edges, e + 1]);
  const { mesh } = triangulate({ points, segments }, { minAngle: 28 });
  const { coords, origins, twins, triangleSlots: count } = mesh;
  const positions = new Float64Array(2 * count).map((_, i) => cornerMean(mesh, i >> 1, coords, 2, i & 1));
  const depthOf = (h: number) =>
    distanceToSegment(coords, origins[h], mesh.target(h), ...pointAt(positions, triangleOf(h)));
  const [pairs, weights, rowSums] = [[] as number[], [] as number[], new Float64Array(count)];
  for (let h = 0; h < 3 * count; h++) {
    const length = distance(coords, origins[h], mesh.target(h));
    if (twins[h] === NONE) rowSums[triangleOf(h)] += length / depthOf(h);
    else if (h < twins[h]) {
      pairs.push(triangleOf(h), triangleOf(twins[h]));
      weights.push(length / distance(positions, triangleOf(h), triangleOf(twins[h])));
    }
  }
  const outline = new SegmentIndex(
    xy,
    segments.flatMap((segment) => segment.slice(0, 2)),
  );
  const depths = rowSums.map((_, t) => outline.distance(...pointAt(positions, t)));
  const deepest = depths.reduce((a, b) => Math.max(a, b));
  const solve = factor({ pairs, weights, rowSums, positions });
  const greenOf = (source: number) => solve(depths.map((_, t) => (t === source ? deepest : 0)));
  /** The cell with the least value, among those that are about as deep as any. */
  const leastOf = (values: Float64Array) =>
    values.reduce(
      (best, value, t) => (depths[t] > 0.7 * deepest && value < values[best] ? t : best),
      depths.indexOf(deepest),
    );
  // Where many are, as along a strip, the source goes midway between the two that are furthest apart.
  const fromOne = greenOf(leastOf(greenOf(depths.indexOf(deepest))));
  const fromOther = greenOf(leastOf(fromOne));
  const green = greenOf(leastOf(fromOne.map((value, t) => -Math.min(value, fromOther[t]))));
  let logs = new Float64Array(edges).fill(Number.NaN);
  for (let h = 0; h < 3 * count; h++)
    if (twins[h] === NONE) logs[mesh.edgeTags[h] - 1] = log(Math.max(1e-300, green[triangleOf(h)] / depthOf(h)));
  // An edge that the mesh has welded away takes its neighbour's value.
  for (let e = 1; e < 2 * edges; e++) if (Number.isNaN(logs[e % edges])) logs[e % edges] = logs[(e - 1) % edges];
  for (let pass = 0; pass < 3; pass++)
    logs = logs.map((value, e, all) => (all[(e + edges - 1) % edges] + 2 * value + all[(e + 1) % edges]) / 4);
  return logs;
}
