import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { saveMesh } from '../../src/node/index.ts';
import { cubes, sampled } from '../volume/solids.js';
import { scratch } from './run.js';

async function withCube() {
  const place = scratch();
  const cube = cubes(4);
  await saveMesh(cube, place.path('cube.mesh'));
  const values = sampled(cube, (x, y, z) => x * x + y * y + 30 * z * z);
  await saveMesh({ ...cube, vertexAttributes: [{ name: 'u', components: 1, values }] }, place.path('u.vtu'));
  return place;
}

test('estimate, adapt and transfer hand tetrahedra and their metrics to each other', async () => {
  const { json, path } = await withCube();
  json('estimate u.vtu --field u --estimator hessian --cells 1500 -o metric.sol');
  expect(readFileSync(path('metric.sol'), 'utf8')).toMatch(/Dimension\s+3\s+SolAtVertices\s+125\s+1 3\s/);
  const { cells } = json('adapt cube.mesh --metric metric.sol -o a.mesh');
  expect(Math.abs(cells / 1500 - 1)).toBeLessThan(0.3);
  expect(json('check a.mesh')).toMatchObject({ valid: true, cells, volume: expect.closeTo(1, 12) });
  const [{ before, after }] = json('transfer u.vtu a.mesh --conservative -o b.msh').fields;
  expect(after[0]).toBeCloseTo(before[0], 11);
  expect(json('adapt b.msh --field u --cells 800 -o c.vtu').follows).toEqual(['u']);
});

test('a loop of tetrahedra resumes from its folder to the same bytes', async () => {
  const { json, path } = await withCube();
  const loop = 'loop cube.mesh --solver builtin --cells 1200';
  json(`${loop} --passes 3 -o whole`);
  json(`${loop} --passes 2 -o broken`);
  json(`${loop} --passes 3 -o broken --resume`);
  expect(readFileSync(path('broken', 'final.mesh'), 'utf8')).toBe(readFileSync(path('whole', 'final.mesh'), 'utf8'));
  expect(JSON.parse(readFileSync(path('whole', 'loop.json'), 'utf8')).version).toBe(2);
});
