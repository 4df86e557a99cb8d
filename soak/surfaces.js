// Jobs that remesh a surface.
import { parseFormula, remesh } from '../dist/src/index.js';
import {
  areaOf,
  must,
  mustBeFinite,
  mustBeNear,
  mustBeValid,
  range,
  refusable,
  rowsOf,
  topologyOf,
  trianglesOf,
} from './invariants.js';
import { DIRT, drawFrame, framed, PATCHES, partsOf, soupOf } from './space.js';

const drawOptions = (r) => ({
  ...r.pick({ tolerance: `${r.round(0.3, 3)}%` }, { size: `${r.round(5, 30)}%` }, { cells: r.whole(30, 600) }),
  anisotropy: r.pick(0, 0, 1, undefined, r.round(0, 2)),
  minAngle: r.maybe(r.whole(5, 25), 0.15),
});

/** In its shadow on at least one plane of the axes. */
const hasArea = (corners) => [0, 1, 2].some((k) => areaOf(corners.map((point) => point.toSpliced(k, 1))) !== 0);

function mustMeet({ mesh, report }, { tolerance, cells, minAngle }, { euler, mayCross }) {
  const data = mustBeValid(mesh, { mayCross: mayCross || report.unmet.length > 0 });
  if (euler !== undefined) mustBeNear(topologyOf(data).euler, euler, 0, 'Euler number');
  mustBeFinite([report.distance], 'distance');
  if (report.unmet.length > 0) return data;
  must(data.minAngle >= (minAngle ?? 0) - 1e-4, 'angle missed', data.minAngle, minAngle);
  must(trianglesOf(data).every(hasArea), 'a cell has no area');
  if (cells) mustBeNear(data.cells, cells, 0.1 * cells + 2, 'cells');
  if (tolerance)
    must(100 * report.distanceShare <= Number.parseFloat(tolerance), 'tolerance missed', report.distanceShare);
  return data;
}

const discrete = {
  draw: (r) => ({
    shape: r.pick(...Object.keys(PATCHES)),
    columns: r.whole(3, 20),
    rows: r.whole(3, 12),
    frame: drawFrame(r),
    dirt: [...new Set(r.some(0, 2, () => r.pick(...Object.keys(DIRT))))],
    options: { ...drawOptions(r), creaseAngle: r.maybe(r.pick(10, 80, 180)) },
  }),
  run({ shape, columns, rows, frame, dirt, options }) {
    const soup = dirt.reduce((spoilt, name) => DIRT[name](spoilt), soupOf(shape, columns, rows));
    const result = remesh(partsOf(frame, soup), options);
    // A face that is repeated, and then split in one copy, lies on its own halves.
    const other =
      dirt.some((name) => ['holed', 'finned', 'doubled'].includes(name)) || String(dirt) === 'repeated,split';
    mustMeet(result, options, { euler: other ? undefined : PATCHES[shape].euler, mayCross: other });
    return result.report;
  },
};

const parametric = {
  draw: (r) => ({
    shape: r.pick(...Object.keys(PATCHES)),
    frame: drawFrame(r),
    options: { ...drawOptions(r), size: undefined, cells: undefined, tolerance: `${r.round(0.7, 4)}%` },
  }),
  run({ shape, frame, options }) {
    const { at, euler } = PATCHES[shape];
    const result = remesh({ patches: [(u, v) => framed(frame, at(u, v))] }, options);
    mustMeet(result, options, { euler });
    return result.report;
  },
};

/** Formulas whose value is at most the distance from their zeros, nearly. */
function drawSolid(r) {
  const shifted = () => ['x', 'y', 'z'].map((axis) => `(${axis}-${r.pick(0, 0, 0.25, r.round(0, 0.5))})`);
  const size = () => r.pick(0.5, 0.75, r.round(0.3, 0.9));
  const solid = () => {
    const [x, y, z] = shifted();
    return r.pick(
      `sqrt(${x}^2+${y}^2+${z}^2)-${size()}`,
      `max(abs${x}-${size()},max(abs${y}-${size()},abs${z}-${size()}))`,
      `sqrt((sqrt(${x}^2+${y}^2)-0.6)^2+${z}^2)-${r.round(0.15, 0.4)}`,
      `sqrt(${x}^2+${y}^2)-${size()}`,
      `(${z}-${r.pick(0, 1, r.round(0, 1))}*${x})/2`,
      `(${z}-0.2*sin(3*${x})*cos(2*${y}))/2`,
    );
  };
  const [a, b] = [solid(), solid()];
  return r.pick(
    { formula: a },
    { formula: r.pick(`min(${a},${b})`, `max(${a},${b})`, `max(${a},-(${b}))`), joined: true },
  );
}

