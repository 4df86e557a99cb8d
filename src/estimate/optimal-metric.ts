import { exp, log, pow } from '../geometry/elementary.js';
import { integralOfDensity } from '../metric/metric.js';
import { type ErrorIndicators, interpolationConstant, pNorm } from './estimator.js';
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
  const { mesh, measures } = patches;
  const { dimension, tensors, vertexCount, vertices, corners } = mesh;
  // On a surface, the least eigenvalue is that of the normal, and does not count.
  const d = corners - 1;
  const { p, order } = indicators;
  const table = patches.atVertices(indicators.curvatures, tensors.width);
  const weights = indicators.weights && patches.atVertices(indicators.weights, 1);
  const [curvatures, axes] = [new Float64Array(d * vertexCount), new Float64Array(dimension * dimension * vertexCount)];
  const values = new Float64Array(dimension);
  const [factors, shares, scratch] = [0, 1, 2].map(() => new Float64Array(vertexCount));
  for (let h = 0; h < vertices.length; h++) shares[vertices[h]] += measures[(h / corners) | 0] / corners;
  for (let v = 0; v < vertexCount; v++) {
    tensors.spectrum(table, v, values, axes.subarray(dimension * dimension * v));
    for (let k = 0; k < d; k++) curvatures[d * v + k] = values[k];
    const high = Math.max(0, curvatures[d * v]);
    let [sum, root] = [0, 1];
    for (let k = d * v; k < d * (v + 1); k++) {
      curvatures[k] = Math.max(curvatures[k], high / goal.maxAspect ** 2);
      sum += curvatures[k];
      root *= Math.sqrt(curvatures[k]);
    }
    // The metric is the curvature times the factor that gives each cell the same error.
    if (high > 0 && order === 1) factors[v] = pow(((weights?.[v] ?? 1) * sum) / root, 2 / (d + 2));
    else if (high > 0) factors[v] = pow(root, -2 / ((order === 2 ? 2 * p : 1) + d));
  }
  const spans = order === 2 ? shares.map((share) => interpolationConstant(d) * pow(share, 1 / p)) : shares;
  const [coarsest, finest] = [pow(goal.maxSize, -2), pow(goal.minSize, -2)];
  const eigenvalues = new Float64Array(d * vertexCount);
  const scaleTo = (logScale: number) => {
    const scale = exp(logScale);
    for (let k = 0; k < curvatures.length; k++)
      eigenvalues[k] = Math.max(coarsest, Math.min(finest, scale * factors[(k / d) | 0] * curvatures[k]));
  };
  const predictedCells = () => {
    for (let v = 0; v < vertexCount; v++) {
      let product = 1;
      for (let k = d * v; k < d * (v + 1); k++) product *= eigenvalues[k];
      scratch[v] = Math.sqrt(product);
    }
    return integralOfDensity(mesh, scratch) / mesh.unitMeasure;
  };
  const predictedError = () => {
    for (let v = 0; v < vertexCount; v++) {
      let sum = 0;
      for (let k = d * v; k < d * (v + 1); k++)
        sum += (order === 1 ? curvatures[k] ** 2 : curvatures[k]) / eigenvalues[k];
      if (order === 'root') scratch[v] = Math.sqrt(sum) * spans[v];
      else scratch[v] = order === 2 ? sum * spans[v] : Math.sqrt((weights?.[v] ?? 1) * sum * spans[v]);
    }
    return pNorm(scratch, p);
  };

  // Outside this range of scales, every size is at a bound.
  let [below, above] = [Infinity, -Infinity];
  for (let v = 0; v < vertexCount; v++) {
    if (factors[v] === 0) continue;
    below = Math.min(below, log(coarsest / (factors[v] * curvatures[d * v])));
    above = Math.max(above, log(finest / (factors[v] * curvatures[d * v + d - 1])));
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
  const metric = new Float64Array(tensors.width * vertexCount);
  for (let v = 0; v < vertexCount; v++)
    for (let k = 0; k < dimension; k++)
      tensors.addOuter(metric, v, axes, dimension * v + k, eigenvalues[d * v + Math.min(k, d - 1)]);
  return { metric, predictedCells: Math.round(predictedCells()), predictedError: predictedError() };
}
