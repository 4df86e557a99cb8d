// Symmetric 2 × 2 tensors as rows of m11, m12, m22.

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
