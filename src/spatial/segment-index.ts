import { distanceToSegment, footOnSegment, type Point, pointBetween } from '../geometry/plane.js';
import { BoxTree } from './box-tree.js';

/** Queries on a fixed set of segments in the plane. Segment s joins points `ends[2s]` and `ends[2s + 1]`. */
export class SegmentIndex extends BoxTree {
  private nearest = 0;

  constructor(
    readonly xy: ArrayLike<number>,
    readonly ends: ArrayLike<number>,
  ) {
    super(new Float64Array(xy), new Int32Array(ends), 2, 2);
  }

  /** Segments whose bounding box comes within `margin` of that of `segment`, itself included. */
  near(segment: number, margin: number): number[] {
    const { coords, cells } = this;
    const a = 2 * cells[2 * segment];
    const b = 2 * cells[2 * segment + 1];
    return this.inBox(
      Math.min(coords[a], coords[b]) - margin,
      Math.min(coords[a + 1], coords[b + 1]) - margin,
      Math.max(coords[a], coords[b]) + margin,
      Math.max(coords[a + 1], coords[b + 1]) + margin,
    );
  }

  /** Segments that come within `radius` of a point. */
  within(x: number, y: number, radius: number): number[] {
    return this.inBox(x - radius, y - radius, x + radius, y + radius).filter((s) => this.distanceTo(s, x, y) <= radius);
  }

  distanceTo(segment: number, x: number, y: number): number {
    return distanceToSegment(this.coords, this.cells[2 * segment], this.cells[2 * segment + 1], x, y);
  }

  /** The point of `segment` nearest to (x, y). */
  footOn(segment: number, x: number, y: number): Point {
    const a = this.cells[2 * segment];
    const b = this.cells[2 * segment + 1];
    return pointBetween(this.coords, a, b, footOnSegment(this.coords, a, b, x, y));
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
    return this.footOn(this.nearest, x, y);
  }

  protected squaredGapInPlane(node: number, x: number, y: number): number {
    const { boxes } = this;
    const at = 6 * node;
    const dx = x < boxes[at] ? boxes[at] - x : x > boxes[at + 3] ? x - boxes[at + 3] : 0;
    const dy = y < boxes[at + 1] ? boxes[at + 1] - y : y > boxes[at + 4] ? y - boxes[at + 4] : 0;
    return dx * dx + dy * dy;
  }
}
