import { InputError } from '../../errors.js';
import { atan, cos, sin } from '../../geometry/elementary.js';
import { squaredDistanceAt } from '../../geometry/space.js';

/** Unit vectors u and v, as six numbers, such that u × v is the unit vector `i` of `normals`. */
export function tangentsOf(normals: ArrayLike<number>, i: number): number[] {
  const [x, y, z] = [normals[3 * i], normals[3 * i + 1], normals[3 * i + 2]];
  const [a, b, c] = Math.abs(x) > Math.abs(z) ? [-y, x, 0] : [0, -z, y];
  const size = Math.sqrt(a * a + b * b + c * c);
  return [a, b, c, y * c - z * b, z * a - x * c, x * b - y * a].map((value) => value / size);
}

/** The coordinates of point `q` in the tangent plane at point `p`. */
export function inPlane(xyz: Float64Array, tangents: number[], p: number, q: number): [u: number, v: number] {
  const [x, y, z] = [xyz[3 * q] - xyz[3 * p], xyz[3 * q + 1] - xyz[3 * p + 1], xyz[3 * q + 2] - xyz[3 * p + 2]];
  return [x * tangents[0] + y * tangents[1] + z * tangents[2], x * tangents[3] + y * tangents[4] + z * tangents[5]];
}

/** The plane that fits some points best. `spreads` are their variances along its axes, the normal's first. */
export interface Plane {
  normal: number[];
  spreads: number[];
}

/** Principal components, by Jacobi's rotations. */
export function fitPlane(xyz: Float64Array, points: readonly number[]): Plane {
  const mean = [0, 0, 0];
  for (const p of points) for (let i = 0; i < 3; i++) mean[i] += xyz[3 * p + i] / points.length;
  const m = [0, 0, 0, 0, 0, 0, 0, 0, 0];
  for (const p of points) {
    for (let i = 0; i < 3; i++) {
      for (let j = 0; j < 3; j++) m[3 * i + j] += (xyz[3 * p + i] - mean[i]) * (xyz[3 * p + j] - mean[j]);
    }
  }
  const axes = [1, 0, 0, 0, 1, 0, 0, 0, 1];
  for (let turn = 0; turn < 15; turn++) {
    const i = turn % 3;
    const j = (i + 1) % 3;
    if (m[3 * i + j] === 0) continue;
    const angle = atan((2 * m[3 * i + j]) / (m[4 * i] - m[4 * j])) / 2;
    const [cosine, sine] = [cos(angle), sin(angle)];
    const rotate = (table: number[], a: number, b: number) => {
      const first = table[a];
      table[a] = cosine * first + sine * table[b];
      table[b] = cosine * table[b] - sine * first;
    };
    for (let k = 0; k < 3; k++) rotate(m, 3 * i + k, 3 * j + k);
    for (let k = 0; k < 3; k++) rotate(m, 3 * k + i, 3 * k + j);
    for (let k = 0; k < 3; k++) rotate(axes, 3 * i + k, 3 * j + k);
  }
  const order = [0, 1, 2].sort((i, j) => m[4 * i] - m[4 * j]);
  return { normal: axes.slice(3 * order[0], 3 * order[0] + 3), spreads: order.map((i) => m[4 * i]) };
}

const NEIGHBOURS = 20;
const MOST_NEIGHBOURS = 320;
const PLANE_POINTS = 12;
/** Points that spread less than this across their main direction lie on a curve, which has no tangent plane. */
const LEAST_WIDTH = 0.15;
/** Points that spread more than this off their plane fill a volume. */
const MOST_THICKNESS = 0.3;

/** What is known of the surface about each point. */
export interface Surroundings {
  /** Other points, the nearest first. */
  near: number[][];
  /** The distance to the last of them. */
  reach: Float64Array;
  /** Unit normals, turned alike within a connected piece. */
  normals: Float64Array;
}

