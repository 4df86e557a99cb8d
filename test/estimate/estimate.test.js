import { describe, expect, test } from 'vitest';
import { estimate, InputError, LimitError } from '../../src/index.ts';
import { LINE } from '../../src/mesh/triangle/handles.ts';
import { grid } from '../support.js';
import { cornersOf, layer, sample, shake, trueErrors } from './sampling.js';

const ESTIMATORS = ['zz', 'zz-isotropic', 'hessian', 'edge'];
const bowl = (x, y) => x * x + 100 * y * y;
const wave = (x, y) => Math.sin(4 * x) * Math.cos(3 * y);
const of = (mesh, f, options, on) => estimate(mesh, [sample(mesh, f, on)], options);
const middle = (metric, n) => [...metric.subarray(3 * (n / 2) * (n + 2), 3 * (n / 2) * (n + 2) + 3)];

test.each([1, 100, 1e5])(
  'zz is within a tenth of the true error, which halves with the size, at aspect %d',
  (aspect) => {
    const truths = [12, 24, 48].map((n) => {
      const { mesh, f } = layer(grid(n), aspect, [5e5, 6.7e6], 1000);
      const { h1 } = trueErrors(mesh, f);
      expect(Math.abs(of(mesh, f).report.error / h1 - 1)).toBeLessThan(0.1);
      return h1;
    });
    expect(truths[1] / truths[2]).toBeCloseTo(2, 0);
  },
);

test.each(['vertex', 'cell'])('hessian gives the exact uniform metric of a quadratic on each %s', (on) => {
  const { metric } = of(
    shake(grid(8)),
    (x, y) => 2 * x * x + 2 * x * y + 3 * y * y + x,
    { estimator: 'hessian', cells: 1000 },
    on,
  );
  // The Hessian is (4 2; 2 6), and a unit triangle has area √3/4.
  const scale = (1000 * Math.sqrt(3)) / 4 / Math.sqrt(20);
  for (const [i, value] of metric.entries()) expect(value / scale).toBeCloseTo([4, 2, 6][i % 3], 3);
});

test('hessian makes the eigenvalues of a saddle positive', () => {
  const [m11, m12, m22] = middle(of(shake(grid(8)), (x, y) => x * x - 4 * y * y, { estimator: 'hessian' }).metric, 8);
  expect([m22 / m11, m12 / m11]).toEqual([expect.closeTo(4, 6), expect.closeTo(0, 6)]);
});

test('hessian estimates the L2 error, and edge the largest', () => {
  const mesh = shake(grid(20));
  const ratio = of(mesh, wave, { estimator: 'hessian' }).report.error / trueErrors(mesh, wave).l2;
  expect(ratio).toBeGreaterThan(0.9);
  expect(ratio).toBeLessThan(1.6);
  // Along a side of length h, x² is missed by h²/4.
  expect(of(grid(10), (x) => x * x, { estimator: 'edge' }).errors[110]).toBeCloseTo(0.01 / 4, 12);
});

test('zz finds the stretch of the Hessian in one pass, and zz-isotropic makes none', () => {
  const [m11, , m22] = middle(of(grid(12), bowl, { cells: 5000 }).metric, 12);
  expect(m22 / m11).toBeCloseTo(100, 3);
  const [a, b, c] = middle(of(grid(12), bowl, { estimator: 'zz-isotropic' }).metric, 12);
  expect([b, c]).toEqual([0, a]);
});

