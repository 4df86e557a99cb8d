// Jobs that put an interface into a planar mesh.
import {
  adaptToInterface,
  align,
  bisect,
  conform,
  cut,
  dual,
  materialFractions,
  measure,
  quadrature,
  signedDistance,
  toData,
  track,
} from '../dist/src/index.js';
import {
  areaOf,
  distance,
  must,
  mustBeFinite,
  mustBeNear,
  mustBeValid,
  range,
  refusable,
  rowsOf,
  sum,
  trianglesOf,
} from './invariants.js';
import { areaSlack, buildMesh, drawLines, drawMesh, drawPlace, drawStar, placed, placedFormula } from './plane.js';

function drawInterface(r) {
  const at = () => r.pick(0.5, 0.25, 0, r.round(0, 1), `(0.5+${r.tiny()})`);
  const circle = () => `sqrt((x-${at()})^2+(y-${at()})^2)-${r.pick(0.25, 0.5, r.round(0.01, 0.5))}`;
  const ring = drawStar(r, 0.1, 0.45);
  return r.pick(
    { formula: circle() },
    { formula: `${r.pick('min', 'max')}(${circle()},${circle()})` },
    { formula: `${r.pick('1', '1e-200', '1e200')}*(${r.pick('x', 'y', 'x+y', 'x-y')}-${at()})` },
    { formula: `(x-${at()})*(y-${at()})` },
    { formula: `sin(${r.round(2, 12)}*x)*sin(${r.round(2, 12)}*y)-${r.pick(0, 0.3)}` },
    { lines: [[...ring, ring[0]]] },
    { lines: drawLines(r, 4) },
  );
}

/** Whether a cell is too thin for the resolution at which lines are laid over a mesh. */
const hasSliver = ({ coords, origins, triangleSlots }, [x0, y0, scale]) =>
  trianglesOf({ coords, dimension: 2, triangles: origins.subarray(0, 3 * triangleSlots) }).some(
    ([a, b, c]) =>
      areaOf([a, b, c]) < (1e-10 * scale + 1e-13 * Math.hypot(x0, y0)) * Math.max(distance(a, b), distance(b, c)),
  );

/** A job whose `body` gets the mesh, the interface, and a check that an area is that of the mesh. */
const onInterface = (drawOptions, body, { quads = false, open = true } = {}) => ({
  draw: (r) => ({ place: drawPlace(r), recipe: drawMesh(r, { quads }), ...drawInterface(r), options: drawOptions(r) }),
  run({ place, recipe, formula, lines, options }) {
    const given = buildMesh(place, recipe);
    const shape = formula
      ? { levelSet: placedFormula(place, formula) }
      : { polylines: lines.map((line) => line.map((point) => placed(place, point))) };
    const mustFill = (area) => mustBeNear(area, measure(toData(given)).area, 100 * areaSlack(place), 'area');
    const causes = [
      'zero everywhere',
      'more than the limit',
      ...(hasSliver(given, place) ? ['too thin'] : []),
      'two different points',
      ...(open ? [] : ['must divide', 'no inside', 'does not pass', 'no interface']),
    ];
    return refusable(new RegExp(causes.join('|')), () => body(given, { ...options, ...shape }, mustFill, place));
  },
});

const drawFit = (r) => ({ minAngle: r.maybe(r.whole(5, 28)), order: r.maybe(2, 0.2), maxCells: 50_000 });

const fitting = (method) => (given, options, mustFill) => {
  const { mesh, curved, report } = method(given, options);
  const { area, minAngle } = mustBeValid(mesh);
  mustFill(area);
  if (report.unmet.length > 0) return report;
  if (curved) must(report.minJacobian > 0, 'a curved cell is inverted', report.minJacobian);
  if (!report.sharpCorners?.length)
    must(minAngle >= (options.minAngle ?? 0) - 1e-4, 'angle missed', minAngle, options.minAngle);
  return report;
};

function cutting(given, options, mustFill) {
  const result = cut(given, options);
  mustFill(mustBeValid(result.mesh).area);
  mustFill(sum(['inside', 'outside'].map((on) => sum(quadrature(result, { on }).weights))));
  must(range(result.pieces.areas)[0] >= 0, 'a piece of negative area');
  mustBeFinite(result.pieces.barycentric, 'weights');
  mustBeFinite(quadrature(result, { on: 'interface' }).normals, 'normals');
  return result.report;
}

function bisecting(given, options, mustFill) {
  const { mesh, report } = bisect(given, options);
  mustFill(mustBeValid(mesh).area);
  const undone = bisect(given, { levelSet: () => 1, previous: mesh });
  mustBeNear(undone.mesh.triangleCount, given.triangleCount, 0, 'cells after coarsening');
  return report;
}

function redistancing(given, options, _, place) {
  const { mesh, values, report } = signedDistance(given, options);
  const points = rowsOf(mustBeValid(mesh).coords, 2);
  must(range(values.map(Math.abs))[1] < 3 * place[2], 'a distance beyond the domain', ...range(values));
  const before = options.levelSet ? points.map((point) => options.levelSet(...point)) : [];
  const rounding = 1e-8 * range(before.map(Math.abs))[1];
  must(
    before.every((value, v) => Math.abs(value) < rounding || Math.sign(value) * values[v] >= 0),
    'a sign has changed',
  );
  return report;
}

function layering(given, options, mustFill) {
  const { mesh, report } = adaptToInterface(given, options);
  const { area, cells } = mustBeValid(mesh);
  mustFill(area);
  if (report.unmet.length === 0) mustBeNear(cells / options.cells, 1, 0.051, 'cells');
  return report;
}

function tracking(given, { kind, ...shape }, mustFill, [x0, y0, scale]) {
  const { areas } = dual(given, { kind }).mesh;
  mustFill(sum(areas));
  must(range(areas)[0] > -1e-9 * scale ** 2, 'a dual cell of negative area', range(areas)[0]);
  const fractions = materialFractions(given, [shape]);
  const velocity = (x, y) => [y0 + scale / 2 - y, x - x0 - scale / 2];
  // The smallest cell sets the step.
  const { shortestEdge, minAngle } = measure(toData(given));
  const until = Math.min(0.2, (minAngle * shortestEdge) / scale);
  const result = track(given, { fractions, velocity, steady: true, until: until || 1e-20 });
  const [low, high] = range(result.fractions);
  must(low >= -1e-7 && high <= 1 + 1e-7, 'a fraction out of bounds', low, high);
  for (const { before, after, outflow } of result.report.materials)
    mustBeNear(after + outflow, before, 1e-8 * scale ** 2, 'mass');
  return result.report;
}

export const INTERFACES = {
  cut: onInterface(() => ({}), cutting, { quads: true }),
  conform: onInterface(drawFit, fitting(conform)),
  align: onInterface(drawFit, fitting(align), { open: false }),
  bisect: onInterface((r) => ({ levels: r.whole(1, 6) }), bisecting),
  distance: onInterface((r) => ({ pinned: r.chance(0.3) }), redistancing, { quads: true, open: false }),
  layer: onInterface((r) => ({ cells: r.whole(200, 800) }), layering, { open: false }),
  track: onInterface((r) => ({ kind: r.pick('median', 'voronoi') }), tracking, { quads: true, open: false }),
};
