import { describe, expect, test } from 'vitest';
import {
  adaptToInterface,
  bisect,
  conform,
  cut,
  materialFractions,
  quadrature,
  signedDistance,
  track,
} from '../../src/levelset/index.ts';
import { check, meshData } from '../../src/mesh/index.ts';
import { cellsOf, cross, dot, minus, pointsOf, volumesOf } from './cubes.js';
import { cubes, sampled } from './solids.js';

const sphere =
  (cx = 0.5, cy = 0.5, cz = 0.5, r = 0.3) =>
  (x, y, z) =>
    Math.hypot(x - cx, y - cy, z - cz) - r;
const BALL = (4 / 3) * Math.PI * 0.3 ** 3;
const sum = (list) => list.reduce((total, x) => total + x, 0);
/** A tilted rectangle of 0.5 × 0.4 that reaches no wall. */
const crack = meshData({
  dimension: 3,
  coords: [0.23, 0.31, 0.3, 0.63, 0.31, 0.6, 0.63, 0.71, 0.6, 0.23, 0.71, 0.3],
  triangles: [0, 1, 2, 0, 2, 3],
});

function areaOfTag({ coords, triangles, regions }, tag) {
  let area = 0;
  for (const [row, own] of regions.entries()) {
    const [a, b, c] = pointsOf(coords, triangles.slice(3 * row, 3 * row + 3));
    const normal = cross(minus(b, a), minus(c, a));
    if (own === tag) area += Math.sqrt(dot(normal, normal)) / 2;
  }
  return area;
}

describe('split', () => {
  test("a sphere's volume converges at second order, and the pieces fill their cells", () => {
    const [coarse, fine] = [8, 16].map((n) => cut(cubes(n), { levelSet: sphere() }));
    const [first, second] = [coarse, fine].map(({ report }) => Math.abs(report.volumeInside / BALL - 1));
    expect(Math.log2(first / second)).toBeCloseTo(2, 0.7);
    const sums = new Float64Array(coarse.report.cells);
    for (const [t, { volume }] of cellsOf(coarse.mesh).entries()) sums[coarse.pieces.cells[t]] += volume;
    for (const volume of sums) expect(volume * 6 * 8 ** 3).toBeCloseTo(1, 11);
    expect(check(coarse.mesh).valid).toBe(true);
    expect(coarse.report).toMatchObject({ chains: 1, tag: 7, areaInside: coarse.report.volumeInside });
  });

  test.each([1, 2, 3, 4, 5])('the rules of order %i integrate monomials under a plane exactly', (order) => {
    const given = cubes(3);
    const result = cut(given, { levelSet: (x, y, z) => x + y + z - 0.9 });
    const factorial = (n) => (n > 1 ? n * factorial(n - 1) : 1);
    const [i, j] = [order - (order >> 1), order >> 1];
    const integral = ({ points, weights }) =>
      sum(weights.map((w, p) => w * points[3 * p] ** i * points[3 * p + 2] ** j));
    const [inside, face] = ['inside', 'interface'].map((on) => quadrature(result, { on, order }));
    const moment = factorial(i) * factorial(j);
    expect(integral(inside)).toBeCloseTo((moment * 0.9 ** (order + 3)) / factorial(order + 3), 13);
    expect(integral(face)).toBeCloseTo((Math.sqrt(3) * moment * 0.9 ** (order + 2)) / factorial(order + 2), 13);
    for (const x of face.normals) expect(x).toBeCloseTo(1 / Math.sqrt(3), 9);
    inside.cells.forEach((cell, p) => {
      const corners = pointsOf(given.coords, given.volume.tetrahedra.slice(4 * cell, 4 * cell + 4));
      expect(sum(corners.map(([x], k) => x * inside.barycentric[4 * p + k]))).toBeCloseTo(inside.points[3 * p], 12);
    });
  });

  test('a plane along faces cuts no cell, and keeps the tag of faces that have one', () => {
    const { report, mesh } = cut(cubes(4), { levelSet: 'z - 0.5' });
    expect(report).toMatchObject({ cutCells: 0, pieces: 384, interfaceFaces: 32, sharedEdges: 0 });
    expect(cut(mesh, { levelSet: '0.5 - z' }).report.sharedEdges).toBe(32);
  });
});

