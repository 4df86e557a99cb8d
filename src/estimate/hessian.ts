import { pow } from '../geometry/elementary.js';
import { type ErrorIndicators, interpolationConstant, type SampledFields } from './estimator.js';
import { fitQuadratics } from './fit.js';

/** The error of the values in Lᵖ, from the recovered Hessians with their eigenvalues made positive. */
export function hessian({ patches, shapes, columns }: SampledFields, p: number): ErrorIndicators {
  const { tensors, corners } = patches.mesh;
  const curvatures = new Float64Array(tensors.width * patches.count);
  for (const { hessians } of fitQuadratics(patches, 'vertex', columns)) {
    for (let i = 0; i < patches.count; i++) tensors.mapEigenvalues(hessians, i, Math.abs);
    for (let i = 0; i < hessians.length; i++) curvatures[i] += hessians[i];
  }
  const onCells = patches.onCells(curvatures, tensors.width);
  const errors = patches.measures.map(
    (measure, t) => interpolationConstant(corners - 1) * tensors.contract(shapes, onCells, t) * pow(measure, 1 / p),
  );
  return { errors, p, curvatures, order: 2 };
}
