import { expect, test } from 'vitest';
import { adapt, adaptiveLoop, estimate, solveTransport, timeLoop, transfer } from '../../src/index.ts';
import { cellsOf, close, cubes, gradientError, sampled } from './solids.js';

const fieldOf = (mesh, f, name = 'u') => ({ name, on: 'vertex', components: 1, values: sampled(mesh, f) });
const integralOf = (mesh, values) =>
  cellsOf(mesh).reduce(
    (sum, { corners, volume }) => sum + (volume * [...corners].reduce((total, v) => total + values[v], 0)) / 4,
    0,
  );

test.each([1, 0.01, 0.0001])('ZZ finds the error of a quadratic on cells of height %d', (height) => {
  const mesh = cubes(8, [1, 1, height]);
  const field = fieldOf(mesh, (x, y, z) => x * x + y * y + (z / height) ** 2);
  const truth = gradientError(mesh, field.values, (x, y, z) => [2 * x, 2 * y, (2 * z) / height ** 2]);
  const effectivity = estimate(mesh, [field]).report.error / truth;
  expect(effectivity).toBeGreaterThan(0.8);
  expect(effectivity).toBeLessThan(1.2);
});

test.each(['zz', 'zz-patchwise', 'hessian', 'edge'])(
  '%s asks for cells stretched along a layer, and finds no error at a kink between regions',
  (estimator) => {
    const mesh = cubes(6, [1, 1, 1], (x) => (x < 0.5 ? 1 : 2));
    const { metric } = estimate(mesh, [fieldOf(mesh, (x, y, z) => 100 * z * z + x * x + y * y)], {
      estimator,
      cells: 5000,
    });
    const centre = sampled(mesh, (x, y, z) => Math.hypot(x - 1 / 3, y - 0.5, z - 0.5)).findIndex(
      (distance) => distance < 1e-9,
    );
    expect(metric[6 * centre + 5] / metric[6 * centre]).toBeGreaterThan(5);
    expect(estimate(mesh, [fieldOf(mesh, (x, y) => Math.abs(x - 0.5) + y)], { estimator }).report.error).toBeLessThan(
      1e-10,
    );
  },
);

test('conservative transfer keeps integrals and linear fields', () => {
  const [from, to] = [cubes(4), adapt(cubes(2), { metric: 0.3 }).mesh];
  const linear = (x, y, z) => 1 + x - 2 * y + 3 * z;
  const density = {
    name: 'd',
    on: 'cell',
    components: 1,
    values: Float64Array.from(from.volume.regions, (_, t) => t % 7),
  };
  const fields = [fieldOf(from, (x, y, z) => Math.exp(3 * x * y - z)), fieldOf(from, linear, 'v'), density];
  const { mesh, report } = transfer(from, to, { fields, conservative: true });
  expect(report.unmet).toEqual([]);
  expect(integralOf(mesh, mesh.vertexAttributes[0].values)).toBeCloseTo(integralOf(from, fields[0].values), 12);
  expect([...mesh.vertexAttributes[1].values]).toEqual(close([...sampled(mesh, linear)], 10));
  const mass = (given, { values }) => cellsOf(given).reduce((sum, { volume }, t) => sum + volume * values[t], 0);
  expect(mass(mesh, mesh.volume.attributes[0])).toBeCloseTo(mass(from, density), 12);
  const plain = transfer(from, to, { fields }).mesh;
  expect(
    Math.abs(integralOf(plain, plain.vertexAttributes[0].values) - integralOf(from, fields[0].values)),
  ).toBeGreaterThan(1e-4);
});

test('the solver is exact on linear solutions, with fluxes and with a velocity', () => {
  const mesh = adapt(cubes(2), { metric: 0.25 }).mesh;
  const exact = (x, y, z) => x + 2 * y - z;
  expect([...solveTransport(mesh, { diffusion: 2, fixed: { left: 0 }, flux: { 2: 6 } })]).toEqual(
    close([...sampled(mesh, (x) => 3 * x)], 7),
  );
  const carried = solveTransport(mesh, { diffusion: 0.01, velocity: [1, 1, 1], source: 2, fixed: { all: exact } });
  expect([...carried]).toEqual(close([...sampled(mesh, exact)], 7));
  expect(() => solveTransport(mesh, { diffusion: 1, source: 1 })).toThrow(/does not settle/);
});

test('a thin box reaches the peak of the square with few, stretched cells, and a loop resumes to the same mesh', async () => {
  const solve = (mesh) => solveTransport(mesh, { diffusion: 1, source: 1, fixed: { 1: 0, 2: 0, 3: 0, 4: 0 } });
  const states = [];
  const options = { cells: 2500, passes: 4 };
  const { mesh, solution } = await adaptiveLoop(cubes(4, [1, 1, 0.01]), solve, {
    ...options,
    onPass: (state) => states.push(structuredClone(state)),
  });
  expect(Math.abs(Math.max(...solution[0].values) / 0.073671 - 1)).toBeLessThan(0.01);
  expect((await adaptiveLoop(cubes(4, [1, 1, 0.01]), solve, { ...options, resume: states[1] })).mesh).toEqual(mesh);
});

test('a loop in time keeps the mass', async () => {
  const masses = [];
  const solve = (mesh, [previous], at) => {
    masses.push(integralOf(mesh, previous.values));
    return solveTransport(mesh, { diffusion: 0.05 }, { ...at, previous: previous.values });
  };
  const initial = (x, y, z) => Math.exp(-10 * (x * x + y * y + z * z));
  const { mesh, solution } = await timeLoop(cubes(4), solve, { initial, cells: 1000, until: 0.3, step: 0.1 });
  expect(integralOf(mesh, solution[0].values)).toBeCloseTo(masses.at(-3), 8);
  expect(Math.max(...solution[0].values)).toBeLessThan(0.7);
});
