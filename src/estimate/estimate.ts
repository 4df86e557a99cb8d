import { InputError, requireList, requirePositive, requireRange } from '../errors.js';
import { checkpoint, type JobOptions, refuseAboveLimit, type UnmetBound } from '../job.js';
import type { CellMesh } from '../mesh/cell-mesh.js';
import { asCellMesh, censusOf } from '../mesh/cell-mesh.js';
import { checkField, type Field } from '../mesh/fields.js';
import { diagonalOfMesh, type MeshInput } from '../mesh/input.js';
import { SurfaceSimplices, viewOf } from '../mesh/surface-simplices.js';
import { type OptionKinds, type OrText, readOptions } from '../options.js';
import { scalarColumnsOf } from './columns.js';
import { edge } from './edge.js';
import { type ErrorIndicators, pNorm } from './estimator.js';
import { hessian } from './hessian.js';
import { optimalMetric } from './optimal-metric.js';
import { Patches } from './patches.js';
import { anisotropicError, patchwise } from './patchwise.js';
import { pairResiduals, weightedResiduals } from './weighted-residuals.js';
import { recoveredGradientErrors, residualWeighted, zz } from './zz.js';

const ESTIMATORS = ['zz', 'zz-isotropic', 'zz-patchwise', 'hessian', 'edge', 'residual', 'residual-weighted'] as const;
/** The name of an error estimator. */
export type Estimator = (typeof ESTIMATORS)[number];

/** The estimator, and the goal and bounds of the metric. */
export interface EstimateOptions extends JobOptions {
  /** Default `zz`. */
  estimator?: Estimator;
  /** The cells that the metric should give. Default: as many as now. */
  cells?: number;
  /** The error that the metric should give, in the estimator's norm, in place of `cells`. */
  tolerance?: number;
  /** The norm of `hessian`, from 1 to Infinity. Default 2. */
  p?: number;
  /** For `residual`: the norm of the solver's residual on each cell. */
  residuals?: ArrayLike<number>;
  /** Default: a millionth of the longer side of the bounding box. */
  minSize?: number;
  /** Default: half of that side. */
  maxSize?: number;
  /** The largest ratio of the sizes at a vertex. Default 100,000. */
  maxAspect?: number;
}

/** The estimated error, and what a mesh to the metric would reach. */
export interface EstimateReport {
  vertices: number;
  cells: number;
  estimator: Estimator;
  /** The norm of the errors: `H1` for the seminorm, `L2`, `Linf` and so on, or `residual`. */
  norm: string;
  /** The names of the fields. */
  follows: string[];
  /** Whether each field was divided by its range, as happens with several. Otherwise the error is in the field's units. */
  relative: boolean;
  error: number;
  /** For `zz`: the `error` of `zz-patchwise`. */
  anisotropicError?: number;
  /** What a mesh that follows the metric would have. */
  predictedCells: number;
  predictedError: number;
  unmet: UnmetBound[];
  seconds: number;
}

/** What `estimate` returns. */
export interface Estimate {
  /** One per cell. */
  errors: Float64Array;
  /** m11, m12 and m22 per vertex; in space, then m13, m23 and m33. */
  metric: Float64Array;
  report: EstimateReport;
}

export const ESTIMATE_OPTIONS: OptionKinds<EstimateOptions> = {
  estimator: 'other',
  cells: 'number',
  tolerance: 'number',
  p: 'number',
  residuals: 'list',
  minSize: 'length',
  maxSize: 'length',
  maxAspect: 'number',
};

