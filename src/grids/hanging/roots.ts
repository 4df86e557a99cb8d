// The cells of the first grid. Each is the root of a tree, and gives whole-number coordinates to all that lies in it.
import { InputError } from '../../errors.js';
import { resized } from '../../lists.js';

/** The most times that a root can be halved in one direction. */
export const MOST_LEVELS = 29;
/** The side of a root in its own coordinates. */
export const UNIT = 1 << MOST_LEVELS;
/** Here bit j of a corner's number says at which end of direction j it is. This turns that order into Gmsh's, and back. */
export const RING_ORDER = [0, 1, 3, 2, 4, 5, 7, 6];

/** Side 2j + e of a cell is the one at end e of direction j. */
export class Roots {
  readonly count: number;
  /** Corners of a cell. */
  readonly width: number;
  /** The root beyond each side, or −1. */
  readonly beyond: Int32Array;
  /** For each side and direction: the direction beyond it, 4 if that is reversed, and 8 times one more than its shift. */
  readonly turns: Uint8Array;
  private readonly blend = new Float64Array(8);

  /** Throws unless each side is shared by at most two cells, which lie on either side of it. */
  constructor(
    readonly dimension: 2 | 3,
    readonly coords: Float64Array,
    readonly corners: Int32Array,
  ) {
    this.width = 1 << dimension;
    this.count = corners.length / this.width;
    const sides = 2 * dimension;
    this.beyond = new Int32Array(sides * this.count).fill(-1);
    this.turns = new Uint8Array(3 * this.beyond.length);
    const [middles, firsts, at] = [new PointTable(this), [] as number[], new Int32Array(3)];
    for (let place = 0; place < this.beyond.length; place++) {
      const side = place % sides;
      at.fill(UNIT / 2)[side >> 1] = (side & 1) * UNIT;
      const id = middles.add(Math.floor(place / sides), at);
      if (id === firsts.length) firsts.push(place);
      else {
        this.link(firsts[id], place);
        this.link(place, firsts[id]);
      }
    }
  }

  private link(place: number, otherPlace: number): void {
    const { dimension, corners, width } = this;
    const [root, other] = [place, otherPlace].map((one) => Math.floor(one / (2 * dimension)));
    const [side, otherSide] = [place % (2 * dimension), otherPlace % (2 * dimension)];
    const theirs = corners.subarray(other * width, (other + 1) * width);
    const origin = (side & 1) << (side >> 1);
    const start = theirs.indexOf(corners[root * width + origin]);
    const axes: number[] = [];
    let handedness = 1;
    for (let j = 0; j < dimension; j++) {
      const isNormal = j === side >> 1;
      const along = start ^ theirs.indexOf(corners[root * width + (origin | (1 << j))]);
      const axis = isNormal ? otherSide >> 1 : along >> 1;
      const end = (start >> axis) & 1;
      const sign = (end ? -1 : 1) * (isNormal && !(side & 1) ? -1 : 1);
      this.turns[3 * place + j] = axis + (sign < 0 ? 4 : 0) + 8 * (1 + end - (isNormal ? sign * (side & 1) : 0));
      handedness *= axes.filter((earlier) => earlier > axis).length % 2 ? -sign : sign;
      axes.push(axis);
    }
    if (this.beyond[place] >= 0 || handedness < 0)
      throw new InputError(`cells ${root + 1} and ${other + 1} overlap, or more than two cells share their side`);
    this.beyond[place] = other;
  }

  /** Sets `out` to the point with these coordinates in a root, or to its derivative in one direction, per root's side. */
  place(root: number, at: ArrayLike<number>, out: Float64Array, offset = 0, derivative = -1): void {
    const { dimension, coords, corners, width, blend } = this;
    for (let i = 0; i < dimension; i++) {
      for (let k = 0; k < width; k++) blend[k] = coords[dimension * corners[root * width + k] + i];
      // Differences come first, as coordinates may be in the millions.
      if (derivative >= 0)
        for (let k = 0, bit = 1 << derivative; k < width; k++)
          blend[k] = k & bit ? blend[k ^ bit] : blend[k | bit] - blend[k];
      out[offset + i] = multilinear(blend, dimension, at, UNIT);
    }
  }

