// The peers that are programs of their own. Each is a contestant, or undefined where it is missing.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { measure, repairSurface, toData, toMesh } from '../../dist/src/index.js';
import { writeSol } from '../../dist/src/io/index.js';
import { MetricSpace } from '../../dist/src/metric/metric-space.js';
import { loadMesh, saveMesh } from '../../dist/src/node/index.js';
import { fitOf } from '../../dist/src/remesh/triangle/fit.js';
import { Auditor } from '../../dist/src/surface/audit/audit.js';
import { subjectOf } from '../../dist/src/surface/subject.js';
import { METRICS, PASSES, sampled, square } from '../cases.js';
import { areaFor, DOMAIN, FOLDER, FRACTURE_SIZE, inFolder, QUIET, SURFACE, TRACES } from '../inputs.js';

const PYTHON = process.env.PYTHON ?? '/usr/bin/python3';
const onPath = (name) => process.env.PATH.split(delimiter).some((folder) => existsSync(join(folder, name)));

/** The seconds of the whole process, its last line of output, and its peak memory where /proc tells it. */
async function execute(program, ...words) {
  const start = performance.now();
  const child = spawn(program, words.map(String), { cwd: FOLDER, stdio: ['ignore', 'pipe', 'ignore'] });
  let [printed, megabytes] = ['', Number.NaN];
  child.stdout.on('data', (text) => (printed += text));
  const watch = setInterval(() => {
    try {
      megabytes = /VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, 'utf8'))[1] / 1024;
    } catch {
      // It has ended, or this is not Linux.
    }
  }, 25);
  const [status] = await once(child, 'close').finally(() => clearInterval(watch));
  if (status !== 0) throw new Error(`${program} ended with status ${status}`);
  return { seconds: (performance.now() - start) / 1000, printed: Number(printed.trim().split('\n').at(-1)), megabytes };
}

const load = (name) => loadMesh(inFolder(name), QUIET);

async function byAngle(name) {
  const { cells, minAngle } = measure(await load(name));
  return { cells, quality: `least angle ${minAngle.toPrecision(3)}°` };
}

async function byDistance(name) {
  const { surface, diagonal } = subjectOf(await loadMesh(SURFACE, QUIET), {});
  const { mesh } = repairSurface(await load(name), { weld: 0 });
  const { distance } = new Auditor(surface.finder).audit(mesh);
  return { cells: mesh.triangleCount, quality: `distance ${((100 * distance) / diagonal).toFixed(3)}%` };
}

/** A program that prints the seconds of its own work. */
const selfTimed = (words, judge) => async () => {
  const { printed, megabytes } = await execute(...words);
  return { seconds: printed, megabytes, ...(await judge()) };
};
const wholeProcess = (words, judge) => async () => ({ ...(await execute(...words)), ...(await judge()) });

function cgal() {
  const [source, program] = ['bench/peers/cgal.cpp', inFolder('cgal')];
  const isBuilt = existsSync(program) && statSync(program).mtimeMs > statSync(source).mtimeMs;
  return isBuilt ||
    spawnSync('g++', ['-O3', '-DNDEBUG', '-std=c++17', source, '-o', program, '-lgmp', '-lmpfr']).status === 0
    ? program
    : undefined;
}

export async function cgalRefine(cells) {
  // The edge at which CGAL makes about as many cells as that area gives Meshwright.
  const edge = 1.96 * Math.sqrt(await areaFor(cells));
  return cgal() && selfTimed([cgal(), 'refine', DOMAIN, edge, 'cgal.off'], () => byAngle('cgal.off'));
}

export function cgalRemesh(share) {
  return cgal() && selfTimed([cgal(), 'remesh', SURFACE, share, 'cgal.off'], () => byDistance('cgal.off'));
}

export async function triangle(cells) {
  copyFileSync(DOMAIN, inFolder('domain.poly'));
  const switches = `-pq30Qa${(await areaFor(cells)).toFixed(12)}`;
  return onPath('triangle')
    ? wholeProcess(['triangle', switches, 'domain.poly'], () => byAngle('domain.1.node'))
    : undefined;
}

export function gmsh() {
  const words = [PYTHON, resolve('bench/peers/gmsh_fracture.py'), TRACES, '0,0,1000,1000', FRACTURE_SIZE, 'gmsh.msh'];
  return spawnSync(PYTHON, ['-c', 'import gmsh']).status === 0
    ? selfTimed(words, () => byAngle('gmsh.msh'))
    : undefined;
}

export async function mmgs(share) {
  if (!onPath('mmgs_O3')) return undefined;
  const { layout, diagonal } = subjectOf(await loadMesh(SURFACE, QUIET), {});
  await saveMesh(
    { ...toData(layout.mesh), lines: new Int32Array(), lineTags: new Int32Array() },
    inFolder('surface.mesh'),
  );
  return wholeProcess(['mmgs_O3', 'surface.mesh', '-hsiz', share * diagonal, '-out', 'mmgs.mesh'], () =>
    byDistance('mmgs.mesh'),
  );
}

/** The passes of `adaptInPasses` to `cross`, with `step(tensors, from, to)` giving the command of one. */
const inPasses = (step) => async () => {
  let [data, seconds, megabytes] = [toData(square(10)), 0, 0];
  await saveMesh(data, inFolder('0.mesh'));
  const tensorsOf = ({ coords }) => sampled(coords, coords.length / 2, METRICS.cross);
  for (let pass = 0; pass < PASSES; pass++) {
    const run = await execute(...step(tensorsOf(data), `${pass}.mesh`, `${pass + 1}.mesh`));
    [seconds, megabytes] = [seconds + run.seconds, Math.max(megabytes, run.megabytes || 0)];
    data = await load(`${pass + 1}.mesh`);
  }
  const mesh = toMesh({ coords: data.coords, triangles: data.triangles });
  const { unitEdges } = fitOf(mesh, new MetricSpace(mesh, tensorsOf(data)));
  return { seconds, megabytes, cells: mesh.triangleCount, quality: `${(100 * unitEdges).toFixed(2)}% unit edges` };
};

export function bamg() {
  const step = (tensors, from, to) => {
    writeFileSync(inFolder('m.mtr'), `${tensors.length / 3} 3\n${tensors.join('\n')}\n`);
    // A vertex limit far above the need would slow it unfairly.
    return `ffbamg -b ${from} -M m.mtr -o ${to} -nbv 300000 -ratio 0 -hmin 1e-9 -v 0`.split(' ');
  };
  return onPath('ffbamg') ? inPasses(step) : undefined;
}

export function mmg2d() {
  const step = (values, from, to) => {
    writeFileSync(inFolder('m.sol'), writeSol({ vertexAttributes: [{ name: 'metric', components: 3, values }] }));
    return `mmg2d_O3 ${from} -sol m.sol -out ${to} -hgrad -1`.split(' ');
  };
  return onPath('mmg2d_O3') ? inPasses(step) : undefined;
}
