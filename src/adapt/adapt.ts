import { InputError, requirePositive, requireRange } from '../errors.js';
import { ESTIMATE_OPTIONS, type EstimateOptions, estimate } from '../estimate/estimate.js';
import { pointAt } from '../geometry/plane.js';
import { refuseAboveLimit, type UnmetBound } from '../job.js';
import { cellAreas, type Field, fieldsOf } from '../mesh/fields.js';
import { asMesh, diagonalOfMesh, type MeshInput } from '../mesh/input.js';
import { HIDDEN } from '../mesh/triangle/handles.js';
import { Mesh } from '../mesh/triangle/mesh.js';
import {
  bounder,
  grade,
  type Metric,
  type MetricBounds,
  metricArea,
  metricAtVertices,
  setRow,
} from '../metric/metric.js';
import type { Sampler } from '../metric/metric-space.js';
import { type OptionKinds, type OrText, readOptions } from '../options.js';
import type { Edits, Fit } from '../remesh/kernels.js';
import { THRESHOLDS } from '../remesh/thresholds.js';
import { transfer } from '../transfer/transfer.js';
import { CurveFollower, pinTest } from './lines/follow.js';
import { straightened } from './lines/straighten.js';
import { leastDistance, type PlaneOptions, remeshPlane } from './remesh-plane.js';

/** What `adapt` works toward, and what it may change. */
export interface AdaptOptions extends PlaneOptions, EstimateOptions, MetricBounds {
  /** What to adapt to: either this, scaled to `cells` if that is given, */
  metric?: Metric;
  /** or the error of these, with `cells` or `tolerance`. */
  fields?: readonly Field[];
  /** The factor by which a size may grow over one edge. Default 3 for fields, and `off` for a metric. */
  gradation?: number | 'off';
  /** Carry the fields over so that their integrals are kept. Default: interpolate. */
  conservative?: boolean;
  /** Put new vertices of lines on smooth curves through the old ones, or through those of this mesh of the same domain. */
  curved?: boolean | Mesh;
  /** With `curved`: the turn of a line, in degrees, from which it has a corner. Default 45. */
  cornerAngle?: number;
}

/** How well an adapted mesh fits its metric, and the edits that it took. */
export interface AdaptReport extends Fit {
  vertices: number;
  cells: number;
  edits: Edits;
  /** With fields: the estimated error on the mesh that was given. */
  error?: number;
  /** With fields: their names, the norm of the error, and whether that is relative to their ranges. */
  follows?: string[];
  norm?: string;
  relative?: boolean;
  /** The farthest that a vertex has moved, onto a line that was straight to the digits of the coordinates. */
  straightened?: number;
  unmet: UnmetBound[];
  seconds: number;
}

/** What `adapt` returns. */
export interface AdaptResult {
  /** With the given mesh's fields and `fields` as attributes. */
  mesh: Mesh;
  /** m11, m12 and m22 at each of its vertices. */
  metric: Float64Array;
  report: AdaptReport;
}

const CELL_SLACK = 0.05;
const MOST_TRIES = 4;
/** A mesh too coarse to see its metric says little of how much finer it should be. */
const MOST_STEP = 4;

export const ADAPT_OPTIONS: OptionKinds<AdaptOptions> = {
  ...ESTIMATE_OPTIONS,
  metric: 'size',
  fields: 'list',
  gradation: 'other',
  conservative: 'other',
  pool: 'object',
  insert: 'other',
  flip: 'other',
  move: 'other',
  lineTolerance: 'length',
  freezeBoundary: 'other',
  cornerAngle: 'number',
  curved: 'other',
  frozenGradation: 'other',
  minArea: 'number',
  maxArea: 'number',
};

