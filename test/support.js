import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import { test } from 'vitest';
import { toData, toMesh } from '../src/index.ts';

export const shared = (path) => fileURLToPath(new URL(`../../shared/data/${path}`, import.meta.url));

/** A test on the public data sets, which are not part of the project. */
export function testWithData(name, body) {
  if (existsSync(shared(''))) test(name, body);
  else test.skip(`${name} (skipped: ../shared/data is absent)`, body);
}

/** A seeded property test. */
export function forAll(arbitrary, runs, body) {
  fc.assert(fc.property(arbitrary, body), { seed: 1, numRuns: Number(process.env.RUNS ?? runs), endOnFailure: true });
}

export const bytes = (text) => new TextEncoder().encode(text);
export const rectangle = (x0, y0, x1, y1) => [
  [x0, y0],
  [x1, y0],
  [x1, y1],
  [x0, y1],
];
export const segment = (x0, y0, x1, y1) => ({
  points: [
    [x0, y0],
    [x1, y1],
  ],
});

/** n × n squares on the unit square, each as two triangles. */
export function grid(n, parts = {}) {
  const [coords, triangles] = [[], []];
  for (let v = 0; v < (n + 1) ** 2; v++) {
    const [i, j] = [v % (n + 1), Math.floor(v / (n + 1))];
    coords.push(i / n, j / n);
    if (i < n && j < n) triangles.push(v, v + 1, v + n + 2, v, v + n + 2, v + n + 1);
  }
  return toMesh({ coords, triangles, ...parts });
}

export function pointsOf(mesh) {
  const { coords } = toData(mesh);
  return Array.from({ length: coords.length / 2 }, (_, v) => [coords[2 * v], coords[2 * v + 1]]);
}

export function linesOf(mesh) {
  const { lines, lineTags } = toData(mesh);
  const points = pointsOf(mesh);
  return Array.from(lineTags, (tag, i) => {
    const [a, b] = [points[lines[2 * i]], points[lines[2 * i + 1]]];
    return { tag, a, b, length: Math.hypot(a[0] - b[0], a[1] - b[1]) };
  });
}

export const lengthOfTag = (mesh, tag) =>
  linesOf(mesh).reduce((sum, line) => sum + (line.tag === tag ? line.length : 0), 0);

const unit = fc.noBias(fc.integer({ min: 0, max: 2 ** 30 })).map((i) => i / 2 ** 30);
const tiny = fc.tuple(fc.noBias(fc.integer({ min: 3, max: 16 })), unit).map(([power, u]) => (u - 0.5) * 10 ** -power);
const some = (item, most) => fc.array(item, { minLength: 1, maxLength: most, size: 'max' });
const four = (item) => fc.tuple(item, item, item, item);

/** Segments in the unit square, as rows of x0 y0 x1 y1, of the kinds that break meshers. */
export const DEGENERATE = {
  'collinear overlaps': some(fc.tuple(unit, unit), 12).map((spans) =>
    spans.map(([s, t]) => [s, 0.2 + 0.3 * s, t, 0.2 + 0.3 * t]),
  ),
  'near-parallel pairs': some(fc.tuple(four(unit), four(tiny)), 2).map((pairs) =>
    pairs.flatMap(([row, shift]) => [row, row.map((x, i) => x + shift[i])]),
  ),
  'crossings almost in one point': some(fc.tuple(unit, tiny), 8).map((lines) =>
    lines.map(([turn, miss]) =>
      [-0.4, 0.4].flatMap((r) => [0.5 + miss + r * Math.cos(3 * turn), 0.5 + r * Math.sin(3 * turn)]),
    ),
  ),
  'ends almost on the boundary': some(fc.tuple(unit, tiny, unit, unit), 10),
  'a fan of 50': unit.map((turn) =>
    Array.from({ length: 50 }, (_, i) =>
      [-0.3, 0.4].flatMap((r) => [0.5 + r * Math.cos(turn + i / 16), 0.5 + r * Math.sin(turn + i / 16)]),
    ),
  ),
  'a cocircular grid': some(four(fc.integer({ min: 0, max: 6 }).map((i) => i / 6)), 25),
};

/** Near the origin, in map coordinates, and very small. */
export const placements = fc.constantFrom(
  { scale: 1, place: (x, y) => [x, y] },
  { scale: 100, place: (x, y) => [5e5 + 100 * x, 6.7e6 + 100 * y] },
  { scale: 1e-6, place: (x, y) => [1e-6 * x, 1e-6 * y] },
);
