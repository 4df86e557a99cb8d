import { expect, test } from 'vitest';
import { measure, toData, validate } from '../../src/index.ts';
import { adaptToInterface, bisect, cut } from '../../src/levelset/index.ts';
import { cellAreas } from '../../src/mesh/fields.ts';
import { grid, pointsOf } from '../support.js';
import { centres, circle, contourError, fieldOf, largest, sampled, sum, unstructured } from './shapes.js';

test('5,000 adapted cells give a contour 20 times closer than 5,000 uniform ones', () => {
  const f = circle(0.48, 0.53);
  const { mesh, values, report } = adaptToInterface(grid(10), { levelSet: f, cells: 5000 });
  expect([validate(mesh), report.unmet]).toEqual([[], []]);
  expect(Math.abs(report.cells / 5000 - 1)).toBeLessThan(0.05);
  expect(
    contourError(cut(grid(50), { levelSet: f }), f) / contourError(cut(mesh, { levelSet: values }), f),
  ).toBeGreaterThan(20);
});

test('adapting needs no distance, and carries fields', () => {
  const given = grid(6);
  given.addAttribute('vertex', 'u').values.set(sampled(given, (x) => x));
  const levelSet = (x, y) => 1e4 * ((x - 0.5) ** 2 + (y - 0.5) ** 2 - 0.09);
  const { mesh, values, report } = adaptToInterface(given, { levelSet, cells: 800, thickness: 0.005 });
  expect(report.thickness).toBe(0.005);
  expect(contourError(cut(mesh, { levelSet: values }), circle())).toBeLessThan(1e-3);
  expect(largest(pointsOf(mesh).map(([x], v) => x - fieldOf(mesh.vertexAttributes, 'u')[v]))).toBeLessThan(1e-14);
});

test.each([grid(4), unstructured(0.3)])('bisection follows a moving circle with nested meshes', (base) => {
  const integral = (mesh) => sum(cellAreas(mesh).map((area, t) => area * fieldOf(mesh.cellAttributes, 'mass')[t]));
  let previous = bisect(base, { levelSet: circle(), levels: 6 }).mesh;
  previous.addAttribute('cell', 'mass').values.set(cellAreas(previous).map((_, t) => Math.sin(t) ** 2));
  const mass = integral(previous);
  for (const centre of centres(6).slice(1)) {
    const levelSet = circle(...centre);
    const { mesh, roots, paths, overlaps, vertexParents, report } = bisect(base, { levelSet, levels: 6, previous });
    expect(validate(mesh)).toEqual([]);
    expect(Math.min(report.refined, report.coarsened)).toBeGreaterThan(0);
    expect(toData(mesh).triangles.join()).toBe(toData(bisect(base, { levelSet, levels: 6 }).mesh).triangles.join());
    expect(cut(mesh, { levelSet }).cutCells.every((t) => paths[t] >= 64)).toBe(true);
    expect(measure(toData(mesh)).minAngle).toBeGreaterThan(measure(toData(base)).minAngle / 2);
    expect(integral(mesh)).toBeCloseTo(mass, 13);

    const [areas, baseAreas, left] = [mesh, base, previous].map(cellAreas);
    expect(
      largest(areas.map((area, t) => area * 2 ** Math.floor(Math.log2(paths[t])) - baseAreas[roots[t]])),
    ).toBeLessThan(1e-14);
    for (const [i, share] of overlaps.shares.entries())
      left[overlaps.previousCells[i]] -= share * areas[overlaps.cells[i]];
    expect(largest(left)).toBeLessThan(1e-15);
    const x = (v) => mesh.coords[2 * v];
    expect(
      largest(pointsOf(mesh).map((_, v) => x(vertexParents[2 * v]) + x(vertexParents[2 * v + 1]) - 2 * x(v))),
    ).toBeLessThan(1e-15);
    previous = mesh;
  }
  expect(pointsOf(bisect(base, { levelSet: sampled(previous, () => 1), previous }).mesh)).toEqual(pointsOf(base));
});

test('bisection finds a drop between the vertices, and refuses a previous mesh from elsewhere', () => {
  const { mesh } = bisect(grid(2), { levelSet: circle(0.3, 0.1, 0.02), levels: 12 });
  expect(cut(mesh, { levelSet: circle(0.3, 0.1, 0.02) }).report.areaInside / (Math.PI * 4e-4)).toBeCloseTo(1, 1);
  expect(() => bisect(grid(3), { levelSet: circle(), previous: mesh })).toThrow(/not made from this base/);
  expect(() => bisect(grid(2), { levelSet: circle(), previous: grid(4) })).toThrow(/no cell field "root"/);
});