/** Adapts a planar triangle mesh to a metric or to the error of its fields. */
export function adapt(
  input: MeshInput,
  chosen: OrText<AdaptOptions, 'metric' | 'minSize' | 'maxSize' | 'lineTolerance'>,
): AdaptResult {
  const start = performance.now();
  const given = asMesh(input);
  const options = readOptions<AdaptOptions>('adapt', chosen, ADAPT_OPTIONS, diagonalOfMesh(given));
  const { fields = [] } = options;
  checkAdaptOptions(given, options);
  const estimated = options.metric === undefined ? estimate(given, fields, options) : undefined;
  // More cells would do nothing for a field that has no error.
  const cells = estimated?.report.error === 0 ? undefined : options.cells;
  const metric = options.metric ?? { components: 3, values: estimated?.metric ?? [] };
  const base = metricAtVertices(given, metric);
  const { gradation = estimated ? 3 : 'off' } = options;
  // That would change the area, and so the integrals.
  const mayStraighten = !options.conservative && options.move !== false;
  const straight = mayStraighten
    ? straightened(given, leastDistance(given), options.freezeBoundary, pinTest(given))
    : undefined;
  const follower = options.curved ? followerOf(given, straight?.mesh, options) : undefined;
  const shaped = (scale: number) => {
    const tensors = base.slice();
    const bound = bounder(options, scale);
    for (let v = 0; v < given.vertexSlots; v++) bound(tensors, v);
    follower?.limit(tensors);
    if (gradation !== 'off') grade(given, tensors, gradation);
    return tensors;
  };

  // Bounds, gradation and features all shift the count, so the scale is corrected first by estimate, then by trial.
  let scale = 1;
  for (let i = 0; cells && i < 4; i++) scale *= (cells * THRESHOLDS.cellMeasure) / metricArea(given, shaped(scale));
  const attempt = () => {
    const sampler =
      typeof metric === 'function' && gradation === 'off' ? functionSampler(metric, options, scale) : undefined;
    const tensors = shaped(scale);
    refuseAboveLimit(metricArea(given, tensors) / THRESHOLDS.cellMeasure, options);
    return {
      ...(follower?.remesh(tensors, sampler) ?? remeshPlane(straight?.mesh ?? given, tensors, options, sampler)),
      sampler,
    };
  };
  let result = attempt();
  const miss = ({ mesh } = result) => (cells ? Math.abs(mesh.triangleCount / cells - 1) : 0);
  // Small meshes are cheap to try again, and their counts are the most erratic.
  const mostTries = (cells ?? 0) < 5000 ? 3 * MOST_TRIES : MOST_TRIES;
  let [count, low, high] = [result.mesh.triangleCount, 0, Infinity];
  for (let tries = 1; cells && tries < mostTries && miss() > 0.7 * CELL_SLACK; tries++) {
    if (count < cells) low = scale;
    else high = scale;
    scale *= Math.min(MOST_STEP, cells / count);
    if (!(scale > low && scale < high)) scale = Math.sqrt(low * high);
    const trial = attempt();
    count = trial.mesh.triangleCount;
    if (miss(trial) < miss()) result = trial;
  }

  const followed = follower?.finish(result, result.sampler);
  result = { ...result, ...followed };
  const unmet = [...(estimated?.report.unmet ?? []), ...(followed?.unmet ?? [])];
  if (miss() > CELL_SLACK) {
    const message = `the mesh has ${result.mesh.triangleCount} cells, not ${cells}: the size bounds or the lines to keep allow no nearer count`;
    unmet.push({ bound: 'cells', message, at: pointAt(result.mesh.coords, 0) });
  }
  const carried = [
    ...new Map([...fieldsOf(given), ...fields].map((field) => [`${field.on} ${field.name}`, field])).values(),
  ];
  const moved = carried.length > 0 ? transfer(given, result.mesh, { ...options, fields: carried }) : undefined;
  const mesh = moved?.mesh ?? result.mesh;
  unmet.push(...(moved?.report.unmet ?? []));
  const counts = { vertices: mesh.vertexCount, cells: mesh.triangleCount };
  const { error, follows, norm, relative } = estimated?.report ?? {};
  const report = { ...counts, ...result.figures, error, follows, norm, relative, straightened: straight?.moved, unmet };
  return { mesh, metric: result.metric, report: { ...report, seconds: (performance.now() - start) / 1000 } };
}

function followerOf(given: Mesh, straight: Mesh | undefined, options: AdaptOptions): CurveFollower {
  const { curved, freezeBoundary } = options;
  const source = curved instanceof Mesh ? curved : given;
  return new CurveFollower(
    straight ?? given,
    straightened(source, leastDistance(source), freezeBoundary, pinTest(source))?.mesh ?? source,
    options,
  );
}

export function checkAdaptOptions(mesh: Mesh, options: AdaptOptions): void {
  const { metric, fields = [], cells, tolerance, gradation, minSize, maxSize } = options;
  cellAreas(mesh);
  if (mesh.edgeFlags.subarray(0, 3 * mesh.triangleSlots).some((flags) => flags & HIDDEN)) {
    throw new InputError('the mesh has quads, and only triangles can be adapted');
  }
  if ((metric === undefined) === (fields.length === 0))
    throw new InputError('give either a metric or a field to adapt to');
  if (metric === undefined && cells === undefined && tolerance === undefined)
    throw new InputError('a field needs cells or a tolerance');
  if (metric !== undefined && tolerance !== undefined)
    throw new InputError('a tolerance goes with a field, not with a metric');
  if (gradation !== 'off') requireRange('gradation', gradation, 1.01);
  requireRange('cells', cells, 1);
  requirePositive('min-size', minSize);
  requireRange('min-size', minSize, 0, 1e60);
  requirePositive('max-size', maxSize);
  requireRange('max-size', maxSize, minSize ?? 0);
  requirePositive('min-area', options.minArea);
  requirePositive('max-area', options.maxArea);
  requireRange('max-area', options.maxArea, options.minArea ?? 0);
  requireRange('max-aspect', options.maxAspect, 1);
  requireRange('line-tolerance', options.lineTolerance, 0);
  requireRange('corner-angle', options.cornerAngle, 0, 180);
  if (options.cornerAngle !== undefined && !options.curved) throw new InputError('corner-angle goes with curved');
  if (options.frozenGradation !== 'off') requireRange('frozen-gradation', options.frozenGradation, 1.01);
}

function functionSampler(
  metric: Extract<Metric, (x: number, y: number) => unknown>,
  options: AdaptOptions,
  scale: number,
): Sampler {
  const bound = bounder(options, scale);
  return (table, v, x, y) => {
    setRow(table, v, metric(x, y), () => `(${x}, ${y})`);
    bound(table, v);
    return 0;
  };
}
