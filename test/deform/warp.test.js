import fc from 'fast-check';
import { expect, test } from 'vitest';
import { untangle, warp } from '../../src/deform/index.ts';
import { toData, toMesh, validate } from '../../src/mesh/index.ts';
import { triangulate } from '../../src/planar/index.ts';
import { forAll, grid, pointsOf } from '../support.js';
import { bar, cylinder, particles } from './domains.js';
import { randomNumbers } from './shapes.js';

const meshOf = ({ domain, size }, options) => triangulate(domain, { size, ...options }).mesh;
const channel = meshOf(cylinder(0.2, 0));
const shifted = (dx, dy = 0) => [{ tag: 2, to: (x, y) => [x + dx, y + dy] }];

test.each([
  ['bar', bar(0.2, 2)],
  ['cylinder', cylinder(0.18, 3)],
  ['particles', particles(0.15, 1.2)],
])("meets Kim's figures for the %s, where Laplace inverts cells", (_, shape) => {
  const given = meshOf(shape);
  for (const method of ['laplace', 'anisotropic', 'elasticity']) {
    const { mesh, report } = warp(given, { boundary: shape.boundary, method });
    if (method === 'laplace') expect(report.tangled).toBeGreaterThan(20);
    expect(validate(mesh)).toEqual([]);
    expect(report.ratioMean).toBeLessThan(1.16);
    expect(report.ratioMax).toBeLessThan(3.6);
  }
});

test.each([
  ['laplace', (x, y) => [2 * x + y, y - 3]],
  ['anisotropic', (x, y) => [2 * x + y, y - 3]],
  ['elasticity', (x, y) => [x - 0.3 * y + 1, y + 0.3 * x]],
])('%s passes the patch test, and gives the velocity', (method, to) => {
  const { mesh, velocity } = warp(channel, {
    boundary: [{ to }],
    method,
    smooth: false,
    keepConnectivity: true,
    dt: 0.5,
  });
  const points = pointsOf(channel);
  const wanted = points.flatMap((point) => to(...point));
  const old = points.flat();
  expect(Math.max(...wanted.map((x, i) => Math.abs(x - mesh.coords[i])))).toBeLessThan(1e-10);
  expect(Math.max(...wanted.map((x, i) => Math.abs(2 * (x - old[i]) - velocity[i])))).toBeLessThan(1e-10);
});

test('reports the inverse mean ratio of half squares', () => {
  expect(untangle(grid(3)).report.ratioMax).toBeCloseTo(2 / Math.sqrt(3), 12);
});

test('keeps the connectivity if asked, and all outside a band', () => {
  const { mesh, velocity, report } = warp(channel, { boundary: shifted(0.6), band: 1, keepConnectivity: true });
  expect(validate(mesh)).toEqual([]);
  expect(report.flips).toBe(0);
  expect(toData(mesh).triangles).toEqual(toData(channel).triangles);
  const moved = pointsOf(channel).filter((_, v) => velocity[2 * v] !== 0);
  expect(Math.max(...moved.map(([x, y]) => Math.hypot(x - 3, y - 1.5)))).toBeCloseTo(1.48, 1);
});

test('keeps quads convex', () => {
  const { mesh, report } = warp(meshOf(cylinder(0.2, 0), { quads: true }), {
    boundary: shifted(1.5),
    method: 'laplace',
  });
  expect(report.tangled).toBeGreaterThan(0);
  expect(toData(mesh).quads.length).toBeGreaterThan(0);
  expect(validate(mesh)).toEqual([]);
});

test('flips a corner cell that the border turns over, or says that it is inverted', () => {
  const boundary = [{ to: (x, y) => (x === 1 && y === 0 ? [0.85, 0.15] : [x, y]) }];
  expect(validate(warp(grid(4), { boundary }).mesh)).toEqual([]);
  expect(warp(grid(4), { boundary, keepConnectivity: true }).report.unmet).toMatchObject([{ bound: 'inverted' }]);
});

test('refuses a boundary that no mesh can have', () => {
  const refused = (boundary) => expect(() => warp(channel, { boundary }));
  refused(shifted(0, 1.3)).toThrow('crosses');
  refused(shifted(20)).toThrow('across another border');
  refused([{ tag: 2, to: (x, y) => [6 - x, y] }]).toThrow('inside out');
  refused(shifted(Number.NaN)).toThrow('NaN');
  refused([...shifted(1), ...shifted(2)]).toThrow('is sent both');
  refused([{ tag: 'wall', to: (x, y) => [x, y] }]).toThrow('no line has the tag wall; there are 1, 2');
  refused([1, 2]).toThrow('1 new positions');
});

test('untangles scrambled vertices at any scale, and leaves the border', () => {
  forAll(
    fc.tuple(fc.nat(), fc.constantFrom(0.2, 1, 5), fc.constantFrom(1e-6, 1, 1e4)),
    12,
    ([seed, throwing, scale]) => {
      const random = randomNumbers(seed);
      const data = toData(channel);
      const coords = data.coords.map(
        (x, i) => scale * (100 + x + (channel.onBorder[i >> 1] ? 0 : throwing * (2 * random() - 1))),
      );
      const { mesh, report } = untangle(toMesh({ ...data, coords }));
      expect(report.tangled).toBeGreaterThan(0);
      expect(validate(mesh)).toEqual([]);
      expect(coords.every((x, i) => !channel.onBorder[i >> 1] || x === mesh.coords[i])).toBe(true);
    },
  );
});

test('untangles one stray vertex locally', () => {
  const given = grid(20);
  given.coords[2 * 220] += 0.12;
  const { mesh } = untangle(given);
  expect(validate(mesh)).toEqual([]);
  expect(mesh.coords.filter((x, i) => x !== given.coords[i]).length).toBeLessThan(120);
});