/** Estimates the tangent planes of distinct points. `nearest(p, n)` lists p and the n − 1 points next to it. */
export function surroundingsOf(
  xyz: Float64Array,
  points: readonly number[],
  nearest: (p: number, count: number) => number[],
): Surroundings {
  const near: number[][] = new Array(xyz.length / 3).fill([]);
  const reach = new Float64Array(near.length);
  const normals = new Float64Array(xyz.length);
  const isNarrow = ({ spreads }: Plane) => !(spreads[1] > LEAST_WIDTH * spreads[2]);
  let [narrow, thick] = [0, 0];
  for (const p of points) {
    let found = nearest(p, NEIGHBOURS + 1);
    let plane = fitPlane(xyz, found.slice(0, PLANE_POINTS));
    if (isNarrow(plane)) plane = fitPlane(xyz, found);
    for (let count = 2 * NEIGHBOURS; isNarrow(plane) && count <= MOST_NEIGHBOURS; count *= 2) {
      found = nearest(p, count + 1);
      plane = fitPlane(xyz, found);
    }
    if (!(plane.spreads[1] > 1e-3 * plane.spreads[2])) narrow++;
    else if (plane.spreads[0] > MOST_THICKNESS * plane.spreads[1]) thick++;
    near[p] = found.filter((q) => q !== p);
    reach[p] = Math.sqrt(squaredDistanceAt(xyz, p, found[found.length - 1]));
    normals.set(plane.normal, 3 * p);
  }
  if (2 * narrow > points.length) throw new InputError('the points lie along a curve, not on a surface');
  if (2 * thick > points.length) {
    throw new InputError('the points do not lie on a surface: they fill a volume, are noisy or are too few');
  }
  turnAlike(xyz, points, near, normals);
  return { near, reach, normals };
}

const DOUBT_LEVELS = 64;

/** Spreads one orientation over the neighbours, by the surest link first (Hoppe and others 1992). */
function turnAlike(xyz: Float64Array, points: readonly number[], near: number[][], normals: Float64Array): void {
  const links = near.map((list) => [...list]);
  for (const p of points) for (const q of near[p]) if (!near[q].includes(p)) links[q].push(p);
  const done = new Uint8Array(near.length);
  const bestLevel = new Uint8Array(near.length).fill(DOUBT_LEVELS + 1);
  const turns = new Int8Array(near.length).fill(1);
  const queues = Array.from({ length: DOUBT_LEVELS + 1 }, (): number[] => []);
  for (const seed of points) {
    queues[0].push(seed);
    for (let level = 0; level <= DOUBT_LEVELS; ) {
      const p = queues[level].pop();
      if (p === undefined) level++;
      if (p === undefined || done[p]) continue;
      done[p] = 1;
      for (let k = 0; k < 3; k++) normals[3 * p + k] *= turns[p];
      for (const q of links[p]) {
        if (done[q]) continue;
        let [cosine, riseP, riseQ] = [0, 0, 0];
        for (let k = 0; k < 3; k++) {
          cosine += normals[3 * p + k] * normals[3 * q + k];
          riseP += normals[3 * p + k] * (xyz[3 * q + k] - xyz[3 * p + k]);
          riseQ += normals[3 * q + k] * (xyz[3 * q + k] - xyz[3 * p + k]);
        }
        // A link that leaves the tangent planes may cross to the far side of a thin part.
        const rise = (riseP * riseP + riseQ * riseQ) / (2 * squaredDistanceAt(xyz, p, q));
        const doubt = Math.floor(DOUBT_LEVELS * Math.sqrt(Math.max(0, 1 - Math.abs(cosine) * (1 - rise))));
        if (doubt >= bestLevel[q]) continue;
        bestLevel[q] = doubt;
        turns[q] = cosine < 0 ? -1 : 1;
        queues[doubt].push(q);
        level = Math.min(level, doubt);
      }
    }
  }
}