const implicit = {
  draw: (r) => ({
    ...drawSolid(r),
    half: r.pick(1.5, 1.5, r.round(0.8, 1.6)),
    resolution: r.whole(16, 32),
    options: drawOptions(r),
  }),
  run({ formula, joined, half, resolution, options }) {
    const box = [-half, -half, -half, half, half, half];
    // Two solids may touch in a point, or have nothing in common.
    const result = refusable(joined && /gradient vanishes|no surface|no zero|sign/, () =>
      remesh({ implicit: formula, box, resolution }, options),
    );
    const points = rowsOf(mustMeet(result, options, {}).coords, 3);
    const f = parseFormula(formula);
    const off = range(points.map((p) => Math.abs(f(...p, 0))))[1];
    must(
      off <= 1.01 * result.report.distance + 1e-6,
      'a vertex is further off than reported',
      off,
      result.report.distance,
    );
    must(range(points.flat().map(Math.abs))[1] <= half * (1 + 1e-6), 'a vertex outside the box');
    return result.report;
  },
};

const wreck = {
  draw(r) {
    const points = r.some(4, 14, () => r.some(3, 3, () => r.whole(0, 2) + r.pick(0, 0, 0, r.tiny(), r.unit())));
    return {
      points,
      faces: r.some(1, 25, () => r.some(3, 3, () => r.whole(0, points.length - 1))),
      options: drawOptions(r),
    };
  },
  run({ points, faces, options }) {
    const result = refusable(/degenerate/, () => remesh({ coords: points.flat(), triangles: faces.flat() }, options));
    mustMeet(result, options, { mayCross: true });
    return result.report;
  },
};

/** Cones, cusps, sheets on the grid or the box, and values that are huge, tiny or missing. */
const AWKWARD = [
  'x^2+y^2-z^2',
  'x*y*z',
  'x*y',
  'z',
  'z-1',
  'x+y+z',
  'abs(x)+abs(y)+abs(z)-1',
  'x^2+y^2+z^2-1',
  'x^2+y^2-z^3',
  'x^2-y^2*z',
  'z^2-0.01',
  'z^3',
  'x^8+y^8+z^8-0.5',
  'sqrt(x)-z',
  'log(x^2+y^2)-z',
  '1/x-z',
  'tan(2*x)-y',
  'max(abs(x),max(abs(y),abs(z)))-1',
  'sin(3*x)*cos(3*y)+sin(3*y)*cos(3*z)+sin(3*z)*cos(3*x)',
  'min(x^2+y^2,y^2+z^2)-0.25',
  'z-abs(x)-abs(y)',
  'max(z,z)',
  'exp(30*z)-1-x^2',
];

const awkward = {
  draw: (r) => ({
    formula: `${r.pick('1', '1', '-1', '1e-100', '1e100')}*(${r.pick(...AWKWARD)}+${r.pick(0, 0, r.tiny(), r.round(-0.2, 0.2))})`,
    half: r.pick(1, r.round(0.7, 1.5)),
    resolution: r.whole(8, 24),
    options: { ...drawOptions(r), maxCells: 100_000 },
  }),
  run({ formula, half, resolution, options }) {
    const box = [-half, -half, -half, half, half, half];
    const result = refusable(/gradient vanishes|raise the resolution|no value|no surface|no zero|sign/, () =>
      remesh({ implicit: formula, box, resolution }, options),
    );
    must(range(mustMeet(result, options, {}).coords.map(Math.abs))[1] <= half * (1 + 1e-6), 'a vertex outside the box');
    return result.report;
  },
};

export const SURFACES = { remesh: discrete, wreck, awkward, parametric, implicit };
