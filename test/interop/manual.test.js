// Runs every sample of the README and docs/, each page in a folder of its own.
import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { MAIN, scratch } from '../cli/run.js';

const samplesOf = (page) =>
  [...readFileSync(page, 'utf8').matchAll(/^```(sh|js)\n(.*?)^```/gms)].filter(
    ([, , code]) => !code.startsWith('npm '),
  );
const PAGES = [
  'README.md',
  ...readdirSync('docs', { recursive: true }).flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : [])),
];

const rowsOf = (path) => readFileSync(path, 'utf8').trim().split('\n');

/** What the tutorials say comes out, from what their samples print and the files that they leave. */
const RESULTS = {
  'docs/tutorials/map.md'(printed, path) {
    expect(printed).toContain('0 made, 0 broken');
    const [left, right] = /outflow +left (\S+), right (\S+)/.exec(printed).slice(1).map(Number);
    expect([left + right, left < -40]).toEqual([expect.closeTo(-50, 1), true]);
    expect(readFileSync(path('model/grid.disv'), 'utf8')).toMatch(/NLAY 4\s.*IDOMAIN.*\s-1\s/s);
    expect(new Set(rowsOf(path('model/grid.permeability.txt')).join(' ').split(/\s+/))).toEqual(
      new Set(['1', '10', '40', '-9999']),
    );
    expect(rowsOf(path('model/grid.cells.csv')).filter((row) => row.startsWith('W1,'))).toHaveLength(4);
  },
  'docs/tutorials/step.md'(printed, path) {
    expect(Number(/order 2 .*volume ([\d.]+)/.exec(printed)[1])).toBeCloseTo(21832.2, -0.5);
    const rows = rowsOf(path('job.dat')).map((row) => row.trim().split(/\s+/).map(Number));
    const sags = rows.filter((row) => row.length === 4).map((row) => row[3]);
    expect(Math.min(...sags)).toBeCloseTo(-0.088, 2.5);
    expect(rows.at(-1)[2]).toBeCloseTo(44 * 30 - Math.PI * 7 ** 2, 0);
  },
  'docs/tutorials/solver.md'(printed, path) {
    // The excess of the heat flow is the square of the true error. The limit is extrapolated from 40,000 cells.
    const trueError = Math.sqrt([...printed.matchAll(/heat flow (\S+)/g)].at(-1)[1] - 4.6706);
    const estimate = Number(rowsOf(path('run/history.csv')).at(-1).split(',').at(-1));
    expect(estimate).toBeLessThanOrEqual(0.1);
    expect(estimate / trueError).toBeCloseTo(1, 0.5);
  },
};

test.each(PAGES.filter((page) => samplesOf(page).length > 0))('the samples of %s run', (page) => {
  const { folder, path } = scratch();
  for (const name of ['bin', 'node_modules']) mkdirSync(path(name));
  for (const name of ['meshes', 'examples']) symlinkSync(resolve(name), path(name));
  symlinkSync(resolve('.'), path('node_modules/meshwright'));
  symlinkSync('/usr/bin/python3', path('bin/python3'));
  writeFileSync(path('bin/meshwright'), `#!/bin/sh\nexec "${process.execPath}" "${MAIN}" "$@"\n`, { mode: 0o755 });
  const env = {
    ...process.env,
    PATH: `${path('bin')}:${process.env.PATH}`,
    SLURM_ARRAY_TASK_ID: '1',
    SLURM_CPUS_PER_TASK: '1',
  };
  let printed = '';
  for (const [, language, code] of samplesOf(page)) {
    const [program, ...words] =
      language === 'sh' ? ['sh', '-ec', code] : [process.execPath, '--input-type=module', '-e', code];
    const { status, stdout, stderr } = spawnSync(program, words, { cwd: folder, env, encoding: 'utf8' });
    expect(status, `${code}\n${stderr}`).toBe(0);
    printed += stdout;
  }
  if (page.includes('tutorials')) RESULTS[page](printed, path);
});
