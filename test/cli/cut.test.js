import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { closed, sum } from '../levelset/shapes.js';
import { rectangle } from '../support.js';

const folder = mkdtempSync(join(tmpdir(), 'meshwright-'));
afterAll(() => rmSync(folder, { recursive: true }));
const run = (line) =>
  spawnSync(process.execPath, [resolve('dist/cli/start.cjs'), 'cut', ...line.split(' ')], {
    cwd: folder,
    encoding: 'utf8',
  });
const report = (line) => JSON.parse(run(`${line} --json`).stdout);
const read = (name) => readFileSync(join(folder, name), 'utf8');
const arrayOf = (name, array) =>
  new RegExp(`Name="${array}"[^>]*>([^<]*)`).exec(read(name))[1].trim().split(/\s+/).map(Number);
const CIRCLE = '--level-set hypot(x-0.5,y-0.5)-0.3';
writeFileSync(join(folder, 'net.csv'), '0,0.3,1,0.3\n0.6,0,0.6,1\n');
writeFileSync(
  join(folder, 'box.geojson'),
  JSON.stringify({ type: 'Polygon', coordinates: [closed(rectangle(0.2, 0.2, 0.7, 0.6))] }),
);

test('a distance goes to a .sol, from which the mesh is made to conform', () => {
  expect(report('--grid 10 --level-set box.geojson --method distance -o d.mesh').min).toBeCloseTo(-0.2, 14);
  const { areaInside, minAngle, tag } = report('d.mesh --level-set d.sol --tag 10 -o c.msh');
  expect([tag, minAngle >= 20, areaInside]).toEqual([10, true, expect.closeTo(0.19, 1)]);
  expect(read('c.msh')).toMatch(/"interface".*"inside".*"outside"/s);
});

test('polygons and second-order cells go to .vtu', () => {
  expect(report('--grid 2 --quads --level-set net.csv --method polygons -o p.vtu').cells).toBe(9);
  expect(arrayOf('p.vtu', 'types').filter((type) => type === 7)).toHaveLength(9);
  const { cells } = report(`--grid 8 ${CIRCLE} --method align --order 2 -o q.vtu -o q.inp`);
  expect(read('q.inp')).toContain('CPS6');
  expect(arrayOf('q.vtu', 'types').filter((type) => type === 22)).toHaveLength(cells);
  expect(arrayOf('q.vtu', 'offsets').at(-1)).toBe(arrayOf('q.vtu', 'connectivity').length);
});

test('split writes the pieces and their quadrature', () => {
  const { interfaceLength, cutCells } = report(`--grid 8 ${CIRCLE} --method split --quadrature 5 -o s.json`);
  const details = JSON.parse(read('s.json'));
  expect(details.cutCells).toHaveLength(cutCells);
  expect(sum(details.quadrature.interface.weights)).toBeCloseTo(interfaceLength, 13);
});

test('bisect and track go on from their own output', () => {
  run(`--grid 4 ${CIRCLE} --method bisect -o b.msh`);
  expect(report(`--grid 4 ${CIRCLE} --method bisect --previous b.msh`)).toMatchObject({ refined: 0, coarsened: 0 });
  const flow = '--method track --velocity 0.1;0 --until 0.5';
  const first = report(`--grid 8 --level-set box.geojson ${flow} -o t.vtu`);
  expect(report(`t.vtu ${flow}`).materials[1].before).toBe(first.materials[1].after);
});

test('particles go on from their own output, and a lost area is exit code 1', () => {
  const first = report(`--grid 16 ${CIRCLE} --method particles --velocity 0.1;0 --until 1 -o p.vtu`);
  const onward = 'p.vtu --level-set level_set --method particles --velocity 0.1;0 --max-area-change 0.01';
  expect(report(`${onward} --until 0.5`).areaBefore).toBeCloseTo(first.areaAfter, 5);
  expect(run(`${onward} --until 3`)).toMatchObject({ status: 1, stderr: expect.stringContaining('area inside') });
});

test('no zero is a warning, and a missed bound is exit code 1', () => {
  expect(run('--grid 2 --level-set 1')).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('all of it is outside'),
  });
  expect(run('--grid 4 --level-set y-0.1*x --min-angle 20')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('least angle'),
  });
});

test.each([
  ['--grid 2 --level-set 0', 'zero at every vertex'],
  ['--grid 2 --level-set gone.csv', 'gone.csv: there is no such file'],
  ['--grid 2 --level-set x --cells 9', '--cells does not go with --method conform'],
  ['--grid 2 --method voronoi', 'polygons go to .vtu'],
])('%s is refused', (line, message) => {
  expect(run(`${line} -o out.msh`)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  expect(existsSync(join(folder, 'out.msh'))).toBe(false);
});
