import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { onTestFinished } from 'vitest';

export const MAIN = resolve('dist/cli/start.cjs');

/** A folder that goes when the test ends, and ways to run the command in it. `line` is split at blanks. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), 'meshwright-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const run = (line, ...more) =>
    spawnSync(process.execPath, [MAIN, ...line.split(' '), ...more], { cwd: folder, encoding: 'utf8' });
  const json = (line, ...more) => {
    const { stdout, stderr } = run(line, ...more, '--json');
    if (!stdout) throw new Error(stderr);
    return JSON.parse(stdout);
  };
  return { folder, run, json, path: (...names) => join(folder, ...names) };
}
