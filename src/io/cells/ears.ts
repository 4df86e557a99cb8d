import { orientAt } from '../../geometry/predicates.js';

/** The most corners of a face, since clipping ears takes up to cubic time. */
export const MOST_CORNERS = 2000;

/** Cuts a face in space into triangles by clipping ears (Meisters 1975), in the axis plane that shows it best. */
export function clipEars(xyz: Float64Array, corners: number[]): number[] {
  const along = (i: number, axis: number) => xyz[3 * corners[i % corners.length] + (axis % 3)];
  const normal = [0, 1, 2].map((k) =>
    corners.reduce(
      (sum, _, i) =>
        sum +
        (along(i, k + 1) - along(i + 1, k + 1)) *
          (along(i, k + 2) - along(0, k + 2) + (along(i + 1, k + 2) - along(0, k + 2))),
      0,
    ),
  );
  const axis = normal.map(Math.abs).indexOf(Math.max(...normal.map(Math.abs)));
  const xy = corners.flatMap((_, i) => [along(i, axis + 1), Math.sign(normal[axis]) * along(i, axis + 2)]);
  const ring = corners.map((_, i) => i);
  const isEar = (a: number, b: number, c: number) =>
    orientAt(xy, a, b, c) > 0 &&
    !ring.some(
      (p) =>
        ![a, b, c].some((corner) => corners[corner] === corners[p]) &&
        orientAt(xy, a, b, p) >= 0 &&
        orientAt(xy, b, c, p) >= 0 &&
        orientAt(xy, c, a, p) >= 0,
    );
  const triangles: number[] = [];
  // A face that crosses itself runs out of ears, and is then cut anyhow.
  for (let at = 0, misses = 0, hasEars = true; ring.length > 2; at = (at + 1) % ring.length) {
    const [a, b, c] = [0, 1, 2].map((k) => ring[(at + k) % ring.length]);
    hasEars &&= misses++ < ring.length;
    if (hasEars && !isEar(a, b, c)) continue;
    triangles.push(corners[a], corners[b], corners[c]);
    ring.splice((at + 1) % ring.length, 1);
    misses = 0;
  }
  return triangles;
}
