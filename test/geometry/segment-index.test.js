import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { distanceToSegment } from '../../src/geometry/plane.ts';
import { SegmentIndex } from '../../src/spatial/segment-index.ts';
import { forAll } from '../support.js';

test('agrees with trying every segment', () => {
  const coordinate = fc.integer({ min: -99, max: 99 });
  forAll(
    fc.array(fc.tuple(coordinate, coordinate, coordinate, coordinate), { maxLength: 40, size: 'max' }),
    50,
    (rows) => {
      const xy = rows.flat();
      const index = new SegmentIndex(xy, [...Array(2 * rows.length).keys()]);
      for (let i = 0; i < 30; i++) {
        const [x, y] = [120 * Math.sin(i), 120 * Math.cos(7 * i)];
        expect(index.distance(x, y, 50)).toBe(
          Math.min(50, ...rows.map((_, s) => distanceToSegment(xy, 2 * s, 2 * s + 1, x, y))),
        );
      }
    },
  );
});

test('a crowd of segments in a speck of the whole box is searched in few steps, and rightly', () => {
  const xy = Array.from({ length: 4000 }, (_, i) =>
    [0, 1e-3].flatMap((step) => [Math.sin(3 * i) + step, Math.sin(7.1 * i)]),
  ).flat();
  xy.push(1e9, 1e9, 1e9, 2e9);
  const ends = [...Array(xy.length / 2).keys()];
  const index = new SegmentIndex(xy, ends);
  const steps = vi.spyOn(index, 'squaredGapInPlane');
  const distances = Array.from({ length: ends.length / 2 }, (_, s) =>
    distanceToSegment(xy, 2 * s, 2 * s + 1, 0.3, 0.4),
  );
  expect(index.distance(0.3, 0.4)).toBe(Math.min(...distances));
  expect(steps.mock.calls.length).toBeLessThan(150);
  expect(index.within(0.3, 0.4, 0.2).sort((a, b) => a - b)).toEqual(
    [...distances.keys()].filter((s) => distances[s] <= 0.2),
  );
});