/** The error of the fields on each triangle or tetrahedron, and the metric that would spread it evenly. */
export function estimate(
  input: MeshInput,
  fields: readonly Field[],
  chosen: OrText<EstimateOptions, 'minSize' | 'maxSize'> = {},
): Estimate {
  const start = performance.now();
  const mesh = asCellMesh(input);
  const options = readOptions<EstimateOptions>('estimate', chosen, ESTIMATE_OPTIONS, diagonalOfMesh(mesh));
  const { estimator = 'zz', tolerance, maxAspect = 1e5 } = options;
  checkOptions(mesh, estimator, options);
  requireList('fields', fields, 'a list of fields, such as fieldsOf(mesh)');
  if (fields.length === 0) throw new InputError('there is no field to estimate the error of');
  const label = fields.find(({ kind }) => kind === 'label');
  if (label)
    throw new InputError(
      `field "${label.name}" holds labels, which have no error to estimate; store it as real numbers if it is a quantity`,
    );
  for (const field of fields) checkField(mesh, field);
  const view = viewOf(mesh);
  if (view instanceof SurfaceSimplices && !['zz', 'zz-isotropic', 'hessian'].includes(estimator))
    throw new InputError(`on a surface, the estimator must be zz, zz-isotropic or hessian, got ${estimator}`);
  const patches = new Patches(view);
  const { side } = view.extent();
  const counts = censusOf(mesh);
  const maxSize = options.maxSize ?? Math.max(side / 2, options.minSize ?? 0);
  const minSize = options.minSize ?? Math.min(side / 1e6, maxSize);
  if (minSize > maxSize) throw new InputError(`min-size ${minSize} is above max-size ${maxSize}`);

  checkpoint(options, 'estimating', counts.cells, 0);
  const { indicators, ...figures } = run(estimator, patches, fields, options);
  checkpoint(options, 'estimating', counts.cells, 1 / 2);
  const { errors, p } = indicators;
  const cells = options.cells ?? counts.cells;
  const { metric, ...predicted } = optimalMetric(patches, indicators, {
    cells,
    tolerance,
    minSize,
    maxSize,
    maxAspect,
  });
  refuseAboveLimit(predicted.predictedCells, options);

  const unmet: UnmetBound[] = [];
  if (tolerance !== undefined && predicted.predictedError > tolerance) {
    const worst = errors.indexOf(pNorm(errors, Infinity));
    const message = `min-size ${minSize} allows no error below ${predicted.predictedError.toPrecision(3)}`;
    unmet.push({ bound: 'tolerance', message, at: view.pointOf(view.vertices[view.corners * worst]) });
  }

  const isWeighted = estimator === 'residual-weighted';
  const followed = isWeighted ? pairResiduals(fields).map(([field]) => field) : fields;
  const subjects = { follows: followed.map(({ name }) => name), relative: fields.length > 1 && !isWeighted };
  const seconds = (performance.now() - start) / 1000;
  return {
    errors,
    metric,
    report: { ...counts, estimator, ...subjects, ...figures, error: pNorm(errors, p), ...predicted, unmet, seconds },
  };
}

function run(
  estimator: Estimator,
  patches: Patches,
  fields: readonly Field[],
  { p = 2, residuals }: EstimateOptions,
): { indicators: ErrorIndicators; norm: string; anisotropicError?: number } {
  if (estimator === 'residual-weighted') return { indicators: weightedResiduals(patches, fields), norm: 'residual' };
  const subject = { patches, shapes: patches.shapes(), columns: scalarColumnsOf(patches, fields) };
  if (estimator === 'hessian') return { indicators: hessian(subject, p), norm: p === Infinity ? 'Linf' : `L${p}` };
  if (estimator === 'edge') return { indicators: edge(subject), norm: 'Linf' };
  if (estimator === 'zz-patchwise') return { indicators: patchwise(subject), norm: 'H1' };
  const gradientErrors = recoveredGradientErrors(subject);
  if (residuals) return { indicators: residualWeighted(subject, gradientErrors, residuals), norm: 'residual' };
  if (estimator === 'zz-isotropic') return { indicators: zz(subject, gradientErrors, true), norm: 'H1' };
  return {
    indicators: zz(subject, gradientErrors, false),
    norm: 'H1',
    anisotropicError: subject.patches.mesh instanceof SurfaceSimplices ? undefined : anisotropicError(subject),
  };
}

function checkOptions(mesh: CellMesh, estimator: Estimator, options: EstimateOptions): void {
  const { cells, tolerance, p, residuals } = options;
  if (!ESTIMATORS.includes(estimator))
    throw new InputError(`the estimator must be one of ${ESTIMATORS.join(', ')}, got ${estimator}`);
  if (cells !== undefined && tolerance !== undefined) throw new InputError('give cells or tolerance, not both');
  requireRange('cells', cells, 1);
  requirePositive('tolerance', tolerance);
  requirePositive('min-size', options.minSize);
  requirePositive('max-size', options.maxSize);
  requireRange('max-aspect', options.maxAspect, 1, 1e7);
  if (p !== Infinity) requireRange('p', p, 1);
  if (p !== undefined && estimator !== 'hessian') throw new InputError('p is for the hessian estimator only');
  if ((estimator === 'residual') !== (residuals !== undefined))
    throw new InputError('residuals and the residual estimator need each other');
  if (!residuals) return;
  const values = Float64Array.from(residuals);
  checkField(mesh, { name: 'residuals', on: 'cell', components: 1, values });
  const negative = values.findIndex((value) => value < 0);
  if (negative >= 0) throw new InputError(`the residual of cell ${negative + 1} is negative, but must be a norm`);
}