  /** Sets the rows of `out`, three apart, to the derivatives at a point, and gives their determinant. */
  jacobian(root: number, at: ArrayLike<number>, out: Float64Array): number {
    for (let j = 0; j < this.dimension; j++) this.place(root, at, out, 3 * j, j);
    if (this.dimension === 2) return out[0] * out[4] - out[1] * out[3];
    return (
      out[0] * (out[4] * out[8] - out[5] * out[7]) -
      out[1] * (out[3] * out[8] - out[5] * out[6]) +
      out[2] * (out[3] * out[7] - out[4] * out[6])
    );
  }
}

/** The blend of the values at a cell's corners, which it overwrites. It is exact where they agree, and at the corners. */
export function multilinear(values: Float64Array, dimension: number, at: ArrayLike<number>, side: number): number {
  for (let j = 0, count = 1 << (dimension - 1); j < dimension; j++, count >>= 1) {
    const t = at[j] / side;
    for (let k = 0; k < count; k++) {
      const low = values[2 * k];
      const high = values[2 * k + 1];
      values[k] = t === 0 ? low : t === 1 ? high : low + t * (high - low);
    }
  }
  return values[0];
}

const KEY = 5;

/** Numbers points as they are added. One on a shared corner, edge or face is the same from each root that has it. */
export class PointTable {
  count = 0;
  private keys = new Int32Array(KEY * 64);
  private slots = new Int32Array(128).fill(-1);
  private readonly key = new Int32Array(KEY);

  constructor(private readonly roots: Roots) {}

  /** The point's number, or −1. */
  find(root: number, at: ArrayLike<number>): number {
    this.setKey(root, at);
    return this.slots[this.slotOf(this.key, 0)];
  }

  add(root: number, at: ArrayLike<number>): number {
    this.setKey(root, at);
    const slot = this.slotOf(this.key, 0);
    if (this.slots[slot] >= 0) return this.slots[slot];
    this.keys.set(this.key, KEY * this.count);
    this.slots[slot] = this.count++;
    if (KEY * this.count === this.keys.length) {
      this.keys = resized(this.keys, 2 * this.keys.length);
      this.slots = new Int32Array(2 * this.slots.length).fill(-1);
      for (let id = 0; id < this.count; id++) this.slots[this.slotOf(this.keys, KEY * id)] = id;
    }
    return this.count - 1;
  }

  /** The least vertex of the edge or face, and then each vertex next to it with the way toward that one. */
  private setKey(root: number, at: ArrayLike<number>): void {
    const { dimension, corners, width } = this.roots;
    const { key } = this;
    let free = 0;
    let fixed = 0;
    for (let j = 0; j < dimension; j++) {
      if (at[j] === UNIT) fixed |= 1 << j;
      else if (at[j] !== 0) free |= 1 << j;
    }
    key[1] = key[2] = key[3] = key[4] = 0;
    if (free === width - 1) {
      key[0] = ~root;
      for (let j = 0; j < dimension; j++) key[j + 1] = at[j];
      return;
    }
    const first = root * width;
    let least = fixed;
    for (let k = free; k > 0; k = (k - 1) & free)
      if (corners[first + (fixed | k)] < corners[first + least]) least = fixed | k;
    key[0] = corners[first + least];
    for (let j = 0; j < dimension; j++) {
      if (!(free & (1 << j))) continue;
      const toward = corners[first + (least ^ (1 << j))];
      const to = toward > key[1] ? 1 : 3;
      if (to === 1) {
        key[3] = key[1];
        key[4] = key[2];
      }
      key[to] = toward;
      key[to + 1] = least & (1 << j) ? UNIT - at[j] : at[j];
    }
  }

  private slotOf(key: Int32Array, start: number): number {
    const { keys, slots } = this;
    let hash = 0;
    for (let k = 0; k < KEY; k++) {
      hash = Math.imul(hash ^ key[start + k], 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    hash = Math.imul(hash, 0x85ebca6b);
    hash ^= hash >>> 16;
    for (let slot = hash & (slots.length - 1); ; slot = (slot + 1) & (slots.length - 1)) {
      if (slots[slot] < 0) return slot;
      let k = 0;
      while (k < KEY && keys[KEY * slots[slot] + k] === key[start + k]) k++;
      if (k === KEY) return slot;
    }
  }
}
