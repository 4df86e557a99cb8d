// The estimator of Esfandiar, Porta, Perotto and Guadagnini (2014), equation for equation. They work in the plane; in
// space, the powers of a cell's measure are those that keep the units.
import { pow } from '../geometry/elementary.js';
import { type ErrorIndicators, pNorm, type SampledFields } from './estimator.js';

/**
 * G_K of eq. 11 for each cell K: the integral of E ⊗ E over the cells that touch K. E is their mean gradient by measure
 * (eq. 17), one constant for the whole patch, less each one's own.
 */
function patchTensors({ patches, columns }: SampledFields): Float64Array {
  const { measures, cells, ofCorner } = patches;
  const { dimension: d, corners, tensors } = patches.mesh;
  const table = new Float64Array(tensors.width * measures.length);
  const gradients = columns.map((column) => patches.gradients(column));
  const seenFrom = new Int32Array(measures.length).fill(-1);
  const patch: number[] = [];
  const [mean, gap] = [new Float64Array(d), new Float64Array(d)];
  for (let cell = 0; cell < measures.length; cell++) {
    patch.length = 0;
    let whole = 0;
    for (let h = corners * cell; h < corners * (cell + 1); h++) {
      for (let i = cells.starts[ofCorner[h]]; i < cells.starts[ofCorner[h] + 1]; i++) {
        const t = cells.entries[i];
        if (seenFrom[t] === cell) continue;
        seenFrom[t] = cell;
        patch.push(t);
        whole += measures[t];
      }
    }
    for (const own of gradients) {
      for (let k = 0; k < d; k++) mean[k] = 0;
      for (const t of patch) for (let k = 0; k < d; k++) mean[k] += measures[t] * own[d * t + k];
      for (const t of patch) {
        for (let k = 0; k < d; k++) gap[k] = mean[k] / whole - own[d * t + k];
        tensors.addOuter(table, cell, gap, 0, measures[t]);
      }
    }
  }
  return table;
}

/** η_K of eq. 16. A triangle's shape is 3 Σ λᵢ² rᵢ ⊗ rᵢ, and the root of its determinant is the area over that of the unit cell. */
function localErrors({ patches, shapes }: SampledFields, table: Float64Array): Float64Array {
  const { tensors, unitMeasure, dimension } = patches.mesh;
  return patches.measures.map((measure, k) =>
    Math.sqrt(tensors.contract(shapes, table, k) * pow(unitMeasure / measure, 2 / dimension)),
  );
}

/** η of eq. 15. */
export function anisotropicError(subject: SampledFields): number {
  return pNorm(localErrors(subject, patchTensors(subject)), 2);
}

/** The errors of eq. 16, and the metric of eq. 22 and 23, which in the plane comes to 2 G_K / (3 λ₁ λ₂ τ²) for an error τ in each cell. */
export function patchwise(subject: SampledFields): ErrorIndicators {
  const { patches } = subject;
  const { tensors, unitMeasure, dimension: d } = patches.mesh;
  const { width } = tensors;
  const table = patchTensors(subject);
  const errors = localErrors(subject, table);
  const perCell = pNorm(errors, 2) / Math.sqrt(errors.length);
  const curvatures = patches.average(table.map((value, i) => value / patches.measures[(i / width) | 0]));
  for (let p = 0; p < patches.count; p++) {
    const sum = tensors.trace(curvatures, p);
    if (sum === 0) continue;
    const root = Math.max(tensors.rootDeterminant(curvatures, p), pow(1e-5, d - 1) * pow(sum, d / 2));
    const toMetric = pow((d * unitMeasure) / perCell ** 2, 2 / d) * pow(root, (4 - 2 * d) / d ** 2);
    // The curvature for which `optimalMetric` gives that metric, and predicts that error.
    const factor = perCell * Math.sqrt((pow(toMetric, 1 + d / 2) * root) / (unitMeasure * sum));
    for (let k = width * p; k < width * (p + 1); k++) curvatures[k] *= factor;
  }
  return { errors, p: 2, curvatures, order: 1 };
}
