// Flat polygons in space.

import { cos, hypot, sin } from './elementary.js';
import { DEGREE, type Point } from './plane.js';
import { segmentsCross } from './predicates.js';
import { type Box3, boundingBox3, crossProduct, diagonalOfBox, normalise, type Point3 } from './space.js';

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

/** A ring without the corners that are within `gap` of the one before. */
export function distinctCorners(ring: readonly Point3[], gap = 0): Point3[] {
  const areApart = (p: Point3, q: Point3) => p.some((x, k) => Math.abs(x - q[k]) > gap);
  const kept: Point3[] = [];
  for (const point of ring) if (kept.length === 0 || areApart(point, kept[kept.length - 1])) kept.push(point);
  if (kept.length > 1 && !areApart(kept[0], kept[kept.length - 1])) kept.pop();
  return kept;
}

/** The share of its diagonal by which a polygon may be bent, beside what the digits of its corners explain. */
const FLAT_ENOUGH = 1e-3;

/** Why these corners make no flat, simple polygon, if they do not. */
export function polygonFault(corners: readonly Point3[]): string | undefined {
  const ring = distinctCorners(corners);
  if (ring.length < 3) return `it has ${ring.length} different corners, and a polygon needs three`;
  const numbers = ring.flat();
  const diagonal = diagonalOfBox(boundingBox3(numbers));
  // The largest triangle at the first corner, since the vector area of a ring that crosses itself may vanish.
  const armOf = (point: Point3) => point.map((x, k) => x - ring[0][k]) as Point3;
  const longest = (vectors: Point3[]) => vectors.reduce((most, one) => (hypot(...one) > hypot(...most) ? one : most));
  const arm = longest(ring.map(armOf));
  const normal = longest(ring.map((point) => crossProduct(arm, armOf(point))));
  if (!(hypot(...normal) > 1e-14 * diagonal * diagonal)) return 'its corners lie on one line';
  const decimals = [1, 100, 1000, 1e4, 1e5].find((scale) =>
    numbers.every((x) => Math.abs(x * scale - Math.round(x * scale)) < 1e-6),
  );
  const rounding = decimals && decimals > 1 ? Math.min(3 / decimals, diagonal / 50) : 0;
  const bend = offPlane(ring, ring[0], normal);
  if (bend > FLAT_ENOUGH * diagonal + rounding + 2e-7 * Math.max(...ring[0].map(Math.abs)))
    return `it is not flat: a corner is ${Number(bend.toPrecision(3))} from the plane of the others`;
  const xy = ring.flatMap(planeView(ring[0], normal).flatten);
  const n = ring.length;
  for (let i = 2; i < n; i++)
    for (let j = i === n - 1 ? 1 : 0; j < i - 1; j++)
      if (segmentsCross(xy, i, (i + 1) % n, j, j + 1))
        return `it crosses itself: the sides that leave corners ${j + 1} and ${i + 1} meet`;
  return undefined;
}

/** The upward normal and the strike of a plane, from degrees. North is y, and the plane dips to the right of its strike. */
export function normalOfDip(dip: number, dipDirection: number): { normal: Point3; strike: Point3 } {
  const [east, north] = [sin(dipDirection * DEGREE), cos(dipDirection * DEGREE)];
  return {
    normal: [east * sin(dip * DEGREE), north * sin(dip * DEGREE), cos(dip * DEGREE)],
    strike: [-north, east, 0],
  };
}

/**
 * A polygon with the area of an ellipse. The first radius lies `turn` degrees from the strike, counter-clockwise as seen
 * from the normal. The strike of a level plane is x, unless it is given.
 */
export function ellipseCorners(
  centre: Point3,
  normal: Point3,
  radii: [number, number],
  turn: number,
  count: number,
  strike?: Point3,
): Point3[] {
  const axes = Float64Array.from([
    ...normal,
    ...(strike ?? (normal[0] || normal[1] ? [-normal[1], normal[0], 0] : [1, 0, 0])),
  ]);
  normalise(axes, 0);
  normalise(axes, 1);
  const up = crossProduct(axes, axes.subarray(3));
  const step = (2 * Math.PI) / count;
  const [growth, c, s] = [Math.sqrt(step / sin(step)), cos(turn * DEGREE), sin(turn * DEGREE)];
  return Array.from({ length: count }, (_, i) => {
    const [u, v] = [growth * radii[0] * cos(i * step), growth * radii[1] * sin(i * step)];
    return centre.map((x, k) => x + (c * u - s * v) * axes[3 + k] + (s * u + c * v) * up[k]) as Point3;
  });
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
}
