import { InputError } from '../errors.js';
import { boundingBox, resolution } from '../geometry/plane.js';
import { type HalfEdge, NONE, triangleOf } from '../mesh/handles.js';
import type { Mesh } from '../mesh/mesh.js';

/** A fixed pressure, or a flow rate into the domain per unit length of the side. */
export type SideCondition = { pressure: number } | { flux: number };

export interface Side {
  name: string;
  condition: SideCondition;
  faces: HalfEdge[];
}

/** In the order of a `Box`. */
export const BOX_SIDES = ['left', 'bottom', 'right', 'top'];

/** Finds each side's border faces: by tag name or number, or else by position on the bounding box. */
export function findSides(mesh: Mesh, conditions: Record<string, SideCondition>): Side[] {
  const { coords, edgeTags, tagNames } = mesh;
  const border: HalfEdge[] = [];
  for (let h = 0; h < 3 * mesh.triangleSlots; h++) {
    if (mesh.twins[h] === NONE && mesh.hasTriangle(triangleOf(h))) border.push(h);
  }
  const box = boundingBox(border.flatMap((h) => [coords[2 * mesh.origins[h]], coords[2 * mesh.origins[h] + 1]]));
  const owners = new Map<HalfEdge, string>();
  return Object.entries(conditions).map(([name, condition]) => {
    const values = Object.values(condition);
    if (values.length !== 1 || !Number.isFinite(values[0]) || !('pressure' in condition || 'flux' in condition)) {
      throw new InputError(`side "${name}" needs one finite number, either a pressure or a flux`);
    }
    let faces = border.filter((h) => tagNames.get(edgeTags[h]) === name || String(edgeTags[h]) === name);
    const wall = BOX_SIDES.indexOf(name);
    if (faces.length === 0 && wall >= 0) {
      const onWall = (v: number) => Math.abs(coords[2 * v + (wall % 2)] - box[wall]) <= resolution(box);
      faces = border.filter((h) => onWall(mesh.origins[h]) && onWall(mesh.target(h)));
    }
    if (faces.length === 0) {
      const known = new Set(border.map((h) => tagNames.get(edgeTags[h]) ?? edgeTags[h]));
      throw new InputError(`the mesh has no side "${name}"; its border tags are ${[...known].slice(0, 20).join(', ')}`);
    }
    for (const h of faces) {
      if (owners.has(h)) throw new InputError(`the sides "${owners.get(h)}" and "${name}" overlap`);
      owners.set(h, name);
    }
    return { name, condition, faces };
  });
}
