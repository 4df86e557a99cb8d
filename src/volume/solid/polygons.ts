// Triangles for polygons in space.
import { InputError } from '../../errors.js';
import type { Point } from '../../geometry/plane.js';
import { crossProduct, normalise, type Point3, point3At, squaredDistanceAt } from '../../geometry/space.js';
import { toData } from '../../mesh/data.js';
import { triangulate } from '../../planar/triangulate.js';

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

/** Triangles on the vertices of a loop that span it and run the same way. The loop need not be flat. */
export function spanLoop(coords: Float64Array, loop: readonly number[]): number[] {
  if (loop.length <= 3) return loop.length === 3 ? [...loop] : [];
  const seen = spanInView(coords, loop);
  if (seen) return seen;
  // A loop that crosses itself in its own view is cut where it is narrowest for the length that is cut off.
  const stride = Math.ceil(loop.length / 200);
  let [best, from, to] = [Infinity, 0, 2];
  for (let i = 0; i < loop.length; i += stride) {
    for (let j = i + 2; j < loop.length - (i === 0 ? 1 : 0); j += stride) {
      const ratio = squaredDistanceAt(coords, loop[i], loop[j]) / Math.min(j - i, loop.length - j + i) ** 2;
      if (ratio < best) [best, from, to] = [ratio, i, j];
    }
  }
  return [
    ...spanLoop(coords, loop.slice(from, to + 1)),
    ...spanLoop(coords, [...loop.slice(to), ...loop.slice(0, from + 1)]),
  ];
}

function spanInView(coords: Float64Array, loop: readonly number[]): number[] | undefined {
  const ring = loop.map((v) => point3At(coords, v));
  const points = ring.map(planeView(ring[0], ringNormal(ring)).flatten);
  const vertexAt = new Map(points.map((point, i) => [String(point), loop[i]]));
  try {
    const flat = toData(triangulate({ polygons: [[points]] }).mesh);
    const corners = Array.from(flat.triangles, (v) =>
      vertexAt.get(String([flat.coords[2 * v], flat.coords[2 * v + 1]])),
    );
    return corners.length === 3 * (loop.length - 2) && !corners.includes(undefined) ? (corners as number[]) : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
