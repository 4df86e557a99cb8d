import RBush, { type BBox } from 'rbush';
import { distanceToSegment, footOnSegment, type Point, pointBetween } from '../geometry/plane.js';

interface Entry extends BBox {
  segment: number;
}

/** Box queries on a fixed set of segments. Segment s joins points `ends[2s]` and `ends[2s + 1]`. */
export class SegmentIndex {
  private readonly tree = new RBush<Entry>(6);
  private readonly entries: Entry[] = [];

  constructor(
    readonly xy: ArrayLike<number>,
    readonly ends: ArrayLike<number>,
  ) {
    const { entries } = this;
    for (let segment = 0; 2 * segment < ends.length; segment++) {
      const a = 2 * ends[2 * segment];
      const b = 2 * ends[2 * segment + 1];
      entries.push({
        minX: Math.min(xy[a], xy[b]),
        minY: Math.min(xy[a + 1], xy[b + 1]),
        maxX: Math.max(xy[a], xy[b]),
        maxY: Math.max(xy[a + 1], xy[b + 1]),
        segment,
      });
    }
    this.tree.load(entries);
  }

  /** Segments whose bounding box meets the given one. */
  inBox(minX: number, minY: number, maxX: number, maxY: number): number[] {
    return this.tree.search({ minX, minY, maxX, maxY }).map((entry) => entry.segment);
  }

  /** Segments whose bounding box comes within `margin` of that of `segment`, itself included. */
  near(segment: number, margin: number): number[] {
    const { minX, minY, maxX, maxY } = this.entries[segment];
    return this.inBox(minX - margin, minY - margin, maxX + margin, maxY + margin);
  }

  /** Segments that come within `radius` of a point. */
  within(x: number, y: number, radius: number): number[] {
    return this.inBox(x - radius, y - radius, x + radius, y + radius).filter((s) => this.distanceTo(s, x, y) <= radius);
  }

  distanceTo(segment: number, x: number, y: number): number {
    return distanceToSegment(this.xy, this.ends[2 * segment], this.ends[2 * segment + 1], x, y);
  }

  /** The point of `segment` nearest to (x, y). */
  footOn(segment: number, x: number, y: number): Point {
    const a = this.ends[2 * segment];
    const b = this.ends[2 * segment + 1];
    return pointBetween(this.xy, a, b, footOnSegment(this.xy, a, b, x, y));
  }
}
