// Sound jobs with one absurd option. Each must be refused, or end in a valid result.
import * as meshwright from '../dist/src/index.js';
import { mustBeFinite, mustBeValid, refusable } from './invariants.js';
import { fieldOn, SQUARE } from './plane.js';
import { PATCHES, soupOf } from './space.js';

const grid = () => meshwright.cartesianGrid({ columns: 5 });
const fields = () => [fieldOn(grid(), [0, 0, 1], 'x^2+sin(3*y)')];
const levelSet = (x, y) => Math.hypot(x - 0.5, y - 0.5) - 0.3;
const traces = [
  {
    points: [
      [0.1, 0.2],
      [0.9, 0.7],
    ],
  },
];
const ball = () => {
  const points = soupOf('sphere', 10, 6).flat();
  return { dimension: 3, coords: points.flat(), triangles: points.map((_, v) => v) };
};
const solve = (mesh) => meshwright.solveTransport(mesh, { diffusion: 1, source: 1, fixed: { all: 0 } });
const sides = { left: { pressure: 1 }, right: { pressure: 0 } };
const network = () => meshwright.meshFractures(traces, { size: 0.2, domain: [0, 0, 1, 1] }).mesh;
const handles = { from: SQUARE.flat(), to: [0, 0, 1, 0, 1.1, 1.2, 0, 1] };

/** The names of each job's numeric options, and the job. */
const JOBS = {
  triangulate: ['minAngle maxArea size', (o) => meshwright.triangulate({ polygons: [[SQUARE]] }, o)],
  fracture: ['size maxSize minSize snap', (o) => meshwright.meshFractures(traces, { size: 0.2, ...o })],
  flow: [
    'permeability aperture fracturePermeability viscosity',
    (o) => meshwright.solveFlow(network(), { sides, aperture: 0.01, ...o }),
  ],
  transient: [
    'until steps initial porosity fracturePorosity compressibility',
    (o) => meshwright.solveFlow(network(), { sides, aperture: 0.01, transient: { until: 1, steps: 2, ...o } }),
  ],
  estimate: [
    'cells tolerance p minSize maxSize maxAspect',
    (o) => meshwright.estimate(grid(), fields(), { estimator: 'hessian', ...o }),
  ],
  adapt: [
    'metric cells gradation minSize maxSize maxAspect minArea maxArea lineTolerance',
    (o) => meshwright.adapt(grid(), { metric: 0.2, ...o }),
  ],
  loop: [
    'cells tolerance minCells passes growth',
    (o) => meshwright.adaptiveLoop(grid(), solve, { cells: 80, passes: 3, ...o }),
  ],
  remesh: ['size anisotropy minAngle creaseAngle weld seam', (o) => meshwright.remesh(ball(), { size: 1, ...o })],
  simplify: ['tolerance anisotropy', (o) => meshwright.remesh(ball(), { tolerance: 0.1, ...o })],
  implicit: [
    'resolution cells',
    (o) =>
      meshwright.remesh(
        { implicit: 'x^2+y^2+z^2-1', box: [-2, -2, -2, 2, 2, 2], resolution: o.resolution ?? 12 },
        { cells: 60, ...o },
      ),
  ],
  patch: ['tolerance', (o) => meshwright.remesh({ patches: [PATCHES.waves.at] }, o)],
  deform: [
    'minAngle time dt',
    ({ dt = 0.1, ...o }) => {
      const surface = new meshwright.DeformingSurface(meshwright.repairSurface(meshwright.meshData(ball())).mesh, o);
      return { report: surface.advance((x, y) => [-y, x, 0], dt), mesh: surface.mesh() };
    },
  ],
  warp: ['band dt', (o) => meshwright.warp(grid(), { boundary: [{ to: (x, y) => [1.01 * x, y] }], ...o })],
  rbf: ['tolerance maxCentres', (o) => meshwright.morph(grid(), { ...handles, ...o })],
  ffd: ['tolerance lattice', (o) => meshwright.morph(grid(), { ...handles, method: 'ffd', ...o })],
  conform: ['snap minAngle order tag', (o) => meshwright.conform(grid(), { levelSet, ...o })],
  align: ['lineTolerance minAngle', (o) => meshwright.align(grid(), { levelSet, ...o })],
  bisect: ['levels band', (o) => meshwright.bisect(grid(), { levelSet, ...o })],
  layer: ['cells thickness', (o) => meshwright.adaptToInterface(grid(), { levelSet, cells: 100, ...o })],
  track: [
    'from until courant inflow sharpen',
    (o) =>
      meshwright.track(grid(), {
        fractions: meshwright.materialFractions(grid(), [{ levelSet }]),
        velocity: () => [1, 0],
        until: 0.1,
        ...o,
      }),
  ],
  particles: [
    'from until courant particlesPerCell maxAreaChange',
    (o) => meshwright.trackLevelSet(grid(), { levelSet, velocity: () => [1, 0], until: 0.1, ...o }),
  ],
  grid: ['columns rows', (o) => ({ mesh: meshwright.cartesianGrid({ columns: 2, ...o }), report: {} })],
};

const CHOICES = Object.entries(JOBS).flatMap(([job, [names]]) => names.split(' ').map((name) => ({ job, name })));

export const options = {
  draw: (r) => ({
    ...r.pick(...CHOICES),
    value: r.pick('NaN', 'Infinity', '-1', '0', '1.5', '1e-300', '1e300', '1e-12', '1e12'),
  }),
  async run({ job, name, value }) {
    const { mesh, metric, pressure, velocity, report } = await refusable(/./, () =>
      JOBS[job][1]({ maxCells: 50_000, [name]: Number(value) }),
    );
    mustBeFinite(
      [metric, pressure, velocity].flatMap((values) => [...(values ?? [])]),
      'result',
    );
    if (mesh && !report.unmet?.length) mustBeValid(mesh);
    return report;
  },
};
