import { addScaled, dotProduct } from './dense.js';

/** A function to make small. */
export interface Objective {
  /** The value at x, or Infinity where it has none. Sets the gradient. */
  evaluate(x: Float64Array, gradient: Float64Array): number;
  /** A guess at the inverse of the Hessian's diagonal at x. */
  scales(x: Float64Array): Float64Array;
}

const MEMORY = 6;

/** Lowers the objective by limited-memory BFGS, changing `x`, until a step gains less than the fraction `enough`. */
export function descend(objective: Objective, x: Float64Array, steps: number, enough: number): number {
  const [gradient, trial, trialGradient, direction] = [0, 1, 2, 3].map(() => new Float64Array(x.length));
  const history: { move: Float64Array; change: Float64Array; curvature: number; fraction: number }[] = [];
  const scales = objective.scales(x);
  let value = objective.evaluate(x, gradient);
  let stiffness = 1;
  for (let step = 0, slow = 0; step < steps && slow < 3; step++) {
    direction.set(gradient);
    for (const pair of history) {
      pair.fraction = dotProduct(pair.move, direction) / pair.curvature;
      addScaled(direction, -pair.fraction, pair.change);
    }
    for (let i = 0; i < x.length; i++) direction[i] *= scales[i] / stiffness;
    for (const { move, change, curvature, fraction } of history.toReversed()) {
      addScaled(direction, fraction - dotProduct(change, direction) / curvature, move);
    }
    const slope = dotProduct(direction, gradient);
    let reached = Infinity;
    for (let length = 1; !(reached <= value - 1e-4 * length * slope); length /= 3) {
      if (!(slope > 0) || length < 1e-12) return value;
      trial.set(x);
      addScaled(trial, -length, direction);
      reached = objective.evaluate(trial, trialGradient);
    }
    const oldest = history.length === MEMORY ? history.pop() : undefined;
    const { move, change } = oldest ?? { move: x.slice(), change: x.slice() };
    let scaled = 0;
    for (let i = 0; i < x.length; i++) {
      move[i] = trial[i] - x[i];
      change[i] = trialGradient[i] - gradient[i];
      scaled += change[i] * change[i] * scales[i];
    }
    const curvature = dotProduct(move, change);
    if (curvature > 0) {
      history.unshift({ move, change, curvature, fraction: 0 });
      stiffness = scaled / curvature;
    }
    slow = value - reached < enough * value ? slow + 1 : 0;
    value = reached;
    x.set(trial);
    gradient.set(trialGradient);
  }
  return value;
}
