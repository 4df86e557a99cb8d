// Flow problems with known answers, for the tests and for bench/flow-schemes.js.
import { readFileSync } from 'node:fs';

export const onAllSides = (pressure) =>
  Object.fromEntries(['left', 'right', 'bottom', 'top'].map((side) => [side, { pressure }]));

export const trace = (x0, y0, x1, y1, attributes) => ({
  points: [
    [x0, y0],
    [x1, y1],
  ],
  attributes,
});

/**
 * n × n polygons on the unit square whose inner corners are moved by up to `shake` of a cell. `bent` puts a moved corner
 * in the middle of each side as well, which makes octagons that are not convex.
 */
export function distortedGrid(n, shake, bent = false) {
  const m = bent ? 2 * n : n;
  const [coords, quads, owners] = [[], [], []];
  let seed = 1;
  const random = () => {
    seed = (seed * 48271) % 2147483647;
    return (2 * seed) / 2147483647 - 1;
  };
  for (let v = 0; v < (m + 1) ** 2; v++) {
    const [i, j] = [v % (m + 1), Math.floor(v / (m + 1))];
    for (const k of [i, j]) coords.push((k + (k % m ? shake * random() : 0)) / m);
    if (i === m || j === m) continue;
    quads.push(v, v + 1, v + m + 2, v + m + 1);
    owners.push((i >> 1) + n * (j >> 1));
  }
  const polygons = { name: 'voronoi_cell', components: 1, values: Float64Array.from(owners) };
  return { coords, quads, cellAttributes: bent ? [polygons] : [] };
}

/** A smooth pressure under a full tensor. */
export const SMOOTH = {
  exact: (x, y) => Math.sin(3 * x + 1) * Math.cos(2 * y),
  options: {
    permeability: [3, 1, 2],
    sourceDensity: '35 * sin(3*x + 1) * cos(2*y) + 12 * cos(3*x + 1) * sin(2*y)',
    sides: onAllSides('sin(3*x + 1) * cos(2*y)'),
  },
};

/** A harmonic pressure that jumps, and whose flux jumps, at an oblique fracture, as the coupling conditions ask. */
export function obliqueFracture(aperture, permeability) {
  const [k, cos, sin] = [2, Math.cos(0.4), Math.sin(0.4)];
  const [resistance, drawn] = [aperture / permeability, (aperture * permeability * k) / 2];
  const exact = (x, y) => {
    const [s, t] = [x * cos + (y - 0.3) * sin, (y - 0.3) * cos - x * sin];
    if (Math.abs(t) < 1e-9) return Math.cos(k * s) / (1 + drawn);
    const even = (1 + (resistance * k * drawn) / 2) * Math.cosh(k * t) + drawn * Math.sinh(k * Math.abs(t));
    const odd = Math.sinh(k * t) + (Math.sign(t) * resistance * k * Math.cosh(k * t)) / 2;
    return Math.cos(k * s) * (even / (1 + drawn) + odd / (1 + resistance));
  };
  const traces = [trace(-cos, 0.3 - sin, 2 * cos, 0.3 + 2 * sin, { aperture, permeability })];
  return { exact, options: { traces, sides: onAllSides(exact) } };
}

