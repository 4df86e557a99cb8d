import { settledShare } from './convergence.js';
import { addScaled, dotProduct } from './dense.js';

/** When conjugate gradients end, and how they are sped up. */
export interface IterationOptions {
  steps: number;
  /** The fraction of the first squared residual at which to stop. */
  reduction: number;
  /** An approximate inverse of the matrix, which gives a new vector. */
  precondition?: (residual: Float64Array) => Float64Array;
  /** Told how much of the reduction has been reached, in orders of magnitude. */
  onShare?: (share: number) => void;
  /** Asked before `length` times `direction` is added to the solution. False ends the iteration. */
  allows?: (solution: Float64Array, direction: Float64Array, length: number) => boolean;
}

/** Solves a symmetric, positive semidefinite system from zero. `times` gives the matrix times a vector. */
export function conjugateGradients(
  times: (vector: Float64Array) => Float64Array,
  load: Float64Array,
  { steps, reduction, precondition = (residual) => residual.slice(), allows, onShare }: IterationOptions,
): Float64Array {
  const solution = new Float64Array(load.length);
  const residual = load.slice();
  let direction = precondition(residual);
  let energy = dotProduct(residual, direction);
  const enough = reduction * energy;
  for (let step = 0; step < steps && energy > enough; step++) {
    onShare?.(settledShare(enough / reduction, energy, enough));
    const image = times(direction);
    const length = energy / dotProduct(direction, image);
    if (allows?.(solution, direction, length) === false) break;
    addScaled(solution, length, direction);
    addScaled(residual, -length, image);
    const descent = precondition(residual);
    const lowered = dotProduct(residual, descent);
    addScaled(descent, lowered / energy, direction);
    [direction, energy] = [descent, lowered];
  }
  return solution;
}
