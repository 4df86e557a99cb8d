// The inputs of `npm run bench`: the public data where ../shared/data has it, and else stand-ins made here.
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { remesh, triangulate } from '../dist/src/index.js';
import { loadDomain, loadTraces, saveMesh } from '../dist/src/node/index.js';
import { network } from './cases.js';

export const FOLDER = resolve('out/bench');
export const inFolder = (name) => resolve(FOLDER, name);
export const QUIET = { onWarning() {} };

const publicOr = (path, standIn) => (existsSync(`../shared/data/${path}`) ? resolve('../shared/data', path) : standIn);
export const DOMAIN = publicOr('polygons/lake.poly', resolve('meshes/plate.poly'));
export const SURFACE = publicOr('surfaces/stanford-bunny.obj', inFolder('gyroid.obj'));
export const TRACES = inFolder('traces.csv');
export const FRACTURE_SIZE = 2.7;

/** The bound on the area at which Meshwright makes about this many cells of the domain. */
export async function areaFor(cells) {
  const { area } = triangulate(await loadDomain(DOMAIN, QUIET)).report;
  return Number(((1.22 * area) / cells).toPrecision(2));
}

export async function makeInputs() {
  mkdirSync(FOLDER, { recursive: true });
  const known = publicOr('fractures/random-1028.csv');
  writeFileSync(TRACES, (known ? await loadTraces(known) : network(1)).map(({ points }) => `${points}\n`).join(''));
  if (existsSync(SURFACE)) return;
  const implicit = 'sin(2*x)*cos(2*y) + sin(2*y)*cos(2*z) + sin(2*z)*cos(2*x)';
  await saveMesh(remesh({ implicit, box: [-1, -1, -1, 1, 1, 1] }, { cells: 70_000, anisotropy: 0 }).mesh, SURFACE);
}
