// The estimator of Esfandiar, Porta, Perotto and Guadagnini (2014), equation for equation.
import { UNIT_AREA } from '../geometry/plane.js';
import { addOuter, contract, rootDeterminant, trace } from '../linalg/tensor.js';
import { type ErrorIndicators, pNorm, type SampledFields } from './estimator.js';

/**
 * G_K of eq. 11 for each cell K: the integral of E ⊗ E over the cells that touch K. E is their mean gradient by area
 * (eq. 17), one constant for the whole patch, less each one's own.
 */
function patchTensors({ patches, columns }: SampledFields): Float64Array {
  const { areas, cells, ofCorner } = patches;
  const tensors = new Float64Array(3 * areas.length);
  const gradients = columns.map((column) => patches.gradients(column));
  const seenFrom = new Int32Array(areas.length).fill(-1);
  const patch: number[] = [];
  for (let k = 0; k < areas.length; k++) {
    patch.length = 0;
    for (let h = 3 * k; h < 3 * k + 3; h++) {
      for (const t of cells[ofCorner[h]]) {
        if (seenFrom[t] !== k) patch.push(t);
        seenFrom[t] = k;
      }
    }
    for (const own of gradients) {
      let [x, y, area] = [0, 0, 0];
      for (const t of patch) {
        x += areas[t] * own[2 * t];
        y += areas[t] * own[2 * t + 1];
        area += areas[t];
      }
      for (const t of patch) addOuter(tensors, k, x / area - own[2 * t], y / area - own[2 * t + 1], areas[t]);
    }
  }
  return tensors;
}

/** η_K of eq. 16. A cell's shape is 3 Σ λᵢ² rᵢ ⊗ rᵢ, and the root of its determinant is the area over `UNIT_AREA`. */
function localErrors({ patches, shapes }: SampledFields, tensors: Float64Array): Float64Array {
  return patches.areas.map((area, k) => Math.sqrt((Math.max(0, contract(shapes, tensors, k)) * UNIT_AREA) / area));
}

/** η of eq. 15. */
export function anisotropicError(subject: SampledFields): number {
  return pNorm(localErrors(subject, patchTensors(subject)), 2);
}

/** The errors of eq. 16, and the metric of eq. 22 and 23, which comes to 2 G_K / (3 λ₁ λ₂ τ²) for an error τ in each cell. */
export function patchwise(subject: SampledFields): ErrorIndicators {
  const { patches } = subject;
  const tensors = patchTensors(subject);
  const errors = localErrors(subject, tensors);
  const perCell = pNorm(errors, 2) / Math.sqrt(errors.length);
  const metric = patches.average(tensors.map((value, i) => (2 * UNIT_AREA * value) / patches.areas[Math.floor(i / 3)]));
  // `optimalMetric` multiplies a curvature by the root of its trace over its root determinant, which is undone here.
  const curvatures = metric.map((value, i) => {
    const p = Math.floor(i / 3);
    const sum = trace(metric, p);
    return sum && (value / perCell) * Math.sqrt(Math.max(rootDeterminant(metric, p), 1e-5 * sum) / (sum * UNIT_AREA));
  });
  return { errors, p: 2, curvatures, order: 1 };
}
