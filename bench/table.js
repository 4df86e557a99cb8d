// What the benchmarks share: fair timing, and writing results into the manual.
import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { cpus } from 'node:os';

export const [ACCURACY, PERFORMANCE] = ['docs/accuracy.md', 'docs/performance.md'];

/** Median seconds of each named task. Tasks take turns, so that a busy machine slows all alike. */
export async function medianSeconds(tasks, rounds = 5) {
  const times = Object.keys(tasks).map((name) => [name, []]);
  for (let round = 0; round < rounds; round++) {
    for (const [name, seconds] of times) {
      const start = performance.now();
      await tasks[name]();
      seconds.push((performance.now() - start) / 1000);
    }
  }
  return Object.fromEntries(times.map(([name, seconds]) => [name, seconds.sort((a, b) => a - b)[rounds >> 1]]));
}

/** What a task gives, and the seconds of user CPU time that it takes, which other work on the machine changes little. */
export function timed(task) {
  const before = process.cpuUsage();
  const result = task();
  return { result, seconds: process.cpuUsage(before).user / 1e6 };
}

/** Runs a command under GNU time. Gives its JSON report, its seconds on the clock and of CPU, and its peak memory in GB. */
export function measured(words, cwd) {
  const { stdout, stderr } = spawnSync('/usr/bin/time', ['-f', '%e %U %M', ...words], {
    cwd,
    encoding: 'utf8',
    maxBuffer: 1e9,
  });
  const [seconds, cpu, kilobytes] = stderr.trim().split('\n').at(-1).split(' ').map(Number);
  if (!stdout) throw new Error(stderr);
  return { report: JSON.parse(stdout), seconds, cpu, gigabytes: kilobytes / 1e6 };
}

/** The bounds that these reports miss, as a cell of a table. */
export const missedIn = (...reports) =>
  [...new Set(reports.flatMap(({ unmet }) => unmet.map(({ bound }) => bound)))].join(', ');

/** Markdown takes a ragged row without a word, and its figures then stand under other headings. */
function lineOf(row, width, name) {
  if (row.length !== width) throw new Error(`table ${name} has ${width} columns, but the row ${row} has ${row.length}`);
  // Unlike `map`, this visits the holes of a list.
  const cells = Array.from(row, (cell) => `${cell ?? ''}`);
  const shifting = cells.find((cell) => /[|\r\n]/.test(cell));
  if (shifting) throw new Error(`in table ${name}, the cell ${JSON.stringify(shifting)} would shift its row`);
  return `| ${cells.join(' | ')} |`;
}

/**
 * Replaces what stands between `<!-- NAME -->` and `<!-- /NAME -->` in a page; the first row is the header.
 * A page names its machine once, as "Measured on …", and a table from another machine says so.
 */
export function writeTable(page, name, [header, ...rows]) {
  const [before, rest, ...others] = readFileSync(page, 'utf8').split(`<!-- ${name} -->`);
  const end = rest?.indexOf(`<!-- /${name} -->`) ?? -1;
  if (end < 0 || others.length > 0) throw new Error(`${page} must have the markers of table ${name} once`);
  const table = [header, header.map(() => '---'), ...rows].map((row) => lineOf(row, header.length, name)).join('\n');
  const machine = `${cpus()[0].model.trim()}, Node ${process.versions.node}`;
  const note =
    before.includes('Measured on') && !before.includes(`Measured on ${machine}`) ? `\nThis table: ${machine}.\n` : '';
  const input = `${before}<!-- ${name} -->\n${table}\n${note}${rest.slice(end)}`;
  // The lint wants the columns aligned.
  writeFileSync(page, execFileSync('npx', ['biome', 'format', '--stdin-file-path=page.md'], { input }));
  console.log(table);
}
