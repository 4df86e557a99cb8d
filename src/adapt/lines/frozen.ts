// A frozen edge cannot take the length that the metric asks for, so the metric gives way near it.
import { log } from '../../geometry/elementary.js';
import { distance } from '../../geometry/plane.js';
import { squaredLength } from '../../linalg/tensor.js';
import type { Vertex } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { grade } from '../../metric/metric.js';
import type { Sampler } from '../../metric/metric-space.js';
import { SegmentIndex } from '../../spatial/segment-index.js';
import { frozenTest } from './chains.js';

/** Frozen edges that are too long, as plain data. */
export interface LongEdges {
  xy: Float64Array;
  ends: Vertex[];
  gradation: number;
}

/** An edge within this factor of unit length needs nothing. */
const SLACK = 1.3;

/**
 * Refines the tensors round frozen edges that are shorter than they ask for, and tells whether it had to. Those that
 * are longer come back for `coarsenedNear`, since the mesh is too coarse there to hold the gradation.
 */
export function gradeFromFrozen(mesh: Mesh, tensors: Float64Array, gradation: number, freezeBoundary?: boolean) {
  const { coords, origins, twins } = mesh;
  const isFrozen = frozenTest(mesh, freezeBoundary);
  const ends: Vertex[] = [];
  const longest = new Map<Vertex, number>();
  const mayHaveAny =
    freezeBoundary || [...mesh.edgeAttributes, ...mesh.cellAttributes].some(({ name }) => name === 'required');
  for (let h = 0; mayHaveAny && h < 3 * mesh.triangleSlots; h++) {
    if (twins[h] > h || !isFrozen(h)) continue;
    const [a, b] = [origins[h], mesh.target(h)];
    const lengths = [a, b].map((v) =>
      Math.sqrt(squaredLength(tensors, v, coords[2 * b] - coords[2 * a], coords[2 * b + 1] - coords[2 * a + 1])),
    );
    if (Math.max(...lengths) > SLACK) ends.push(a, b);
    for (const [k, v] of [a, b].entries()) longest.set(v, Math.max(longest.get(v) ?? 0, lengths[k]));
  }
  const seeds = [...longest].filter(([, length]) => SLACK * length < 1);
  for (const [v, length] of seeds) for (let k = 3 * v; k < 3 * v + 3; k++) tensors[k] /= (SLACK * length) ** 2;
  if (seeds.length > 0)
    grade(
      mesh,
      tensors,
      gradation,
      seeds.map(([v]) => v),
    );
  return { isRefined: seeds.length > 0, long: ends.length > 0 ? { xy: coords, ends, gradation } : undefined };
}

/** Gives the function that scales the tensor at a point, so that sizes fall from each long edge's by the gradation. */
export function coarsener({ xy, ends, gradation }: LongEdges) {
  const growth = log(gradation);
  // Each edge is indexed by the box that it can reach.
  const corners = ends.flatMap((v, i) => {
    const other = ends[i ^ 1];
    const [reach, side] =
      i % 2 ? [distance(xy, v, other) / growth, Math.max] : [-distance(xy, v, other) / growth, Math.min];
    return [0, 1].map((k) => side(xy[2 * v + k], xy[2 * other + k]) + reach);
  });
  const index = new SegmentIndex(corners, [...ends.keys()]);
  return (table: Float64Array, row: number, x: number, y: number): void => {
    let factor = 1;
    for (const edge of index.inBox(x, y, x, y)) {
      const [a, b] = [2 * ends[2 * edge], 2 * ends[2 * edge + 1]];
      const [ex, ey, px, py] = [xy[b] - xy[a], xy[b + 1] - xy[a + 1], x - xy[a], y - xy[a + 1]];
      const square = squaredLength(table, row, ex, ey);
      const product = (squaredLength(table, row, ex + px, ey + py) - squaredLength(table, row, ex - px, ey - py)) / 4;
      const s = Math.max(0, Math.min(1, product / square));
      const away = Math.sqrt(Math.max(0, squaredLength(table, row, px - s * ex, py - s * ey)));
      factor = Math.max(factor, Math.sqrt(square) / SLACK - growth * away);
    }
    for (let k = 3 * row; k < 3 * row + 3; k++) table[k] /= factor * factor;
  };
}

/** The sampler, giving way near long edges. */
export function coarsenedNear(sampler: Sampler, long: LongEdges | undefined): Sampler {
  if (!long) return sampler;
  const coarsen = coarsener(long);
  return (table, row, x, y, hint) => {
    const found = sampler(table, row, x, y, hint);
    coarsen(table, row, x, y);
    return found;
  };
}
