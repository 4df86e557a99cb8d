import { expect, test } from 'vitest';
import { generateNetwork } from '../../src/index.ts';

const median = (values) => values.sort((a, b) => a - b)[values.length >> 1];
const steps = (options) =>
  generateNetwork({ count: 4000, domain: [0, 0, 1e6, 1e6], ...options }).traces.map(({ points: [a, b] }) => [
    b[0] - a[0],
    b[1] - a[1],
  ]);

test('a seed fixes the network', () => {
  expect(generateNetwork({ count: 5, seed: 9 })).toEqual(generateNetwork({ count: 5, seed: 9 }));
  expect(generateNetwork({ count: 5, seed: 9 })).not.toEqual(generateNetwork({ count: 5, seed: 10 }));
});

test.each([
  [{ min: 10, max: 1000, exponent: 2 }, 1 / 0.0505],
  [{ min: 10, max: 1000, exponent: 1 }, 100],
  [{ median: 30, sigma: 0.5 }, 30],
])('lengths follow %j', (lengths, expected) => {
  expect(median(steps({ lengths }).map((step) => Math.hypot(...step))) / expected).toBeCloseTo(1, 0.7);
});

test('sets have their direction and weight', () => {
  const angles = steps({
    sets: [
      { angle: 20, spread: 3, weight: 3 },
      { angle: 100, spread: 3 },
    ],
  }).map(([x, y]) => (Math.atan2(y, x) * 180) / Math.PI);
  const first = angles.filter((angle) => angle < 60);
  expect(first.length / angles.length).toBeCloseTo(0.75, 1.3);
  expect(median(first)).toBeCloseTo(20, 0);
});
