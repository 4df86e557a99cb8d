// Files as other programs write them, each of which was once misread without a word.

import { spawnSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { check, toMesh } from '../../src/index.ts';
import { loadMesh } from '../../src/node/index.ts';
import { MAIN, scratch } from '../cli/run.js';
import { lengthOfTag } from '../support.js';

function files() {
  const place = scratch();
  cpSync('test/faults/files', place.folder, { recursive: true });
  const load = (name) => loadMesh(place.path(name), { onWarning: () => {} });
  return {
    ...place,
    load,
    text: (name) => readFileSync(place.path(name), 'utf8'),
    write: (name, text) => writeFileSync(place.path(name), text),
  };
}
const named = (list, wanted) => list.find(({ name }) => name === wanted);

test.each(['aperture-case.csv', 'aperture-unit.csv'])('the aperture of %s is used, and counted', (file) => {
  const { json } = files();
  json(`fracture ${file} --size 20 -o x.vtu`);
  const report = json('flow x.vtu --left 1 --right 0 --aperture 0.001 --fracture-permeability 1e5');
  expect(report.effectivePermeability).toBeCloseTo(501, 1);
  expect(report.properties).toEqual({
    aperture: { mesh: 2, table: 0, default: 0 },
    permeability: { mesh: 0, table: 0, default: 2 },
    warnings: [],
  });
});

test('a near miss and a unit are named, and a missing value takes the default in every format', () => {
  const { json, write } = files();
  write('t.csv', 'x0,y0,x1,y1,aperture_mm,Permeabilty\n0,5,10,5,2,1\n0,7,10,7,,1\n');
  json('fracture t.csv --size 3 --domain 0,0,10,10 -o x.vtu -o x.msh -o x.vtk');
  for (const file of ['x.vtu', 'x.msh', 'x.vtk']) {
    const { properties } = json(`flow ${file} --left 1 --right 0 --aperture 1`);
    expect(properties.aperture).toEqual({ mesh: 1, table: 0, default: 1 });
    expect(properties.warnings).toEqual([
      expect.stringMatching(/"aperture_mm".*not converted/),
      expect.stringMatching(/"Permeabilty" is not used/),
    ]);
  }
});

test('a name that dBASE has cut is the permeability', () => {
  const { json } = files();
  json('fracture shapefile-permeability.shp --size 20 --domain 0,0,100,100 -o x.vtu');
  expect(json('flow x.vtu --left 1 --right 0 --permeability 1e-15').throughFlow / 2e-15).toBeCloseTo(1, 4);
});

test('a permeability of 0 seals, in the rock and in a fracture', () => {
  const { json, write } = files();
  expect(json('flow flow-zero-permeability-wall.vtu --left 1 --right 0')).toMatchObject({
    throughFlow: expect.closeTo(0, 20),
    imbalance: 0,
  });
  write('t.csv', 'x0,y0,x1,y1,aperture,permeability\n5,0,5,10,0.1,0\n0,5,10,5,0.1,100\n');
  json('fracture t.csv --size 3 --domain 0,0,10,10 -o x.msh');
  expect(json('flow x.msh --left 1 --right 0').throughFlow).toBeCloseTo(0, 12);
});

test('a fracture mesh with 0 for each missing value, as version 0.1.0 wrote it, flows as it did', () => {
  const { json, write, text } = files();
  write('t.csv', 'x0,y0,x1,y1,aperture,permeability\n0,5,10,5,0.1,100\n0,7,10,7,,\n');
  json('fracture t.csv --size 3 --domain 0,0,10,10 -o x.vtu');
  write('old.vtu', text('x.vtu').replaceAll('nan', '0'));
  const flux = (file) => json(`flow ${file} --left 1 --right 0 --aperture 0.2 --fracture-permeability 50`).throughFlow;
  expect([flux('x.vtu'), flux('old.vtu')]).toEqual([expect.closeTo(3, 6), expect.closeTo(3, 6)]);
});

test('tables are read under their headers, or refused by line', () => {
  const { json, run, write } = files();
  expect(run('fracture text-in-number-column.csv --size 10 -o x.vtu')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/line 3: "<0.001"/),
  });
  expect(json('fracture empty-first-column.csv --size 1 --domain 0,0,6,6 -o x.vtu').length.before).toBeCloseTo(10, 9);
  expect(json('fracture us-thousands-int.csv --size 30 -o x.vtu').length.before).toBeCloseTo(
    Math.hypot(140, 70) + Math.hypot(175, 165),
    6,
  );
  write('t.xlsx', 'PK\x03\x04');
  expect(run('fracture t.xlsx --size 1 -o x.vtu').stderr).toMatch(/Save As.*CSV/);
  write('box.csv', 'x,y\n0,0\n10,0\n10,3\n0,3\n');
  json('triangulate box.csv --size 1 -o box.vtu');
  expect(json('morph box.vtu --handles de-handles.csv -o x.vtu').handles).toBe(5);
});

