import { expect, test } from 'vitest';
import { meshFractures } from '../../src/index.ts';
import { lengthOfTag, rectangle, segment } from '../support.js';

const exact = (traces, options) =>
  meshFractures(traces, { size: 1, method: 'exact', domain: [0, 0, 10, 10], ...options });

test('all that is dropped is listed with its reason', () => {
  const { report } = exact([
    segment(5, 5, 1e6, 5),
    segment(20, 0, 30, 0),
    segment(2, 0, 6, 0),
    segment(3, 3, 3, 3.0001),
  ]);
  expect(report.dropped).toEqual([
    { trace: 1, reason: 'outside', length: expect.closeTo(1e6 - 10, 6), whole: false },
    { trace: 2, reason: 'outside', length: 10, whole: true },
    { trace: 3, reason: 'on-boundary', length: 4, whole: true },
    { trace: 4, reason: 'too-short', length: expect.closeTo(1e-4, 9), whole: true },
  ]);
});

test('ends join within the snap distance and not beyond', () => {
  const clusters = (gap) =>
    exact([segment(1, 5, 9, 5), segment(5, 9, 5, 5 + gap)], { snap: 0.01 }).report.clusters.after;
  expect([0.0099, 0.0101, -0.005].map(clusters)).toEqual([1, 2, 1]);
  expect(exact([segment(0.0005, 5, 9.9995, 6)]).report.connectedSides.after).toEqual([['right', 'left']]);
});

test('an overlap is one edge that knows both traces', () => {
  const { edges, report } = exact([segment(1, 1, 6, 1), segment(4, 1, 9, 1)]);
  expect(report.length.after).toBeCloseTo(8, 12);
  expect(edges.filter(({ traces }) => traces.length === 2)).toHaveLength(2);
});

test('a hole cuts a trace, and each side has its tag', () => {
  const { mesh, report } = exact([segment(1, 2, 9, 2)], { domain: [[rectangle(0, 0, 10, 4), rectangle(4, 1, 6, 3)]] });
  expect([1, 2, 3, 4, 5, 1001].map((tag) => [mesh.tagNames.get(tag), +lengthOfTag(mesh, tag).toFixed(9)])).toEqual([
    ['bottom', 10],
    ['right', 4],
    ['top', 10],
    ['left', 4],
    ['hole_1', 8],
    ['fractures', 6],
  ]);
  expect(report.clusters.after).toBe(2);
});
