import { expect, test } from 'vitest';
import { adaptiveLoop, solveTransport, timeLoop, toData, triangulate, validate } from '../../src/index.ts';
import { cellAreas } from '../../src/mesh/fields.ts';
import { grid, pointsOf } from '../support.js';
import { centreValue, errorsOf, L_SHAPE, STRIP, slopeOf } from './problems.js';

const poisson = (mesh) => solveTransport(mesh, { diffusion: 1, source: 1, fixed: { all: 0 } });
const sample = (mesh, f) => pointsOf(mesh).map(([x, y]) => f(x, y));

test('−Δu = 1 converges to its centre value, and each reason to stop is told', async () => {
  const { mesh, solution, report } = await adaptiveLoop(grid(4), poisson, { cells: 3000 });
  validate(mesh);
  expect(Math.abs(centreValue(mesh, solution[0].values) - 0.073671)).toBeLessThan(1e-4);
  expect(report).toMatchObject({ stop: 'cells', unmet: [] });
  const outcome = async (options) => {
    const { stop, unmet, error } = (await adaptiveLoop(grid(4), poisson, options)).report;
    return [stop, unmet.map(({ bound }) => bound).join(), error <= options.tolerance];
  };
  expect(await outcome({ tolerance: 0.01 })).toEqual(['tolerance', '', true]);
  expect(await outcome({ tolerance: 0.001, cells: 300 })).toEqual(['cells', 'tolerance', false]);
  expect(await outcome({ tolerance: 0.001, minSize: 0.1 })).toEqual(['stagnation', 'tolerance', false]);
  expect(await outcome({ tolerance: 0.001, passes: 2 })).toEqual(['passes', 'tolerance', false]);
});

test('the L-shaped corner regains the best rate', async () => {
  const points = [];
  const exact = (x, y) => [L_SHAPE.value(x, y), ...L_SHAPE.gradient(x, y)];
  const solve = (mesh) => solveTransport(mesh, { diffusion: 1, fixed: { all: L_SHAPE.value } });
  for (const cells of [400, 1200, 3600]) {
    const { mesh, solution } = await adaptiveLoop(triangulate(L_SHAPE.domain, { size: 0.4 }).mesh, solve, { cells });
    points.push([mesh.triangleCount, errorsOf(mesh, solution[0].values, exact).h1]);
  }
  expect(slopeOf(points)).toBeLessThan(-0.47);
});

test('the solver gets the last solution and the fields of the given mesh', async () => {
  const given = grid(4);
  given.addAttribute('vertex', 'k').values.set(sample(given, (x, y) => x + 2 * y));
  const seen = [];
  await adaptiveLoop(
    given,
    (mesh, previous) => {
      const expected = sample(mesh, (x, y) => x + 2 * y);
      seen.push(previous?.map(({ name }) => name).join());
      for (const values of [mesh.vertexAttributes[0].values, previous?.[0].values ?? expected])
        for (const [v, value] of expected.entries()) expect(values[v]).toBeCloseTo(value, 12);
      return [expected, poisson(mesh)].map((values, i) => ({ name: 'pq'[i], on: 'vertex', components: 1, values }));
    },
    { cells: 200, passes: 3, adaptTo: ['q'] },
  );
  expect(seen).toEqual([undefined, 'p,q', 'p,q']);
});

test('a bad answer or option stops the loop with its cause', async () => {
  const loop = (solve, options) => adaptiveLoop(grid(2), solve, { cells: 100, ...options });
  await expect(loop(() => [1, 2])).rejects.toThrow(/pass 1: .*2 values, but the mesh has 9/);
  await expect(loop((mesh) => sample(mesh, () => Number.NaN))).rejects.toThrow(/pass 1: .*NaN/);
  await expect(loop(() => {})).rejects.toThrow(/no solution/);
  await expect(loop(poisson, { adaptTo: ['p'] })).rejects.toThrow(/no field "p"/);
  await expect(loop(() => expect.unreachable(), { minSize: 2, maxSize: 1 })).rejects.toThrow(/max-size/);
});

