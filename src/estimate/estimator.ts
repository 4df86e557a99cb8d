import { pow } from '../geometry/elementary.js';
import type { Patches } from './patches.js';

/** One component of a field, with a value per patch. */
export type ScalarColumn = Float64Array;

/** What an estimator finds. */
export interface ErrorIndicators {
  /** Per cell. */
  errors: Float64Array;
  /** The error of the whole is the p-norm of `errors`. */
  p: number;
  /** Per patch, a semi-definite tensor in the units of the Hessian. Cells should be equilateral in it. */
  curvatures: Float64Array;
  /**
   * The error falls as the size of the cells to this power: 1 for the gradient, 2 for the value. With `root`, its
   * density is the root of the curvatures' product with the cell's shape.
   */
  order: 1 | 2 | 'root';
  /** Per patch, a factor on the squared error of the gradient. */
  weights?: Float64Array;
}

/** `shapes` is `patches.shapes()`. */
export interface SampledFields {
  patches: Patches;
  shapes: Float64Array;
  columns: ScalarColumn[];
}

export function pNorm(values: Float64Array, p: number): number {
  const largest = values.reduce((most, value) => Math.max(most, value), 0);
  if (largest === 0 || p === Infinity) return largest;
  return (
    largest *
    pow(
      values.reduce((sum, value) => sum + pow(value / largest, p), 0),
      1 / p,
    )
  );
}

/** The mean error of linear interpolation on a cell, over the trace of its shape times the Hessian. */
export const interpolationConstant = (dimension: number) => 1 / (4 * (dimension + 2));
