// One run of the engine toward tensors at the vertices, with all that the mesh's marks and lines ask for.
import { boundingBox, resolution } from '../geometry/plane.js';
import { REFERENCE, vertexMark } from '../mesh/attributes.js';
import { dropFields } from '../mesh/fields.js';
import { Mesh } from '../mesh/triangle/mesh.js';
import { coarsener, DEFAULT_FROZEN_GRADATION } from '../metric/long-edges.js';
import { logarithms, logSampler, MetricSpace, type Sampler } from '../metric/metric-space.js';
import { remeshInParts } from '../remesh/in-parts.js';
import type { EngineOptions } from '../remesh/kernels.js';
import { type FeatureOptions, Features } from '../remesh/triangle/features.js';
import { TriangleKernels } from '../remesh/triangle/kernels.js';
import { lineChains } from './lines/chains.js';
import { coarsenedNear, gradeFromFrozen } from './lines/frozen.js';
import { PlaneEdits } from './plane-edits.js';
import { planePartRunner } from './plane-job.js';

export interface PlaneOptions extends EngineOptions, FeatureOptions {
  /** The factor by which a size may change over one edge, away from that of a frozen edge. Default 2.3. */
  frozenGradation?: number | 'off';
}

export type Remeshed = ReturnType<typeof remeshPlane>;

/** The metric is interpolated between the vertices, unless `exact` gives it. `tensors` are used up. */
export function remeshPlane(given: Mesh, tensors: Float64Array, options: PlaneOptions, exact?: Sampler) {
  const {
    insert,
    flip,
    move,
    maxCells,
    lineTolerance,
    freezeBoundary,
    frozenGradation = DEFAULT_FROZEN_GRADATION,
  } = options;
  const frozen =
    frozenGradation === 'off' ? undefined : gradeFromFrozen(given, tensors, frozenGradation, freezeBoundary);
  const long = frozen?.long;
  const { coords, origins, twins, vertexSlots, triangleSlots } = given;
  const bare = Object.assign(new Mesh(2), { coords, origins, twins, vertexSlots, triangleSlots });
  const context = exact && !frozen?.isRefined ? undefined : { mesh: bare, logs: logarithms(tensors), long };
  const sampler = coarsenedNear(context ? logSampler(given, context.logs) : (exact as Sampler), long);
  const coarsen = long && coarsener(long);
  for (let v = 0; coarsen && v < given.vertexSlots; v++)
    coarsen(tensors, v, given.coords[2 * v], given.coords[2 * v + 1]);

  // Fields are transferred from the given mesh at the end; only the marks go through the edits.
  const mesh = dropFields(given.clone());
  const space = new MetricSpace(mesh, tensors, sampler);
  const least = leastDistance(mesh);
  const settings = { insert, flip, move, maxCells, lineTolerance, freezeBoundary, resolution: least };
  const features = new Features(mesh, least, options);
  const kernels = new TriangleKernels(new PlaneEdits(mesh, space, features));
  const work = { job: 'plane', context, settings, run: planePartRunner(sampler) } as const;
  const { fit = kernels.fit(), edits } = remeshInParts(kernels, options, work);
  features.release();
  mesh.compact();
  mesh.columns = [];
  const metric = space.tensors.values.slice(0, 3 * mesh.vertexSlots);
  mendReferences(given, mesh);
  return { mesh, metric, figures: { ...fit, edits } };
}

/** A line that is this near to straight is so. */
export function leastDistance(mesh: Mesh): number {
  return resolution(boundingBox(mesh.coords)) / 16;
}

/** A reference that was on lines only stays off the inner vertices, and one that was a line's tag goes to its new vertices. */
function mendReferences(given: Mesh, mesh: Mesh): void {
  const [before, after] = [given, mesh].map(({ vertexAttributes }) => vertexMark(vertexAttributes, REFERENCE)?.values);
  if (!before || !after) return;
  const [tagsBefore, tagsAfter] = [given, mesh].map(
    (one) => new Map(lineChains(one).flatMap(({ vertices, tag }) => vertices.map((v) => [v, tag]))),
  );
  const inner = new Set(before.subarray(0, given.vertexSlots).filter((_, v) => !tagsBefore.has(v)));
  const passing = new Set([...tagsBefore].filter(([v, tag]) => before[v] === tag).map(([, tag]) => tag));
  for (const [v, tag] of tagsBefore) if (before[v] === 0) passing.delete(tag);
  for (let v = 0; v < mesh.vertexSlots; v++) {
    const tag = tagsAfter.get(v);
    if (tag === undefined && !inner.has(after[v])) after[v] = 0;
    else if (tag !== undefined && after[v] === 0 && passing.has(tag)) after[v] = tag;
  }
}
