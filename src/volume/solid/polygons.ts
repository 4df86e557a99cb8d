// Triangles for polygons in space.

import { InputError } from '../../errors.js';
import { planeView, ringNormal } from '../../geometry/polygon3.js';
import { point3At, squaredDistanceAt } from '../../geometry/space.js';
import { toData } from '../../mesh/data.js';
import { triangulate } from '../../planar/triangulate.js';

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
