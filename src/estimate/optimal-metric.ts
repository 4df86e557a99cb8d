import { exp, log, pow } from '../geometry/elementary.js';
import { UNIT_AREA } from '../geometry/plane.js';
import { addSpectrum, eigen } from '../linalg/tensor.js';
import { next, triangleOf } from '../mesh/triangle/handles.js';
import { type ErrorIndicators, INTERPOLATION_CONSTANT, pNorm } from './estimator.js';
import type { Patches } from './patches.js';

export interface MetricGoal {
  cells: number;
  /** Takes the place of `cells`. */
  tolerance?: number;
  minSize: number;
  maxSize: number;
  maxAspect: number;
}

const BISECTIONS = 24;

/** The vertex metric within the bounds that has the least error for its cells, with the two as predicted. */
export function optimalMetric(patches: Patches, indicators: ErrorIndicators, goal: MetricGoal) {
  const { mesh, areas } = patches;
  const { p, order } = indicators;
  const curvatures = patches.atVertices(indicators.curvatures, 3);
  const weights = indicators.weights && patches.atVertices(indicators.weights, 1);
  const perVertex = (value: (v: number) => number) =>
    Float64Array.from({ length: mesh.vertexSlots }, (_, v) => value(v));
  const spectra = Array.from({ length: mesh.vertexSlots }, (_, v) => eigen(curvatures, v));
  const high = perVertex((v) => Math.max(0, spectra[v].high));
  const low = perVertex((v) => Math.max(spectra[v].low, high[v] / goal.maxAspect ** 2));
  const shares = new Float64Array(mesh.vertexSlots);
  for (let h = 0; h < 3 * areas.length; h++) shares[mesh.origins[h]] += areas[triangleOf(h)] / 3;

  // The metric is the curvature times the factor that gives each cell the same error.
  const factors = perVertex((v) => {
    if (high[v] === 0) return 0;
    const root = Math.sqrt(high[v] * low[v]);
    return order === 2 ? pow(root, -1 / (p + 1)) : Math.sqrt(((weights?.[v] ?? 1) * (high[v] + low[v])) / root);
  });
  const [coarsest, finest] = [pow(goal.maxSize, -2), pow(goal.minSize, -2)];
  const [across, along, scratch] = [0, 1, 2].map(() => new Float64Array(mesh.vertexSlots));
  const scaleTo = (logScale: number) => {
    const scale = exp(logScale);
    for (let v = 0; v < high.length; v++) {
      across[v] = Math.max(coarsest, Math.min(finest, scale * factors[v] * high[v]));
      along[v] = Math.max(coarsest, Math.min(finest, scale * factors[v] * low[v]));
    }
  };
  const predictedCells = () => {
    for (let v = 0; v < high.length; v++) scratch[v] = Math.sqrt(Math.sqrt(across[v] * along[v]));
    let sum = 0;
    // The rule of the mid-sides, with the density there as log-Euclidean interpolation gives it.
    for (let h = 0; h < 3 * areas.length; h++)
      sum += areas[triangleOf(h)] * scratch[mesh.origins[h]] * scratch[mesh.origins[next(h)]];
    return sum / (3 * UNIT_AREA);
  };
  const predictedError = () => {
    for (let v = 0; v < high.length; v++) {
      scratch[v] =
        order === 2
          ? INTERPOLATION_CONSTANT * (high[v] / across[v] + low[v] / along[v]) * pow(shares[v], 1 / p)
          : Math.sqrt((weights?.[v] ?? 1) * (high[v] ** 2 / across[v] + low[v] ** 2 / along[v]) * shares[v]);
    }
    return pNorm(scratch, p);
  };

  // Outside this range of scales, every size is at a bound.
  let [below, above] = [Infinity, -Infinity];
  for (let v = 0; v < high.length; v++) {
    if (factors[v] === 0) continue;
    below = Math.min(below, log(coarsest / (factors[v] * high[v])));
    above = Math.max(above, log(finest / (factors[v] * low[v])));
  }
  if (below > above) below = above = 0;
  for (let step = 0; step < BISECTIONS; step++) {
    const middle = (below + above) / 2;
    scaleTo(middle);
    if (goal.tolerance === undefined ? predictedCells() < goal.cells : predictedError() > goal.tolerance)
      below = middle;
    else above = middle;
  }
  scaleTo(above);
  const metric = new Float64Array(3 * mesh.vertexSlots);
  for (const [v, { x, y }] of spectra.entries()) addSpectrum(metric, v, x, y, across[v], along[v]);
  return { metric, predictedCells: Math.round(predictedCells()), predictedError: predictedError() };
}
