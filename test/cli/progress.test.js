// The bar is drawn into a file that passes for a terminal.
import { spawnSync } from 'node:child_process';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { cartesianGrid, solveFlow, transfer, triangulate } from '../../src/index.ts';
import { settledShare } from '../../src/linalg/convergence.ts';
import { grid, rectangle } from '../support.js';
import { scratch } from './run.js';

/** What a job prints that tells of itself once, blocks until the clock has moved on, and warns. */
function printed({ isTTY = true, quiet = false, columns = 80, blocks = 1500 }) {
  const code = `
    Object.assign(process.stderr, { isTTY: ${isTTY}, columns: ${columns} });
    const { endProgress, progressOf } = await import('./dist/cli/progress.js');
    progressOf({ quiet: ${quiet} })?.({ stage: 'refining', cells: 1234567, share: 0.5 });
    const nap = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
    // The drawing thread may be slow to start on a busy machine.
    for (let waits = 0; waits < 300 && ${blocks > 1000} && fs.fstatSync(2).size === 0; waits++) nap(100);
    nap(${blocks});
    console.error('warning');
    endProgress();`;
  const { path } = scratch();
  const file = openSync(path('printed'), 'w');
  spawnSync(process.execPath, ['--input-type=module', '-e', `import fs from 'node:fs';${code}`], {
    stdio: ['ignore', 'ignore', file],
    env: { ...process.env, TERM: 'xterm' },
  });
  closeSync(file);
  return readFileSync(path('printed'), 'utf8');
}

test('the bar has the share, the stage and a clock that runs while the job blocks, and gives way to a warning', () => {
  const text = printed({ columns: 55 });
  const clocks = [...text.matchAll(/█{10}░{10} {2}50% {2}(0:\d\d) {2}refining, 1,234,567 c[^e]/g)].map(
    ([, clock]) => clock,
  );
  expect(new Set(clocks).size).toBeGreaterThan(1);
  expect(text).toContain('\r\x1b[Kwarning\n');
});

test.each([{ isTTY: false }, { quiet: true }])('there is no bar with %j', (setting) => {
  expect(printed({ ...setting, blocks: 700 })).toBe('warning\n');
});

function sharesOf(stage, job) {
  const shares = [];
  job({ onProgress: (progress) => progress.stage === stage && 'share' in progress && shares.push(progress.share) });
  return shares;
}

test.each([
  ['refining', (job) => triangulate({ polygons: [[rectangle(0, 0, 1, 1)]] }, { size: 0.004, ...job })],
  ['projecting', (job) => transfer(grid(2), grid(120), { conservative: true, ...job })],
  [
    'factoring',
    (job) => solveFlow(cartesianGrid({ columns: 150, quads: true }), { sides: { left: { pressure: 1 } }, ...job }),
  ],
])('the share of %s rises from near 0 to near 1', (stage, job) => {
  const shares = sharesOf(stage, job);
  expect(shares).toEqual(shares.toSorted((a, b) => a - b));
  expect(shares[0]).toBeLessThan(0.25);
  expect(shares.at(-1)).toBeGreaterThan(0.6);
  expect(shares.at(-1)).toBeLessThanOrEqual(1);
});

test('an iteration is half settled when half the orders of magnitude are gone', () => {
  expect([1e7, 1e6, 1e4, 100, 0].map((now) => settledShare(1e6, now, 100))).toEqual([0, 0, expect.closeTo(0.5), 1, 1]);
});
