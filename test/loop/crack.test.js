import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import * as built from '../../dist/src/index.js';
import { jumpsOf, pullFibre } from '../../examples/crack/fibre.js';
import { measureState, minimise } from '../../examples/crack/solver.js';
import { adaptiveLoop, crackResiduals, estimate, symmetricSolver, toData, toMesh } from '../../src/index.ts';
import { writeVtu } from '../../src/io/index.ts';
import { scratch } from '../cli/run.js';
import { grid, pointsOf } from '../support.js';

const estimator = 'residual-weighted';
const material = { lambda: 2, mu: 3, epsilon: 0.1, eta: 0 };
const sum = (values) => values.reduce((total, value) => total + value, 0);

/** A vertex field with the residual whose square has the given density. */
function withResidual(mesh, name, valueAt, density) {
  const area = 1 / mesh.triangleCount;
  return [
    { name, on: 'vertex', components: 1, values: Float64Array.from(pointsOf(mesh), ([x, y]) => valueAt(x, y)) },
    {
      name: `${name}_residual`,
      on: 'cell',
      components: 1,
      values: new Float64Array(mesh.triangleCount).fill(density * Math.sqrt(area)),
    },
  ];
}

test('on the reference triangle, the error is the residual times the norm of the gradient', () => {
  const half = Math.sqrt(3) / 2;
  const mesh = toMesh({ coords: [-half, -0.5, half, -0.5, 0, 1], triangles: [0, 1, 2] });
  const { report } = estimate(
    mesh,
    withResidual(mesh, 'u', (x, y) => 3 * x + 4 * y, 2),
    { estimator },
  );
  expect(report.error).toBeCloseTo(2 * 5 * Math.sqrt(1.5 * half), 12);
  expect(report).toMatchObject({ follows: ['u'], relative: false });
});

test('cells are stretched by the ratio of the residuals, and the predicted error is that of equation 25', () => {
  const mesh = grid(30);
  const fields = [...withResidual(mesh, 'u', (x) => x, 8), ...withResidual(mesh, 'v', (_, y) => y, 1)];
  const { metric, report } = estimate(mesh, fields, { estimator, cells: 5000 });
  const [xx, xy, yy] = metric.subarray(3 * (15 * 31 + 15));
  expect([Math.sqrt(xx / yy), xy / xx]).toEqual([expect.closeTo(8, 8), expect.closeTo(0, 8)]);
  // Thirteen cells touch an inner one, and 5,000 have the area 3√3 λ₁ λ₂ / 4 each. Fewer touch those at the border.
  const expected = Math.sqrt((2 * 13 * 8 * 4) / (Math.sqrt(27) * 5000));
  expect(report.predictedError / expected).toBeGreaterThan(0.95);
  expect(report.predictedError / expected).toBeLessThan(1);
});

test('the area of a cell goes as its residual to the power −2/3', () => {
  const mesh = grid(20);
  const fields = [...withResidual(mesh, 'u', (x) => x, 1), ...withResidual(mesh, 'v', (_, y) => y, 1)];
  for (const { values } of [fields[1], fields[3]]) for (let t = 400; t < 800; t++) values[t] *= 8;
  const { metric } = estimate(mesh, fields, { estimator });
  expect(metric[3 * (15 * 21 + 10)] / metric[3 * (5 * 21 + 10)]).toBeCloseTo(4, 8);
});

test('a residual that is missing or negative is refused', () => {
  const mesh = grid(2);
  const fields = withResidual(mesh, 'u', (x) => x, -1);
  expect(() => estimate(mesh, [fields[0]], { estimator })).toThrow(/needs a cell field "u_residual"/);
  expect(() => estimate(mesh, fields, { estimator })).toThrow(/negative in cell 1/);
  expect(() => crackResiduals(mesh, { ...material, displacement: [0], phase: [1] })).toThrow(/displacement/);
});

test('a uniform stretch with its uniform phase has no residual, but for the traction on a free border', () => {
  const mesh = grid(4);
  const displacement = pointsOf(mesh).flatMap(([, y]) => [0, 0.5 * y]);
  // v = α / (α + σ : E), with α = 2.5 and σ : E = (λ + 2μ) / 4.
  const phase = pointsOf(mesh).map(() => 2.5 / 4.5);
  const residuals = (held) =>
    crackResiduals(mesh, { ...material, displacement, phase, held })
      .slice(2)
      .map(({ values }) => values);
  for (const values of residuals(mesh.onBorder.slice(0, 25))) expect(sum(values)).toBeLessThan(1e-12);
  // The first triangle has a free edge at the bottom, where the traction is (0, 4).
  const [perimeter, diameter, product] = [(2 + Math.SQRT2) / 4, Math.SQRT2 / 4, 4 / 32 / Math.sqrt(27)];
  const expected = 4 * phase[0] ** 2 * Math.sqrt((perimeter * diameter) / product);
  expect([...residuals()[0].subarray(0, 2)]).toEqual([expect.closeTo(0, 12), expect.closeTo(expected, 12)]);
});

