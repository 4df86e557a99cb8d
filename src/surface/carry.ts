import { copyRow } from '../geometry/space.js';
import { cornerMean, fieldsOf } from '../mesh/fields.js';
import { triangleOf } from '../mesh/triangle/handles.js';
import type { Mesh } from '../mesh/triangle/mesh.js';
import type { DiscreteSurface } from './model/discrete.js';
import type { Embedding } from './sizing/embedding.js';

/** Gives `mesh`, whose vertex i is the embedding's `originals[i]`, the fields of the surface at the nearest points. */
export function carryFields(surface: DiscreteSurface, embedding: Embedding, mesh: Mesh, originals: Int32Array): void {
  const { finder } = surface;
  const point = new Float64Array(3);
  for (const on of ['vertex', 'cell'] as const) {
    const pairs = fieldsOf(finder.mesh)
      .filter((field) => field.on === on)
      .map((field) => [field, mesh.addAttribute(on, field.name, field.components)]);
    for (let row = 0; pairs.length > 0 && row < (on === 'vertex' ? mesh.vertexSlots : mesh.triangleSlots); row++) {
      const h = on === 'vertex' ? mesh.outgoing[row] : 3 * row;
      const patch = mesh.regions[triangleOf(h)];
      copyRow(mesh.coords, mesh.origins[h], point, 0);
      if (on === 'cell') for (let k = 0; k < 3; k++) point[k] = cornerMean(mesh, row, mesh.coords, 3, k);
      const t = surface.locate(patch, point, embedding.hintIn(originals[mesh.origins[h]], patch));
      for (const [{ components: n, values }, carried] of pairs) {
        for (let k = 0; k < n; k++) {
          const at = (corner: number) => values[finder.origins[3 * t + corner] * n + k];
          carried.values[row * n + k] =
            on === 'cell'
              ? values[t * n + k]
              : at(0) + finder.foot[1] * (at(1) - at(0)) + finder.foot[2] * (at(2) - at(0));
        }
      }
    }
  }
}
