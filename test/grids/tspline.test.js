import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { harmonicDensities } from '../../src/grids/tspline/harmonic.ts';
import { LimitError, tsplineMap } from '../../src/index.ts';
import { scratch } from '../cli/run.js';
import { rectangle } from '../support.js';
import { OUTLINES } from './outlines.js';

/** Cox and de Boor's recursion, which shares nothing with the library. */
function bspline(knots, t, i = 0, degree = 3) {
  if (degree === 0) return Number(knots[i] <= t && t < knots[i + 1]);
  const rise = (k) => (knots[k + degree] > knots[k] ? (t - knots[k]) / (knots[k + degree] - knots[k]) : Number(k > i));
  return rise(i) * bspline(knots, t, i, degree - 1) + (1 - rise(i + 1)) * bspline(knots, t, i + 1, degree - 1);
}

/** A point of the map, from the exported net alone. */
function pointOf(controlPoints, u, v) {
  let [x, y, sum] = [0, 0, 0];
  for (const point of controlPoints) {
    const weight = bspline(point.u, Math.min(u, 1 - 1e-15)) * bspline(point.v, Math.min(v, 1 - 1e-15));
    [x, y, sum] = [x + weight * point.at[0], y + weight * point.at[1], sum + weight];
  }
  return [x / sum, y / sum];
}

function leastQuality(spline, steps) {
  let least = 1;
  for (const { box } of spline.toJSON().cells) {
    for (let k = 0; k < (steps + 1) ** 2; k++) {
      const [u, v] = [k % (steps + 1), Math.floor(k / (steps + 1))].map(
        (i, j) => box[j] + (i / steps) * (box[j + 2] - box[j]),
      );
      const [[a, b], [c, d]] = spline.derivatives(u, v);
      least = Math.min(least, (2 * (a * d - b * c)) / (a * a + b * b + c * c + d * d));
    }
  }
  return least;
}

/** The furthest that a point of one closed line is from the other. */
function furthest(points, line) {
  const squareTo = ([x, y], i) => {
    const [a, b] = [line[i], line[(i + 1) % line.length]];
    const [dx, dy] = [b[0] - a[0], b[1] - a[1]];
    const t = Math.max(0, Math.min(1, ((x - a[0]) * dx + (y - a[1]) * dy) / (dx * dx + dy * dy) || 0));
    return (x - a[0] - t * dx) ** 2 + (y - a[1] - t * dy) ** 2;
  };
  return Math.sqrt(
    Math.max(...points.map((p) => line.reduce((least, _, i) => Math.min(least, squareTo(p, i)), Infinity))),
  );
}

function borderOf(spline, { lines, vertexAttributes: [u, v] }) {
  return Array.from({ length: 5 * lines.length }, (_, k) => {
    const [a, b] = lines.subarray(2 * Math.floor(k / 10));
    return spline.at(...[u, v].map(({ values }) => values[a] + ((k % 10) / 10) * (values[b] - values[a])));
  });
}

test('a rectangle gets the affine map, and a net of the tensor product', () => {
  const { spline, report } = tsplineMap(rectangle(5e5, 7e6, 5e5 + 3, 7e6 + 1).reverse(), { levels: 2 });
  expect(report).toMatchObject({
    cells: 16,
    controlPoints: 49,
    qualityMin: expect.closeTo(0.6, 9),
    grading: 0,
    unmet: [],
  });
  expect(report.corners).toEqual(rectangle(5e5, 7e6, 5e5 + 3, 7e6 + 1));
  expect(spline.at(0.3, 0.9)).toEqual([expect.closeTo(5e5 + 0.9, 7), expect.closeTo(7e6 + 0.9, 7)]);
  const { edges, controlPoints } = spline.toJSON();
  const lengths = edges.map(([a, b]) =>
    [0, 1].reduce((sum, j) => sum + controlPoints[b].at[j] - controlPoints[a].at[j], 0),
  );
  expect([edges.length, lengths.reduce((a, b) => a + b)]).toEqual([2 * 7 * 6, expect.closeTo(7 * (3 + 1), 6)]);
});

test.each([
  ['star', {}],
  ['horseshoe', { quality: 0.3 }],
  ['puzzle', {}],
  ['disc', {}],
  ['comb', { grading: 0.3, tolerance: '0.5%' }],
])('the %s is mapped within its bounds, which hold at every sample', (name, options) => {
  const { spline, mesh, report } = tsplineMap(OUTLINES[name], options);
  expect(report.unmet).toEqual([]);
  expect(report.qualityMin).toBeGreaterThanOrEqual(options.quality ?? 0.2);
  const least = leastQuality(spline, 5);
  expect(least).toBeGreaterThanOrEqual(report.qualityMin - 1e-9);
  expect(least).toBeLessThan(report.qualityMin + 0.05);
  const border = borderOf(spline, mesh);
  const distance = Math.max(furthest(border, OUTLINES[name]), furthest(OUTLINES[name], border));
  expect(distance).toBeLessThanOrEqual(report.distance);
  expect(report.distance).toBeLessThanOrEqual(Math.min(report.tolerance, 1.5 * distance));
});

