// Small surfaces with known answers.
import { remesh, toData } from '../../src/index.ts';

/** A grid of n × m squares, placed by `f(u, v)`. Seams are left to the weld. */
export function sheet(n, m, f, more = {}) {
  const [coords, triangles] = [[], []];
  for (let v = 0; v < (n + 1) * (m + 1); v++) {
    const [i, j] = [v % (n + 1), Math.floor(v / (n + 1))];
    coords.push(...f(i / n, j / m));
    if (i < n && j < m) triangles.push(v, v + 1, v + n + 2, v, v + n + 2, v + n + 1);
  }
  return { dimension: 3, coords, triangles, ...more };
}

export const torus = (u, v) => {
  const radius = 1 + 0.3 * Math.cos(2 * Math.PI * v);
  return [radius * Math.cos(2 * Math.PI * u), radius * Math.sin(2 * Math.PI * u), 0.3 * Math.sin(2 * Math.PI * v)];
};
export const offTorus = ([x, y, z]) => Math.abs(Math.hypot(Math.hypot(x, y) - 1, z) - 0.3);

/** A box from the origin, as twelve loose triangles that face outward. */
export function boxSoup(size = [1, 1, 1]) {
  const corner = (c) => size.map((side, k) => side * ((c >> k) & 1));
  const faces = [
    [0, 2, 3, 1],
    [4, 5, 7, 6],
    [0, 1, 5, 4],
    [2, 6, 7, 3],
    [0, 4, 6, 2],
    [1, 3, 7, 5],
  ];
  const coords = faces.flatMap(([a, b, c, d]) => [a, b, c, a, c, d].flatMap(corner));
  return { dimension: 3, coords, triangles: Array.from({ length: 36 }, (_, i) => i) };
}

export function verticesOf(mesh) {
  const { coords } = toData(mesh);
  return Array.from({ length: coords.length / 3 }, (_, v) => [...coords.subarray(3 * v, 3 * v + 3)]);
}

export function cornersOf(mesh) {
  const [points, { triangles }] = [verticesOf(mesh), toData(mesh)];
  return Array.from({ length: triangles.length / 3 }, (_, t) => [0, 1, 2].map((k) => points[triangles[3 * t + k]]));
}

/** A lattice of 28 points on each triangle. */
export function samplesOf(mesh) {
  const weights = Array.from({ length: 49 }, (_, i) => [(i % 7) / 6, Math.floor(i / 7) / 6]).filter(
    ([s, t]) => s + t < 1.01,
  );
  return cornersOf(mesh).flatMap(([a, b, c]) =>
    weights.map(([s, t]) => a.map((x, k) => x + s * (b[k] - x) + t * (c[k] - x))),
  );
}

export const volumeOf = (mesh) =>
  cornersOf(mesh).reduce(
    (sum, [a, b, c]) =>
      sum +
      [0, 1, 2].reduce((s, k) => s + a[k] * (b[(k + 1) % 3] * c[(k + 2) % 3] - b[(k + 2) % 3] * c[(k + 1) % 3]), 0) / 6,
    0,
  );

export const largest = (list, f) => list.reduce((most, item) => Math.max(most, f(item)), 0);

export const implicit = (formula, options, resolution = 16) =>
  remesh({ implicit: formula, box: [-1, -1, -1, 1, 1, 1], resolution }, options);
