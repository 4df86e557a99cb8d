import { resized } from '../../lists.js';
import { type Roots, UNIT } from './roots.js';

/** The low ends of the three directions, and then the high ends, in a root's coordinates. */
export type Extent = Int32Array;

/**
 * Told of a leaf that touches another. `contact` has a bit for each direction of the first in which they only touch: one
 * for a face. `turns` has the other's direction for each, plus 4 if it is reversed. `ends` has the bits of `contact` in
 * which the other lies beyond the high end.
 */
export type Meeting = (other: number, contact: number, turns: Int32Array, ends: number) => void;

const STRIDE = 8;
const ROOT = 6;
const SPLIT = 7;

/** A binary tree for each root, whose nodes are boxes that are halved in one direction. Node r is root r. */
export class Forest {
  readonly dimension: 2 | 3;
  nodeCount: number;
  private nodes: Int32Array;
  /** For each number of roots crossed: the leaf's extent there, a wider one to search, and its directions. */
  private readonly frames = [0, 1, 2].map(() => ({
    extent: new Int32Array(6),
    wider: new Int32Array(6),
    turns: Int32Array.of(0, 1, 2),
  }));

  constructor(readonly roots: Roots) {
    this.dimension = roots.dimension;
    this.nodeCount = roots.count;
    this.nodes = new Int32Array(STRIDE * (roots.count + 2));
    for (let root = 0; root < roots.count; root++) this.nodes.set([0, 0, 0, UNIT, UNIT, UNIT, root], STRIDE * root);
  }

  clone(): Forest {
    return Object.assign(new Forest(this.roots), { nodeCount: this.nodeCount, nodes: this.nodes.slice() });
  }

  get leafCount(): number {
    return (this.nodeCount + this.roots.count) / 2;
  }

  low(node: number, axis: number): number {
    return this.nodes[STRIDE * node + axis];
  }

  high(node: number, axis: number): number {
    return this.nodes[STRIDE * node + 3 + axis];
  }

  size(node: number, axis: number): number {
    return this.high(node, axis) - this.low(node, axis);
  }

  rootOf(node: number): number {
    return this.nodes[STRIDE * node + ROOT];
  }

  isLeaf(node: number): boolean {
    return this.nodes[STRIDE * node + SPLIT] === 0;
  }

  extentOf(node: number, out: Extent): Extent {
    for (let k = 0; k < 6; k++) out[k] = this.nodes[STRIDE * node + k];
    return out;
  }

  cornerOf<T extends Int32Array | Float64Array>(node: number, corner: number, out: T): T {
    for (let j = 0; j < 3; j++) out[j] = this.nodes[STRIDE * node + j + (corner & (1 << j) ? 3 : 0)];
    return out;
  }

  middleOf<T extends Int32Array | Float64Array>(node: number, out: T): T {
    for (let j = 0; j < 3; j++) out[j] = (this.low(node, j) + this.high(node, j)) / 2;
    return out;
  }

  /** Halves a leaf. Gives the low half; the high one is the next node. */
  split(leaf: number, axis: number): number {
    const first = this.nodeCount;
    this.nodeCount += 2;
    if (STRIDE * this.nodeCount > this.nodes.length) this.nodes = resized(this.nodes, 2 * this.nodes.length);
    const { nodes } = this;
    for (let k = 0; k < SPLIT; k++)
      nodes[STRIDE * first + k] = nodes[STRIDE * (first + 1) + k] = nodes[STRIDE * leaf + k];
    nodes[STRIDE * first + 3 + axis] = nodes[STRIDE * (first + 1) + axis] =
      this.low(leaf, axis) + this.size(leaf, axis) / 2;
    nodes[STRIDE * leaf + SPLIT] = 4 * first + axis;
    return first;
  }

