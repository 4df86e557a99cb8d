import { expect, test } from 'vitest';
import { DeformingSurface, morph } from '../../src/deform/index.ts';
import { toData } from '../../src/mesh/index.ts';
import { grid } from '../support.js';
import { cloud, randomNumbers, sphere } from './shapes.js';

const meshes = { 2: grid(12), 3: new DeformingSurface(sphere(300, { radius: 0.5, centre: 0.5 })).mesh() };
const mapped = (flat, width, map) =>
  cloud(flat.length / width, (i) => map(...flat.slice(i * width, (i + 1) * width)).slice(0, width));
const farthest = (a, b) => Math.max(...Array.from(a, (x, i) => Math.abs(x - b[i])));
const affine = (x, y, z = 0) => [2 * x + y - z + 5, y - 0.3 * x, x + 3 * z];
const wavy = (x, y, z = 0) => [x + 0.05 * Math.sin(4 * y), y + 0.05 * Math.sin(3 * x + z), z + 0.1 * x * y];
const cases = ['rbf', 'ffd'].flatMap((method) => [2, 3].map((width) => [method, width]));

test.each(cases)('%s in %iD reproduces an affine map', (method, width) => {
  const from = Float64Array.from({ length: 30 * width }, randomNumbers(2));
  const { mesh } = morph(meshes[width], { method, from, to: mapped(from, width, affine) });
  expect(farthest(mapped(toData(meshes[width]).coords, width, affine), mesh.coords)).toBeLessThan(1e-12);
});

test.each(cases)('%s in %iD meets its handles and is smooth between them', (method, width) => {
  const { coords } = toData(meshes[width]);
  const isHandle = (_, i) => Math.floor(i / width) % 2 === 0;
  const from = coords.filter(isHandle);
  const { mesh, report } = morph(meshes[width], { method, from, to: mapped(from, width, wavy) });
  expect(report.unmet).toEqual([]);
  expect(farthest(mapped(from, width, wavy), mesh.coords.filter(isHandle))).toBeLessThan(
    method === 'rbf' ? 1e-11 : 2e-6,
  );
  expect(farthest(mapped(coords, width, wavy), mesh.coords)).toBeLessThan(0.01);
});

test('takes few centres for a loose tolerance, and says when too few are allowed', () => {
  const from = sphere(3000, { radius: 0.5, centre: 0.5 });
  const handles = { from, to: mapped(from, 3, wavy) };
  const { report } = morph(meshes[3], { ...handles, tolerance: 1e-3 });
  expect(report.controls).toBeLessThan(150);
  expect(report.handleError).toBeLessThan(1e-3);
  expect(morph(meshes[3], { ...handles, maxCentres: 10 }).report.unmet).toMatchObject([{ bound: 'tolerance' }]);
});

test.each(['rbf', 'ffd'])('%s takes repeated, coplanar and single handles', (method) => {
  const from = cloud(11, (i) => [(i % 10) / 10, ((i % 10) ** 2 % 7) / 7, (i % 10) / 10]);
  const to = mapped(from, 3, wavy);
  expect(morph(meshes[3], { method, from, to }).report).toMatchObject({ handles: 10, repeats: 1, rank: 2, unmet: [] });
  expect(() => morph(meshes[3], { method, from, to: to.with(0, 9) })).toThrow('handles 1 and 11 are both at (0, 0, 0)');
  const { mesh } = morph(meshes[2], { method, from: [0.5, 0.5], to: [1.5, 1.5] });
  expect(
    farthest(
      toData(meshes[2]).coords.map((x) => x + 1),
      mesh.coords,
    ),
  ).toBeLessThan(1e-14);
});

test('reports a planar mesh that folds', () => {
  const corners = [0, 0, 1, 0, 1, 1, 0, 1];
  const { report } = morph(meshes[2], { from: [...corners, 0.5, 0.5], to: [...corners, 1.5, 0.5] });
  expect(report.unmet).toMatchObject([{ bound: 'inverted' }]);
});
