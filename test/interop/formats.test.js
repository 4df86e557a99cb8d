// What Meshwright writes, as meshio, Gmsh, VTK and FreeFEM read it.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, expect, test } from 'vitest';
import { loadMesh, saveMesh } from '../../src/node/index.ts';
import { sample } from '../io/sample.js';

const folder = mkdtempSync(join(tmpdir(), 'meshwright-'));
afterAll(() => rmSync(folder, { recursive: true }));
const python = (script, ...words) =>
  execFileSync('/usr/bin/python3', [fileURLToPath(new URL(script, import.meta.url)), ...words], {
    encoding: 'utf8',
    stdio: 'pipe',
  });

async function opened(program, data, name, options) {
  await saveMesh(data, join(folder, name), options);
  return JSON.parse(python('formats_read.py', program, join(folder, name)).trim().split('\n').at(-1));
}

const rowsOf = (values, width) =>
  Array.from({ length: values.length / width }, (_, i) => [...values.subarray(i * width, (i + 1) * width)]);

/** Each line and cell with its label, name and field value. */
function elementsOf(data) {
  const lines = rowsOf(data.lines, 2).map((nodes, i) => ({
    nodes,
    label: data.lineTags[i],
    name: data.tagNames.get(data.lineTags[i]),
    field: ['aperture', data.lineAttributes[0].values[i]],
  }));
  const cells = [...rowsOf(data.triangles, 3), ...rowsOf(data.quads, 4)].map((nodes, i) => ({
    nodes,
    label: data.regions[i],
    name: data.regionNames.get(data.regions[i]),
    field: ['k', data.cellAttributes[0].values[i]],
  }));
  return { lines, cells, all: [...lines, ...cells] };
}

/** Pairs each expected element with the one found at the same places. There must be no others. */
function matched(found, data, expected, round = Number) {
  const key = (points, nodes) => nodes.map((v) => points[v].slice(0, 2).map(round)).join(' ');
  const byPlace = new Map(found.elements.map((element) => [key(found.points, element.nodes), element]));
  const keys = expected.map(({ nodes }) => key(rowsOf(data.coords, 2), nodes));
  expect(found.elements.map(({ nodes }) => key(found.points, nodes)).sort()).toEqual(keys.toSorted());
  return expected.map((element, i) => [element, byPlace.get(keys[i])]);
}

function expectFields(found, data, pairs) {
  for (const { name, components, values } of data.vertexAttributes)
    expect(found.pointData[name].map((row) => row.slice(0, components))).toEqual(rowsOf(values, components));
  for (const [{ field }, theirs] of pairs) expect(theirs.data[field[0]]).toEqual([field[1]]);
}

const across = (programs, forms) => programs.flatMap((program) => forms.map((form) => [program, ...form]));
const data = sample();

test.each(
  across(
    ['meshio', 'gmsh'],
    [false, true].flatMap((binary) => ['gmsh', 'gmsh22'].map((format) => [{ format, binary }])),
  ),
)('%s reads a .msh as %j', async (program, options) => {
  // meshio 5.0 fails on element data in any file of version 2.2 that has two kinds of element, even its own.
  const isBare = program === 'meshio' && options.format === 'gmsh22';
  const found = await opened(
    program,
    isBare ? { ...data, cellAttributes: [], lineAttributes: [] } : data,
    'a.msh',
    options,
  );
  const pairs = matched(found, data, elementsOf(data).all);
  expectFields(found, data, isBare ? [] : pairs);
  for (const [{ label, name }, { data: tags, sets }] of pairs) {
    const [physical = 0] = tags.physical ?? tags['gmsh:physical'];
    // Tags of one name share a physical group, and keep their own entity.
    expect(physical).toBe(name === 'wall' ? 1 : label);
    if (label > 0) expect(tags.entity ?? tags['gmsh:geometrical']).toEqual([label]);
    if (name) expect(program === 'gmsh' ? sets[0] === name : found.names[name][0] === physical).toBe(true);
  }
});

test.each(
  across(
    ['meshio', 'vtk'],
    [
      ...[{}, { binary: true }].flatMap((options) => ['a.vtu', 'a.vtk'].map((name) => [name, options])),
      ...[{ compress: true }, { appended: true }, { appended: true, compress: true }].map((options) => [
        'a.vtu',
        options,
      ]),
    ],
  ),
)('%s reads %s as %j', async (program, name, options) => {
  const found = await opened(program, data, name, options);
  const pairs = matched(found, data, elementsOf(data).all);
  expectFields(found, data, pairs);
  for (const [{ label }, theirs] of pairs) expect(theirs.data.tag).toEqual([label]);
  if (program === 'vtk') expect(found.names).toEqual({ wall: [1, 1, 9, 1], 'Süd side': [5, 1], rock: [7, 2] });
});

