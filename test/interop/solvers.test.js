import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { toMesh } from '../../src/index.ts';
import { loadMesh } from '../../src/node/index.ts';
import { scratch } from '../cli/run.js';
import { centreValue } from '../loop/problems.js';
import { hasDolfinx } from './peers.js';

const SQUARE = resolve('meshes/square.mesh');
const PYTHON = `/usr/bin/python3 "${resolve('examples/poisson.py')}" {mesh} {solution}`;

async function loop(line, command) {
  const { json, path } = scratch();
  const report = json(`loop -o run ${line} --solver`, command, SQUARE);
  const mesh = toMesh(await loadMesh(path('run', `pass-${String(report.passes).padStart(4, '0')}`, 'result.vtu')));
  return { report, centre: centreValue(mesh, mesh.vertexAttributes[0].values) };
}

test.each([
  ['freefem', `FreeFem++-nw -v 0 "${resolve('examples/poisson.edp')}" {mesh} {solution}`],
  ['vtu', PYTHON],
])('the example solver for %s converges to the centre value of −Δu = 1', async (format, command) => {
  const { report, centre } = await loop(`--cells 5000 --mesh-format ${format}`, command);
  expect(report.unmet).toEqual([]);
  expect(Math.abs(centre - 0.073671)).toBeLessThan(1e-4);
});

test('the Python solver and the built-in one agree in time', async () => {
  const line = '--cells 600 --mesh-format vtu --until 0.05 --step 0.01';
  const [outside, builtin] = [await loop(line, `${PYTHON} {initial} {step}`), await loop(line, 'builtin')];
  expect(builtin.centre).toBeGreaterThan(0.03);
  expect(outside.centre).toBeCloseTo(builtin.centre, 3);
});

test.for([
  ['FreeFEM', `FreeFem++-nw -v 0 "${resolve('examples/poisson3d.edp')}"`],
  ['dolfinx', `/usr/bin/python3 "${resolve('examples/poisson3d.py')}"`],
])(
  'the %s example on tetrahedra sets its walls by tags, and nears the peak of the square',
  async ([solver, program], { skip }) => {
    skip(solver === 'dolfinx' && !hasDolfinx, 'dolfinx is not installed');
    const { json, path } = scratch();
    json(
      'loop -o run --cells 4000 --passes 4 --solution-format txt --solver',
      `${program} {mesh} {solution}`,
      resolve('meshes/cube.mesh'),
    );
    const { vertexAttributes } = await loadMesh(path('run', 'pass-0004', 'result.vtu'));
    expect(Math.abs(Math.max(...vertexAttributes[0].values) / 0.073671 - 1)).toBeLessThan(0.02);
  },
);
