// node bench/particles.js: the area that a moving level set loses, with particles and without.
import { cartesianGrid, trackLevelSet } from '../dist/src/levelset/index.js';
import { misplacedArea, vortex, ZALESAK } from '../test/levelset/tracking.js';
import { ACCURACY, writeTable } from './table.js';

const rows = [
  ['Case', 'Triangles', 'Change of area', 'Without particles', 'Misplaced area', 'Without particles', 'CPU seconds'],
];
for (const [name, { area, levelSet, flow }, columns] of [
  ['Slotted disc, one turn', ZALESAK, 100],
  ['Slotted disc, one turn', ZALESAK, 316],
  ['Disc wound up and back', vortex(8), 128],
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
  rows.push([name, mesh.triangleCount, marked.change, plain.change, marked.misplaced, plain.misplaced, marked.seconds]);
}
writeTable(ACCURACY, 'particles', rows);
