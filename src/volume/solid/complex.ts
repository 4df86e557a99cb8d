// TetGen's piecewise linear complexes, as triangles.

import { InputError } from '../../errors.js';
import { offPlane, planeView, ringNormal } from '../../geometry/polygon3.js';
import type { PiecewiseLinearComplex, SegmentDomain } from '../../geometry/shapes.js';
import { boundingBox3, crossProduct, diagonalOfBox, type Point3 } from '../../geometry/space.js';
import { type MeshData, meshData, toData } from '../../mesh/data.js';
import { triangulate } from '../../planar/triangulate.js';

/** A facet may be this far from flat, as a share of its diagonal: files hold few digits. */
const WARP = 1e-3;

/** Points of no polygon are required. A polygon of one point is a corner, and one of two a line, tagged if its facet is no more. */
export function complexSurface({ points, facets }: PiecewiseLinearComplex): MeshData {
  const coords = points.flat();
  const [triangles, regions, lines, lineTags]: number[][] = [[], [], [], []];
  const [required, corner] = [new Set(points.keys()), new Set<number>()];
  facets.forEach((facet, f) => {
    const stray = facet.polygons.flat().find((v) => !points[v]);
    if (stray !== undefined) throw new InputError(`facet ${f + 1} uses point ${stray}, but there are ${points.length}`);
    for (const polygon of facet.polygons) {
      if (polygon.length === 1) corner.add(polygon[0]);
      if (polygon.length === 2) lines.push(...polygon);
      if (polygon.length > 1) for (const v of polygon) required.delete(v);
    }
    const corners = facetCorners(facet, points, coords, f);
    for (const v of corners) triangles.push(v);
    while (2 * lineTags.length < lines.length) lineTags.push(corners.length > 0 ? 0 : (facet.tag ?? 0));
    while (3 * regions.length < triangles.length) regions.push(facet.tag ?? 0);
  });
  const vertexAttributes = Object.entries({ corner, required })
    .filter(([, marked]) => marked.size > 0)
    .map(([name, marked]) => ({
      name,
      components: 1,
      values: Float64Array.from({ length: coords.length / 3 }, (_, v) => +marked.has(v)),
    }));
  return meshData({ dimension: 3, coords, triangles, regions, lines, lineTags, vertexAttributes });
}

/** Points where the facet's segments cross are added to `coords`. */
function facetCorners(
  { polygons, holes = [] }: PiecewiseLinearComplex['facets'][number],
  points: Point3[],
  coords: number[],
  f: number,
): number[] {
  if (polygons.length === 1 && polygons[0].length <= 3) return polygons[0].length === 3 ? polygons[0] : [];
  const used = [...new Set(polygons.flat())];
  const places = used.map((v) => points[v]);
  const normal = facetNormal(
    places,
    polygons.map((polygon) => polygon.map((v) => points[v])),
  );
  if (!normal) return [];
  if (offPlane(places, places[0], normal) > WARP * diagonalOfBox(boundingBox3(places.flat())))
    throw new InputError(`facet ${f + 1} is not flat: split it into triangles`);
  const view = planeView(places[0], normal);
  const local = new Map(used.map((v, i) => [v, i]));
  const segments = polygons.flatMap((polygon) =>
    polygon
      .slice(polygon.length > 2 ? 0 : 1)
      .map((_, i) => [local.get(polygon[i]), local.get(polygon[(i + 1) % polygon.length])]),
  ) as SegmentDomain['segments'];
  let flat: MeshData;
  try {
    flat = toData(triangulate({ points: places.map(view.flatten), segments, holes: holes.map(view.flatten) }).mesh);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`facet ${f + 1}: ${error.message}`) : error;
  }
  const vertexAt = new Map(places.map((point, i) => [String(view.flatten(point)), used[i]]));
  return Array.from(flat.triangles, (v) => {
    const place: [number, number] = [flat.coords[2 * v], flat.coords[2 * v + 1]];
    const found = vertexAt.get(String(place)) ?? coords.push(...view.lift(place)) / 3 - 1;
    vertexAt.set(String(place), found);
    return found;
  });
}

/** That of the largest polygon, or of the widest triangle at the first point if there are only segments. */
function facetNormal(places: Point3[], rings: Point3[][]): Point3 | undefined {
  const squared = (vector: number[]) => vector.reduce((sum, x) => sum + x * x, 0);
  const largest = <T extends number[]>(list: T[]) =>
    list.reduce((best, next) => (squared(next) > squared(best) ? next : best));
  if (places.length < 3) return undefined;
  const arms = places.map((point) => point.map((x, k) => x - places[0][k]));
  const far = largest(arms);
  return [largest(rings.map(ringNormal)), largest(arms.map((arm) => crossProduct(far, arm)))].find(
    (normal) => squared(normal) > 0,
  );
}
