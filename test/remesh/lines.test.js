// Curved, rounded and frozen lines in adaptation.
import { expect, test } from 'vitest';
import { adapt } from '../../src/adapt/index.ts';
import { check, toData, toMesh, triangulate } from '../../src/index.ts';
import { adaptiveLoop } from '../../src/loop/index.ts';
import { tagPoints } from '../../src/mesh/index.ts';
import { grid, linesOf, pointsOf } from '../support.js';

const arc = (count, radius, [x, y] = [0, 0], from = 0, span = 2 * Math.PI, spacing = (t) => t) =>
  Array.from({ length: count }, (_, i) => {
    const angle = from + span * spacing(i / count);
    return [x + radius * Math.cos(angle), y + radius * Math.sin(angle)];
  });
const meshOf = (rings, size) => triangulate({ polygons: [rings] }, size ? { size } : { minAngle: 0 }).mesh;
const borderOf = (mesh) => linesOf(mesh).map(({ a }) => a);
const offCircle = (points, radius) => Math.max(...points.map((point) => Math.abs(Math.hypot(...point) - radius)));

test('new vertices lie on the circle through unevenly spaced ones', () => {
  const ring = arc(20, 1, [0, 0], 0, 2 * Math.PI, (t) => t + 0.07 * Math.sin(2 * Math.PI * t));
  const { mesh, report } = adapt(meshOf([ring]), { metric: 0.07, curved: true });
  expect(offCircle(borderOf(mesh), 1)).toBeLessThan(1e-10);
  expect(check(toData(mesh))).toMatchObject({ valid: true, area: expect.closeTo(Math.PI, 2) });
  expect([report.unmet, report.unitEdges > 0.98, report.qualityMin > 0.5]).toEqual([[], true, true]);
});

test('corners stay, and straight sides stay straight up to a fillet or a slight kink', () => {
  const fillet = arc(6, 1, [9, 1], -Math.PI / 2, Math.PI / 2);
  const ring = [[0, 0], ...fillet, [10, 1], [10, 5], [7.5, 5.5], [5, 6], [2.5, 5.5], [0, 5]];
  const border = borderOf(adapt(meshOf([ring]), { metric: 0.25, curved: true }).mesh);
  const gap = ([x, y]) =>
    x > 9 && y < 1
      ? Math.hypot(x - 9, y - 1) - 1
      : Math.min(...[x, y, 10 - x, 6 - Math.abs(x - 5) / 5 - y].map(Math.abs));
  expect(Math.max(...border.map((point) => Math.abs(gap(point))))).toBeLessThan(3e-3);
  for (const corner of [
    [0, 0],
    [10, 5],
    [5, 6],
    [0, 5],
  ])
    expect(border).toContainEqual(corner);
});

test('a thin layer round a hole moves with its curve', () => {
  const metric = (x, y) => {
    const r = Math.hypot(x, y);
    const [n, t, c, s] = [(0.002 + 0.3 * Math.abs(r - 1)) ** -2, 0.08 ** -2, x / r, y / r];
    return [n * c * c + t * s * s, (n - t) * c * s, n * s * s + t * c * c];
  };
  const { mesh, report } = adapt(meshOf([arc(24, 1.5), arc(12, 1)]), { metric, curved: true });
  expect([check(toData(mesh)).valid, report.unmet]).toEqual([true, []]);
  expect(
    offCircle(
      borderOf(mesh).filter((point) => Math.hypot(...point) < 1.25),
      1,
    ),
  ).toBeLessThan(1e-10);
  expect(report.unitEdges).toBeGreaterThan(0.9);
});

test('curves that bulge into each other are reported', () => {
  const rings = [0, 1.95].map((x) => [arc(12, 1, [x, 0], Math.PI / 12)]);
  const { report } = adapt(triangulate({ polygons: rings }).mesh, { metric: 0.1, curved: true });
  expect(report.unmet).toMatchObject([{ bound: 'curved', at: [expect.closeTo(0.975, 1), expect.any(Number)] }]);
});

