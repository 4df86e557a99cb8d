// What the coordinator of `adapt --tasks` needs for each cell. See "Past one machine" in docs/performance.md.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { adapt } from '../dist/src/index.js';
import { folderPool, loadMesh, saveMesh, workOnTasks } from '../dist/src/node/index.js';
import { PERFORMANCE, writeTable } from './table.js';

const SELF = fileURLToPath(import.meta.url);
const CASES = [
  ['Triangles', 'meshes/square.mesh', 400_000],
  ['Triangles', 'meshes/square.mesh', 1_200_000],
  ['Tetrahedra', 'meshes/cube.mesh', 300_000],
];

function cpuSeconds() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** Sizes that vary threefold in waves along x. */
function waves({ coords, dimension }, size, phase) {
  const sizeAt = (_, v) => size * (2 + Math.sin(2 * Math.PI * coords[dimension * v] + phase));
  return { components: 1, values: Float64Array.from({ length: coords.length / dimension }, sizeAt) };
}

const ROLES = {
  async input(folder, path, size) {
    const coarse = await loadMesh(path);
    const { mesh } = adapt(coarse, { metric: 0.1 });
    await saveMesh(mesh, join(folder, 'in.meshb'));
    const even = await loadMesh(join(folder, 'in.meshb'));
    await saveMesh(adapt(even, { metric: waves(even, Number(size), 0) }).mesh, join(folder, 'in.meshb'));
  },
  async worker(folder) {
    await workOnTasks(join(folder, 'tasks'));
  },
  /** The parts that it does itself are timed apart, since enough workers would take those. */
  async coordinator(folder, size) {
    const shared = folderPool(join(folder, 'tasks'));
    let [inParts, files] = [0, 0];
    const timedRun = (run) => (task) => {
      const start = cpuSeconds();
      const sizes = readdirSync(join(folder, 'tasks')).map(
        (name) => statSync(join(folder, 'tasks', name), { throwIfNoEntry: false })?.size ?? 0,
      );
      files = Math.max(
        files,
        sizes.reduce((sum, bytes) => sum + bytes),
      );
      const result = run(task);
      inParts += cpuSeconds() - start;
      return result;
    };
    const pool = {
      prepare: (job, context) => shared.prepare(job, context),
      map: (batch, between) => shared.map({ ...batch, run: timedRun(batch.run) }, between),
    };
    const given = await loadMesh(join(folder, 'in.meshb'));
    const { mesh, report } = adapt(given, { metric: waves(given, Number(size), 1), pool });
    shared.close();
    await saveMesh(mesh, join(folder, 'out.meshb'));
    return { cells: report.cells, inParts, files };
  },
};

const [role, ...words] = process.argv.slice(2);
if (role) {
  const idle = { cpu: cpuSeconds(), bytes: process.memoryUsage.rss() };
  const found = await ROLES[role](...words);
  const [cpu, bytes] = [cpuSeconds() - idle.cpu, 1024 * process.resourceUsage().maxRSS - idle.bytes];
  console.log(JSON.stringify({ ...found, cpu, bytes }));
} else {
  const play = (...line) => JSON.parse(execFileSync(process.execPath, [SELF, ...line], { encoding: 'utf8' }));
  const rows = [
    [
      'Kind',
      'Cells',
      'Coordinator, µs',
      'Parts, µs',
      'Most gain',
      'Coordinator, bytes',
      'A worker, bytes',
      'Folder, bytes',
    ],
  ];
  for (const [kind, path, wanted] of CASES) {
    const folder = mkdtempSync(join(tmpdir(), 'meshwright-'));
    const size = kind === 'Triangles' ? Math.sqrt(0.9 / wanted) : Math.cbrt(2.7 / wanted);
    play('input', folder, path, size);
    const worker = spawn(process.execPath, [SELF, 'worker', folder], { stdio: ['ignore', 'pipe', 'inherit'] });
    const printed = once(worker.stdout, 'data');
    const { cells, inParts, files, cpu, bytes } = play('coordinator', folder, size);
    const helper = JSON.parse(await printed);
    rmSync(folder, { recursive: true });
    const [serial, shared] = [cpu - inParts, inParts + helper.cpu];
    rows.push([
      kind,
      cells.toLocaleString('en'),
      ...[serial, shared].map((seconds) => ((1e6 * seconds) / cells).toFixed(1)),
      (1 + shared / serial).toFixed(1),
      ...[bytes, helper.bytes, files].map((all) => Math.round(all / cells)),
    ]);
  }
  writeTable(PERFORMANCE, 'tasks', rows);
}
