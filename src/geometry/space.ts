// Vectors in space. Points are rows of three in flat tables, so that inner loops allocate nothing.
import { hypot } from './elementary.js';

export type Point3 = [x: number, y: number, z: number];
export type Box3 = [x0: number, y0: number, z0: number, x1: number, y1: number, z1: number];

export function point3At(table: ArrayLike<number>, i: number): Point3 {
  return [table[3 * i], table[3 * i + 1], table[3 * i + 2]];
}

export function squaredDistanceAt(table: Float64Array, a: number, b: number): number {
  const x = table[3 * b] - table[3 * a];
  const y = table[3 * b + 1] - table[3 * a + 1];
  const z = table[3 * b + 2] - table[3 * a + 2];
  return x * x + y * y + z * z;
}

/** Sets `out` to the unit normal of triangle abc, or to zero if it is flat, and returns twice its area. */
export function normalAt(table: Float64Array, a: number, b: number, c: number, out: Float64Array): number {
  const ux = table[3 * b] - table[3 * a];
  const uy = table[3 * b + 1] - table[3 * a + 1];
  const uz = table[3 * b + 2] - table[3 * a + 2];
  const vx = table[3 * c] - table[3 * a];
  const vy = table[3 * c + 1] - table[3 * a + 1];
  const vz = table[3 * c + 2] - table[3 * a + 2];
  out[0] = uy * vz - uz * vy;
  out[1] = uz * vx - ux * vz;
  out[2] = ux * vy - uy * vx;
  return normalise(out);
}

/** Scales row i to length 1, unless it is zero, and returns the length that it had. */
export function normalise(table: Float64Array, i = 0): number {
  const length = Math.sqrt(dotRows(table, i, table, i));
  if (length > 0) {
    table[3 * i] /= length;
    table[3 * i + 1] /= length;
    table[3 * i + 2] /= length;
  }
  return length;
}

export function dotRows(first: Float64Array, i: number, second: Float64Array, j: number): number {
  return first[3 * i] * second[3 * j] + first[3 * i + 1] * second[3 * j + 1] + first[3 * i + 2] * second[3 * j + 2];
}

export function copyRow(from: Float64Array, i: number, to: Float64Array, j: number): void {
  to[3 * j] = from[3 * i];
  to[3 * j + 1] = from[3 * i + 1];
  to[3 * j + 2] = from[3 * i + 2];
}

export function boundingBox3(table: ArrayLike<number>): Box3 {
  const box: Box3 = [Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity];
  for (let i = 0; i < table.length; i += 3) {
    for (let k = 0; k < 3; k++) {
      if (table[i + k] < box[k]) box[k] = table[i + k];
      if (table[i + k] > box[3 + k]) box[3 + k] = table[i + k];
    }
  }
  return box;
}

export function diagonalOfBox([x0, y0, z0, x1, y1, z1]: Box3): number {
  return hypot(x1 - x0, y1 - y0, z1 - z0);
}

/** The cosine of the angle at `apex`; 1 if a side has no length. */
export function cosineAt(table: Float64Array, apex: number, a: number, b: number): number {
  let dot = 0;
  for (let k = 0; k < 3; k++)
    dot += (table[3 * a + k] - table[3 * apex + k]) * (table[3 * b + k] - table[3 * apex + k]);
  const lengths = Math.sqrt(squaredDistanceAt(table, apex, a) * squaredDistanceAt(table, apex, b));
  return lengths > 0 ? Math.max(-1, Math.min(1, dot / lengths)) : 1;
}

export function crossProduct(a: ArrayLike<number>, b: ArrayLike<number>): Point3 {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

/** A point as a message gives it. */
export function pointText(point: ArrayLike<number>): string {
  return `(${Array.from(point, (x) => Number(Number(x.toFixed(9)).toPrecision(6))).join(', ')})`;
}
