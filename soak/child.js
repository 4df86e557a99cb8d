// Runs the jobs that it is sent. A second thread watches the memory, since no heap limit covers typed arrays.
import { isMainThread, Worker, workerData } from 'node:worker_threads';

if (isMainThread) {
  new Worker(new URL(import.meta.url), {
    workerData: { megabytes: Number(process.argv[2]), parent: process.ppid },
  }).unref();
  const { inputOf, outcomeOf } = await import('./kinds.js');
  process.on('message', async ({ kind, seed }) => process.send(await outcomeOf(kind, inputOf(kind, seed))));
  process.send('ready');
} else {
  setInterval(() => {
    const orphaned = process.ppid !== workerData.parent;
    if (orphaned || process.memoryUsage.rss() > workerData.megabytes * 2 ** 20) process.kill(process.pid, 'SIGKILL');
  }, 50);
}
