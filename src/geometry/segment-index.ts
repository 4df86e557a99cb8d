import RBush, { type BBox } from 'rbush';
import { distanceToSegment, footOnSegment, type Point, pointBetween } from './plane.js';

interface Entry extends BBox {
  segment: number;
}

/** A node of rbush's exported tree. */
interface Node extends BBox {
  leaf: boolean;
  children: (Node | Entry)[];
}

function squaredGap(box: BBox, x: number, y: number): number {
  const dx = x < box.minX ? box.minX - x : x > box.maxX ? x - box.maxX : 0;
  const dy = y < box.minY ? box.minY - y : y > box.maxY ? y - box.maxY : 0;
  return dx * dx + dy * dy;
}

/** Box and nearest queries on a fixed set of segments. Segment s joins points `ends[2s]` and `ends[2s + 1]`. */
export class SegmentIndex {
  /** The segment that the last `distance` call found, or −1. */
  nearest = -1;
  private best = 0.5;
  private readonly tree = new RBush<Entry>(6);
  private readonly entries: Entry[] = [];
  private readonly root: Node;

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
    this.root = this.tree.load(entries).toJSON();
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

  /** Distance to the nearest segment, or `limit` if none is nearer. */
  distance(x: number, y: number, limit = Infinity): number {
    // Queries come in runs of close points, so the last answer prunes most of the tree.
    const hinted = this.nearest < 0 ? Infinity : this.distanceTo(this.nearest, x, y);
    if (hinted >= limit) this.nearest = -1;
    this.best = Math.min(hinted, limit);
    this.descend(this.root, x, y);
    return this.best;
  }

  private descend(node: Node, x: number, y: number): void {
    const { children, leaf } = node;
    for (let i = 0; i < children.length; i++) {
      const child = children[i];
      if (squaredGap(child, x, y) >= this.best * this.best) continue;
      if (leaf) {
        const { segment } = child as Entry;
        const found = this.distanceTo(segment, x, y);
        if (found < this.best) {
          this.best = found;
          this.nearest = segment;
        }
      } else this.descend(child as Node, x, y);
    }
  }
}
