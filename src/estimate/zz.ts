// Estimators built on the gap between the recovered gradient and the field's own. See Esfandiar et al. on
// anisotropic space-time adaptation, and Picasso and Loseille for the weighting by residuals.

import { addOuter, addSpectrum, contract, rootDeterminant, trace } from '../linalg/tensor.js';
import { next, triangleOf } from '../mesh/triangle/handles.js';
import type { ErrorIndicators, SampledFields } from './estimator.js';

/** Per triangle, the mean of E ⊗ E, where E is the recovered gradient less the field's. Exact for linear E. */
export function recoveredGradientErrors({ patches, columns }: SampledFields): Float64Array {
  const gradientErrors = new Float64Array(3 * patches.areas.length);
  for (const column of columns) {
    const own = patches.gradients(column);
    const recovered = patches.average(own);
    for (let t = 0; t < patches.areas.length; t++) {
      let [sumX, sumY] = [0, 0];
      for (let h = 3 * t; h < 3 * t + 3; h++) {
        const x = recovered[2 * patches.ofCorner[h]] - own[2 * t];
        const y = recovered[2 * patches.ofCorner[h] + 1] - own[2 * t + 1];
        addOuter(gradientErrors, t, x, y, 1 / 12);
        sumX += x;
        sumY += y;
      }
      addOuter(gradientErrors, t, sumX, sumY, 1 / 12);
    }
  }
  return gradientErrors;
}

/** Per triangle, the sum of D ⊗ D over its sides, where D is the change of the recovered gradient along a side. */
function gradientSpread({ patches, columns }: SampledFields): Float64Array {
  const { ofCorner } = patches;
  const spread = new Float64Array(ofCorner.length);
  for (const column of columns) {
    const recovered = patches.average(patches.gradients(column));
    for (let h = 0; h < ofCorner.length; h++) {
      const [a, b] = [2 * ofCorner[h], 2 * ofCorner[next(h)]];
      addOuter(spread, triangleOf(h), recovered[b] - recovered[a], recovered[b + 1] - recovered[a + 1], 1);
    }
  }
  return spread;
}

/**
 * Per patch, the tensor G whose shape the best cell has. Its trace is that of the gradient errors, but its shape is that of
 * the spread: the errors of a cell mostly mirror the cell's own shape, and would never stretch it enough.
 */
function errorTensors(subject: SampledFields, gradientErrors: Float64Array): Float64Array {
  const [g, spread] = [gradientErrors, gradientSpread(subject)].map((table) => subject.patches.average(table));
  return g.map((value, i) => {
    const p = Math.floor(i / 3);
    return trace(spread, p) > 0 ? (spread[i] * trace(g, p)) / trace(spread, p) : value;
  });
}

/**
 * The error of the gradient in L2. G is about H C H for Hessian H and present shape C, so as a metric it
 * overshoots by as much as C is off. The geometric mean of G and C⁻¹ has the same fixed point, and does not swing.
 */
export function zz(subject: SampledFields, gradientErrors: Float64Array, isotropic: boolean): ErrorIndicators {
  const { patches, shapes } = subject;
  const [g, c] = [errorTensors(subject, gradientErrors), patches.average(shapes)];
  const curvatures = new Float64Array(g.length);
  for (let p = 0; p < patches.count; p++) {
    if (trace(g, p) === 0) continue;
    if (isotropic) {
      const curvature = Math.sqrt(trace(g, p) / trace(c, p));
      addSpectrum(curvatures, p, 1, 0, curvature, curvature);
      continue;
    }
    const [rootG, rootC] = [rootDeterminant(g, p), Math.max(rootDeterminant(c, p), 1e-8 * trace(c, p))];
    const scale = Math.sqrt(contract(g, c, p) + 2 * rootG * rootC) || Infinity;
    const adjugate = [c[3 * p + 2], -c[3 * p + 1], c[3 * p]];
    for (let k = 0; k < 3; k++) curvatures[3 * p + k] = (g[3 * p + k] + (rootG / rootC) * adjugate[k]) / scale;
  }
  const errors = patches.areas.map((area, t) => Math.sqrt(area * trace(gradientErrors, t)));
  return { errors, p: 2, curvatures: patches.smooth(curvatures), order: 1 };
}

/** η² = ρ ω of Picasso and Loseille (eq. 6, 7), with the caller's residual norm ρ on each triangle. */
export function residualWeighted(
  subject: SampledFields,
  gradientErrors: Float64Array,
  residuals: ArrayLike<number>,
): ErrorIndicators {
  const { patches, shapes } = subject;
  const plain = zz(subject, gradientErrors, false);
  const around = patches.onCells(patches.average(gradientErrors), 3);
  // The squared semi-axes of a triangle's ellipse are a third of the eigenvalues of its shape.
  const errors = patches.areas.map((area, t) =>
    Math.sqrt(residuals[t] * Math.sqrt((area * contract(shapes, around, t)) / 3)),
  );
  const density = (table: Float64Array) => patches.average(table.map((error, t) => error ** 2 / patches.areas[t]));
  const unweighted = density(plain.errors);
  return {
    ...plain,
    errors,
    weights: density(errors).map((value, p) => (unweighted[p] > 0 ? value / unweighted[p] : 0)),
  };
}
