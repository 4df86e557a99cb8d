import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { check } from '../../src/index.ts';
import { loadMesh, saveMesh } from '../../src/node/index.ts';
import { DRAWINGS } from '../io/drawings.js';
import { sample } from '../io/sample.js';
import { scratch } from './run.js';

test('convert carries fields through Medit, and says what is lost', async () => {
  const { run, json, path } = scratch();
  const data = sample();
  await saveMesh(data, path('a.vtu'));
  const { status, stderr } = run('convert a.vtu -o b.meshb -o b.off');
  expect([status, stderr]).toEqual([
    0,
    expect.stringMatching(/b.off: the format cannot hold: lines \(6\)[\s\S]*b.solb: .*field names/),
  ]);
  expect(json('convert b.meshb --format gmsh22 --binary -o c.msh')).toMatchObject({
    format: 'medit',
    vertices: 16,
    cells: 17,
    lost: [],
  });
  const back = await loadMesh(path('c.msh'));
  const values = (mesh) =>
    [mesh.vertexAttributes, mesh.cellAttributes, mesh.lineAttributes].flat().map((field) => field.values);
  expect([back.format, back.tagNames, values(back)]).toEqual(['gmsh22', data.tagNames, values(data)]);
});

test.each([
  ['convert a.vtu -o b.msh -o a.node', /a.poly: it holds a domain/],
  ['convert a.vtu -o b.vtu --format freefem', /no output has the extension/],
  ['convert a.vtu -o b.msh --field a.poly', /a.poly: line 1: a Medit file starts/],
  ['triangle -pq30u a.poly', /the switch -u is not supported/],
  ['mmg2d a.vtu -lssurf 2', /the switch -lssurf is not supported/],
])('%s exits 2 and writes nothing', async (line, message) => {
  const { run, path, folder } = scratch();
  await saveMesh(sample(), path('a.vtu'));
  writeFileSync(path('a.poly'), '3 2 0 0\n1 0 0\n2 4 0\n3 0 4\n0 0\n0\n');
  const { status, stderr } = run(line);
  expect([status, stderr, readdirSync(folder)]).toEqual([2, expect.stringMatching(message), ['a.poly', 'a.vtu']]);
});

test('a network as text, SVG and GeoJSON gives one mesh, in a .poly domain', async () => {
  const { run, path } = scratch();
  writeFileSync(
    path('d.poly'),
    '7 2\n1 0 0\n2 10 0\n3 10 10\n4 0 10\n5 8 1\n6 9 1\n7 9 2\n7\n1 1 2\n2 2 3\n3 3 4\n4 4 1\n5 5 6\n6 6 7\n7 7 5\n1\n1 8.9 1.1\n',
  );
  const [first, ...others] = ['rows.txt', 'a.svg', 'a.geojson'].map((name) => {
    writeFileSync(path(name), new Map(DRAWINGS).get(name));
    run(`fracture ${name} --domain d.poly --size 1 -o ${name}.msh`);
    return readFileSync(path(`${name}.msh`), 'utf8');
  });
  expect(others).toEqual([first, first]);
  expect(check(await loadMesh(path('a.svg.msh'))).area).toBeCloseTo(99.5, 10);
});

test('triangle names its outputs by iteration', async () => {
  const { run, path, folder } = scratch();
  writeFileSync(path('a.poly'), '3 2 0 0\n1 0 0\n2 4 0\n3 0 4\n3 0\n1 1 2\n2 2 3\n3 3 1\n0\n');
  expect(run('triangle -pq30a0.1Q a.poly')).toMatchObject({ status: 0, stdout: '' });
  run('triangle -ra0.01 -en a.1');
  expect(readdirSync(folder).join(' ')).toBe('a.1.ele a.1.node a.1.poly a.2.edge a.2.ele a.2.neigh a.2.node a.poly');
  const refined = check(await loadMesh(path('a.2.ele')));
  expect([refined.valid, refined.area, refined.cells >= 800]).toEqual([true, expect.closeTo(8, 10), true]);
});

test('mmg2d takes the .sol beside the mesh, and writes a.o.mesh and a.o.sol', async () => {
  const { json, path, folder } = scratch();
  writeFileSync(
    path('a.mesh'),
    'MeshVersionFormatted 2 Dimension 2 Vertices 4 0 0 0 1 0 0 1 1 0 0 1 0 Triangles 2 1 2 3 0 1 3 4 0 End',
  );
  writeFileSync(path('a.sol'), 'MeshVersionFormatted 2 Dimension 2 SolAtVertices 4 1 1 0.1 0.1 0.1 0.1 End');
  // Equilateral cells of side 0.1 would number 231.
  expect(Math.abs(json('mmg2d a -hgrad 1.3').cells / 231 - 1)).toBeLessThan(0.15);
  expect(readdirSync(folder)).toEqual(['a.mesh', 'a.o.mesh', 'a.o.sol', 'a.sol']);
  expect(json('convert a.o.mesh -o b.vtu').fields).toEqual(['a.o']);
  expect(
    (await loadMesh(path('b.vtu'))).vertexAttributes.at(-1).values.every((size) => Math.abs(size - 0.1) < 1e-12),
  ).toBe(true);
});

test('a .solb serves wherever a .sol does, and an old one hides no new fields', () => {
  const { json, path } = scratch();
  const [mesh, sol] = ['square.mesh', 'u.sol'].map((name) => resolve('meshes', name));
  const text = (name) => readFileSync(path(name), 'utf8');
  const asText = (name) => json(`convert ${name} -o back.sol`) && text('back.sol');
  json(`estimate ${mesh} --field ${sol} -o m.sol -o m.solb`);
  expect(readFileSync(path('m.solb')).readInt32LE()).toBe(1);
  expect(asText('m.solb')).toBe(text('m.sol'));
  json(`cut ${mesh} --level-set x-0.4 --method distance -o a.solb`);
  expect(json(`cut ${mesh} --level-set a.solb`).areaInside).toBeCloseTo(0.4, 2);
  json(`transfer ${mesh} ${mesh} --field m.solb -o a.meshb`);
  expect(asText('a.solb')).toBe(text('a.sol'));
});

test('the .msh that meshio writes by default is named as ANSYS', () => {
  const { run, path } = scratch();
  writeFileSync(path('a.msh'), '(1 "meshio 5.0.0")\n(2 3)\n');
  expect(run('check a.msh').stderr).toMatch(/ANSYS.*file_format="gmsh"/);
});
