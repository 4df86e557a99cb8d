// Where two sheets lie on each other, their two meshes would cross everywhere. Only that of the larger patch is kept.
import { dotRows, normalAt } from '../../geometry/space.js';
import { NONE, type Triangle } from '../../mesh/triangle/handles.js';
import { PARALLEL } from '../gaps.js';
import type { Reference } from '../reference.js';
import type { Solid } from '../solid/solid.js';
import type { Skin } from './skin.js';

/** The centre of a triangle, and a point near each corner, as weights of the second and third. */
const SAMPLES = [
  [1 / 3, 1 / 3],
  [0.02, 0.02],
  [0.96, 0.02],
  [0.02, 0.96],
];

/** Removes the triangles within `contact` of a larger patch of another sheet. Returns their area. */
export function removeCovered(skin: Skin, solid: Solid, reference: Reference, contact: number): number {
  const { finder } = reference;
  const { coords, corners, patches } = skin;
  const sheetOf = solid.sheetOfPatch;
  const areas = new Float64Array(reference.patchCount + 1);
  const [point, normal] = [new Float64Array(3), new Float64Array(3)];
  const patchOf = (t: Triangle) => finder.mesh.regions[t] + 1;
  for (let h = 0; h < finder.origins.length; h += 3)
    areas[patchOf(h / 3)] += normalAt(
      finder.coords,
      finder.origins[h],
      finder.origins[h + 1],
      finder.origins[h + 2],
      normal,
    );

  let removed = 0;
  for (const t of skin.triangles()) {
    const [a, b, c] = corners.subarray(3 * t, 3 * t + 3);
    const own = patches[t];
    const area = normalAt(coords, a, b, c, normal);
    const covers = (other: Triangle) => {
      const patch = patchOf(other);
      // Copies of one face differ by rounding, and all those between two sheets must go from the same one.
      const isCopy = Math.abs(areas[patch] - areas[own]) <= 1e-9 * areas[own];
      const isLarger = isCopy ? sheetOf[patch] < sheetOf[own] : areas[patch] > areas[own];
      return (
        isLarger && sheetOf[patch] !== sheetOf[own] && Math.abs(dotRows(normal, 0, finder.normals, other)) > PARALLEL
      );
    };
    const isCovered = SAMPLES.every(([wb, wc]) => {
      for (let k = 0; k < 3; k++)
        point[k] =
          coords[3 * a + k] +
          wb * (coords[3 * b + k] - coords[3 * a + k]) +
          wc * (coords[3 * c + k] - coords[3 * a + k]);
      const foot = reference.findInPatch(point, own, Math.sqrt(area), solid.room, 2 * solid.room);
      if (foot !== NONE) reference.moveToFoot(point, foot);
      return finder.tree.nearest(point, 0, contact * contact, covers) !== NONE;
    });
    if (!isCovered) continue;
    skin.removeTriangle(t);
    removed += area / 2;
  }
  if (removed === 0) return 0;
  // A line or corner that only the removed triangles had goes with them.
  for (const [a, b] of skin.lines.list()) if (!skin.hasEdge(a, b)) skin.lines.remove(a, b);
  for (let v = 0; v < skin.vertexSlots; v++) if (skin.around[v].length === 0) skin.pins[v] = 0;
  return removed;
}
