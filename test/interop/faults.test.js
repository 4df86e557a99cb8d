// Files that the real tools once refused, and solvers whose labels were once taken for their solution.
import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { scratch } from '../cli/run.js';
import { hasDolfinx } from './peers.js';

function files() {
  const place = scratch();
  cpSync('test/faults/files', place.folder, { recursive: true });
  const tool = (program, ...words) =>
    execFileSync(program, words, { cwd: place.folder, encoding: 'utf8', stdio: 'pipe' });
  return { ...place, tool };
}

test('CalculiX solves a planar .inp, with sections and conditions by name', () => {
  const { json, tool, path } = files();
  json('convert two-materials.msh -o t.inp');
  tool('ccx', 'calculix-job');
  const [, force] = /total force.*\s+(\S+)/.exec(readFileSync(path('calculix-job.dat'), 'utf8'));
  // A strip of width 1 and length 2 is stretched by 0.01, and held a little by its clamped end.
  expect(Number(force)).toSatisfy((value) => value > 5 && value < 5.3);
});

test.each(['t.vtk', 't.vtk --binary', 't.msh', 't.mesh'])('Gmsh opens %s', (words) => {
  const { json, tool } = files();
  const { cells } = json(`convert two-materials.msh -o ${words}`);
  tool('gmsh', words.split(' ')[0], '-save', '-save_all', '-o', 'back.msh');
  expect(json('check back.msh').cells).toBe(cells);
});

test('a loop round meshio follows the solution', () => {
  const line = 'loop l-shape.mesh --solution-format vtu --tolerance 0.21 --passes 1 -o r --solver';
  const report = files().json(line, '/usr/bin/python3 meshio-solver.py {mesh} {solution}');
  expect(report).toMatchObject({ follows: ['u'], error: expect.closeTo(0.2546, 4) });
});

test.skipIf(!hasDolfinx)('a loop round dolfinx, where that is installed, follows the solution', () => {
  const line =
    'loop gmsh-physical-point.msh --mesh-format gmsh --solution-format vtu --cells 200 --passes 3 -o r --solver';
  const report = files().json(line, '/usr/bin/python3 dolfinx-solver.py {mesh} {solution}');
  expect(report).toMatchObject({ follows: ['u'], passes: 3 });
});