test.each([
  ['meshio', 'a.mesh', 'medit:ref'],
  ['meshio', 'a.meshb', 'medit:ref'],
  ['gmsh', 'a.mesh', 'entity'],
])('%s reads %s', async (program, name, key) => {
  for (const [{ label }, theirs] of matched(await opened(program, data, name), data, elementsOf(data).all))
    expect(theirs.data[key]).toEqual([label]);
});

test('meshio reads the sets of an .inp', async () => {
  for (const [{ label, name }, { sets }] of matched(
    await opened('meshio', data, 'a.inp'),
    data,
    elementsOf(data).cells,
  ))
    expect(sets).toContain(name ?? `region_${label}`);
});

test('meshio reads the markers of an .su2', async () => {
  const pairs = matched(await opened('meshio', data, 'a.su2'), data, elementsOf(data).all).slice(0, 6);
  // It numbers the markers in their order: tag_0, wall, Sud_side, tag_12.
  expect(pairs.map(([, theirs]) => theirs.data['su2:tag'][0])).toEqual([3, 2, 3, 2, 1, 4]);
});

test.each([
  ...across(
    ['meshio', 'vtk'],
    [
      ['a.obj', {}],
      ['a.stl', {}],
      ['a.stl', { binary: true }],
      ['a.ply', {}],
      ['a.ply', { binary: true }],
    ],
  ),
  ['meshio', 'a.off', {}],
  ['gmsh', 'a.stl', {}],
])('%s reads the surface %s as %j', async (program, name, options) => {
  const surface = sample({ quads: false });
  surface.coords = surface.coords.map((x) => x % 10);
  const found = await opened(program, surface, name, options);
  const isSingle = program === 'vtk' || (name === 'a.stl' && options.binary);
  const pairs = matched(found, surface, elementsOf(surface).cells, isSingle ? Math.fround : Number);
  if (program !== 'meshio' || name !== 'a.ply') return;
  expect(found.pointData.p.flat()).toEqual([...surface.vertexAttributes[0].values]);
  for (const [{ label, field }, theirs] of options.binary ? [] : pairs)
    expect(theirs.data).toEqual({ region: [label], k: [field[1]] });
});

test.each(['a.msh', 'a.mesh'])('FreeFEM reads %s, and what it writes comes back', async (name) => {
  const given = sample({ quads: false });
  await saveMesh(given, join(folder, name), { format: 'freefem' });
  writeFileSync(
    join(folder, 'a.edp'),
    `mesh Th = readmesh("${name}"); ofstream out("out.txt"); out.precision(17);
     out << Th.nv << " " << Th.nt << " " << int2d(Th, 7)(1.) << " " << int1d(Th, 5)(1.) << endl; savemesh(Th, "back.msh");`,
  );
  execFileSync('FreeFem++-nw', ['-v', '0', 'a.edp'], { cwd: folder });
  const numbers = readFileSync(join(folder, 'out.txt'), 'utf8').split(' ').map(Number);
  expect(numbers).toEqual([16, 18, expect.closeTo(Math.PI / 21, 7), expect.closeTo((2 * Math.PI) / 3, 7)]);
  const back = await loadMesh(join(folder, 'back.msh'));
  expect([back.format, back.regions]).toEqual(['freefem', given.regions]);
});

test('what meshio, Gmsh and VTK write is read', async () => {
  for (const { file, ...expected } of JSON.parse(python('formats_write.py', folder).trim().split('\n').at(-1))) {
    const mesh = await loadMesh(join(folder, file), { boundary: true, onWarning: () => {} });
    const { coords, dimension, vertexAttributes } = mesh;
    const x = vertexAttributes.find(({ name }) => name === 'x')?.values;
    const found = {
      cells: mesh.regions.length,
      names: [...new Set([...mesh.tagNames.values(), ...mesh.regionNames.values()])].sort(),
      hasX: x?.every((value, v) => Math.abs(value - coords[dimension * v]) < 1e-6),
    };
    expect({ file, ...found }).toMatchObject({ file, ...expected });
  }
});
