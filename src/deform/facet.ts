import { squaredDistanceAt } from '../geometry/space.js';

/** The measures of one triangle in space. Reusable, so that inner loops allocate nothing. */
export class Facet {
  /** The unit normal; zero for a flat triangle. */
  nx = 0.5;
  ny = 0.5;
  nz = 0.5;
  /** Twice the area. */
  span = 0.5;
  /** Squared side lengths. */
  ab = 0.5;
  bc = 0.5;
  ca = 0.5;
  private a = 0;
  private b = 0;
  private c = 0;
  private xyz: Float64Array = new Float64Array(0);

  /** Takes the sides and the normal in one pass: with `normalAt`, a step is slower. */
  set(xyz: Float64Array, a: number, b: number, c: number): this {
    const ux = xyz[3 * b] - xyz[3 * a];
    const uy = xyz[3 * b + 1] - xyz[3 * a + 1];
    const uz = xyz[3 * b + 2] - xyz[3 * a + 2];
    const vx = xyz[3 * c] - xyz[3 * a];
    const vy = xyz[3 * c + 1] - xyz[3 * a + 1];
    const vz = xyz[3 * c + 2] - xyz[3 * a + 2];
    const nx = uy * vz - uz * vy;
    const ny = uz * vx - ux * vz;
    const nz = ux * vy - uy * vx;
    this.span = Math.sqrt(nx * nx + ny * ny + nz * nz);
    const scale = this.span > 0 ? 1 / this.span : 0;
    this.nx = nx * scale;
    this.ny = ny * scale;
    this.nz = nz * scale;
    this.ab = ux * ux + uy * uy + uz * uz;
    this.ca = vx * vx + vy * vy + vz * vz;
    this.bc = (vx - ux) * (vx - ux) + (vy - uy) * (vy - uy) + (vz - uz) * (vz - uz);
    this.xyz = xyz;
    this.a = a;
    this.b = b;
    this.c = c;
    return this;
  }

  /** The sine of the least angle. */
  get quality(): number {
    const { ab, bc, ca, span } = this;
    return span > 0 ? span / Math.sqrt(Math.max(ab * bc, bc * ca, ca * ab)) : 0;
  }

  get circumradius(): number {
    return Math.sqrt(this.ab * this.bc * this.ca) / (2 * this.span);
  }

  /** The normal times vector `i` of a flat array. */
  along(vectors: Float64Array, i: number): number {
    return this.nx * vectors[3 * i] + this.ny * vectors[3 * i + 1] + this.nz * vectors[3 * i + 2];
  }

  /** The cosine of the angle between two normals. */
  facing(other: Facet): number {
    return this.nx * other.nx + this.ny * other.ny + this.nz * other.nz;
  }

  /** The least cosine between the normal and those of the corners. */
  fit(normals: Float64Array): number {
    return Math.min(this.along(normals, this.a), this.along(normals, this.b), this.along(normals, this.c));
  }

  /** The signed distance of point `p` from the plane. */
  heightOf(p: number): number {
    return this.along(this.xyz, p) - this.along(this.xyz, this.a);
  }

  /** Whether point `p` is inside the least ball through the corners. */
  ballHolds(p: number): boolean {
    const { ab, bc, ca, xyz } = this;
    // The power of p, from the barycentric coordinates of the circumcentre.
    const wa = bc * (ab + ca - bc);
    const wb = ca * (ab + bc - ca);
    const wc = ab * (bc + ca - ab);
    const spread =
      wa * squaredDistanceAt(xyz, p, this.a) +
      wb * squaredDistanceAt(xyz, p, this.b) +
      wc * squaredDistanceAt(xyz, p, this.c);
    return spread < 2 * ab * bc * ca;
  }

  /** The squared distance from point `p` to the triangle. */
  squaredGapTo(p: number): number {
    const { ab, bc, ca, xyz } = this;
    const pa = squaredDistanceAt(xyz, p, this.a);
    const pb = squaredDistanceAt(xyz, p, this.b);
    const pc = squaredDistanceAt(xyz, p, this.c);
    const [uv, pu, pv] = [ab + ca - bc, pa + ab - pb, pa + ca - pc];
    const wb = 2 * ca * pu - uv * pv;
    const wc = 2 * ab * pv - uv * pu;
    if (wb >= 0 && wc >= 0 && wb + wc < 4 * ab * ca - uv * uv) return this.heightOf(p) ** 2;
    return Math.min(toSide(pa, pb, ab), toSide(pb, pc, bc), toSide(pc, pa, ca));
  }
}

/** The squared distance to a segment, from the squared distances to its ends and its squared length. */
function toSide(first: number, second: number, side: number): number {
  const along = (first + side - second) / 2;
  if (along <= 0) return first;
  return along >= side ? second : Math.max(0, first - (along * along) / side);
}
