import { type CollapseGuard, type FlipGuard, tryCollapse, tryFlip } from '../../mesh/triangle/guarded.js';
import { type HalfEdge, NONE, type Vertex } from '../../mesh/triangle/handles.js';
import { type Embedding, INVERTED } from './embedding.js';

const MOST_SWEEPS = 8;
/** An edit must leave less than this fraction of the inverted area, so that the sweeps come to rest. */
const SHRINK = 0.9;

/** Removes triangles that face against the surface, by any flip or collapse that shrinks their area, whatever its length. */
export function removeInversions(embedding: Embedding): void {
  const { mesh, features } = embedding;
  const { origins } = mesh;
  const flipHelps: FlipGuard = (a, b, c, d) =>
    embedding.inversion(c, a, d) + embedding.inversion(d, b, c) <
    SHRINK * (embedding.inversion(c, a, b) + embedding.inversion(d, b, a));
  const mergeHelps = (lost: Vertex, kept: Vertex, h: HalfEdge) =>
    embedding.isFree(lost, h) && embedding.inversionAround(lost, kept) < SHRINK * embedding.inversionAround(lost);
  const endToKeep: CollapseGuard = (a, b, h) => (mergeHelps(a, b, h) ? b : mergeHelps(b, a, h) ? a : NONE);
  for (let sweep = 0, edits = 1; edits > 0 && sweep < MOST_SWEEPS; sweep++) {
    edits = 0;
    for (let h = 0; h < 3 * mesh.triangleSlots; h += 3) {
      if (!mesh.hasTriangle(h / 3) || embedding.quality(origins[h], origins[h + 1], origins[h + 2]) > INVERTED / 2)
        continue;
      const sides = [h, h + 1, h + 2];
      if (
        sides.some((side) => tryFlip(mesh, side, flipHelps) !== NONE) ||
        sides.some((side) => tryCollapse(mesh, side, endToKeep, features) !== NONE)
      )
        edits++;
    }
  }
}