test("the estimate for a crack's profile halves with the size of the cells", () => {
  const [coarse, fine] = [20, 40].map((n) => {
    const mesh = grid(n);
    const points = pointsOf(mesh);
    const phase = points.map(([x]) => 1 - Math.cosh((1 - x) / 0.2) / Math.cosh(5));
    const fields = crackResiduals(mesh, { ...material, displacement: points.flatMap(() => [0, 0]), phase });
    return estimate(mesh, fields, { estimator }).errors.filter((_, t) => (t >> 1) % n >= n / 4);
  });
  expect(sum(coarse) / sum(fine)).toBeGreaterThan(1.9);
  expect(sum(coarse) / sum(fine)).toBeLessThan(2.3);
});

test('the solver gives a broken edge the energy of half a crack', () => {
  const mesh = built.cartesianGrid({ columns: 40, rows: 2 });
  const data = built.toData(mesh);
  const before = Float64Array.from({ length: mesh.vertexCount }, (_, v) => +(data.coords[2 * v] > 0));
  const [u, v] = minimise(mesh, before, new Float64Array(data.coords.length), material);
  expect(measureState(data, u.values, v.values, material).crack).toBeCloseTo(Math.tanh(5) / 4, 2);
});

test('a symmetric solver follows a matrix that changes a little, and one that changes much', () => {
  const solve = symmetricSolver();
  const exact = Array.from({ length: 200 }, (_, i) => Math.sin(i));
  for (const wobble of [0, 0.05, 1e3]) {
    // Springs between the unknowns of a lattice 10 wide, and one that stands alone.
    const entries = exact.flatMap((_, i) => [
      [i, i, 0.1],
      ...[i - 1, i - 10].flatMap((j) => {
        const stiffness = 1 + wobble * Math.cos(i * j) ** 2;
        return j > 0
          ? [
              [i, i, stiffness],
              [j, j, stiffness],
              [i, j, -stiffness],
            ]
          : [];
      }),
    ]);
    const load = exact.map(() => 0);
    for (const [i, j, value] of entries) {
      load[i] += value * exact[j];
      if (i !== j) load[j] += value * exact[i];
    }
    const [rows, columns, values] = [0, 1, 2].map((k) => entries.map((entry) => entry[k]));
    for (const [i, value] of solve({ rows, columns, values }, load).entries()) expect(value).toBeCloseTo(exact[i], 5);
  }
  expect(() => solve({ rows: [2], columns: [1], values: [1] }, [4, 7])).toThrow(/at \(2, 1\)/);
});

test('a steady loop follows one field with its residual', async () => {
  const solve = (mesh) => [...withResidual(mesh, 'u', (x) => x, 1), ...withResidual(mesh, 'v', (_, y) => y, 1)];
  const options = { estimator, adaptTo: ['u'], cells: 200, passes: 2, maxAspect: 16 };
  const { mesh, report } = await adaptiveLoop(grid(10), solve, options);
  const { coords, triangles } = toData(mesh);
  const spans = [0, 1].map((k) =>
    sum([...triangles].map((v, h) => Math.abs(coords[2 * v + k] - coords[2 * triangles[h - (h % 3)] + k]))),
  );
  expect(report.follows).toEqual(['u']);
  expect(spans[1] / spans[0]).toBeGreaterThan(8);
});

test('the commands take the residuals from a file', () => {
  const { json, run, path } = scratch();
  const mesh = grid(6);
  const fields = withResidual(mesh, 'u', (x, y) => x * y, 1);
  for (const { on, name, values } of fields) mesh.addAttribute(on, name).values.set(values);
  writeFileSync(path('u.vtu'), writeVtu(mesh));
  const { error } = estimate(mesh, fields, { estimator }).report;
  expect(json(`estimate u.vtu --field u --field u_residual --estimator ${estimator}`).error).toBeCloseTo(error, 12);
  expect(run(`estimate u.vtu --field u --estimator ${estimator}`)).toMatchObject({ status: 2 });
});

test('the fibre test breaks when the paper says, on stretched cells', async () => {
  const { steps } = await pullFibre({ cells: 700, start: 0.2, until: 0.5, step: 0.02 });
  const times = jumpsOf(steps).map(({ time }) => time);
  expect(Math.abs(times[0] - 0.24)).toBeLessThan(0.045);
  expect(Math.abs(times[1] - 0.37)).toBeLessThan(0.045);
  // The crack is 3 long and costs ½ a unit of length, and little is left to stretch.
  const { crack, elastic, aspect } = steps.at(-1);
  expect(crack).toBeGreaterThan(1.5);
  expect(crack).toBeLessThan(1.9);
  expect(elastic).toBeLessThan(Math.max(...steps.map((step) => step.elastic)) / 2);
  expect(aspect).toBeGreaterThan(10);
});
