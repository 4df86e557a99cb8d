import { setImmediate as nextTurn } from 'node:timers/promises';
import { isMainThread } from 'node:worker_threads';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/**
 * Holds back Ctrl-C and its kin until `work` has ended and cleaned up, and then lets the signal take its course.
 * Long work should await `stopIfAsked` now and then, which throws once a signal has come.
 */
export async function holdingSignals<T>(work: (stopIfAsked: () => Promise<void>) => T | Promise<T>): Promise<T> {
  let received: NodeJS.Signals | undefined;
  const note = (signal: NodeJS.Signals) => {
    received = signal;
  };
  // Signals are read once a turn, and the first turn may be past that point already.
  const listen = () => nextTurn().then(() => nextTurn());
  if (isMainThread) for (const signal of SIGNALS) process.on(signal, note);
  try {
    return await work(async () => {
      await listen();
      if (received) throw new Error(`interrupted by ${received}`);
    });
  } finally {
    await listen();
    for (const signal of SIGNALS) process.off(signal, note);
    if (received && process.listenerCount(received) === 0) process.kill(process.pid, received);
  }
}
