// What the benchmarks share: fair timing, and writing results into the manual.
import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { cpus } from 'node:os';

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

/** Replaces what stands between `<!-- NAME -->` and `<!-- /NAME -->` in a page; the first row is the header. */
export function writeTable(page, name, [header, ...rows]) {
  const text = readFileSync(page, 'utf8');
  const open = `<!-- ${name} -->`;
  const start = text.indexOf(open);
  const end = text.indexOf(`<!-- /${name} -->`, start);
  if (start < 0 || end < 0) throw new Error(`${page} lacks the markers of table ${name}`);
  // The formatter aligns a row of the wrong width without a word, and its figures then stand under other headings.
  const ragged = rows.find((row) => row.length !== header.length);
  if (ragged) throw new Error(`table ${name} has ${header.length} columns, but the row ${ragged} has ${ragged.length}`);
  const lineOf = (row) => `| ${row.map((cell) => `${cell ?? ''}`.replace(/(?<!\\)\|/g, '\\|')).join(' | ')} |`;
  const table = [header, header.map(() => '---'), ...rows].map(lineOf).join('\n');
  const hardware = `Measured on ${cpus()[0].model.trim()}, Node ${process.versions.node}.`;
  writeFileSync(page, `${text.slice(0, start)}${open}\n${table}\n\n${hardware}\n${text.slice(end)}`);
  // The lint wants the columns aligned.
  execFileSync('npx', ['biome', 'format', '--write', page]);
  console.log(table);
}
