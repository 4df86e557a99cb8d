// Measures the figures of docs/particles.md, and rewrites its table.
import { cartesianGrid, trackLevelSet } from '../dist/src/levelset/index.js';
import { misplacedArea, vortex, ZALESAK } from '../test/levelset/tracking.js';
import { writeTable } from './table.js';

const rows = [['Case', 'Triangles', 'Change of area', 'without particles', 'Misplaced', 'without', 'CPU seconds']];
for (const [name, { area, levelSet, flow }, columns] of [
  ['Zalesak', ZALESAK, 100],
  ['Zalesak', ZALESAK, 316],
  ['Vortex', vortex(8), 128],
]) {
  const mesh = cartesianGrid({ columns });
  const percent = (part) => `${((100 * part) / area).toFixed(2)}%`;
  const [marked, plain] = [undefined, 0].map((particlesPerCell) => {
    const start = process.cpuUsage();
    const { values, report } = trackLevelSet(mesh, { levelSet, ...flow, particlesPerCell });
    const seconds = (process.cpuUsage(start).user / 1e6).toFixed(1);
    return {
      seconds,
      change: percent(report.areaAfter - area),
      misplaced: percent(misplacedArea(mesh, values, levelSet)),
    };
  });
  rows.push([
    `${name}, n = ${columns}`,
    mesh.triangleCount,
    marked.change,
    plain.change,
    marked.misplaced,
    plain.misplaced,
    marked.seconds,
  ]);
}
writeTable('docs/particles.md', 'figures', rows);
