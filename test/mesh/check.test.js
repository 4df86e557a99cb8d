import { expect, test } from 'vitest';
import { check, meshData, toMesh, validate } from '../../src/index.ts';

const coords = [0, 0, 1, 0, 1, 1, 0, 1, 0.9, 0.5];

test('measures a right isosceles triangle', () => {
  const report = check(meshData({ coords, triangles: [0, 1, 2] }));
  expect(report).toMatchObject({ valid: true, area: 0.5, shortestEdge: 1, angleHistogram: [0, 0, 0, 0, 1, 0] });
  expect(report.minAngle).toBeCloseTo(45, 10);
  expect(report.deltaMax).toBeCloseTo((1 + Math.SQRT2) / 2, 12);
});

test.each([
  [{ triangles: [0, 1, 2, 0, 3, 2] }, /inverted.*cell 2/],
  [{ triangles: [0, 1, 2, 0, 1, 3] }, /overlap/],
  [{ quads: [0, 1, 2, 4] }, /concave/],
  [{ triangles: [0, 1, 2], lines: [1, 3] }, /no edge/],
])('names the fault in %j', (parts, fault) =>
  expect(check(meshData({ coords, ...parts })).faults.join()).toMatch(fault),
);

test('a mesh that is all clockwise is valid', () => {
  expect(check(meshData({ coords, triangles: [2, 1, 0] }))).toMatchObject({ valid: true, clockwise: true });
});

test('fans that meet in a point get a vertex each', () => {
  const mesh = toMesh({ coords: [0, 0, 1, 0, 1, 1, -1, 0, -1, -1], triangles: [0, 1, 2, 0, 3, 4], lines: [0, 3] });
  expect([mesh.vertexCount, validate(mesh)]).toEqual([6, []]);
});
