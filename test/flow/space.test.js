import { expect, test } from 'vitest';
import { networkConnections, solveNetworkFlow } from '../../src/flow/index.ts';
import { meshNetwork } from '../../src/fracture/index.ts';
import { CUBE, level, sheet } from '../fracture/networks.js';

const meshed = (fractures, options) =>
  meshNetwork(fractures, { size: 0.2, domain: CUBE, method: 'exact', ...options }).mesh;
const sides = { left: { pressure: 1 }, right: { pressure: 0 } };
const along = level(0.37, [0, 0, 1, 1]);
const across = sheet([0.41, 0, 0], [0, 1, 0], [0, 0, 1]);

test('a fracture along the flow adds its transmissivity, with the matrix or alone', () => {
  const rock = { sides, aperture: 1e-3, fracturePermeability: 1e7 };
  const { report } = solveNetworkFlow(meshed([along]), { ...rock, permeability: 2 });
  expect(report.effectivePermeability / 10_002).toBeCloseTo(1, 8);
  expect(report).toMatchObject({ unmet: [], scheme: 'box' });
  const alone = solveNetworkFlow(meshed([along, level(0.8)], { matrix: false }), rock);
  expect(alone.report.sideFluxes.right / 1e4).toBeCloseTo(1, 8);
  expect(alone.pressure.some(Number.isNaN)).toBe(true);
  expect(alone.report.properties.warnings[0]).toContain('have no pressure');
});

test('a barrier across the flow adds its resistance', () => {
  const { report } = solveNetworkFlow(meshed([across]), { sides, aperture: 1e-3, fracturePermeability: 1e-4 });
  expect(report.effectivePermeability).toBeCloseTo(1 / 11, 8);
});

test('an isolated conductor at a contrast of 1e12 keeps the balance', () => {
  const rock = { sides, permeability: 1e-20, aperture: 1e-4, fracturePermeability: 1e-4 };
  const { report } = solveNetworkFlow(meshed([level(0.37), level(0.7)]), rock);
  expect(report.unmet).toEqual([]);
  expect(report.effectivePermeability / 1e-20).toBeGreaterThan(1.1);
  expect(report.effectivePermeability / 1e-20).toBeLessThan(1 / 0.4);
});

test('the connections are positive, hold all the volume, and give about the same flow', () => {
  const mesh = meshed([along, across]);
  const rock = { aperture: 0.01, fracturePermeability: 100 };
  const { volumes, transmissibilities, centres, fractureIds, matrixCells } = networkConnections(mesh, rock);
  expect(volumes.reduce((sum, volume) => sum + volume)).toBeCloseTo(1.02, 9);
  expect(Math.min(...transmissibilities)).toBeGreaterThan(0);
  for (const [i, id] of fractureIds.entries())
    expect(centres[3 * (matrixCells + i) + (id === 1 ? 2 : 0)]).toBeCloseTo(id === 1 ? 0.37 : 0.41, 6);
  expect(solveNetworkFlow(mesh, { ...rock, sides, scheme: 'two-point' }).report.effectivePermeability / 2).toBeCloseTo(
    1,
    0.5,
  );
});

test('what a well injects is stored or leaves', () => {
  const wells = [
    {
      name: 'I',
      points: [
        [0.6, 0.5, 1],
        [0.6, 0.5, 0.2],
      ],
    },
  ];
  for (const matrix of [true, false]) {
    const mesh = meshed([along], { wells, matrix });
    const rock = { aperture: 0.01, fracturePermeability: 100, wells: { I: 3 } };
    const { report } = solveNetworkFlow(mesh, { ...rock, sides: { left: { pressure: 0 }, right: { flux: 0 } } });
    expect(report.sideFluxes.left).toBeCloseTo(3, 7);
    expect(report.wellPressures.I).toBeGreaterThanOrEqual(report.maxPressure);
    const { pressure } = solveNetworkFlow(mesh, { ...rock, transient: { until: 2, steps: 2 } });
    expect(
      networkConnections(mesh, { aperture: 0.01 }).volumes.reduce((sum, volume, i) => sum + volume * pressure[i], 0),
    ).toBeCloseTo(6, 6);
  }
});
