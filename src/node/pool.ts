// Worker threads behind a synchronous call: this thread works too, and between its tasks it feeds the others.
import { availableParallelism } from 'node:os';
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { InputError, LimitError, requireRange } from '../errors.js';
import type { Batch, Pool, PoolJob } from '../pool.js';

/** A task is done with the last context. */
export type Order = { job: PoolJob; context: object } | { task: unknown };

/** Cloning keeps an error's message and stack, but not its class. */
export type Answer = 'ready' | { result: unknown } | { error: Error; name: string };

interface Thread {
  worker: Worker;
  port: MessagePort;
  /** The tasks that it has and has not answered. */
  tasks: number[];
  /** The context that it holds. */
  context?: WeakRef<object>;
  isReady: boolean;
}

/** A thread that has not started by then never will, and its tasks are done here. */
const MOST_START_MS = 20_000;

/** This thread cannot feed more with brief tasks, and each costs memory. */
const MOST_FOR_BRIEF = 3;
export const MOST_THREADS = 256;

/** A thread's data are typed arrays, so the usual room for short-lived objects would only add to its memory. */
const YOUNG_MEGABYTES = 6;
/** The jobs that never write to their context. */
const READ_ONLY: PoolJob[] = ['plane', 'volume', 'shapes'];

/** A copy whose large arrays all threads can read, where a message would hold each twice more for each thread. */
function inSharedMemory<Value>(value: Value): Value {
  if (value instanceof Float64Array || value instanceof Int32Array) {
    const copy = new (value.constructor as new (buffer: SharedArrayBuffer) => Float64Array)(
      new SharedArrayBuffer(value.byteLength),
    );
    copy.set(value);
    return copy as Value;
  }
  if (Object.prototype.toString.call(value) !== '[object Object]') return value;
  return Object.fromEntries(Object.entries(value as object).map(([key, own]) => [key, inSharedMemory(own)])) as Value;
}

class ThreadPool implements Pool {
  private readonly threads: Thread[] = [];
  /** Counts the answers, so that this thread can sleep until the next. */
  private readonly bell = new Int32Array(new SharedArrayBuffer(4));
  private startedAt = 0;

  constructor(private readonly count: number) {}

  wake(): boolean {
    return this.start(MOST_FOR_BRIEF).length > 0;
  }

  prepare(job: PoolJob, context: object, threads = this.start()): void {
    let shared: object | undefined;
    for (const thread of threads) {
      if (thread.context?.deref() === context) continue;
      shared ??= READ_ONLY.includes(job) ? inSharedMemory(context) : context;
      thread.port.postMessage({ job, context: shared } satisfies Order);
      thread.context = new WeakRef(context);
    }
  }

  /** Gives so many threads, or all that there may be. */
  private start(most = Infinity): Thread[] {
    while (this.threads.length < Math.min(most, this.count - 1)) {
      const { port1, port2 } = new MessageChannel();
      const worker = new Worker(new URL('./pool-worker.js', import.meta.url), {
        workerData: { port: port2, bell: this.bell },
        transferList: [port2],
        execArgv: [],
        resourceLimits: { maxYoungGenerationSizeMb: YOUNG_MEGABYTES },
      });
      worker.on('error', () => {}).unref();
      this.threads.push({ worker, port: port1, tasks: [], isReady: false });
      this.startedAt = performance.now();
    }
    return this.threads.slice(0, most);
  }

  map<Task, Result>(batch: Batch<Task, Result>, between: (done: number) => void): Result[] {
    const results = new Array<Result>(batch.count);
    const waiting = Array.from({ length: batch.count }, (_, index) => index);
    try {
      let threads = this.start(batch.isBrief ? MOST_FOR_BRIEF : Infinity);
      this.prepare(batch.job, batch.context as object, threads);
      for (;;) {
        between(batch.count - threads.reduce((open, { tasks }) => open + tasks.length, waiting.length));
        const rung = Atomics.load(this.bell, 0);
        for (const thread of threads) this.collect(thread, results);
        if (performance.now() - this.startedAt > MOST_START_MS) {
          waiting.push(...threads.flatMap(({ isReady, tasks }) => (isReady ? [] : tasks.splice(0))));
          threads = threads.filter(({ isReady }) => isReady);
        }
        // A second task keeps a thread busy while this thread is, but near the end it would only wait there.
        for (const depth of [0, 1]) {
          for (const thread of threads)
            if (
              (thread.isReady || !batch.isBrief) &&
              thread.tasks.length === depth &&
              waiting.length > 1 + depth * threads.length
            )
              this.send(thread, batch, waiting.pop() as number);
        }
        const own = waiting.shift();
        if (own !== undefined) results[own] = batch.run(batch.task(own));
        else if (threads.every(({ tasks }) => tasks.length === 0)) return results;
        else Atomics.wait(this.bell, 0, rung, 200);
      }
    } catch (error) {
      // Answers that are still on their way must not reach the next batch.
      this.close();
      throw error;
    }
  }

  /** Ends the threads. They start again if they are needed. */
  close(): void {
    for (const { worker } of this.threads.splice(0)) worker.terminate();
  }

  private send<Task>(thread: Thread, batch: Batch<Task, unknown>, index: number): void {
    // Copied, since one transferred buffer makes V8 check every typed array from then on.
    thread.port.postMessage({ task: batch.task(index) } satisfies Order);
    thread.tasks.push(index);
  }

  private collect(thread: Thread, results: unknown[]): void {
    for (let found = receiveMessageOnPort(thread.port); found; found = receiveMessageOnPort(thread.port)) {
      const answer = found.message as Answer;
      thread.isReady = true;
      if (answer === 'ready') continue;
      if ('result' in answer) results[thread.tasks.shift() as number] = answer.result;
      else
        throw answer.name === 'LimitError'
          ? new LimitError(answer.error.message)
          : answer.name === 'InputError'
            ? new InputError(answer.error.message)
            : answer.error;
    }
  }
}

/**
 * Threads for the `pool` option of `adapt`, `remesh`, `fill`, `meshNetwork` and the loops; by default one per core, up to 8, this one included.
 * They start when a job is large enough, and do not keep the process alive.
 */
export function threadPool(threads = Math.min(8, availableParallelism())): Pool & { close(): void } {
  requireRange('threads', threads, 1, MOST_THREADS);
  return new ThreadPool(Math.floor(threads));
}
