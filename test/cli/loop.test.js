import { spawn, spawnSync } from 'node:child_process';
import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, test, vi } from 'vitest';
import { readValueTable } from '../../src/io/tables/value-table.ts';
import { splitCommand } from '../../src/node/loop/command.ts';
import { bytes } from '../support.js';
import { MAIN, scratch } from './run.js';

const SQUARE = resolve('meshes/square.mesh');
const solver = (fault = '') => [
  SQUARE,
  '--solver',
  `"${process.execPath}" "${resolve('test/loop/fake-solver.js')}" {mesh} {solution} ${fault}`,
];
const results = (folder) =>
  ['final.mesh', 'final.sol', 'history.csv', 'series.pvd'].map((name) => readFileSync(resolve(folder, name), 'utf8'));
// A killed process that nobody has reaped is still listed, as a zombie.
const running = (pids) =>
  spawnSync('ps', ['-o', 'stat=', '-p', pids.replace(' ', ',')], { encoding: 'utf8' }).stdout.replace(/Z.*|\s/g, '');

test('a command is split once, and shell operators are refused', () => {
  expect(splitCommand(`py "a b" 'c "d"' --in={mesh} e\\ f C:\\x "" $HOME`)).toEqual([
    'py',
    'a b',
    'c "d"',
    '--in={mesh}',
    'e f',
    'C:\\x',
    '',
    '$HOME',
  ]);
  expect(() => splitCommand('a > b')).toThrow(/shell/);
  expect(() => splitCommand('a "b')).toThrow(/quote/);
});

test('a table of values is read by rows, or as a counted array', () => {
  const read = (text) => readValueTable(bytes(text), 3).map(({ values }) => [...values]);
  expect(read('# u v\n1 4\n2,5\n3 6\n')).toEqual([
    [1, 2, 3],
    [4, 5, 6],
  ]);
  expect(read('3\n1 2\n3')).toEqual([[1, 2, 3]]);
  expect(read('1,5;4\n"2";5\n3;6')[0]).toEqual([1.5, 2, 3]);
  expect(() => read('1\n2')).toThrow(/2 values/);
});

test('a loop that was killed leaves no solver behind, and resumes to the same result', async () => {
  const { folder, run, json, path } = scratch();
  const odd = `a b;$(touch x)'"{mesh}`;
  expect(json('loop --cells 400 -o', odd, ...solver())).toMatchObject({ stop: 'cells', unmet: [] });
  expect(readFileSync(path(odd, 'pass-0002/solver.log'), 'utf8')).toContain('last words');
  expect(run('loop --cells 400 -o', odd, ...solver()).stderr).toMatch(/add --resume/);

  const loop = spawn(process.execPath, [MAIN, 'loop', '--cells', '400', '-o', 'run', ...solver('hang')], {
    cwd: folder,
    stdio: 'ignore',
  });
  const pids = await vi.waitFor(() => readFileSync(path('pids'), 'utf8').match(/\d+ \d+/)[0], 60_000);
  expect(running(pids)).not.toBe('');
  loop.kill('SIGKILL');
  await vi.waitFor(() => expect(running(pids)).toBe(''), 20_000);
  for (let again = 0; again < 2; again++) {
    expect(run('loop --cells 400 -o run --resume', ...solver()).status).toBe(0);
    expect(results(path('run'))).toEqual(results(path(odd)));
  }
});

test.each([
  ['fail', /exited with status 7/],
  ['silent', /wrote nothing/],
  ['nan', /vertex 4 has "NaN"/],
  ['short', /values, but the mesh has/],
  ['hang', /timed out after 4 s/],
])('a solver that does "%s" stops the loop with its pass and output', async (fault, cause) => {
  const { run, json, path } = scratch();
  const { status, stderr } = run('loop --cells 400 --timeout 4 --quiet -o run', ...solver(fault));
  expect(status).toBe(2);
  for (const part of [/^error: pass 3: /, cause, /last words/]) expect(stderr).toMatch(part);
  expect(json('check run/pass-0002/result.vtu').valid).toBe(true);
  expect(existsSync(path('run/final.mesh'))).toBe(false);
  if (fault === 'hang') await vi.waitFor(() => expect(running(readFileSync(path('pids'), 'utf8'))).toBe(''), 20_000);
});

test('a folder of version 1 opens and goes on', () => {
  const { json, run, path } = scratch();
  cpSync('test/loop/version-1', path('run'), { recursive: true });
  const line = 'loop --solver builtin --cells 60 --step 0.01 --until 0.04 --resume -o run';
  expect(json(line, SQUARE)).toMatchObject({ passes: 4, time: 0.04 });
  const stored = JSON.parse(readFileSync('test/loop/version-1/loop.json', 'utf8'));
  expect(readFileSync(path('run/history.csv'), 'utf8')).toContain(`${stored.state.history[1].error}`);
  writeFileSync(path('run/loop.json'), JSON.stringify({ ...stored, version: 99 }));
  expect(run(line, SQUARE).stderr).toMatch(/version 99/);
});

test('bad usage writes nothing', () => {
  const { run, path } = scratch();
  for (const [line, command, cause] of [
    ['--cells 9', 'solve {mesh}', /must hold \{solution\}/],
    ['--cells 9 --source 1', 'solve {mesh} {solution}', /builtin only/],
    ['--cells 9 --until 1', 'builtin', /both --until and --step/],
    ['--passes 3', 'builtin', /cells or a tolerance/],
    ['--cells 9 --fixed inlet=1', 'builtin', /no side "inlet"/],
  ])
    expect(run(`loop -o run ${line} --solver`, command, SQUARE)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(cause),
    });
  expect(existsSync(path('run'))).toBe(false);
});
