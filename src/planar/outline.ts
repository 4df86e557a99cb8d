import { type Point, pointAt } from '../geometry/plane.js';
import type { Polygon } from '../geometry/polygon.js';
import { nestRings } from '../geometry/rings.js';
import type { SegmentDomain } from '../geometry/shapes.js';
import { triangulate } from './triangulate.js';

/** The polygons that a graph of segments encloses, less its holes. Lines inside them are left out. */
export function outlineOf(domain: SegmentDomain): Polygon[] {
  const { mesh } = triangulate({ ...domain, regions: [] });
  const isSeen = new Uint8Array(mesh.vertexSlots);
  const rings: Point[][] = [];
  for (let first = 0; first < mesh.vertexSlots; first++) {
    if (isSeen[first] || !mesh.onBorder[first]) continue;
    const ring: Point[] = [];
    for (let v = first; !isSeen[v]; v = mesh.target(mesh.firstAround(v))) {
      isSeen[v] = 1;
      ring.push(pointAt(mesh.coords, v));
    }
    rings.push(ring);
  }
  return nestRings(rings);
}
