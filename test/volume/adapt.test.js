import { expect, test } from 'vitest';
import { adapt, check, meshData } from '../../src/index.ts';
import { Simplices } from '../../src/mesh/simplices.ts';
import { TET_THRESHOLDS } from '../../src/remesh/tet/kernels.ts';
import { areasOf, cellsOf, close, cubes, filled, minus, pointsOf, sampled, sphere, volumesOf } from './solids.js';

const SIDES = close({ 1: 1, 2: 1, 3: 1, 4: 1, 5: 1, 6: 1 }, 12);
const sized = (x, y, z) => [1 / x ** 2, 0, 1 / y ** 2, 0, 0, 1 / z ** 2];

function adapted(input, options) {
  const result = adapt(input, options);
  expect(check(result.mesh).faults).toEqual([]);
  expect(result.report.unmet).toEqual([]);
  return result;
}

function wallRadii({ coords, triangles }) {
  return pointsOf(coords, new Set(triangles)).map((point) => Math.hypot(...point));
}

test('edges become unit in a stretched metric, walls stay exact, and a second call changes nothing', () => {
  const sizes = [0.25, 0.25, 0.02];
  const { mesh, report } = adapted(cubes(2), { metric: () => sized(...sizes) });
  const lengths = cellsOf(mesh).flatMap(({ points }) =>
    points.flatMap((p, i) => points.slice(0, i).map((q) => Math.hypot(...minus(p, q).map((x, k) => x / sizes[k])))),
  );
  expect(
    lengths.filter((length) => length > Math.SQRT1_2 && length < Math.SQRT2).length / lengths.length,
  ).toBeGreaterThan(0.96);
  expect(report.qualityMean).toBeGreaterThan(0.85);
  expect(report.qualityMin).toBeGreaterThan(0.55);
  // Cutting every long edge at once would make and remove several times as many vertices.
  expect(report.edits.splits).toBeLessThan(3 * report.vertices);
  expect(areasOf(mesh)).toEqual(SIDES);
  const again = adapt(mesh, { metric: () => sized(...sizes) });
  expect(again.mesh.volume.tetrahedra.length).toBeCloseTo(mesh.volume.tetrahedra.length, -2.5);
  const last = adapt(again.mesh, { metric: () => sized(...sizes) }).mesh;
  expect(last).toEqual(again.mesh);
  expect(last.coords).not.toBe(again.mesh.coords);
});

test('regions, inner tagged faces and fields come through refining and coarsening', () => {
  const given = cubes(4, [1, 1, 1], (x, y) => (x < 0.5 && y < 0.75 ? 7 : 9));
  const sheet = cellsOf(given)
    .filter(
      ({ points }) =>
        points.filter(([x, , z]) => z === 0.5 && x >= 0.5).length === 3 && points.some(([, , z]) => z > 0.5),
    )
    .flatMap(({ corners }) => [...corners].filter((v) => given.coords[3 * v + 2] === 0.5));
  const linear = (x, y, z) => x - 2 * y + 3 * z;
  const input = meshData({
    ...given,
    triangles: [...given.triangles, ...sheet],
    regions: [...given.regions, ...Array(sheet.length / 3).fill(20)],
    vertexAttributes: [{ name: 'u', components: 1, values: sampled(given, linear) }],
  });
  for (const metric of [0.15, 0.6]) {
    const { mesh } = adapted(input, { metric });
    expect(volumesOf(mesh)).toEqual(close({ 7: 0.375, 9: 0.625 }, 12));
    expect(areasOf(mesh)).toEqual({ ...SIDES, 20: expect.closeTo(0.5, 12) });
    expect([...mesh.vertexAttributes[0].values]).toEqual(close([...sampled(mesh, linear)], 12));
  }
});

test('required vertices and a frozen boundary stay', () => {
  const given = cubes(4);
  const isRequired = (x, y, z) => Number(x === 0.25 && y === 0.5 && z >= 0.75);
  const marked = {
    ...given,
    vertexAttributes: [{ name: 'required', kind: 'label', components: 1, values: sampled(given, isRequired) }],
  };
  const { mesh } = adapted(marked, { metric: 1 });
  expect(mesh.coords.length / 3).toBeLessThan(30);
  expect(sampled(mesh, isRequired).filter(Boolean)).toHaveLength(2);
  expect(mesh.vertexAttributes[0].values).toEqual(sampled(mesh, isRequired));
  const walls = ({ coords, triangles }) => pointsOf(coords, triangles).map(String).sort();
  expect(walls(adapted(given, { metric: 0.15, freezeBoundary: true }).mesh)).toEqual(walls(given));
});

