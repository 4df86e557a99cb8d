// A thread of the pool.

import { type MessagePort, workerData } from 'node:worker_threads';
import { planeJob } from '../adapt/plane-job.js';
import { volumeJob } from '../adapt/volume/job.js';
import type { PoolJob } from '../pool.js';
import { auditJob } from '../surface/audit/audit.js';
import { surfaceJob } from '../surface/sizing/sizing.js';
import type { Answer, Order } from './pool.js';

const JOBS = { plane: planeJob, volume: volumeJob, surface: surfaceJob, audit: auditJob } as Record<
  PoolJob,
  (context: never) => (task: never) => unknown
>;
const { port, bell } = workerData as { port: MessagePort; bell: Int32Array };
let run: (task: never) => unknown;

function answer(message: Answer): void {
  port.postMessage(message);
  Atomics.add(bell, 0, 1);
  Atomics.notify(bell, 0);
}

port.on('message', (order: Order) => {
  try {
    if ('task' in order) answer({ result: run(order.task as never) });
    else run = JOBS[order.job](order.context as never);
  } catch (error) {
    answer({ error: error as Error, name: (error as Error).name });
  }
});
answer('ready');
