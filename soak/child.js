// Runs the jobs that it is sent. A second thread watches the processor time, and the memory, since no heap limit
// covers typed arrays.
import { isMainThread, Worker, workerData } from 'node:worker_threads';

function processorSeconds() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

if (isMainThread) {
  const flags = JSON.parse(process.argv[2]);
  const deadline = new Float64Array(new SharedArrayBuffer(8)).fill(Infinity);
  new Worker(new URL(import.meta.url), {
    workerData: { megabytes: flags.megabytes, parent: process.ppid, deadline },
  }).unref();
  const { inputOf, outcomeOf } = await import('./kinds.js');
  process.on('message', async ({ kind, seed }) => {
    const start = processorSeconds();
    deadline[0] = start + flags.seconds;
    const outcome = await outcomeOf(kind, inputOf(kind, seed), flags);
    process.send({ ...outcome, seconds: processorSeconds() - start });
  });
  process.send('ready');
} else {
  setInterval(() => {
    const orphaned = process.ppid !== workerData.parent;
    if (orphaned || process.memoryUsage.rss() > workerData.megabytes * 2 ** 20) process.kill(process.pid, 'SIGKILL');
    if (processorSeconds() > workerData.deadline[0]) process.kill(process.pid, 'SIGALRM');
  }, 50);
}
