import { expect, test } from 'vitest';
import { nurbsPatch, remesh, toData, validate } from '../../src/index.ts';
import { FormulaFunction } from '../../src/surface/model/level-function.ts';
import { implicit, largest, offTorus, samplesOf, torus, verticesOf, volumeOf } from './shapes.js';

const SOUND = { folds: 0, selfIntersections: 0, unmet: [] };
const STEPS = { implicit: 'tanh(20*y) - tanh(20*(x-y) - 10) - z', box: [-1, -1, -2.5, 1, 1, 2.5] };

test.each([
  'sin(x*y) / cos(z) - tan(x)^3 + 2^y',
  'asin(x) * acos(y) + atan(z) + atan2(x, y)',
  'sinh(x) * cosh(y) - tanh(z) * exp(x) + log(y) * log10(z)',
  'sqrt(x) * cbrt(y) + hypot(x, y, z) - abs(x - z) + min(x, y) * max(y, z)',
])('the gradient of %s matches its differences', (formula) => {
  const [f, gradient, at] = [new FormulaFunction(formula), new Float64Array(3), [0.3, 0.5, 0.7]];
  f.evaluate(at, 0, gradient);
  const shifted = (k, step) => f.evaluate(at.with(k, at[k] + step), 0);
  for (const k of [0, 1, 2]) expect(gradient[k]).toBeCloseTo((shifted(k, 1e-6) - shifted(k, -1e-6)) / 2e-6, 7);
});

test.each([['x^2 + y^2 + z^2 - 0.64'], [(x, y, z) => Math.hypot(x, y, z) - 0.8]])(
  'a sphere holds its tolerance, with vertices on it',
  (sphere) => {
    const { mesh, report } = implicit(sphere, { tolerance: 0.01 });
    const off = (point) => Math.abs(Math.hypot(...point) - 0.8);
    expect(validate(mesh)).toEqual([]);
    expect(report).toMatchObject({ ...SOUND, closed: true, euler: 2 });
    expect(largest(verticesOf(mesh), off)).toBeLessThan(1e-9);
    expect(largest(samplesOf(mesh), off)).toBeLessThanOrEqual(report.distance);
    expect(report.distance).toBeLessThanOrEqual(0.01);
    // Equilateral triangles with that gap at their centres would be 387.
    expect(report.cells).toBeLessThan(700);
    expect(volumeOf(mesh)).toBeGreaterThan(2);
  },
);

test('Example 1 of Dassi and Si has their count and even 6D angles', () => {
  const { report } = implicit('(x/0.8)^2 + (y/0.8)^2 + (z/0.4)^2 - 1', { size: 0.1 });
  expect(Math.abs(report.cells / 7390 - 1)).toBeLessThan(0.2);
  expect(report.angles6D.percentile).toBeGreaterThan(25);
});

test('cells and stretch grow with the anisotropy, from a crude start', () => {
  const reports = [0.2, 1, 2].map(
    (anisotropy) => remesh({ ...STEPS, resolution: 8 }, { size: 0.4, anisotropy }).report,
  );
  for (const report of reports) expect(report).toMatchObject({ ...SOUND, euler: 1 });
  for (const i of [1, 2]) {
    expect(reports[i].cells).toBeGreaterThan(1.5 * reports[i - 1].cells);
    expect(reports[i].angles.percentile).toBeLessThan(reports[i - 1].angles.percentile);
  }
  expect(reports[2].distanceShare).toBeLessThan(0.002);
});

test.each([
  'max(abs(x) - 0.5, abs(y) - 0.4, abs(z) - 0.3)',
  'hypot(max(abs(x)-0.5,0), max(abs(y)-0.4,0), max(abs(z)-0.3,0)) + min(max(abs(x)-0.5, abs(y)-0.4, abs(z)-0.3), 0)',
])('the box %s comes out exactly', (formula) => {
  const { mesh, report } = implicit(formula, { tolerance: '1%' });
  expect(report).toMatchObject({ ...SOUND, cells: 12, features: { patches: 6, curves: 12, corners: 8 } });
  expect(volumeOf(mesh)).toBeCloseTo(0.48, 9);
});

