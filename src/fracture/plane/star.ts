// Questions about the one-ring of a vertex of a draft.

import { sin } from '../../geometry/elementary.js';
import { DEGREE, dotAt, pointAt, resolution } from '../../geometry/plane.js';
import { type HalfEdge, NONE, triangleOf, type Vertex } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { OUTSIDE } from '../../planar/constrain.js';
import { PointSet } from '../../spatial/point-set.js';
import type { LocalSizing } from '../network/network.js';
import type { Outline } from '../network/outline.js';

export function isFracture(mesh: Mesh, h: HalfEdge): boolean {
  return mesh.isLine(h) && mesh.edgeTags[h] >= 0;
}

/** Whether the circle on an edge of a Delaunay mesh holds no vertex. */
export function isGabriel(mesh: Mesh, h: HalfEdge): boolean {
  const [a, b] = [mesh.origins[h], mesh.target(h)];
  return [h, mesh.twins[h]].every((half) => half === NONE || dotAt(mesh.coords, mesh.apex(half), a, b) >= 0);
}

/** The vertices next to `v` along the domain's border: none for an inner vertex. */
export function borderNeighbours(mesh: Mesh, v: Vertex): Vertex[] {
  const found: Vertex[] = [];
  for (let first = mesh.firstAround(v), h = first; h !== NONE; h = mesh.nextAround(h, first)) {
    if (mesh.edgeTags[h] < 0) found.push(mesh.target(h));
  }
  return found;
}

/** Whether `v` is inside the domain and on no line. */
export function isFree(mesh: Mesh, v: Vertex): boolean {
  const first = mesh.outgoing[v];
  if (first === NONE || mesh.onBorder[v] || mesh.regions[triangleOf(first)] === OUTSIDE) return false;
  for (let h = first; h !== NONE; h = mesh.nextAround(h, first)) if (mesh.isLine(h)) return false;
  return true;
}

/** A figure of merit for the triangle with a corner at the origin and the others at a and b. Higher is better. */
export type Merit = (ax: number, ay: number, bx: number, by: number) => number;

/** The sine of the least angle. */
const leastSine: Merit = (ax, ay, bx, by) => {
  const a = ax * ax + ay * ay;
  const b = bx * bx + by * by;
  const c = (ax - bx) * (ax - bx) + (ay - by) * (ay - by);
  return (ax * by - ay * bx) * Math.sqrt(Math.min(a, b, c) / (a * b * c));
};

/** At least 1 for a triangle that keeps both the least angle and the least size. */
function boundsMerit(minAngle: number, minSize: number): Merit {
  const sine = 1.001 * sin(minAngle * DEGREE);
  const least = 1.001 * minSize;
  return (ax, ay, bx, by) => {
    const shortest = Math.min(ax * ax + ay * ay, bx * bx + by * by, (ax - bx) * (ax - bx) + (ay - by) * (ay - by));
    // Squaring gives a short edge more weight than a small angle.
    return Math.min(leastSine(ax, ay, bx, by) / sine, shortest / (least * least));
  };
}

/** 1 / δ: twice the inradius over the circumradius, negative if inverted. */
export const radiusRatio: Merit = (ax, ay, bx, by) => {
  const a = Math.sqrt(ax * ax + ay * ay);
  const b = Math.sqrt(bx * bx + by * by);
  const c = Math.sqrt((ax - bx) * (ax - bx) + (ay - by) * (ay - by));
  const twiceArea = ax * by - ay * bx;
  return (4 * twiceArea * Math.abs(twiceArea)) / (a * b * c * (a + b + c));
};

/**
 * The least merit among the domain's triangles at `v`, were it at (x, y), leaving out those that touch `except`.
 * −1 if a triangle outside would turn over.
 */
export function worstAt(mesh: Mesh, v: Vertex, x: number, y: number, merit: Merit, except: Vertex = NONE): number {
  const { coords, regions } = mesh;
  let worst = Infinity;
  for (let first = mesh.outgoing[v], h = first; h !== NONE; h = mesh.nextAround(h, first)) {
    const a = mesh.target(h);
    const b = mesh.apex(h);
    if (a === except || b === except) continue;
    const value = merit(coords[2 * a] - x, coords[2 * a + 1] - y, coords[2 * b] - x, coords[2 * b + 1] - y);
    if (!(value > 0)) return -1;
    if (value < worst && regions[triangleOf(h)] !== OUTSIDE) worst = value;
  }
  return worst;
}

/** The least size, which may be less near narrow places. */
export type LeastSize = Pick<LocalSizing, 'minSize' | 'leastAt'>;

/** Gives `boundsMerit` for the least size at a vertex. */
export function localMerit(mesh: Mesh, minAngle: number, { minSize, leastAt }: LeastSize): (v: Vertex) => Merit {
  const usual = boundsMerit(minAngle, minSize);
  if (!leastAt) return () => usual;
  const known: { x: number; y: number; merit: Merit }[] = [];
  return (v) => {
    const [x, y] = pointAt(mesh.coords, v);
    if (known[v]?.x !== x || known[v].y !== y) known[v] = { x, y, merit: boundsMerit(minAngle, leastAt(x, y)) };
    return known[v].merit;
  };
}

/** The vertices that are wells. */
export function wellVertices(mesh: Mesh, { wells, box }: Outline): Set<Vertex> {
  const places = new PointSet(4 * resolution(box));
  for (const at of wells) places.weld(...at);
  const found = new Set<Vertex>();
  for (let v = 0; wells.length > 0 && v < mesh.vertexSlots; v++)
    if (places.find(...pointAt(mesh.coords, v)) >= 0) found.add(v);
  return found;
}
