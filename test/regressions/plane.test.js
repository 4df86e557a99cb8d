// The smallest inputs of faults that the soak found in planar jobs.
import { expect, test } from 'vitest';
import { adaptiveLoop, adaptToInterface, conform, dual, triangulate, validate, warp } from '../../src/index.ts';
import { grid, pointsOf, rectangle } from '../support.js';

test('a loop keeps its budget when the solution has no error', async () => {
  const constant = (mesh) => new Float64Array(mesh.vertexCount).fill(7);
  const { report } = await adaptiveLoop(grid(12), constant, { cells: 100 });
  expect(report.cells).toBeLessThanOrEqual(105);
  expect(report.unmet).toEqual([]);
});

test('elasticity warps a mesh with needles', () => {
  const points = [
    [0, 0],
    [0, 1],
    [0.02777881, 0.17227063],
    [0.02777881, 0.17227059],
    [0.8, 0.8],
  ];
  const given = triangulate({ points, segments: [] }).mesh;
  const { mesh, report } = warp(given, { method: 'elasticity', boundary: [{ to: (x, y) => [2 * x, y] }] });
  expect([validate(mesh), report.unmet]).toEqual([[], []]);
});

test('the Voronoi cells of nearly coincident points fill the domain', () => {
  const points = [
    [0.3797844077926129, 0.8811852026265115],
    [0.3146232070866972, 0.2526906768325716],
    [0.3797612390820868, 0.8811852110543253],
    [0.31462320708669966, 0.25269066858553946],
  ];
  const small = [...rectangle(0, 0, 1, 1), ...points].map(([x, y]) => [1e-6 * x, 1e-6 * y]);
  const { mesh } = triangulate({ points: small, segments: [] });
  expect(1e12 * dual(mesh, { kind: 'voronoi' }).report.area).toBeCloseTo(1);
});

test('a layer thinner than rounding is refused', () => {
  expect(() => adaptToInterface(grid(2), { levelSet: (x) => x - 0.4, cells: 100, thickness: 1e-300 })).toThrow(
    /thickness/,
  );
});

test('a line may miss a vertex by little more than rounding', () => {
  const { mesh } = triangulate({ polygons: [[rectangle(0, 0, 1, 1)]] }, { size: 0.3, minAngle: 5 });
  const [dx, dy] = [Math.cos(0.2), Math.sin(0.2)];
  for (const [x, y] of pointsOf(mesh)) {
    const points = [-2, 2].map((along) => [x + along * dx - 2e-11 * dy, y + along * dy + 2e-11 * dx]);
    expect(validate(conform(mesh, { polylines: [points] }).mesh)).toEqual([]);
  }
});