test('curved creases stay sharp, and the tip of a cone is a vertex', () => {
  const drilled = implicit(
    'max(abs(z) - 0.6, x^2 + y^2 + z^2 - 0.6, 0.3 - hypot(x, y), 0.2 - hypot(y, z))',
    { size: 0.2, anisotropy: 0.3 },
    32,
  );
  expect(drilled.report).toMatchObject({ ...SOUND, euler: -4, features: { patches: 6 } });
  const { mesh, report } = implicit('max(hypot(x, y) + 0.5 * z - 0.3, -0.5 - z)', { size: 0.2, anisotropy: 0 });
  const [points, { lines }] = [verticesOf(mesh), toData(mesh)];
  expect(report).toMatchObject(SOUND);
  expect(points.some(([x, y, z]) => Math.hypot(x, y, z - 0.6) < 1e-7)).toBe(true);
  expect(lines.length).toBeGreaterThan(20);
  for (const [x, y, z] of Array.from(lines, (v) => points[v]))
    expect(Math.hypot(Math.hypot(x, y) - 0.55, z + 0.5)).toBeLessThan(1e-9);
});

test('borders lie on the walls that they are named after', () => {
  const { mesh } = implicit('x^2 + y^2 - 0.25 - 0.1 * z^2', { cells: 500 });
  const [points, { lines, lineTags, tagNames }] = [verticesOf(mesh), toData(mesh)];
  expect(new Set(Array.from(lines, (v, i) => `${tagNames.get(lineTags[i >> 1])} ${points[v][2]}`))).toEqual(
    new Set(['z-min -1', 'z-max 1']),
  );
  expect(Math.abs(mesh.triangleCount / 500 - 1)).toBeLessThan(0.05);
});

test.each([
  ['x +* y', /at character 4/],
  ['x^2 + y^2 + z^2 + 1', /no zero in the box.* at \(/],
  ['(x - 0.2)^2 + y^2 - z^2', /gradient vanishes on the surface at \(0.2, 0, 0\)/],
  ['(x^2 + y^2 + z^2 - 0.5)^2', /gradient vanishes/],
  ['sqrt(x) - z', /no value at \(-1/],
  ['1 / x - z', /without a zero at \(0,/],
])('%s is refused with the place', (formula, message) => {
  expect(() => implicit(formula, { size: 0.3 })).toThrow(message);
});

test('a parametric torus is joined at its seams and held to the tolerance', () => {
  const { mesh, report } = remesh({ patches: [torus] }, { tolerance: 0.02 });
  expect(report).toMatchObject({ ...SOUND, closed: true, euler: 0 });
  expect(largest(verticesOf(mesh), offTorus)).toBeLessThan(1e-12);
  expect(largest(samplesOf(mesh), offTorus)).toBeLessThanOrEqual(0.02);
});

test('a rational patch is an exact cylinder', () => {
  const arc = [
    [1, 0, 1],
    [1, 1, Math.SQRT1_2],
    [0, 1, 1],
    [-1, 1, Math.SQRT1_2],
    [-1, 0, 1],
  ];
  const nurbs = {
    points: arc.map(([x, y, w]) => [0, 2].map((z) => [x, y, z, w])),
    degrees: [2, 1],
    knots: [
      [0, 0, 0, 1, 1, 2, 2, 2],
      [0, 0, 1, 1],
    ],
  };
  const { mesh, report } = remesh({ patches: [nurbsPatch(nurbs)] }, { size: 0.3, anisotropy: 0 });
  expect(report).toMatchObject({ ...SOUND, euler: 1, features: { corners: 4 } });
  expect(largest(verticesOf(mesh), ([x, y]) => Math.abs(Math.hypot(x, y) - 1))).toBeLessThan(1e-12);
  expect(() => nurbsPatch({ ...nurbs, degrees: [3, 1] })).toThrow(/need 9 rising knots/);
});

test('the knife edge of a thin lens is no fault', () => {
  const { report } = implicit('max(hypot(x, y, z - 3.9) - 4, hypot(x, y, z + 3.9) - 4)', { size: 0.2 }, 32);
  expect(report).toMatchObject({ unmet: [], euler: 2, selfIntersections: 0 });
  expect(report.folds).toBeGreaterThan(10);
});
