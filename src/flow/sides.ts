import { InputError } from '../errors.js';
import { parseFormula } from '../geometry/formula.js';
import type { Point } from '../geometry/plane.js';
import type { HalfEdge } from '../mesh/triangle/handles.js';
import type { Mesh } from '../mesh/triangle/mesh.js';
import { findSide } from '../mesh/triangle/sides.js';
import type { PlaneValue } from './sources.js';

/** A fixed pressure, or a flow rate into the domain per unit length of the side. */
export type SideCondition = { pressure: number } | { flux: number };

/** The same, where the value may be a formula or a function of x and y. */
export type VaryingCondition = { pressure: number | string | PlaneValue } | { flux: number | string | PlaneValue };

export interface Side {
  name: string;
  isFixed: boolean;
  /** Of the pressure if that is fixed, or else of the flux. */
  valueAt: (at: Point) => number;
  /** The value, if it was given as a number. */
  uniform?: number;
  faces: HalfEdge[];
}

/** Checks each side's condition and finds its border faces. */
export function findSides(mesh: Mesh, conditions: Record<string, VaryingCondition>): Side[] {
  const owners = new Map<HalfEdge, string>();
  return Object.entries(conditions).map(([name, condition]) => {
    const [given, ...others] = Object.values(condition);
    const value = typeof given === 'string' ? parseFormula(given, ['x', 'y']) : given;
    const isValue = typeof value === 'function' || Number.isFinite(value);
    if (others.length > 0 || !isValue || !('pressure' in condition || 'flux' in condition)) {
      throw new InputError(`side "${name}" needs one finite number or formula, either a pressure or a flux`);
    }
    const faces = findSide(mesh, name);
    for (const h of faces) {
      if (owners.has(h)) throw new InputError(`the sides "${owners.get(h)}" and "${name}" overlap`);
      owners.set(h, name);
    }
    const valueAt = (at: Point) => {
      const found = typeof value === 'number' ? value : value(...at);
      if (Number.isFinite(found)) return found;
      throw new InputError(`side "${name}" has the value ${found} at (${at.join(', ')})`);
    };
    return {
      name,
      isFixed: 'pressure' in condition,
      valueAt,
      faces,
      ...(typeof value === 'number' && { uniform: value }),
    };
  });
}
