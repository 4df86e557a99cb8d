// node bench/fracture.js [TRACES.csv]: the four methods beside Gmsh and Triangle, on a network in a 1000 m square.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { cleanTraces } from '../dist/src/fracture/clean.js';
import { makeOutline } from '../dist/src/fracture/outline.js';
import { sampleNetwork } from '../dist/src/fracture/sample.js';
import { generateNetwork, measure, meshData, meshFractures, toData } from '../dist/src/index.js';
import { loadMesh, loadTraces } from '../dist/src/node/index.js';
import { networkFlux } from './network-flux.js';
import { medianSeconds, writeTable } from './table.js';
import { runTriangle } from './triangle.js';

const METHODS = ['preserve', 'exact', 'gabriel', 'mallison'];
const size = 10;
const domain = [0, 0, 1000, 1000];
const generated = (count, side) =>
  generateNetwork({ count, domain: [0, 0, side, side], lengths: { min: 40, max: 400, exponent: 2.8 } }).traces;
const [path] = process.argv.slice(2);
const traces = path ? await loadTraces(path) : generated(1000, 1000);

const folder = mkdtempSync(join(tmpdir(), 'meshwright-'));
const [rows, mesh] = [join(folder, 'traces.csv'), join(folder, 'gmsh.msh')];
writeFileSync(rows, traces.map(({ points }) => `${points}\n`).join(''));
const gmshSeconds = [];
function runGmsh() {
  const { status, stdout } = spawnSync(process.env.PYTHON ?? '/usr/bin/python3', [
    'bench/gmsh_fracture.py',
    rows,
    `${domain}`,
    size,
    mesh,
  ]);
  if (status === 0) gmshSeconds.push(Number(stdout));
}

const cleaned = cleanTraces(traces, makeOutline(domain, traces), size / 1000);
const cut = sampleNetwork(cleaned, size, 0);
const results = {};
const tasks = Object.fromEntries(
  METHODS.map((method) => [
    method,
    () => Object.assign(results, { [method]: meshFractures(traces, { method, size, domain }) }),
  ]),
);
const triangle = () =>
  runTriangle(`pq20a${(0.433 * (4 * size) ** 2).toFixed(0)}`, {
    points: cut.xy,
    segments: [...cut.ends, ...cleaned.border.ends],
  });
const seconds = await medianSeconds({ ...tasks, Triangle: triangle, Gmsh: runGmsh });

const reference = networkFlux(toData(results.exact.mesh));
function row(name, data, changed, time) {
  const { cells, minAngle, deltaMean, deltaMax } = measure(data);
  const figures = [minAngle, deltaMean, deltaMax].map((value) => Number(value.toPrecision(3)));
  return [
    name,
    cells.toLocaleString('en'),
    ...figures,
    changed,
    `${(100 * (networkFlux(data) / reference - 1)).toFixed(1)}%`,
    time.toFixed(2),
  ];
}
const table = METHODS.map((method) => {
  const { made, broken } = results[method].report.connections;
  return row(`\`${method}\``, toData(results[method].mesh), made.length + broken.length, seconds[method]);
});
table.push(
  gmshSeconds.length
    ? row('Gmsh', await loadMesh(mesh), '–', gmshSeconds.sort((a, b) => a - b)[gmshSeconds.length >> 1])
    : ['Gmsh', 'not installed'],
  row('Triangle', meshData(await triangle()), '–', seconds.Triangle),
);
rmSync(folder, { recursive: true });
const header = [
  path ? basename(path, '.csv') : '1,000 generated traces',
  'Cells',
  'Least angle',
  'δ mean',
  'δ max',
  'Connections changed',
  'Flux error',
  'Seconds',
];
writeTable('docs/fracture.md', 'methods', [header, ...table]);

const growth = [];
for (const method of METHODS) {
  const job = (times) => {
    const side = 1000 * Math.sqrt(times);
    const network = generated(1000 * times, side);
    return () => meshFractures(network, { method, size, domain: [0, 0, side, side] });
  };
  const { small, large } = await medianSeconds({ small: job(1), large: job(10) }, 3);
  growth.push([`\`${method}\``, small.toFixed(2), large.toFixed(2), (large / small).toFixed(1)]);
}
writeTable('docs/fracture.md', 'growth', [
  ['Method', '1,000 traces, s', '10,000 on ten times the area, s', 'Ratio'],
  ...growth,
]);
