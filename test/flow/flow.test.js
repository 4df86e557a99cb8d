import { expect, test } from 'vitest';
import {
  cartesianGrid,
  connectionList,
  generateNetwork,
  mergeQuads,
  meshFractures,
  solveFlow,
} from '../../src/index.ts';
import { readFractureProperties } from '../../src/io/index.ts';
import { loadTraces } from '../../src/node/index.ts';
import { bytes, grid, shared, testWithData } from '../support.js';
import { BENCHMARKS, curveError } from './problems.js';

const N = 8;
const domain = [0, 0, 1, 1];
const sides = { left: { pressure: 1 }, right: { pressure: 0 } };
const along = Array.from({ length: N }, (_, i) => [4 * (N + 1) + i, 4 * (N + 1) + i + 1]).flat();
const across = Array.from({ length: N }, (_, j) => [4 + j * (N + 1), 4 + (j + 1) * (N + 1)]).flat();

function squares(lines) {
  const mesh = grid(N, { lines });
  mergeQuads(mesh, { quads: true });
  return mesh;
}

test('a fracture along the flow adds its conductance', () => {
  const { report } = solveFlow(squares(along), {
    sides,
    aperture: 1e-3,
    fracturePermeability: 5e3,
    permeability: 2,
    viscosity: 4,
  });
  expect(report.effectivePermeability).toBeCloseTo(7, 11);
  expect(report.sideFluxes).toEqual({ left: expect.closeTo(-1.75, 11), right: expect.closeTo(1.75, 11) });
});

test('a barrier across the flow adds its resistance', () => {
  expect(
    solveFlow(squares(across), { sides, aperture: 1e-3, fracturePermeability: 1e-4 }).report.sideFluxes.right,
  ).toBeCloseTo(1 / 11, 12);
});

test('linear pressure is exact on irregular triangles', () => {
  const { mesh } = meshFractures([], { size: 0.03, domain });
  const { report } = solveFlow(mesh, {
    sides: { left: { flux: 2 }, right: { pressure: 1 } },
    line: { from: [0, 0.1], to: [1, 0.8] },
  });
  for (const { x, pressure } of report.line) expect(pressure).toBeCloseTo(3 - 2 * x, 6);
});

test.each([1e-8, 1e8])(
  'balances close at a contrast of %d, and a source leaves by the sides',
  (fracturePermeability) => {
    const { mesh } = meshFractures(generateNetwork({ count: 60, domain }).traces, { size: 0.03, domain, quads: true });
    const { report } = solveFlow(mesh, {
      sides,
      aperture: 1e-3,
      fracturePermeability,
      sources: [{ at: [0.4, 0.6], rate: 3 }],
    });
    expect(report.imbalance).toBeLessThan(1e-10);
    expect(report.sideFluxes.left + report.sideFluxes.right).toBeCloseTo(3, 9);
  },
);

test('transient flow follows the series solution', () => {
  const { report } = solveFlow(meshFractures([], { size: 0.02, maxSize: 0.02, domain }).mesh, {
    sides,
    transient: { until: 0.01, steps: 200, porosity: 0.2, compressibility: 0.5 },
  });
  const series = [1, 2, 3, 4].reduce((sum, n) => sum + 2 * (-1) ** n * Math.exp(-((n * Math.PI) ** 2) * 0.1), 1);
  expect(report.sideFluxes.right).toBeCloseTo(series, 2);
});

test('the connection list has the volumes, and a star of four becomes six connections', () => {
  const { volumes, pairs, matrixCells } = connectionList(squares([...along, ...across]), {
    aperture: 0.01,
    fracturePermeability: 1e4,
  });
  expect(volumes.reduce((sum, volume) => sum + volume)).toBeCloseTo(1.02, 12);
  expect(pairs.filter((volume, i) => i % 2 === 0 && Math.min(volume, pairs[i + 1]) >= matrixCells)).toHaveLength(
    2 * (N - 2) + 6,
  );
});

test('a problem with no answer is refused', () => {
  expect(() => solveFlow(squares([]), { sides: { left: { flux: 1 } } })).toThrow(/needs a pressure/);
  expect(() => solveFlow(squares(along), { sides })).toThrow(/no aperture/);
  expect(() => solveFlow(squares([]), { sides: { inlet: { pressure: 1 } } })).toThrow(/no side "inlet"/);
});

test('properties are read by id', () => {
  expect([...readFractureProperties(bytes('Permeability;ID\n0,5;4\n'))]).toEqual([[4, { permeability: 0.5 }]]);
  expect(() => readFractureProperties(bytes('id,aperture\n1,2\n1,3'))).toThrow(/line 3/);
});

for (const [curve, network, options] of BENCHMARKS) {
  testWithData(`the benchmark curve ${curve} is met within 1% rms of its range by each scheme`, async () => {
    const traces = await loadTraces(shared(`fractures/benchmark/${network}.csv`));
    const cells = cartesianGrid({ columns: 61, quads: true });
    for (const [mesh, choice] of [
      [meshFractures(traces, { size: 0.01, domain }).mesh, {}],
      [cells, { traces, scheme: 'mimetic' }],
      [cells, { traces, scheme: 'xfem' }],
    ]) {
      const solve = (line) => solveFlow(mesh, { ...options, ...choice, line }).report;
      expect(curveError(shared(`fractures/benchmark/ref_${curve}.csv`), solve)).toBeLessThan(0.01);
    }
  });
}
