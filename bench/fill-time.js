// node bench/fill-time.js: whole commands, cold, beside TetGen and Gmsh, which must be on PATH. Each reads and writes text.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { medianSeconds, PERFORMANCE, writeTable } from './table.js';

const SIZE = 0.073;
const cwd = mkdtempSync(join(tmpdir(), 'meshwright-'));
const command =
  (line, ...last) =>
  () =>
    execFileSync(line.split(' ')[0], [...line.split(' ').slice(1), ...last], { cwd, stdio: 'ignore' });
const ours =
  (line, ...last) =>
  () =>
    execFileSync('node', [resolve('dist/cli/start.cjs'), ...line.split(' '), ...last], { cwd, stdio: 'ignore' });

ours('convert -o a.off -o a.stl', resolve('../shared/data/surfaces/fandisk.obj'))();
writeFileSync(
  join(cwd, 'a.geo'),
  `Merge "a.stl"; Surface Loop(1) = {1}; Volume(1) = {1}; Mesh.MeshSizeMax = ${SIZE};\n`,
);
const points = Array.from({ length: 1e6 }, (_, i) => `${i + 1} ${Math.random()} ${Math.random()} ${Math.random()}\n`);
writeFileSync(join(cwd, 'points.node'), `${points.length} 3 0 0\n${points.join('')}`);

const jobs = {
  [`fandisk at ${SIZE}`]: [
    ours(`fill a.off --size ${SIZE} -o b.ele`),
    command(`tetgen -pq1.414a${(0.4 * SIZE ** 3).toFixed(9)} a.off`),
    command('gmsh -3 a.geo'),
  ],
  'Delaunay tetrahedra of a million points, not written': [
    ours('tetgen -NEF points.node'),
    command('tetgen -NEF points.node'),
  ],
};
const rows = [];
for (const [name, tasks] of Object.entries(jobs)) {
  const seconds = await medianSeconds({ ...tasks }, name.startsWith('fandisk') ? 3 : 1);
  rows.push([name, ...[0, 1, 2].map((i) => seconds[i]?.toFixed(2) ?? '')]);
}
writeTable(PERFORMANCE, 'fill-times', [['Seconds', 'Meshwright', 'TetGen', 'Gmsh'], ...rows]);
rmSync(cwd, { recursive: true });