test('the metric gives way near a frozen boundary that is far too coarse for it, and that is told', () => {
  const warnings = [];
  const options = { metric: 0.03, freezeBoundary: true, onWarning: (warning) => warnings.push(warning) };
  const { report, metric } = adapted(cubes(5), options);
  expect(warnings).toEqual([expect.stringMatching(/near frozen edges, sizes are up to 7\.3 times/)]);
  expect(report.qualityMin).toBeGreaterThan(0.3);
  expect(Math.max(...metric)).toBeCloseTo(1 / 0.03 ** 2, 6);
});

test('a count that frozen walls do not allow is reported', () => {
  const { report } = adapt(cubes(1), { metric: 1, cells: 700, freezeBoundary: true, maxCells: 2000, onWarning() {} });
  expect(report.unmet).toMatchObject([{ bound: 'cells' }]);
  expect(report.qualityMin).toBeGreaterThan(0.5);
});

test('curved walls follow a smooth surface, the true one, or their polyhedron', () => {
  const ball = filled(sphere(1, [0, 0, 0], 8), { size: 0.6, keepSurface: true }).mesh;
  const deepest = (options) => 1 - Math.min(...wallRadii(adapted(ball, { metric: 0.25, ...options }).mesh));
  expect(deepest({})).toBeLessThan(0.008);
  expect(deepest({ surface: sphere(1, [0, 0, 0], 60) })).toBeLessThan(0.002);
  expect(volumesOf(adapted(ball, { metric: 0.25, curved: false }).mesh)).toEqual(close(volumesOf(ball), 9));
});

test('walls that bulge into each other are reported', () => {
  const ball = (x) => filled(sphere(1, [x, 0, 0], 5), { size: 0.9, keepSurface: true }).mesh;
  const [left, right] = [ball(0), ball(1.93)];
  const shifted = (list) => Array.from(list, (v) => v + left.coords.length / 3);
  const tetrahedra = [...left.volume.tetrahedra, ...shifted(right.volume.tetrahedra)];
  const both = { dimension: 3, coords: [...left.coords, ...right.coords], volume: { tetrahedra } };
  expect(adapt(both, { metric: 0.3 }).report.unmet.map(({ bound }) => bound)).toEqual(['curved']);
});

test('a cell count is met, and a mesh done in parts has no seams', () => {
  const { partCells } = TET_THRESHOLDS;
  TET_THRESHOLDS.partCells = 1000;
  try {
    const { mesh, report } = adapted(
      cubes(3, [1, 1, 1], (x) => (x < 0.34 ? 1 : 2)),
      { metric: 0.1, cells: 5000 },
    );
    expect(Math.abs(report.cells / 5000 - 1)).toBeLessThan(0.05);
    expect(report.unitEdges).toBeGreaterThan(0.96);
    expect(areasOf(mesh)).toEqual(SIDES);
    expect(volumesOf(mesh)).toEqual(close({ 1: 1 / 3, 2: 2 / 3 }, 12));
    expect([...new Simplices(mesh).faces.twins].filter((twin) => twin < 0)).toHaveLength(mesh.triangles.length / 3);
  } finally {
    TET_THRESHOLDS.partCells = partCells;
  }
});

test('a bad metric, cell or field is refused with its place', () => {
  const given = cubes(1);
  const values = Float64Array.from({ length: 48 }, (_, i) => (i === 20 ? -1 : sized(1, 1, 1)[i % 6]));
  expect(() => adapt(given, { metric: { components: 6, values } })).toThrow(/vertex 4.*not positive definite/);
  const tetrahedra = given.volume.tetrahedra.slice();
  tetrahedra.subarray(4, 6).reverse();
  expect(() => adapt({ ...given, volume: { tetrahedra } }, { metric: 1 })).toThrow(/inverted.*\(|\(.*inverted/);
  const fields = [{ name: 'u', on: 'vertex', components: 1, values: [1, 2, 3] }];
  expect(() => adapt(given, { fields, cells: 50 })).toThrow(/"u".*3 values.* 8 /);
});
