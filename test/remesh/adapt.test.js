import { expect, test } from 'vitest';
import {
  adapt,
  fieldsOf,
  generateNetwork,
  intersectMetrics,
  measure,
  meshFractures,
  solveFlow,
  toData,
  toMesh,
  triangulate,
  validate,
} from '../../src/index.ts';
import { grid, lengthOfTag, linesOf, pointsOf } from '../support.js';
import { front } from './front.js';

function tensor(angle, across, along) {
  const [c, s, a, b] = [Math.cos(angle), Math.sin(angle), across ** -2, along ** -2];
  return [a * c * c + b * s * s, (a - b) * c * s, a * s * s + b * c * c];
}
const layer = (x, y) =>
  tensor(0.5, 0.002 + 0.1 * Math.abs((x - 0.5) * Math.cos(0.5) + (y - 0.5) * Math.sin(0.5)), 0.05);
const field = (mesh, f) => ({
  name: 'u',
  on: 'vertex',
  components: 1,
  values: Float64Array.from(pointsOf(mesh), (at) => f(...at)),
});
const marks = (name, count, set) => ({
  name,
  components: 1,
  values: Float64Array.from({ length: count }, (_, i) => +set.includes(i)),
});

function checked(mesh, options, area = 1) {
  const result = adapt(mesh, options);
  expect(validate(result.mesh)).toEqual([]);
  expect(measure(toData(result.mesh)).area).toBeCloseTo(area, 7);
  return result;
}

test('a constant size gives the cells that its area holds, from above and from below', () => {
  for (const n of [1, 90]) {
    const { report } = checked(grid(n), { metric: 0.04 });
    expect(Math.abs(report.cells / (4 / Math.sqrt(3) / 0.04 ** 2) - 1)).toBeLessThan(0.07);
    expect(report.qualityMean).toBeGreaterThan(0.95);
  }
});

test('a layer is met, and adapting again changes under 2% of the cells', () => {
  const first = checked(grid(10), { metric: layer });
  expect(first.report.unitEdges).toBeGreaterThan(0.99);
  expect(first.report.qualityMin).toBeGreaterThan(0.5);
  const cellsOf = (mesh) => {
    const [points, { triangles }] = [pointsOf(mesh), toData(mesh)];
    return Array.from(
      { length: triangles.length / 3 },
      (_, t) => `${[0, 1, 2].map((k) => points[triangles[3 * t + k]]).sort()}`,
    );
  };
  const known = new Set(cellsOf(first.mesh));
  const again = checked(first.mesh, { metric: { components: 3, values: first.metric } });
  expect(cellsOf(again.mesh).filter((cell) => !known.has(cell)).length).toBeLessThan(0.02 * known.size);
});

test.each([
  [0, 0],
  [5e5, 6.7e6],
])('an aspect ratio of 1e5 works in a rotated layer at (%d, %d)', (x0, y0) => {
  const data = toData(grid(8));
  let mesh = toMesh({ ...data, coords: data.coords.map((value, i) => 100 * value + (i % 2 ? y0 : x0)) });
  const metric = (x, y) =>
    tensor(0.5, 1e-4 + 0.25 * Math.abs((x - x0 - 50) * Math.cos(0.5) + (y - y0 - 50) * Math.sin(0.5)), 10);
  let report;
  for (let pass = 0; pass < 3; pass++) ({ mesh, report } = checked(mesh, { metric }, 1e4));
  expect(report.cells).toBeLessThan(6000);
  expect(report.unitEdges).toBeGreaterThan(0.95);
  expect(measure(toData(mesh)).minAngle).toBeLessThan((3e-5 * 180) / Math.PI);
});

test('regions, required vertices and required edges stay', () => {
  const regions = Array.from({ length: 32 }, (_, t) => (t < 16 ? 1 : 2));
  const parts = {
    regions,
    lines: [0, 1],
    lineTags: [7],
    lineAttributes: [marks('required', 1, [0])],
    vertexAttributes: [marks('required', 25, [18])],
  };
  for (const metric of [0.05, 2]) {
    const { mesh } = checked(grid(4, parts), { metric });
    const data = toData(mesh);
    expect(linesOf(mesh)).toMatchObject([{ tag: 7, length: 0.25 }]);
    expect(pointsOf(mesh).filter((_, v) => data.vertexAttributes[0].values[v] !== 0)).toEqual([[0.75, 0.75]]);
    expect(
      measure({ ...data, triangles: data.triangles.filter((_, h) => data.regions[Math.floor(h / 3)] === 1) }).area,
    ).toBeCloseTo(0.5, 12);
  }
});

test('a curved border keeps its shape unless a tolerance is given', () => {
  const ring = Array.from({ length: 200 }, (_, i) => [Math.cos((i * Math.PI) / 100), Math.sin((i * Math.PI) / 100)]);
  const { mesh, report } = triangulate({ polygons: [[ring]] }, { minAngle: 25 });
  expect(linesOf(checked(mesh, { metric: 0.5 }, report.area).mesh)).toHaveLength(200);
  const lines = linesOf(adapt(mesh, { metric: 0.5, lineTolerance: 0.01 }).mesh);
  expect(lines.length).toBeLessThan(70);
  for (const { a, b } of lines) expect(Math.hypot(a[0] + b[0], a[1] + b[1]) / 2).toBeGreaterThan(0.99 - 2e-4);
});

