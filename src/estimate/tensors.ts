// Tables of symmetric 2 × 2 tensors: row i holds m11, m12 and m22.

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
  return Math.sqrt(Math.max(0, table[3 * i] * table[3 * i + 2] - table[3 * i + 1] ** 2));
}

/** The trace of the product of row i of two semi-definite tables. */
export function contract(a: Float64Array, b: Float64Array, i: number): number {
  return Math.max(0, a[3 * i] * b[3 * i] + 2 * a[3 * i + 1] * b[3 * i + 1] + a[3 * i + 2] * b[3 * i + 2]);
}

/** The eigenvalues of row i, and the unit eigenvector of the greater. */
export function eigen(table: Float64Array, i: number): { high: number; low: number; x: number; y: number } {
  const half = (table[3 * i] - table[3 * i + 2]) / 2;
  const radius = Math.hypot(half, table[3 * i + 1]);
  const angle = Math.atan2(table[3 * i + 1], half) / 2;
  const mean = trace(table, i) / 2;
  return { high: mean + radius, low: mean - radius, x: Math.cos(angle), y: Math.sin(angle) };
}

/** Adds to row i the tensor with eigenvalue `along` for the unit vector (x, y), and `across` at right angles. */
export function addSpectrum(table: Float64Array, i: number, x: number, y: number, along: number, across: number): void {
  addOuter(table, i, x, y, along);
  addOuter(table, i, -y, x, across);
}
