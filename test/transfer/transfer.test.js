import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fieldsOf, toData, toMesh, transfer } from '../../src/index.ts';
import { removeTriangles } from '../../src/mesh/triangle/connect.ts';
import { Locator } from '../../src/mesh/triangle/locator.ts';
import { cornersOf, layer, sample, shake } from '../estimate/sampling.js';
import { forAll, grid, placements } from '../support.js';

const step = (x, y) => (x + 0.3 * y > 0.6 ? 1 : 0);
const carry = (from, to, field, options) => {
  const { mesh, report } = transfer(from, to, { fields: [field], ...options });
  return { ...report, ...report.fields[0], values: fieldsOf(mesh)[0].values };
};
const gap = (a, b) => Math.max(...a.map((value, i) => Math.abs(value - b[i])));
const sizes = fc.integer({ min: 1, max: 12 });

/** The unit square with a notch from the middle of its top. */
function notched(n) {
  const mesh = grid(n);
  removeTriangles(mesh, (t) => cornersOf(mesh, t).every(([x, y]) => x >= 0.25 && x <= 0.5 && y >= 0.25));
  mesh.compact();
  return mesh;
}

test('the locator finds points across a notch, and the nearest point from outside', () => {
  const mesh = notched(8);
  const locator = new Locator(mesh);
  forAll(fc.tuple(fc.nat(100), fc.nat(100), fc.nat(mesh.triangleCount - 1)), 300, ([i, j, hint]) => {
    const [x, y] = [i / 100, j / 100];
    locator.locate(x, y, hint);
    const away = Math.max(0, Math.min(x - 0.25, 0.5 - x, y - 0.25));
    expect(locator.distance).toBeCloseTo(away, 12);
    expect(
      Math.hypot(locator.interpolate(mesh.coords, 2, 0) - x, locator.interpolate(mesh.coords, 2, 1) - y),
    ).toBeCloseTo(away, 12);
  });
});

test('every method gives a linear field back', () => {
  forAll(
    fc.tuple(sizes, sizes, placements, fc.boolean(), fc.boolean()),
    40,
    ([m, n, { place, scale }, conservative, bounded]) => {
      const [from, to, [x0, y0]] = [shake(grid(m), place), shake(grid(n), place), place(0, 0)];
      const f = (x, y) => [(x - x0 - 2 * (y - y0)) / scale, 7];
      expect(
        gap(carry(from, to, sample(from, f), { conservative, bounded }).values, sample(to, f).values),
      ).toBeLessThan(1e-13);
    },
  );
});

test('projection keeps integrals', () => {
  forAll(
    fc.tuple(sizes, sizes, placements, fc.constantFrom('vertex', 'cell'), fc.boolean()),
    60,
    ([m, n, { place }, on, bounded]) => {
      const field = sample(shake(grid(m)), (x, y) => 0.1 + step(x, y), on);
      const { before, after, unmet } = carry(shake(grid(m), place), shake(grid(n), place), field, {
        conservative: true,
        bounded,
      });
      expect(Math.abs(after[0] / before[0] - 1)).toBeLessThan(1e-13);
      expect(unmet).toEqual([]);
    },
  );
});

test('projection keeps integrals about a notch, and in a thin turned layer', () => {
  for (const [from, to] of [
    [notched(12), notched(8)],
    [layer(grid(13), 1e4).mesh, layer(grid(9), 1e4).mesh],
  ]) {
    const { before, after } = carry(from, to, sample(from, step), { conservative: true });
    expect(Math.abs(after[0] / before[0] - 1)).toBeLessThan(1e-12);
  }
});

test('a hat projects to its known moments', () => {
  // The hat in the middle of grid(2) has integral 1/4; by symmetry the diagonal's ends get a, the others b.
  const { values } = carry(
    grid(2),
    grid(1),
    sample(grid(2), (x, y) => +(x === 0.5 && y === 0.5)),
    { conservative: true },
  );
  // Its moment against an off-diagonal corner is 1/48, so (a + b)/12 = 1/48 and (2a + b)/3 = 1/4.
  expect(gap(values, [1 / 2, -1 / 4, -1 / 4, 1 / 2])).toBeLessThan(1e-15);
});

test('projection overshoots at a step, unless bounded', () => {
  const [from, to] = [shake(grid(30)), shake(grid(11))];
  const range = (bounded) => {
    const { values } = carry(from, to, sample(from, step), { conservative: true, bounded });
    return [Math.min(...values), Math.max(...values)];
  };
  expect(range(false)[1]).toBeGreaterThan(1.05);
  expect(range(true)).toEqual([0, 1]);
});

test('a quad gets one value, the mean over it', () => {
  const quad = toMesh({ coords: [0, 0, 1, 0, 1, 1, 0, 1], quads: [0, 1, 2, 3] });
  const { mesh, report } = transfer(grid(4), quad, { fields: [sample(grid(4), (x) => x, 'cell')], conservative: true });
  expect([report.cells, ...toData(mesh).cellAttributes[0].values]).toEqual([1, expect.closeTo(0.5, 14)]);
  expect(quad.cellAttributes).toEqual([]);
});

test('the two sides of a slit keep their own values', () => {
  const slit = toMesh({ coords: [0, 0, 1, 0, 0, 1, 1, 0, 1, 1, 0, 1], triangles: [0, 1, 2, 3, 4, 5] });
  const values = Float64Array.of(1, 1, 1, 5, 5, 5);
  expect(carry(slit, slit, { name: 'u', on: 'vertex', components: 1, values }).values).toEqual(values);
});

test('domains that differ are reported, and the nearest value is taken', () => {
  const [from, to] = [grid(2), shake(grid(1), (x, y) => [2 * x, y])];
  expect(
    carry(
      from,
      to,
      sample(from, (x) => x),
    ),
  ).toMatchObject({ outside: 2, values: Float64Array.of(0, 1, 0, 1), unmet: [] });
  expect(carry(from, to, sample(from, step), { conservative: true }).unmet[0].message).toMatch('50% of the target');
});
