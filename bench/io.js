// Reading and writing a million triangles, against meshio. Rewrites the table in docs/performance.md.
// Words after the script's name choose the rows that hold them, and leave the page alone.
import { spawn } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { toData, triangulate } from '../dist/src/index.js';
import { loadMesh, saveMesh } from '../dist/src/node/index.js';
import { PERFORMANCE, writeTable } from './table.js';

const ascii = (label, file, kind, options = {}) => [`${label} ASCII`, file, kind, 'ascii', options];
const binary = (label, file, kind, options = {}) => [
  `${label} binary`,
  file,
  kind,
  'binary',
  { ...options, binary: true },
];
const both = (...form) => [binary(...form), ascii(...form)];
const FORMS = [
  ...both('Gmsh 4.1', 'a.msh', 'gmsh'),
  ...both('Gmsh 2.2', 'a.msh', 'gmsh22', { format: 'gmsh22' }),
  ['Medit binary', 'a.meshb', 'medit', '-', {}],
  ['Medit ASCII', 'a.mesh', 'medit', '-', {}],
  ['.vtu zlib', 'a.vtu', 'vtu', 'zlib', { compress: true }],
  ...both('.vtu', 'a.vtu', 'vtu'),
  ...both('.vtk', 'a.vtk', 'vtk'),
  ...both('PLY', 'a.ply', 'ply'),
  ...both('STL', 'a.stl', 'stl'),
  ['OBJ', 'a.obj', 'obj', '-', {}],
  ['OFF', 'a.off', 'off', '-', {}],
];

const folder = mkdtempSync(join(tmpdir(), 'meshwright-'));
const square = [
  [0, 0],
  [1, 0],
  [1, 1],
  [0, 1],
];
const made = toData(triangulate({ points: square, segments: [] }, { size: 0.00152 }).mesh);
const data = { ...made, lines: new Int32Array(0), lineTags: new Int32Array(0) };
await saveMesh(data, join(folder, 'source.vtu'), { binary: true });
const python = spawn('/usr/bin/python3', ['bench/io_meshio.py', join(folder, 'source.vtu')], {
  stdio: ['pipe', 'pipe', 'ignore'],
});
const answers = createInterface(python.stdout)[Symbol.asyncIterator]();

async function meshio(...words) {
  python.stdin.write(`${words.join(' ')}\n`);
  for (let answer = await answers.next(); !answer.done; answer = await answers.next())
    if (answer.value.startsWith('seconds')) return Number(answer.value.split(' ')[1]);
  throw new Error(`meshio failed to ${words.join(' ')}`);
}

async function timed(task) {
  const start = performance.now();
  await task();
  return (performance.now() - start) / 1000;
}

/** The median of five runs, or of as many as have begun within half a second. */
async function median(run) {
  const times = [];
  while (times.length < 5 && times.reduce((sum, time) => sum + time, 0) < 0.5) times.push(await run());
  return times.sort((a, b) => a - b)[(times.length - 1) >> 1];
}

const chosen = process.argv.slice(2);
const rows = [
  [`${data.regions.length} triangles`, 'bytes only, s', 'read, s', 'meshio', 'ratio', 'write, s', 'meshio', 'ratio'],
];
for (const [label, file, kind, form, options] of FORMS.filter(([label]) =>
  chosen.every((word) => label.includes(word)),
)) {
  const path = join(folder, file);
  const afresh = (write) => () => {
    rmSync(path, { force: true });
    return write();
  };
  const theirWrite = await median(afresh(() => meshio('write', path, kind, form)));
  const write = await median(afresh(() => timed(() => saveMesh(data, path, options))));
  const bare = await median(() => timed(() => readFileSync(path)));
  const read = await median(() => timed(() => loadMesh(path)));
  const theirRead = await median(() => meshio('read', path, kind, form));
  const cells = (ours, theirs) => [ours.toFixed(3), theirs.toFixed(3), (theirs / ours).toFixed(1)];
  rows.push([label, bare.toFixed(3), ...cells(read, theirRead), ...cells(write, theirWrite)]);
}
python.stdin.end();
rmSync(folder, { recursive: true });
if (chosen.length > 0) console.table(rows);
else writeTable(PERFORMANCE, 'io', rows);
