import fc from 'fast-check';
import { expect, test } from 'vitest';
import { LimitError, toData, triangulate, validate } from '../../src/index.ts';
import { loadDomain } from '../../src/node/index.ts';
import {
  DEGENERATE,
  forAll,
  lengthOfTag,
  linesOf,
  placements,
  pointsOf,
  rectangle,
  shared,
  testWithData,
} from '../support.js';

const square = rectangle(0, 0, 1, 1);
const ring = (first, count, tag) =>
  Array.from({ length: count }, (_, i) => [first + i, first + ((i + 1) % count), tag]);

test.each(Object.keys(DEGENERATE))('%s: valid, with the area kept', (kind) => {
  const bounds = fc.constantFrom(
    {},
    { minAngle: 20 },
    { minAngle: 30, area: 0.01 },
    { conform: 'gabriel' },
    { conform: 'delaunay' },
  );
  forAll(fc.tuple(DEGENERATE[kind], placements, bounds), 25, ([rows, { place, scale }, { area, ...options }]) => {
    const lines = rows.map(([x0, y0, x1, y1]) => [place(x0, y0), place(x1, y1)]);
    const domain = { polygons: [[square.map((corner) => place(...corner))]], lines };
    const { mesh, report } = triangulate(domain, { ...options, maxArea: area && area * scale ** 2, maxCells: 30_000 });
    expect(validate(mesh)).toEqual([]);
    expect(report.area / scale ** 2).toBeCloseTo(1, 8);
    if (report.minAngle < options.minAngle) expect(report.protectedCells + report.unmet.length).toBeGreaterThan(0);
  });
});

test('holes, regions, tags and input vertices are kept, and each bound holds', () => {
  const points = [...rectangle(0.1, 0.1, 4.1, 2.1), ...rectangle(0.6, 0.6, 1.6, 1.6), [2.1, 0.1], [2.1, 2.1]];
  const regions = [{ at: [3, 1], id: 8, maxArea: 0.01 }];
  const domain = { points, segments: [...ring(0, 4, 2), ...ring(4, 4, 3), [8, 9, 5]], holes: [[1, 1]], regions };
  const { mesh, report } = triangulate(domain, { minAngle: 33, maxArea: 0.1 });
  expect(pointsOf(mesh)).toEqual(expect.arrayContaining(points));
  expect(report.minAngle).toBeGreaterThanOrEqual(33);
  expect([2, 3, 5].map((tag) => +lengthOfTag(mesh, tag).toFixed(9))).toEqual([12, 4, 2]);
  const data = toData(mesh);
  const vertices = pointsOf(mesh);
  const totals = { 0: 0, 8: 0 };
  data.regions.forEach((region, t) => {
    const [a, b, c] = [0, 1, 2].map((k) => vertices[data.triangles[3 * t + k]]);
    const area = ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 2;
    expect(area).toBeLessThanOrEqual(region === 8 ? 0.01 : 0.1);
    totals[region] += area;
  });
  expect(totals).toEqual({ 0: expect.closeTo(3, 10), 8: expect.closeTo(4, 10) });
});

test('a sharp corner is protected and reported, not a failure', () => {
  const { report } = triangulate(
    {
      polygons: [
        [
          [
            [0, 0],
            [10, 0],
            [7, 0.5],
          ],
        ],
      ],
    },
    { minAngle: 30, maxArea: 0.01 },
  );
  expect(report.sharpCorners.map(({ at }) => at)).toEqual(
    expect.arrayContaining([
      [0, 0],
      [10, 0],
    ]),
  );
  expect(report.protectedCells).toBe(report.angleHistogram.slice(0, 3).reduce((a, b) => a + b));
  expect(report.unmet).toEqual([]);
});

test('no vertex lies in the diametral circle of a Gabriel segment, even across a hole', () => {
  const { mesh } = triangulate(
    {
      polygons: [
        [
          rectangle(0, 0, 9, 4),
          [
            [1, 1],
            [8, 1.2],
            [5, 1.9],
            [3, 1.5],
          ],
        ],
      ],
    },
    { conform: 'gabriel' },
  );
  for (const { a, b } of linesOf(mesh)) {
    for (const [x, y] of pointsOf(mesh))
      expect((a[0] - x) * (b[0] - x) + (a[1] - y) * (b[1] - y)).toBeGreaterThan(-1e-12);
  }
});

test('a size function sets the mean edge within a tenth', () => {
  const { report } = triangulate({ polygons: [[square]] }, { size: (x) => 0.01 + 0.04 * x });
  const equilateral = 4 / Math.sqrt(3) / (0.01 * 0.05);
  expect(Math.abs(Math.sqrt(equilateral / report.cells) - 1)).toBeLessThan(0.1);
  expect(report.longestEdge).toBeLessThan(0.05 * Math.SQRT2);
});

test('bad input is refused with its cause', () => {
  const open = {
    points: [...rectangle(0, 0, 9, 9), ...rectangle(3, 3, 4, 4)],
    segments: [...ring(0, 4).slice(1), ...ring(4, 4)],
  };
  expect(() => triangulate(open)).toThrow(/outline is open/);
  expect(() =>
    triangulate({
      polygons: [
        [
          [
            [0, 0],
            [1, Number.NaN],
            [1, 1],
          ],
        ],
      ],
    }),
  ).toThrow(/point 2/);
  expect(() => triangulate({ polygons: [[square]] }, { size: (x) => x - 0.5 })).toThrow(/greater than 0 everywhere/);
  expect(() => triangulate({ polygons: [[square]] }, { size: 1e-6 })).toThrow(LimitError);
  expect(() => triangulate({ polygons: [[square]] }, { signal: AbortSignal.abort(new Error('stop')) })).toThrow('stop');
});

testWithData("Lake Superior takes at most 1.05 times Triangle's cells", async () => {
  const lake = await loadDomain(shared('polygons/lake.poly'));
  for (const [minAngle, peer] of [
    [20, 890],
    [30, 1619],
    [33, 2219],
  ]) {
    const { report } = triangulate(lake, { minAngle });
    expect(report.minAngle).toBeGreaterThanOrEqual(minAngle);
    expect(report.cells).toBeLessThanOrEqual(1.05 * peer);
    expect(report.area).toBeCloseTo(9.861503276, 8);
  }
});
