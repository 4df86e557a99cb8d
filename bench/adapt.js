// node bench/adapt.js: eight passes to each analytic metric, and a moving front.
import { adapt } from '../dist/src/index.js';
import { adaptInPasses, METRICS, sampled, square } from './cases.js';
import { writeTable } from './table.js';

const count = (cells) => cells.toLocaleString('en');
const fitOf = (report) => [
  count(report.cells),
  `${(100 * report.unitEdges).toFixed(2)}%`,
  `${report.qualityMean.toFixed(3)}, ${report.qualityMin.toFixed(2)}`,
];
const table = [['Metric', 'Cells', 'Unit edges', 'Quality mean, least']];
for (const [name, metric] of Object.entries(METRICS)) table.push([name, ...fitOf(adaptInPasses(metric).report)]);

// The field of Gorman et al. (2013), with a period of 52 steps.
const front = (step) => (u, v) => {
  const [x, y, phase] = [2 * u - 1, 2 * v - 1, (2 * Math.PI * step) / 52];
  return 0.1 * Math.sin(50 * x + phase) + Math.atan(-0.1 / (2 * x - Math.sin(5 * y + phase)));
};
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
  'moving front, worst of 20 steps',
  ...fitOf(steps.reduce((a, b) => (a.qualityMin < b.qualityMin ? a : b))),
]);
writeTable('docs/adapt.md', 'metrics', table);
