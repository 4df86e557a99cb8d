import { expect, test } from 'vitest';
import { cut, signedDistance } from '../../src/levelset/index.ts';
import { grid } from '../support.js';
import { circle, largest, sampled, square, unstructured } from './shapes.js';

const gapTo = (mesh, values, f) => largest(sampled(mesh, f).map((wanted, v) => wanted - values[v]));
const distorted = (x, y) => circle()(x, y) * Math.exp(3 * x + Math.sin(9 * y));

test('the distance from a closed polyline is exact, whichever way it runs', () => {
  const mesh = unstructured();
  const box = (x, y) => {
    const [dx, dy] = [Math.abs(x - 0.5) - 0.3, Math.abs(y - 0.5) - 0.2];
    return Math.hypot(Math.max(dx, 0), Math.max(dy, 0)) + Math.min(0, Math.max(dx, dy));
  };
  const [ring] = square(0.2, 0.3, 0.8, 0.7).polylines;
  for (const points of [ring, ring.toReversed()])
    expect(gapTo(mesh, signedDistance(mesh, { polylines: [points] }).values, box)).toBeLessThan(1e-15);
});

test('an open polyline is negative on its left, beyond a sharp bend too', () => {
  const mesh = grid(20);
  const { values } = signedDistance(mesh, {
    polylines: [
      [
        [-1, 0.41],
        [0.6, 0.51],
        [-1, 0.61],
      ],
    ],
  });
  const isLeft = sampled(mesh, (x, y) => +(Math.abs(y - 0.51) < (0.6 - x) / 16));
  expect(values.map((value) => +(value < 0))).toEqual(isLeft);
});

test.each([
  ['a distance', circle(), 1e-3],
  ['a distorted level set', distorted, 0.01],
])('100 redistancings of %s keep its area and its place', (_, f, drift) => {
  const mesh = grid(32);
  let values = sampled(mesh, f);
  const before = cut(mesh, { levelSet: values });
  for (let i = 0; i < 100; i++) values = signedDistance(mesh, { levelSet: values }).values;
  const after = cut(mesh, { levelSet: values });
  expect(Math.abs(after.report.areaInside / before.report.areaInside - 1)).toBeLessThan(1e-6);
  const moves = after.chains[0].points.map((point) =>
    Math.min(...before.chains[0].points.map(([x, y]) => Math.hypot(x - point[0], y - point[1]))),
  );
  expect(largest(moves)).toBeLessThan(drift);
  expect(gapTo(mesh, values, circle())).toBeLessThan(5e-3);
});

test('pinned, no crossing moves at all', () => {
  const mesh = unstructured();
  const { values } = signedDistance(mesh, { levelSet: distorted, pinned: true });
  const [before, after] = [distorted, values].map((levelSet) => cut(mesh, { levelSet }).chains[0].points.flat());
  expect(largest(before.map((x, i) => x - after[i]))).toBeLessThan(1e-14);
  expect(values[0]).toBeCloseTo(circle()(0, 0), 1);
});

test('a straight interface through vertices stays, and no interface is refused', () => {
  const mesh = grid(10);
  const { values } = signedDistance(mesh, { levelSet: (x) => 7 * (x - 0.3) });
  expect(gapTo(mesh, values, (x) => x - 0.3)).toBeLessThan(1e-15);
  expect(() => signedDistance(mesh, { levelSet: () => 1 })).toThrow(/nothing to measure a distance from/);
});
