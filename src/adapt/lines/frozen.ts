import { squaredLength } from '../../linalg/tensor.js';
import type { Vertex } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { coarsener, FROZEN_SLACK, type LongEdges } from '../../metric/long-edges.js';
import { grade } from '../../metric/metric.js';
import type { Sampler } from '../../metric/metric-space.js';
import { frozenTest } from './chains.js';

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
    if (Math.max(...lengths) > FROZEN_SLACK) ends.push(a, b);
    for (const [k, v] of [a, b].entries()) longest.set(v, Math.max(longest.get(v) ?? 0, lengths[k]));
  }
  const seeds = [...longest].filter(([, length]) => FROZEN_SLACK * length < 1);
  for (const [v, length] of seeds) for (let k = 3 * v; k < 3 * v + 3; k++) tensors[k] /= (FROZEN_SLACK * length) ** 2;
  if (seeds.length > 0)
    grade(
      mesh,
      tensors,
      gradation,
      seeds.map(([v]) => v),
    );
  const long: LongEdges | undefined = ends.length > 0 ? { dimension: 2, coords, ends, gradation } : undefined;
  return { isRefined: seeds.length > 0, long };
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
