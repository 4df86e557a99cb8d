import { InputError } from '../../src/errors.js';
import type { Progress } from '../../src/job.js';
import { type Job, type Outcome, runJob } from './jobs.js';

export type Reply = { progress: Progress } | { warning: string } | { outcome: Outcome } | { error: string };

/** A tab has far less memory than a process. */
const MOST_CELLS = 2_000_000;

const reply = (message: Reply) => postMessage(message);
const kernel = async (settings: object) =>
  (await import('occt-import-js')).default({
    ...settings,
    locateFile: (name: string) => new URL(name, location.href).href,
  });

self.onmessage = async ({ data }: MessageEvent<Job>) => {
  try {
    const context = {
      kernel,
      maxCells: MOST_CELLS,
      onProgress: (progress: Progress) => reply({ progress }),
      onWarning: (warning: string) => reply({ warning }),
    };
    reply({ outcome: await runJob(data, context) });
  } catch (error) {
    reply({ error: error instanceof InputError ? error.message : `Meshwright met a fault of its own: ${error}` });
  }
};
