// The generated inputs that the benchmarks share.
import { adapt, generateNetwork, toMesh } from '../dist/src/index.js';

const layer = (distance, floor = 0.001) => floor + 2 * (0.1 - floor) * Math.abs(distance);

function tensor(angle, first, second) {
  const [c, s, a, b] = [Math.cos(angle), Math.sin(angle), (4 / first) ** 2, (4 / second) ** 2];
  return [a * c * c + b * s * s, (a - b) * c * s, a * s * s + b * c * c];
}

export const METRICS = {
  linear: (_, y) => tensor(0, 0.1, layer(y - 0.5)),
  polar: (x, y) => tensor(Math.atan2(y + 0.05, x + 0.05), layer(Math.hypot(x + 0.05, y + 0.05) - 0.6), 0.05),
  cross: (x, y) => tensor(Math.PI / 4, layer((x + y - 1) / 2, 0.0005), layer((y - x) / 2, 0.0005)),
};

export function square(n) {
  const [coords, triangles, lines, lineTags] = [[], [], [], []];
  for (let v = 0; v < (n + 1) ** 2; v++) {
    const [i, j] = [v % (n + 1), Math.floor(v / (n + 1))];
    coords.push(i / n, j / n);
    if (i < n && j < n) triangles.push(v, v + 1, v + n + 2, v, v + n + 2, v + n + 1);
    if (i < n && j % n === 0) lineTags.push(j ? 3 : 1) && lines.push(v, v + 1);
    if (j < n && i % n === 0) lineTags.push(i ? 2 : 4) && lines.push(v, v + n + 1);
  }
  return toMesh({ coords, triangles, lines, lineTags });
}

/** A function's values at the vertices of a flat list. */
export function sampled(coords, count, f) {
  return Float64Array.from(Array.from({ length: count }, (_, v) => f(coords[2 * v], coords[2 * v + 1])).flat());
}

export const PASSES = 8;

/** From a 10 × 10 square, with the metric sampled afresh at the vertices in each pass. The report's seconds are those of all. */
export function adaptInPasses(metric, options) {
  let [mesh, seconds, report] = [square(10), 0];
  for (let pass = 0; pass < PASSES; pass++) {
    ({ mesh, report } = adapt(mesh, {
      ...options,
      metric: { components: 3, values: sampled(mesh.coords, mesh.vertexSlots, metric) },
    }));
    seconds += report.seconds;
  }
  return { mesh, report: { ...report, seconds } };
}

/** 1,000 traces to each square kilometre of a square. */
export function network(squareKilometres) {
  const side = 1000 * Math.sqrt(squareKilometres);
  return generateNetwork({
    count: 1000 * squareKilometres,
    domain: [0, 0, side, side],
    lengths: { min: 40, max: 400, exponent: 2.8 },
  }).traces;
}

/** The surface of a box with a corner at the origin. Its sides are tagged from 1, x-min first. */
export function cuboid(...sides) {
  const coords = Array.from({ length: 24 }, (_, i) => ((Math.floor(i / 3) >> (i % 3)) & 1) * sides[i % 3]);
  const quads = [...'046213750154267302314576'].map(Number);
  return { dimension: 3, coords, quads, regions: [1, 2, 3, 4, 5, 6] };
}
