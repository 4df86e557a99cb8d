const [OPEN, WRITING, CLOSED] = [0, 1, 2];

/** Shared by a pool and one worker, so that the worker is never ended while it has temporary files. */
export class WriteGate {
  constructor(readonly state = new Int32Array(new SharedArrayBuffer(4))) {}

  /** For the worker: whether it may write. */
  enter(): boolean {
    return Atomics.compareExchange(this.state, 0, OPEN, WRITING) === OPEN;
  }

  /** For the pool, once the worker has answered. */
  reopen(): void {
    Atomics.compareExchange(this.state, 0, WRITING, OPEN);
  }

  /** For the pool: whether the worker may be ended now. If so, it will not write. */
  close(): boolean {
    return Atomics.compareExchange(this.state, 0, OPEN, CLOSED) !== WRITING;
  }
}