describe('conform', () => {
  test.each([
    ['a sphere', sphere()],
    ['one that grazes a wall', sphere(0.47, 0.52, 0.3001)],
    ['one through a corner', sphere(0.1, 0.2, 0.17, 0.33)],
    [
      'a gyroid',
      (x, y, z) =>
        Math.sin(6 * x) * Math.cos(6 * y) + Math.sin(6 * y) * Math.cos(6 * z) + Math.sin(6 * z) * Math.cos(6 * x),
    ],
  ])('%s leaves no dihedral under 8°, and the walls as they were', (_, levelSet) => {
    const given = cubes(8);
    given.vertexAttributes = [{ name: 'u', components: 1, values: sampled(given, (x, y, z) => x + 2 * y - z) }];
    const { mesh, report } = conform(given, { levelSet });
    expect(report.minDihedral).toBeGreaterThan(8);
    expect(check(mesh).valid).toBe(true);
    expect(volumesOf(mesh)[1] + volumesOf(mesh)[2]).toBeCloseTo(1, 12);
    for (let wall = 1; wall <= 6; wall++) expect(areaOfTag(mesh, wall)).toBeCloseTo(1, 12);
    const onInterface = pointsOf(
      mesh.coords,
      mesh.triangles.filter((_, i) => mesh.regions[Math.floor(i / 3)] === 7),
    );
    const misses = onInterface.map((point) => Math.abs(levelSet(...point)));
    expect(misses.filter((miss) => miss < 1e-5).length).toBeGreaterThan(0.85 * misses.length);
    const u = sampled(mesh, (x, y, z) => x + 2 * y - z);
    for (const [v, value] of mesh.vertexAttributes[0].values.entries()) expect(value).toBeCloseTo(u[v], 10);
  });

  test('an open surface is tagged with its area, and parts no regions', () => {
    for (const { mesh, report } of [conform(cubes(6), { surface: crack }), cut(cubes(6), { surface: crack })]) {
      expect(areaOfTag(mesh, 7)).toBeCloseTo(0.2, 9);
      expect(report.regions).toEqual([]);
      expect(Object.keys(volumesOf(mesh))).toEqual(['1']);
    }
  });

  test('a closed surface keeps its edges, and one that spans the mesh has two sides', () => {
    const small = cubes(1, [0.41, 0.33, 0.5]);
    const { report } = conform(cubes(6), { surface: { ...small, coords: small.coords.map((x) => x + 0.27) }, tag: 9 });
    expect(report.volumeInside).toBeCloseTo(0.41 * 0.33 * 0.5, 4);
    expect(report.minDihedral).toBeGreaterThan(8);
    const wide = meshData({ dimension: 3, coords: [-5, -5, 0.3, 9, -5, 0.3, -5, 9, 0.3], triangles: [0, 1, 2] });
    expect(conform(cubes(4), { surface: wide }).report).toMatchObject({
      volumeInside: expect.closeTo(0.3, 9),
      regions: [{ inside: 1, outside: 2 }],
    });
  });

  test('an angle that is missed is reported, and bad input names its cause', () => {
    const { report } = conform(cubes(2, [1, 1, 0.001]), { levelSet: 'x - 0.4', minAngle: 30 });
    expect(report.unmet).toMatchObject([{ bound: 'minAngle' }]);
    expect(() => conform(cubes(2), { levelSet: [1, 2] })).toThrow('2 values, but the mesh has 27');
    expect(() => conform(cubes(2), { levelSet: 'sqrt(x - 0.2)' })).toThrow('NaN at vertex 1');
    expect(() => conform(cubes(2), { polylines: [] })).toThrow('polylines cut a planar mesh');
  });
});

