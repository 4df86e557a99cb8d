import { canCollapse, canFlip, collapseEdge, flipEdge } from '../../mesh/triangle/edits.js';
import type { HalfEdge } from '../../mesh/triangle/handles.js';
import { type Embedding, INVERTED } from './embedding.js';

const MOST_SWEEPS = 8;

/** Removes triangles that face against the surface, by any flip or collapse that shrinks their area, whatever its length. */
export function untangle(embedding: Embedding): void {
  const { mesh } = embedding;
  const { origins } = mesh;
  for (let sweep = 0, edits = 1; edits > 0 && sweep < MOST_SWEEPS; sweep++) {
    edits = 0;
    for (let h = 0; h < 3 * mesh.triangleSlots; h += 3) {
      if (!mesh.hasTriangle(h / 3) || embedding.quality(origins[h], origins[h + 1], origins[h + 2]) > INVERTED / 2)
        continue;
      const sides = [h, h + 1, h + 2];
      if (sides.some((side) => flip(embedding, side)) || sides.some((side) => collapse(embedding, side))) edits++;
    }
  }
}

function flip(embedding: Embedding, h: HalfEdge): boolean {
  const { mesh } = embedding;
  if (!canFlip(mesh, h)) return false;
  const [a, b, c, d] = [mesh.origins[h], mesh.target(h), mesh.apex(h), mesh.apex(mesh.twins[h])];
  const before = embedding.inversion(c, a, b) + embedding.inversion(d, b, a);
  const isBetter = embedding.inversion(c, a, d) + embedding.inversion(d, b, c) < 0.9 * before;
  if (isBetter) flipEdge(mesh, h);
  return isBetter;
}

function collapse(embedding: Embedding, h: HalfEdge): boolean {
  const { mesh, features } = embedding;
  const ends = [mesh.origins[h], mesh.target(h)];
  const lost = ends.find(
    (v, i) => embedding.isFree(v, h) && embedding.inversionAround(v, ends[1 - i]) < 0.9 * embedding.inversionAround(v),
  );
  if (lost === undefined || features.joinsLines(h) || !canCollapse(mesh, h)) return false;
  if (mesh.isLine(h)) features.mergeSides(lost);
  collapseEdge(mesh, h, ends[0] + ends[1] - lost);
  return true;
}
