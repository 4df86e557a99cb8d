import { normalAt, squaredDistanceAt } from '../../geometry/space.js';
import { NONE, type Vertex } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';

/** The weight of the plain distance, which sends short edges first where the surface is flat. */
const ISOTROPIC = 1e-5;

/**
 * Per vertex, the summed squared distance to the planes of the triangles merged into it (Garland and Heckbert 1997).
 * It only orders the collapses and proposes their place; the envelope decides.
 */
export class Quadrics {
  /** After `costOf`: the fraction of the way along the edge at which the cost is least. */
  fraction = 0.5;
  /** xx, yy, zz, xy, yz, zx, x, y, z and the constant, about `origin`. */
  private readonly table: Float64Array;
  private readonly origin: Float64Array;
  private readonly sum = new Float64Array(10);

  constructor(private readonly mesh: Mesh) {
    const { coords, origins } = mesh;
    this.table = new Float64Array(10 * mesh.vertexSlots);
    this.origin = coords.slice(0, 3);
    const [normal, wall] = [new Float64Array(3), new Float64Array(3)];
    const axes = [0, 1, 2].map((k) => new Float64Array(3).fill(1, k, k + 1));
    const areas = new Float64Array(mesh.vertexSlots);
    for (let first = 0; first < 3 * mesh.triangleSlots; first += 3) {
      if (origins[first] === NONE) continue;
      const area = normalAt(coords, origins[first], origins[first + 1], origins[first + 2], normal);
      for (let h = first; h < first + 3; h++) {
        const [a, b] = [origins[h], mesh.target(h)];
        this.addPlane(a, normal, area);
        areas[a] += area;
        if (!mesh.isLine(h)) continue;
        for (let k = 0, i = 1, j = 2; k < 3; i = j, j = k++)
          wall[k] =
            (coords[3 * b + i] - coords[3 * a + i]) * normal[j] - (coords[3 * b + j] - coords[3 * a + j]) * normal[i];
        if (squaredDistanceAt(coords, a, b) > 0) for (const v of [a, b]) this.addPlane(v, wall, 1);
      }
    }
    for (let v = 0; v < areas.length; v++) for (const axis of axes) this.addPlane(v, axis, ISOTROPIC * areas[v]);
  }

  /** The least cost of merging a and b at a fraction from `low` to `high` of the way. */
  costOf(a: Vertex, b: Vertex, low: number, high: number): number {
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
    return (gx + q[6]) * x + (gy + q[7]) * y + (gz + q[8]) * z + q[9] + fraction * (2 * slope + fraction * bend);
  }

  merge(kept: Vertex, lost: Vertex): void {
    for (let k = 0; k < 10; k++) this.table[10 * kept + k] += this.table[10 * lost + k];
  }

  private addPlane(v: Vertex, normal: Float64Array, weight: number): void {
    const { table, origin } = this;
    let offset = 0;
    for (let k = 0; k < 3; k++) offset -= normal[k] * (this.mesh.coords[3 * v + k] - origin[k]);
    for (let k = 0; k < 3; k++) {
      table[10 * v + k] += weight * normal[k] * normal[k];
      table[10 * v + 3 + k] += weight * normal[k] * normal[(k + 1) % 3];
      table[10 * v + 6 + k] += weight * normal[k] * offset;
    }
    table[10 * v + 9] += weight * offset * offset;
  }
}
