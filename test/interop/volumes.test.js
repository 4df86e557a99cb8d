// Volume meshes as Gmsh, VTK, meshio, FreeFEM, TetGen and CalculiX read and write them.

import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, expect, test } from 'vitest';
import { boundaryOf } from '../../src/mesh/index.ts';
import { loadComplex, loadMesh, saveMesh } from '../../src/node/index.ts';
import { fill } from '../../src/volume/index.ts';
import { solid, volumesOf } from '../io/solid.js';
import { hasDolfinx } from './peers.js';

const folder = mkdtempSync(join(tmpdir(), 'meshwright-'));
afterAll(() => rmSync(folder, { recursive: true }));
const at = (name) => join(folder, name);
const run = (program, ...words) => execFileSync(program, words, { cwd: folder, encoding: 'utf8', stdio: 'pipe' });
const near = (numbers) => Object.fromEntries(Object.entries(numbers).map(([key, x]) => [key, expect.closeTo(x, 5)]));
const total = (data) => volumesOf(data).reduce((sum, volume) => sum + volume);

test.each([
  ...[{}, { binary: true }].flatMap((options) => [
    ['gmsh', 'a.msh', options],
    ['gmsh', 'a.msh', { ...options, format: 'gmsh22' }],
    ['vtk', 'a.vtu', options],
    ['vtk', 'a.vtk', options],
  ]),
])('%s measures each region and tag of %s as %j', async (program, name, options) => {
  await saveMesh(solid(), at(name), options);
  const script = fileURLToPath(new URL('volumes_read.py', import.meta.url));
  expect(JSON.parse(run('/usr/bin/python3', script, program, name).trim().split('\n').at(-1))).toEqual({
    areas: near({ 3: 1.5, 6: 1, 8: 0.5 }),
    volumes: near({ 1: 1, 2: 1 / 3, 7: 2 / 3 }),
  });
});

test.each(['a.mesh', 'a.meshb', 'a.vtu', 'a.vtk'])('meshio reads %s with the same corners', async (name) => {
  await saveMesh(solid(), at(name));
  const script = `import meshio; m = meshio.read("${name}"); print([m.cells_dict[k][0].tolist() for k in ("tetra", "pyramid", "wedge", "hexahedron")])`;
  const { tetrahedra, pyramids, prisms, hexahedra } = solid().volume;
  expect(JSON.parse(run('/usr/bin/python3', '-c', script))).toEqual(
    [tetrahedra, pyramids, prisms, hexahedra].map((list) => [...list]),
  );
});

test.each(['msh', 'vtk', 'su2', 'inp'])('what Gmsh writes as .%s is read', async (extension) => {
  await saveMesh(solid(), at('in.msh'));
  run('gmsh', 'in.msh', '-save', '-o', `out.${extension}`);
  const back = await loadMesh(at(`out.${extension}`), { onWarning: () => {} });
  // Gmsh 4.8 writes no pyramids for Abaqus.
  expect(volumesOf(back)).toEqual(
    back.volume.pyramids.length || extension !== 'inp' ? [1 / 6, 1 / 3, 0.5, 1] : [1 / 6, 0.5, 1],
  );
  if (/msh|inp/.test(extension)) expect(back.volume.regionNames.get(back.volume.regions[0])).toBe('rock');
});

test.each(['a.msh', 'a.mesh'])('FreeFEM integrates over the regions and tags of %s', async (name) => {
  await saveMesh(solid({ mixed: false }), at(name), { format: 'freefem' });
  writeFileSync(
    at('a.edp'),
    `mesh3 Th = readmesh3("${name}"); ofstream out("out.txt"); out << int3d(Th, 7)(1.) << " " << int2d(Th, 3)(1.);`,
  );
  run('FreeFem++-nw', '-v', '0', 'a.edp');
  expect(readFileSync(at('out.txt'), 'utf8').split(' ').map(Number)).toEqual([expect.closeTo(2 / 3, 5), 1.5]);
});

test.each(['-rqa0.01', '-rqa0.01o2'])(
  'TetGen refines our files with %s, and keeps regions and tags',
  async (switches) => {
    await saveMesh(solid(), at('t.ele'));
    run('tetgen', switches, 't');
    const back = await loadMesh(at('t.1.ele'), { onWarning: () => {} });
    const rock = volumesOf(back).reduce((sum, volume, cell) => sum + (back.volume.regions[cell] === 7 ? volume : 0), 0);
    expect([total(back), rock, back.volume.regions.length > 200]).toEqual([
      expect.closeTo(2),
      expect.closeTo(2 / 3),
      true,
    ]);
    const floor = [...back.triangles].filter((_, i) => back.regions[Math.floor(i / 3)] === 3);
    expect(new Set(floor.map((v) => back.coords[3 * v + 2]))).toEqual(new Set([0]));
  },
);

