import { indices, resized } from '../lists.js';
import type { Vertex } from '../mesh/triangle/handles.js';

/** The vertices round which one kind of edit is worth trying again. Each waits at most once. */
export class WorkQueue {
  private waiting: Uint8Array;
  private list: Int32Array;

  /** At first the vertices 0 … count − 1 all wait. */
  constructor(private count: number) {
    this.waiting = new Uint8Array(count).fill(1);
    this.list = indices(count);
  }

  add(v: Vertex): void {
    if (v >= this.waiting.length) this.waiting = resized(this.waiting, 2 * v + 1);
    if (this.waiting[v]) return;
    this.waiting[v] = 1;
    if (this.count === this.list.length) this.list = resized(this.list, 2 * this.count + 1);
    this.list[this.count++] = v;
  }

  /** Takes all that wait now. A vertex waits until `start` is called for it, so it is not added twice meanwhile. */
  take(): Int32Array {
    const taken = this.list.slice(0, this.count);
    this.count = 0;
    return taken;
  }

  clear(): void {
    while (this.count > 0) this.waiting[this.list[--this.count]] = 0;
  }

  start(v: Vertex): void {
    this.waiting[v] = 0;
  }
}
