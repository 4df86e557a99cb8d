import { distanceToSegment, footOnSegment, type Point, pointBetween } from '../geometry/plane.js';
import { BoxTree } from './box-tree.js';

/** The distance to a fixed set of segments in the plane. rbush has no such query. */
export class NearestSegment extends BoxTree {
  private nearest = 0;

  constructor(xy: ArrayLike<number>, ends: ArrayLike<number>) {
    super(new Float64Array(xy), new Int32Array(ends), 2, 2);
  }

  /** The distance to the nearest segment, or `limit` if none is nearer. Any distance below `enough` ends the search. */
  distance(x: number, y: number, limit = Infinity, enough = 0): number {
    const { coords, cells: ends, seconds, stack } = this;
    if (ends.length === 0) return limit;
    // Queries come in runs of close points, so the last answer gives a tight first bound.
    let best = Math.min(limit, distanceToSegment(coords, ends[2 * this.nearest], ends[2 * this.nearest + 1], x, y));
    stack[0] = 0;
    for (let top = 1; top > 0 && best > enough; ) {
      const node = stack[--top];
      const second = seconds[node];
      if (second < 0) {
        const found = distanceToSegment(coords, ends[2 * ~second], ends[2 * ~second + 1], x, y);
        if (found >= best) continue;
        best = found;
        this.nearest = ~second;
        continue;
      }
      const toFirst = this.squaredGapInPlane(node + 1, x, y);
      const toSecond = this.squaredGapInPlane(second, x, y);
      const nearer = toFirst <= toSecond ? node + 1 : second;
      if (Math.max(toFirst, toSecond) < best * best) stack[top++] = node + 1 + second - nearer;
      if (Math.min(toFirst, toSecond) < best * best) stack[top++] = nearer;
    }
    return best;
  }

  /** The nearest point on any segment. */
  foot(x: number, y: number): Point {
    this.distance(x, y);
    const [a, b] = [this.cells[2 * this.nearest], this.cells[2 * this.nearest + 1]];
    return pointBetween(this.coords, a, b, footOnSegment(this.coords, a, b, x, y));
  }

  protected squaredGapInPlane(node: number, x: number, y: number): number {
    const { boxes } = this;
    const at = 6 * node;
    const dx = x < boxes[at] ? boxes[at] - x : x > boxes[at + 3] ? x - boxes[at + 3] : 0;
    const dy = y < boxes[at + 1] ? boxes[at + 1] - y : y > boxes[at + 4] ? y - boxes[at + 4] : 0;
    return dx * dx + dy * dy;
  }
}