test('a pond on an island in a lake is a hole of the island', () =>
  expect(files().json('triangulate shapefile-island-with-pond.shp --size 20 -o x.vtu').area).toBeCloseTo(7600, 4));

test('mmg2d keeps what is required, and finds the sizes in a .msh and in a parameter file', async () => {
  const { json, load } = files();
  json('mmg2d required-triangle-vertex-ref.mesh -hsiz 0.1 -out o.mesh');
  const { coords, triangles, cellAttributes, vertexAttributes } = await load('o.mesh');
  const at = (v) => `${coords[2 * v]} ${coords[2 * v + 1]}`;
  const held = named(cellAttributes, 'required').values.indexOf(1);
  expect(Array.from(triangles.subarray(3 * held, 3 * held + 3), at).sort()).toEqual(['0 0', '0.5 0', '0.5 0.5']);
  expect(at(named(vertexAttributes, 'reference').values.indexOf(8))).toBe('0.5 0.5');
  // Mmg makes 1,024 and 1,017.
  for (const line of ['metric-inside-msh.msh', 'local-parameters.mesh -hmax 0.2'])
    expect(Math.abs(json(`mmg2d ${line} -out o.mesh`).cells / 1020 - 1)).toBeLessThan(0.15);
});

test('mmg2d drops a stale interface, grades from required edges, and follows a disc', async () => {
  const { json, load } = files();
  const result = async (line) => json(`mmg2d ${line} -out o.mesh`) && load('o.mesh');
  expect(lengthOfTag(toMesh(await result('ls-stale-interface.mesh -ls -hmax 0.3')), 10)).toBeCloseTo(1, 9);
  expect(check(await result('required-edges-slivers.mesh -hsiz 0.01')).minAngle).toBeGreaterThan(15);
  expect(Math.abs(check(await result('disc-24.mesh -hsiz 0.026')).area / Math.PI - 1)).toBeLessThan(5e-4);
});

test("triangle has Triangle's markers, numbers and -D", () => {
  const { run, text } = files();
  run('triangle -p one-marked-side.poly');
  expect(text('one-marked-side.1.node')).toBe('4 2 0 1\n1 0 0 5\n2 1 0 5\n3 1 1 1\n4 0 1 1\n');
  expect([run('triangle -pz obtuse.poly').stderr, text('obtuse.1.ele')]).toEqual([
    expect.stringContaining('numbers from 1'),
    expect.stringMatching(/^1 3 0\n1 /),
  ]);
  // The long side must be split, or the circumcentre of the one triangle would lie below it.
  run('triangle -pqD obtuse.poly');
  expect(text('obtuse.1.node')).toMatch(/^4 [\d.]+ 0 1$/m);
});

test('an entity does not join the physical group of its number', () => {
  const report = files().json('flow gmsh-saveall-entity-collides.msh --side inlet=1 --side outlet=0');
  expect(report.sideFluxes.outlet).toBeCloseTo(1, 9);
});

test('a loop follows the solution and not the labels beside it, and says so', () => {
  const { json, write } = files();
  const library = JSON.stringify(new URL('../../dist/src/node/index.js', import.meta.url));
  write(
    'solver.mjs',
    `import { loadMesh, saveMesh } from ${library};
    const mesh = await loadMesh(process.argv[2]);
    const field = (name, of, kind) => ({ name, kind, components: 1, values: mesh.coords.filter((_, i) => i % 2).map(of) });
    const labels = [field('medit:ref', (_, v) => v % 3), field('part', (_, v) => v, 'label')];
    await saveMesh({ ...mesh, vertexAttributes: [...labels, field('u', (y) => y * y)] }, process.argv[3]);`,
  );
  const report = json(
    'loop l-shape.mesh --solution-format vtu --cells 100 --passes 2 -o r --solver',
    `"${process.execPath}" solver.mjs {mesh} {solution}`,
  );
  expect(report).toMatchObject({ follows: ['u'], norm: 'H1', relative: false });
});

