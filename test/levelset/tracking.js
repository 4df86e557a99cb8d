// The usual trials of interface tracking, which the tests and bench/particles.js share.
import { circle, sum } from './circle.js';

const { abs, cos, hypot, max, PI, sin, sqrt, asin } = Math;

/** In the unit square. `area` is the true one, and the flow brings the shape back at `until`. */
export const ZALESAK = {
  area: 0.0225 * PI - (0.005 + 0.025 * sqrt(0.0225 - 0.025 ** 2) + 0.0225 * asin(1 / 6)),
  levelSet: (x, y) => max(hypot(x - 0.5, y - 0.75) - 0.15, -max(abs(x - 0.5) - 0.025, y - 0.85)),
  flow: { velocity: (x, y) => [0.5 - y, x - 0.5], steady: true, until: 2 * PI },
};

export const vortex = (period) => ({
  area: 0.0225 * PI,
  levelSet: circle(0.5, 0.75, 0.15),
  flow: { stream: (x, y, t) => ((sin(PI * x) * sin(PI * y)) ** 2 * cos((PI * t) / period)) / PI, until: period },
});

/** The area on the wrong side of the true `levelSet`, from 64 points in each triangle. Gains and losses both count. */
export function misplacedArea({ coords, origins, triangleSlots }, values, levelSet) {
  let area = 0;
  for (let t = 0; t < triangleSlots; t++) {
    const corners = [...origins.subarray(3 * t, 3 * t + 3)];
    const [x, y] = [0, 1].map((k) => corners.map((v) => coords[2 * v + k]));
    const own = corners.map((v) => values[v]);
    if (own.every((value, k) => value < 0 === own[0] < 0 && value < 0 === levelSet(x[k], y[k]) < 0)) continue;
    const share = ((x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0])) / 128;
    for (let i = 0; i < 64; i++) {
      const [r, s] = [((i >> 3) + 1 / 3) / 8, ((i & 7) + 1 / 3) / 8];
      const weights = r + s > 1 ? [r + s - 1, 1 - r, 1 - s] : [1 - r - s, r, s];
      const at = (list) => sum(list.map((value, k) => value * weights[k]));
      if (at(own) < 0 !== levelSet(at(x), at(y)) < 0) area += share;
    }
  }
  return area;
}
