import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { inputOf, KINDS, outcomeOf } from '../../soak/kinds.js';

const soak = (line) => spawnSync(process.execPath, ['soak/index.js', ...line.split(' ')], { encoding: 'utf8' });

test('the first job of every kind passes', () => {
  const { status, stdout } = soak('--count 1');
  expect(stdout).toMatch(/^triangulate: 1 met/);
  expect(status, stdout).toBe(0);
});

test('every command has a kind of job that runs it', () => {
  const help = spawnSync(process.execPath, ['dist/cli/start.cjs', '--help'], { encoding: 'utf8' }).stdout;
  const commands = [...help.split('Commands:')[1].matchAll(/^ {2}(?!help)(\w+) /gm)].map(([, name]) => name);
  expect(commands).toContain('mmgs');
  const runs = (name) => KINDS[`cli-${name}`] && inputOf(`cli-${name}`, 1).steps.some(({ words }) => words[0] === name);
  expect(commands.filter((name) => !runs(name))).toEqual([]);
});

test('a job above the cap on memory fails, with the command that repeats it', () => {
  const { status, stdout } = soak('--kind implicit --seed 7 --count 1 --megabytes 1');
  expect(stdout).toMatch(/above 1 MB\n {2}npm run soak -- --kind implicit --seed 7 --count 1/);
  expect(status).toBe(1);
});

test.each([
  ['a line that crosses a cell thinner than the resolution tags both halves of an edge', 'cut', 20108],
  ['boxes that touch along an edge are filled', 'fill-boxes', 20056],
  ['a box that lies within another, against its walls, is no cavity', 'fill-boxes', 30378],
  ['a shallow open dish is capped', 'fill', 40012],
  ['a count is found where a function holds far more than the mesh sees', 'layer', 50106],
])('%s', async (_, kind, seed) => {
  expect(await outcomeOf(kind, inputOf(kind, seed), {})).toEqual({ status: 'met' });
});

test.each([50115, 70083])(
  'a box keeps its volume where the exterior leaks into it past faces in contact: %i',
  async (seed) => {
    expect((await outcomeOf('fill-boxes', inputOf('fill-boxes', seed), {})).status).not.toBe('failed');
  },
);

test('a coarse torus in map coordinates has no flat cell for curving to turn over', () => {
  expect(soak('--kind cli-fill --seed 326 --count 1').stdout).toMatch(/^cli-fill: 1 met/);
});
