import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { check, toData } from '../../src/index.ts';
import { readVtu, writeVtu } from '../../src/io/index.ts';
import { readXyz, writeXyz } from '../../src/io/tables/xyz.ts';
import { sphere } from '../deform/shapes.js';
import { bytes, grid } from '../support.js';

const folder = mkdtempSync(join(tmpdir(), 'meshwright-'));
afterAll(() => rmSync(folder, { recursive: true }));
cpSync('meshes', folder, { recursive: true });
const run = (line) =>
  spawnSync(process.execPath, [resolve('dist/cli/start.cjs'), ...line.split(' ')], { cwd: folder, encoding: 'utf8' });
const read = (name) => readFileSync(join(folder, name));
const write = (name, content) => writeFileSync(join(folder, name), content);
const points = sphere(300);
write('a.xyz', writeXyz(points));
run('triangulate channel.poly --size 0.25 -o channel.msh');

function expectRefused(line, message) {
  const before = readdirSync(folder);
  const { status, stderr } = run(line);
  expect(stderr).toMatch(message);
  expect(status).toBe(2);
  expect(readdirSync(folder)).toEqual(before);
}

test('deform writes a series, the last mesh, the samples and the steps', () => {
  const line =
    'deform a.xyz --velocity 2*t;0;0 --until 1 --steps 5 --every 2 -o s/b.pvd -o b.vtu -o b.xyz -o b.csv --json';
  const report = JSON.parse(run(line).stdout);
  expect(report).toMatchObject({ time: 1, genus: 0, samples: 300, unmet: [] });
  expect(report.steps).toHaveLength(6);
  expect(readdirSync(join(folder, 's'))).toEqual(['b', 'b.pvd']);
  expect(`${read('s/b.pvd')}`.match(/(?<=timestep=")[^"]*/g)).toEqual(['0', '0.4', '0.8', '1']);
  expect(read('s/b/b-0003.vtu')).toEqual(read('b.vtu'));
  expect(readXyz(read('b.xyz')).coords[30]).toBeCloseTo(points[30] + 1, 12);
  expect(`${read('b.csv')}`.trim().split('\n')).toHaveLength(7);
});

test('deform follows frames, and exits 1 with the last valid mesh', () => {
  write('wide.xyz', writeXyz(points.map((x) => 2 * x)));
  write('needle.xyz', writeXyz(points.map((x, i) => (i % 3 ? x / 50 : x))));
  const { status, stdout, stderr } = run('deform a.xyz wide.xyz needle.xyz -o last.vtu --json');
  expect(status).toBe(1);
  expect(stderr).toMatch(/at \(.*,.*,.*\).*too sparse/);
  const { step, volume, steps } = JSON.parse(stdout);
  expect(step).toBe(1);
  expect(volume / steps[0].volume).toBeCloseTo(8, 1);
  expect(check(readVtu(read('last.vtu'))).valid).toBe(true);
});

test('deform joins the triangles of an STL file', () => {
  run('deform a.xyz -o a.stl');
  expect(JSON.parse(run('deform a.stl -o joined.vtu --json').stdout)).toMatchObject({ pieces: 1, borders: 0 });
});

test('deform leaves nothing behind after bad input in a late step', () => {
  write('few.xyz', writeXyz(points.subarray(3)));
  expectRefused('deform a.xyz a.xyz few.xyz -o new/c.pvd', 'few.xyz: there are 299 points, but the surface has 300');
  expectRefused('deform a.xyz --velocity sqrt(0.5-t);0;0 --until 1 --steps 4 -o c.pvd', 'the velocity is (NaN, 0, 0)');
});

test('point tables may have a header, commas and further columns, and errors name the line', () => {
  const { coords, vertexAttributes } = readXyz(bytes('x,y,z,heat\n1, 2, 3, 9 # first\r\n4,5,6,8\n'));
  expect([...coords, ...vertexAttributes[0].values]).toEqual([1, 2, 3, 4, 5, 6, 9, 8]);
  expect(() => readXyz(bytes('1 2 3\n\n4 5\n'))).toThrow('line 3');
  expect(() => readXyz(bytes('nan nan nan\n1 2 3'))).toThrow('line 1');
  expect([...readXyz(bytes('1,5 2,5 3,5')).coords]).toEqual([1.5, 2.5, 3.5]);
});

test('warp moves by formulas or by a file, and writes the velocity', () => {
  expect(run('warp channel.msh --move 2:x+3;y --dt 2 -o moved.vtu').status).toBe(0);
  const moved = readVtu(read('moved.vtu'));
  expect(check(moved).valid).toBe(true);
  const { values, components } = moved.vertexAttributes.find(({ name }) => name === 'mesh_velocity');
  expect(values[components * moved.lines.at(-1)]).toBeCloseTo(1.5, 12);
  run('warp channel.msh --positions moved.vtu --dt 2 -o again.vtu');
  expect(read('again.vtu')).toEqual(read('moved.vtu'));
  write('corner.txt', '1 -0.1 -0.2\n');
  run('warp channel.msh --positions corner.txt -o corner.vtu');
  expect([...readVtu(read('corner.vtu')).coords.subarray(0, 2)]).toEqual([-0.1, -0.2]);
  expectRefused('warp channel.msh --move 2:x;y+1.3 -o bad.vtu', 'the new boundary crosses');
});

test('warp untangles alone', () => {
  const tangled = grid(4);
  tangled.coords[24] = 0.95;
  write('tangled.vtu', writeVtu(toData(tangled)));
  expectRefused('warp tangled.vtu --move x;y -o fixed.vtu', 'inverted already');
  run('warp tangled.vtu --untangle -o fixed.vtu');
  expect(check(readVtu(read('fixed.vtu'))).valid).toBe(true);
});

test('morph follows a table of handles, and writes no folded mesh', () => {
  expect(JSON.parse(run('morph channel.msh --handles handles.txt -o bent.vtu --json').stdout).handles).toBe(6);
  expect(Math.max(...readVtu(read('bent.vtu')).coords.filter((_, i) => i % 2))).toBeCloseTo(4.5, 2);
  write('fold.txt', `${read('handles.txt')}5 1.5 5 9\n`);
  expectRefused('morph channel.msh --handles fold.txt -o folded.vtu', 'inverted');
});