test('a loop keeps the first curve, also where it coarsens again', async () => {
  const given = meshOf([arc(16, 1)]);
  const bump = (mesh, _, { pass }) =>
    pointsOf(mesh).map(([x, y]) => Math.exp(-20 * ((x - (pass < 4 ? 1 : -1)) ** 2 + y * y)));
  const counts = [];
  const onPass = ({ mesh }) => counts.push(borderOf(toMesh(mesh)).filter(([x]) => x > 0.5).length);
  const { mesh } = await adaptiveLoop(given, bump, { cells: 1500, passes: 7, curved: true, onPass });
  expect(offCircle(borderOf(mesh), 1)).toBeLessThan(1e-10);
  expect(counts.at(-1)).toBeLessThan(0.6 * Math.max(...counts));
  expect(Math.max(...linesOf(mesh).map(({ length }) => length))).toBeLessThan(0.6);
});

test.each([
  ['three decimals', (x) => Number(x.toFixed(3)), 1000],
  ['six digits', (x) => Number(x.toPrecision(6)), 1],
  ['single precision', Math.fround, 1],
])('a side that is straight to %s can be coarsened', (_, round, scale) => {
  const data = toData(grid(30));
  const coords = data.coords.map(
    (x, i, all) => (i % 2 ? 0.8 * x + 0.6 * all[i - 1] : 0.8 * x - 0.6 * all[i + 1]) * Math.SQRT2,
  );
  const given = toMesh({ ...data, coords: coords.map((x) => round(scale * x)) });
  const { report } = adapt(given, { metric: 0.2 * scale });
  expect([report.unitEdges > 0.95, report.straightened < 2e-5 * scale]).toEqual([true, true]);
});

test('a zigzag in round numbers is no rounding', () => {
  const ring = [...Array.from({ length: 9 }, (_, i) => [10 * i, i % 2]), [80, 40], [0, 40]];
  const given = meshOf([ring]);
  const { mesh } = adapt(given, { metric: 30 });
  expect(check(toData(mesh)).area).toBeCloseTo(check(toData(given)).area, 9);
});

test.each([
  ['longer', 5, 0.02],
  ['shorter', 60, 0.3],
])('sizes are graded from frozen edges that are %s than the metric', (_, cells, metric) => {
  const leastAngle = (more) =>
    check(toData(adapt(grid(cells), { metric, freezeBoundary: true, ...more }).mesh)).minAngle;
  expect(leastAngle()).toBeGreaterThan(Math.max(15, 1.5 * leastAngle({ frozenGradation: 'off' })));
});

test('tagged points and required cells stay, and references follow their lines', () => {
  const data = toData(grid(4));
  const label = (name, values) => ({ name, components: 1, kind: 'label', values: Float64Array.from(values) });
  const given = toMesh({
    ...data,
    lines: [0, 1, 1, 2, 2, 3, 3, 4],
    lineTags: [7, 7, 7, 7],
    vertexAttributes: [
      label(
        'reference',
        pointsOf(grid(4)).map(([, y]) => (y === 0 ? 7 : 0)),
      ),
    ],
    cellAttributes: [{ name: 'required', components: 1, values: new Float64Array(32).fill(1, 0, 1) }],
  });
  tagPoints(given, [{ vertex: 6, name: 'well' }]);
  const { mesh } = adapt(given, { metric: 0.07 });
  const { vertexAttributes, cellAttributes, triangles } = toData(mesh);
  const [reference, point] = vertexAttributes;
  const points = pointsOf(mesh);
  expect([...reference.values]).toEqual(points.map(([, y]) => (y === 0 ? 7 : 0)));
  expect([points.filter((_, v) => point.values[v]), point.names.get(1)]).toEqual([[[0.25, 0.25]], 'well']);
  expect(check(toData(mesh)).minAngle).toBeGreaterThan(15);
  const held = [...triangles].filter((_, h) => cellAttributes[0].values[Math.floor(h / 3)]).map((v) => points[v]);
  expect(held.sort()).toEqual([...data.triangles.subarray(0, 3)].map((v) => pointsOf(given)[v]).sort());
});
