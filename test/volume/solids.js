import { expect } from 'vitest';
import { check, fill, meshData } from '../../src/index.ts';
import { cross, cubeCells, dot, minus, pointsOf } from './cubes.js';

export * from './cubes.js';

export const cubes = (...given) => meshData(cubeCells(...given));

const SIDES = ['0473', '1265', '0154', '2376', '0321', '4567'];

/** A box whose sides are tagged from `tag` on: x-min, x-max, y-min, y-max, z-min, z-max. */
export function box([x0, y0, z0, x1, y1, z1] = [0, 0, 0, 1, 1, 1], tag = 1) {
  const coords = [z0, z1].flatMap((z) => [x0, y0, z, x1, y0, z, x1, y1, z, x0, y1, z]);
  const triangles = SIDES.flatMap((side) => [0, 1, 2, 0, 2, 3].map((k) => Number(side[k])));
  return { dimension: 3, coords, triangles, regions: SIDES.flatMap((_, side) => [tag + side, tag + side]) };
}

export function sphere(radius = 1, centre = [0, 0, 0], n = 12) {
  const [coords, triangles] = [[0, 0, 1, 0, 0, -1], []];
  const at = (i, j) => (i === 0 ? 0 : i === n ? 1 : 2 + 2 * n * (i - 1) + (j % (2 * n)));
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < 2 * n; j++) {
      const [polar, turn] = [(Math.PI * i) / n, (Math.PI * j) / n];
      if (i > 0) coords.push(Math.sin(polar) * Math.cos(turn), Math.sin(polar) * Math.sin(turn), Math.cos(polar));
      if (i < n - 1) triangles.push(at(i, j), at(i + 1, j), at(i + 1, j + 1));
      if (i > 0) triangles.push(at(i, j), at(i + 1, j + 1), at(i, j + 1));
    }
  }
  return { dimension: 3, coords: coords.map((x, i) => centre[i % 3] + radius * x), triangles };
}

/** The twisted prism that cannot be cut into tetrahedra without a further vertex. */
export function schoenhardt() {
  const ring = (z, twist) =>
    [0, 1, 2].flatMap((k) => [Math.cos((2 * Math.PI * k) / 3 + twist), Math.sin((2 * Math.PI * k) / 3 + twist), z]);
  const sides = [0, 1, 2].flatMap((k) => [k, (k + 1) % 3, 3 + ((k + 1) % 3), k, 3 + ((k + 1) % 3), 3 + k]);
  return { dimension: 3, coords: [...ring(0, 0), ...ring(1, Math.PI / 6)], triangles: [0, 2, 1, 3, 4, 5, ...sides] };
}

export function together(...surfaces) {
  const whole = { dimension: 3, coords: [], triangles: [], regions: [] };
  for (const { coords, triangles, regions = Array(triangles.length / 3).fill(0) } of surfaces) {
    whole.triangles.push(...triangles.map((v) => v + whole.coords.length / 3));
    whole.coords.push(...coords);
    whole.regions.push(...regions);
  }
  return whole;
}

export const turned = (surface) => ({
  ...surface,
  triangles: surface.triangles.map((_, h, all) => all[h + 2 - 2 * (h % 3)]),
});

export const only = (surface, keeps) => ({
  ...surface,
  triangles: surface.triangles.filter((_, h) => keeps(Math.floor(h / 3))),
  regions: surface.regions?.filter((_, t) => keeps(t)),
});

export function enclosed({ coords, triangles }) {
  let six = 0;
  for (let h = 0; h < triangles.length; h += 3) {
    const [a, b, c] = pointsOf(coords, triangles.slice(h, h + 3)).map((point) => minus(point, coords.slice(0, 3)));
    six += dot(a, cross(b, c));
  }
  return six / 6;
}

/** The area of the triangles and quads with each tag, by its name if it has one. */
export function areasOf({ coords, triangles, quads, regions, regionNames }) {
  const areas = {};
  regions.forEach((tag, face) => {
    const first = face - triangles.length / 3;
    const [a, b, c, d = a] = pointsOf(
      coords,
      first < 0 ? triangles.slice(3 * face, 3 * face + 3) : quads.slice(4 * first, 4 * first + 4),
    );
    const name = regionNames.get(tag) ?? tag;
    areas[name] = (areas[name] ?? 0) + Math.hypot(...cross(minus(c, a), minus(d, b))) / 2;
  });
  return areas;
}

/** Fills, and holds the result to be valid and within its bounds. */
export function filled(input, options) {
  const result = fill(input, options);
  expect(check(result.mesh).faults).toEqual([]);
  expect(result.report.unmet).toEqual([]);
  return result;
}

export const close = (values, digits = 9) =>
  Array.isArray(values)
    ? values.map((x) => expect.closeTo(x, digits))
    : Object.fromEntries(Object.entries(values).map(([key, x]) => [key, expect.closeTo(x, digits)]));