describe.each(ESTIMATORS)('%s', (estimator) => {
  test.each(['vertex', 'cell'])('a constant or linear field on each %s asks for the coarsest mesh', (on) => {
    const mesh = shake(grid(6), (x, y) => [5e5 + 100 * x, 6.7e6 + 100 * y]);
    for (const f of [() => 0, () => 1e7 / 3, (x, y) => 0.3 * (x - 5e5) - 0.7 * (y - 6.7e6)]) {
      const { metric, report } = of(mesh, f, { estimator, cells: 10000 }, on);
      expect(report).toMatchObject({ error: 0, predictedCells: 9, unmet: [] });
      expect(metric[0]).toBeCloseTo(50 ** -2, 12);
    }
  });

  test.each(['line', 'region'])('a kink or jump at a %s is no error', (kind) => {
    const mesh = grid(8);
    const kink = (x, y) => Math.abs(x - 0.5) + y;
    expect(of(mesh, kink, { estimator }).report.error).toBeGreaterThan(1e-4);
    for (let h = 0; h < 3 * mesh.triangleCount; h++) {
      const onLine = [mesh.origins[h], mesh.target(h)].every((v) => mesh.coords[2 * v] === 0.5);
      if (kind === 'line' && onLine) mesh.markEdge(h, LINE, 7);
      if (kind === 'region' && mesh.coords[2 * mesh.origins[h]] > 0.5) mesh.regions[Math.floor(h / 3)] = 1;
    }
    expect(of(mesh, kink, { estimator }).report.error).toBe(0);
    expect(of(mesh, (x, y) => (x > 0.5 ? 9 + y : x), { estimator }, 'cell').report.error).toBe(0);
  });

  test('a tolerance gives the cells that predict it', () => {
    const mesh = shake(grid(10));
    const { predictedError } = of(mesh, wave, { estimator, cells: 3000 }).report;
    const cells = of(mesh, wave, { estimator, tolerance: predictedError / 2 }).report.predictedCells;
    expect(cells / 3000).toBeCloseTo(estimator.startsWith('zz') ? 4 : 2, 1);
  });

  test('the metric is positive definite and within its bounds in a thin turned layer', () => {
    const { mesh, f } = layer(grid(10), 1e5);
    const { metric } = of(mesh, f, { estimator, minSize: 1e-5, maxSize: 0.05, maxAspect: 1000 });
    for (let i = 0; i < metric.length; i += 3) {
      const [mean, radius] = [
        (metric[i] + metric[i + 2]) / 2,
        Math.hypot((metric[i] - metric[i + 2]) / 2, metric[i + 1]),
      ];
      expect(mean + radius).toBeLessThan(1.001 * Math.min(1e10, 1e6 * (mean - radius)));
      expect(mean - radius).toBeGreaterThan(399.9);
    }
  });
});

test('the components of a vector add up, and several fields count alike whatever their units', () => {
  const mesh = shake(grid(8));
  expect(of(mesh, (x, y) => [3 * wave(x, y), 4 * wave(x, y)]).report.error).toBeCloseTo(
    5 * of(mesh, wave).report.error,
    10,
  );
  const both = (unit) =>
    estimate(mesh, [sample(mesh, wave), sample(mesh, (x, y) => unit * bowl(x, y), 'cell')]).report.error;
  expect(both(1e9)).toBeCloseTo(both(1), 10);
});

test('residuals weigh the errors and draw the cells', () => {
  const mesh = grid(10);
  const residuals = Array.from({ length: 200 }, (_, t) => (cornersOf(mesh, t)[0][0] < 0.5 ? 16 : 1));
  const { errors, metric } = of(mesh, bowl, { estimator: 'residual', residuals, cells: 5000 });
  expect(errors[104] / errors[114]).toBeCloseTo(4, 2);
  expect(metric[3 * 57] / metric[3 * 63]).toBeCloseTo(4, 0);
});

test('a tolerance that the least size forbids is reported, and one that needs too many cells refused', () => {
  expect(of(grid(6), wave, { tolerance: 1e-4, minSize: 0.1 }).report.unmet).toMatchObject([{ bound: 'tolerance' }]);
  expect(() => of(grid(6), wave, { tolerance: 1e-5 })).toThrow(LimitError);
});

test('bad fields, cells and options are named', () => {
  const mesh = grid(2);
  expect(() => of(mesh, (x, y) => (x === 1 && y === 0 ? Number.NaN : 0))).toThrow('field "u" is NaN at vertex 3');
  expect(() => estimate(mesh, [sample(grid(3), wave)])).toThrow('16 values, but the mesh has 9 vertices');
  const bad = [
    { cells: 0 },
    { cells: 5, tolerance: 1 },
    { estimator: 'x' },
    { estimator: 'residual' },
    { p: 2 },
    { minSize: 2, maxSize: 1 },
  ];
  for (const options of bad) expect(() => of(mesh, wave, options)).toThrow(InputError);
  mesh.coords[9] = -0.2;
  expect(() => of(mesh, wave)).toThrow('cell 1 is inverted');
});