/** The root mean square and the largest error of the cells' pressures, at their centroids. */
export function cellErrors({ mesh, pressure }, exact) {
  const { coords, origins, triangleSlots, cellAttributes } = mesh;
  const field = (name) => cellAttributes.find((one) => one.name === name)?.values;
  const [values, polygons] = [field('pressure'), field('voronoi_cell')];
  const cells = new Map();
  for (let t = 0; t < triangleSlots; t++) {
    const [[ax, ay], [bx, by], [cx, cy]] = [0, 1, 2].map((k) => coords.subarray(2 * origins[3 * t + k]));
    const area = ((bx - ax) * (cy - ay) - (by - ay) * (cx - ax)) / 2;
    const diagonal = [3 * t, 3 * t + 1, 3 * t + 2].find((h) => mesh.edgeFlags[h] & 2);
    const key = polygons?.[t] ?? (diagonal === undefined ? t : Math.min(t, Math.floor(mesh.twins[diagonal] / 3)));
    const [, sum, x, y] = cells.get(key) ?? [0, 0, 0, 0];
    cells.set(key, [values[t], sum + area, x + (area * (ax + bx + cx)) / 3, y + (area * (ay + by + cy)) / 3]);
  }
  if (cells.size > pressure.length) throw new Error('the mesh has more cells than there are pressures');
  let [squares, largest] = [0, 0];
  for (const [value, area, x, y] of cells.values()) {
    const error = Math.abs(value - exact(x / area, y / area));
    [squares, largest] = [squares + area * error ** 2, Math.max(largest, error)];
  }
  return { rms: Math.sqrt(squares), largest };
}

// Flemisch et al., "Benchmarks for single-phase flow in fractured porous media" (2018).
const rock = { aperture: 1e-4, fracturePermeability: 1e4 };
const regular = { ...rock, sides: { left: { flux: 1 }, right: { pressure: 1 } } };
const complex = { ...rock, fractures: new Map([4, 5].map((id) => [id, { permeability: 1e-4 }])) };
export const BENCHMARKS = [
  ['regular_conductive_y0.7', 'regular_geiger', regular],
  ['regular_conductive_x0.5', 'regular_geiger', regular],
  ['regular_blocking_diag', 'regular_geiger', { ...regular, fracturePermeability: 1e-4 }],
  ['complex_top_bottom', 'complex_10', { ...complex, sides: { top: { pressure: 4 }, bottom: { pressure: 1 } } }],
  ['complex_left_right', 'complex_10', { ...complex, sides: { left: { pressure: 4 }, right: { pressure: 1 } } }],
];

/** The rms error along a published curve, as a share of its range. `solve` is given the line, and gives the report. */
export function curveError(path, solve) {
  const rows = readFileSync(path, 'utf8')
    .trim()
    .split('\n')
    .slice(1)
    .map((row) => row.split(',').map(Number));
  const [from, to] = [rows[0], rows.at(-1)].map((row) => row.slice(-3, -1));
  const { line } = solve({ from, to, samples: 2001 });
  const pressureAt = ([x, y]) =>
    line[Math.round((2000 * Math.hypot(x - from[0], y - from[1])) / line[2000].distance)].pressure;
  const rms = Math.hypot(...rows.map((row) => pressureAt(row.slice(-3)) - row[0])) / Math.sqrt(rows.length);
  return rms / (Math.max(...rows.map(([p]) => p)) - Math.min(...rows.map(([p]) => p)));
}

/** Section 5 of Antonietti et al. Their eleven fractures are only drawn, so these stand in for them. */
export const SOURCE_AND_SINK = {
  traces: [
    [0.08, 0.22, 0.62, 0.48],
    [0.2, 0.05, 0.33, 0.7],
    [0.1, 0.62, 0.55, 0.33],
    [0.42, 0.12, 0.9, 0.37],
    [0.5, 0.25, 0.58, 0.86],
    [0.15, 0.85, 0.72, 0.66],
    [0.66, 0.52, 0.93, 0.84],
    [0.78, 0.1, 0.7, 0.72],
    [0.35, 0.94, 0.45, 0.6],
    [0.62, 0.93, 0.95, 0.7],
    [0.6, 0.08, 0.68, 0.2],
  ].map((ends) => trace(...ends)),
  options: {
    aperture: 1e-5,
    fracturePermeability: 1e5,
    sides: onAllSides(0),
    sourceDensity: '5 * (sign(0.2 - hypot(x - 0.1, y - 0.1)) - sign(0.2 - hypot(x - 0.9, y - 0.9)))',
  },
};
