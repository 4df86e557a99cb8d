// node bench/fracture.js [TRACES.csv]: the four methods beside Gmsh and Triangle, on a network in a 1000 m square.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { cleanTraces } from '../dist/src/fracture/network/clean.js';
import { makeOutline } from '../dist/src/fracture/network/outline.js';
import { sampleNetwork } from '../dist/src/fracture/plane/sample.js';
import { measure, meshData, meshFractures, toData } from '../dist/src/index.js';
import { loadMesh, loadTraces } from '../dist/src/node/index.js';
import { network } from './cases.js';
import { networkFlux } from './network-flux.js';
import { runTriangle } from './peers/triangle.js';
import { ACCURACY, writeTable } from './table.js';

const METHODS = ['preserve', 'exact', 'gabriel', 'mallison'];
const size = 10;
const domain = [0, 0, 1000, 1000];
const [path] = process.argv.slice(2);
const traces = path ? await loadTraces(path) : network(1);

const folder = mkdtempSync(join(tmpdir(), 'meshwright-'));
const [rows, mesh] = [join(folder, 'traces.csv'), join(folder, 'gmsh.msh')];
writeFileSync(rows, traces.map(({ points }) => `${points}\n`).join(''));
const gmsh = spawnSync(process.env.PYTHON ?? '/usr/bin/python3', [
  'bench/peers/gmsh_fracture.py',
  rows,
  `${domain}`,
  size,
  mesh,
]);

const cleaned = cleanTraces(traces, makeOutline(domain, traces), size / 1000);
const cut = sampleNetwork(cleaned, size, 0);
const results = Object.fromEntries(METHODS.map((method) => [method, meshFractures(traces, { method, size, domain })]));
const triangle = () =>
  runTriangle(`pq20a${(0.433 * (4 * size) ** 2).toFixed(0)}`, {
    points: cut.xy,
    segments: [...cut.ends, ...cleaned.border.ends],
  });

const reference = networkFlux(toData(results.exact.mesh));
function row(name, data, changed) {
  const { cells, minAngle, deltaMean, deltaMax } = measure(data);
  const figures = [minAngle, deltaMean, deltaMax].map((value) => Number(value.toPrecision(3)));
  return [
    name,
    cells.toLocaleString('en'),
    ...figures,
    changed,
    `${(100 * (networkFlux(data) / reference - 1)).toFixed(1)}%`,
  ];
}
const table = METHODS.map((method) => {
  const { made, broken } = results[method].report.connections;
  return row(`\`${method}\``, toData(results[method].mesh), made.length + broken.length);
});
table.push(
  gmsh.status === 0 ? row('Gmsh', await loadMesh(mesh), '–') : ['Gmsh', 'not installed', ...Array(5).fill('')],
  row('Triangle', meshData(await triangle()), '–'),
);
rmSync(folder, { recursive: true });
const header = [
  `On ${traces.length.toLocaleString('en')} traces`,
  'Cells',
  'Least angle',
  'δ mean',
  'δ max',
  'Connections changed',
  'Flux error',
];
writeTable(ACCURACY, 'fracture-methods', [header, ...table]);
