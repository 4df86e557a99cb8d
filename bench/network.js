// node bench/network.js [quality|seeds|permeability|scale]: networks in space, by whole commands and the outside judge.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { ACCURACY, measured, PERFORMANCE, writeTable } from './table.js';

const [PYTHON, SHARED, CLI] = ['/usr/bin/python3', resolve('../shared'), resolve('dist/cli/start.cjs')];
const cwd = mkdtempSync(join(tmpdir(), 'meshwright-'));
const python = (script, ...words) => execFileSync(PYTHON, [join(SHARED, script), ...words], { cwd, encoding: 'utf8' });
const ours = (line) =>
  spawnSync('node', [CLI, ...line.split(' '), '--json'], { cwd, encoding: 'utf8', maxBuffer: 1e8 });
const pathOf = (name) => join(SHARED, `data/fractures3d/${name}.csv`);
const count = (cells) => cells.toLocaleString('en');

/** The size, and the flux through the exact network. */
const NETWORKS = {
  berre_regular: [0.05, 2.355],
  berre_small_features: [0.075, 0],
  'random-50': [5, 1.224],
  'random-200': [4, 0.77],
  'random-1000': [3, 2.425],
};

const TITLES = {
  berre_regular: '9 squares at right angles',
  berre_small_features: '8 polygons with small gaps',
  'random-50': '50 random discs',
  'random-200': '200 random discs',
  'random-1000': '1,000 random discs',
};

function judged(path, size, flags = '') {
  const { status } = ours(`fracture ${path} --size ${size} -o out.mesh${flags}`);
  const found = JSON.parse(python('judge/volume.py', 'network', 'out.mesh', path));
  const box = readFileSync(resolve(cwd, path), 'utf8').split('\n')[0].split(',').map(Number);
  const diagonal = Math.hypot(...[0, 1, 2].map((k) => box[k + 3] - box[k]));
  const moved = (Math.max(found.distance_to_given, found.distance_from_given) * diagonal) / size;
  const isSound = found.valid && found.fills_box && found.clusters_given === found.clusters_meshed && moved <= 0.5;
  return { ...found, status, moved, isSound };
}

const SECTIONS = {
  quality: () => [
    [
      'Network',
      'Size',
      'Cells',
      'Least angle',
      'Least dihedral',
      'Moved, in sizes',
      'Flux error',
      'Valid, same clusters',
    ],
    ...Object.entries(NETWORKS).map(([name, [size, flux]]) => {
      const found = judged(pathOf(name), size);
      const angles = [found.min_angle, found.dihedral_min].map((angle) => `${angle.toFixed(1)}°`);
      const error = flux ? `${(100 * (found.flux_limit / flux - 1)).toFixed(2)}%` : '';
      return [
        TITLES[name],
        size,
        count(found.cells),
        ...angles,
        found.moved.toFixed(2),
        error,
        found.isSound ? 'yes' : 'no',
      ];
    }),
  ],
  seeds() {
    const runs = Array.from({ length: 50 }, (_, i) => {
      writeFileSync(join(cwd, 'in.csv'), python('judge/networks3d.py', '200', `${i + 1}`));
      const found = { seed: i + 1, ...judged('in.csv', 4) };
      console.log(found.seed, found.status, found.isSound, found.min_angle, found.dihedral_min, found.flux_limit);
      return found;
    });
    const missed = runs.filter((run) => run.status || !run.isSound || run.min_angle < 10 || run.dihedral_min < 5);
    const ranked = (key) => runs.map((run) => run[key]).sort((p, q) => p - q);
    return [
      ['Figure', 'Value'],
      ['Seeds that miss a bound', missed.map(({ seed, status }) => `${seed} (exit ${status})`).join(', ') || 'none'],
      ['Least angle, worst seed', `${ranked('min_angle')[0].toFixed(1)}°`],
      ['Least angle, median', `${ranked('min_angle')[25].toFixed(1)}°`],
      ['Least dihedral, worst seed', `${ranked('dihedral_min')[0].toFixed(1)}°`],
      ['Least dihedral, median', `${ranked('dihedral_min')[25].toFixed(1)}°`],
      ['Farthest move, in sizes', ranked('moved')[49].toFixed(2)],
    ];
  },
  permeability: () => [
    ['Size', 'Cells', 'Effective permeability'],
    ...[0.2, 0.1, 0.05, 0.025].map((size) => {
      const { cells } = JSON.parse(
        ours(`fracture ${pathOf('berre_regular')} --size ${size} --max-size ${size} -o out.msh`).stdout,
      );
      const flow = JSON.parse(
        ours('flow out.msh --left 1 --right 0 --aperture 1e-4 --fracture-permeability 1e4').stdout,
      );
      return [size, count(cells), flow.effectivePermeability.toFixed(4)];
    }),
  ],
  scale: () => [
    ['Fractures', 'Size', 'Cells', 'Least dihedral', 'Bounds missed', 'CPU seconds', 'Peak GB'],
    ...[
      [1000, 3],
      [10_000, 1.4],
    ].map(([fractures, size]) => {
      writeFileSync(
        join(cwd, 'in.csv'),
        execFileSync(PYTHON, [join(SHARED, 'judge/networks3d.py'), `${fractures}`, '1'], { maxBuffer: 1e8 }),
      );
      const { report, cpu, gigabytes } = measured(
        ['node', CLI, ...`fracture in.csv --size ${size} -o out.meshb --json`.split(' ')],
        cwd,
      );
      return [
        count(fractures),
        size,
        count(report.cells),
        `${report.minDihedral.toFixed(1)}°`,
        report.unmet.length,
        cpu.toFixed(0),
        gigabytes.toFixed(2),
      ];
    }),
  ],
};

for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SECTIONS))
  writeTable(name === 'scale' ? PERFORMANCE : ACCURACY, `network-${name}`, await SECTIONS[name]());
rmSync(cwd, { recursive: true });
