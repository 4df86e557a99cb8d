import { type Point, pointAt } from '../../geometry/plane.js';
import { type Polygon, polygonsAt } from '../../geometry/polygon.js';
import { type HalfEdge, next, triangleOf } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { assignRegions, compartments, isInside, OUTSIDE } from '../constrain.js';

/**
 * Sets the regions of a framed mesh whose lines hold all the polygons' sides: to the polygon that wins there, or
 * OUTSIDE. Gives the winner at any point.
 */
export function assignPolygons(mesh: Mesh, polygons: readonly Polygon[]): (x: number, y: number) => number {
  const parts = compartments(mesh);
  const holdersOf = polygonsAt(polygons);
  const holders = parts.groups.map(({ x, y, open }) => (open ? [] : holdersOf(x, y)));
  const [areas, covered] = [new Float64Array(polygons.length), new Float64Array(polygons.length)];
  const isLarger = (q: number, p: number) => areas[q] > (1 + 1e-9) * areas[p];
  for (const [g, list] of holders.entries()) for (const p of list) areas[p] += parts.groups[g].area;
  for (const [g, list] of holders.entries())
    for (const p of list) if (list.some((q) => isLarger(q, p))) covered[p] += parts.groups[g].area;
  const winner = (list: number[]) =>
    list.reduce((p, q) => (p !== OUTSIDE && covered[p] > 0.5001 * areas[p] && isLarger(q, p) ? p : q), OUTSIDE);
  assignRegions(mesh, parts, holders.map(winner));
  return (x, y) => winner(holdersOf(x, y));
}

/** The border of the inside of a framed mesh, which is on its left: outlines run counter-clockwise, and holes clockwise. */
export function borderRings(mesh: Mesh): { points: Point[]; edges: HalfEdge[] }[] {
  const isBorder = (h: HalfEdge) => isInside(mesh, triangleOf(h)) && !isInside(mesh, triangleOf(mesh.twins[h]));
  const isSeen = new Uint8Array(3 * mesh.triangleSlots);
  const rings: HalfEdge[][] = [];
  for (let first = 0; first < isSeen.length; first++) {
    if (isSeen[first] || !isBorder(first)) continue;
    // A hole that touches the outline is met on the way round that, and is split off.
    const path: HalfEdge[] = [];
    const placeOf = new Map<number, number>();
    for (let h = first; !isSeen[h]; ) {
      isSeen[h] = 1;
      placeOf.set(mesh.origins[h], path.push(h) - 1);
      const start = placeOf.get(mesh.target(h));
      if (start !== undefined) {
        rings.push(path.splice(start));
        for (const g of rings[rings.length - 1]) placeOf.delete(mesh.origins[g]);
      }
      h = next(h);
      while (!isBorder(h)) h = next(mesh.twins[h]);
    }
  }
  return rings.map((edges) => ({ edges, points: edges.map((h) => pointAt(mesh.coords, mesh.origins[h])) }));
}
