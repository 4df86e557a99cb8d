import { expect, test } from 'vitest';
import { followError, morph, untangle, warp } from '../../src/deform/index.ts';
import { check, estimate } from '../../src/index.ts';
import { grid } from '../support.js';
import { areasOf, close, cubes, sampled, volumesOf } from './solids.js';

const twisted = (turn) => (x, y, z) => {
  const [c, s] = [Math.cos(turn * z), Math.sin(turn * z)];
  return [0.5 + c * (x - 0.5) - s * (y - 0.5), 0.5 + s * (x - 0.5) + c * (y - 0.5), z];
};

test.each(['laplace', 'anisotropic', 'elasticity'])('%s carries an affine motion into the inside', (method) => {
  const given = cubes(4);
  const to = (x, y, z) => [2 * x + 0.3 * z, y + 1, z - 0.2 * x];
  const { mesh, velocity } = warp(given, { boundary: [{ to }], method, smooth: false, keepConnectivity: true, dt: 2 });
  const wanted = [...given.coords].map((_, i, all) => to(...all.slice(i - (i % 3), i - (i % 3) + 3))[i % 3]);
  expect([...mesh.coords]).toEqual(close(wanted, 6));
  expect([...velocity]).toEqual(
    close(
      wanted.map((x, i) => (x - given.coords[i]) / 2),
      6,
    ),
  );
});

test('a cube twisted by a third of a turn stays valid, and keeps its tags', () => {
  const { mesh, report } = warp(cubes(8), { boundary: [{ to: twisted((2 * Math.PI) / 3) }] });
  expect([check(mesh).faults, report.unmet]).toEqual([[], []]);
  expect(areasOf(mesh)).toMatchObject(close({ 5: 1, 6: 1 }));
});

test('a wall that is pushed through another is refused', () => {
  const to = (x, y) => [x, y, 1 - 24 * x * (1 - x) * y * (1 - y)];
  expect(() => warp(cubes(4), { boundary: [{ tag: 6, to }] })).toThrow(/crosses itself near/);
});

test('untangling puts right a cube whose inner vertices were thrown about', () => {
  const given = cubes(5);
  const isInner = (i) => given.coords.subarray(i - (i % 3), i - (i % 3) + 3).every((x) => x > 0 && x < 1);
  const coords = given.coords.map((x, i) => (isInner(i) ? x + 0.3 * Math.sin(i * i) : x));
  const { mesh, report } = untangle({ ...given, coords });
  expect(report.tangled).toBeGreaterThan(50);
  expect([check(mesh).faults, volumesOf(mesh)[1]]).toEqual([[], expect.closeTo(1, 12)]);
});

test('a morph of tetrahedra says when it folds them', () => {
  const from = [0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1];
  expect(volumesOf(morph(cubes(3), { from, to: from.map((x) => 2 * x) }).mesh)[1]).toBeCloseTo(8, 9);
  const { report } = morph(cubes(3), { from: [...from, 0.5, 0.5, 0.5], to: [...from, -1, -1, -1] });
  expect(report.unmet.map(({ bound }) => bound)).toEqual(['inverted']);
});

const front = (x, y) => Math.tanh(12 * (x + 0.3 * y - 0.6));

test.each([
  [
    'triangles',
    grid(24),
    (mesh) =>
      Float64Array.from({ length: mesh.vertexSlots }, (_, v) => front(mesh.coords[2 * v], mesh.coords[2 * v + 1])),
  ],
  ['tetrahedra', cubes(12), (mesh) => Float64Array.from(sampled(mesh, front))],
])('%s that follow an error lower it, with the same cells', (_, given, valuesOn) => {
  const fieldsOn = (mesh) => [{ name: 'u', on: 'vertex', components: 1, values: valuesOn(mesh) }];
  const { mesh, report } = followError(given, { fields: fieldsOn(given) });
  expect(mesh.origins ?? mesh.volume.tetrahedra).toEqual(given.origins ?? given.volume.tetrahedra);
  expect(check(mesh).faults).toEqual([]);
  expect(estimate(mesh, fieldsOn(mesh)).report.error / report.error).toBeLessThan(0.9);
});
