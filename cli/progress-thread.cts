// Draws the bar of progress.ts. This is no ES module, since their loader would be most of the thread's cost.
import fs = require('node:fs');
import threads = require('node:worker_threads');

import type { Shown } from './progress.js';

const { line, states } = threads.workerData as { line: Int32Array; states: number[] };
const [, DRAWN, BUSY] = states;
const FRAME_MS = 125;
/** A job that ends sooner shows no bar. */
const FIRST_SECONDS = 0.5;
const [WIDTH, RUNNER] = [20, 3];

function clockText(seconds: number): string {
  const two = (value: number) => String(Math.floor(value) % 60).padStart(2, '0');
  return seconds < 3600
    ? `${Math.floor(seconds / 60)}:${two(seconds)}`
    : `${Math.floor(seconds / 3600)}:${two(seconds / 60)}:${two(seconds)}`;
}

/** Where the share is not known, a block runs along the bar. */
function lineOf({ stage, cells, share, columns }: Shown, seconds: number): string {
  const isKnown = share !== undefined && !Number.isNaN(share);
  const done = isKnown ? Math.max(0, Math.min(1, share)) : 0;
  const from = isKnown ? 0 : Math.floor((1000 * seconds) / FRAME_MS) % (WIDTH - RUNNER + 1);
  const bar = '░'.repeat(from) + '█'.repeat(isKnown ? Math.floor(WIDTH * done) : RUNNER);
  const percent = (isKnown ? `${Math.floor(100 * done)}%` : '').padStart(4);
  const count = cells > 0 ? `, ${String(cells).replace(/\B(?=(\d{3})+$)/g, ',')} cells` : '';
  // A file's name may hold control characters.
  const text = `${bar.padEnd(WIDTH, '░')} ${percent}  ${clockText(seconds)}  ${stage.replace(/\p{Cc}/gu, ' ')}${count}`;
  return text.slice(0, (columns || 80) - 1);
}

/** Whether the shell has the terminal, as after `&`. Only Linux tells. */
function isInBackground(): boolean {
  if (process.platform !== 'linux') return false;
  const [, , group, , , foreground] = fs.readFileSync('/proc/self/stat', 'latin1').replace(/.*\) /s, '').split(' ');
  return Number(foreground) > 0 && group !== foreground;
}

let shown: Shown | undefined;
threads.parentPort?.on('message', (message: Shown) => {
  shown = message;
});

setInterval(() => {
  const seconds = process.uptime();
  if (!shown || seconds < FIRST_SECONDS || isInBackground()) return;
  const state = Atomics.load(line, 0);
  if (state === BUSY || Atomics.compareExchange(line, 0, state, BUSY) !== state) return;
  try {
    // The terminal wraps no line meanwhile, as it would one with wide letters.
    fs.writeSync(2, `\r\x1b[?7l${lineOf(shown, seconds)}\x1b[K\x1b[?7h\r`);
  } finally {
    Atomics.store(line, 0, DRAWN);
    Atomics.notify(line, 0);
  }
}, FRAME_MS);
