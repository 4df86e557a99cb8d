// The permeability of the matrix: a number or a symmetric tensor, for all cells or from a field.
import { InputError, requirePositive } from '../errors.js';
import type { Attribute } from '../mesh/attributes.js';
import type { Triangle } from '../mesh/triangle/handles.js';
import type { Mesh } from '../mesh/triangle/mesh.js';
import { standsFor } from '../names.js';
import { fieldReader } from './properties.js';

/** A symmetric permeability in the plane. */
export type PermeabilityTensor = [kxx: number, kxy: number, kyy: number];

/** By a field's width: the places of kxx, kxy, kyx and kyy in it. Two numbers are a diagonal; six or nine, a tensor of space. */
const LAYOUTS: Record<number, number[]> = {
  2: [0, -1, -1, 1],
  3: [0, 1, 1, 2],
  4: [0, 1, 2, 3],
  6: [0, 1, 1, 2],
  9: [0, 1, 3, 4],
};
/** Files round kxy and kyx, and may round them differently. */
const ASYMMETRY = 1e-6;

export function isIsotropic([xx, xy, yy]: PermeabilityTensor): boolean {
  return xy === 0 && xx === yy;
}

/** The geometric mean of the principal values. */
export function meanPermeability(tensor: PermeabilityTensor): number {
  return isIsotropic(tensor) ? tensor[0] : Math.sqrt(tensor[0] * tensor[2] - tensor[1] ** 2);
}

function isDefinite([xx, xy, yy]: PermeabilityTensor): boolean {
  return xx > 0 && xx * yy > xy * xy && xx * yy < Infinity;
}

function givenTensor(given: number | PermeabilityTensor): PermeabilityTensor {
  if (!Array.isArray(given)) {
    requirePositive('permeability', given);
    return [given, 0, given];
  }
  if (given.length === 3 && given.every(Number.isFinite) && isDefinite(given)) return given;
  throw new InputError(`the permeability ${given} must be kxx, kxy, kyy with kxx > 0 and kxx kyy > kxy²`);
}

function tensorReader({ name, components, kind, values }: Attribute): (t: Triangle) => PermeabilityTensor | undefined {
  const layout = components === 3 && kind === 'vector' ? LAYOUTS[2] : LAYOUTS[components];
  if (!layout) throw new InputError(`the field "${name}" has ${components} components, and so is no tensor`);
  return (t) => {
    const [xx, xy, yx, yy] = layout.map((k) => (k < 0 ? 0 : values[t * components + k]));
    if (Number.isNaN(xx + xy + yx + yy)) return undefined;
    const tensor: PermeabilityTensor = [xx, (xy + yx) / 2, yy];
    const isSealed = xx === 0 && isIsotropic(tensor);
    if ((isSealed || isDefinite(tensor)) && Math.abs(xy - yx) <= ASYMMETRY * (xx + yy)) return tensor;
    throw new InputError(
      `the field "${name}" holds [${xx}, ${xy}; ${yx}, ${yy}], which is not symmetric and positive definite; three components are kxx, kxy, kyy`,
    );
  };
}

/** The permeability of each triangle: from a cell field `permeability`, or else the one given. */
export function matrixPermeability(
  { cellAttributes }: Mesh,
  given: number | PermeabilityTensor = 1,
): (t: Triangle) => PermeabilityTensor {
  const usual = givenTensor(given);
  const wide = cellAttributes.find(({ name, components }) => components > 1 && standsFor(name, 'permeability'));
  const tensorOf = wide && tensorReader(wide);
  const scalarOf = fieldReader(
    cellAttributes.filter(({ components }) => components === 1),
    'permeability',
  );
  return (t) => {
    const scalar = scalarOf(t);
    return tensorOf?.(t) ?? (scalar === undefined ? usual : [scalar, 0, scalar]);
  };
}
