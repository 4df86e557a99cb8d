// Jobs on a planar mesh with fields.
import {
  adapt,
  adaptiveLoop,
  estimate,
  fieldsOf,
  measure,
  solveTransport,
  timeLoop,
  toData,
  transfer,
} from '../dist/src/index.js';
import { integralOf, must, mustBeFinite, mustBeNear, mustBeValid, range, rowsOf } from './invariants.js';
import { areaSlack, buildMesh, drawField, drawMesh, drawPlace, fieldOn, placedFormula } from './plane.js';

const drawCase = (r) => ({ place: drawPlace(r), recipe: drawMesh(r), field: drawField(r) });
const drawEstimator = (r) => r.pick('zz', 'zz-isotropic', 'hessian', 'edge');
const fieldNamed = (mesh, wanted) => fieldsOf(mesh).find(({ name }) => name === wanted);

function mustCover(mesh, given, place) {
  const data = mustBeValid(mesh);
  mustBeNear(data.area, measure(toData(given)).area, 100 * areaSlack(place), 'area');
  return data;
}

function mustKeepIntegral(from, before, to, after, place) {
  const size = range(before.values.map(Math.abs))[1];
  mustBeNear(integralOf(to, after), integralOf(from, before), 100 * size * areaSlack(place), 'integral');
}

const estimation = {
  draw: (r) => ({ ...drawCase(r), options: { estimator: drawEstimator(r), cells: r.maybe(r.whole(10, 1e5), 0.6) } }),
  run({ place, recipe, field, options }) {
    const mesh = buildMesh(place, recipe);
    const { errors, metric, report } = estimate(mesh, [fieldOn(mesh, place, field)], options);
    mustBeFinite([...errors, ...metric, report.error, report.predictedCells, report.predictedError], 'estimate');
    must(range(errors)[0] >= 0, 'a negative error');
    must(
      rowsOf(metric, 3).every(([a, b, c]) => a > 0 && a * c > b * b),
      'a tensor is not positive definite',
    );
    if (!/[a-z]{3}|\^|x\*y/.test(field))
      must(report.error < 1e-6 * Math.max(1, place[2]), 'error of a linear field', report.error);
    if (options.cells && report.error > 0 && report.unmet.length === 0)
      mustBeNear(report.predictedCells / options.cells, 1, 0.1, 'cells');
    return report;
  },
};

const adaptation = {
  draw: (r) => ({
    ...drawCase(r),
    tensor: r.maybe(
      { across: r.spread(0.003, 0.3), along: r.spread(0.1, 3), turn: r.pick('0', '0.7', '3*x', '9*x*y') },
      0.4,
    ),
    options: {
      estimator: drawEstimator(r),
      cells: Math.round(r.spread(10, 2000)),
      conservative: r.chance(0.3),
      gradation: r.maybe(r.pick(1.2, 'off')),
    },
  }),
  run({ place, recipe, field, tensor, options }) {
    const given = buildMesh(place, recipe);
    const u = fieldOn(given, place, field);
    const metric = (x, y) => {
      const turn = placedFormula(place, tensor.turn)(x, y);
      const [c, s] = [Math.cos(turn), Math.sin(turn)];
      const [a, b] = [tensor.across, tensor.along].map((size) => (size * place[2]) ** -2);
      return [a * c * c + b * s * s, (a - b) * c * s, a * s * s + b * c * c];
    };
    const { mesh, report } = adapt(given, tensor ? { metric } : { ...options, fields: [u] });
    const { cells } = mustCover(mesh, given, place);
    if (tensor) return report;
    if (report.error > 0 && report.unmet.length === 0)
      mustBeNear(cells, options.cells, 0.1 * options.cells + 2, 'cells');
    if (options.conservative) mustKeepIntegral(given, u, mesh, fieldNamed(mesh, 'u'), place);
    return report;
  },
};

const transference = {
  draw(r) {
    const same = r.chance(0.7);
    const [recipe, target] = [0, 1].map(() => drawMesh(r, { anyShape: !same, quads: true }));
    return {
      ...drawCase(r),
      same,
      recipe,
      target: r.chance(0.1) ? recipe : target,
      on: r.pick('vertex', 'cell'),
      options: { conservative: r.chance(0.6), bounded: r.chance(0.5) },
    };
  },
  run({ place, recipe, target, same, field, on, options }) {
    const [from, to] = [buildMesh(place, recipe), buildMesh(place, target)];
    const before = fieldOn(from, place, field, on);
    const { mesh, report } = transfer(from, to, { ...options, fields: [before] });
    mustBeValid(mesh);
    const after = fieldNamed(mesh, 'u');
    if (same) must(report.unmet.length === 0, 'unmet on one domain', report.unmet[0]?.message);
    if (options.conservative && report.unmet.length === 0) mustKeepIntegral(from, before, mesh, after, place);
    const [[low, high], [least, most]] = [range(before.values), range(after.values)];
    const slack = 1e-7 * Math.max(-low, high);
    if (!options.conservative || options.bounded || on === 'cell')
      must(least >= low - slack && most <= high + slack, 'new extrema', least, most, low, high);
    return report;
  },
};

const loop = {
  draw: (r) => ({
    ...drawCase(r),
    diffusion: r.spread(1e-4, 1),
    velocity: r.pick([0, 0], [1, 0], [r.between(-1, 1), r.between(-1, 1)]),
    timed: r.chance(0.4),
    options: { estimator: drawEstimator(r), cells: r.whole(50, 500) },
  }),
  async run({ place, recipe, field, diffusion, velocity, timed, options }) {
    const given = buildMesh(place, recipe);
    const u = placedFormula(place, field);
    const problem = {
      diffusion: diffusion * place[2] ** 2,
      velocity: velocity.map((v) => v * place[2]),
      fixed: { all: u },
    };
    const advance = (mesh, [{ values }], at) => solveTransport(mesh, problem, { ...at, previous: values });
    const { mesh, solution, report } = await (timed
      ? timeLoop(given, advance, { ...options, initial: u, until: 0.1, step: 0.04 })
      : adaptiveLoop(given, (mesh) => solveTransport(mesh, problem), { ...options, passes: 6 }));
    const { cells } = mustCover(mesh, given, place);
    if (/^\d$/.test(field))
      for (const value of range(solution[0].values)) mustBeNear(value, Number(field), 1e-6, 'a constant solution');
    if (timed) mustBeNear(report.time, 0.1, 1e-12, 'last time');
    if (report.unmet.length === 0) must(cells <= 1.1 * options.cells + 2, 'over the budget', cells, options.cells);
    return report;
  },
};

export const FIELDS = { estimate: estimation, adapt: adaptation, transfer: transference, loop };
