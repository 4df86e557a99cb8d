import { copyRow } from '../geometry/space.js';
import { lookUp } from '../lists.js';
import { mortonOrder } from './spatial-order.js';

/** Cells in their order along the curve, the place of each on it, and their centres by number. */
interface Sorted {
  order: Int32Array;
  codes: Int32Array;
  centres: Float64Array;
}

/** More cells than this at one place of the curve get a curve of their own, and so on a few times. */
const [CROWD, MOST_REFINED] = [128, 3];

function sortAgain({ order, codes, centres }: Sorted, from: number, to: number): void {
  const cells = order.slice(from, to);
  const own = new Float64Array(3 * cells.length);
  for (let i = 0; i < cells.length; i++) copyRow(centres, cells[i], own, i);
  const finer = mortonOrder(own);
  order.set(lookUp(cells, finer.order), from);
  codes.set(finer.codes, from);
}

/** A hierarchy of bounding boxes over segments, triangles or tetrahedra, split along a Z curve. */
export class BoxTree {
  /** The low and the high corner of each node. */
  protected readonly boxes: Float64Array;
  /** The second child of a node, whose first is the next node; for a leaf, the complement of its cell. */
  protected readonly seconds: Int32Array;
  /** Shared by all searches, so a visitor must not search the same tree. */
  protected readonly stack = new Int32Array(512);
  private nodes = 0;

  /** `cells` holds `corners` vertices for each. In the plane, all boxes have z = 0. */
  constructor(
    protected readonly coords: Float64Array,
    protected readonly cells: Int32Array,
    private readonly corners: number,
    private readonly dimension = 3,
  ) {
    const count = cells.length / corners;
    const centres = new Float64Array(3 * count);
    for (let cell = 0; cell < count; cell++) {
      for (let i = corners * cell; i < corners * (cell + 1); i++)
        for (let k = 0; k < dimension; k++) centres[3 * cell + k] += coords[dimension * cells[i] + k];
    }
    const { order, codes } = mortonOrder(centres);
    this.boxes = new Float64Array(12 * count);
    this.seconds = new Int32Array(2 * count);
    if (count > 0) this.build({ order, codes, centres }, 0, count, 0);
  }

  /** Visits the cells whose boxes meet `box`, its low and then its high corner, until `visit` gives true. Gives that cell, or −1. */
  find(box: ArrayLike<number>, visit: (cell: number) => unknown): number {
    const { boxes, seconds, stack } = this;
    stack[0] = 0;
    for (let top = Math.min(1, this.nodes); top > 0; ) {
      const node = stack[--top];
      const p = 6 * node;
      if (boxes[p] > box[3] || boxes[p + 1] > box[4] || boxes[p + 2] > box[5]) continue;
      if (box[0] > boxes[p + 3] || box[1] > boxes[p + 4] || box[2] > boxes[p + 5]) continue;
      if (seconds[node] >= 0) {
        stack[top++] = seconds[node];
        stack[top++] = node + 1;
      } else if (visit(~seconds[node]) === true) return ~seconds[node];
    }
    return -1;
  }

  /** In the plane: the cells whose boxes meet this one. */
  inBox(minX: number, minY: number, maxX: number, maxY: number): number[] {
    const { boxes, seconds, stack } = this;
    const found: number[] = [];
    stack[0] = 0;
    for (let top = Math.min(1, this.nodes); top > 0; ) {
      const node = stack[--top];
      const p = 6 * node;
      if (!(boxes[p] <= maxX && boxes[p + 1] <= maxY && minX <= boxes[p + 3] && minY <= boxes[p + 4])) continue;
      if (seconds[node] < 0) found.push(~seconds[node]);
      else {
        stack[top++] = seconds[node];
        stack[top++] = node + 1;
      }
    }
    return found;
  }

  /** Visits each pair of cells whose boxes meet. */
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

  /** The squared distance from row i of a table of points to the box of a node. */
  protected squaredGap(node: number, points: Float64Array, i: number): number {
    const { boxes } = this;
    let squared = 0;
    for (let k = 0; k < 3; k++) {
      const outside = Math.max(boxes[6 * node + k] - points[3 * i + k], points[3 * i + k] - boxes[6 * node + 3 + k], 0);
      squared += outside * outside;
    }
    return squared;
  }

  private build(sorted: Sorted, from: number, to: number, refined: number): number {
    const { order, codes } = sorted;
    const { boxes, coords, cells, corners, dimension } = this;
    const node = this.nodes++;
    if (to - from === 1) {
      this.seconds[node] = ~order[from];
      for (let k = 0; k < dimension; k++) {
        let low = Infinity;
        let high = -Infinity;
        for (let i = corners * order[from]; i < corners * (order[from] + 1); i++) {
          low = Math.min(low, coords[dimension * cells[i] + k]);
          high = Math.max(high, coords[dimension * cells[i] + k]);
        }
        boxes[6 * node + k] = low;
        boxes[6 * node + 3 + k] = high;
      }
      return node;
    }
    if (codes[from] === codes[to - 1] && to - from > CROWD && refined < MOST_REFINED) {
      sortAgain(sorted, from, to);
      refined++;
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
    const first = this.build(sorted, from, middle, refined);
    const second = this.build(sorted, middle, to, refined);
    this.seconds[node] = second;
    for (let k = 0; k < 3; k++) {
      boxes[6 * node + k] = Math.min(boxes[6 * first + k], boxes[6 * second + k]);
      boxes[6 * node + 3 + k] = Math.max(boxes[6 * first + 3 + k], boxes[6 * second + 3 + k]);
    }
    return node;
  }
}
