import { resized } from '../mesh/attributes.js';
import type { Vertex } from '../mesh/handles.js';

/** The vertices round which one kind of edit is worth trying again. Each waits at most once. */
export class WorkQueue {
  private waiting = new Uint8Array(1024);
  private list: Vertex[] = [];

  add(v: Vertex): void {
    if (v >= this.waiting.length) this.waiting = resized(this.waiting, 2 * v);
    if (this.waiting[v]) return;
    this.waiting[v] = 1;
    this.list.push(v);
  }

  /** Takes all that wait now. A vertex waits until `start` is called for it, so it is not added twice meanwhile. */
  take(): Vertex[] {
    const { list } = this;
    this.list = [];
    return list;
  }

  start(v: Vertex): void {
    this.waiting[v] = 0;
  }
}
