import { InputError } from '../errors.js';
import type { HalfEdge } from '../mesh/triangle/handles.js';
import type { Mesh } from '../mesh/triangle/mesh.js';
import { findSide } from '../mesh/triangle/sides.js';

/** A fixed pressure, or a flow rate into the domain per unit length of the side. */
export type SideCondition = { pressure: number } | { flux: number };

export interface Side {
  name: string;
  condition: SideCondition;
  faces: HalfEdge[];
}

/** Checks each side's condition and finds its border faces. */
export function findSides(mesh: Mesh, conditions: Record<string, SideCondition>): Side[] {
  const owners = new Map<HalfEdge, string>();
  return Object.entries(conditions).map(([name, condition]) => {
    const values = Object.values(condition);
    if (values.length !== 1 || !Number.isFinite(values[0]) || !('pressure' in condition || 'flux' in condition)) {
      throw new InputError(`side "${name}" needs one finite number, either a pressure or a flux`);
    }
    const faces = findSide(mesh, name);
    for (const h of faces) {
      if (owners.has(h)) throw new InputError(`the sides "${owners.get(h)}" and "${name}" overlap`);
      owners.set(h, name);
    }
    return { name, condition, faces };
  });
}
