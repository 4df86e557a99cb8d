// node bench/remesh.js: what remeshing reaches on the surfaces of Dassi and Si, and on the public data if it is there.
import { existsSync, readdirSync } from 'node:fs';
import { remesh } from '../dist/src/index.js';
import { isCad } from '../dist/src/io/cad/cad.js';
import { loadCad, loadMesh, threadPool } from '../dist/src/node/index.js';
import { deflectionFor } from '../dist/src/surface/deflection.js';
import { QUIET } from './inputs.js';
import { ACCURACY, missedIn, writeTable } from './table.js';

const graph = (height, top) => ({ implicit: `${height} - z`, box: [-1, -1, -top, 1, 1, top] });
const IMPLICIT = {
  ellipsoid: { implicit: '(x/0.8)^2 + (y/0.8)^2 + (z/0.4)^2 - 1', box: [-1, -1, -1, 1, 1, 1] },
  waves: graph('sin(pi*x) * sin(pi*y)', 1.5),
  steps: graph('tanh(20*y) - tanh(20*(x - y) - 10)', 2.5),
};
const [pool, goal] = [threadPool(), { tolerance: '0.1%' }];
const count = (value) => value.toLocaleString('en');

const inputs = Object.entries(IMPLICIT);
for (const folder of ['../shared/data/surfaces', '../shared/data/cad'].filter(existsSync)) {
  for (const name of readdirSync(folder))
    inputs.push([
      name,
      await (isCad(name)
        ? loadCad(`${folder}/${name}`, { deflection: deflectionFor(goal) })
        : loadMesh(`${folder}/${name}`, QUIET)),
    ]);
}
writeTable(ACCURACY, 'remesh-tolerance', [
  ['Surface', 'Closed', 'Cells', 'Distance, %', 'Cells at `--anisotropy 0`', '99% of their angles above', 'Missed'],
  ...inputs.map(([name, input]) => {
    const [fewest, even] = [1, 0].map((anisotropy) => remesh(input, { ...goal, anisotropy, pool }).report);
    const distance = (100 * Math.max(fewest.distanceShare, even.distanceShare)).toFixed(4);
    return [
      name,
      fewest.closed ? 'yes' : 'no',
      count(fewest.cells),
      distance,
      count(even.cells),
      `${even.angles.percentile.toFixed(1)}°`,
      missedIn(fewest, even),
    ];
  }),
]);

writeTable(ACCURACY, 'remesh-size', [
  [
    'Surface',
    '`--anisotropy`',
    'Cells',
    'Cells of Dassi and Si',
    '99% of 6D angles above',
    'Least angle in space',
    'Distance, %',
    'Missed',
  ],
  ...[
    ['ellipsoid', IMPLICIT.ellipsoid, 1, 7390],
    ['steps', IMPLICIT.steps, 0.2, 5067],
    ['steps', IMPLICIT.steps, 1, 16696],
    ['steps', IMPLICIT.steps, 5, 107239],
    [
      'other steps, at `--resolution 8`',
      { ...graph('tanh(20*x) - tanh(20*(x - y) - 10)', 2.5), resolution: 8 },
      1,
      9582,
    ],
  ].map(([name, input, anisotropy, theirs]) => {
    const { report } = remesh(input, { size: 0.1, anisotropy, pool });
    const angles = [report.angles6D.percentile.toFixed(1), report.angles.min.toPrecision(2)].map(
      (angle) => `${angle}°`,
    );
    return [
      name,
      anisotropy,
      count(report.cells),
      count(theirs),
      ...angles,
      (100 * report.distanceShare).toPrecision(2),
      missedIn(report),
    ];
  }),
]);
