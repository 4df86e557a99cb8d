// Estimators built on the gap between the recovered gradient and the field's own. See Esfandiar et al. on
// anisotropic space-time adaptation, and Picasso and Loseille for the weighting by residuals.
import { entryAt } from '../linalg/tensors.js';
import type { ErrorIndicators, SampledFields } from './estimator.js';

/** Per cell, the mean of E ⊗ E, where E is the recovered gradient less the field's. Exact for linear E. */
export function recoveredGradientErrors({ patches, columns }: SampledFields): Float64Array {
  const { dimension: d, corners, tensors, cellCount } = patches.mesh;
  const gradientErrors = new Float64Array(tensors.width * cellCount);
  const [gap, sum] = [new Float64Array(d), new Float64Array(d)];
  const weight = 1 / (corners * (corners + 1));
  for (const column of columns) {
    const own = patches.gradients(column);
    const recovered = patches.average(own);
    for (let t = 0; t < cellCount; t++) {
      for (let k = 0; k < d; k++) sum[k] = 0;
      for (let h = corners * t; h < corners * (t + 1); h++) {
        for (let k = 0; k < d; k++) sum[k] += gap[k] = recovered[d * patches.ofCorner[h] + k] - own[d * t + k];
        tensors.addOuter(gradientErrors, t, gap, 0, weight);
      }
      tensors.addOuter(gradientErrors, t, sum, 0, weight);
    }
  }
  return gradientErrors;
}

/** Per cell, the sum of D ⊗ D over its edges, where D is the change of the recovered gradient along an edge. */
function gradientSpread({ patches, columns }: SampledFields): Float64Array {
  const { ofCorner } = patches;
  const { dimension: d, corners, tensors, cellCount, edges } = patches.mesh;
  const [spread, change] = [new Float64Array(tensors.width * cellCount), new Float64Array(d)];
  for (const column of columns) {
    const recovered = patches.average(patches.gradients(column));
    for (let t = 0; t < cellCount; t++) {
      for (let e = 0; e < edges.length; e++) {
        const a = d * ofCorner[corners * t + edges[e][0]];
        const b = d * ofCorner[corners * t + edges[e][1]];
        for (let k = 0; k < d; k++) change[k] = recovered[b + k] - recovered[a + k];
        tensors.addOuter(spread, t, change, 0, 1);
      }
    }
  }
  return spread;
}

/**
 * Per patch, the tensor G whose shape the best cell has. Its trace is that of the gradient errors, but its shape is that of
 * the spread: the errors of a cell mostly mirror the cell's own shape, and would never stretch it enough.
 */
function errorTensors(subject: SampledFields, gradientErrors: Float64Array): Float64Array {
  const { tensors } = subject.patches.mesh;
  const [g, spread] = [gradientErrors, gradientSpread(subject)].map((table) => subject.patches.average(table));
  return g.map((value, i) => {
    const p = Math.floor(i / tensors.width);
    return tensors.trace(spread, p) > 0 ? (spread[i] * tensors.trace(g, p)) / tensors.trace(spread, p) : value;
  });
}

/**
 * The error of the gradient in L2. G is about H C H for Hessian H and present shape C, so as a metric it
 * overshoots by as much as C is off. The geometric mean of G and C⁻¹ has the same fixed point, and does not swing.
 */
export function zz(subject: SampledFields, gradientErrors: Float64Array, isotropic: boolean): ErrorIndicators {
  const { patches, shapes } = subject;
  const { tensors, dimension } = patches.mesh;
  const [g, c] = [errorTensors(subject, gradientErrors), patches.average(shapes)];
  for (const table of [g, c]) patches.flatten(table, 0.5);
  const curvatures = new Float64Array(g.length);
  for (let p = 0; p < patches.count; p++) {
    if (tensors.trace(g, p) === 0) continue;
    if (!isotropic) tensors.meanWithInverse(g, c, p, curvatures);
    for (let k = 0; isotropic && k < dimension; k++)
      curvatures[tensors.width * p + entryAt(k, k)] = Math.sqrt(tensors.trace(g, p) / tensors.trace(c, p));
  }
  patches.flatten(curvatures, 0);
  const errors = patches.measures.map((measure, t) => Math.sqrt(measure * tensors.trace(gradientErrors, t)));
  return { errors, p: 2, curvatures: patches.smooth(curvatures), order: 1 };
}

/** η² = ρ ω of Picasso and Loseille (eq. 6, 7), with the caller's residual norm ρ on each cell. */
export function residualWeighted(
  subject: SampledFields,
  gradientErrors: Float64Array,
  residuals: ArrayLike<number>,
): ErrorIndicators {
  const { patches, shapes } = subject;
  const { tensors, dimension, corners } = patches.mesh;
  const plain = zz(subject, gradientErrors, false);
  const around = patches.onCells(patches.average(gradientErrors), tensors.width);
  // The squared semi-axes of a cell's ellipsoid are this share of the eigenvalues of its shape.
  const share = dimension / (2 * corners);
  const errors = patches.measures.map((measure, t) =>
    Math.sqrt(residuals[t] * Math.sqrt(share * measure * tensors.contract(shapes, around, t))),
  );
  const density = (table: Float64Array) => patches.average(table.map((error, t) => error ** 2 / patches.measures[t]));
  const unweighted = density(plain.errors);
  return {
    ...plain,
    errors,
    weights: density(errors).map((value, p) => (unweighted[p] > 0 ? value / unweighted[p] : 0)),
  };
}
