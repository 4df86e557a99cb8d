// The jobs of `npm run bench`. A script runs whole commands, and names the mesh that they leave.
import { spawnSync } from 'node:child_process';
import { existsSync, statSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { adapt, measure, meshData, repairSurface, toData } from '../dist/src/index.js';
import { writeSol } from '../dist/src/io/index.js';
import { measureTets } from '../dist/src/mesh/tet/quality.js';
import { loadMesh, saveMesh } from '../dist/src/node/index.js';
import { Auditor } from '../dist/src/surface/audit/audit.js';
import { subjectOf } from '../dist/src/surface/subject.js';
import { cubeCells } from '../test/volume/cubes.js';
import { METRICS, PASSES, square } from './cases.js';
import { diagonalOf, INPUTS, inFolder, QUIET } from './inputs.js';
import { MESHWRIGHT, onPath } from './processes.js';

const PYTHON = process.env.PYTHON ?? '/usr/bin/python3';
const load = (name) => loadMesh(inFolder(name), QUIET);
const wordsOf = (line) => line.split(' ');

/** One command, which leaves `output`. */
const once =
  (output, ...words) =>
  async (run) => {
    await run(...words);
    return output;
  };
const ours = (line, output) => once(output, MESHWRIGHT, wordsOf(line), '-o', output, '--quiet');
const peer = (line, output) => onPath(wordsOf(line)[0]) && once(output, wordsOf(line));
const gmshScript = (line, output) =>
  spawnSync(PYTHON, ['-c', 'import gmsh']).status === 0 &&
  once(output, PYTHON, resolve('bench/peers/gmsh_fracture.py'), wordsOf(line), output);

function cgal(line, output) {
  const [source, program] = ['bench/peers/cgal.cpp', inFolder('cgal')];
  const isBuilt =
    (existsSync(program) && statSync(program).mtimeMs > statSync(source).mtimeMs) ||
    spawnSync('g++', ['-O3', '-DNDEBUG', '-std=c++17', source, '-o', program, '-lgmp', '-lmpfr']).status === 0;
  return isBuilt && once(output, program, wordsOf(line), output);
}

function gmshGeometry(script, output) {
  writeFileSync(inFolder(`${output}.geo`), `${script}\n`);
  return peer(`gmsh -3 ${output}.geo -o ${output}`, output);
}

const byAngle = (mesh) => measure(mesh).minAngle;
const byDihedral = ({ coords, volume }) => measureTets(coords, volume.tetrahedra).minDihedral;
async function byDistance(mesh) {
  const { surface, diagonal } = subjectOf(await load('surface.obj'), {});
  return (100 * new Auditor(surface.finder).audit(repairSurface(mesh, { weld: 0 }).mesh).distance) / diagonal;
}

function tensorsAt({ coords, dimension: n }, metric) {
  const components = 3 * (n - 1);
  const values = new Float64Array((components * coords.length) / n);
  for (let v = 0; n * v < coords.length; v++) values.set(metric(...coords.subarray(n * v, n * v + n)), components * v);
  return { name: 'metric', components, values };
}

/** Eight commands from a coarse mesh. Between them, and untimed, the metric is taken afresh at the vertices. */
function adaptation(start, metric) {
  const inPasses = (commandOf) => async (run) => {
    await saveMesh(start, inFolder('0.mesh'));
    for (let pass = 0; pass < PASSES; pass++) {
      const mesh = await load(`${pass}.mesh`);
      const tensors = tensorsAt(mesh, metric);
      writeFileSync(inFolder('m.sol'), writeSol({ vertexAttributes: [tensors] }, mesh.dimension));
      await run(...commandOf(`${pass}.mesh`, `${pass + 1}.mesh`, tensors.values));
    }
    return `${PASSES}.mesh`;
  };
  const mmg = (program) =>
    onPath(program) && inPasses((from, to) => wordsOf(`${program} ${from} -sol m.sol -out ${to} -hgrad -1`));
  const bamg = inPasses((from, to, values) => {
    writeFileSync(inFolder('m.mtr'), `${values.length / 3} 3\n${values.join('\n')}\n`);
    // A vertex limit far above the need would slow it unfairly.
    return wordsOf(`ffbamg -b ${from} -M m.mtr -o ${to} -nbv 200000 -ratio 0 -hmin 1e-9 -v 0`);
  });
  const untouched = { insert: false, flip: false, move: false, curved: false };
  return {
    ours: inPasses((from, to) => [MESHWRIGHT, wordsOf(`adapt ${from} --metric m.sol -o ${to} --quiet`)]),
    peers: () => (start.volume ? { Mmg: mmg('mmg3d_O3') } : { BAMG: onPath('ffbamg') && bamg, Mmg: mmg('mmg2d_O3') }),
    measure: 'unit edges, %',
    judge: ({ coords, dimension, triangles, volume }) => {
      const mesh = meshData(volume ? { coords, dimension, volume } : { coords, triangles });
      return 100 * adapt(mesh, { ...untouched, metric: tensorsAt(mesh, metric) }).report.unitEdges;
    },
  };
}

/** The linear metric of the UGAWG benchmark (Ibanez et al., 2017), with each size divided by `finer`. */
const layerInCube = (finer) => (_x, _y, z) =>
  [0.1, Infinity, 0.1, Infinity, Infinity, 0.001 + 0.198 * Math.abs(z - 0.5)].map((size) => (finer / size) ** 2);

/** Each takes the multiple of its usual cells to make. */
export const JOBS = {
  lake: (times = 1) => ({
    title: 'A lake, to 30°',
    ours: ours(`triangulate domain.poly --min-angle 30 --max-area ${INPUTS.area / times}`, 'out.ele'),
    peers: () => ({ Triangle: peer(`triangle -pq30Qa${INPUTS.area.toFixed(12)} domain.poly`, 'domain.1.ele') }),
    measure: 'least angle, °',
    judge: byAngle,
  }),
  traces: (times = 1) => ({
    title: 'Fracture traces',
    ours: ours(
      `fracture traces-${times}.csv --domain 0,0,${1000 * times ** 0.5},${1000 * times ** 0.5} --size 10`,
      'out.msh',
    ),
    peers: () => ({ Gmsh: gmshScript('traces-1.csv 10', 'gmsh.msh') }),
    measure: 'least angle, °',
    judge: byAngle,
  }),
  cross: (times = 1) => ({
    title: 'Two crossing layers',
    ...adaptation(toData(square(10)), (x, y) => METRICS.cross(x, y).map((entry) => times * entry)),
  }),
  isotropic: (times = 1) => ({
    title: 'A scan, to one size',
    ours: ours(`remesh surface.obj --size ${0.4 / times ** 0.5}% --anisotropy 0`, 'out.off'),
    peers: () => ({ CGAL: cgal('surface.obj 0.004', 'cgal.off') }),
    measure: 'distance, %',
    judge: byDistance,
  }),
  tolerance: (times = 1) => ({
    title: 'A scan, within 0.1%',
    ours: ours(`remesh surface.mesh --tolerance ${0.1 / times}%`, 'out.mesh'),
    peers: async () => ({
      Mmg: peer(
        `mmgs_O3 surface.mesh -A -hgrad -1 -hausd ${0.001 * (await diagonalOf('surface.mesh'))} -out mmgs.mesh`,
        'mmgs.mesh',
      ),
    }),
    measure: 'distance, %',
    judge: byDistance,
  }),
  fill: (times = 1) => ({
    title: 'Filling a part',
    ours: ours(`fill solid.off --size ${INPUTS.size / Math.cbrt(times)}`, 'out.ele'),
    peers: () => ({
      TetGen: peer(`tetgen -pq1.414a${(0.4 * INPUTS.size ** 3).toFixed(12)} solid.off`, 'solid.1.ele'),
      Gmsh: gmshGeometry(
        `Merge "solid.stl"; Surface Loop(1) = {1}; Volume(1) = {1}; Mesh.MeshSizeMax = ${INPUTS.size};`,
        'solid.msh',
      ),
    }),
    measure: 'least dihedral, °',
    judge: byDihedral,
  }),
  layer: (times = 1) => ({
    title: 'A layer in a cube',
    ...adaptation(meshData(cubeCells(4)), layerInCube(Math.cbrt(times))),
  }),
  discs: (times = 1) => ({
    title: 'Fracture discs',
    ours: ours(
      `fracture discs-${times}.csv --size ${4 / Math.cbrt(times)} --max-size ${4 / Math.cbrt(times)}`,
      'out.mesh',
    ),
    peers: () => ({ Gmsh: gmshScript('discs-1.csv 4', 'gmsh.mesh') }),
    measure: 'least dihedral, °',
    judge: byDihedral,
  }),
  cad: (times = 1) =>
    existsSync(inFolder('part.step')) && {
      title: 'Filling a STEP part',
      ours: ours(`fill part.step --size ${INPUTS.cadSize / Math.cbrt(times)}`, 'out.msh'),
      peers: () => ({
        Gmsh: gmshGeometry(
          `SetFactory("OpenCASCADE"); Merge "part.step"; Mesh.MeshSizeMax = ${INPUTS.cadSize};`,
          'part.msh',
        ),
      }),
      measure: 'least dihedral, °',
      judge: byDihedral,
    },
  points: (times = 1) => ({
    title: 'Delaunay of points',
    ours: once(`points-${times}.1.ele`, MESHWRIGHT, wordsOf(`tetgen -F points-${times}.node`)),
    peers: () => ({ TetGen: peer('tetgen -F points-1.node', 'points-1.1.ele') }),
  }),
};

/** Jobs of a million cells or two, for the threads. */
export const LARGE = {
  plane: ['Adapting triangles', 'mmg2d grid.mesh -hsiz 0.00148'],
  space: ['Adapting tetrahedra', 'mmg3d cube.mesh -hsiz 0.0208'],
  surface: ['A scan, to one size', 'remesh surface.obj --size 0.14% --anisotropy 0'],
  network: ['Fracture discs', 'fracture discs-10.csv --size 1.857 --max-size 1.857'],
  solid: ['Filling a part', `fill solid.off --size ${INPUTS.size / Math.cbrt(10)}`],
};
