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
