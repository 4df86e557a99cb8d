// node bench/adapt-volume.js [metrics|fields|solutions|scale]: adaptation of tetrahedra, by whole commands and the outside judge.
import { execFileSync, spawnSync } from 'node:child_process';
import { copyFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { adaptiveLoop, meshData, solveTransport } from '../dist/src/index.js';
import { slopeOf } from '../test/loop/problems.js';
import { cubeCells, gradientError } from '../test/volume/cubes.js';
import { ACCURACY, measured, PERFORMANCE, writeTable } from './table.js';

const [JUDGE, PYTHON, CLI] = [resolve('../shared/judge/volume.py'), '/usr/bin/python3', resolve('dist/cli/start.cjs')];
const cwd = mkdtempSync(join(tmpdir(), 'meshwright-'));
const judge = (...words) => JSON.parse(execFileSync(PYTHON, [JUDGE, ...words], { cwd, encoding: 'utf8' }) || '{}');
const count = (cells) => cells.toLocaleString('en');

const METRICS = {
  linear: 'Flat layer',
  'polar-1': 'Cylindrical layer',
  'polar-2': 'Cylindrical layer, finer round it',
};
const FIELDS = {
  front: 'Wavy front',
  layer: 'Boundary layer',
};
const ADAPTERS = {
  Meshwright: `node ${CLI} adapt in.mesh --metric in.sol -o out.mesh --quiet`,
  Mmg: 'mmg3d_O3 -in in.mesh -sol in.sol -out out.mesh -hgrad -1 -v -1',
};

function passes(name, command) {
  const [program, ...words] = command.split(' ');

  judge('cube', '4', 'in.mesh');
  for (let pass = 0; pass < 8; pass++) {
    judge('sol', 'in.mesh', name, '1', 'in.sol');

    execFileSync(program, words, { cwd, stdio: 'ignore' });

    copyFileSync(join(cwd, 'out.mesh'), join(cwd, 'in.mesh'));
  }
  const found = judge('metric', 'in.mesh', name, '1');
  return [
    count(found.cells) + (found.valid && found.fills_box ? '' : ', not valid'),
    `${(100 * found.share_unit_edges).toFixed(1)}%`,
    found.quality_mean.toFixed(3),
    found.quality_min.toFixed(2),
  ];
}

/** From a cube of 24,576 cells to a uniform size. */
function refined(size, threads) {
  judge('cube', '16', 'in.mesh');
  return measured(
    ['node', CLI, ...`mmg3d in.mesh -hsiz ${size} -out out${threads}.meshb --threads ${threads} --json`.split(' ')],
    cwd,
  );
}

const SECTIONS = {
  scale() {
    const { report, cpu, gigabytes } = refined(0.0114, 2);
    const solve = `import { solveTransport } from '${resolve('dist/src/index.js')}'; import { loadMesh } from '${resolve('dist/src/node/index.js')}';
      const values = solveTransport(await loadMesh('out2.meshb'), { diffusion: 1, source: 1, fixed: { all: 0 } });
      console.log(values.reduce((most, u) => Math.max(most, u)));`;
    const solved = measured(['node', '--input-type=module', '-e', solve], cwd);
    return [
      ['Job', 'Cells', 'CPU seconds', 'Peak GB', 'Largest u'],
      ['Adapting, on two threads', count(report.cells), cpu.toFixed(0), gigabytes.toFixed(2), ''],
      [
        'Solving −Δu = 1',
        count(report.cells),
        solved.cpu.toFixed(0),
        solved.gigabytes.toFixed(2),
        solved.report.toFixed(5),
      ],
    ];
  },
  metrics() {
    const present = Object.entries(ADAPTERS).filter(([, line]) => !spawnSync(line.split(' ')[0], ['-h']).error);
    const runs = Object.entries(METRICS).flatMap(([name, title]) =>
      present.slice(0, name === 'linear' ? 2 : 1).map(([tool, line]) => [title, tool, ...passes(name, line)]),
    );
    return [['Metric', 'Tool', 'Cells', 'Unit edges', 'Mean quality', 'Least quality'], ...runs];
  },
  fields() {
    judge('cube', '4', 'cube.mesh');
    const runs = Object.entries(FIELDS).map(([name, title]) => {
      const solver = `${PYTHON} ${JUDGE} values {mesh} ${name} {solution}`;
      const words = `loop cube.mesh --estimator hessian --cells 100000 -o ${name} --json --solver`.split(' ');
      const report = JSON.parse(execFileSync('node', [CLI, ...words, solver], { cwd }));
      const found = judge('field', `${name}/final.mesh`, name);
      return [title, report.passes, count(found.cells), found.l2_scaled.toPrecision(3)];
    });
    return [['Field', 'Passes', 'Cells', 'L2 error × cells^(2/3)'], ...runs];
  },
  async solutions() {
    const sides = (mesh) => solveTransport(mesh, { diffusion: 1, source: 1, fixed: { 1: 0, 2: 0, 3: 0, 4: 0 } });
    const thin = await adaptiveLoop(meshData(cubeCells(4, [1, 1, 0.01])), sides, { cells: 40_000 });
    const peak = thin.solution[0].values.reduce((most, u) => Math.max(most, u));

    const radius = (x, y, z) => Math.hypot(x - 1, y - 1, z - 1);
    const problem = {
      diffusion: 1,
      source: (...p) => -0.75 * radius(...p) ** -1.5,
      fixed: { all: (...p) => Math.sqrt(radius(...p)) },
    };
    const gradient = (...p) => p.map((x) => 0.5 * (x - 1) * radius(...p) ** -1.5);
    const corner = meshData(cubeCells(4, [2, 2, 2], (...p) => Number(Math.min(...p) < 1)));
    const points = [];
    for (const cells of [2000, 8000, 32_000]) {
      const { mesh, solution } = await adaptiveLoop(corner, (given) => solveTransport(given, problem), { cells });
      points.push([mesh.volume.regions.length, gradientError(mesh, solution[0].values, gradient)]);
    }
    return [
      ['Check', 'Cells', 'Measured', 'In theory'],
      [
        '−Δu = 1 in a thin box with u = 0 on its narrow sides: largest u',
        count(thin.mesh.volume.regions.length),
        peak.toFixed(6),
        '0.073671',
      ],
      [
        "u = √r at a cube's notched corner: slope of the H1 error",
        'up to 32,000',
        slopeOf(points).toFixed(3),
        '-0.333',
      ],
    ];
  },
};

for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SECTIONS))
  writeTable(name === 'scale' ? PERFORMANCE : ACCURACY, `tets-${name}`, await SECTIONS[name]());
rmSync(cwd, { recursive: true });
