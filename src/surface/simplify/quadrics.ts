import { crossProduct, normalAt } from '../../geometry/space.js';
import type { HalfEdge, Vertex } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';

/** The weight of the plain distance, which sends short edges first where the surface is flat. */
const ISOTROPIC = 1e-5;

/**
 * Per vertex, the summed squared distance to the planes of the triangles merged into it (Garland and Heckbert 1997).
 * It only orders the collapses and proposes their place; the envelope decides.
 */
export class Quadrics {
  /** After `weigh`: the least cost, and the fraction of the way along the edge at which it is. */
  cost = 0.5;
  fraction = 0.5;
  /** xx, yy, zz, xy, yz, zx, x, y, z and the constant, about `origin`. */
  private readonly table: Float64Array;
  private readonly origin: Float64Array;
  private readonly sum = new Float64Array(10);

  private readonly normal = new Float64Array(3);

  constructor(private readonly mesh: Mesh) {
    this.table = new Float64Array(10 * mesh.vertexSlots);
    this.origin = mesh.coords.slice(0, 3);
    for (let t = 0; t < mesh.triangleSlots; t++) if (mesh.hasTriangle(t)) this.addTriangle(3 * t);
  }

  /** Finds the least cost of merging a and b at a fraction from `low` to `high` of the way. */
  weigh(a: Vertex, b: Vertex, low: number, high: number): void {
    const { table, origin, sum: q } = this;
    const { coords } = this.mesh;
    for (let k = 0; k < 10; k++) q[k] = table[10 * a + k] + table[10 * b + k];
    const x = coords[3 * a] - origin[0];
    const y = coords[3 * a + 1] - origin[1];
    const z = coords[3 * a + 2] - origin[2];
    const u = coords[3 * b] - coords[3 * a];
    const v = coords[3 * b + 1] - coords[3 * a + 1];
    const w = coords[3 * b + 2] - coords[3 * a + 2];
    const gx = q[0] * x + q[3] * y + q[5] * z + q[6];
    const gy = q[3] * x + q[1] * y + q[4] * z + q[7];
    const gz = q[5] * x + q[4] * y + q[2] * z + q[8];
    const slope = gx * u + gy * v + gz * w;
    const bend = q[0] * u * u + q[1] * v * v + q[2] * w * w + 2 * (q[3] * u * v + q[4] * v * w + q[5] * w * u);
    const fraction = Math.max(low, Math.min(high, bend > 0 ? -slope / bend : 0.5));
    this.fraction = fraction;
    this.cost = (gx + q[6]) * x + (gy + q[7]) * y + (gz + q[8]) * z + q[9] + fraction * (2 * slope + fraction * bend);
  }

  /** After `weigh`: whether the root mean square of the distances to the planes is above this. */
  isAbove(distance: number): boolean {
    const { sum } = this;
    return this.cost > distance * distance * (sum[0] + sum[1] + sum[2]);
  }

  merge(kept: Vertex, lost: Vertex): void {
    for (let k = 0; k < 10; k++) this.table[10 * kept + k] += this.table[10 * lost + k];
  }

  private addTriangle(first: HalfEdge): void {
    const { mesh, normal } = this;
    const { coords, origins } = mesh;
    const area = normalAt(coords, origins[first], origins[first + 1], origins[first + 2], normal);
    for (let h = first; h < first + 3; h++) {
      this.addPlane(origins[h], normal, area, ISOTROPIC * area);
      if (mesh.isLine(h)) this.addWall(origins[h], mesh.target(h));
    }
  }

  /** The plane that stands upright on a line, which keeps that in its place. */
  private addWall(a: Vertex, b: Vertex): void {
    const { coords } = this.mesh;
    const along = [0, 1, 2].map((k) => coords[3 * b + k] - coords[3 * a + k]);
    const wall = Float64Array.from(crossProduct(along, this.normal));
    for (const v of [a, b]) this.addPlane(v, wall, 1, 0);
  }

  /** `plain` is the weight of the distance from the vertex itself. */
  private addPlane(v: Vertex, normal: Float64Array, weight: number, plain: number): void {
    const { table, origin } = this;
    const { coords } = this.mesh;
    let offset = 0;
    for (let k = 0; k < 3; k++) offset -= normal[k] * (coords[3 * v + k] - origin[k]);
    for (let k = 0; k < 3; k++) {
      const x = coords[3 * v + k] - origin[k];
      table[10 * v + k] += weight * normal[k] * normal[k] + plain;
      table[10 * v + 3 + k] += weight * normal[k] * normal[k === 2 ? 0 : k + 1];
      table[10 * v + 6 + k] += weight * normal[k] * offset - plain * x;
      table[10 * v + 9] += plain * x * x;
    }
    table[10 * v + 9] += weight * offset * offset;
  }
}
