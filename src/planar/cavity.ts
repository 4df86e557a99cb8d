import { inCircle, orient } from '../geometry/predicates.js';
import { Star } from '../mesh/triangle/edits.js';
import { type HalfEdge, NONE, next, previous, type Triangle, triangleOf } from '../mesh/triangle/handles.js';
import { sideOf } from '../mesh/triangle/locate.js';
import type { Mesh } from '../mesh/triangle/mesh.js';

/** The triangles that a Steiner point would replace (Bowyer and Watson). A border that it can reach must be a line. */
export class Cavity extends Star {
  /** After a failed `dig`: the line that is in the way, or NONE if rounding is to blame. */
  obstacle: HalfEdge = NONE;
  private readonly pending: HalfEdge[] = [];

  /** A point is too near a line that it sees under an angle whose cosine is below `lensCosine`. */
  constructor(
    private readonly mesh: Mesh,
    private readonly lensCosine: number,
  ) {
    super();
  }

  /** Collects the cavity of a point in `start`'s circumcircle. False if the point cannot be added. */
  dig(start: Triangle, { x, y }: { x: number; y: number }): boolean {
    const { mesh, pending } = this;
    const { coords, origins, twins, edgeFlags } = mesh;
    this.clear();
    this.addTriangle(start);
    this.obstacle = NONE;
    let worstCosine = this.lensCosine;
    let depth = 0;
    for (let k = 2; k >= 0; k--) pending[depth++] = 3 * start + k;
    while (depth > 0) {
      const h = pending[--depth];
      const twin = twins[h];
      const a = origins[h];
      const b = origins[next(h)];
      const isLine = edgeFlags[h] !== 0;
      if (!isLine && inCircle(coords, b, a, origins[previous(twin)], x, y)) {
        // Only a point that rounding has put outside the first circle can lead the search in a ring.
        if (this.triangleCount > mesh.triangleSlots) return false;
        this.addTriangle(triangleOf(twin));
        pending[depth++] = previous(twin);
        pending[depth++] = next(twin);
        continue;
      }
      if (!(orient(coords[2 * a], coords[2 * a + 1], coords[2 * b], coords[2 * b + 1], x, y) > 0)) {
        this.obstacle = this.firstLineTowards(start, x, y);
        if (this.obstacle === NONE && isLine) this.obstacle = h;
        return false;
      }
      this.addRim(h);
      if (!isLine) continue;
      const ax = coords[2 * a] - x;
      const ay = coords[2 * a + 1] - y;
      const bx = coords[2 * b] - x;
      const by = coords[2 * b + 1] - y;
      const cosine = (ax * bx + ay * by) / Math.sqrt((ax * ax + ay * ay) * (bx * bx + by * by));
      if (cosine < worstCosine) {
        worstCosine = cosine;
        this.obstacle = h;
      }
    }
    return this.obstacle === NONE;
  }

  /** The first line met on the straight way from the widest corner of `start` to a point, or NONE. */
  private firstLineTowards(start: Triangle, x: number, y: number): HalfEdge {
    const { mesh } = this;
    const { coords } = mesh;
    let h = 3 * start;
    while (h < 3 * start + 3 && sideOf(mesh, h, x, y) > 0) h++;
    if (h === 3 * start + 3) return NONE;
    const from = 2 * mesh.apex(h);
    while (!mesh.isLine(h)) {
      const across = mesh.twins[h];
      const apex = 2 * mesh.apex(across);
      h =
        orient(coords[from], coords[from + 1], x, y, coords[apex], coords[apex + 1]) > 0
          ? next(across)
          : previous(across);
      if (sideOf(mesh, h, x, y) > 0) return NONE;
    }
    return h;
  }
}
