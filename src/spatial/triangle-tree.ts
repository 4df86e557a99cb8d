import { footOnTriangle } from '../geometry/triangle.js';
import { BoxTree } from './box-tree.js';

/** A box tree over triangles in space that finds the nearest. A segment or a point is a triangle that repeats a corner. */
export class TriangleTree extends BoxTree {
  /** After `nearest`: as `footOnTriangle` leaves its `out`. */
  readonly foot = new Float64Array(3);
  private readonly trial = new Float64Array(3);

  constructor(coords: Float64Array, triangles: Int32Array) {
    super(coords, triangles, 3);
  }

  /** The accepted triangle nearest to row i of `points`, if its squared distance is below `squared`; else −1. */
  nearest(points: Float64Array, i: number, squared: number, accepts?: (t: number) => boolean): number {
    const { seconds, stack, coords, cells: origins, foot, trial } = this;
    let best = -1;
    foot[0] = squared;
    stack[0] = 0;
    for (let top = Math.min(1, seconds.length); top > 0; ) {
      const node = stack[--top];
      if (this.squaredGap(node, points, i) >= foot[0]) continue;
      const t = ~seconds[node];
      if (t < 0) {
        stack[top++] = seconds[node];
        stack[top++] = node + 1;
      } else if (!accepts || accepts(t)) {
        footOnTriangle(coords, origins[3 * t], origins[3 * t + 1], origins[3 * t + 2], points, i, trial);
        if (trial[0] >= foot[0]) continue;
        foot.set(trial);
        best = t;
      }
    }
    return best;
  }
}
