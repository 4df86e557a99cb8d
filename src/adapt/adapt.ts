import { InputError, LimitError, requirePositive, requireRange } from '../errors.js';
import { ESTIMATE_OPTIONS, type EstimateOptions, estimate } from '../estimate/estimate.js';
import { cbrt, log, pow } from '../geometry/elementary.js';
import { refuseAboveLimit, type UnmetBound } from '../job.js';
import type { CellMesh, ResultFor } from '../mesh/cell-mesh.js';
import { asCellMesh, censusOf } from '../mesh/cell-mesh.js';
import { type Field, fieldsWith } from '../mesh/fields.js';
import { diagonalOfMesh, type MeshInput } from '../mesh/input.js';
import type { Simplices } from '../mesh/simplices.js';
import { SurfaceSimplices, viewOf } from '../mesh/surface-simplices.js';
import { HIDDEN } from '../mesh/triangle/handles.js';
import { Mesh } from '../mesh/triangle/mesh.js';
import {
  bounder,
  grade,
  type Metric,
  type MetricBounds,
  type MetricFunction,
  metricAtVertices,
  metricMeasure,
  setRow,
} from '../metric/metric.js';
import { type OptionKinds, type OrText, readOptions } from '../options.js';
import type { Edits, Fit } from '../remesh/kernels.js';
import type { RemeshInput } from '../surface/subject.js';
import { transfer } from '../transfer/transfer.js';
import type { PlaneOptions } from './remesh-plane.js';
import type { Attempt, ExactMetric } from './remeshers.js';
import { planeRemesher, volumeRemesher } from './remeshers.js';
import { surfaceRemesher } from './surface.js';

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
  /** Put new vertices of lines on smooth curves through the old ones, or through those of this mesh of the same domain. The walls of tetrahedra are curved by default, unless the transfer is conservative. */
  curved?: boolean | CellMesh;
  /** For tetrahedra: the true surface of the curved walls, in any form that `remesh` takes. */
  surface?: RemeshInput;
  /** With `curved`: the turn of a line, in degrees, from which it has a corner. Default 45; for the creases and corners of walls, 40. */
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
  /** For tetrahedra with curved walls: the two-sided distance of those from their surface. */
  distance?: number;
  unmet: UnmetBound[];
  seconds: number;
}

/** What `adapt` returns. */
export interface AdaptResult<Result = Mesh> {
  /** With the given mesh's fields and `fields` as attributes. */
  mesh: Result;
  /** m11, m12 and m22 at each of its vertices; in space, then m13, m23 and m33. */
  metric: Float64Array;
  report: AdaptReport;
}

const CELL_SLACK = 0.05;
const MOST_TRIES = 4;
/** A mesh too coarse to see its metric says little of how much finer it should be. */
const MOST_STEP = 4;
const MOST_FINER = 16;
/** A run may sample a function so often for each cell that is wanted or given, and a few more, before it starts again. */
const [SAMPLES_PER_CELL, FEW_CELLS, MOST_RETREATS] = [30, 500, 6];

class Overrun extends Error {}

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
  surface: 'object',
  frozenGradation: 'other',
  minArea: 'number',
  maxArea: 'number',
};

