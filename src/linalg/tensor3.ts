// Tables of symmetric 3 × 3 tensors: row i holds m11, m12, m22, m13, m23 and m33, as Medit's files do.

const WIDTH = 6;
/** Jacobi's method converges quadratically; the bound is for rows that hold NaN. */
const MOST_SWEEPS = 12;

export function addOuter3(table: Float64Array, i: number, x: number, y: number, z: number, weight: number): void {
  const at = WIDTH * i;
  table[at] += weight * x * x;
  table[at + 1] += weight * x * y;
  table[at + 2] += weight * y * y;
  table[at + 3] += weight * x * z;
  table[at + 4] += weight * y * z;
  table[at + 5] += weight * z * z;
}

export function squaredLength3(m: Float64Array, i: number, x: number, y: number, z: number): number {
  const at = WIDTH * i;
  return (
    m[at] * x * x +
    m[at + 2] * y * y +
    m[at + 5] * z * z +
    2 * (m[at + 1] * x * y + (m[at + 3] * x + m[at + 4] * y) * z)
  );
}

/** By elimination, which keeps its digits on a stretched tensor where the rule of Sarrus does not. 0 unless it is positive definite. */
export function determinant3(m: Float64Array, i: number): number {
  const at = WIDTH * i;
  const middle = m[at + 2] - (m[at + 1] * m[at + 1]) / m[at];
  const mixed = m[at + 4] - (m[at + 1] * m[at + 3]) / m[at];
  const last = m[at + 5] - (m[at + 3] * m[at + 3]) / m[at] - (mixed * mixed) / middle;
  return m[at] > 0 && middle > 0 && last > 0 ? m[at] * middle * last : 0;
}

/** Writes xx, xy, xz, yy, yz, zz of the upper triangular F with FᵀF equal to row i. */
export function cholesky3(m: Float64Array, i: number, out: Float64Array): void {
  const at = WIDTH * i;
  out[0] = Math.sqrt(m[at]);
  out[1] = m[at + 1] / out[0];
  out[2] = m[at + 3] / out[0];
  out[3] = Math.sqrt(Math.max(m[at + 2] - out[1] * out[1], 1e-16 * m[at + 2]));
  out[4] = (m[at + 4] - out[1] * out[2]) / out[3];
  out[5] = Math.sqrt(Math.max(m[at + 5] - out[2] * out[2] - out[4] * out[4], 1e-16 * m[at + 5]));
}

/** The eigenvalues of row i, the greatest first, and a unit eigenvector for each as the rows of `axes`. By Jacobi's rotations. */
export function spectrum3(table: Float64Array, i: number, values: Float64Array, axes: Float64Array): void {
  const at = WIDTH * i;
  // Each rotation acts on the first two axes, which then pass their turn on.
  let pp = table[at];
  let qq = table[at + 2];
  let rr = table[at + 5];
  let pq = table[at + 1];
  let pr = table[at + 3];
  let qr = table[at + 4];
  for (let k = 0; k < 9; k++) axes[k] = k % 4 === 0 ? 1 : 0;
  for (let turn = 0; turn < 3 * MOST_SWEEPS; turn++) {
    const p = turn % 3;
    if (
      p === 0 &&
      pq * pq <= 1e-30 * Math.abs(pp * qq) &&
      pr * pr <= 1e-30 * Math.abs(pp * rr) &&
      qr * qr <= 1e-30 * Math.abs(qq * rr)
    )
      break;
    let c = 1;
    let s = 0;
    if (pq !== 0) {
      const half = (qq - pp) / (2 * pq);
      const t = (half < 0 ? -1 : 1) / (Math.abs(half) + Math.sqrt(half * half + 1));
      c = 1 / Math.sqrt(t * t + 1);
      s = t * c;
      pp -= t * pq;
      qq += t * pq;
      const q = p === 2 ? 0 : p + 1;
      for (let k = 0; k < 3; k++) {
        const first = axes[3 * p + k];
        axes[3 * p + k] = c * first - s * axes[3 * q + k];
        axes[3 * q + k] = s * first + c * axes[3 * q + k];
      }
    }
    const turned = c * pr - s * qr;
    pq = s * pr + c * qr;
    qr = turned;
    pr = 0;
    const passed = pp;
    pp = qq;
    qq = rr;
    rr = passed;
  }
  values[0] = pp;
  values[1] = qq;
  values[2] = rr;
  for (let step = 0; step < 3; step++) {
    const k = step & 1;
    if (values[k] >= values[k + 1]) continue;
    const lesser = values[k];
    values[k] = values[k + 1];
    values[k + 1] = lesser;
    for (let j = 3 * k; j < 3 * k + 3; j++) {
      const x = axes[j];
      axes[j] = axes[j + 3];
      axes[j + 3] = x;
    }
  }
}
