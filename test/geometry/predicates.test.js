import { expect, test } from 'vitest';
import { inCircle, orient } from '../../src/geometry/predicates.ts';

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
