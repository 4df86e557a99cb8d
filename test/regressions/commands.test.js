// The smallest inputs of the faults that the soak's commands have found.
import { expect, test } from 'vitest';
import { subdivided } from '../../src/adapt/volume/smooth-walls.ts';
import { dotRows } from '../../src/geometry/space.ts';
import { adapt, check, meshData, repairSurface, toData, tsplineMap } from '../../src/index.ts';
import { readStl, readVtk, writeStl } from '../../src/io/index.ts';
import { faceNormals } from '../../src/mesh/crossings.ts';
import { splitEdge } from '../../src/mesh/triangle/edits.ts';
import { subjectOf } from '../../src/surface/subject.ts';
import { bytes, grid } from '../support.js';
import { sheet, torus } from '../surface/shapes.js';
import { cubes, sphere } from '../volume/solids.js';

const HOLLOW = { flat: [0, 0, 1, 1, 2, 2, 0, 2], reflex: [0, 0, 0.5, 1.5, 2, 2, 0, 2] };
const turns = [0, 1, 2, 3].map((first) => [0, 1, 2, 3].map((k) => (first + k) % 4));

test.each([
  ['flat', 2],
  ['reflex', 1],
])('a polygon of four corners, one of them %s, is a valid cell, and a quad is not', (name, area) => {
  const points = HOLLOW[name].map((x, i) => (i % 2 ? `${x} 0` : x)).join(' ');
  const file = (corners, type) =>
    bytes(
      `# vtk DataFile Version 2.0\na\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 4 double\n${points}\nCELLS 1 5\n4 ${corners.join(' ')}\nCELL_TYPES 1\n${type}\n`,
    );
  for (const corners of turns) {
    expect(check(readVtk(file(corners, 7)))).toMatchObject({ faults: [], area });
    expect(readVtk(file(corners, 7), { numbersPolygons: true }).cellAttributes[0].values).toEqual(new Float64Array(2));
    expect(check(readVtk(file(corners, 9))).faults).toEqual([
      'inverted, flat or concave cells: 1, the first at cell 1',
    ]);
  }
});

test('a concave quad in space is cut along the diagonal inside it', () => {
  const coords = HOLLOW.reflex.flatMap((x, i) => (i % 2 ? [3, x] : x));
  for (const quads of turns)
    expect(check(readStl(writeStl(meshData({ dimension: 3, coords, quads })))).area).toBeCloseTo(1, 12);
});

const parabola = (mesh) => {
  const { coords, dimension } = toData(mesh);
  const values = coords.filter((_, i) => i % dimension === 0).map((x) => x * x);
  return [{ name: 'u', on: 'vertex', components: 1, values }];
};

test('a count that no-insert forbids is unmet, and is not chased to the limit on cells', () => {
  const { report } = adapt(grid(3), { fields: parabola(grid(3)), cells: 500, insert: false, maxCells: 1000 });
  expect(report.unmet[0].message).toBe('the mesh has 18 cells, not 500: no vertex may be added or removed');
  expect(adapt(grid(3), { metric: 0.001, insert: false, maxCells: 1000 }).report.cells).toBe(18);
});

test('a count that the geometry forbids is given up after one more try', () => {
  const stages = [];
  const onProgress = ({ stage }) => stages.push(stage);
  const job = { fields: parabola(grid(12)), freezeBoundary: true, onProgress };
  const { report } = adapt(grid(12), { ...job, cells: 4 });
  expect(report.unmet[0].bound).toBe('cells');
  const tried = stages.length;
  stages.length = 0;
  adapt(grid(12), { ...job, tolerance: 0.5 });
  expect(tried).toBeLessThan(4 * stages.length);
});

test('the straight quads of a sound T-spline map are convex, also at a corner on a straight side', () => {
  const { mesh, report } = tsplineMap(
    [
      [1, 0],
      [1, 1],
      [0, 1],
    ],
    { tolerance: '3.232%', levels: 2 },
  );
  expect([report.unmet, check(mesh).faults]).toEqual([[], []]);
  expect(mesh.regions.length).toBeGreaterThan(report.cells);
  expect(Math.min(...mesh.cellAttributes[0].values)).toBe(report.qualityMin);
});

test('the smooth surface through a mesh with a sliver has no fold', () => {
  const mesh = repairSurface(meshData(sheet(10, 6, torus))).mesh;
  for (let h = 0; h < 360; h += 7) splitEdge(mesh, h, 0.02);
  const { layout } = subjectOf(mesh, { size: 1, creaseAngle: 180 });
  const { coords, triangles } = toData(subdivided(layout).layout.mesh);
  const normals = faceNormals(coords, triangles);
  const turns = Array.from({ length: triangles.length / 3 }, (_, t) => dotRows(normals, t, layout.normals, t >> 2));
  expect(Math.min(...turns)).toBeGreaterThan(0);
});

test('smooth surfaces that bulge into each other are reported', () => {
  const [left, right] = [0, 1.93].map((x) => toData(repairSurface(meshData(sphere(1, [x, 0, 0], 5))).mesh));
  const triangles = [...left.triangles, ...right.triangles.map((v) => v + left.coords.length / 3)];
  const both = meshData({ dimension: 3, coords: [...left.coords, ...right.coords], triangles });
  expect(check(both).valid).toBe(true);
  expect(
    adapt(both, { metric: 0.6, cornerAngle: 80, lineTolerance: 0.02 }).report.unmet.map(({ bound }) => bound),
  ).toEqual(['curved']);
});

test('the edges of a cube of tetrahedra are too sharp to round, and that is said', () => {
  const { coords, volume } = cubes(1);
  const { mesh, report } = adapt({ coords, volume }, { metric: 0.5, cornerAngle: 180, lineTolerance: 0.02 });
  expect(report.unmet.map(({ bound }) => bound)).toEqual(['corner-angle']);
  expect(check(mesh)).toMatchObject({ faults: [], volume: expect.closeTo(1, 9) });
});
