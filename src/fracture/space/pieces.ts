// Fractures as convex pieces within a box.

import { InputError } from '../../errors.js';
import { hypot } from '../../geometry/elementary.js';
import {
  ConvexPolygon,
  clipRing,
  distinctCorners,
  offPlane,
  polygonFault,
  ringNormal,
} from '../../geometry/polygon3.js';
import type { SpaceFracture } from '../../geometry/shapes.js';
import { type Box3, boundingBox3, crossProduct, diagonalOfBox, type Point3 } from '../../geometry/space.js';
import { spanLoop } from '../../volume/solid/polygons.js';

export function checkFracture({ id, corners, triangles }: SpaceFracture, index: number): void {
  const isPoint = (point: Point3) => point?.length === 3 && point.every(Number.isFinite);
  const fault = !(Array.isArray(corners) && corners.every(isPoint))
    ? 'its corners must be a list, each three finite numbers'
    : !triangles
      ? polygonFault(corners)
      : (triangles.length % 3 > 0 || Array.from(triangles).some((v) => !(v in corners))) &&
        'its triangles must be three of its corners each, counted from 0';
  if (fault) throw new InputError(`fracture ${id ?? index + 1}: ${fault}`);
}

/** A polygon that is concave, or that rounding has bent by more than `snap`, becomes triangles, so its corners stay as given. */
export function ringsOf({ corners, triangles }: SpaceFracture, snap: number): Point3[][] {
  const ring = triangles ? corners : distinctCorners(corners, snap / 4);
  if (!triangles && ring.length > 2) {
    const whole = new ConvexPolygon(ring);
    const isConvex = ring.every((_, side) => ring.every((point) => whole.heightOver(side + 1, point) <= snap / 4));
    if (isConvex && offPlane(ring, ring[0], ringNormal(ring)) <= snap / 2) return [ring];
  }
  const list = triangles ?? spanLoop(Float64Array.from(ring.flat()), [...ring.keys()]);
  return Array.from({ length: list.length / 3 }, (_, t) => [0, 1, 2].map((k) => ring[list[3 * t + k]]));
}

export const areaOfRing = (ring: Point3[]) => (ring.length > 2 ? hypot(...ringNormal(ring)) / 2 : 0);

/** A corner within `snap` of a wall is put on it, unless that would bend the ring. */
export function clippedToBox(given: Point3[], box: Box3, snap: number): Point3[] {
  let ring = given;
  for (let wall = 0; wall < 6 && ring.length > 0; wall++) {
    const [axis, sign] = [wall % 3, wall < 3 ? -1 : 1];
    const beyond = (point: Point3) => sign * (point[axis] - box[wall]);
    if (ring.some((point) => beyond(point) > snap))
      ring = clipRing(ring, beyond, snap).map((point) =>
        given.includes(point) || beyond(point) < -snap ? point : (point.with(axis, box[wall]) as Point3),
      );
  }
  return distinctCorners(ring, snap / 4);
}

/** Whether a ring is wide enough to have faces. */
export function hasWidth(ring: Point3[], snap: number): boolean {
  return ring.length > 2 && areaOfRing(ring) > snap * diagonalOfBox(boundingBox3(ring.flat()));
}

/** A rectangle whose first side is the segment, by which that can be put into a mesh. */
export function stripAlong(from: Point3, to: Point3, width: number, toward: Point3): ConvexPolygon {
  const way = to.map((x, k) => x - from[k]);
  const sideways = [toward.map((x, k) => x - from[k]), [0.53, 0.64, 0.556], [1, 0, 0]].map((hint) =>
    crossProduct(crossProduct(way, hint), way).map((x) => x / hypot(...(hint as Point3))),
  );
  const across = sideways.find((one) => hypot(...(one as Point3)) > 0.05 * hypot(...(way as Point3)) ** 2) as Point3;
  const shifted = (point: Point3) => point.map((x, k) => x + (width * across[k]) / hypot(...across)) as Point3;
  return new ConvexPolygon([from, to, shifted(to), shifted(from)]);
}