test('a vector stays a vector, and a tensor in space a tensor', () => {
  const { json, text, write } = files();
  json('convert planar-velocity-3-components.vtu -o v.mesh');
  expect(text('v.sol')).toMatch(/Dimension 2\s+SolAtVertices\s+4\s+1 2\s+1 2\n/);
  json('convert flat-3d-tensor.mesh -o o.mesh -o o.vtu -o o.msh');
  expect([text('o.mesh'), text('o.sol')]).toEqual([
    expect.stringContaining('Dimension 3'),
    expect.stringMatching(/Dimension 3\s+SolAtVertices\s+4\s+1 3\s+100 0 4 0 0 1\n/),
  ]);
  const cells = [json('adapt flat-3d-tensor.mesh --metric flat-3d-tensor.sol -o a.mesh').cells];
  const values = Array(4)
    .fill('100 0 0 0 4 0 0 0 1')
    .map((row, v) => `${v + 1} ${row}\n`)
    .join('');
  const plain = text('o.msh').replace(/\$Meshwright[^$]*\$EndMeshwright\n/, '');
  expect(plain).toContain(values);
  write('o.msh', plain);
  for (const file of ['o.vtu', 'o.msh']) cells.push(json(`adapt ${file} --metric flat-3d-tensor -o a.mesh`).cells);
  expect(cells).toEqual(Array(3).fill(expect.toSatisfy((count) => Math.abs(count - 46) < 10)));
});

test('a physical point goes through a loop, and the group that cannot is named', async () => {
  const { json, load } = files();
  const { lost } = json('loop gmsh-physical-point.msh --solver builtin --cells 300 -o r');
  const { vertexAttributes, coords } = await load('r/final.msh');
  const { values, names } = named(vertexAttributes, 'point');
  const v = values.indexOf(4);
  expect([names.get(4), coords[2 * v], coords[2 * v + 1], values.lastIndexOf(4)]).toEqual(['well', 0.37, 0.41, v]);
  expect(lost).toEqual([{ file: 'gmsh-physical-point.msh', what: expect.stringContaining('"inlet"') }]);
});

test('a border that is straight to the millimetre is coarsened', () => {
  const report = files().json('adapt straight-border-mm-rounded.mesh --metric straight-border-mm-rounded.sol -o x.vtu');
  expect([report.unitEdges, report.straightened < 0.0015]).toEqual([1, true]);
});

test.each([
  ['vtk-binary-string-array.vtk', 18],
  ['bamg-output.msh', 32],
])('%s is read', (file, cells) => expect(files().json(`check ${file}`).cells).toBe(cells));

test('every command names what its output cannot hold, and heeds --binary and --format', () => {
  const { json, text, run } = files();
  expect(json('fracture aperture-case.csv --size 30 -o x.mesh').lost).toEqual([
    { file: 'x.mesh', what: expect.stringMatching(/^line fields.*"Aperture"/) },
  ]);
  json('warp disc-24.mesh --untangle --binary --format gmsh22 -o x.msh');
  expect(text('x.msh')).toMatch(/^\$MeshFormat\n2.2 1 8/);
  expect(run('warp disc-24.mesh --untangle --binary -o x.obj').stderr).toMatch(/no output has a binary form/);
});

test('runaway counts are refused, briefly', () => {
  const { run } = files();
  for (const [line, message] of [
    ['deform disc-24.mesh --velocity 0;0;0 --until 1 --steps 1e12 -o x.vtu', /--steps.*1000000/],
    ['loop disc-24.mesh --solver builtin --cells 100 --until 1 --step 1e-12 -o r', /step 1e-12.*1000000/],
    ['loop disc-24.mesh --solver builtin --cells 100 --passes 1e9 -o r', /passes.*1000000/],
    [`triangulate obtuse.poly -o x.vtu --size ${'(x+'.repeat(13000)}`, /./],
    [`triangulate obtuse.poly -o x.vtu --min-angle ${'9x'.repeat(20000)}`, /--min-angle/],
  ]) {
    const { status, stderr } = run(line);
    expect([status, stderr, stderr.length < 600]).toEqual([2, expect.stringMatching(message), true]);
  }
});

test('a closed pipe ends quietly, and a resumed loop clears its temporary files', () => {
  const { folder, run, path, write } = files();
  const script = `"$0" "$1" convert disc-24.mesh -o x.vtu | true`;
  expect(spawnSync('sh', ['-c', script, process.execPath, MAIN], { cwd: folder, encoding: 'utf8' }).stderr ?? '').toBe(
    '',
  );
  const loop = 'loop disc-24.mesh --solver builtin --cells 100 --passes 1 -o r --resume';
  run(loop);
  for (const name of ['r/.loop.json.7.0.tmp', 'r/pass-0001/.result.vtu.7.0.tmp']) write(name, '');
  run(loop);
  expect(readdirSync(path('r'), { recursive: true }).filter((name) => name.endsWith('.tmp'))).toEqual([]);
});
