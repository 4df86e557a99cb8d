import { expect, test } from 'vitest';
import { measure, mergeQuads, toData, toMesh, validate } from '../../src/index.ts';
import { grid } from '../support.js';

function quadsOf(mesh, quadRatio) {
  mergeQuads(mesh, { quads: true, quadRatio });
  expect(validate(mesh)).toEqual([]);
  return measure(toData(mesh)).quads;
}

test('a grid becomes its squares', () => expect(quadsOf(grid(4))).toBe(16));

test('no quad spans a line or two regions, and no dart is made', () => {
  expect(quadsOf(grid(1, { lines: [0, 3] }))).toBe(0);
  expect(quadsOf(grid(1, { regions: [1, 2] }))).toBe(0);
  expect(quadsOf(toMesh({ coords: [0, 0, 1, 0, 1.2, 0.5, 1.2, -0.5], triangles: [0, 1, 2, 1, 0, 3] }))).toBe(0);
});

test('the best pair is given up to make two', () => {
  const strip = toMesh({
    coords: [0, 0, 1, 0, 1, 1, 0, 1, 2, 0.5, -1, 0.5],
    triangles: [0, 1, 2, 0, 2, 3, 1, 4, 2, 0, 3, 5],
  });
  expect(quadsOf(strip, [0.4, 2])).toBe(2);
});
