import { planeJob } from '../adapt/plane-job.js';
import { volumeJob } from '../adapt/volume/job.js';
import type { PoolJob } from '../pool.js';
import { auditJob } from '../surface/audit/audit.js';
import { surfaceJob } from '../surface/tasks.js';

/** What a thread or a process of a pool can do. */
export const JOBS = { plane: planeJob, volume: volumeJob, surface: surfaceJob, audit: auditJob } as Record<
  PoolJob,
  (context: never) => (task: never) => unknown
>;
