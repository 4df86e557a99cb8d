import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { MAIN, scratch } from './run.js';

const EACH = 'fracture --each --size 1 --domain 0,0,10,10';
const statuses = ({ stdout }) =>
  Object.fromEntries(
    stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line))
      .map(({ file, status }) => [file, status]),
  );

function ensemble(...names) {
  const place = scratch();
  for (const [i, name] of names.entries()) writeFileSync(place.path(name), `x0,y0,x1,y1\n1,${i + 1},9,8\n2,9,7,1\n`);
  return place;
}

test('each network gets the bytes of a single run, and a bad file stops no other', () => {
  const { run, path } = ensemble('a.csv', 'c $&.csv');
  writeFileSync(path('b.csv'), 'x0,y0,x1,y1\n1,2,three,4\n');
  const result = run(
    `${EACH} --threads 2 -o out/{name}.msh -o out/{name}.json`,
    'a.csv',
    'b.csv',
    'c $&.csv',
    'no.csv',
  );
  expect(statuses(result)).toEqual({ 'a.csv': 'done', 'b.csv': 'refused', 'c $&.csv': 'done', 'no.csv': 'refused' });
  expect(result.status).toBe(2);
  expect(result.stderr).toMatch(/b\.csv.*line 2/);
  expect(readdirSync(path('out')).sort()).toEqual(['a.json', 'a.msh', 'c $&.json', 'c $&.msh']);
  run('fracture --size 1 --domain 0,0,10,10 -o one.msh', 'c $&.csv');
  expect(readFileSync(path('out/c $&.msh'))).toEqual(readFileSync(path('one.msh')));
});

test('a second run makes only what is missing or older than its traces', () => {
  const { run, path } = ensemble('a.csv', 'b.csv', 'c.csv');
  const line = `${EACH} --threads 1 -o {name}.msh -o {name}.vtu a.csv b.csv c.csv`;
  expect(run(line).status).toBe(0);
  rmSync(path('b.vtu'));
  utimesSync(path('c.msh'), 1, 1);
  expect(statuses(run(line))).toEqual({ 'a.csv': 'skipped', 'b.csv': 'done', 'c.csv': 'done' });
});

test('shards divide the files, in whatever order they are given', () => {
  const { run } = ensemble('a.csv', 'b.csv', 'c.csv');
  const line = `${EACH} --threads 1 -o {name}.msh --shard`;
  expect(statuses(run(`${line} 1/2 b.csv a.csv c.csv`))).toEqual({ 'a.csv': 'done', 'c.csv': 'done' });
  expect(statuses(run(`${line} 2/2 c.csv a.csv b.csv`))).toEqual({ 'b.csv': 'done' });
});

test.each([
  ['-o all.msh a.csv', /must hold \{name\}/],
  ['-o {name}.msh a.csv a.txt', /both a.csv and a.txt/],
  ['-o {name}.svg a.svg', /is an input/],
  ['-o {name}.msh --shard 0/2 a.csv', /from 1 to N/],
  ['-o {name}.nope a.csv', /nope/],
])('%s is refused before any work', (words, message) => {
  const { run, folder } = ensemble('a.csv');
  const { status, stdout, stderr } = run(`${EACH} ${words}`);
  expect([status, stdout, readdirSync(folder)]).toEqual([2, '', ['a.csv']]);
  expect(stderr).toMatch(message);
});

test.each([
  ['SIGINT', 'writing', (names) => names.some((name) => name.endsWith('.tmp') || name === 'b.msh')],
  ['SIGTERM', 'meshing', (names) => names.includes('a.vtu')],
])('%s while %s leaves only whole sets of outputs', async (signal, _, isTime) => {
  const files = [...'abcdefgh'].map((name) => `${name}.csv`);
  const { run, path, folder } = ensemble(...files);
  const words = 'fracture --each --size 0.03 --threads 1 -o out/{name}.msh -o out/{name}.vtu'.split(' ');
  const child = spawn(process.execPath, [MAIN, ...words, ...files], { cwd: folder });
  let printed = '';
  child.stdout.on('data', (text) => (printed += text));
  const listing = () => (existsSync(path('out')) ? readdirSync(path('out')).sort() : []);
  while (!isTime(listing()) && child.exitCode === null) await sleep(1);
  child.kill(signal);
  expect(await once(child, 'close')).toEqual([null, signal]);
  const done = Object.keys(statuses({ stdout: printed }));
  expect(done.length).toBeLessThan(files.length);
  expect(listing()).toEqual(done.flatMap((file) => [`${file[0]}.msh`, `${file[0]}.vtu`]));
  expect(run('check', `out/${listing().at(-1)}`).status).toBe(0);
});
