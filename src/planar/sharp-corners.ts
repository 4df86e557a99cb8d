import { atan2 } from '../geometry/elementary.js';
import { DEGREE, distance, distanceToSegment, dotAt, type Point } from '../geometry/plane.js';
import { orientAt } from '../geometry/predicates.js';
import { addTo } from '../lists.js';
import { type HalfEdge, NONE, previous, triangleOf, type Vertex } from '../mesh/triangle/handles.js';
import type { Mesh } from '../mesh/triangle/mesh.js';
import { OUTSIDE } from './constrain.js';

interface Wedge {
  apex: Vertex;
  /** In radians. */
  angle: number;
  /** The length of the shorter side. */
  reach: number;
  inside: boolean;
  /** The far end of each side, as it was before any split. */
  ends: [Vertex, Vertex];
}

/**
 * The places where two lines meet at under 60°. Splitting one side of such a wedge encroaches on the other, for
 * ever, unless both are split at the same distance from the apex and the triangles between are left alone
 * (Miller, Pav and Walkington, "When and why Ruppert's algorithm works", 2003).
 */
export class SharpCorners {
  private readonly wedges: Wedge[] = [];
  /** For each vertex on a wedge: 2 × wedge + side. An apex is on both sides. */
  private readonly sides = new Map<Vertex, number[]>();

  constructor(
    private readonly mesh: Mesh,
    private readonly minAngle: number,
  ) {
    const { coords, twins } = mesh;
    for (let h = 0; h < 3 * mesh.triangleSlots; h++) {
      if (mesh.origins[h] === NONE || !mesh.isLine(h)) continue;
      let last = h;
      while (!mesh.isLine(previous(last))) last = twins[previous(last)];
      const [apex, a, b] = [mesh.origins[h], mesh.target(h), mesh.apex(last)];
      if (dotAt(coords, apex, a, b) <= 0) continue;
      const angle = atan2(orientAt(coords, apex, a, b), dotAt(coords, apex, a, b));
      if (angle <= 0 || angle >= 60 * DEGREE) continue;
      const reach = Math.min(distance(coords, apex, a), distance(coords, apex, b));
      const side = 2 * this.wedges.length;
      this.wedges.push({ apex, angle, reach, ends: [a, b], inside: mesh.regions[triangleOf(h)] !== OUTSIDE });
      for (const v of [apex, a]) addTo(this.sides, v, side);
      for (const v of [apex, b]) addTo(this.sides, v, side + 1);
    }
  }

  /** The wedges inside the domain that are sharper than the least angle, in degrees. */
  belowBound(): { apex: Vertex; angle: number }[] {
    return this.wedges
      .filter(({ angle, inside }) => inside && angle < this.minAngle)
      .map(({ apex, angle }) => ({ apex, angle: angle / DEGREE }));
  }

  /** Whether all the points lie, to within `slack`, on the sides of one wedge below the least angle. */
  holds(points: Point[], slack: number): boolean {
    const { coords } = this.mesh;
    return this.wedges.some(
      ({ apex, angle, ends }) =>
        angle < this.minAngle &&
        points.every((at) => ends.some((end) => distanceToSegment(coords, apex, end, ...at) <= slack)),
    );
  }

  /** Records that `v` has split the line from a to b. */
  noteSplit(v: Vertex, a: Vertex, b: Vertex): void {
    const shared = this.sides.get(a)?.filter((side) => this.isOn(b, side));
    if (shared?.length) this.sides.set(v, shared);
    else this.sides.delete(v);
  }

  /** Whether the triangle whose shortest edge is `h` is skinny only because it lies in a wedge; if `isStrict`, in one below the least angle. */
  protects(h: HalfEdge, isStrict = false): boolean {
    const { mesh } = this;
    const [p, q, r] = [mesh.origins[h], mesh.target(h), mesh.apex(h)];
    for (const side of this.sides.get(p) ?? []) {
      const { apex, angle, reach } = this.wedges[side >> 1];
      if (p === apex || q === apex || !this.isOn(q, side ^ 1)) continue;
      const radius = distance(mesh.coords, apex, p);
      if (Math.abs(radius - distance(mesh.coords, apex, q)) > 0.5 * distance(mesh.coords, p, q)) continue;
      if (angle < this.minAngle && (this.isOn(r, side) || this.isOn(r, side ^ 1))) return true;
      // Any other triangle can be mended in principle, and is given up only deep inside the corner.
      if (radius < reach / 4096 && (!isStrict || angle < this.minAngle)) return true;
    }
    return false;
  }

  /** The share of the way along line `h` that faces a vertex across a wedge, if there is one. */
  facingPoint(h: HalfEdge, sharperThan = Math.PI): number | undefined {
    const { mesh } = this;
    const [a, b] = [mesh.origins[h], mesh.target(h)];
    for (const side of this.sides.get(a) ?? []) {
      const { apex, angle } = this.wedges[side >> 1];
      if (angle >= sharperThan || !this.isOn(b, side)) continue;
      for (const across of [h, mesh.twins[h]].map((half) => (half === NONE ? NONE : mesh.apex(half)))) {
        if (!this.isOn(across, side ^ 1)) continue;
        const [from, to, radius] = [a, b, across].map((v) => distance(mesh.coords, apex, v));
        const share = (radius - from) / (to - from);
        const clearance = Math.min(share, 1 - share) * Math.abs(to - from);
        if (clearance > 0.45 * angle * radius) return share;
      }
    }
    return undefined;
  }

  private isOn(v: Vertex, side: number): boolean {
    return this.sides.get(v)?.includes(side) ?? false;
  }
}
