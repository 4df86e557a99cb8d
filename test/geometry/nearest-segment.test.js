import fc from 'fast-check';
import { expect, test } from 'vitest';
import { distanceToSegment } from '../../src/geometry/plane.ts';
import { NearestSegment } from '../../src/spatial/nearest-segment.ts';
import { forAll } from '../support.js';

test('agrees with trying every segment', () => {
  const coordinate = fc.integer({ min: -99, max: 99 });
  forAll(
    fc.array(fc.tuple(coordinate, coordinate, coordinate, coordinate), { maxLength: 40, size: 'max' }),
    50,
    (rows) => {
      const xy = rows.flat();
      const index = new NearestSegment(xy, [...Array(2 * rows.length).keys()]);
      for (let i = 0; i < 30; i++) {
        const [x, y] = [120 * Math.sin(i), 120 * Math.cos(7 * i)];
        expect(index.distance(x, y, 50)).toBe(
          Math.min(50, ...rows.map((_, s) => distanceToSegment(xy, 2 * s, 2 * s + 1, x, y))),
        );
      }
    },
  );
});
