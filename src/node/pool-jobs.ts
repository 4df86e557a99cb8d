import { planeJob } from '../adapt/plane-job.js';
import { volumeJob } from '../adapt/volume/job.js';
import { printJob } from '../io/scan/print-table.js';
import { shapesJob } from '../mesh/tet/quality.js';
import type { PoolJob } from '../pool.js';
import { auditJob } from '../surface/audit/audit.js';
import { surfaceJob } from '../surface/tasks.js';

import { sheetsJob } from '../volume/sheets/parts.js';

/** What a thread or a process of a pool can do. */
export const JOBS = {
  plane: planeJob,
  volume: volumeJob,
  surface: surfaceJob,
  audit: auditJob,
  sheets: sheetsJob,
  shapes: shapesJob,
  print: printJob,
} as Record<PoolJob, (context: never) => (task: never) => unknown>;
