import { expect, test } from 'vitest';
import { connectionList, readFractureProperties, solveFlow } from '../../src/flow/index.ts';
import { generateNetwork, meshFractures } from '../../src/fracture/index.ts';
import { toMesh } from '../../src/mesh/data.ts';

/** A unit square of n × n quads, with a fracture along y = 0.5 if asked. */
function square(n, fractured) {
  const [coords, quads, lines] = [[], [], []];
  for (let v = 0; v < (n + 1) ** 2; v++) {
    const [i, j] = [v % (n + 1), Math.floor(v / (n + 1))];
    coords.push(i / n, j / n);
    if (i < n && j < n) quads.push(v, v + 1, v + n + 2, v + n + 1);
    if (fractured && i < n && 2 * j === n) lines.push(v, v + 1);
  }
  return toMesh({ coords, quads, lines });
}
const [high, low] = [{ pressure: 1 }, { pressure: 0 }];

test('one fracture along or across the flow is exact', () => {
  const solve = (fracturePermeability, sides) =>
    solveFlow(square(8, true), { aperture: 0.01, fracturePermeability, sides }).report.effectivePermeability;
  expect(solve(1e4, { left: high, right: low })).toBeCloseTo(101, 10);
  expect(solve(1e-4, { top: high, bottom: low })).toBeCloseTo(1 / 101, 13);
});

test('balances close at a contrast of 1e8', () => {
  const { mesh } = meshFractures(generateNetwork({ count: 40 }).traces, { size: 30 });
  const { report } = solveFlow(mesh, { aperture: 0.01, fracturePermeability: 1e8, sides: { left: high, right: low } });
  expect(report.imbalance).toBeLessThan(1e-10);
  expect(report.sideFluxes.left / report.sideFluxes.right).toBeCloseTo(-1, 10);
});

test('a side flux gives a linear pressure, and a source leaves by the open side', () => {
  const line = { from: [0, 0.3], to: [1, 0.6] };
  const { report } = solveFlow(square(4), { viscosity: 3, sides: { left: { flux: 2 }, right: low }, line });
  for (const { x, pressure } of report.line) expect(pressure).toBeCloseTo(6 * (1 - x), 10);
  const well = solveFlow(square(4), { sides: { top: low }, sources: [{ at: [0.3, 0.3], rate: 5 }] });
  expect(well.report.sideFluxes.top).toBeCloseTo(5, 10);
});

test('a pressure step spreads as in a half-space', () => {
  const { report } = solveFlow(square(40), { sides: { left: high }, transient: { until: 0.05, steps: 200 } });
  expect(-report.sideFluxes.left * Math.sqrt(Math.PI * 0.05)).toBeCloseTo(1, 1);
});

test('the connection list takes properties by id', () => {
  const read = (text) => readFractureProperties(new TextEncoder().encode(text));
  const list = connectionList(square(2, true), { fractures: read('id,aperture\n0,0.5\n') });
  expect([...list.volumes]).toEqual([0.25, 0.25, 0.25, 0.25, 0.25, 0.25]);
  expect(list.transmissibilities).toHaveLength(7);
  expect(() => read('id,aperture\n1,-2\n')).toThrow(/line 2/);
});
