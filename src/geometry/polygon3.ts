// Flat polygons in space.
import type { Point } from './plane.js';
import { type Box3, boundingBox3, crossProduct, normalise, type Point3 } from './space.js';

/** Twice the vector area of a ring of points, by Newell's formula. */
export function ringNormal(ring: readonly Point3[]): Point3 {
  const arms = ring.map((point) => point.map((x, k) => x - ring[0][k]));
  const sum: Point3 = [0, 0, 0];
  for (let i = 2; i < arms.length; i++) for (const [k, x] of crossProduct(arms[i - 1], arms[i]).entries()) sum[k] += x;
  return sum;
}

/** Maps a plane to the coordinate plane that it faces most, and back. What faces along `normal` runs counter-clockwise. */
export function planeView(origin: Point3, normal: Point3) {
  const sizes = normal.map(Math.abs);
  const up = sizes.indexOf(Math.max(...sizes));
  const [u, v] = normal[up] > 0 ? [(up + 1) % 3, (up + 2) % 3] : [(up + 2) % 3, (up + 1) % 3];
  return {
    flatten: (point: Point3): Point => [point[u], point[v]],
    lift([x, y]: Point): Point3 {
      const point: Point3 = [0, 0, 0];
      [point[u], point[v]] = [x, y];
      point[up] = origin[up] - (normal[u] * (x - origin[u]) + normal[v] * (y - origin[v])) / normal[up];
      return point;
    },
  };
}

/** The largest distance of points from the plane through `origin`. */
export function offPlane(points: readonly Point3[], origin: Point3, normal: Point3): number {
  const unit = Float64Array.from(normal);
  normalise(unit);
  const heightOf = (point: Point3) => point.reduce((sum, x, k) => sum + (x - origin[k]) * unit[k], 0);
  return points.reduce((most, point) => Math.max(most, Math.abs(heightOf(point))), 0);
}

/** The part of a convex ring where an affine function is at most `slack`. Crossings are put on its zero. */
export function clipRing(ring: readonly Point3[], heightOf: (point: Point3) => number, slack = 0): Point3[] {
  const heights = ring.map(heightOf);
  const kept: Point3[] = [];
  ring.forEach((a, i) => {
    const j = (i + 1) % ring.length;
    const [b, here, there] = [ring[j], heights[i], heights[j]];
    if (here <= slack) kept.push(a);
    if (Math.min(here, there) < -slack && Math.max(here, there) > slack)
      kept.push(a.map((x, k) => x + (here / (here - there)) * (b[k] - x)) as Point3);
  });
  return kept;
}

export function meanPoint(points: readonly Point3[]): Point3 {
  return points[0].map((x, k) => x + points.reduce((sum, point) => sum + (point[k] - x), 0) / points.length) as Point3;
}

/** A convex polygon as planes: plane 0 holds it, and plane i + 1 stands on the side that leaves corner i and looks out. */
export class ConvexPolygon {
  readonly area: number;
  readonly box: Box3;
  /** Per plane, a unit normal and a point. */
  readonly planes: Float64Array;

  constructor(readonly corners: readonly Point3[]) {
    const planes = new Float64Array(6 * (corners.length + 1));
    planes.set([...ringNormal(corners), ...corners[0]]);
    this.area = normalise(planes) / 2;
    corners.forEach((a, i) => {
      const way = corners[(i + 1) % corners.length].map((x, k) => x - a[k]);
      planes.set([...crossProduct(way, planes), ...a], 6 * (i + 1));
      normalise(planes, 2 * (i + 1));
    });
    this.planes = planes;
    this.box = boundingBox3(corners.flat());
  }

  heightOver(plane: number, table: ArrayLike<number>, row = 0): number {
    const { planes } = this;
    const at = 6 * plane;
    return (
      planes[at] * (table[3 * row] - planes[at + 3]) +
      planes[at + 1] * (table[3 * row + 1] - planes[at + 4]) +
      planes[at + 2] * (table[3 * row + 2] - planes[at + 5])
    );
  }

  /** Whether a point lies over the polygon. */
  covers(table: ArrayLike<number>, row = 0): boolean {
    for (let plane = 1; plane <= this.corners.length; plane++) if (this.heightOver(plane, table, row) > 0) return false;
    return true;
  }

  /** The ends of the part of segment ab that is within `slack` of the polygon's prism of that thickness, if there is one. */
  clipSegment(a: Point3, b: Point3, slack: number): [Point3, Point3] | undefined {
    let [from, to] = [0, 1];
    for (let plane = -1; plane <= this.corners.length && from <= to; plane++) {
      const sign = plane < 0 ? -1 : 1;
      const here = sign * this.heightOver(Math.max(0, plane), a) - slack;
      const there = sign * this.heightOver(Math.max(0, plane), b) - slack;
      if (here > 0 && there > 0) return undefined;
      if (here > 0) from = Math.max(from, here / (here - there));
      if (there > 0) to = Math.min(to, here / (here - there));
    }
    const at = (share: number) => a.map((x, k) => x + share * (b[k] - x)) as Point3;
    return from <= to ? [at(from), at(to)] : undefined;
  }
}
