// Jobs that fill a solid.
import { check, fill, tetrahedralize } from '../dist/src/index.js';
import { must, mustBeNear, refusable, sum } from './invariants.js';
import { DIRT, drawFrame, framed, partsOf, soupOf } from './space.js';

function mustBeValidVolume(mesh) {
  const { faults, volume } = check(mesh);
  must(faults.length === 0, faults[0]);
  return volume;
}

const SIDES = ['0231', '4576', '0154', '2673', '0462', '1375'];

function boxSoup(box) {
  const corner = (digit) => [0, 1, 2].map((k) => box[k + 3 * ((digit >> k) & 1)]);
  return SIDES.flatMap(([a, b, c, d]) => [[a, b, c].map(corner), [a, c, d].map(corner)]);
}

/** Of boxes with corners on a grid of whole numbers. */
function unionVolume(boxes) {
  const holds = (box, cell) => cell.every((x, k) => box[k] <= x && x < box[k + 3]);
  return sum(Array.from({ length: 512 }, (_, i) => +boxes.some((box) => holds(box, [i & 7, (i >> 3) & 7, i >> 6]))));
}

const drawGoals = (r) => ({ size: `${r.round(6, 25)}%`, tolerance: `${r.round(0.3, 1.5)}%` });

/** Smooth solids, some with holes, fins or a copy through them. */
const smooth = {
  draw: (r) => ({
    shape: r.pick('sphere', 'torus', 'tube', 'cone'),
    columns: r.whole(4, 16),
    rows: r.whole(4, 10),
    frame: drawFrame(r),
    dirt: [...new Set(r.some(0, 2, () => r.pick(...Object.keys(DIRT))))],
    options: r.pick(
      drawGoals(r),
      drawGoals(r),
      { ...drawGoals(r), tolerance: 0 },
      { keepSurface: true },
      { ...drawGoals(r), wellCentred: true },
      { ...drawGoals(r), layers: r.whole(1, 5), first: `${r.round(0.05, 1)}%`, splitLayers: r.chance(0.3) },
    ),
  }),
  run({ shape, columns, rows, frame, dirt, options }) {
    const soup = dirt.reduce((spoilt, name) => DIRT[name](spoilt), soupOf(shape, columns, rows));
    const { mesh, report } = fill(partsOf(frame, soup), options);
    mustBeNear(mustBeValidVolume(mesh) / report.volume, 1, 1e-6, 'volume');
    if (report.unmet.length === 0)
      must(
        100 * report.distanceShare <= Number.parseFloat(options.tolerance ?? 0) + 1e-6,
        'tolerance missed',
        report.distanceShare,
      );
    return report;
  },
};

/** Boxes that cross, nest, and touch in faces, edges and corners. */
const boxes = {
  draw: (r) => ({
    boxes: r.some(1, 4, () => {
      const low = r.some(3, 3, () => r.whole(0, 4));
      return [...low, ...low.map((x) => x + r.whole(1, 4))];
    }),
    frame: drawFrame(r),
    options: drawGoals(r),
  }),
  run({ boxes: list, frame, options }) {
    // Each box has its own vertices, as the parts of an assembly have.
    const corners = list.flatMap((box) =>
      Array.from({ length: 8 }, (_, i) => [0, 1, 2].map((k) => box[k + 3 * ((i >> k) & 1)])),
    );
    const triangles = list.flatMap((_, i) =>
      boxSoup([0, 0, 0, 1, 1, 1])
        .flat()
        .map(([x, y, z]) => 8 * i + x + 2 * y + 4 * z),
    );
    const { mesh, report } = fill({ coords: corners.flatMap((point) => framed(frame, point)), triangles }, options);
    const unit = frame.axes.reduce((product, axis) => product * axis * frame.scale, 1);
    mustBeNear(mustBeValidVolume(mesh) / (unit * unionVolume(list)), 1, 0.05, 'volume');
    return report;
  },
};

const points = {
  draw: (r) => {
    const grid = r.pick(2, 5, 1e9);
    return {
      points: r.some(4, 300, () => r.some(3, 3, () => Math.round(r.unit() * grid) / grid)),
      frame: drawFrame(r),
    };
  },
  run({ points: list, frame }) {
    const { mesh, report } = refusable(/one plane/, () => tetrahedralize(list.map((point) => framed(frame, point))));
    mustBeValidVolume(mesh);
    must(new Set(mesh.volume.tetrahedra).size + report.repeated === list.length, 'a point is in no cell');
    return report;
  },
};

export const SOLIDS = { fill: smooth, 'fill-boxes': boxes, tetrahedralize: points };
