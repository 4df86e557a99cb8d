import { insphere, orient3d } from 'robust-predicates';

// Plain arithmetic first, as in predicates.ts. Both bounds are on squares, which spares a root and the absolute values.
const ORIENT_ERROR = 2e-29;
const SPHERE_ERROR = 4e-30;
const UNDERFLOW = 1e-300;

/** Six times the volume of a, b, c, d: positive when abc runs counter-clockwise as seen from d. The sign is exact. */
export function orient3(xyz: Float64Array, a: number, b: number, c: number, d: number): number {
  const x = xyz[3 * a];
  const y = xyz[3 * a + 1];
  const z = xyz[3 * a + 2];
  const ux = xyz[3 * b] - x;
  const uy = xyz[3 * b + 1] - y;
  const uz = xyz[3 * b + 2] - z;
  const vx = xyz[3 * c] - x;
  const vy = xyz[3 * c + 1] - y;
  const vz = xyz[3 * c + 2] - z;
  const wx = xyz[3 * d] - x;
  const wy = xyz[3 * d + 1] - y;
  const wz = xyz[3 * d + 2] - z;
  const determinant = ux * (vy * wz - vz * wy) + uy * (vz * wx - vx * wz) + uz * (vx * wy - vy * wx);
  const scale = (ux * ux + uy * uy + uz * uz) * (vx * vx + vy * vy + vz * vz) * (wx * wx + wy * wy + wz * wz);
  if (determinant * determinant > ORIENT_ERROR * scale + UNDERFLOW) return determinant;
  return exactOrient(xyz, 3 * a, 3 * b, 3 * c, 3 * d);
}

function exactOrient(p: Float64Array, a: number, b: number, c: number, d: number): number {
  // biome-ignore format: a point to a group
  return -orient3d(p[a], p[a + 1], p[a + 2], p[b], p[b + 1], p[b + 2], p[c], p[c + 1], p[c + 2], p[d], p[d + 1], p[d + 2]);
}

/**
 * Whether e is strictly inside the sphere through the positive tetrahedron a, b, c, d. Exact.
 * That a point on the sphere is outside breaks every tie as if each point were lifted a little above all before it.
 */
export function inSphere(xyz: Float64Array, a: number, b: number, c: number, d: number, e: number): boolean {
  const x = xyz[3 * e];
  const y = xyz[3 * e + 1];
  const z = xyz[3 * e + 2];
  const ax = xyz[3 * a] - x;
  const ay = xyz[3 * a + 1] - y;
  const az = xyz[3 * a + 2] - z;
  const bx = xyz[3 * b] - x;
  const by = xyz[3 * b + 1] - y;
  const bz = xyz[3 * b + 2] - z;
  const cx = xyz[3 * c] - x;
  const cy = xyz[3 * c + 1] - y;
  const cz = xyz[3 * c + 2] - z;
  const dx = xyz[3 * d] - x;
  const dy = xyz[3 * d + 1] - y;
  const dz = xyz[3 * d + 2] - z;
  const ab = ax * by - bx * ay;
  const bc = bx * cy - cx * by;
  const cd = cx * dy - dx * cy;
  const da = dx * ay - ax * dy;
  const ac = ax * cy - cx * ay;
  const bd = bx * dy - dx * by;
  const aa = ax * ax + ay * ay + az * az;
  const bb = bx * bx + by * by + bz * bz;
  const cc = cx * cx + cy * cy + cz * cz;
  const dd = dx * dx + dy * dy + dz * dz;
  const determinant =
    aa * (bz * cd - cz * bd + dz * bc) -
    bb * (cz * da + dz * ac + az * cd) +
    (cc * (dz * ab + az * bd + bz * da) - dd * (az * bc - bz * ac + cz * ab));
  // The permanent is below the sum of the squares to the power 5/2.
  const sum = aa + bb + cc + dd;
  const square = sum * sum;
  if (determinant * determinant > SPHERE_ERROR * square * square * sum + UNDERFLOW) return determinant > 0;
  return exactInSphere(xyz, 3 * a, 3 * b, 3 * c, 3 * d, 3 * e);
}

function exactInSphere(p: Float64Array, a: number, b: number, c: number, d: number, e: number): boolean {
  // biome-ignore format: a point to a group
  return insphere(
    p[a], p[a + 1], p[a + 2], p[b], p[b + 1], p[b + 2], p[c], p[c + 1], p[c + 2],
    p[d], p[d + 1], p[d + 2], p[e], p[e + 1], p[e + 2],
  ) > 0;
}
