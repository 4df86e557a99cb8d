/** The jobs that a thread of a pool knows. Each makes, from a shared context, the function that does one task. */
export type PoolJob = 'plane' | 'volume' | 'surface' | 'audit' | 'sheets' | 'shapes' | 'print';

export interface Batch<Task, Result> {
  job: PoolJob;
  /** What every task needs, as plain data. Absent if the job holds a function, which cannot leave this thread. */
  context?: object;
  count: number;
  /** The tasks take less time than a thread does to start, so none is waited for. */
  isBrief?: boolean;
  /** Makes a task as plain data. It is used up by being done. */
  task: (index: number) => Task;
  /** Does a task on this thread. */
  run: (task: Task) => Result;
}

/** Threads for large jobs; see `threadPool` in `meshwright/node`. A result does not depend on them. */
export interface Pool {
  /** Only a pool of threads has it, and these share memory. Lets them start, and says whether there are any. */
  wake?(): boolean;
  /** Lets the threads start and take in the context of a batch that will soon come. */
  prepare(job: PoolJob, context: object): void;
  /** Does all tasks, the first on this thread, and calls `between` now and then with the count done. That may throw. */
  map<Task, Result>(batch: Batch<Task, Result>, between: (done?: number) => void): Result[];
}

export function runBatch<Task, Result>(
  batch: Batch<Task, Result>,
  pool: Pool | undefined,
  between: (done?: number) => void,
): Result[] {
  if (pool && batch.context) return pool.map(batch, between);
  return Array.from({ length: batch.count }, (_, index) => {
    between(index);
    return batch.run(batch.task(index));
  });
}
