// The recipes of docs/ensembles.md and docs/clusters.md, run as they are printed.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { MAIN, scratch } from '../cli/run.js';

const [local, parallel, slurm] = [...readFileSync('docs/ensembles.md', 'utf8').matchAll(/```sh\n(.*?)```/gs)].map(
  (match) => match[1],
);
const linesOf = (text) => text.match(/.+/g).map((line) => JSON.parse(line));

function shellInScratch() {
  const { folder, path } = scratch();
  mkdirSync(path('bin'));
  writeFileSync(path('bin/meshwright'), `#!/bin/sh\nexec "${process.execPath}" "${MAIN}" "$@"\n`, { mode: 0o755 });
  const env = { ...process.env, PATH: `${path('bin')}:${process.env.PATH}`, PARALLEL_HOME: folder };
  const shell = (script, more) =>
    execFileSync('sh', ['-ec', script], { cwd: folder, encoding: 'utf8', env: { ...env, ...more } });
  return { shell, path };
}

/** Runs the first recipe, and keeps its networks but takes its meshes away. */
function prepared() {
  const { shell, path } = shellInScratch();
  const grids = () => readdirSync(path('grids')).map((name) => [name, readFileSync(path('grids', name), 'utf8')]);
  shell(local);
  const expected = grids();
  expect(expected).toHaveLength(6);
  rmSync(path('grids'), { recursive: true });
  return { shell, grids, expected, log: () => linesOf(readFileSync(path('log.jsonl'), 'utf8')) };
}

test('GNU Parallel meshes each network once, and skips them all the second time', () => {
  const { shell, grids, expected, log } = prepared();
  for (const wanted of ['done', 'skipped']) {
    shell(parallel);
    expect(log().map(({ status }) => status)).toEqual(Array(6).fill(wanted));
    expect(grids()).toEqual(expected);
  }
});

test('the tasks of the job array mesh each network once', () => {
  const { shell, grids, expected } = prepared();
  const printed = ['1', '2', '3'].map((id) => shell(slurm, { SLURM_ARRAY_TASK_ID: id, SLURM_CPUS_PER_TASK: '1' }));
  expect(linesOf(printed.join('')).map(({ status }) => status)).toEqual(Array(6).fill('done'));
  expect(grids()).toEqual(expected);
});

test('the script for Slurm ends its workers, with a stand-in for srun, and writes what one process does', () => {
  const { shell, path } = shellInScratch();
  const [, script] = /```bash\n(.*?)```/s.exec(readFileSync('docs/clusters.md', 'utf8'));
  symlinkSync(resolve('meshes'), path('meshes'));
  writeFileSync(path('bin/srun'), '#!/bin/sh\nwhile [ "$1" != meshwright ]; do shift; done\nexec "$@"\n', {
    mode: 0o755,
  });
  expect(shell(script, { SLURM_NTASKS: '2', SLURM_JOB_ID: '7' })).toMatch(/^tasks +\d+$/m);
  shell(`${/meshwright adapt .*(?=--tasks)/.exec(script)} -o alone.meshb`);
  expect(readFileSync(path('fine.meshb')).equals(readFileSync(path('alone.meshb')))).toBe(true);
});
