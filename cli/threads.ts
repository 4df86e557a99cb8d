// The threads of the command that is running. Its jobs and its writers share them.
import type { Progress } from '../src/job.js';
import { currentLedger } from '../src/node/ledger.js';
import { MOST_THREADS, threadPool } from '../src/node/pool.js';
import type { Pool } from '../src/pool.js';

/** A mesh of so many cells is worth measuring and writing on threads. */
const LARGE_MESH = 400_000;

export function startThreads(threads: number | undefined): void {
  const ledger = currentLedger();
  if (ledger) ledger.pool = threadPool(threads && Math.min(threads, MOST_THREADS));
}

export const commandPool = (): Pool | undefined => currentLedger()?.pool;

/** Lets the threads start while the job that will need them finishes. */
export function wakeIfLarge({ cells }: Progress): void {
  if (cells > LARGE_MESH) commandPool()?.wake?.();
}
