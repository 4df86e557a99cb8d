// node bench/adapt.js: eight passes to each analytic metric beside ffbamg, and a moving front.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { adapt, toData } from '../dist/src/index.js';
import { writeMedit } from '../dist/src/io/index.js';
import { METRICS, sampled, square } from './cases.js';
import { writeTable } from './table.js';

const PASSES = 8;

function ours(metric) {
  let [mesh, seconds, report] = [square(10), 0];
  for (let pass = 0; pass < PASSES; pass++) {
    ({ mesh, report } = adapt(mesh, {
      metric: { components: 3, values: sampled(mesh.coords, mesh.vertexSlots, metric) },
    }));
    seconds += report.seconds;
  }
  return { ...report, seconds };
}

/** Undefined where ffbamg is not installed. A vertex limit far above the need would slow it unfairly. */
function bamg(metric, vertexLimit) {
  const cwd = mkdtempSync(join(tmpdir(), 'meshwright-'));
  writeFileSync(join(cwd, '0.mesh'), writeMedit(toData(square(10))));
  let [coords, seconds, cells] = [toData(square(10)).coords, 0];
  for (let pass = 0; pass < PASSES; pass++) {
    writeFileSync(
      join(cwd, 'm.mtr'),
      `${coords.length / 2} 3\n${sampled(coords, coords.length / 2, metric).join('\n')}\n`,
    );
    const start = performance.now();
    const line = `-b ${pass}.mesh -M m.mtr -o ${pass + 1}.mesh -nbv ${vertexLimit} -ratio 0 -hmin 1e-9 -v 0`;
    if (spawnSync('ffbamg', line.split(' '), { cwd }).status !== 0) break;
    seconds += (performance.now() - start) / 1000;
    const words = readFileSync(join(cwd, `${pass + 1}.mesh`), 'utf8').split(/\s+/);
    const at = words.indexOf('Vertices') + 2;
    coords = words
      .slice(at, at + 3 * words[at - 1])
      .map(Number)
      .filter((_, i) => i % 3 < 2);
    if (pass === PASSES - 1) cells = Number(words[words.indexOf('Triangles') + 1]);
  }
  rmSync(cwd, { recursive: true });
  return cells && { cells, seconds };
}

const count = (cells) => cells.toLocaleString('en');
const fitOf = (report) => [
  count(report.cells),
  `${(100 * report.unitEdges).toFixed(2)}%`,
  `${report.qualityMean.toFixed(3)}, ${report.qualityMin.toFixed(2)}`,
];
const table = [
  ['Metric', 'Cells', 'Unit edges', 'Quality mean, least', 'Seconds', 'BAMG cells', 'BAMG seconds', 'Time ratio'],
];
ours(METRICS.polar);
for (const [name, metric] of Object.entries(METRICS)) {
  const report = ours(metric);
  const peer = bamg(metric, name === 'cross' ? 300_000 : 30_000);
  const beside = peer
    ? [count(peer.cells), peer.seconds.toFixed(2), (report.seconds / peer.seconds).toFixed(2)]
    : ['not installed', '', ''];
  table.push([name, ...fitOf(report), report.seconds.toFixed(2), ...beside]);
}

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
  '',
  '',
  '',
  '',
]);
writeTable('docs/adapt.md', 'metrics', table);
