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
const PAGES = ['README.md', ...readdirSync('docs').flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : []))];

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
  for (const [, language, code] of samplesOf(page)) {
    const [program, ...words] =
      language === 'sh' ? ['sh', '-ec', code] : [process.execPath, '--input-type=module', '-e', code];
    const { status, stderr } = spawnSync(program, words, { cwd: folder, env, encoding: 'utf8' });
    expect(status, `${code}\n${stderr}`).toBe(0);
  }
});
