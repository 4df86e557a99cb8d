// The progress bar. Jobs block this thread, so another draws it, and its clock runs on between their checkpoints.
import { writeSync } from 'node:fs';
import { Worker } from 'node:worker_threads';
import type { JobOptions, Progress } from '../src/job.js';
import { currentLedger } from '../src/node/ledger.js';
import { wakeIfLarge } from './threads.js';

/** What the drawing thread is told. */
export interface Shown extends Progress {
  columns: number;
}

/** Starting the thread would cost a small job a part of its time. It starts after this time, or at work on so much. */
const [START_MS, START_CELLS, START_BYTES] = [150, 50_000, 2e6];
const UPDATE_MS = 50;
/** The states of the terminal's last line, which the threads share. */
const [EMPTY, DRAWN, BUSY] = [0, 1, 2];

class Bar {
  private readonly line = new Int32Array(new SharedArrayBuffer(4));
  private readonly timer = setTimeout(() => this.start(), START_MS).unref();
  private thread: Worker | undefined;
  private latest: Progress = { stage: 'preparing', cells: 0 };
  private sentAt = 0;
  private isEnded = false;
  /** Of a job in many steps, which takes the place of that of each stage. */
  wholeShare: number | undefined;

  show(progress: Progress, isLarge = progress.cells > START_CELLS): void {
    const now = performance.now();
    const isDue = progress.stage !== this.latest.stage || now - this.sentAt > UPDATE_MS;
    this.latest = progress;
    if (!this.thread && (isLarge || now > START_MS)) this.start();
    else if (isDue) this.send();
  }

  private send(): void {
    const { latest, wholeShare: share = latest.share } = this;
    const shown: Shown = { ...latest, share, columns: process.stderr.columns };
    this.thread?.postMessage(shown);
    this.sentAt = performance.now();
  }

  end(): void {
    if (this.isEnded) return;
    this.isEnded = true;
    clearTimeout(this.timer);
    if (this.thread) this.takeLine();
    this.thread?.terminate();
  }

  start(): void {
    if (this.thread || this.isEnded) return;
    const workerData = { line: this.line, states: [EMPTY, DRAWN, BUSY] };
    this.thread = new Worker(new URL('./progress-thread.cjs', import.meta.url), { workerData, execArgv: [] });
    this.thread.on('error', () => {}).unref();
    this.send();
    // Whatever is printed takes the bar's place, and the bar comes back below it.
    for (const stream of [process.stdout, process.stderr]) {
      const write = stream.write.bind(stream) as (...parts: unknown[]) => boolean;
      stream.write = (...parts: unknown[]) => {
        if (this.isEnded) return write(...parts);
        this.takeLine();
        try {
          return write(...parts);
        } finally {
          Atomics.store(this.line, 0, EMPTY);
        }
      };
    }
  }

  private takeLine(): void {
    let state = Atomics.exchange(this.line, 0, BUSY);
    for (let waits = 0; state === BUSY && waits < 100; waits++) {
      Atomics.wait(this.line, 0, BUSY, 10);
      state = Atomics.exchange(this.line, 0, BUSY);
    }
    if (state !== EMPTY) writeSync(2, '\r\x1b[K');
  }
}

let bar: Bar | undefined;

/** The `onProgress` of a command's jobs. From the first call on, the bar also shows the files that are read and written. */
export function progressOf({ quiet }: { quiet?: boolean }): JobOptions['onProgress'] {
  if (quiet || !process.stderr.isTTY || process.env.TERM === 'dumb') return wakeIfLarge;
  bar ??= new Bar();
  const ledger = currentLedger();
  if (ledger) ledger.onFile = (stage, bytes, share) => bar?.show({ stage, cells: 0, share }, bytes > START_BYTES);
  return (progress) => {
    wakeIfLarge(progress);
    bar?.show(progress);
  };
}

/** For a job that is never small, and may be long in coming to its first checkpoint. */
export function startProgress(flags: { quiet?: boolean }): void {
  progressOf(flags);
  bar?.start();
}

/** From now on the bar shows this share of all steps; without one, that of each stage again. */
export function showSteps(share?: number): void {
  if (bar) bar.wholeShare = share;
}

export function endProgress(): void {
  bar?.end();
}
