// Runs seeded random jobs of every kind under caps on time and memory. See docs/contributing/soak.md.
import { fork } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Command, InvalidArgumentError, Option } from 'commander';
import { writeTable } from '../bench/table.js';
import { inputOf, KINDS } from './kinds.js';

function whole(text) {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It must be a whole number above 0.');
}

const flags = new Command('npm run soak --')
  .addOption(new Option('--kind <names...>', 'default: all').choices(Object.keys(KINDS)))
  .option('--seed <n>', 'the first seed', whole, 1)
  .option('--count <n>', 'jobs of each kind', whole, 200)
  .option('--seconds <n>', 'the cap on the processor time of a job', whole, 30)
  .option('--megabytes <n>', 'the cap on the memory of a job', whole, 1000)
  .option('--keep', 'keep the files of commands, and say where they are')
  .option('--verbose', 'print the input and the outcome of every job')
  .option('--write', 'rewrite the table in docs/contributing/soak.md')
  .addHelpText('after', '\nExample:\n  npm run soak -- --kind cut conform --count 1000')
  .parse()
  .opts();

let child;
/** The folder of all jobs' files, which a child that is killed could not remove. */
const folder = mkdtempSync(join(tmpdir(), 'meshwright-soak-'));

/** A job that waits for ever uses no processor, so the clock has a cap too: a wide one, for a busy machine. */
const CLOCK_FACTOR = 20;

/** The child's next message, or the way it failed to send one. A child that fails is not used again. */
function answer() {
  return new Promise((resolve) => {
    const settle = (outcome) => {
      clearTimeout(timer);
      child.removeAllListeners('message').removeAllListeners('exit');
      resolve(outcome);
    };
    const fail = (why) => {
      settle({ status: 'failed', why });
      child.kill('SIGKILL');
      child = undefined;
    };
    const seconds = CLOCK_FACTOR * flags.seconds;
    const timer = setTimeout(() => fail(`no end within ${seconds} s`), 1000 * seconds);
    child.on('message', settle);
    const causes = {
      SIGKILL: `killed, as when above ${flags.megabytes} MB`,
      SIGALRM: `no end within ${flags.seconds} s of processor time`,
    };
    child.on('exit', (code, signal) => fail(causes[signal] ?? `ended by ${signal ?? code}`));
  });
}

async function runJob(kind, seed) {
  if (!child) {
    child = fork(fileURLToPath(new URL('child.js', import.meta.url)), [JSON.stringify({ ...flags, folder })]);
    const greeting = await answer();
    if (greeting !== 'ready') return greeting;
  }
  child.send({ kind, seed });
  return answer();
}

const rows = [['Kind', 'Met', 'Unmet', 'Refused', 'Failed', 'Slowest, s']];
for (const kind of flags.kind ?? Object.keys(KINDS)) {
  const counts = { met: 0, unmet: 0, refused: 0, failed: 0 };
  let slowest = 0;
  for (let seed = flags.seed; seed < flags.seed + flags.count; seed++) {
    if (flags.verbose) console.log(JSON.stringify(inputOf(kind, seed)));
    const { status, why = '', seconds = 0 } = await runJob(kind, seed);
    counts[status]++;
    slowest = Math.max(slowest, seconds);
    if (flags.verbose || status === 'failed') console.log(`${kind} ${seed} ${status}: ${why}`);
    if (status !== 'failed') continue;
    console.log(`  npm run soak -- --kind ${kind} --seed ${seed} --count 1 --verbose --keep`);
    process.exitCode = 1;
  }
  rows.push([kind, ...Object.values(counts), slowest.toFixed(1)]);
  console.log(
    `${kind}: ${Object.entries(counts)
      .map(([status, n]) => `${n} ${status}`)
      .join(', ')}; slowest ${slowest.toFixed(1)} s`,
  );
}
child?.disconnect();
if (flags.keep) console.log(`the files are in ${folder}`);
else rmSync(folder, { recursive: true });
if (flags.write) writeTable('docs/contributing/soak.md', 'soak', rows);