test('each switch forbids its edit', () => {
  const edits = (options) => checked(grid(10), { metric: layer, ...options }).report.edits;
  expect(edits({ insert: false })).toMatchObject({ splits: 0, collapses: 0 });
  expect([edits({ flip: false }).flips, edits({ move: false }).moves]).toEqual([0, 0]);
  const onBorder = pointsOf(checked(grid(10), { metric: 0.03, freezeBoundary: true }).mesh).filter(
    ([x, y]) => x * y * (1 - x) * (1 - y) === 0,
  );
  expect(onBorder).toHaveLength(40);
});

test('a fracture mesh adapted to its pressure keeps each fracture and each crossing', () => {
  const domain = [0, 0, 1, 1];
  const meshed = meshFractures(generateNetwork({ count: 40, domain }).traces, { size: 0.03, domain }).mesh;
  const { mesh } = solveFlow(meshed, {
    sides: { left: { pressure: 1 }, right: { pressure: 0 } },
    aperture: 1e-3,
    fracturePermeability: 1e4,
  });
  const result = checked(mesh, { fields: fieldsOf(mesh), cells: 5000 });
  expect(Math.abs(result.report.cells / 5000 - 1)).toBeLessThan(0.05);
  for (const tag of mesh.tagNames.keys()) expect(lengthOfTag(result.mesh, tag)).toBeCloseTo(lengthOfTag(mesh, tag), 10);
  const junctions = (of) => {
    const tagsAt = new Map();
    for (const { a, b, tag } of linesOf(of))
      for (const end of [a, b]) tagsAt.set(`${end}`, new Set(tagsAt.get(`${end}`)).add(tag));
    return new Map([...tagsAt].filter(([, tags]) => tags.size > 1));
  };
  expect(junctions(result.mesh)).toEqual(junctions(mesh));
});

test('a linear field gives a coarse mesh, and comes along exactly', () => {
  const { mesh, report } = checked(grid(20), { fields: [field(grid(20), (x, y) => 2 * x - y)], tolerance: 1e-3 });
  expect(report.cells).toBeLessThan(40);
  for (const [v, [x, y]] of pointsOf(mesh).entries())
    expect(mesh.vertexAttributes[0].values[v]).toBeCloseTo(2 * x - y, 12);
});

test.each([() => 3, (x, y) => 0.3 * x - y])(
  'a field with no error gives a coarse mesh whatever the cell count: %s',
  (f) => {
    const { report } = checked(grid(20), { fields: [field(grid(20), f)], cells: 5000 });
    expect(report.cells).toBeLessThan(40);
    expect(report.unmet).toEqual([]);
  },
);

test('gradation and bounds shape the metric', () => {
  const values = Array.from({ length: 441 }, (_, v) => (v === 0 ? 0.01 : 9));
  const { mesh, metric } = checked(grid(20), { metric: { components: 1, values }, gradation: 1.2, maxSize: 0.15 });
  for (const [v, at] of pointsOf(mesh).entries()) {
    expect(metric[3 * v] ** -0.5).toBeLessThan(Math.min(0.1501, 1.25 * (0.01 + Math.log(1.2) * Math.hypot(...at))));
  }
  const both = intersectMetrics(Float64Array.from(tensor(0.3, 1, 5)), Float64Array.from(tensor(0.3, 4, 2)));
  expect([...both]).toEqual(tensor(0.3, 1, 2).map((value) => expect.closeTo(value, 12)));
});

test('bad input names the vertex or cell', () => {
  const tensors = (last) => ({ metric: { components: 3, values: [1, 0, 1, 1, 0, 1, 1, 0, 1, ...last] } });
  expect(() => adapt(grid(1), tensors([1, 2, 1]))).toThrow(/vertex 4.*not positive definite/);
  expect(() => adapt(grid(1), tensors([1, Number.NaN, 1]))).toThrow(/vertex 4/);
  expect(() => adapt(grid(1), tensors([]))).toThrow(/3 values, but the mesh has 4/);
  expect(() => adapt(grid(1, { coords: [0, 0, 1, 0, 2, 1, 1, 1] }), { metric: 1 })).toThrow(/cell 2 is inverted/);
  expect(() => adapt(grid(1), { metric: 1e-6 })).toThrow(/max-cells/);
});

test("quality holds behind Gorman's front, whose metric changes within a move's reach", () => {
  let mesh = grid(40);
  const reports = Array.from({ length: 12 }, (_, step) => {
    const fields = [field(mesh, front(step))];
    const result = adapt(mesh, { fields, estimator: 'hessian', cells: 3000, minSize: 2e-4 });
    mesh = result.mesh;
    return result.report;
  });
  expect(Math.min(...reports.map((report) => report.qualityMin))).toBeGreaterThan(0.55);
  expect(reports.reduce((sum, report) => sum + report.qualityMean, 0) / 12).toBeGreaterThan(0.933);
});
