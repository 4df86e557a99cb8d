// node bench/levelset.js: the errors and the times of the methods of `cut`.
import { triangulate, validate } from '../dist/src/index.js';
import * as tools from '../dist/src/levelset/index.js';
import { cellAreas } from '../dist/src/mesh/fields.js';
import { centres, circle, closed, contourError, DISC_AREA, largest, sampled } from '../test/levelset/circle.js';
import { ACCURACY, medianSeconds, PERFORMANCE, writeTable } from './table.js';

const { adaptToInterface, align, bisect, cartesianGrid, conform, cut, dual, materialFractions, signedDistance, track } =
  tools;
const grid = (columns, box) => cartesianGrid({ columns, box });
const square = (low, bottom, high, top) =>
  closed([
    [low, bottom],
    [high, bottom],
    [high, top],
    [low, top],
  ]);
const tiny = (value) => (value === 0 ? '0' : value.toExponential(1));

const split = [['Grid', 'Error of the area', 'Error of the sum of a cell’s pieces']];
for (const n of [32, 128]) {
  const { mesh, pieces, report } = cut(grid(n), { levelSet: circle() });
  const areas = cellAreas(mesh);
  const shares = new Float64Array(report.cells).fill(1);
  for (const [t, cell] of pieces.cells.entries()) shares[cell] -= areas[t] * report.cells;
  split.push([`${n} × ${n}`, tiny(1 - report.areaInside / DISC_AREA), tiny(largest(shares))]);
}
writeTable(ACCURACY, 'cut-split', split);

const meshes = {
  '32 × 32': grid(32),
  unstructured: triangulate({ polygons: [[square(0, 0, 1, 1)]] }, { size: 0.04 }).mesh,
};
const fits = [['Method', 'Mesh', 'Faults', 'Crossed edges', 'Least angle', 'Error of the area at order 2']];
for (const [name, given] of Object.entries(meshes)) {
  for (const method of [conform, align]) {
    let [invalid, crossed, angle, areaError] = [0, 0, 60, 0];
    for (const centre of centres(200)) {
      const levelSet = circle(...centre);
      const { mesh, report } = method(given, { levelSet, order: 2 });
      const values = sampled(mesh, levelSet);
      invalid += validate(mesh).length;
      for (let h = 0; h < 3 * mesh.triangleSlots; h++)
        crossed += values[mesh.origins[h]] > 1e-14 && values[mesh.target(h)] < -1e-14;
      angle = Math.min(angle, report.minAngle);
      areaError = Math.max(areaError, Math.abs(report.curvedAreaInside / DISC_AREA - 1));
    }
    fits.push([`\`${method.name}\``, name, invalid, crossed, `${angle.toFixed(1)}°`, tiny(areaError)]);
  }
}
writeTable(ACCURACY, 'cut-fit', fits);

const distances = [['Level set', 'Change of area', 'Largest move']];
const distorted = (x, y) => circle()(x, y) * Math.exp(3 * x + Math.sin(9 * y));
for (const [name, levelSet] of Object.entries({ 'The distance d': circle(), 'd × exp(3x + sin 9y)': distorted })) {
  const mesh = meshes['32 × 32'];
  const before = cut(mesh, { levelSet });
  let values = sampled(mesh, levelSet);
  for (let pass = 0; pass < 100; pass++) values = signedDistance(mesh, { levelSet: values }).values;
  const after = cut(mesh, { levelSet: values });
  const gaps = signedDistance(after.mesh, { polylines: before.chains.map(({ points }) => points) }).values;
  const drift = largest(after.chains.flatMap(({ edges }) => edges.map((h) => gaps[after.mesh.origins[h]])));
  const change = Math.abs(after.report.areaInside / before.report.areaInside - 1);
  distances.push([name, tiny(change), tiny(drift)]);
}
writeTable(ACCURACY, 'cut-distance', distances);

const adapted = adaptToInterface(grid(32), { levelSet: circle(), cells: 5000 });
const [near, uniform] = [adapted.mesh, grid(50)].map((mesh) =>
  contourError(cut(mesh, { levelSet: circle() }), circle()),
);
writeTable(ACCURACY, 'cut-adapt', [
  ['Cells', 'Largest error of the contour', 'Gain over a grid of 50 × 50'],
  [adapted.report.cells, tiny(near), (uniform / near).toFixed(0)],
]);

const box = grid(100, [0, 0, 2, 2]);
const fractions = materialFractions(
  box,
  [square(0.8, 0.2, 1.2, 0.6), square(0.9, 0.3, 1.1, 0.5)].map((ring) => ({ polylines: [ring] })),
);
const flows = {
  'Within radius 1': { stream: (x, y) => -Math.min((x - 1) ** 2 + (y - 1) ** 2, 1) / 2 },
  Everywhere: { velocity: (x, y) => [1 - y, x - 1] },
};
const tracks = [['Rotation', 'Least fraction', 'Error of their sum', 'Change of mass', 'With outflow counted']];
for (const [name, flow] of Object.entries(flows)) {
  const { materials, leastFraction, sumError } = track(box, {
    ...flow,
    fractions,
    until: 2 * Math.PI,
    steady: true,
  }).report;
  const changes = [0, 1].map((counted) =>
    largest(materials.map(({ before, after, outflow }) => after - before + counted * outflow)),
  );
  tracks.push([name, ...[leastFraction, sumError, ...changes].map(tiny)]);
}
writeTable(ACCURACY, 'cut-track', tracks);

const large = grid(500);
const options = { levelSet: circle() };
const seconds = await medianSeconds(
  {
    conform: () => conform(large, options),
    align: () => align(large, options),
    split: () => cut(large, options),
    distance: () => signedDistance(large, options),
    bisect: () => bisect(large, options),
    median: () => dual(large),
    voronoi: () => dual(large, { kind: 'voronoi' }),
  },
  3,
);
writeTable(PERFORMANCE, 'cut-times', [
  [...Object.keys(seconds), 'adapt to 5,000 cells'],
  [...Object.values(seconds), adapted.report.seconds].map((value) => value.toFixed(1)),
]);
