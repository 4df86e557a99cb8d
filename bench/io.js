// Reading and writing a million triangles in fresh processes, against meshio. Rewrites the table in docs/performance.md.
// Words after the script's name choose the rows that hold them, and leave the page alone.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { toData, triangulate } from '../dist/src/index.js';
import { saveMesh } from '../dist/src/node/index.js';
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
  ['.vtu base64', 'a.vtu', 'vtu', 'binary', { binary: true }],
  ['.vtu raw binary', 'a.vtu', 'vtu', 'binary', { appended: true }],
  ascii('.vtu', 'a.vtu', 'vtu'),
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
const source = join(folder, 'source.vtu');
await saveMesh(data, source, { binary: true });

function secondsOf(program, ...words) {
  const printed = execFileSync(program, words, { encoding: 'utf8', stdio: ['ignore', 'pipe', 'ignore'] });
  return Number(printed.trim().split('\n').at(-1));
}

/** The median of each task, over five turns or as many as have begun within its first two seconds. */
function medians(...tasks) {
  const times = tasks.map(() => []);
  for (let turn = 0; turn < 5; turn++)
    for (const [i, task] of tasks.entries())
      if (times[i].reduce((sum, time) => sum + time, 0) < 2) times[i].push(task());
  return times.map((list) => list.sort((a, b) => a - b)[(list.length - 1) >> 1]);
}

const chosen = process.argv.slice(2);
const rows = [
  [`${data.regions.length} triangles`, 'Read, s', 'Over bytes only', 'Over meshio', 'Write, s', 'Over meshio'],
];
for (const [label, file, kind, form, options] of FORMS.filter(([label]) =>
  chosen.every((word) => label.includes(word)),
)) {
  const [path, small] = [join(folder, file), join(folder, `small-${file}`)];
  await saveMesh(triangulate({ points: square, segments: [] }).mesh, small, options);
  const ours = (task) => () =>
    secondsOf(process.execPath, 'bench/io-once.js', task, path, small, source, JSON.stringify(options));
  const meshio = (task) => () =>
    secondsOf('/usr/bin/python3', 'bench/io_meshio.py', task, path, small, source, kind, form);
  const afresh = (write) => () => {
    rmSync(path, { force: true });
    return write();
  };
  const [theirWrite, write] = medians(afresh(meshio('write')), afresh(ours('write')));
  await saveMesh(data, path, options);
  const [read, bare, theirRead] = medians(ours('read'), ours('bytes'), meshio('read'));
  const over = (time, other) => (time / other).toPrecision(2);
  rows.push([
    label,
    read.toFixed(3),
    over(read, bare),
    over(read, theirRead),
    write.toFixed(3),
    over(write, theirWrite),
  ]);
}
rmSync(folder, { recursive: true });
if (chosen.length > 0) console.table(rows);
else writeTable(PERFORMANCE, 'io', rows);
