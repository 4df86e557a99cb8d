import { InputError } from '../errors.js';
import { type Box, type Point, pointAt, ringArea } from '../geometry/plane.js';
import { type Polygon, polygonLocator } from '../geometry/polygon.js';
import type { SegmentDomain } from '../geometry/shapes.js';
import { parseNumber, type Warn } from '../io/text.js';
import { NONE, next } from '../mesh/handles.js';
import { triangulate } from '../planar/triangulate.js';
import { aboutFile } from './files.js';
import { loadDomain } from './load.js';

/** The outline of a fracture domain, from `x0,y0,x1,y1` or the name of a GeoJSON or .poly file. */
export async function loadOutline(boxOrPath: string, warn?: Warn): Promise<Box | Polygon[]> {
  if (boxOrPath.includes(',') && !/\.[a-z]{2,}$/i.test(boxOrPath)) {
    const box = boxOrPath.split(',').map((word) => parseNumber(word.trim()));
    if (box.length === 4 && box.every(Number.isFinite) && box[0] < box[2] && box[1] < box[3]) return box as Box;
    throw new InputError(`domain must be four numbers x0,y0,x1,y1 with x0 < x1 and y0 < y1, got ${boxOrPath}`);
  }
  const domain = await loadDomain(boxOrPath, warn);
  if (!('polygons' in domain)) return aboutFile(boxOrPath, () => polygonsOf(domain));
  if (domain.lines?.length) warn?.(`${boxOrPath}: only the polygons are used, not the lines`);
  return domain.polygons;
}

/** Meshing a graph settles what is inside it; the mesh's border then gives the rings. */
function polygonsOf(domain: SegmentDomain): Polygon[] {
  const { coords, origins, twins, triangleSlots } = triangulate({ ...domain, regions: [] }).mesh;
  const seen = new Set<number>();
  const rings: Point[][] = [];
  for (let start = 0; start < 3 * triangleSlots; start++) {
    if (twins[start] !== NONE || seen.has(start)) continue;
    const ring: Point[] = [];
    for (let h = start; !seen.has(h); ) {
      seen.add(h);
      ring.push(pointAt(coords, origins[h]));
      for (h = next(h); twins[h] !== NONE; ) h = next(twins[h]);
    }
    rings.push(ring);
  }
  // Largest first, so that an island in a hole comes later and wins.
  const outer = rings.filter((ring) => ringArea(ring) > 0).sort((p, q) => ringArea(q) - ringArea(p));
  const polygons = outer.map((ring) => [ring]);
  const polygonAt = polygonLocator(outer.map((ring) => [ring]));
  for (const hole of rings.filter((ring) => ringArea(ring) < 0)) {
    const [[ax, ay], [bx, by]] = hole;
    polygons[polygonAt((ax + bx) / 2, (ay + by) / 2)].push(hole);
  }
  return polygons;
}
