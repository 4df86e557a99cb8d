// The ways in which `npm run bench` runs a command line. Each gives its seconds, and a cold one its peak memory.
import { fork, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { FOLDER, inFolder } from './inputs.js';

export const MESHWRIGHT = [process.execPath, resolve('dist/cli/start.cjs')];

export const onPath = (name) => process.env.PATH.split(delimiter).some((folder) => existsSync(join(folder, name)));

/** A process of its own, under GNU time. */
export function cold(words) {
  const start = performance.now();
  const { status, error } = spawnSync('/usr/bin/time', ['-f', '%M', '-o', 'peak', ...words.map(String)], {
    cwd: FOLDER,
    stdio: 'ignore',
  });
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0) throw error ?? new Error(`${words.join(' ')} ended with status ${status}`);
  return { seconds, megabytes: Number(readFileSync(inFolder('peak'), 'utf8')) / 1024 };
}

/** Gives a function like `cold` for Meshwright's commands, which runs them all in one process until `stop`. */
export function warm() {
  const child = fork(resolve('bench/runner.js'), { cwd: FOLDER, stdio: ['ignore', 'ignore', 'ignore', 'ipc'] });
  const ended = once(child, 'exit').then(([status]) => [{ status: status ?? 'unknown' }]);
  const run = async (words) => {
    child.send(words.slice(MESHWRIGHT.length).map(String));
    const [{ seconds, status }] = await Promise.race([once(child, 'message'), ended]);
    if (status !== 0) throw new Error(`${words.join(' ')} ended with status ${status}`);
    return { seconds, megabytes: 0 };
  };
  return Object.assign(run, { stop: () => child.kill() });
}

/** Does a script of commands, and gives their summed seconds, their highest peak, and the script's result. */
export async function timeScript(script, execute = cold) {
  const total = { seconds: 0, megabytes: 0 };
  const result = await script(async (...words) => {
    const { seconds, megabytes } = await execute(words.flat());
    total.seconds += seconds;
    total.megabytes = Math.max(total.megabytes, megabytes);
  });
  return { ...total, result };
}

/** A script that takes longer is run once. */
const LONG_SECONDS = 40;

/** Scripts take turns, so that a busy machine slows all alike. Gives the median run of each, with `judge` of its first result. */
export async function race(scripts, rounds, judge) {
  const runs = scripts.map(() => []);
  const verdicts = [];
  for (let round = 0; round < rounds; round++) {
    for (const [i, script] of scripts.entries()) {
      if (runs[i][0]?.seconds > LONG_SECONDS) continue;
      runs[i].push(await timeScript(script));
      verdicts[i] ??= await judge(runs[i][0].result);
    }
  }
  return runs.map((own, i) => ({ ...own.sort((a, b) => a.seconds - b.seconds)[own.length >> 1], ...verdicts[i] }));
}
