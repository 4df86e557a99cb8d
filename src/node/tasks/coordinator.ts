// A pool of processes that share a folder. A task gives the same result wherever it is done, and however often, so
// nothing is locked and no clocks are compared: a task that does not come back is put out again.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Batch, Pool, PoolJob } from '../../pool.js';
import { aboutFile, requireWritable } from '../files.js';
import { digestOf, ownBuild, type Packed, pack, sleep, TaskFolder, unpack } from './folder.js';

/** Who did the tasks of a `folderPool`. */
export interface TaskCounts {
  /** Done by workers. */
  shared: number;
  /** Done by this process. */
  own: number;
  /** How often a task was taken and gave no sound result in time. */
  lost: number;
}

/** What a worker writes. One whose task has thrown gives no result, and the coordinator meets the error itself. */
export type TaskAnswer = { result: unknown } | { failed: true };

interface OpenTask {
  index: number;
  name: string;
  packed: Packed;
  /** When it was first seen to be taken. */
  takenAt?: number;
  losses: number;
}

/** A task is overdue after this many times the longest one here, and a second more for the file system. */
const PATIENCE = 3;
/** A task that was lost so often may be what kills the workers, and is done here. */
const MOST_LOSSES = 2;
const POLL_SECONDS = 0.02;

class FolderPool implements Pool {
  readonly counts: TaskCounts = { shared: 0, own: 0, lost: 0 };
  private readonly folder: TaskFolder;
  private readonly build = ownBuild();
  private context: { given: WeakRef<object>; name: string } | undefined;
  private longestMs = 0;

  constructor(path: string) {
    requireWritable(join(path, 'task'));
    aboutFile(path, () => mkdirSync(path, { recursive: true }));
    this.folder = new TaskFolder(path);
    // The results that a killed run has left are of use if the same tasks come again.
    this.sweep((name) => !name.endsWith('.result'));
    this.folder.post({ build: this.build });
  }

  prepare(job: PoolJob, context: object): void {
    if (this.context?.given.deref() === context) return;
    const packed = pack({ job, context });
    const name = digestOf(this.build + packed.digest);
    this.sweep((file) => file.endsWith('.context'));
    this.folder.write(`${name}.context`, packed);
    this.folder.post({ build: this.build, context: name });
    this.context = { given: new WeakRef(context), name };
  }

  map<Task, Result>(batch: Batch<Task, Result>, between: (done: number) => void): Result[] {
    const results = new Array<Result>(batch.count);
    const open = new Set<OpenTask>();
    const runHere = (index: number, task: Task) => {
      const start = performance.now();
      results[index] = batch.run(task);
      this.longestMs = Math.max(this.longestMs, performance.now() - start);
      this.counts.own++;
    };
    this.prepare(batch.job, batch.context as object);
    try {
      const left = new Set(this.folder.list());
      for (let index = 1; index < batch.count; index++) {
        between(0);
        // The index tells equal tasks apart.
        const packed = pack(batch.task(index));
        const name = `${this.context?.name}-${digestOf(`${index} ${packed.digest}`)}`;
        if (!left.has(`${name}.result`)) this.folder.write(`${name}.task`, packed);
        open.add({ index, name, packed, losses: 0 });
      }
      if (batch.count > 0) runHere(0, batch.task(0));
      while (open.size > 0) {
        between(batch.count - open.size);
        const files = new Set(this.folder.list());
        this.collect(open, files, results);
        const own = this.claim(open, files);
        if (own) {
          open.delete(own);
          runHere(own.index, unpack(own.packed.bytes));
        } else if (open.size > 0) sleep(POLL_SECONDS);
      }
      return results;
    } finally {
      this.sweep((name) => !name.endsWith('.context'));
    }
  }

  /** Tells the workers to end, and clears the folder. */
  close(): void {
    this.folder.post({ build: this.build, ended: true });
    this.sweep(() => true);
    this.context = undefined;
  }

  private sweep(isSpent: (name: string) => boolean): void {
    for (const name of this.folder.list().filter(isSpent)) this.folder.remove(name);
  }

  private collect(open: Set<OpenTask>, files: Set<string>, results: unknown[]): void {
    for (const task of open) {
      const file = `${task.name}.result`;
      if (!files.has(file)) continue;
      const bytes = this.folder.read(file);
      const answer = bytes && unpack<TaskAnswer>(bytes);
      if (answer && 'result' in answer) {
        results[task.index] = answer.result;
        open.delete(task);
        this.counts.shared++;
      } else {
        this.folder.remove(file);
        this.noteLoss(task, answer ? MOST_LOSSES : 1);
        if (task.losses < MOST_LOSSES) files.add(`${task.name}.task`);
      }
    }
  }

  private noteLoss(task: OpenTask, weight = 1): void {
    this.counts.lost++;
    task.losses += weight;
    task.takenAt = undefined;
    if (task.losses < MOST_LOSSES) this.folder.write(`${task.name}.task`, task.packed);
  }

  /** A task for this process. Once none is waiting, those that are overdue are put out again. */
  private claim(open: Set<OpenTask>, files: Set<string>): OpenTask | undefined {
    const now = performance.now();
    for (const task of open) if (!files.has(`${task.name}.task`)) task.takenAt ??= now;
    for (const task of open)
      if (task.losses >= MOST_LOSSES || (task.takenAt === undefined && this.folder.remove(`${task.name}.task`)))
        return task;
    for (const task of open) {
      task.takenAt ??= now;
      if (now - task.takenAt > PATIENCE * this.longestMs + 1000) this.noteLoss(task);
    }
    return undefined;
  }
}

/**
 * For the `pool` option: other processes, on any machine that sees this folder, share the work by `workOnTasks`. This
 * one works too, so a job ends without them. `close` lets them go.
 */
export function folderPool(path: string): Pool & { counts: TaskCounts; close(): void } {
  return new FolderPool(path);
}
