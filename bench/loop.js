// The accuracy of the adaptive loops on problems with known answers.
import { adaptiveLoop, solveTransport, timeLoop, triangulate } from '../dist/src/index.js';
import { centreValue, errorsOf, L_SHAPE, STRIP, slopeOf } from '../test/loop/problems.js';
import { ACCURACY, writeTable } from './table.js';

const square = (size) =>
  triangulate(
    {
      polygons: [
        [
          [
            [0, 0],
            [1, 0],
            [1, 1],
            [0, 1],
          ],
        ],
      ],
    },
    { size },
  ).mesh;
const rows = [['Check', 'Cells', 'Measured', 'In theory']];

const poisson = await adaptiveLoop(
  square(0.2),
  (mesh) => solveTransport(mesh, { diffusion: 1, source: 1, fixed: { all: 0 } }),
  { cells: 5000 },
);
rows.push([
  '−Δu = 1 on the unit square: u at the centre',
  poisson.report.cells,
  centreValue(poisson.mesh, poisson.solution[0].values).toFixed(6),
  '0.073671',
]);

const laplace = (mesh) => solveTransport(mesh, { diffusion: 1, fixed: { all: L_SHAPE.value } });
const point = (mesh, values) => [
  mesh.triangleCount,
  errorsOf(mesh, values, (x, y) => [L_SHAPE.value(x, y), ...L_SHAPE.gradient(x, y)]).h1,
];
const [adapted, uniform] = [[], []];
for (const cells of [500, 2000, 8000, 32000]) {
  const { mesh, solution } = await adaptiveLoop(triangulate(L_SHAPE.domain, { size: 0.4 }).mesh, laplace, { cells });
  adapted.push(point(mesh, solution[0].values));
  const plain = triangulate(L_SHAPE.domain, { size: Math.sqrt(7 / cells) }).mesh;
  uniform.push(point(plain, laplace(plain)));
}
rows.push(
  ['L-shaped domain: slope of the H1 error', 'up to 32,000', slopeOf(adapted).toFixed(3), '-0.5'],
  ['The same on uniform meshes', 'up to 32,000', slopeOf(uniform).toFixed(3), '-0.333'],
);

const front = (x, y, _, t) => (1 - Math.tanh(40 * (Math.hypot(x - 0.3 - 0.002 * t, y - 0.5) - 0.2))) / 2;
const moved = (mesh, [{ values }], { time, step }) =>
  values.map(
    (u, v) =>
      u +
      front(mesh.coords[2 * v], mesh.coords[2 * v + 1], 0, time + step) -
      front(mesh.coords[2 * v], mesh.coords[2 * v + 1], 0, time),
  );
const carried = await timeLoop(square(0.05), moved, { initial: front, until: 200, step: 1, cells: 2000 });
rows.push([
  'Moving front: relative change of mass in 200 transfers',
  2000,
  carried.report.massChange.toExponential(1),
  0,
]);
writeTable(ACCURACY, 'loop-checks', rows);

const advance = (mesh, [{ values }], at) =>
  solveTransport(mesh, { ...STRIP.problem, theta: 0.6 }, { ...at, previous: values });
const stripRow = (name, mesh, values, steps) => {
  const whole = errorsOf(mesh, values, STRIP.exact);
  const away = errorsOf(mesh, values, (x, y) => x > 0.02 && STRIP.exact(x, y));
  return [name, mesh.triangleCount, steps, ...[whole.h1, away.h1, whole.l2].map((error) => error.toPrecision(3))];
};
const fixed = square(0.028);
let values = new Float64Array(fixed.vertexCount);
for (let time = 0; time < STRIP.until; time++) values = advance(fixed, [{ values }], { time, step: 1 });
const strip = [
  ['Run', 'Cells', 'Steps', 'H1', 'H1 for x > 0.02', 'L2'],
  stripRow('Uniform mesh', fixed, values, STRIP.until),
];
const common = { initial: () => 0, until: STRIP.until, step: 1, cells: 3000, minArea: 1.3e-5 };
for (const [name, more] of [
  ['Adapted mesh', {}],
  ['Adapted mesh and step', { timeTolerance: 3e-4, maxStep: 20 }],
]) {
  const { mesh, solution, report } = await timeLoop(fixed, advance, { ...common, ...more });
  strip.push(stripRow(name, mesh, solution[0].values, report.passes));
}
writeTable(ACCURACY, 'loop-strip', strip);
