// The recipes of docs/ensembles.md, run as they are printed.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { MAIN, scratch } from '../cli/run.js';

const [local, parallel, slurm] = [...readFileSync('docs/ensembles.md', 'utf8').matchAll(/```sh\n(.*?)```/gs)].map(
  (match) => match[1],
);
const linesOf = (text) => text.match(/.+/g).map((line) => JSON.parse(line));

/** Runs the first recipe, and keeps its networks but takes its meshes away. */
function prepared() {
  const { folder, path } = scratch();
  mkdirSync(path('bin'));
  writeFileSync(path('bin/meshwright'), `#!/bin/sh\nexec "${process.execPath}" "${MAIN}" "$@"\n`, { mode: 0o755 });
  const env = { ...process.env, PATH: `${path('bin')}:${process.env.PATH}`, PARALLEL_HOME: folder };
  const shell = (script, more) =>
    execFileSync('sh', ['-ec', script], { cwd: folder, encoding: 'utf8', env: { ...env, ...more } });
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
