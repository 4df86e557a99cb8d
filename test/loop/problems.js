// Problems with known answers, shared with the benchmarks. They take the library so that either build can be used.

const corner = (x, y) => [Math.hypot(x, y), (Math.atan2(y, x) + 2 * Math.PI) % (2 * Math.PI)];

/** r^(2/3) sin(2θ/3) on the square (−1, 1)² without its lower right quarter. */
export const L_SHAPE = {
  domain: {
    polygons: [
      [
        [
          [0, 0],
          [1, 0],
          [1, 1],
          [-1, 1],
          [-1, -1],
          [0, -1],
        ],
      ],
    ],
  },
  value(x, y) {
    const [r, angle] = corner(x, y);
    return r ** (2 / 3) * Math.sin((2 * angle) / 3);
  },
  gradient(x, y) {
    const [r, angle] = corner(x, y);
    return [-Math.sin(angle / 3), Math.cos(angle / 3)].map((part) => (2 / 3) * r ** (-1 / 3) * part);
  },
};

/** exp(x²) erfc(x) for x ≥ 0, by the series of erf or by the continued fraction. */
function scaledErfc(x) {
  if (x < 2) {
    let sum = 0;
    for (let n = 0, term = x; n < 40; n++, term *= (2 * x * x) / (2 * n + 1)) sum += term;
    return Math.exp(x * x) - (2 * sum) / Math.sqrt(Math.PI);
  }
  let tail = x;
  for (let n = 40; n > 0; n--) tail = x + n / 2 / tail;
  return 1 / (Math.sqrt(Math.PI) * tail);
}
const expErfc = (a, x) => (x < 0 ? 2 * Math.exp(a) - expErfc(a, -x) : Math.exp(a - x * x) * scaledErfc(x));

const [SPEED, ALONG, ACROSS, LOW, HIGH] = [1e-3, 0.1, 0.05, 0.13, 0.67];

/** The strip source of Esfandiar et al., section 5.1, on the unit square at 150 s: 100 terms of their eq. 26. */
export const STRIP = {
  problem: { velocity: [SPEED, 0], dispersivity: [ALONG, ACROSS], fixed: { left: (_, y) => +(y >= LOW && y <= HIGH) } },
  until: 150,
  /** The value and its two derivatives. */
  exact(x, y, time = 150) {
    const [d11, d22] = [ALONG * SPEED, ACROSS * SPEED];
    const width = 2 * Math.sqrt(d11 * time);
    const sums = [0, 0, 0];
    for (let n = 0; n < 100; n++) {
      const eta = n * Math.PI;
      const weight = n === 0 ? (HIGH - LOW) / 2 : (Math.sin(eta * HIGH) - Math.sin(eta * LOW)) / eta;
      const beta = Math.sqrt(SPEED ** 2 + 4 * d11 * d22 * eta ** 2);
      for (const signed of [-beta, beta]) {
        const [rate, z] = [(SPEED + signed) / (2 * d11), (x + signed * time) / width];
        const term = expErfc(rate * x, z);
        sums[0] += weight * Math.cos(eta * y) * term;
        sums[1] +=
          weight * Math.cos(eta * y) * (rate * term - (2 * Math.exp(rate * x - z * z)) / (Math.sqrt(Math.PI) * width));
        sums[2] -= weight * eta * Math.sin(eta * y) * term;
      }
    }
    return sums;
  },
};

/** The L2 and H1 errors of vertex values, by a rule of three inner points. `exact` gives u, uₓ and u_y, or nothing. */
export function errorsOf({ coords, origins, triangleCount }, values, exact) {
  const sums = { l2: 0, h1: 0, l2Norm: 0, h1Norm: 0 };
  for (let t = 0; t < triangleCount; t++) {
    const [x, y, u] = [(v) => coords[2 * v], (v) => coords[2 * v + 1], (v) => values[v]].map((at) =>
      [0, 1, 2].map((k) => at(origins[3 * t + k])),
    );
    const cross = (p, q) => (p[1] - p[0]) * (q[2] - q[0]) - (p[2] - p[0]) * (q[1] - q[0]);
    const [twice, weight] = [cross(x, y), cross(x, y) / 6];
    for (let k = 0; k < 3; k++) {
      const at = (p) => (p[0] + p[1] + p[2]) / 6 + p[k] / 2;
      const known = exact(at(x), at(y));
      if (!known) continue;
      sums.l2 += weight * (at(u) - known[0]) ** 2;
      sums.h1 += weight * ((cross(u, y) / twice - known[1]) ** 2 + (cross(x, u) / twice - known[2]) ** 2);
      sums.l2Norm += weight * known[0] ** 2;
      sums.h1Norm += weight * (known[1] ** 2 + known[2] ** 2);
    }
  }
  return { l2: Math.sqrt(sums.l2 / sums.l2Norm), h1: Math.sqrt(sums.h1 / sums.h1Norm) };
}

/** The least-squares slope of log(error) against log(cells). */
export function slopeOf(points) {
  const logs = points.map((point) => point.map(Math.log));
  const mean = (f) => logs.reduce((sum, point) => sum + f(point), 0) / logs.length;
  const [x, y] = [mean((p) => p[0]), mean((p) => p[1])];
  return mean((p) => (p[0] - x) * (p[1] - y)) / mean((p) => (p[0] - x) ** 2);
}

/** The value at (0.5, 0.5), by interpolation in the cell that holds it. */
export function centreValue({ coords, origins, triangleCount }, values) {
  for (let h = 0; h < 3 * triangleCount; h += 3) {
    const corners = [0, 1, 2].map((k) => origins[h + k]);
    const [x, y] = [0, 1].map((axis) => corners.map((v) => coords[2 * v + axis] - 0.5));
    const weights = [0, 1, 2].map((k) => x[(k + 1) % 3] * y[(k + 2) % 3] - x[(k + 2) % 3] * y[(k + 1) % 3]);
    if (weights.every((weight) => weight >= 0))
      return (
        weights.reduce((sum, weight, k) => sum + weight * values[corners[k]], 0) /
        (weights[0] + weights[1] + weights[2])
      );
  }
}
