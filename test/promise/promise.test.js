// What was written against release 0.1.0, or stored by it, keeps working. Its files here are never brought up to date.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { scratch } from '../cli/run.js';
import { compile, consumerSources, RELEASE } from './compile.js';
import { keysOf } from './keys.js';

const lacking = (words, found) => words.split(' ').filter((word) => !found.includes(word));
const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));

test.each(Object.entries(RELEASE.exports))('%s keeps its exports', async (name, released) => {
  const module = await import(resolve(exports[name.replace('meshwright', '.')].default));
  expect(lacking(released, Object.keys(module))).toEqual([]);
});

test('the types, their members and a program that uses them compile, and the program runs', () => {
  const { folder, path } = scratch();
  mkdirSync(path('node_modules'));
  symlinkSync(resolve('.'), path('node_modules/meshwright'));
  expect(compile(folder, consumerSources())).toBe('');
  expect(spawnSync(process.execPath, ['consumer.mjs'], { cwd: folder, encoding: 'utf8' })).toMatchObject({
    stderr: '',
    status: 0,
  });
});

test.each(Object.entries(RELEASE.flags))('%s keeps its flags', (command, released) => {
  const found = scratch()
    .run(`${command} --help`)
    .stdout.match(/(?<=\s)--?[a-zA-Z][\w-]*/g);
  expect(lacking(released, found)).toEqual([]);
});

test('the reports keep their keys', () => {
  const { run, path } = scratch();
  cpSync('meshes', path('meshes'), { recursive: true });
  for (const [line, released] of Object.entries(RELEASE.reports)) {
    const { stdout, stderr } = run(line, '--json');
    expect(stderr, line).not.toMatch(/error:|has no option/);
    expect(lacking(released, keysOf(JSON.parse(stdout))), line).toEqual([]);
  }
});

test.each([
  ['steady', '--cells 100 --passes 4'],
  ['timed', '--cells 60 --step 0.01 --until 0.04'],
])('a stored %s loop goes on', (kind, flags) => {
  const { json, path } = scratch();
  cpSync(`test/promise/${kind}`, path('run'), { recursive: true });
  const report = json(`loop --solver builtin ${flags} --resume -o run`, resolve('meshes/square.mesh'));
  expect(report.passes).toBeGreaterThan(2);
  const [before, after] = [`test/promise/${kind}`, path('run')].map((at) => readFileSync(`${at}/history.csv`, 'utf8'));
  expect(after.slice(0, before.length)).toBe(before);
  expect(json('check run/final.mesh').valid).toBe(true);
  expect(json('check run/pass-0002/result.vtu').valid).toBe(true);
});
