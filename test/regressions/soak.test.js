import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';

const soak = (line) => spawnSync(process.execPath, ['soak/index.js', ...line.split(' ')], { encoding: 'utf8' });

test('the first job of every kind passes', () => {
  const { status, stdout } = soak('--count 1');
  expect(stdout).toMatch(/^triangulate: 1 met/);
  expect(status, stdout).toBe(0);
});

test('a job above the cap on memory fails, with the command that repeats it', () => {
  const { status, stdout } = soak('--kind implicit --seed 7 --count 1 --megabytes 1');
  expect(stdout).toMatch(/above 1 MB\n {2}npm run soak -- --kind implicit --seed 7 --count 1/);
  expect(status).toBe(1);
});