test('redistancing gives the distance and keeps the volume', () => {
  const given = cubes(12);
  const exact = sampled(given, sphere());
  const levelSet = sampled(given, (x, y, z) => sphere()(x, y, z) * Math.exp(2 * x));
  const { values, report } = signedDistance(given, { levelSet });
  expect(Math.max(...values.map((value, v) => Math.abs(value - exact[v])))).toBeLessThan(0.02);
  expect(Math.abs(report.areaChange / report.areaInside)).toBeLessThan(1e-4);
  expect(report.areaInside - report.areaChange).toBeCloseTo(cut(given, { levelSet }).report.volumeInside, 10);
  expect(signedDistance(given, { levelSet, pinned: true }).report.areaChange).toBeCloseTo(0, 13);
  expect(Math.abs(signedDistance(given, { surface: crack }).values[0])).toBeCloseTo(Math.hypot(0.23, 0.31, 0.3), 12);
});

test('bisection is nested and conforming, coarsens again, and keeps integrals', () => {
  const base = conform(cubes(3), { levelSet: 'x + y - 0.8' }).mesh;
  const first = bisect(base, { levelSet: sphere(0.3, 0.3, 0.3, 0.1), levels: 4 });
  const cells = cellsOf(first.mesh);
  first.mesh.volume.attributes.push({
    name: 'c',
    components: 1,
    values: Float64Array.from(cells, ({ points }) => points[0][0]),
  });
  const moved = { levelSet: sphere(0.7, 0.7, 0.7, 0.1), levels: 4 };
  const second = bisect(base, { ...moved, previous: first.mesh });
  const integral = (mesh) =>
    sum(
      cellsOf(mesh).map(({ volume }, t) => volume * mesh.volume.attributes.find(({ name }) => name === 'c').values[t]),
    );
  expect(integral(second.mesh)).toBeCloseTo(integral(first.mesh), 13);
  expect(second.report.cells).toBe(bisect(base, moved).report.cells);
  expect(Math.min(second.report.coarsened, second.report.refined)).toBeGreaterThan(0);
  expect(check(second.mesh).valid).toBe(true);
  expect(areaOfTag(second.mesh, 7)).toBeCloseTo(areaOfTag(base, 7), 12);
  const parents = cellsOf(base);
  for (const [t, { volume }] of cells.entries())
    expect((volume * 2 ** Math.floor(Math.log2(first.paths[t]))) / parents[first.roots[t]].volume).toBeCloseTo(1, 10);
  expect(() => bisect(cubes(3), { ...moved, previous: first.mesh })).toThrow('not made from this base');
});

test('cells that are adapted to a sphere see its volume better than as many regular ones', () => {
  const { report } = adaptToInterface(cubes(4), { levelSet: sphere(), cells: 2000 });
  const regular = cut(cubes(7), { levelSet: sphere() }).report;
  expect(Math.abs(report.cells / 2000 - 1)).toBeLessThan(0.05);
  expect(Math.abs(report.volumeInside - BALL)).toBeLessThan(Math.abs(regular.volumeInside - BALL));
});

test('tracking moves nested balls with the flow, and accounts for their mass', () => {
  const given = cubes(12);
  const fractions = materialFractions(
    given,
    [0.22, 0.12].map((r) => ({ levelSet: sphere(0.35, 0.5, 0.5, r) })),
  );
  const velocity = (x, y, _t, z) => [0.25, -(z - 0.5) * x, (y - 0.5) * x];
  const { report, fractions: moved } = track(given, { fractions, velocity, until: 1, steady: true });
  expect(report.materials[2].before / ((4 / 3) * Math.PI * 0.12 ** 3)).toBeCloseTo(1, 0.8);
  for (const { before, after, outflow } of report.materials) expect(after + outflow).toBeCloseTo(before, 12);
  expect(report.leastFraction).toBe(0);
  expect(report.sumError).toBeLessThan(1e-12);
  const inner = moved.filter((_, i) => i % 3 === 2);
  expect(sum(inner.map((share, v) => share * given.coords[3 * v])) / sum(inner)).toBeCloseTo(0.6, 1.5);
});
