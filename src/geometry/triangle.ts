// Triangles in space, given as three rows of a coordinate table.

/** What `footOnTriangle` returns for a foot inside. 0 to 2 are the sides that leave each corner. */
export const INSIDE = 6;
/** Plus k: the foot is corner k. */
export const AT_CORNER = 3;

/**
 * Finds the point of triangle abc nearest to row i of `points`, and returns where on the triangle it is.
 * `out` gets the squared distance and the weights of b and c, since a returned number would be allocated.
 */
export function footOnTriangle(
  coords: Float64Array,
  a: number,
  b: number,
  c: number,
  points: Float64Array,
  i: number,
  out: Float64Array,
): number {
  const ax = coords[3 * a];
  const ay = coords[3 * a + 1];
  const az = coords[3 * a + 2];
  const ux = coords[3 * b] - ax;
  const uy = coords[3 * b + 1] - ay;
  const uz = coords[3 * b + 2] - az;
  const vx = coords[3 * c] - ax;
  const vy = coords[3 * c + 1] - ay;
  const vz = coords[3 * c + 2] - az;
  const px = points[3 * i] - ax;
  const py = points[3 * i + 1] - ay;
  const pz = points[3 * i + 2] - az;
  // Cross products keep their digits on slivers, where the normal equations do not.
  const nx = uy * vz - uz * vy;
  const ny = uz * vx - ux * vz;
  const nz = ux * vy - uy * vx;
  const area = nx * nx + ny * ny + nz * nz;
  const qx = ny * pz - nz * py;
  const qy = nz * px - nx * pz;
  const qz = nx * py - ny * px;
  const wb = qx * vx + qy * vy + qz * vz;
  const wc = -(qx * ux + qy * uy + qz * uz);
  const wa = area - wb - wc;
  if (wa > 0 && wb > 0 && wc > 0) {
    const height = px * nx + py * ny + pz * nz;
    out[0] = (height * height) / area;
    out[1] = wb / area;
    out[2] = wc / area;
    return INSIDE;
  }
  let place = 0;
  out[0] = Infinity;
  for (let side = 0; side < 3; side++) {
    if ((side === 0 ? wc : side === 1 ? wa : wb) > 0) continue;
    const ex = side === 0 ? ux : side === 1 ? vx - ux : -vx;
    const ey = side === 0 ? uy : side === 1 ? vy - uy : -vy;
    const ez = side === 0 ? uz : side === 1 ? vz - uz : -vz;
    const x = side === 0 ? px : side === 1 ? px - ux : px - vx;
    const y = side === 0 ? py : side === 1 ? py - uy : py - vy;
    const z = side === 0 ? pz : side === 1 ? pz - uz : pz - vz;
    const along = x * ex + y * ey + z * ez;
    const length = ex * ex + ey * ey + ez * ez;
    const t = along <= 0 ? 0 : along >= length ? 1 : along / length;
    const squared = (x - t * ex) * (x - t * ex) + (y - t * ey) * (y - t * ey) + (z - t * ez) * (z - t * ez);
    if (squared >= out[0]) continue;
    out[0] = squared;
    out[1] = side === 0 ? t : side === 1 ? 1 - t : 0;
    out[2] = side === 0 ? 0 : side === 1 ? t : 1 - t;
    place = t < 1e-9 ? AT_CORNER + side : t > 1 - 1e-9 ? AT_CORNER + ((side + 1) % 3) : side;
  }
  return place;
}

/** Triangles are tested a little shrunk, so that those which only touch, as neighbours do, are apart. */
const SHRINK = 1e-5;

/** Tests pairs of triangles for an overlap, by separating axes. */
export class CrossingTest {
  private readonly corners = new Float64Array(18);
  /** The six sides, the two normals and an axis. */
  private readonly vectors = new Float64Array(27);

  constructor(
    private readonly coords: Float64Array,
    private readonly origins: Int32Array,
  ) {}

  crosses(s: number, t: number): boolean {
    const { coords, origins, corners, vectors } = this;
    for (let which = 0; which < 2; which++) {
      const h = 3 * (which ? t : s);
      for (let k = 0; k < 3; k++) {
        const base = coords[3 * origins[3 * s] + k];
        const a = coords[3 * origins[h] + k] - base;
        const b = coords[3 * origins[h + 1] + k] - base;
        const c = coords[3 * origins[h + 2] + k] - base;
        const centre = (SHRINK * (a + b + c)) / 3;
        const at = 9 * which + k;
        corners[at] = (1 - SHRINK) * a + centre;
        corners[at + 3] = (1 - SHRINK) * b + centre;
        corners[at + 6] = (1 - SHRINK) * c + centre;
        vectors[at] = b - a;
        vectors[at + 3] = c - b;
        vectors[at + 6] = a - c;
      }
    }
    for (let which = 0; which < 2; which++) {
      this.cross(3 * which, 3 * which + 1, 6 + which);
      for (let side = 3 * which; side < 3 * which + 3; side++) if (this.separates(side, 6 + which)) return false;
    }
    if (this.separates(0, 1) || this.separates(3, 4)) return false;
    for (let i = 0; i < 3; i++) for (let j = 3; j < 6; j++) if (this.separates(i, j)) return false;
    // A triangle without area has no normal to be parted by, and covers nothing.
    return [18, 21].every((at) => vectors[at] !== 0 || vectors[at + 1] !== 0 || vectors[at + 2] !== 0);
  }

  private cross(i: number, j: number, to: number): void {
    const v = this.vectors;
    v[3 * to] = v[3 * i + 1] * v[3 * j + 2] - v[3 * i + 2] * v[3 * j + 1];
    v[3 * to + 1] = v[3 * i + 2] * v[3 * j] - v[3 * i] * v[3 * j + 2];
    v[3 * to + 2] = v[3 * i] * v[3 * j + 1] - v[3 * i + 1] * v[3 * j];
  }

  private separates(i: number, j: number): boolean {
    this.cross(i, j, 8);
    const p = this.corners;
    const x = this.vectors[24];
    const y = this.vectors[25];
    const z = this.vectors[26];
    const a = x * p[0] + y * p[1] + z * p[2];
    const b = x * p[3] + y * p[4] + z * p[5];
    const c = x * p[6] + y * p[7] + z * p[8];
    const d = x * p[9] + y * p[10] + z * p[11];
    const e = x * p[12] + y * p[13] + z * p[14];
    const f = x * p[15] + y * p[16] + z * p[17];
    const rounding = 1e-13 * (Math.abs(x * p[3]) + Math.abs(y * p[4]) + Math.abs(z * p[5]));
    return Math.min(d, e, f) - Math.max(a, b, c) > rounding || Math.min(a, b, c) - Math.max(d, e, f) > rounding;
  }
}
