import { atan2 } from '../../geometry/elementary.js';
import { DEGREE } from '../../geometry/plane.js';
import { controlCells } from './centres.js';
import { triangleOf } from './handles.js';
import type { Mesh } from './mesh.js';

/** Over the inner faces of a planar mesh: degrees between the face's normal and the line joining its cells' centroids. */
export function nonOrthogonality(mesh: Mesh, cells = controlCells(mesh, 'centroid')): { mean: number; max: number } {
  const { coords, origins, twins } = mesh;
  const { ofTriangle, centres } = cells;
  let [sum, max, faces] = [0, 0, 0];
  for (let h = 0; h < 3 * mesh.triangleSlots; h++) {
    if (!mesh.hasTriangle(triangleOf(h)) || twins[h] < h) continue;
    const here = 2 * ofTriangle[triangleOf(h)];
    const there = 2 * ofTriangle[triangleOf(twins[h])];
    if (here === there) continue;
    const dx = centres[there] - centres[here];
    const dy = centres[there + 1] - centres[here + 1];
    const ex = coords[2 * mesh.target(h)] - coords[2 * origins[h]];
    const ey = coords[2 * mesh.target(h) + 1] - coords[2 * origins[h] + 1];
    const angle = atan2(Math.abs(dx * ex + dy * ey), dx * ey - dy * ex) / DEGREE;
    sum += angle;
    max = Math.max(max, angle);
    faces++;
  }
  return { mean: sum / Math.max(1, faces), max };
}
