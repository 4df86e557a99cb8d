// node bench/refine.js [DOMAIN.poly]: refinement to 30° beside Triangle, and the memory of a million cells.
import { execFileSync } from 'node:child_process';
import { basename } from 'node:path';
import { triangulate } from '../dist/src/index.js';
import { loadDomain } from '../dist/src/node/index.js';
import { medianSeconds, writeTable } from './table.js';

const [path = 'meshes/plate.poly', child] = process.argv.slice(2);
const domain = await loadDomain(path);
const { area } = triangulate(domain).report;
// Triangle's cells come out at about two thirds of the largest area, and ours at four fifths.
const areaFor = (cells) => Number(((1.5 * area) / cells).toPrecision(2));

if (child) {
  const { cells, seconds } = triangulate(domain, { minAngle: 30, maxArea: areaFor(1.25e6) }).report;
  console.log(JSON.stringify({ cells, seconds, megabytes: process.resourceUsage().maxRSS / 1024 }));
} else {
  // Peak memory is per process, so the large job gets its own.
  const large = JSON.parse(execFileSync(process.execPath, ['bench/refine.js', path, 'child']));
  const { runTriangle } = await import('./triangle.js');
  const maxArea = areaFor(1e5);
  const flat = {
    points: domain.points.flat(),
    segments: domain.segments.flatMap((segment) => segment.slice(0, 2)),
    holes: domain.holes.flat(),
  };
  const tasks = {
    ours: () => triangulate(domain, { minAngle: 30, maxArea }).report.cells,
    theirs: () => runTriangle(`pq30a${maxArea.toFixed(12)}`, flat).triangles.length / 3,
  };
  const { ours, theirs } = await medianSeconds(tasks, 21);
  const count = (cells) => cells.toLocaleString('en');
  writeTable('docs/triangulate.md', 'speed', [
    [`${basename(path)} at 30°`, 'Cells', 'Seconds', 'Note'],
    [
      'Meshwright',
      count(tasks.ours()),
      ours.toFixed(3),
      `${(ours / theirs).toFixed(2)} × Triangle's time; ${((ours / theirs) * (tasks.theirs() / tasks.ours())).toFixed(2)} × per cell`,
    ],
    ['triangle-wasm, same bounds', count(tasks.theirs()), theirs.toFixed(3), ''],
    [
      'Meshwright, a million cells',
      count(large.cells),
      large.seconds.toFixed(2),
      `${Math.round(large.megabytes)} MB at peak, Node included`,
    ],
  ]);
}
