// Surfaces in space, clean and dirty.
import { rowsOf } from './invariants.js';

const { sin, cos, PI } = Math;

/** Points by u and v from 0 to 1, and the Euler number. Seams and poles repeat their points. */
export const PATCHES = {
  sphere: { euler: 2, at: (u, v) => [sin(PI * v) * cos(2 * PI * u), -sin(PI * v) * sin(2 * PI * u), cos(PI * v)] },
  torus: {
    euler: 0,
    at: (u, v) => [...[cos, sin].map((f) => (1 + 0.4 * cos(2 * PI * v)) * f(2 * PI * u)), 0.4 * sin(2 * PI * v)],
  },
  tube: { euler: 0, at: (u, v) => [cos(2 * PI * u), sin(2 * PI * u), 2 * v] },
  cone: { euler: 1, at: (u, v) => [v * cos(2 * PI * u), v * sin(2 * PI * u), v] },
  sheet: { euler: 1, at: (u, v) => [2 * u, 2 * v, 0] },
  waves: { euler: 1, at: (u, v) => [2 * u, 2 * v, 0.2 * sin(6 * u) * cos(5 * v)] },
  roof: { euler: 1, at: (u, v) => [2 * u, 2 * v, Math.abs(2 * u - 1)] },
};

export const drawFrame = (r) => ({
  axes: r.pick([1, 1, 1], [1, r.round(0.4, 1), r.round(0.3, 2)]),
  turn: r.pick(0, r.round(0, 3)),
  ...r.pick({ scale: 1, shift: 0 }, { scale: 1, shift: 0 }, { scale: 1e-6, shift: 0 }, { scale: 100, shift: 5e6 }),
});

export function framed({ axes, turn, scale, shift }, point) {
  const [x, y, z] = point.map((value, k) => value * axes[k]);
  return [x, y * cos(turn) - z * sin(turn), y * sin(turn) + z * cos(turn)].map((value) => shift + scale * value);
}

/** The triangles of a grid on a patch, each with its own three points. */
export function soupOf(shape, columns, rows) {
  return Array.from({ length: columns * rows }, (_, cell) => {
    const [i, j] = [cell % columns, Math.floor(cell / columns)];
    const [a, b, c, d] = rowsOf([0, 0, 1, 0, 1, 1, 0, 1], 2).map(([di, dj]) =>
      PATCHES[shape].at((i + di) / columns, (j + dj) / rows),
    );
    return [
      [a, b, c],
      [a, c, d],
    ];
  }).flat();
}

/** Ways to spoil a soup. Those before `holed` leave the surface what it was. */
export const DIRT = {
  turned: (soup) => soup.map((corners, t) => (t % 3 ? corners : corners.toReversed())),
  repeated: (soup) => [...soup, ...soup.filter((_, t) => t % 7 === 0)],
  collapsed: (soup) => [...soup, ...soup.slice(0, 9).map(([a, b]) => [a, b, b])],
  jittered: (soup) =>
    soup.map((corners, t) => corners.map((p, k) => p.map((x, i) => x + 1e-8 * sin(t + 3 * k + 7 * i)))),
  split: (soup) =>
    soup.flatMap(([a, b, c], t) => {
      const middle = a.map((x, k) => (x + b[k]) / 2);
      return t % 11
        ? [[a, b, c]]
        : [
            [a, middle, c],
            [middle, b, c],
          ];
    }),
  holed: (soup) => soup.filter((_, t) => t % 13 !== 5),
  finned: (soup) => [
    ...soup,
    ...soup.filter((_, t) => t % 40 === 9).map(([a, b]) => [a, b, a.map((x) => 1.2 * x + 0.1)]),
  ],
  doubled: (soup) => [...soup, ...soup.map((corners) => corners.map(([x, y, z]) => [x + 0.5, y + 0.1, z + 0.2]))],
};

export const partsOf = (frame, soup) => ({
  dimension: 3,
  coords: soup.flat().flatMap((point) => framed(frame, point)),
  triangles: soup.flat().map((_, v) => v),
});
