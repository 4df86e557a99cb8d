import { NONE, type Vertex } from '../triangle/handles.js';
import type { Tet } from './handles.js';

/** An entry is its length, 1 if a tagged face may touch the vertex, and then the face opposite the vertex in each cell. */
export const HEADER = 2;
/** An inner vertex has about fourteen neighbours. */
const RING_ROOM = 16;

/** The cells at each vertex, kept until an edit changes them. Reading them costs a tenth of walking round the vertex. */
export class BallCache {
  entries = new Int32Array(0);
  /** Where the entry of each vertex starts, or NONE. A stale one is kept as −2 − start. */
  private starts = new Int32Array(0);
  private used = 0;
  /** The neighbours of each vertex, after their count. They outlast a `fill`, and go stale with the ball. */
  rings = new Int32Array(0);
  private ringStarts = new Int32Array(0);
  private ringsUsed = 0;
  /** How many vertices have an entry. */
  known = 0;

  /** The start of a vertex's entry; negative if it has none. */
  find(v: Vertex): number {
    return v < this.starts.length ? this.starts[v] : NONE;
  }

  /** The start of a vertex's ring, or NONE. */
  findRing(v: Vertex): number {
    return this.find(v) < 0 ? NONE : this.ringStarts[v];
  }

  keepRing(v: Vertex, ring: Int32Array, count: number): void {
    const { rings } = this;
    if (this.find(v) < 0 || count >= rings.length) return;
    if (this.ringsUsed + count >= rings.length) this.clearRings();
    const start = this.ringsUsed;
    rings[start] = count;
    for (let i = 0; i < count; i++) rings[start + 1 + i] = ring[i];
    this.ringStarts[v] = start;
    this.ringsUsed += 1 + count;
  }

  forget(v: Vertex): void {
    if (this.find(v) < 0) return;
    this.ringStarts[v] = NONE;
    this.starts[v] = -2 - this.starts[v];
    this.known--;
  }

  /** A cell with both ends of an edge among those that `a` has or last had, or NONE. Most outlive an edit nearby. */
  guessCell(corners: Int32Array, a: Vertex, b: Vertex): Tet {
    const found = this.find(a);
    if (found === NONE) return NONE;
    const { entries } = this;
    const start = found < 0 ? -2 - found : found;
    for (let i = start + HEADER; i < start + HEADER + entries[start]; i++) {
      const h = entries[i];
      if (
        (corners[h ^ 1] === b || corners[h ^ 2] === b || corners[h ^ 3] === b) &&
        corners[h] === a &&
        corners[h & ~3] !== NONE
      )
        return h >> 2;
    }
    return NONE;
  }

  clear(): void {
    this.clearRings();
    this.clearBalls();
  }

  private clearBalls(): void {
    if (this.used > 0) this.starts.fill(NONE);
    this.used = this.known = 0;
  }

  private clearRings(): void {
    if (this.ringsUsed > 0) this.ringStarts.fill(NONE);
    this.ringsUsed = 0;
  }

  /** Keeps a ball if there is room, which `fill` has made. */
  keep(v: Vertex, faces: Int32Array, count: number, isTagged: boolean): void {
    const { entries, used } = this;
    if (used + HEADER + count > entries.length || v >= this.starts.length) return;
    entries[used] = count;
    entries[used + 1] = isTagged ? 1 : 0;
    for (let i = 0; i < count; i++) entries[used + HEADER + i] = faces[i];
    this.starts[v] = used;
    this.used += HEADER + count;
    this.known++;
  }

  /** Finds all balls in two passes over the cells. */
  fill(corners: Int32Array, patches: Int32Array, cellSlots: number, vertexSlots: number): void {
    this.clearBalls();
    const needed = 4 * cellSlots + HEADER * vertexSlots;
    if (this.entries.length < 1.2 * needed) this.entries = new Int32Array(Math.ceil(1.5 * needed));
    if (this.starts.length < 1.2 * vertexSlots) {
      this.starts = new Int32Array(Math.ceil(1.5 * vertexSlots)).fill(NONE);
      this.ringStarts = this.starts.slice();
      this.rings = new Int32Array(RING_ROOM * this.starts.length);
      this.ringsUsed = 0;
    }
    const { entries, starts } = this;
    const ends = new Int32Array(vertexSlots);
    for (let h = 0; h < 4 * cellSlots; h += 4)
      if (corners[h] !== NONE) for (let k = 0; k < 4; k++) ends[corners[h + k]]++;
    let used = 0;
    for (let v = 0; v < vertexSlots; v++) {
      const count = ends[v];
      if (count === 0) continue;
      starts[v] = used;
      entries[used] = count;
      entries[used + 1] = 0;
      ends[v] = used + HEADER;
      used += HEADER + count;
      this.known++;
    }
    this.used = used;
    for (let first = 0; first < 4 * cellSlots; first += 4) {
      if (corners[first] === NONE) continue;
      for (let h = first; h < first + 4; h++) {
        entries[ends[corners[h]]++] = h;
        if (patches[h] !== 0) for (let j = 1; j < 4; j++) entries[starts[corners[h ^ j]] + 1] = 1;
      }
    }
  }
}
