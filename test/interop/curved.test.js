// Curved cells as Gmsh, VTK and CalculiX take them.

import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { curve, fill, subdivideLayers } from '../../src/index.ts';
import { loadMesh, saveMesh } from '../../src/node/index.ts';
import { scratch } from '../cli/run.js';
import { BENT_VOLUME, bentSolid, SPHERE } from '../grids/curved.js';

const SCRIPT = fileURLToPath(new URL('curved_read.py', import.meta.url));

async function readBy(name, mesh) {
  const { path } = scratch();
  await saveMesh(mesh, path(name));
  return JSON.parse(execFileSync('/usr/bin/python3', [SCRIPT, path(name)], { encoding: 'utf8' }));
}

test('Gmsh finds each node of each shape in its place', async () => {
  const { types, volume, misfit } = await readBy('a.msh', bentSolid());
  expect([types, volume, misfit]).toEqual([
    [8, 9, 10, 11, 12, 13, 14],
    expect.closeTo(BENT_VOLUME, 9),
    expect.closeTo(0, 9),
  ]);
});

test('so does VTK', async () => {
  expect(await readBy('a.vtu', bentSolid())).toEqual({
    types: [21, 22, 24, 27, 28, 29, 32],
    least: 1,
    misfit: expect.closeTo(0, 9),
  });
});

const straight = fill(SPHERE, { size: 0.5, tolerance: '3%' });
const { mesh } = curve(straight.mesh, { surface: SPHERE, tolerance: straight.report.distance });
const layered = subdivideLayers(mesh, { layers: 3, growth: 3 });

test('Gmsh finds every Jacobian of a layered ball positive, and the same volume', async () => {
  const { least, volume } = await readBy('a.msh', layered.mesh);
  expect(least).toBeGreaterThan(0);
  expect(volume).toBeCloseTo(layered.report.volume, 9);
});

test.each([
  ['C3D10', mesh],
  ['C3D15 and C3D20', layered.mesh],
])('CalculiX finds the parabola of a heated ball on %s', async (_, cells) => {
  const { folder, path } = scratch();
  await saveMesh(cells, path('m.inp'));
  const material =
    '*MATERIAL,NAME=M\n*CONDUCTIVITY\n1.\n*SOLID SECTION,ELSET=EALL,MATERIAL=M\n*INITIAL CONDITIONS,TYPE=TEMPERATURE\nNALL,0.';
  const step =
    '*STEP\n*HEAT TRANSFER,STEADY STATE\n1.,1.\n*BOUNDARY\nsurface,11,11,0.\n*DFLUX\nEALL,BF,6.\n*NODE PRINT,NSET=NALL\nNT\n*END STEP';
  writeFileSync(path('job.inp'), `*INCLUDE,INPUT=m.inp\n${material}\n${step}\n`);
  execFileSync('ccx', ['job'], { cwd: folder, stdio: 'pipe' });
  const { coords } = await loadMesh(path('m.inp'), { curved: true, onLeftOut: () => {} });
  const errors = [...readFileSync(path('job.dat'), 'utf8').matchAll(/^ +(\d+) +(\S+E\S+)/gm)].map(([, node, value]) =>
    Math.abs(1 - Math.hypot(...coords.subarray(3 * node - 3, 3 * node)) ** 2 - value),
  );
  expect(errors).toHaveLength(coords.length / 3);
  expect(Math.max(...errors)).toBeLessThan(0.02);
});
