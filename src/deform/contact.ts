import { selfIntersections } from '../mesh/crossings.js';
import type { Triangle } from '../mesh/triangle/handles.js';
import type { Mesh } from '../mesh/triangle/mesh.js';

/** The triangles of a mesh that pass through others, two entries a pair. The mesh may have gaps in its numbering. */
export function crossingTriangles(mesh: Mesh): Triangle[] {
  const [slots, corners] = [new Int32Array(mesh.triangleCount), new Int32Array(3 * mesh.triangleCount)];
  for (let t = 0, count = 0; t < mesh.triangleSlots; t++) {
    if (!mesh.hasTriangle(t)) continue;
    for (let k = 0; k < 3; k++) corners[3 * count + k] = mesh.origins[3 * t + k];
    slots[count++] = t;
  }
  return selfIntersections(mesh.coords.subarray(0, 3 * mesh.vertexSlots), corners).map((t) => slots[t]);
}
