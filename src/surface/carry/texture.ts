// Texture coordinates are given per corner. Their seams are kept as lines, and each side of one is read on its own side.
import { DisjointSets } from '../../geometry/disjoint-sets.js';
import type { Attribute } from '../../mesh/attributes.js';
import type { MeshData } from '../../mesh/data.js';
import { cornerMean } from '../../mesh/fields.js';
import { UV } from '../../mesh/texture.js';
import { LINE, NONE, next, triangleOf } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import type { DiscreteSurface } from '../model/discrete.js';
import { FOUND } from '../model/layout.js';
import type { Sources } from '../model/sources.js';
import type { Embedding } from '../sizing/embedding.js';

/** Coordinates that differ by less than a hundredth of a pixel of a large image are the same. */
const SAME = 1e-6;

export function textureOf({ cellAttributes, quads, dimension }: MeshData): Attribute | undefined {
  return cellAttributes.find(
    ({ name, components }) => name === UV && components === 6 && quads.length === 0 && dimension === 3,
  );
}

export class Texture {
  /** Marks the seams on the repaired mesh, and takes the attribute off it. */
  constructor(
    private readonly given: Attribute,
    private readonly sources: Sources,
    mesh: Mesh,
  ) {
    mesh.cellAttributes = mesh.cellAttributes.filter(({ name }) => name !== UV);
    const [own, other] = [new Float64Array(2), new Float64Array(2)];
    for (let h = 0; h < 3 * mesh.triangleSlots; h++) {
      if (mesh.twins[h] === NONE || mesh.isLine(h)) continue;
      sources.pairAt(given.values, triangleOf(h), mesh.coords, mesh.origins[h], own);
      sources.pairAt(given.values, triangleOf(mesh.twins[h]), mesh.coords, mesh.origins[h], other);
      if (own.some((x, k) => Math.abs(x - other[k]) > SAME || Number.isNaN(x) !== Number.isNaN(other[k])))
        mesh.markEdge(h, LINE, FOUND);
    }
  }

  /** As `carryFields` does. */
  carry(surface: DiscreteSurface, embedding: Embedding, mesh: Mesh, originals: Int32Array): void {
    const { values } = mesh.addAttributeLike('cell', this.given);
    const wedges = new DisjointSets(3 * mesh.triangleSlots);
    for (let h = 0; h < 3 * mesh.triangleSlots; h++) if (!mesh.isLine(h)) wedges.join(h, next(mesh.twins[h]));
    const point = new Float64Array(3);
    for (let h = 0; h < 3 * mesh.triangleSlots; h++) {
      if (wedges.find(h) !== h) continue;
      const [t, v] = [triangleOf(h), mesh.origins[h]];
      // From the middle of the triangle, a walk that crosses no line reaches the corner on the right side of a seam.
      for (let k = 0; k < 3; k++) point[k] = cornerMean(mesh, t, mesh.coords, 3, k);
      const inside = surface.locate(mesh.regions[t], point, embedding.hintIn(originals[v], mesh.regions[t]));
      const under = surface.finder.walk(mesh.coords, v, inside, false);
      this.sources.pairAt(this.given.values, under, mesh.coords, v, values.subarray(2 * h));
    }
    for (let h = 0; h < 3 * mesh.triangleSlots; h++)
      values.copyWithin(2 * h, 2 * wedges.find(h), 2 * wedges.find(h) + 2);
  }
}
