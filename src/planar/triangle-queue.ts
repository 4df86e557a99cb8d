import { resized } from '../lists.js';
import { NONE, type Triangle } from '../mesh/triangle/handles.js';

const RANKS = 1024;

/** Triangles by rising key, to about a factor of √2. */
export class TriangleQueue {
  /** 0 for a triangle that is not waiting. Entries under another rank are stale. */
  private rankOf: Uint16Array;
  /** Linked entries as pairs of triangle and next entry. */
  private entries: Int32Array;
  private used = 0;
  private free = NONE;
  private readonly heads = new Int32Array(RANKS).fill(NONE);
  private readonly tails = new Int32Array(RANKS);
  private lowest = RANKS;
  private readonly key = new Float32Array(1);
  private readonly keyBits = new Int32Array(this.key.buffer);

  /** `triangles` is how many there will be, if that is known. */
  constructor(triangles: number) {
    this.rankOf = new Uint16Array(Math.max(1024, triangles));
    this.entries = new Int32Array(2 * this.rankOf.length);
  }

  /** Adds `t`, or changes its key. Keys are positive. It goes last among its equals, or `first`. */
  push(t: Triangle, key: number, first: boolean): void {
    // The leading bits of a float are a cheap logarithm.
    this.key[0] = key;
    const rank = (this.keyBits[0] >> 22) + 1;
    if (t >= this.rankOf.length) this.rankOf = resized(this.rankOf, Math.ceil(1.5 * t));
    if (this.rankOf[t] === rank) return;
    this.rankOf[t] = rank;
    let entry = this.free;
    if (entry === NONE) {
      if (this.used === this.entries.length) this.entries = resized(this.entries, 2 * this.used);
      entry = this.used;
      this.used += 2;
    } else this.free = this.entries[entry + 1];
    this.entries[entry] = t;
    const head = this.heads[rank];
    this.entries[entry + 1] = first ? head : NONE;
    if (first || head === NONE) this.heads[rank] = entry;
    else this.entries[this.tails[rank] + 1] = entry;
    if (!first || head === NONE) this.tails[rank] = entry;
    if (rank < this.lowest) this.lowest = rank;
  }

  remove(t: Triangle): void {
    if (t < this.rankOf.length) this.rankOf[t] = 0;
  }

  /** The first triangle, or NONE. */
  pop(): Triangle {
    const { entries, heads, rankOf } = this;
    while (this.lowest < RANKS) {
      const entry = heads[this.lowest];
      if (entry === NONE) {
        this.lowest++;
        continue;
      }
      const t = entries[entry];
      heads[this.lowest] = entries[entry + 1];
      entries[entry + 1] = this.free;
      this.free = entry;
      if (rankOf[t] !== this.lowest) continue;
      rankOf[t] = 0;
      return t;
    }
    return NONE;
  }
}
