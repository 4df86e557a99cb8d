import { distanceToSegment, footOnSegment, type Point, pointBetween } from '../geometry/plane.js';
import { spatialOrder } from './spatial-order.js';

/** The distance to a fixed set of segments, by a binary tree of boxes in flat arrays. rbush has no such query. */
export class NearestSegment {
  /** Segment s joins points 2s and 2s + 1. */
  private readonly xy: Float64Array;
  /** Node n has children 2n and 2n + 1; node `leaves + s` is segment s. */
  private readonly boxes: Float64Array;
  private readonly leaves: number;
  private readonly pending = new Int32Array(64);
  private nearest = 0;

  constructor(xy: ArrayLike<number>, ends: ArrayLike<number>) {
    const count = ends.length / 2;
    const middles = new Float64Array(2 * count).map(
      (_, i) => xy[2 * ends[i & ~1] + (i & 1)] + xy[2 * ends[i | 1] + (i & 1)],
    );
    this.leaves = 2 ** (32 - Math.clz32(Math.max(2, count) - 1));
    this.xy = new Float64Array(4 * count);
    const boxes = new Float64Array(8 * this.leaves).map((_, i) => (i & 2 ? -Infinity : Infinity));
    spatialOrder(middles).forEach((segment, s) => {
      for (let k = 0; k < 2; k++) {
        const from = xy[2 * ends[2 * segment] + k];
        const to = xy[2 * ends[2 * segment + 1] + k];
        this.xy[4 * s + k] = from;
        this.xy[4 * s + 2 + k] = to;
        boxes[4 * (this.leaves + s) + k] = Math.min(from, to);
        boxes[4 * (this.leaves + s) + 2 + k] = Math.max(from, to);
      }
    });
    for (let node = this.leaves - 1; node > 0; node--) {
      for (let k = 0; k < 2; k++) {
        boxes[4 * node + k] = Math.min(boxes[8 * node + k], boxes[8 * node + 4 + k]);
        boxes[4 * node + 2 + k] = Math.max(boxes[8 * node + 2 + k], boxes[8 * node + 6 + k]);
      }
    }
    this.boxes = boxes;
  }

  /** The distance to the nearest segment, or `limit` if none is nearer. Any distance below `enough` ends the search. */
  distance(x: number, y: number, limit = Infinity, enough = 0): number {
    const { xy, leaves, pending } = this;
    if (xy.length === 0) return limit;
    // Queries come in runs of close points, so the search climbs from the last answer, trying each sibling.
    let best = Math.min(limit, distanceToSegment(xy, 2 * this.nearest, 2 * this.nearest + 1, x, y));
    for (let rung = leaves + this.nearest; rung > 1 && best > enough; rung >>= 1) {
      pending[0] = rung ^ 1;
      for (let depth = 1; depth > 0; ) {
        const node = pending[--depth];
        if (this.squaredGap(node, x, y) >= best * best) continue;
        if (node < leaves) {
          const first =
            this.squaredGap(2 * node, x, y) <= this.squaredGap(2 * node + 1, x, y) ? 2 * node : 2 * node + 1;
          pending[depth++] = first ^ 1;
          pending[depth++] = first;
          continue;
        }
        const found = distanceToSegment(xy, 2 * (node - leaves), 2 * (node - leaves) + 1, x, y);
        if (found >= best) continue;
        best = found;
        this.nearest = node - leaves;
      }
    }
    return best;
  }

  /** The nearest point on any segment. */
  foot(x: number, y: number): Point {
    this.distance(x, y);
    const a = 2 * this.nearest;
    return pointBetween(this.xy, a, a + 1, footOnSegment(this.xy, a, a + 1, x, y));
  }

  private squaredGap(node: number, x: number, y: number): number {
    const { boxes } = this;
    const at = 4 * node;
    const dx = x < boxes[at] ? boxes[at] - x : x > boxes[at + 2] ? x - boxes[at + 2] : 0;
    const dy = y < boxes[at + 1] ? boxes[at + 1] - y : y > boxes[at + 3] ? y - boxes[at + 3] : 0;
    return dx * dx + dy * dy;
  }
}