test('given corners are kept, a long strip is graded, and a bound that cannot hold is named', () => {
  const corners = [
    [3, 0],
    [3, 0.5],
    [0, 1],
    [0, 0],
  ];
  expect(tsplineMap(rectangle(0, 0, 3, 1), { corners, tolerance: 0.02 }).report).toMatchObject({ corners, unmet: [] });
  const strip = rectangle(0, 0, 12, 1);
  expect(tsplineMap(strip, { levels: 2, tolerance: 0.05 }).report).toMatchObject({ grading: 0.3, unmet: [] });
  const { report } = tsplineMap(strip, { levels: 2, corners: strip, grading: 0 });
  expect(report.unmet).toMatchObject([{ bound: 'quality' }]);
  // No map between these corners is better than the affine one.
  expect(report.qualityMin).toBeLessThanOrEqual(24 / 145 + 1e-3);
});

test('the banks of a slit that is narrower than the tolerance do not cross', () => {
  const slit = [
    [0, 0],
    [2, 0],
    [2, 2],
    [1.002, 2],
    [1.102, 1.5],
    [1.002, 1],
    [1, 1],
    [1.1, 1.5],
    [1, 2],
    [0, 2],
  ];
  const { spline, mesh, report } = tsplineMap(slit, { tolerance: 0.03, grading: 0.3 });
  expect(report.unmet).toEqual([]);
  const border = borderOf(spline, mesh);
  const turn = (a, b, c) => Math.sign((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]));
  const parts = (i, j) => turn(border[i], border[i + 1], border[j]) * turn(border[i], border[i + 1], border[j + 1]) < 0;
  const near = [...border.keys()].filter((i) => Math.abs(border[i][0] - 1) < 0.2 && border[i][1] > 0.5);
  expect(near.filter((i) => near.some((j) => parts(i, j) && parts(j, i)))).toEqual([]);
});

test('an outline that cannot be mapped is refused with the cause', () => {
  const square = rectangle(0, 0, 1, 1);
  for (const [outline, options, message] of [
    [
      [
        [0, 0],
        [1, 1],
        [1, 0],
        [0, 1],
      ],
      {},
      /crosses or touches itself/,
    ],
    [
      [
        [0, 0],
        [1, 0],
        [2, 0],
      ],
      {},
      /crosses or touches itself/,
    ],
    [
      [
        [0, 0],
        [1, 0],
        [0, 0],
      ],
      {},
      /three different points/,
    ],
    [
      [
        [0, 0],
        [1, Number.NaN],
        [0, 1],
      ],
      {},
      /point 2/,
    ],
    [square, { corners: square.toReversed() }, /counter-clockwise/],
    [square, { tolerance: 0 }, /tolerance/],
    [square, { quality: 1 }, /quality/],
    [OUTLINES.star, { maxCells: 100 }, LimitError],
  ])
    expect(() => tsplineMap(outline, options)).toThrow(message);
});

test('the command writes a net that another program can evaluate, and names what it leaves out', () => {
  const { run, json, path } = scratch();
  const rings = [OUTLINES.horseshoe, rectangle(0.2, 0.2, 0.4, 0.4)].map((ring) =>
    [...ring, ring[0]].map(([x, y]) => [1e3 + x, 1e3 + y]),
  );
  writeFileSync(path('u.geojson'), JSON.stringify({ type: 'Polygon', coordinates: rings }));
  expect(run('tspline u.geojson -o u.json')).toMatchObject({ status: 2, stderr: expect.stringMatching(/--outer/) });
  const report = json('tspline u.geojson --outer --tolerance 1% -o u.json -o u.svg -o u.vtu');
  expect(report).toMatchObject({ unmet: [], lost: [{ what: 'holes (1)' }] });
  const net = JSON.parse(readFileSync(path('u.json'), 'utf8'));
  expect([net.format, net.version, net.controlPoints.length]).toEqual(['meshwright-tspline', 1, report.controlPoints]);
  const { spline } = tsplineMap(rings[0], { tolerance: '1%' });
  for (const { box, controlPoints } of net.cells.filter((_, i) => i % 5 === 0)) {
    const [u, v, step] = [0.3 * box[0] + 0.7 * box[2], 0.8 * box[1] + 0.2 * box[3], (box[2] - box[0]) / 1000];
    const own = controlPoints.map((f) => net.controlPoints[f]);
    expect(pointOf(net.controlPoints, u, v)).toEqual(spline.at(u, v).map((x) => expect.closeTo(x, 9)));
    const [ahead, behind] = [step, -step].map((way) => pointOf(own, u + way, v));
    expect(spline.derivatives(u, v)[0]).toEqual(ahead.map((x, j) => expect.closeTo((x - behind[j]) / (2 * step), 3)));
  }
  expect(readFileSync(path('u.svg'), 'utf8').match(/h0/g).length).toBe(report.controlPoints);
});

test('harmonic measure falls by about e^π for each width along a strip, from its middle', () => {
  const bank = Array.from({ length: 121 }, (_, i) => i / 4);
  const logs = harmonicDensities(
    [...bank.map((x) => [x, 0]), [30, 0.5], ...bank.map((x) => [30 - x, 1]), [0, 0]].flat(),
  );
  expect(Math.abs(logs.subarray(0, 120).indexOf(Math.max(...logs.subarray(0, 120))) - 60)).toBeLessThan(4);
  for (const [near, far] of [
    [48, 8],
    [72, 112],
  ])
    expect((logs[near] - logs[far]) / 10 / Math.PI).toBeCloseTo(1, 0.5);
});
