import { footOnTriangle } from '../geometry/triangle.js';
import { mortonOrder } from './spatial-order.js';

/** A hierarchy of bounding boxes over triangles in space, split along a Z curve. */
export class TriangleTree {
  /** After `nearest`: as `footOnTriangle` leaves its `out`. */
  readonly foot = new Float64Array(3);
  private readonly boxes: Float64Array;
  /** The second child of a node, whose first is the next node; for a leaf, the complement of its triangle. */
  private readonly seconds: Int32Array;
  private readonly stack = new Int32Array(512);
  private readonly trial = new Float64Array(3);
  private nodes = 0;

  constructor(
    private readonly coords: Float64Array,
    private readonly origins: Int32Array,
  ) {
    const centres = new Float64Array(origins.length);
    for (let h = 0; h < origins.length; h += 3) {
      for (let k = 0; k < 3; k++)
        centres[h + k] = coords[3 * origins[h] + k] + coords[3 * origins[h + 1] + k] + coords[3 * origins[h + 2] + k];
    }
    const { order, codes } = mortonOrder(centres);
    this.boxes = new Float64Array(12 * order.length);
    this.seconds = new Int32Array(2 * order.length);
    this.build(order, codes, 0, order.length);
  }

  /** The accepted triangle nearest to row i of `points`, if its squared distance is below `squared`; else −1. */
  nearest(points: Float64Array, i: number, squared: number, accepts?: (t: number) => boolean): number {
    const { boxes, seconds, stack, coords, origins, foot, trial } = this;
    let best = -1;
    foot[0] = squared;
    stack[0] = 0;
    for (let top = 1; top > 0; ) {
      const node = stack[--top];
      let gap = 0;
      for (let k = 0; k < 3; k++) {
        const outside = Math.max(
          boxes[6 * node + k] - points[3 * i + k],
          points[3 * i + k] - boxes[6 * node + 3 + k],
          0,
        );
        gap += outside * outside;
      }
      if (gap >= foot[0]) continue;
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

  /** Visits each pair of triangles whose boxes meet. */
  forEachPair(visit: (s: number, t: number) => void): void {
    const { boxes, seconds, stack } = this;
    for (let parent = 0; parent < this.nodes; parent++) {
      if (seconds[parent] < 0) continue;
      stack[0] = parent + 1;
      stack[1] = seconds[parent];
      for (let top = 2; top > 0; ) {
        const b = stack[--top];
        const a = stack[--top];
        const p = 6 * a;
        const q = 6 * b;
        if (boxes[p] > boxes[q + 3] || boxes[q] > boxes[p + 3] || boxes[p + 1] > boxes[q + 4]) continue;
        if (boxes[q + 1] > boxes[p + 4] || boxes[p + 2] > boxes[q + 5] || boxes[q + 2] > boxes[p + 5]) continue;
        if (seconds[a] < 0 && seconds[b] < 0) {
          visit(~seconds[a], ~seconds[b]);
          continue;
        }
        const opened = seconds[b] < 0 || (seconds[a] >= 0 && seconds[a] - a > seconds[b] - b) ? a : b;
        stack[top++] = opened + 1;
        stack[top++] = a + b - opened;
        stack[top++] = seconds[opened];
        stack[top++] = a + b - opened;
      }
    }
  }

  private build(order: Int32Array, codes: Int32Array, from: number, to: number): number {
    const { boxes, coords, origins } = this;
    const node = this.nodes++;
    if (to - from === 1) {
      const h = 3 * order[from];
      this.seconds[node] = ~order[from];
      for (let k = 0; k < 3; k++) {
        const a = coords[3 * origins[h] + k];
        const b = coords[3 * origins[h + 1] + k];
        const c = coords[3 * origins[h + 2] + k];
        boxes[6 * node + k] = Math.min(a, b, c);
        boxes[6 * node + 3 + k] = Math.max(a, b, c);
      }
      return node;
    }
    let middle = (from + to) >> 1;
    if (codes[from] !== codes[to - 1]) {
      const bit = 1 << (31 - Math.clz32(codes[from] ^ codes[to - 1]));
      let low = from;
      for (middle = to - 1; middle - low > 1; ) {
        const probe = (low + middle) >> 1;
        if (codes[probe] & bit) middle = probe;
        else low = probe;
      }
    }
    const first = this.build(order, codes, from, middle);
    const second = this.build(order, codes, middle, to);
    this.seconds[node] = second;
    for (let k = 0; k < 3; k++) {
      boxes[6 * node + k] = Math.min(boxes[6 * first + k], boxes[6 * second + k]);
      boxes[6 * node + 3 + k] = Math.max(boxes[6 * first + 3 + k], boxes[6 * second + 3 + k]);
    }
    return node;
  }
}
