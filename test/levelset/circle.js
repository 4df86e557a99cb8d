// What the tests and bench/levelset.js share.
export const circle =
  (a = 0.5, b = 0.5, r = 0.3) =>
  (x, y) =>
    Math.hypot(x - a, y - b) - r;
export const DISC_AREA = 0.09 * Math.PI;
export const closed = (ring) => [...ring, ring[0]];
export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
export const sampled = ({ coords, vertexSlots }, f) =>
  Float64Array.from({ length: vertexSlots }, (_, v) => f(coords[2 * v], coords[2 * v + 1]));
/** The centre of the circle of radius 0.3 at each of `count` places that fill the square without touching it. */
export const centres = (count) =>
  Array.from({ length: count }, (_, i) =>
    [0.754877666, 0.569840291].map((step) => 0.305 + 0.39 * ((0.5 + i * step) % 1)),
  );

/** The largest distance of a cut's interface from the zero of the distance function `f`. */
export const contourError = ({ chains }, f) =>
  largest(
    chains.flatMap(({ points }) =>
      points
        .slice(1)
        .flatMap(([x, y], i) =>
          [0, 0.25, 0.5, 0.75].map((s) => f(x + s * (points[i][0] - x), y + s * (points[i][1] - y))),
        ),
    ),
  );
