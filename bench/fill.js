// node bench/fill.js: what `fill` reaches on a cube, and on the public data if it is there.
import { existsSync, readdirSync } from 'node:fs';
import { fill } from '../dist/src/index.js';
import { isCad } from '../dist/src/io/cad/cad.js';
import { loadCad, loadMesh } from '../dist/src/node/index.js';
import { deflectionFor } from '../dist/src/surface/deflection.js';
import { cuboid } from './cases.js';
import { QUIET } from './inputs.js';
import { ACCURACY, missedIn, writeTable } from './table.js';

const DATA = '../shared/data';
const load = (path) =>
  isCad(path) ? loadCad(path, { deflection: deflectionFor({ tolerance: '0.1%' }) }) : loadMesh(path, QUIET);
const percent = (share, digits) => `${(100 * share).toFixed(digits)}%`;
const figures = (report) => [
  report.cells.toLocaleString('en'),
  `${report.minDihedral.toFixed(1)}°`,
  percent(report.dihedralHistogram[0] / report.cells, 3),
  report.qualityMean.toFixed(3),
  percent(report.distanceShare, 4),
];
const FIGURES = ['Cells', 'Least dihedral', 'Cells below 10°', 'Mean quality', 'Distance'];

const cases = [
  ['Unit cube', cuboid(1, 1, 1), { size: 0.027 }],
  ['Plate of 1 × 1 × 0.001', cuboid(1, 1, 0.001), { size: 0.1 }],
];
if (existsSync(DATA)) {
  const [fandisk, spot] = await Promise.all(['fandisk', 'spot'].map((name) => load(`${DATA}/surfaces/${name}.obj`)));
  cases.push(
    ['fandisk', fandisk, { size: 0.073 }],
    ['spot', spot, { size: 0.024 }],
    ['spot, `--well-centred`', spot, { size: 0.04, wellCentred: true }],
  );
}
writeTable(ACCURACY, 'fill-standard', [
  ['Solid', 'Size', ...FIGURES, 'Well-centred', 'Missed'],
  ...cases.map(([name, input, options]) => {
    const { report } = fill(input, options);
    return [name, options.size, ...figures(report), percent(report.wellCentred, 1), missedIn(report)];
  }),
]);

const rows = [];
for (const folder of [`${DATA}/surfaces`, `${DATA}/cad`].filter(existsSync)) {
  for (const name of readdirSync(folder)) {
    const { report } = fill(await load(`${folder}/${name}`), { size: '3%' });
    rows.push([name, report.regions.length, ...figures(report), missedIn(report)]);
  }
}
if (rows.length > 0) writeTable(ACCURACY, 'fill-models', [['Model', 'Regions', ...FIGURES, 'Missed'], ...rows]);
