// A thread of the pool.

import { type MessagePort, workerData } from 'node:worker_threads';
import type { Answer, Order } from './pool.js';
import { JOBS } from './pool-jobs.js';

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