/** Adapts triangles, in the plane or on a surface, or tetrahedra to a metric or to the error of their fields. */
export function adapt<Input extends MeshInput>(
  input: Input,
  chosen: OrText<AdaptOptions, 'metric' | 'minSize' | 'maxSize' | 'lineTolerance'>,
): AdaptResult<ResultFor<Input>> {
  const start = performance.now();
  const given = asCellMesh(input);
  const view = viewOf(given);
  const { width } = view.tensors;
  const dimension = view.corners - 1;
  const options = readOptions<AdaptOptions>('adapt', chosen, ADAPT_OPTIONS, diagonalOfMesh(given));
  const { fields = [] } = options;
  checkAdaptOptions(view, options);
  const estimated = options.metric === undefined ? estimate(given, fields, options) : undefined;
  // More cells would do nothing for a field that has no error.
  const cells = estimated?.report.error === 0 ? undefined : options.cells;
  const metric = options.metric ?? { components: width, values: estimated?.metric ?? [] };
  const base = metricAtVertices(view, metric);
  const { gradation = estimated ? 3 : 'off' } = options;
  const remesher =
    view instanceof SurfaceSimplices
      ? surfaceRemesher(view, options)
      : given instanceof Mesh
        ? planeRemesher(given, options)
        : volumeRemesher(view, options);
  const shaped = (scale: number) => {
    // With no count to reach, the metric is shaped only once.
    const tensors = cells ? base.slice() : base;
    const bound = bounder(view, options, scale);
    for (let v = 0; v < view.vertexCount; v++) bound(tensors, v);
    remesher.limit?.(tensors);
    if (gradation !== 'off') grade(view, tensors, gradation);
    return tensors;
  };
  const countFor = (tensors: Float64Array) => metricMeasure(view, tensors) / remesher.cellMeasure;
  const scaleFor = (growth: number) => (dimension === 2 ? growth : cbrt(growth * growth));

  // Bounds, gradation and features all shift the count, so the scale is corrected first by estimate, then by trial.
  let scale = 1;
  for (let i = 0; cells && i < 4; i++) scale *= scaleFor(cells / countFor(shaped(scale)));
  const attempt = (retreats = 0): Attempt => {
    const tensors = shaped(scale);
    if (options.insert !== false) refuseAboveLimit(countFor(tensors), options);
    if (typeof metric !== 'function' || gradation !== 'off') return remesher.run(tensors);
    // A function may hold far more than the given vertices see of it. A run that finds so much starts again, coarser.
    const most =
      cells && retreats < MOST_RETREATS ? SAMPLES_PER_CELL * (cells + view.measures.length + FEW_CELLS) : Infinity;
    try {
      return remesher.run(tensors, exactMetric(view, metric, options, scale, most));
    } catch (error) {
      if (!(error instanceof Overrun)) throw error;
      scale /= MOST_STEP;
      return attempt(retreats + 1);
    }
  };
  const firstScale = scale;
  let result = attempt();
  const countOf = ({ mesh } = result) => censusOf(mesh).cells;
  const miss = (trial = result) => (cells ? Math.abs(countOf(trial) / cells - 1) : 0);
  // Small meshes are cheap to try again, and their counts are the most erratic.
  const mostTries = options.insert === false ? 1 : (cells ?? 0) < 5000 ? 3 * MOST_TRIES : MOST_TRIES;
  let [count, low, high, power] = [countOf(), 0, Infinity, 1.5];
  for (let tries = 1; cells && tries < mostTries && miss() > 0.7 * CELL_SLACK; tries++) {
    if (count < cells) low = scale;
    else high = scale;
    const [growth, last] = [Math.min(MOST_STEP, cells / count), { scale, count }];
    scale *= dimension === 2 ? growth : pow(growth, 1 / power);
    if (!(scale > low && scale < high)) scale = Math.sqrt(low * high);
    // A mesh is in hand, so a trial that is too large only ends the search.
    const trial = unlessTooLarge(attempt);
    if (!trial) break;

    count = countOf(trial);
    // Under a steep metric, tetrahedra follow the scale far less than their volume says.
    power = Math.min(1.5, Math.max(0.4, log(count / last.count) / log(scale / last.scale) || 0));
    if (miss(trial) < miss()) result = trial;
    // A count that stays far too high under a much coarser metric, or too low under a finer one, is set by the geometry.
    if (count > 1.5 * cells && count > 0.9 * last.count && scale < last.scale / 1.5) break;
    if (count < cells / 1.5 && count < 1.1 * last.count && scale > MOST_FINER * firstScale) break;
  }

  result = result.finish?.() ?? result;
  const unmet = [...(estimated?.report.unmet ?? []), ...(result.unmet ?? [])];
  if (miss() > CELL_SLACK) {
    const shape = view instanceof SurfaceSimplices ? 'line-tolerance' : 'the lines to keep';
    const cause =
      options.insert === false
        ? 'no vertex may be added or removed'
        : `the size bounds or ${shape} allow no nearer count`;
    const message = `the mesh has ${countOf()} cells, not ${cells}: ${cause}`;
    unmet.push({ bound: 'cells', message, at: view.pointOf(0) });
  }
  const carried = remesher.carriesFields ? [] : fieldsWith(given, fields);
  const moved = carried.length > 0 ? transfer(given, result.mesh, { ...options, fields: carried }) : undefined;
  const mesh = (moved?.mesh ?? result.mesh) as ResultFor<Input>;
  unmet.push(...(moved?.report.unmet ?? []));
  const counts = censusOf(mesh);
  const { error, follows, norm, relative } = estimated?.report ?? {};
  const report = { ...counts, ...result.figures, error, follows, norm, relative, unmet };
  return { mesh, metric: result.metric, report: { ...report, seconds: (performance.now() - start) / 1000 } };
}

function unlessTooLarge<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof LimitError) return undefined;
    throw error;
  }
}

export function checkAdaptOptions({ mesh, measures }: Simplices, options: AdaptOptions): void {
  const { metric, fields = [], cells, tolerance, gradation, minSize, maxSize } = options;
  if (mesh instanceof Mesh && options.surface)
    throw new InputError('surface is for the walls of tetrahedra; triangles have curved');
  if (mesh instanceof Mesh && mesh.edgeFlags.subarray(0, 3 * measures.length).some((flags) => flags & HIDDEN)) {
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
  if (mesh instanceof Mesh && mesh.dimension === 3 && (options.minArea ?? options.maxArea) !== undefined)
    throw new InputError('a surface takes min-size and max-size, not areas');
  requirePositive('min-area', options.minArea);
  requirePositive('max-area', options.maxArea);
  requireRange('max-area', options.maxArea, options.minArea ?? 0);
  requireRange('max-aspect', options.maxAspect, 1);
  requireRange('line-tolerance', options.lineTolerance, 0);
  requireRange('corner-angle', options.cornerAngle, 0, 180);
  if (options.cornerAngle !== undefined && !(options.curved ?? mesh.dimension === 3))
    throw new InputError('corner-angle goes with curved');
  if (options.frozenGradation !== 'off') requireRange('frozen-gradation', options.frozenGradation, 1.01);
}

function exactMetric(
  view: Simplices,
  metric: MetricFunction,
  options: AdaptOptions,
  scale: number,
  most: number,
): ExactMetric {
  let samples = 0;
  const bound = bounder(view, options, scale);
  return (table, v, x, y, z) => {
    if (++samples > most) throw new Overrun();
    setRow(
      view.tensors,
      table,
      v,
      z === undefined ? metric(x, y) : metric(x, y, z),
      () => `(${z === undefined ? [x, y].join(', ') : [x, y, z].join(', ')})`,
    );
    bound(table, v);
  };
}
