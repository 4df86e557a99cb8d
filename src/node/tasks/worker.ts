import { randomInt } from 'node:crypto';
import { InputError, requireRange } from '../../errors.js';
import { checkpoint, type JobOptions, warn } from '../../job.js';
import type { PoolJob } from '../../pool.js';
import type { TaskAnswer } from './coordinator.js';
import { ownBuild, pack, sleep, TaskFolder, unpack } from './folder.js';

/** Options of `workOnTasks`. */
export interface WorkOptions extends JobOptions {
  /** Give up after this many seconds without a task, as when the coordinator was killed. Default 600. */
  idle?: number;
}

/** What a worker has done. */
export interface WorkReport {
  tasks: number;
  /** Whether the job has ended; if not, the worker has given up. */
  ended: boolean;
  seconds: number;
}

/** A worker may start just before its coordinator, and find the notice of the last job's end. */
const GRACE_SECONDS = 3;
/** The wait grows with the time spent idle, so that many workers do not burden the file system. */
const [LEAST_WAIT, MOST_WAIT] = [0.02, 1];

type Runner = (task: never) => unknown;

/** Does the tasks that a `folderPool` puts into a folder, until its job has ended. */
export async function workOnTasks(path: string, options: WorkOptions = {}): Promise<WorkReport> {
  const { idle = 600 } = options;
  requireRange('idle', idle, 0);
  const { JOBS } = await import('../pool-jobs.js');
  const [folder, build, start] = [new TaskFolder(path), ownBuild(), performance.now()];
  const since = (time: number) => (performance.now() - time) / 1000;
  let held: { name: string; run: Runner } | undefined;
  let [tasks, busyAt, hasJoined] = [0, start, false];
  for (;;) {
    checkpoint(options, held ? 'remeshing parts' : 'waiting for tasks', 0);
    const notice = folder.notice();
    const ended = Boolean(notice?.ended);
    if (ended && (hasJoined || since(start) > GRACE_SECONDS)) return { tasks, ended, seconds: since(start) };
    if (notice && !ended) {
      if (notice.build !== build)
        throw new InputError(`${path}: its tasks come from another build of Meshwright, whose results may differ`);
      hasJoined = true;
      // The context is taken in before any task, so that no task waits for that.
      if (notice.context && notice.context !== held?.name) {
        const bytes = folder.read(`${notice.context}.context`);
        const given = bytes && unpack<{ job: PoolJob; context: never }>(bytes);
        held = given && { name: notice.context, run: JOBS[given.job](given.context) };
      }
      if (held && doOneTask(folder, held, options)) {
        tasks++;
        busyAt = performance.now();
        continue;
      }
    }
    if (since(busyAt) >= idle) return { tasks, ended, seconds: since(start) };
    sleep(Math.min(MOST_WAIT, LEAST_WAIT + since(busyAt) / 20));
  }
}

function doOneTask(folder: TaskFolder, context: { name: string; run: Runner }, options: JobOptions): boolean {
  const waiting = folder.list().filter((name) => name.startsWith(context.name) && name.endsWith('.task'));
  // Workers that all began with the first would fight over it.
  const first = randomInt(waiting.length + 1);
  for (const name of [...waiting.slice(first), ...waiting.slice(0, first)]) {
    const bytes = folder.read(name);
    if (!bytes || !folder.remove(name)) continue;
    let answer: TaskAnswer;
    try {
      answer = { result: context.run(unpack<never>(bytes)) };
    } catch (error) {
      warn(options, `a task has failed, and is left to the coordinator: ${(error as Error).message}`);
      answer = { failed: true };
    }
    if (folder.notice()?.context === context.name) folder.write(name.replace(/task$/, 'result'), pack(answer));
    return true;
  }
  return false;
}
