// The inputs of `npm run bench`: the public data where ../shared/data has it, and else stand-ins made here.
import { copyFileSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { generateDiscs, meshData, remesh, toData, triangulate } from '../dist/src/index.js';
import { diagonalOfMesh } from '../dist/src/mesh/input.js';
import { loadDomain, loadMesh, loadTraces, saveMesh } from '../dist/src/node/index.js';
import { subjectOf } from '../dist/src/surface/subject.js';
import { cubeCells } from '../test/volume/cubes.js';
import { network, square } from './cases.js';

export const FOLDER = resolve('out/bench');
export const inFolder = (name) => resolve(FOLDER, name);
export const QUIET = { onWarning() {} };

const publicFile = (path) => existsSync(`../shared/data/${path}`) && resolve('../shared/data', path);
export const diagonalOf = async (name) => diagonalOfMesh(await loadMesh(inFolder(name), QUIET))();

/** The sizes that the jobs ask for. Those for a stand-in are set by `makeInputs`. */
export const INPUTS = { area: 0.000015, size: 0.073, cadSize: 2 };

const implicitSurface = (implicit, cells) =>
  remesh({ implicit, box: [-1, -1, -1, 1, 1, 1] }, { cells, anisotropy: 0 }).mesh;
const writeRows = (name, rows) => writeFileSync(inFolder(name), rows.map((row) => `${row}\n`).join(''));

export async function makeInputs() {
  mkdirSync(FOLDER, { recursive: true });
  const lake = publicFile('polygons/lake.poly');
  copyFileSync(lake || 'meshes/plate.poly', inFolder('domain.poly'));
  if (!lake) INPUTS.area = 1.2e-6 * triangulate(await loadDomain('meshes/plate.poly')).report.area;

  const traces = publicFile('fractures/random-1028.csv');
  for (const times of [1, 10])
    writeRows(
      `traces-${times}.csv`,
      (traces && times === 1 ? await loadTraces(traces) : network(times)).map(({ points }) => points),
    );

  const box = [0, 0, 0, 100, 100, 100];
  for (const times of [1, 10]) {
    const min = 50 / Math.cbrt(200 * times);
    const { fractures } = generateDiscs({
      count: 200 * times,
      domain: box,
      radii: { min, max: 5 * min, exponent: 3.5 },
    });
    writeRows(`discs-${times}.csv`, [box, ...fractures.map(({ corners }) => corners)]);
  }
  const discs = publicFile('fractures3d/random-200.csv');
  if (discs) copyFileSync(discs, inFolder('discs-1.csv'));

  const bunny = publicFile('surfaces/stanford-bunny.obj');
  if (bunny) copyFileSync(bunny, inFolder('surface.obj'));
  else
    await saveMesh(
      implicitSurface('sin(2*x)*cos(2*y) + sin(2*y)*cos(2*z) + sin(2*z)*cos(2*x)', 70_000),
      inFolder('surface.obj'),
    );
  const { dimension, coords, triangles } = toData(
    subjectOf(await loadMesh(inFolder('surface.obj'), QUIET), {}).layout.mesh,
  );
  await saveMesh(meshData({ dimension, coords, triangles }), inFolder('surface.mesh'));

  const fandisk = publicFile('surfaces/fandisk.obj');
  const solid = fandisk ? await loadMesh(fandisk, QUIET) : implicitSurface('x^4 + y^4 + z^4 - 0.6', 13_000);
  if (!fandisk) INPUTS.size = 0.045;
  await saveMesh(solid, ['solid.off', 'solid.stl'].map(inFolder), QUIET);

  const part = publicFile('cad/io1-cm-214.stp');
  if (part) copyFileSync(part, inFolder('part.step'));

  await saveMesh(square(100), inFolder('grid.mesh'));
  await saveMesh(meshData(cubeCells(16)), inFolder('cube.mesh'));
  let state = 1;
  const random = () => {
    state = (48_271 * state) % 2_147_483_647;
    return state / 2_147_483_647;
  };
  for (const times of [1, 10]) {
    const count = 100_000 * times;
    writeRows(`points-${times}.node`, [
      `${count} 3 0 0`,
      ...Array.from({ length: count }, (_, i) => `${i + 1} ${random()} ${random()} ${random()}`),
    ]);
  }
}
