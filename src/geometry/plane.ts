// Measures on points held as a flat x, y array. All work on differences, so map coordinates lose nothing.

/** A place in the plane. */
export type Point = [x: number, y: number];

/** An axis-aligned rectangle. */
export type Box = [x0: number, y0: number, x1: number, y1: number];

export const DEGREE = Math.PI / 180;

/** The area of an equilateral triangle with sides of 1. */
export const UNIT_AREA = Math.sqrt(3) / 4;

/** `hypot` is several times slower, and its guard against overflow is not needed here. */
export function norm(dx: number, dy: number): number {
  return Math.sqrt(dx * dx + dy * dy);
}

/** Math.min for finite numbers in inner loops, without its branch that cannot be predicted. */
export function smaller(a: number, b: number): number {
  return a * +(a <= b) + b * +(a > b);
}

/** Which of three numbers is the first least one: 0, 1 or 2, again without a branch. */
export function placeOfLeast(a: number, b: number, c: number): number {
  return (+(b < a) & +(b <= c)) | ((+(c < a) & +(c < b)) << 1);
}

export function pointAt(xy: ArrayLike<number>, v: number): Point {
  return [xy[2 * v], xy[2 * v + 1]];
}

/** The point a fraction `t` of the way from a to b. */
export function pointBetween(xy: ArrayLike<number>, a: number, b: number, t: number): Point {
  return [xy[2 * a] + t * (xy[2 * b] - xy[2 * a]), xy[2 * a + 1] + t * (xy[2 * b + 1] - xy[2 * a + 1])];
}

export function distance(xy: ArrayLike<number>, a: number, b: number): number {
  return norm(xy[2 * a] - xy[2 * b], xy[2 * a + 1] - xy[2 * b + 1]);
}

/** (a − apex) · (b − apex): negative when the angle at `apex` is obtuse. */
export function dotAt(xy: ArrayLike<number>, apex: number, a: number, b: number): number {
  const x = xy[2 * apex];
  const y = xy[2 * apex + 1];
  return (xy[2 * a] - x) * (xy[2 * b] - x) + (xy[2 * a + 1] - y) * (xy[2 * b + 1] - y);
}

/** Where (x, y) falls along line ab: 0 at a, 1 at b. */
export function projection(xy: ArrayLike<number>, a: number, b: number, x: number, y: number): number {
  const dx = xy[2 * b] - xy[2 * a];
  const dy = xy[2 * b + 1] - xy[2 * a + 1];
  const squared = dx * dx + dy * dy;
  return squared > 0 ? ((x - xy[2 * a]) * dx + (y - xy[2 * a + 1]) * dy) / squared : 0;
}

/** `projection`, held within the segment. */
export function footOnSegment(xy: ArrayLike<number>, a: number, b: number, x: number, y: number): number {
  return Math.max(0, Math.min(1, projection(xy, a, b, x, y)));
}

export function distanceToSegment(xy: ArrayLike<number>, a: number, b: number, x: number, y: number): number {
  const t = footOnSegment(xy, a, b, x, y);
  return norm(x - xy[2 * a] - t * (xy[2 * b] - xy[2 * a]), y - xy[2 * a + 1] - t * (xy[2 * b + 1] - xy[2 * a + 1]));
}

export function boundingBox(xy: ArrayLike<number>, stride = 2): Box {
  const box: Box = [Infinity, Infinity, -Infinity, -Infinity];
  for (let i = 0; i < xy.length; i += stride) {
    if (xy[i] < box[0]) box[0] = xy[i];
    if (xy[i] > box[2]) box[2] = xy[i];
    if (xy[i + 1] < box[1]) box[1] = xy[i + 1];
    if (xy[i + 1] > box[3]) box[3] = xy[i + 1];
  }
  return box;
}

export function extent([x0, y0, x1, y1]: Box): number {
  return Math.max(x1 - x0, y1 - y0);
}

/** The distance below which two points of this box count as one: well above the rounding of its coordinates. */
export function resolution(box: Box): number {
  return Math.max(1e-11 * extent(box), 64 * Number.EPSILON * Math.max(...box.map(Math.abs)));
}

/** Signed area of a ring: positive when counter-clockwise. */
export function ringArea(ring: readonly Point[]): number {
  const [x, y] = ring[0];
  let twice = 0;
  for (let i = 2; i < ring.length; i++) {
    twice += (ring[i - 1][0] - x) * (ring[i][1] - y) - (ring[i - 1][1] - y) * (ring[i][0] - x);
  }
  return twice / 2;
}

/** The diagonal of the bounding box. */
export function diagonalOfPoints(xy: ArrayLike<number>): number {
  const [x0, y0, x1, y1] = boundingBox(xy);
  return norm(x1 - x0, y1 - y0);
}
