// Vectors in space. Points are rows of three in flat tables, so that inner loops allocate nothing.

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
  if (length > 0) for (let k = 3 * i; k < 3 * i + 3; k++) table[k] /= length;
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
  for (let i = 0; i < table.length; i++) {
    box[i % 3] = Math.min(box[i % 3], table[i]);
    box[3 + (i % 3)] = Math.max(box[3 + (i % 3)], table[i]);
  }
  return box;
}

export function diagonalOfBox([x0, y0, z0, x1, y1, z1]: Box3): number {
  return Math.hypot(x1 - x0, y1 - y0, z1 - z0);
}
