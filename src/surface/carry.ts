import { copyRow } from '../geometry/space.js';
import { blend } from '../mesh/attributes.js';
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
      .map((field) => [field, mesh.addAttributeLike(on, field)]);
    for (let row = 0; pairs.length > 0 && row < (on === 'vertex' ? mesh.vertexSlots : mesh.triangleSlots); row++) {
      const h = on === 'vertex' ? mesh.outgoing[row] : 3 * row;
      const patch = mesh.regions[triangleOf(h)];
      copyRow(mesh.coords, mesh.origins[h], point, 0);
      if (on === 'cell') for (let k = 0; k < 3; k++) point[k] = cornerMean(mesh, row, mesh.coords, 3, k);
      const t = surface.locate(patch, point, embedding.hintIn(originals[mesh.origins[h]], patch));
      const [a, b, c] = finder.origins.subarray(3 * t, 3 * t + 3);
      for (const [field, { components: n, values }] of pairs) {
        for (let k = 0; k < n; k++)
          values[row * n + k] =
            on === 'cell' ? field.values[t * n + k] : blend(field, k, a, b, c, finder.foot[1], finder.foot[2]);
      }
    }
  }
}
