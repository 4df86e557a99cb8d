// node bench/estimate.js: the true errors of the meshes that each estimator leads to, and of transfer.
import { adapt, estimate, transfer } from '../dist/src/index.js';
import { layer, sample, trueErrors } from '../test/estimate/sampling.js';
import { square } from './cases.js';
import { ACCURACY, writeTable } from './table.js';

const FIELDS = {
  front: (x, y) => Math.tanh(50 * (y - 0.5 - 0.25 * Math.sin(2 * Math.PI * x))) + 0.1 * Math.sin(6 * x) * y,
  ring: (x, y) => Math.tanh(400 * ((x - 0.5) ** 2 + (y - 0.5) ** 2 - 0.09)) + x * x * y,
};
const digits = (value) => value.toPrecision(3);

const adapted = new Map();
const fields = [['Field', 'Estimator', 'Asked', 'Cells', 'L2 × cells', 'H1 × √cells', 'Effectivity of `zz`']];
const runs = [
  ['hessian', 10000],
  ['edge', 10000],
  ['zz-isotropic', 10000],
  ['zz-patchwise', 10000],
  ['zz', 2500],
  ['zz', 10000],
  ['zz', 40000],
];
for (const [name, f] of Object.entries(FIELDS)) {
  for (const [estimator, asked] of runs) {
    let mesh = square(20);
    for (let pass = 0; pass < 10; pass++)
      mesh = adapt(mesh, { fields: [sample(mesh, f)], estimator, cells: asked }).mesh;
    const { l2, h1 } = trueErrors(mesh, f);
    const cells = mesh.triangleCount;
    const effectivity = estimate(mesh, [sample(mesh, f)]).report.error / h1;
    fields.push([
      name,
      `\`${estimator}\``,
      asked,
      cells,
      digits(l2 * cells),
      digits(h1 * Math.sqrt(cells)),
      digits(effectivity),
    ]);
    if (estimator === 'hessian') adapted.set(name, mesh);
  }
}
writeTable(ACCURACY, 'estimate-fields', fields);

const sizes = [10, 20, 40, 80, 160];
writeTable(ACCURACY, 'estimate-effectivity', [
  ['Aspect ratio', ...sizes.map((n) => `${2 * n * n} cells`)],
  ...[1, 100, 1e5].map((aspect) => [
    aspect,
    ...sizes.map((n) => {
      const { mesh, f } = layer(square(n), aspect, [5e5, 6.7e6], 1000);
      return digits(estimate(mesh, [sample(mesh, f)]).report.error / trueErrors(mesh, f).h1);
    }),
  ]),
]);

const [from, to] = [adapted.get('ring'), adapted.get('front')];
const methods = {
  interpolation: {},
  conservative: { conservative: true },
  'conservative, bounded': { conservative: true, bounded: true },
};
writeTable(ACCURACY, 'estimate-transfer', [
  ['Method', 'Change of the integral, vertex field', 'The same, cell field', 'Error of a linear field', 'Seconds'],
  ...Object.entries(methods).map(([name, options]) => {
    const plane = (x, y) => x - 2 * y;
    const given = [
      sample(from, plane),
      sample(from, FIELDS.ring, 'vertex', 'v'),
      sample(from, FIELDS.ring, 'cell', 'c'),
    ];
    const { mesh, report } = transfer(from, to, { ...options, fields: given });
    const changes = report.fields.slice(1).map(({ before, after }) => Math.abs(after[0] / before[0] - 1));
    const miss = Math.max(
      ...sample(to, plane).values.map((value, v) => Math.abs(value - mesh.vertexAttributes[0].values[v])),
    );
    return [name, ...[...changes, miss].map((value) => value.toExponential(0)), report.seconds.toFixed(2)];
  }),
]);
