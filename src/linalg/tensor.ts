// Tables of symmetric 2 × 2 tensors: row i holds m11, m12 and m22.
import { atan2, cos, hypot, sin } from '../geometry/elementary.js';

/** Adds `weight` times (x, y) ⊗ (x, y) to row i. */
export function addOuter(table: Float64Array, i: number, x: number, y: number, weight: number): void {
  table[3 * i] += weight * x * x;
  table[3 * i + 1] += weight * x * y;
  table[3 * i + 2] += weight * y * y;
}

export function trace(table: Float64Array, i: number): number {
  return table[3 * i] + table[3 * i + 2];
}

/** The root of the determinant of a semi-definite row, which rounding may have made negative. */
export function rootDeterminant(table: Float64Array, i: number): number {
  return Math.sqrt(Math.max(0, determinant(table, i)));
}

/** The trace of the product of row i of two semi-definite tables. */
export function contract(a: Float64Array, b: Float64Array, i: number): number {
  return Math.max(0, a[3 * i] * b[3 * i] + 2 * a[3 * i + 1] * b[3 * i + 1] + a[3 * i + 2] * b[3 * i + 2]);
}

/** The eigenvalues of row i, and the unit eigenvector of the greater. */
export function eigen(table: Float64Array, i: number): { high: number; low: number; x: number; y: number } {
  const half = (table[3 * i] - table[3 * i + 2]) / 2;
  const radius = hypot(half, table[3 * i + 1]);
  const angle = atan2(table[3 * i + 1], half) / 2;
  const mean = trace(table, i) / 2;
  return { high: mean + radius, low: mean - radius, x: cos(angle), y: sin(angle) };
}

/** Adds to row i the tensor with eigenvalue `along` for the unit vector (x, y), and `across` at right angles. */
export function addSpectrum(table: Float64Array, i: number, x: number, y: number, along: number, across: number): void {
  addOuter(table, i, x, y, along);
  addOuter(table, i, -y, x, across);
}

/** Applies `f` to the eigenvalues of row i. */
export function mapEigenvalues(table: Float64Array, i: number, f: (value: number, greatest: number) => number): void {
  const half = (table[3 * i] - table[3 * i + 2]) / 2;
  const mean = (table[3 * i] + table[3 * i + 2]) / 2;
  const radius = Math.sqrt(half * half + table[3 * i + 1] * table[3 * i + 1]);
  const high = f(mean + radius, mean + radius);
  const low = f(mean - radius, mean + radius);
  const slope = radius > 0 ? (high - low) / (2 * radius) : 0;
  table[3 * i] = (high + low) / 2 + slope * half;
  table[3 * i + 1] *= slope;
  table[3 * i + 2] = (high + low) / 2 - slope * half;
}

export function squaredLength(table: Float64Array, i: number, x: number, y: number): number {
  return table[3 * i] * x * x + 2 * table[3 * i + 1] * x * y + table[3 * i + 2] * y * y;
}

export function determinant(table: Float64Array, i: number): number {
  return table[3 * i] * table[3 * i + 2] - table[3 * i + 1] * table[3 * i + 1];
}

/**
 * Raises row i of `table` until it asks for no longer edges than `scale` times row j of `other`, by simultaneous
 * reduction. Leaves it and returns false if it falls short by less than the factor `slack`.
 */
export function intersectRow(
  table: Float64Array,
  i: number,
  other: Float64Array,
  j: number,
  scale = 1,
  slack = 1,
): boolean {
  const a = table[3 * i];
  const b = table[3 * i + 1];
  const c = table[3 * i + 2];
  const p = scale * other[3 * j];
  const q = scale * other[3 * j + 1];
  const r = scale * other[3 * j + 2];
  // The roots of det(other − λ table) = 0.
  const area = a * c - b * b;
  const mean = (a * r + c * p - 2 * b * q) / (2 * area);
  const product = (p * r - q * q) / area;
  const high = mean + Math.sqrt(Math.max(0, mean * mean - product));
  if (!(high > slack)) return false;
  const low = product / high;
  const weight = low >= 1 ? 1 : (high - 1) / (high - low);
  const keep = low >= 1 ? 0 : 1 - weight * low;
  table[3 * i] = keep * a + weight * p;
  table[3 * i + 1] = keep * b + weight * q;
  table[3 * i + 2] = keep * c + weight * r;
  return true;
}