test('CalculiX solves with a node set held, and pressure on the surface of each side of each shape', async () => {
  const skin = boundaryOf(solid());
  const regions = skin.regions.map(() => 1);
  const step =
    '*BOUNDARY\n1,1,3\n2,2,3\n4,3\n*STEP\n*STATIC\n*DLOAD\ntag_1,P,1.\n*NODE PRINT,NSET=edge_4\nU\n*END STEP\n';
  await saveMesh(
    { ...solid(), triangles: skin.triangles, quads: skin.quads, regions, cellAttributes: [], tagNames: new Map() },
    at('m.inp'),
  );
  writeFileSync(
    at('job.inp'),
    `*INCLUDE,INPUT=m.inp\n*MATERIAL,NAME=M\n*ELASTIC\n100.,0.\n*SOLID SECTION,ELSET=EALL,MATERIAL=M\n${step}`,
  );
  run('ccx', 'job');
  // Pressure all round shrinks the body evenly.
  const shifts = [...readFileSync(at('job.dat'), 'utf8').matchAll(/^ +\d+ +(\S+E\S+)/gm)].map(([, x]) => Number(x));
  expect(shifts).toEqual([0, -0.01, -0.02].map((x) => expect.closeTo(x, 6)));
});

/** Two storeys, 1 and 1.2 high, that conduct heat as 1 to 3. With 0 at the ground and 1 at the roof, the floor between has this. */
const BETWEEN = 1 / (1 + 1.2 / 3);

async function saveStoreys(name, options) {
  const { points, facets, regions } = await loadComplex('meshes/tower.poly');
  const storeys = {
    points: points.slice(0, 12),
    facets: facets.filter(({ tag }) => tag !== 6),
    regions: [{ at: regions[0].at, id: 7 }],
  };
  await saveMesh(fill(storeys, { size: 0.3 }).mesh, at(name), options);
}

test('FreeFEM conducts heat through a filled solid, by its tags and regions', async () => {
  await saveStoreys('s.mesh');
  writeFileSync(
    at('s.edp'),
    `mesh3 Th = readmesh3("s.mesh"); fespace V(Th, P1); V u, v;
    solve heat(u, v) = int3d(Th)((region == 7 ? 1 : 3) * (dx(u) * dx(v) + dy(u) * dy(v) + dz(u) * dz(v))) + on(1, u = 0) + on(3, u = 1);
    ofstream out("out.txt"); out << int2d(Th, 2)(u);`,
  );
  run('FreeFem++-nw', '-v', '0', 's.edp');
  expect(Number(readFileSync(at('out.txt'), 'utf8'))).toBeCloseTo(BETWEEN, 5);
});

test('CalculiX conducts heat through a filled solid, by its tags and regions', async () => {
  await saveStoreys('s.inp');
  const material = (region, k) =>
    `*MATERIAL,NAME=M${k}\n*CONDUCTIVITY\n${k}.\n*SOLID SECTION,ELSET=region_${region},MATERIAL=M${k}\n`;
  const step =
    '*STEP\n*HEAT TRANSFER,STEADY STATE\n1.,1.\n*BOUNDARY\ntag_1,11,11,0.\ntag_3,11,11,1.\n*NODE PRINT,NSET=tag_2\nNT\n*END STEP\n';
  writeFileSync(
    at('heat.inp'),
    `*INCLUDE,INPUT=s.inp\n${material(7, 1)}${material(8, 3)}*INITIAL CONDITIONS,TYPE=TEMPERATURE\nNALL,0.\n${step}`,
  );
  run('ccx', 'heat');
  const found = [...readFileSync(at('heat.dat'), 'utf8').matchAll(/^ +\d+ +(\S+E\S+)/gm)].map(([, x]) => Number(x));
  expect(found.length).toBeGreaterThan(9);
  for (const temperature of found) expect(temperature).toBeCloseTo(BETWEEN, 5);
});

test.skipIf(!hasDolfinx)('dolfinx, where that is installed, conducts heat through a filled solid', async () => {
  await saveStoreys('s.msh');
  const printed = run('/usr/bin/python3', fileURLToPath(new URL('conduction.py', import.meta.url)), 's.msh');
  expect(Number(printed.trim().split('\n').at(-1))).toBeCloseTo(BETWEEN, 9);
});
