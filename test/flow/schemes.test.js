import { readFileSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { transmissibilityMatrix } from '../../src/flow/cut/element.ts';
import { cartesianGrid, meshFractures, solveFlow, toMesh, voronoiGrid } from '../../src/index.ts';
import { scratch } from '../cli/run.js';
import { DEGENERATE, forAll, placements } from '../support.js';
import { cellErrors, distortedGrid, obliqueFracture, onAllSides, SMOOTH, SOURCE_AND_SINK, trace } from './problems.js';

const sides = { left: { pressure: 1 }, right: { pressure: 0 } };
const squares = (columns) => cartesianGrid({ columns, quads: true });
const CONDUIT = { aperture: 1e-3, permeability: 5e3 };
const BARRIER = { aperture: 1e-3, permeability: 1e-4 };
const linear = (x, y) => 1 + 2 * x - 3 * y;
const field = (components, values) => ({ name: 'permeability', components, values: Float64Array.from(values) });

describe.each(['mimetic', 'xfem'])('%s', (scheme) => {
  const solve = (mesh, options) => solveFlow(mesh, { scheme, sides, ...options });
  const upscaled = (mesh, options) => solve(mesh, options).report.effectivePermeability;

  test.each([
    ['quads, some not convex', () => distortedGrid(9, 0.45)],
    ['octagons that are not convex', () => distortedGrid(6, 0.35, true)],
    ['Voronoi cells', () => voronoiGrid(meshFractures([], { size: 0.05, domain: [0, 0, 1, 1] }).mesh).mesh],
  ])('a linear pressure and its flux are exact under a full tensor on %s', (_, make) => {
    const line = { from: [0, 0.1], to: [1, 0.8] };
    const result = solve(make(), { permeability: [100, 30, 10], sides: onAllSides(linear), line });
    expect(cellErrors(result, linear).largest).toBeLessThan(1e-10);
    for (const { x, y, pressure } of result.report.line) expect(pressure).toBeCloseTo(linear(x, y), 10);
    expect(result.report.sideFluxes.left).toBeCloseTo(100 * 2 - 30 * 3, 7);
    expect(result.report.sideFluxes.bottom).toBeCloseTo(30 * 2 - 10 * 3, 7);
  });

  test.each([
    ['a smooth pressure', SMOOTH],
    ['the pressure beside a conduit', obliqueFracture(1e-4, 1e4)],
    ['the pressure beside a leaky barrier', obliqueFracture(1e-4, 1e-4)],
    ['the pressure beside a tight barrier', obliqueFracture(1e-4, 1e-9)],
  ])('%s converges at second order', (_, { exact, options }) => {
    const [coarse, fine] = [8, 32].map((n) => cellErrors(solve(distortedGrid(n, 0.3), options), exact).rms);
    expect(Math.log2(coarse / fine) / 2).toBeGreaterThan(1.75);
  });

  test.each([0.37, 1e-3, 1e-5, 1e-6, 1e-7, 1e-10, -1e-10, 0])('a cut of %d of a cell does no harm', (share) => {
    const at = (4 + share) / 8;
    expect(upscaled(squares(8), { traces: [trace(0, at, 1, at, CONDUIT)] })).toBeCloseTo(6, 10);
    expect(upscaled(squares(8), { traces: [trace(at, 0, at, 1, BARRIER)] })).toBeCloseTo(1 / 11, 10);
    // Past every vertex on the diagonal, with the gradient along it.
    const along = (x, y) => x + y;
    const diagonal = solve(squares(8), {
      traces: [trace(at - 0.5, 0, at + 0.5, 1, CONDUIT)],
      sides: onAllSides(along),
    });
    expect(cellErrors(diagonal, along).largest).toBeLessThan(1e-10);
  });

  test.each(Object.keys(DEGENERATE))('with %s, fractures like the matrix are unseen, and others balance', (kind) => {
    forAll(fc.tuple(DEGENERATE[kind], placements), 3, ([rows, { scale, place }]) => {
      const traces = [...rows, [0.1, 0.1, 0.2, 0.3]].map(([a, b, c, d]) => ({ points: [place(a, b), place(c, d)] }));
      const mesh = cartesianGrid({ columns: 6, quads: true, box: [...place(0, 0), ...place(1, 1)] });
      expect(upscaled(mesh, { traces, aperture: 1e-15 * scale, fracturePermeability: 1 })).toBeCloseTo(1, 9);
      for (const fracturePermeability of [1e8, 1e-8])
        expect(solve(mesh, { traces, aperture: 1e-3 * scale, fracturePermeability }).report.imbalance).toBeLessThan(
          1e-7,
        );
    });
  });

  test('crossings and tips give what a fine conforming grid does', () => {
    const traces = [trace(0.11, 0.31, 0.83, 0.64, CONDUIT), trace(0.55, 0.17, 0.42, 0.88, BARRIER)];
    const { mesh } = meshFractures(traces, { size: 0.008, domain: [0, 0, 1, 1] });
    const expected = solveFlow(mesh, { sides }).report.effectivePermeability;
    expect(Math.abs(upscaled(squares(30), { traces }) / expected - 1)).toBeLessThan(0.02);
  });

  test('a barrier that stops just short of the border is closed by the snap distance only', () => {
    const traces = [trace(0.43, 0, 0.43, 1 - 1e-5, { aperture: 1e-3, permeability: 0 })];
    expect(upscaled(squares(8), { traces })).toBeCloseTo(0, 12);
    expect(upscaled(squares(8), { traces, snap: 0 })).toBeGreaterThan(1e-5);
  });

  test('traces that overlap add up, and what is left out is named', () => {
    const twice = [trace(-1, 0.3, 1, 0.3, CONDUIT), trace(0, 0.3, 1, 0.3, { aperture: 2e-3, permeability: 1e3 })];
    const { report } = solve(squares(8), { traces: [...twice, trace(0, 1, 1, 1), trace(0.6, 0.6, 0.6, 0.6)] });
    expect(report.effectivePermeability).toBeCloseTo(8, 10);
    expect(report.cut.length.after).toBeCloseTo(2, 12);
    expect(report.cut.dropped).toEqual([
      { id: 1, reason: 'outside', length: expect.closeTo(1, 12) },
      { id: 3, reason: 'on-boundary', length: expect.closeTo(1, 12) },
      { id: 4, reason: 'too-short', length: 0 },
    ]);
  });

  test('the fractures of the mesh stay, with their own properties', () => {
    const { mesh } = meshFractures([trace(0, 0.7, 1, 0.7)], { size: 0.1, domain: [0, 0, 1, 1] });
    const options = { traces: [trace(0, 0.3, 1, 0.3, CONDUIT)], aperture: 0.01, fracturePermeability: 100 };
    expect(upscaled(mesh, options)).toBeCloseTo(7, 9);
  });

  test.each([
    [2, [4, 2], [1, 3]],
    [3, [4, 0, 2], [1, 0, 3]],
    [4, [4, 0, 0, 2], [1, 0, 0, 3]],
    [9, [4, 0, 0, 0, 2, 0, 0, 0, 7], [1, 0, 0, 0, 3, 0, 0, 0, 7]],
  ])('layers with a field of %d components are in series', (components, first, second) => {
    const layers = (...rows) => ({ ...distortedGrid(2, 0), cellAttributes: [field(components, rows.flat())] });
    expect(upscaled(layers(first, second, first, second))).toBeCloseTo(1.6, 12);
    const sealed = first.map(() => 0);
    expect(upscaled(layers(first, sealed, first, sealed))).toBeCloseTo(0, 12);
  });

  test('transient flow follows the series solution', () => {
    const transient = { until: 0.01, steps: 200, porosity: 0.2, compressibility: 0.5 };
    const series = [1, 2, 3, 4].reduce((sum, n) => sum + 2 * (-1) ** n * Math.exp(-((n * Math.PI) ** 2) * 0.1), 1);
    expect(solve(distortedGrid(16, 0.3), { transient }).report.sideFluxes.right).toBeCloseTo(series, 2);
  });
});

test('on a whole triangle XFEM is the Raviart–Thomas element', () => {
  // The mass matrix of (x − corner) / (2 area), for the sides opposite the corners (0, 1), (0, 0) and (1, 0).
  const mass = [
    [1 / 3, 0, -1 / 6],
    [0, 1 / 6, 0],
    [-1 / 6, 0, 1 / 3],
  ];
  const mesh = toMesh({ coords: [0, 0, 1, 0, 0, 1], triangles: [0, 1, 2] });
  const matrix = transmissibilityMatrix(mesh, [0, 1, 2], [1, 0, 1], 'xfem');
  for (const [i, row] of mass.entries())
    for (const j of [0, 1, 2])
      expect(row.reduce((sum, value, k) => sum + value * matrix[3 * k + j], 0)).toBeCloseTo(+(i === j), 13);
});

test('the three schemes agree on the source and the sink', () => {
  const { traces, options } = SOURCE_AND_SINK;
  const along = (mesh, choice) =>
    solveFlow(mesh, { ...options, ...choice, line: { from: [0, 0], to: [1, 1] } }).report.line.map((at) => at.pressure);
  const expected = along(meshFractures(traces, { size: 0.015, maxSize: 0.015, domain: [0, 0, 1, 1] }).mesh, {});
  const range = Math.max(...expected) - Math.min(...expected);
  for (const scheme of ['mimetic', 'xfem']) {
    const errors = along(squares(40), { scheme, traces }).map((pressure, i) => pressure - expected[i]);
    expect(Math.hypot(...errors) / Math.sqrt(errors.length) / range).toBeLessThan(0.01);
  }
});

test('what a scheme cannot do is refused', () => {
  const solve = (options, mesh = squares(2)) => solveFlow(mesh, { sides, ...options });
  expect(() => solve({ scheme: 'mpfa' })).toThrow(/one of two-point, mimetic, xfem/);
  expect(() => solve({ permeability: [2, 1, 2] })).toThrow(/use the scheme mimetic/);
  expect(() => solve({ scheme: 'xfem', permeability: [1, 2, 1] })).toThrow(/kxx kyy > kxy²/);
  expect(() => solve({ traces: [trace(3, 3, 4, 4)] })).toThrow(/none of the 1 traces/);
  expect(() => solve({ sourceDensity: 'log(x - 2)' })).toThrow(/source density is NaN/);
  const skew = { ...distortedGrid(1, 0), cellAttributes: [field(4, [2, 1, 0, 2])] };
  expect(() => solve({ scheme: 'mimetic' }, skew)).toThrow(/not symmetric/);
});

test('the command cuts a grid, and solves again on the polygons that it wrote', () => {
  const { run, json, path } = scratch();
  writeFileSync(path('t.csv'), 'id,x0,y0,x1,y1,aperture\n1,0,0.3,1,0.6,0.01\n2,0.4,0.1,0.55,0.9,0.02\n');
  const rock = '--left 1 --right 0 --fracture-permeability 100 --permeability 2,0.5,1';
  const first = json(`flow --grid 7 --fractures t.csv ${rock} -o p.vtu`);
  expect(first).toMatchObject({ scheme: 'mimetic', cut: { gridCells: 49, dropped: [] }, unmet: [] });
  expect(readFileSync(path('p.vtu'), 'utf8')).toContain('fracture_pressure');
  const again = json(`flow p.vtu --scheme mimetic ${rock}`);
  expect([again.cells, again.throughFlow]).toEqual([first.cells, expect.closeTo(first.throughFlow, 10)]);
  expect(json(`flow p.vtu --scheme xfem ${rock}`).imbalance).toBeLessThan(1e-12);
  expect(
    json('flow --grid 4 --scheme xfem --left 2*y --right flux:0*y --source-density 3').sideFluxes.left,
  ).toBeCloseTo(3, 10);
  expect(run('flow --grid 4 --scheme xfem --connections c.csv')).toMatchObject({ status: 2 });
});
