import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BoxTree } from '../../src/spatial/box-tree.ts';
import { forAll } from '../support.js';

test.each([2, 3, 4])('a tree over cells of %i corners finds the boxes that a plain search finds', (corners) => {
  const place = fc.integer({ min: 0, max: 30 });
  forAll(fc.array(fc.tuple(place, place, place), { maxLength: 40, size: 'max' }), 30, (starts) => {
    const cornersOf = ([x, y, z]) => [x, y, z, x + 5, y + 6, z + 7, x + 1, y, z + 2, x, y + 3, z].slice(0, 3 * corners);
    const coords = Float64Array.from(starts.flatMap(cornersOf));
    const tree = new BoxTree(
      coords,
      Int32Array.from({ length: coords.length / 3 }, (_, v) => v),
      corners,
    );
    const meet = (p, q) => p.every((x, k) => Math.abs(x - q[k]) <= 5 + k);
    const found = [];
    tree.find([10, 10, 10, 15, 16, 17], (cell) => found.push(cell));
    expect(found.sort((a, b) => a - b)).toEqual(starts.flatMap((start, i) => (meet(start, [10, 10, 10]) ? i : [])));
    const pairs = [];
    tree.forEachPair((s, t) => pairs.push(100 * Math.min(s, t) + Math.max(s, t)));
    expect(pairs.sort((a, b) => a - b)).toEqual(
      starts.flatMap((p, s) => starts.flatMap((q, t) => (s < t && meet(p, q) ? 100 * s + t : []))),
    );
  });
});
