import { pow } from '../geometry/elementary.js';
import { addSpectrum, contract, eigen } from '../linalg/tensor.js';
import { type ErrorIndicators, INTERPOLATION_CONSTANT, type SampledFields } from './estimator.js';
import { fitQuadratics } from './fit.js';

/** The error of the values in Lᵖ, from the recovered Hessians with their eigenvalues made positive. */
export function hessian({ patches, shapes, columns }: SampledFields, p: number): ErrorIndicators {
  const curvatures = new Float64Array(3 * patches.count);
  for (const { hessians } of fitQuadratics(patches, 'vertex', columns)) {
    for (let i = 0; i < patches.count; i++) {
      const { high, low, x, y } = eigen(hessians, i);
      addSpectrum(curvatures, i, x, y, Math.abs(high), Math.abs(low));
    }
  }
  const onCells = patches.onCells(curvatures, 3);
  const errors = patches.areas.map(
    (area, t) => INTERPOLATION_CONSTANT * contract(shapes, onCells, t) * pow(area, 1 / p),
  );
  return { errors, p, curvatures, order: 2 };
}
