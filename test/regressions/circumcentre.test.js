import { expect, test } from 'vitest';
import { dual, triangulate } from '../../src/index.ts';
import { rectangle } from '../support.js';

test('the Voronoi cells of two points do not change as these draw together', () => {
  const areasAt = (gap) => {
    const points = [...rectangle(0, 0, 1, 1), [0.3, 0.4], [0.3 + gap, 0.4 + gap / 3]];
    return [...dual(triangulate({ points, segments: [] }).mesh, { kind: 'voronoi' }).mesh.areas];
  };
  expect(areasAt(1e-9)).toEqual(areasAt(1e-5).map((area) => expect.closeTo(area, 4)));
});
