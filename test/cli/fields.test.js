import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { toData } from '../../src/index.ts';
import { readSol, readVtu, writeMedit, writeSol } from '../../src/io/index.ts';
import { sample, shake } from '../estimate/sampling.js';
import { grid } from '../support.js';

const folder = mkdtempSync(join(tmpdir(), 'meshwright-'));
afterAll(() => rmSync(folder, { recursive: true }));
const run = (line) =>
  spawnSync(process.execPath, [resolve('dist/cli/start.cjs'), ...line.split(' ')], { cwd: folder, encoding: 'utf8' });
const read = (name) => readFileSync(join(folder, name));
for (const [name, mesh] of Object.entries({ a: shake(grid(6)), b: shake(grid(4)) })) {
  writeFileSync(join(folder, `${name}.mesh`), writeMedit(toData(mesh)));
  writeFileSync(join(folder, `${name}.sol`), writeSol({ vertexAttributes: [sample(mesh, (x, y) => x * x * y)] }));
}

test('estimate writes the errors and the metric, and takes a field by file or by name', () => {
  const report = JSON.parse(run('estimate a.mesh --field a.sol --cells 500 -o e.vtu -o m.sol --json').stdout);
  expect(report).toMatchObject({ vertices: 49, cells: 72, predictedCells: 500 });
  const errors = readVtu(read('e.vtu')).cellAttributes.find(({ name }) => name === 'error');
  expect(Math.hypot(...errors.values)).toBeCloseTo(report.error, 12);
  expect(readSol(read('m.sol')).vertexAttributes[0].values).toHaveLength(3 * 49);
  expect(JSON.parse(run('estimate e.vtu --field a --json').stdout).error).toBe(report.error);
});

test('transfer reads and writes the .sol beside a .mesh', () => {
  const [{ before, after }] = JSON.parse(run('transfer a.mesh b.mesh --conservative -o c.mesh --json').stdout).fields;
  expect(after[0]).toBeCloseTo(before[0], 14);
  expect(readSol(read('c.sol')).vertexAttributes[0].values).toHaveLength(25);
});

test.each([
  ['estimate a.mesh --field b.sol', 'b.sol: it has values for 25 vertices, but the mesh has 49'],
  ['estimate a.mesh --field a.sol -o a.mesh', 'the metric would replace the field'],
  ['estimate a.mesh --field speed', 'it holds no fields'],
  ['transfer a.mesh b.mesh --field none.sol', 'none.sol: there is no such file'],
])('%s is refused', (line, message) => {
  expect(run(`${line} -o out.vtu`)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  expect(existsSync(join(folder, 'out.vtu'))).toBe(false);
});
