// node bench/adapt.js: eight passes to each analytic metric, and a moving front.
import { adapt } from '../dist/src/index.js';
import { front } from '../test/remesh/front.js';
import { adaptInPasses, METRICS, sampled, square } from './cases.js';
import { ACCURACY, writeTable } from './table.js';

const count = (cells) => cells.toLocaleString('en');
const fitOf = (report) => [
  count(report.cells),
  `${(100 * report.unitEdges).toFixed(2)}%`,
  report.qualityMean.toFixed(3),
  report.qualityMin.toFixed(2),
];
const TITLES = {
  linear: 'Straight layer',
  polar: 'Circular layer',
  cross: 'Two crossing layers',
};
const table = [['Metric', 'Cells', 'Unit edges', 'Mean quality', 'Least quality']];
for (const [name, metric] of Object.entries(METRICS))
  table.push([TITLES[name], ...fitOf(adaptInPasses(metric).report)]);

let mesh = square(150);
const steps = Array.from({ length: 20 }, (_, step) => {
  const fields = [
    { name: 'u', on: 'vertex', components: 1, values: sampled(mesh.coords, mesh.vertexSlots, front(step)) },
  ];
  const result = adapt(mesh, { fields, estimator: 'hessian', cells: 50_000, minSize: 2e-4 });
  mesh = result.mesh;
  return result.report;
});
table.push([
  'Moving front, worst of 20 steps',
  ...fitOf(steps.reduce((a, b) => (a.qualityMin < b.qualityMin ? a : b))),
]);
writeTable(ACCURACY, 'adapt-metrics', table);
