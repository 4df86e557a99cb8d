// node bench/grids.js [waves|growth|outlines|scaling]: grids with hanging nodes, and T-spline maps.
import { cartesianGrid, extrude, refineGrid, toData, tsplineMap } from '../dist/src/index.js';
import { OUTLINES } from '../test/grids/outlines.js';
import { ACCURACY, PERFORMANCE, timed, writeTable } from './table.js';

const count = (value) => value.toLocaleString('en');
const plane = toData(cartesianGrid({ columns: 8, quads: true }));
const space = extrude(plane, { thickness: 1, layers: 8 }).mesh;
const wave = (steepness, x) => 0.47 + (steepness / 2) * Math.sin(2 * Math.PI * x);
const inPlane = (steepness) => (x, y) => y - wave(steepness, x);
const inSpace = (steepness) => (x, y, z) => z - 0.47 - (wave(steepness, x) - 0.47) * Math.cos(2 * Math.PI * y);

/** The least CPU time of three runs, each of which gives a report. */
const best = (run) => [0, 1, 2].map(() => timed(run)).reduce((a, b) => (b.seconds < a.seconds ? b : a));

function growth(name, small, large) {
  const [a, b] = [small, large].map(best);
  const [cells, seconds] = [b.result.cells / a.result.cells, b.seconds / a.seconds];
  return [
    name,
    ...[a, b].map(({ result }) => count(result.cells)),
    ...[a, b].map((run) => run.seconds.toFixed(2)),
    cells.toFixed(1),
    seconds.toFixed(1),
  ];
}
const GROWTH = [
  'Case',
  'Cells, small',
  'Cells, large',
  'CPU seconds, small',
  'CPU seconds, large',
  'Times the cells',
  'Times the time',
];

const TABLES = {
  waves() {
    const rows = [0.02, 0.05, 0.1, 0.14].map((steepness) => [
      steepness,
      ...[
        [plane, inPlane(steepness), 1 / 1000],
        [space, inSpace(steepness), 1 / 250],
      ].flatMap(([mesh, levelSet, normalSize]) => {
        const [own, even] = [false, true].map(
          (isotropic) => refineGrid(mesh, { levelSet, normalSize, isotropic }).report.cells,
        );
        return [count(own), count(even), (own / even).toFixed(2)];
      }),
    ]);
    return [
      ACCURACY,
      [
        ['Height over length', 'Quads', 'With `--isotropic`', 'Share', 'Hexahedra', 'With `--isotropic`', 'Share'],
        ...rows,
      ],
    ];
  },
  growth() {
    const run = (mesh, levelSet, normalSize) => () => refineGrid(mesh, { levelSet, normalSize }).report;
    const again = (normalSize) => {
      const { mesh } = refineGrid(plane, { levelSet: inPlane(0.1), normalSize });
      const fractions = mesh.regions.map((_, cell) =>
        Number(inPlane(0.1)(...mesh.coords.subarray(2 * mesh.quads[4 * cell], 2 * mesh.quads[4 * cell] + 2)) < 0),
      );
      return () =>
        refineGrid(mesh, { fractions, field: fractions, tolerance: 1, normalSize: 1, coarsen: false }).report;
    };
    return [
      PERFORMANCE,
      [
        GROWTH,
        growth('Quads', run(plane, inPlane(0.1), 1e-4), run(plane, inPlane(0.1), 1e-5)),
        growth('Hexahedra', run(space, inSpace(0.1), 1 / 250), run(space, inSpace(0.1), 1 / 900)),
        growth('Quads again, with a Hessian and fractions', again(1e-4), again(1e-5)),
      ],
    ];
  },
  outlines() {
    const rows = Object.entries(OUTLINES).map(([name, outline]) => {
      const { result, seconds } = timed(() => tsplineMap(outline).report);
      const { cells, controlPoints, qualityMin, qualityMean, distance, tolerance, grading } = result;
      const figures = [qualityMin, qualityMean, distance / tolerance].map((value) => value.toFixed(2));
      return [name, count(cells), count(controlPoints), ...figures, grading, seconds.toFixed(1)];
    });
    const titles = [
      'Outline',
      'Cells',
      'Control points',
      'Least quality',
      'Mean',
      'Distance over tolerance',
      'Grading',
      'CPU seconds',
    ];
    return [ACCURACY, [titles, ...rows]];
  },
  scaling() {
    const gear = (teeth) => () => {
      const outline = Array.from({ length: 40 * teeth }, (_, i) => {
        const [angle, radius] = [(Math.PI * i) / (20 * teeth), 1 + (2 / teeth) * Math.cos((Math.PI * i) / 20)];
        return [radius * Math.cos(angle), radius * Math.sin(angle)];
      });
      return tsplineMap(outline, { tolerance: 0.05 / teeth }).report;
    };
    const star = (levels) => () => tsplineMap(OUTLINES.star, { levels }).report;
    return [
      PERFORMANCE,
      [
        GROWTH,
        growth('A gear of 30 and of 300 teeth', gear(30), gear(300)),
        growth('The star from 5 and from 7 levels', star(5), star(7)),
      ],
    ];
  },
};

for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(TABLES)) {
  const [page, rows] = TABLES[name]();
  writeTable(page, `grids-${name}`, rows);
}
