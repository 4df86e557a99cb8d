// The anisotropic estimator of Artina et al., sections 2.3 and 3.1, for any system of equations: each unknown's residual
// is weighted by how much that unknown changes along the axes of the cell.
import { InputError } from '../errors.js';
import type { Field } from '../mesh/fields.js';
import type { ErrorIndicators } from './estimator.js';
import type { Patches } from './patches.js';

/** The cell field `u_residual` holds the norm of the residual for each component of the vertex field `u`. */
export const RESIDUAL_SUFFIX = '_residual';

/** Each field that is no residual, with its residual. */
export function pairResiduals(fields: readonly Field[]): [field: Field, residual: Field][] {
  const isResidual = ({ name, on }: Field) => on === 'cell' && name.endsWith(RESIDUAL_SUFFIX);
  const unknowns = fields.filter((field) => !isResidual(field));
  if (unknowns.length === 0) throw new InputError(`"${fields[0].name}" needs the field whose residual it is`);
  return unknowns.map((field) => {
    const { name, on, components } = field;
    if (on !== 'vertex') throw new InputError(`residual-weighted takes fields on the vertices, and "${name}" is not`);
    const residual = fields.find((other) => isResidual(other) && other.name === name + RESIDUAL_SUFFIX);
    if (residual?.components !== components)
      throw new InputError(
        `residual-weighted needs a cell field "${name}${RESIDUAL_SUFFIX}" with as many components as "${name}", which has ${components}`,
      );
    const negative = residual.values.findIndex((value) => value < 0);
    if (negative < 0) return [field, residual];
    const cell = Math.floor(negative / components) + 1;
    throw new InputError(`"${residual.name}" is negative in cell ${cell}, but must be a norm`);
  });
}

/** Per cell, Γ of eq. 22: the sum over the components of ρ² G / |K|², with G = ∫ ∇w ⊗ ∇w over the cells that touch it. */
function errorTensors(patches: Patches, fields: readonly Field[]): Float64Array {
  const { mesh, measures, ofCorner, cells } = patches;
  const { tensors, corners, cellCount } = mesh;
  const sums = new Float64Array(tensors.width * cellCount);
  for (const [{ components: n, values }, residual] of pairResiduals(fields)) {
    for (let k = 0; k < n; k++) {
      const gradients = patches.gradients(Float64Array.from(patches.vertices, (v) => values[n * v + k]));
      const seenFrom = new Int32Array(cellCount).fill(-1);
      for (let h = 0; h < ofCorner.length; h++) {
        const t = (h / corners) | 0;
        const weight = (residual.values[n * t + k] / measures[t]) ** 2;
        for (let at = cells.starts[ofCorner[h]]; at < cells.starts[ofCorner[h] + 1]; at++) {
          const other = cells.entries[at];
          if (seenFrom[other] !== t) tensors.addOuter(sums, t, gradients, other, weight * measures[other]);
          seenFrom[other] = t;
        }
      }
    }
  }
  return sums;
}

/** η = |K| √(Σ λ² r·Γ r) over the semi-axes λ r of the cell's ellipsoid (eq. 20, 21). The errors add up. */
export function weightedResiduals(patches: Patches, fields: readonly Field[]): ErrorIndicators {
  const { tensors, dimension, corners } = patches.mesh;
  // The squared semi-axes are this share of the eigenvalues of the cell's shape.
  const share = dimension / (2 * corners);
  const gammas = errorTensors(patches, fields).map((value) => share * value);
  const shapes = patches.shapes();
  const errors = patches.measures.map((measure, t) => measure * Math.sqrt(tensors.contract(shapes, gammas, t)));
  // Γ is the square of an error. Its plain mean would give a whole patch the size that its worst cell asks for.
  const traceAt = (table: Float64Array, i: number) => tensors.trace(table, Math.floor(i / tensors.width));
  const roots = patches.average(gammas.map((value, i) => value && value / Math.sqrt(traceAt(gammas, i))));
  return { errors, p: 1, curvatures: roots.map((value, i) => value * traceAt(roots, i)), order: 'root' };
}
