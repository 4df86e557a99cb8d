// Other tests trust the validator, so each fault that it looks for is made here.
import { expect, test } from 'vitest';
import { NONE, toMesh, validate } from '../../src/index.ts';
import { HIDDEN } from '../../src/mesh/triangle/handles.ts';
import { locate } from '../../src/mesh/triangle/locate.ts';
import { grid } from '../support.js';

test.each([
  ["twin's twin", 'twins', 2, NONE],
  ["twin's twin", 'twins', 2, 99],
  ['leaves no vertex', 'origins', 1, 99],
  ['is a loop', 'origins', 1, 0],
  ['tagged unlike its twin', 'edgeTags', 2, 5],
  ['is hidden, but is a border', 'edgeFlags', 0, HIDDEN],
  ['no outgoing half-edge', 'outgoing', 4, NONE],
  ['not its own', 'outgoing', 4, 0],
  ['wrong border mark', 'onBorder', 4, 1],
  ['not finite', 'coords', 8, Number.NaN],
  ['inverted', 'coords', 8, 7],
])('the validator finds: %s', (fault, list, place, value) => {
  const mesh = grid(2);
  mesh[list][place] = value;
  expect(validate(mesh).join()).toContain(fault);
});

test('a point is located where no walk leads to it', () => {
  const mesh = toMesh({ coords: [0, 0, 1, 0, 0, 1, 5, 0, 6, 0, 5, 1], triangles: [0, 1, 2, 3, 4, 5] });
  expect([locate(mesh, 5.2, 0.2), locate(mesh, 3, 0.2)]).toEqual([1, NONE]);
});