test('a moving front keeps its mass through 200 adaptations', async () => {
  const front = (x, y, _, t) => Math.tanh(20 * (x + 0.2 * y - 0.3 - 0.002 * t)) + 1;
  const mass = (mesh, values) =>
    cellAreas(mesh).reduce(
      (sum, area, t) => sum + (area * [0, 1, 2].reduce((s, k) => s + values[mesh.origins[3 * t + k]], 0)) / 3,
      0,
    );
  let [handed, lost] = [undefined, 0];
  const solve = (mesh, [{ values }], { pass, time, step }) => {
    if (pass > 1) lost += Math.abs(mass(mesh, values) / handed - 1);
    const next = sample(mesh, (x, y) => front(x, y, 0, time + step));
    handed = mass(mesh, next);
    return next;
  };
  const { report, history } = await timeLoop(grid(10), solve, { initial: front, until: 200, step: 1, cells: 300 });
  expect(report).toMatchObject({ passes: 200, time: 200, unmet: [] });
  expect(new Set(history.map(({ cells }) => cells)).size).toBeGreaterThan(10);
  expect(lost).toBeLessThan(1e-10);
});

test('the time error of a parabola is exact, and the step settles where it meets the tolerance', async () => {
  const solve = (mesh, _, { time, step }) => sample(mesh, () => 3 * (time + step) ** 2);
  const options = { initial: () => 0, until: 2, step: 0.01, timeTolerance: 0.01, cells: 8 };
  const { history, report } = await timeLoop(grid(2), solve, options);
  for (const { timeError, step } of history.slice(1)) expect(timeError).toBeCloseTo(Math.sqrt(3) * step ** 2, 9);
  expect(history.at(-2).step).toBeCloseTo(0.85 * Math.sqrt(0.01 / Math.sqrt(3)), 9);
  expect(report).toMatchObject({ time: 2, unmet: [] });
  const bounded = await timeLoop(grid(2), solve, { ...options, step: 0.1 });
  expect(bounded.report.unmet.map(({ bound }) => bound)).toEqual(['time-tolerance']);
});

test('the strip source is better on adapted meshes with fewer steps, and resumes exactly', async () => {
  const solve = (mesh, [{ values }], at) =>
    solveTransport(mesh, { ...STRIP.problem, theta: 0.6 }, { ...at, previous: values });
  const away = (mesh, values) => errorsOf(mesh, values, (x, y) => x > 0.02 && STRIP.exact(x, y)).h1;
  const uniform = grid(20);
  let values = new Float64Array(uniform.vertexCount);
  for (let time = 0; time < 150; time++) values = solve(uniform, [{ values }], { time, step: 1 });
  const states = [];
  const options = {
    initial: () => 0,
    until: 150,
    step: 1,
    timeTolerance: 1e-3,
    maxStep: 20,
    cells: 800,
    minArea: 2e-5,
  };
  const whole = await timeLoop(uniform, solve, { ...options, onPass: (state) => states.push(structuredClone(state)) });
  expect(whole.report.passes).toBeLessThanOrEqual(50);
  expect(away(whole.mesh, whole.solution[0].values)).toBeLessThan(away(uniform, values) / 2);
  const resumed = await timeLoop(uniform, solve, { ...options, resume: states.at(-4) });
  expect([toData(resumed.mesh), resumed.history]).toEqual([toData(whole.mesh), whole.history]);
});

test('a tolerance in time holds at every step, within the bounds on cells', async () => {
  const bump = (x, y, _, t) => (1 + 4 * t) * Math.exp(-30 * ((x - 0.3 - 0.4 * t) ** 2 + (y - 0.5) ** 2));
  const solve = (mesh, _, { time, step }) => sample(mesh, (x, y) => bump(x, y, 0, time + step));
  const { history, report } = await timeLoop(grid(8), solve, {
    initial: bump,
    until: 1,
    step: 0.1,
    tolerance: 0.8,
    minCells: 200,
  });
  expect(report.unmet).toEqual([]);
  for (const { error, cells } of history) expect([error <= 0.8, cells >= 190]).toEqual([true, true]);
});
