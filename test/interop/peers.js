// Runs a peer and our stand-in for it on the same files, each in its own folder.
import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'vitest';
import { MAIN, scratch } from '../cli/run.js';

export const hasDolfinx = spawnSync('/usr/bin/python3', ['-c', 'import dolfinx']).status === 0;

/** `test`, or one that is skipped where the program is not on PATH. */
export function testWith(program) {
  if (!spawnSync(program, ['-h'], { stdio: 'ignore' }).error) return test;
  return { each: () => (name) => test.skip(`${name} (skipped: ${program} is not on PATH)`) };
}

/**
 * Gives the peer's outcome and then ours. Commands before a `&&` are run by the peer in both folders, to make input.
 * `later` gives the files that depend on what those wrote.
 */
export function sideBySide(program, line, files, later = () => ({})) {
  const { path } = scratch();
  const commands = line.split(' && ').map((command) => command.split(' '));
  return [[program], [process.execPath, MAIN, program]].map(([first, ...rest], side) => {
    const cwd = path(`${side}`);
    mkdirSync(cwd);
    for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, name), content);
    for (const words of commands.slice(0, -1)) spawnSync(program, words, { cwd });
    for (const [name, content] of Object.entries(later(cwd))) writeFileSync(join(cwd, name), content);
    const before = readdirSync(cwd);
    const { status, stderr } = spawnSync(first, [...rest, ...commands.at(-1)], { cwd, encoding: 'utf8' });
    const written = readdirSync(cwd).filter((name) => !before.includes(name));
    const rows = (ending) => {
      const name = written.find((one) => one.endsWith(ending) && !one.endsWith(`.v${ending}`));
      const lines = name && readFileSync(join(cwd, name), 'utf8').replace(/#.*/g, '').split('\n');
      return lines?.filter((one) => one.trim()).map((one) => one.trim().split(/\s+/).map(Number));
    };
    return { status, stderr, written, rows, path: (name) => join(cwd, name) };
  });
}

/** The sum of `amount` by `key`, to so many digits. */
export function totals(items, key, amount, digits = 6) {
  const sums = {};
  for (const item of items) sums[key(item)] = (sums[key(item)] ?? 0) + amount(item);
  return Object.fromEntries(Object.entries(sums).map(([name, sum]) => [name, Number(sum.toFixed(digits))]));
}
