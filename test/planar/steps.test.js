// The small steps of planar meshing, on cases with known answers.
import { expect, test } from 'vitest';
import { NONE, toMesh, triangulate } from '../../src/index.ts';
import { straightSpans } from '../../src/planar/chains.ts';
import { restoreEverywhere, staysValidAt } from '../../src/planar/delaunay.ts';
import { SegmentIndex } from '../../src/spatial/segment-index.ts';
import { grid } from '../support.js';

test('the long diagonal of a kite is flipped', () => {
  const mesh = toMesh({ coords: [-2, 0, 2, 0, 0, 1, 0, -1], triangles: [0, 1, 2, 1, 0, 3] });
  restoreEverywhere(mesh);
  expect([mesh.findEdge(0, 1), mesh.findEdge(2, 3) === NONE]).toEqual([NONE, false]);
});

test('a vertex may go within its ring, and onto a neighbour that it merges with', () => {
  const mesh = grid(2);
  expect(
    [
      [0.6, 0.4],
      [0.9, 0.2],
      [1, 0.5],
      [1, 0.5, 5],
    ].map((to) => staysValidAt(mesh, 4, ...to)),
  ).toEqual([true, false, false, true]);
});

test.each([
  [1, 0],
  [-1, 0],
  [0, 1],
  [0, -1],
])('a bend along (%i, %i) is straightened unless a vertex lies in it', (c, s) => {
  const spans = (gap) => {
    const xy = [
      [0, 0],
      [5, 1],
      [10, 0],
      [5, gap],
      [5.1, gap],
    ].flatMap(([x, y]) => [c * x - s * y, s * x + c * y]);
    return straightSpans(xy, [0, 1, 2], 2, new SegmentIndex(xy, [0, 1, 1, 2, 3, 4])).length;
  };
  expect([0.5, -3].map(spans)).toEqual([2, 1]);
});

test('only corners below the least angle are listed and protect cells, and a miss has its count and place', () => {
  const wedge = {
    polygons: [
      [
        [
          [0, 0],
          [10, 0],
          [9, 1],
        ],
      ],
    ],
  };
  const { report } = triangulate(wedge, { minAngle: 20 });
  expect(report.sharpCorners).toEqual([{ at: [0, 0], angle: expect.closeTo(6.34, 2) }]);
  expect([report.unmet, report.protectedCells > 0]).toEqual([[], true]);
  const strip = {
    polygons: [
      [
        [
          [0, 0],
          [10, 0],
          [10, 0.01],
          [0, 0.01],
        ],
      ],
    ],
  };
  const stopped = triangulate(strip, { minAngle: 30, maxCells: 50 }).report;
  expect(stopped).toMatchObject({ protectedCells: 0, sharpCorners: [] });
  expect(stopped.unmet).toEqual([
    {
      bound: 'minAngle',
      message: expect.stringMatching(/^\d+ cells have an angle below 30°/),
      at: [expect.any(Number), expect.closeTo(0.005, 2)],
    },
  ]);
});
