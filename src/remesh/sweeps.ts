import { resized } from '../lists.js';
import { NONE, type Vertex } from '../mesh/triangle/handles.js';
import { type Edits, type EngineOptions, type Kernels, Range, type VertexVisitor } from './kernels.js';
import { WorkQueue } from './work-queue.js';

/** One queue per kind of edit, with the first `waiting` vertices on each. */
function queuesOf(waiting: number) {
  const queue = () => new WorkQueue(waiting);
  return { split: queue(), collapse: queue(), flip: queue(), move: queue() };
}

/** Runs one kind of edit over the vertices that wait for it. Each edit puts its one-ring back on all queues. */
export class Sweeps {
  readonly edits: Edits = { splits: 0, collapses: 0, flips: 0, moves: 0 };
  /** The longest edge that the last sweep of splits found. */
  longestFound = 0;
  private queues = queuesOf(0);
  private changed = new WorkQueue(0);
  /** 1 for a vertex that is known to be on all queues. Most are woken many times before their turn. */
  private isAwake = new Uint8Array(0);

  constructor(
    readonly kernels: Kernels,
    readonly options: EngineOptions,
  ) {}

  wakeAll(): void {
    this.queues = queuesOf(this.kernels.vertexSlots);
    this.isAwake = new Uint8Array(this.kernels.vertexSlots);
  }

  /** The same for splits alone. */
  wakeForSplits(): void {
    this.rest();
    this.queues.split = new WorkQueue(this.kernels.vertexSlots);
  }

  readonly wake: VertexVisitor = (v) => {
    if (v >= this.isAwake.length || this.isAwake[v] === 0) this.enqueue(v);
  };

  private enqueue(v: Vertex): void {
    if (v >= this.isAwake.length) this.isAwake = resized(this.isAwake, 2 * v + 1);
    this.isAwake[v] = 1;
    this.changed.add(v);
    const { split, collapse, flip, move } = this.queues;
    split.add(v);
    collapse.add(v);
    flip.add(v);
    move.add(v);
  }

  wakeAround(v: Vertex): void {
    this.wake(v);
    this.kernels.visitNeighbours(v, this.wake);
  }

  /** Empties the queues, and gives the vertices that were woken since the last call. */
  rest(): Int32Array {
    this.isAwake.fill(0);
    const woken = this.changed.take();
    for (const v of woken) this.changed.start(v);
    for (const queue of Object.values(this.queues)) queue.clear();
    return woken;
  }

  sortInSpace(): void {
    this.kernels.sortInSpace();
    this.wakeAll();
  }

  split(a: Vertex, b: Vertex): boolean {
    return this.count('splits', this.kernels.split(a, b));
  }

  collapse(a: Vertex, b: Vertex, longest: number): boolean {
    return this.count('collapses', this.kernels.collapse(a, b, longest));
  }

  /**
   * Splits each long edge once, so that flips can turn the cells before they are cut further. If `sparing`, one whose
   * middle would crowd a vertex waits for the next sweep. Returns how many were split.
   */
  splitLong({ sparing = false, longest = this.kernels.thresholds.longest } = {}): number {
    if (this.options.insert === false) return 0;
    const before = this.edits.splits;
    const long: Vertex[] = [];
    const lengths: number[] = [];
    const note = (a: Vertex, b: Vertex, length: number) => length > longest && long.push(a, b) && lengths.push(length);
    const fine = new Range(0, longest);
    this.drain(this.queues.split, (v) => this.kernels.visitEdges(v, note, fine));
    this.longestFound = lengths.reduce((most, length) => Math.max(most, length), 0);
    for (const i of this.kernels.beginSplits?.(lengths) ?? lengths.keys()) {
      if (sparing && this.kernels.crowds(long[2 * i], long[2 * i + 1])) this.queues.split.add(long[2 * i]);
      else this.split(long[2 * i], long[2 * i + 1]);
    }
    return this.edits.splits - before;
  }

  /** A new edge may be `slack` times too long. Returns how many vertices were looked at. */
  collapseShort(slack: number): number {
    if (this.options.insert === false) return 0;
    const { shortest, longest } = this.kernels.thresholds;
    const short: Vertex[] = [];
    const note = (a: Vertex, b: Vertex, length: number) => length < shortest && short.push(a, b);
    const fine = new Range(shortest, Infinity);
    const waiting = this.drain(this.queues.collapse, (v) => this.kernels.visitEdges(v, note, fine));
    for (let i = 0; i < short.length; i += 2) this.collapse(short[i], short[i + 1], slack * longest);
    return waiting;
  }

  flip(): void {
    if (this.options.flip === false) return;
    const { kernels, queues } = this;
    if (kernels.flipAmong) {
      const waiting = queues.flip.take();
      for (let i = 0; i < waiting.length; i++) this.start(queues.flip, waiting[i]);
      this.edits.flips += kernels.flipAmong(waiting, this.wake);
      return;
    }
    const { flipWaves } = kernels.thresholds;
    for (let wave = 0; wave < flipWaves && this.drain(this.queues.flip, (v) => this.flipAt(v, false)) > 0; wave++);
  }

  /** These flips lower the quality, which only smoothing makes good. */
  evenOutValences(): void {
    if (this.options.flip === false || this.options.move === false) return;
    for (let v = 0; v < this.kernels.vertexSlots; v++) if (this.kernels.hasVertex(v)) this.flipAt(v, true);
  }

  smooth(): void {
    if (this.options.move !== false) this.drain(this.queues.move, (v) => this.count('moves', this.kernels.smooth(v)));
  }

  lift(vertices: WorkQueue): void {
    if (this.options.move !== false) this.drain(vertices, (v) => this.count('moves', this.kernels.lift(v)));
  }

  private flipAt(v: Vertex, evenOut: boolean): void {
    if (this.kernels.flipAt?.(v, evenOut, this.wake)) this.edits.flips++;
  }

  private drain(queue: WorkQueue, work: VertexVisitor): number {
    const list = queue.take();
    if (this.kernels.thresholds.keepsOrder) list.sort();
    this.kernels.expectVisits?.(list.length);
    for (let i = 0; i < list.length; i++) {
      this.start(queue, list[i]);
      if (this.kernels.hasVertex(list[i])) work(list[i]);
    }
    return list.length;
  }

  private start(queue: WorkQueue, v: Vertex): void {
    queue.start(v);
    if (v < this.isAwake.length) this.isAwake[v] = 0;
  }

  private count(kind: keyof Edits, v: Vertex): boolean {
    if (v === NONE) return false;
    this.edits[kind]++;
    this.wakeAround(v);
    return true;
  }
}
