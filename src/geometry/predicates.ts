import { incircle, orient2d } from 'robust-predicates';

// Each test first tries plain arithmetic under the error bounds of Shewchuk, "Adaptive Precision
// Floating-Point Arithmetic and Fast Robust Geometric Predicates" (1997), rounded up. That part is
// small enough to be inlined, which the exact routines are not.
const ORIENT_ERROR = 4e-16;
const CIRCLE_ERROR = 2e-15;

/** Twice the area of a, b, c: positive when counter-clockwise with y up. The sign is exact. */
export function orient(ax: number, ay: number, bx: number, by: number, cx: number, cy: number): number {
  const left = (ax - cx) * (by - cy);
  const right = (ay - cy) * (bx - cx);
  if (Math.abs(left - right) > ORIENT_ERROR * Math.abs(left + right)) return left - right;
  return -orient2d(ax, ay, bx, by, cx, cy);
}

/** `orient` for three points of a flat x, y array. */
export function orientAt(xy: ArrayLike<number>, a: number, b: number, c: number): number {
  return orient(xy[2 * a], xy[2 * a + 1], xy[2 * b], xy[2 * b + 1], xy[2 * c], xy[2 * c + 1]);
}

/** Whether (x, y) is strictly inside the circle through the counter-clockwise points a, b, c. Exact. */
export function inCircle(xy: Float64Array, a: number, b: number, c: number, x: number, y: number): boolean {
  const ax = xy[2 * a] - x;
  const ay = xy[2 * a + 1] - y;
  const bx = xy[2 * b] - x;
  const by = xy[2 * b + 1] - y;
  const cx = xy[2 * c] - x;
  const cy = xy[2 * c + 1] - y;
  const aa = ax * ax + ay * ay;
  const bb = bx * bx + by * by;
  const cc = cx * cx + cy * cy;
  const determinant = aa * (bx * cy - cx * by) + bb * (cx * ay - ax * cy) + cc * (ax * by - bx * ay);
  // |bx cy| + |cx by| ≤ (bb + cc) / 2, so this bounds the permanent.
  if (Math.abs(determinant) > CIRCLE_ERROR * (aa * bb + bb * cc + cc * aa)) return determinant > 0;
  return exactInCircle(xy, a, b, c, x, y);
}

function exactInCircle(xy: Float64Array, a: number, b: number, c: number, x: number, y: number): boolean {
  return incircle(xy[2 * a], xy[2 * a + 1], xy[2 * b], xy[2 * b + 1], xy[2 * c], xy[2 * c + 1], x, y) > 0;
}

/** Whether segments ab and cd cross at a point inside both. Exact. */
export function segmentsCross(xy: ArrayLike<number>, a: number, b: number, c: number, d: number): boolean {
  return (
    Math.sign(orientAt(xy, a, b, c)) * Math.sign(orientAt(xy, a, b, d)) < 0 &&
    Math.sign(orientAt(xy, c, d, a)) * Math.sign(orientAt(xy, c, d, b)) < 0
  );
}
