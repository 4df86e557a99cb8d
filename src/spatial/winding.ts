// The generalised winding number of Jacobson et al. (2013), with far triangles taken together as dipoles (Barill et al., 2018).
import { atan2 } from '../geometry/elementary.js';
import { mortonOrder } from './spatial-order.js';

const LEAF = 4;
/** A node counts as one dipole from this many of its radii away, which keeps the error to a few hundredths. */
const FAR = 2.2;
/** Per node: its centre, its squared reach, and its vector area. */
const ROW = 7;

/** How many times triangles wind round a point: 1 inside a closed surface that faces out, and a fraction near a hole. */
export class WindingNumber {
  /** Nine coordinates per triangle, along a space-filling curve. Node i has the children 2i and 2i + 1. */
  private readonly triangles: Float64Array;
  private readonly nodes: Float64Array;

  constructor(coords: Float64Array, corners: ArrayLike<number>) {
    const centres = new Float64Array(corners.length);
    for (let h = 0; h < corners.length; h++)
      for (let k = 0; k < 3; k++) centres[h - (h % 3) + k] += coords[3 * corners[h] + k];
    const { order } = mortonOrder(centres);
    this.triangles = new Float64Array(3 * corners.length);
    for (let h = 0; h < corners.length; h++) {
      const v = corners[3 * order[(h / 3) | 0] + (h % 3)];
      for (let k = 0; k < 3; k++) this.triangles[3 * h + k] = coords[3 * v + k];
    }
    this.nodes = new Float64Array(ROW * (Math.ceil((4 * order.length) / LEAF) + 2));
    if (order.length > 0) this.build(1, 0, order.length);
  }

  at(x: number, y: number, z: number): number {
    return this.solidAngle(1, 0, this.triangles.length / 9, x, y, z) / (4 * Math.PI);
  }

  private build(node: number, from: number, to: number): void {
    const { triangles: p, nodes } = this;
    const row = ROW * node;
    if (to - from <= LEAF) {
      for (let i = 9 * from; i < 9 * to; i += 9) {
        for (let k = 0; k < 3; k++) {
          const u = i + ((k + 1) % 3);
          const v = i + ((k + 2) % 3);
          nodes[row + k] += (p[i + k] + p[i + 3 + k] + p[i + 6 + k]) / (3 * (to - from));
          nodes[row + 4 + k] += ((p[u + 3] - p[u]) * (p[v + 6] - p[v]) - (p[v + 3] - p[v]) * (p[u + 6] - p[u])) / 2;
        }
      }
    } else {
      this.build(2 * node, from, (from + to) >> 1);
      this.build(2 * node + 1, (from + to) >> 1, to);
      for (let k = 0; k < ROW; k++) nodes[row + k] = (nodes[2 * row + k] + nodes[2 * row + ROW + k]) / (k < 3 ? 2 : 1);
    }
    let reach = 0;
    for (let i = 9 * from; i < 9 * to; i += 3)
      reach = Math.max(
        reach,
        (p[i] - nodes[row]) ** 2 + (p[i + 1] - nodes[row + 1]) ** 2 + (p[i + 2] - nodes[row + 2]) ** 2,
      );
    nodes[row + 3] = FAR * FAR * reach;
  }

  private solidAngle(node: number, from: number, to: number, x: number, y: number, z: number): number {
    const { nodes } = this;
    const row = ROW * node;
    const dx = nodes[row] - x;
    const dy = nodes[row + 1] - y;
    const dz = nodes[row + 2] - z;
    const squared = dx * dx + dy * dy + dz * dz;
    if (squared > nodes[row + 3])
      return (dx * nodes[row + 4] + dy * nodes[row + 5] + dz * nodes[row + 6]) / (squared * Math.sqrt(squared));
    if (to - from > LEAF) {
      const middle = (from + to) >> 1;
      return this.solidAngle(2 * node, from, middle, x, y, z) + this.solidAngle(2 * node + 1, middle, to, x, y, z);
    }
    let sum = 0;
    for (let i = 9 * from; i < 9 * to; i += 9) sum += this.triangleAngle(i, x, y, z);
    return sum;
  }

  /** After Van Oosterom and Strackee (1983). */
  private triangleAngle(i: number, x: number, y: number, z: number): number {
    const p = this.triangles;
    const ax = p[i] - x;
    const ay = p[i + 1] - y;
    const az = p[i + 2] - z;
    const bx = p[i + 3] - x;
    const by = p[i + 4] - y;
    const bz = p[i + 5] - z;
    const cx = p[i + 6] - x;
    const cy = p[i + 7] - y;
    const cz = p[i + 8] - z;
    const a = Math.sqrt(ax * ax + ay * ay + az * az);
    const b = Math.sqrt(bx * bx + by * by + bz * bz);
    const c = Math.sqrt(cx * cx + cy * cy + cz * cz);
    const volume = ax * (by * cz - bz * cy) + ay * (bz * cx - bx * cz) + az * (bx * cy - by * cx);
    const ab = ax * bx + ay * by + az * bz;
    const bc = bx * cx + by * cy + bz * cz;
    const ca = cx * ax + cy * ay + cz * az;
    return 2 * atan2(volume, a * b * c + ab * c + bc * a + ca * b);
  }
}