  /** Halves a leaf in every direction that it can, and gives the parts. */
  splitAll(leaf: number): number[] {
    let parts = [leaf];
    for (let j = 0; j < this.dimension; j++) {
      if (this.size(leaf, j) === 1) continue;
      parts = parts.map((part) => this.split(part, j)).flatMap((first) => [first, first + 1]);
    }
    return parts;
  }

  /** The leaves under a node that overlap an extent by more than a side. */
  overlapping(node: number, extent: Extent, visit: (leaf: number) => void): void {
    for (let split = this.nodes[STRIDE * node + SPLIT]; split !== 0; split = this.nodes[STRIDE * node + SPLIT]) {
      const axis = split & 3;
      node = split >> 2;
      const middle = this.high(node, axis);
      if (extent[axis + 3] <= middle) continue;
      if (extent[axis] < middle) this.overlapping(node, extent, visit);
      node++;
    }
    visit(node);
  }

  /** The leaf that holds a point of a root; on a side, the higher one. */
  leafAt(root: number, at: ArrayLike<number>): number {
    let node = root;
    for (let split = this.nodes[STRIDE * node + SPLIT]; split !== 0; split = this.nodes[STRIDE * node + SPLIT])
      node = (split >> 2) + Number(at[split & 3] >= this.high(split >> 2, split & 3));
    return node;
  }

  /** All leaves, root by root. */
  leaves(): Int32Array {
    const list = new Int32Array(this.leafCount);
    const whole = Int32Array.of(0, 0, 0, UNIT, UNIT, UNIT);
    let count = 0;
    const add = (leaf: number) => {
      list[count++] = leaf;
    };
    for (let root = 0; root < this.roots.count; root++) this.overlapping(root, whole, add);
    return list;
  }

  /** Visits the leaves that touch this one, in its root or up to `crossings` roots away. One may come twice. */
  neighbours(leaf: number, crossings: 1 | 2, meet: Meeting): void {
    this.extentOf(leaf, this.frames[0].extent);
    this.search(leaf, this.rootOf(leaf), 0, crossings, meet);
  }

  private search(leaf: number, root: number, crossed: number, crossings: number, meet: Meeting): void {
    const { dimension, roots } = this;
    const { extent, wider, turns } = this.frames[crossed];
    for (let k = 0; k < 6; k++) wider[k] = extent[k] + (k < 3 ? -1 : 1);
    this.overlapping(root, wider, (other) => {
      if (other === leaf) return;
      let contact = 0;
      let ends = 0;
      for (let j = 0; j < dimension; j++) {
        const axis = turns[j] & 3;
        const isAbove = this.low(other, axis) >= extent[axis + 3];
        if (!isAbove && this.high(other, axis) > extent[axis]) continue;
        contact |= 1 << j;
        if (isAbove === turns[j] < 4) ends |= 1 << j;
      }
      meet(other, contact, turns, ends);
    });
    if (crossed === crossings) return;
    for (let side = 0; side < 2 * dimension; side++) {
      const place = 2 * dimension * root + side;
      const isOnSide = side & 1 ? extent[(side >> 1) + 3] === UNIT : extent[side >> 1] === 0;
      if (!isOnSide || roots.beyond[place] < 0) continue;
      const next = this.frames[crossed + 1];
      for (let j = 0; j < dimension; j++) {
        const from = turns[j] & 3;
        const turn = roots.turns[3 * place + from];
        const shift = ((turn >> 3) - 1) * UNIT;
        next.turns[j] = (turn & 7) ^ (turns[j] & 4);
        next.extent[turn & 3] = turn & 4 ? shift - extent[from + 3] : shift + extent[from];
        next.extent[(turn & 3) + 3] = turn & 4 ? shift - extent[from] : shift + extent[from + 3];
      }
      this.search(leaf, roots.beyond[place], crossed + 1, crossings, meet);
    }
  }
}

/** Whether a `contact` is across a face. */
export const isFace = (contact: number) => (contact & (contact - 1)) === 0;
