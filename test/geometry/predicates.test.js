import { expect, test } from 'vitest';
import { inCircle, orient } from '../../src/geometry/predicates.ts';
import { orient3 } from '../../src/geometry/predicates3.ts';

test('orientation is positive counter-clockwise, and exact beside a line', () => {
  expect(orient(0, 0, 1, 0, 0, 1)).toBe(1);
  for (let i = 0; i < 16; i++) {
    for (let j = 0; j < 16; j++) {
      expect(Math.sign(orient(12, 12, 24, 24, 0.5 + i * 2 ** -53, 0.5 + j * 2 ** -53)) + 0).toBe(Math.sign(j - i));
    }
  }
});

test('the circle test is strict and exact', () => {
  const xy = Float64Array.of(0, 0, 1, 0, 1, 1);
  expect([1 - 2 ** -53, 1, 1 + 2 ** -52].map((y) => inCircle(xy, 0, 1, 2, 0, y))).toEqual([true, false, false]);
});

test('the circle test is exact where rounding gives the wrong sign', () => {
  // Whole points on and beside a circle of radius 5¹¹, whose determinant needs far more than 53 bits.
  const onCircle = [[1, 0]];
  for (let n = 0; n < 11; n++)
    onCircle.push([3 * onCircle[n][0] - 4 * onCircle[n][1], 4 * onCircle[n][0] + 3 * onCircle[n][1]]);
  const radius = 5 ** 11;
  const xy = Float64Array.of(radius, 0, 0, radius, -radius, 0);
  for (const [n, point] of onCircle.entries()) {
    const [x, y] = point.map((value) => value * 5 ** (11 - n));
    const nudge = 2 ** (Math.floor(Math.log2(Math.abs(x))) - 52) * Math.sign(x);
    expect([x - nudge, x, x + nudge].map((at) => inCircle(xy, 0, 1, 2, at, y))).toEqual([true, false, false]);
  }
});

test.each([1e-6, 1, 1e6])('in space the orientation is exact beside a plane, at the scale %d', (scale) => {
  const unit = 2 ** Math.round(Math.log2(scale));
  // All lie in the plane x = y, but for the first, which is off it by a few roundings.
  for (let k = 0; k < 64; k++) {
    const [i, j] = [k % 8, k >> 3];
    const points = [0.5 + i * 2 ** -53, 0.5 + j * 2 ** -53, 0.3, 12.1, 12.1, 0.7, 24.3, 24.3, 0.1, 17.7, 17.7, 9.9];
    const xyz = Float64Array.from(points, (x) => unit * x);
    expect(Math.sign(orient3(xyz, 0, 1, 2, 3)) + 0).toBe(Math.sign(j - i));
  }
});

test('four points of a slanting plane are flat, though their products are rounded', () => {
  for (let k = 1; k <= 20; k++) {
    const [u, v] = [
      [9876543, -1234577, 7654321],
      [-3141593, 2718281, 8675309],
    ].map((p) => p.map((x, j) => x + 7919 * k * k * (j + 1)));
    expect(orient3(Float64Array.of(0, 0, 0, ...u, ...v, ...u.map((x, j) => 3 * x + 5 * v[j])), 0, 1, 2, 3) + 0).toBe(0);
  }
});
