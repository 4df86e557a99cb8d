// The small steps of the engine, on cases with known answers.
import { expect, test } from 'vitest';
import { adapt, toData } from '../../src/index.ts';
import { evenOutDensity } from '../../src/remesh/density.ts';
import { partition } from '../../src/remesh/partition.ts';
import { THRESHOLDS } from '../../src/remesh/thresholds.ts';
import { grid, linesOf, pointsOf } from '../support.js';

const field = (name, components, values) => ({ name, components, values: Float64Array.from(values) });

test('parts are boxes of equal weight', () => {
  const { coords, triangles } = toData(grid(8));
  const cells = { coords, dimension: 2, vertices: triangles, corners: 3, slots: 128 };
  const labels = partition(cells, new Float32Array(128).fill(1), 4);
  const quarterOf = (t) => 2 * ((t >> 3) & 1) + (t >> 6);
  expect([...labels]).toEqual([...labels.keys()].map(quarterOf));
  const heavyLeft = partition(
    cells,
    new Float32Array(128).map((_, t) => ((t >> 1) % 8 < 2 ? 3 : 1)),
    2,
  );
  expect(heavyLeft.filter((label) => label === 0).length).toBe(32);
});

test.each([
  [2, ['split 1.4', 'split 1.2']],
  [-3, ['collapse 0.7', 'collapse 0.8']],
])('a deficit of %i vertices is made up at the edges that are furthest from 1', (deficit, wanted) => {
  const [lengths, edits] = [[1.05, 1.2, 0.8, 1.4, 0.95, 0.7, 1.15], []];
  const kernels = {
    vertexSlots: lengths.length,
    thresholds: THRESHOLDS,
    deficitIn: () => deficit,
    visitEdges: (v, visit) => visit(v, v + 100, lengths[v]),
  };
  const edit = (name) => (v) => edits.push(`${name} ${lengths[v]}`);
  evenOutDensity({ options: {}, kernels, split: edit('split'), collapse: edit('collapse') });
  expect(edits).toEqual(wanted);
});

test('under an even size, splits alone halve the edges', () => {
  const { mesh } = adapt(grid(1), { metric: 0.26, move: false, flip: false });
  const places = pointsOf(mesh).filter(([, y]) => y === 0);
  expect(places.map(([x]) => x).sort()).toEqual([0, 0.25, 0.5, 0.75, 1]);
});

test('a vertex slides along a straight border to even out its edges', () => {
  const given = grid(2);
  given.coords[2] = 0.25;
  const { mesh } = adapt(given, { metric: 0.55, insert: false, flip: false });
  const [[x]] = pointsOf(mesh).filter(([at, y]) => y === 0 && at > 0 && at < 1);
  expect(x).toBeGreaterThan(0.35);
});

test('a required edge stays whole though the size beside it is small', () => {
  const given = grid(2, { lines: [0, 1], lineTags: [7], lineAttributes: [field('required', 1, [1])] });
  expect(linesOf(adapt(given, { metric: 0.1, frozenGradation: 'off' }).mesh)).toMatchObject([{ tag: 7, length: 0.5 }]);
});

test('lines that merge take the mean of each component by length', () => {
  const given = grid(2, { lines: [0, 1, 1, 2], lineTags: [7, 7], lineAttributes: [field('load', 2, [1, 10, 5, 30])] });
  given.coords[2] = 0.25;
  expect([...toData(adapt(given, { metric: 2 }).mesh).lineAttributes[0].values]).toEqual([4, 25]);
});
