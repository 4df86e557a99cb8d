// The smallest inputs of faults that the soak found in surface repair and remeshing.
import { expect, test } from 'vitest';
import { DIRT, partsOf, soupOf } from '../../soak/space.js';
import { check, fill, measure, meshData, remesh, repairSurface, toData } from '../../src/index.ts';

/** Faces as rows of nine numbers, each with its own three vertices. */
const soup = (...faces) =>
  meshData({ dimension: 3, coords: faces.flat(), triangles: Array.from({ length: 3 * faces.length }, (_, v) => v) });
const repaired = (...faces) => toData(repairSurface(soup(...faces)).mesh);
const cube = (half) => [-half, -half, -half, half, half, half];

/** A tetrahedron with one face cut in two, so that a vertex hangs on the edge from (0, 0, 0) to (2, 0, 0). */
const HANGING = [
  [0, 0, 0, 2, 0, 0, 0, 0, 2],
  [1, 0, 0, 0, 0, 0, 0, 2, 0],
  [2, 0, 0, 1, 0, 0, 0, 2, 0],
  [0, 0, 0, 0, 0, 2, 0, 2, 0],
  [2, 0, 0, 0, 2, 0, 0, 0, 2],
];

test.each([
  ['with a repeated corner', [0, 0, 0, 2, 0, 0, 2, 0, 0]],
  ['that is repeated', HANGING[0]],
])('a face %s does not keep a seam from being sewn', (_, face) => {
  const { mesh, report } = repairSurface(soup(...HANGING, face));
  expect([mesh.triangleCount, report.sewnVertices, mesh.onBorder.includes(1)]).toEqual([6, 1, false]);
});

test('a fin of no height is dropped, and splits no edge', () => {
  const { mesh, report } = repairSurface(
    soup([0, 0, 0, 2, 0, 0, 0, 2, 0], [2, 0, 0, 0, 0, 0, 0, -2, 0], [0, 0, 0, 1, 0, 0, 2, 0, 0]),
  );
  expect([mesh.triangleCount, report.degenerateFaces, report.splitEdges]).toEqual([2, 1, 0]);
});

test('a face of no height that hangs on a border is dropped', () => {
  const { cells, minAngle } = measure(repaired([1, 0, 0, 0, 0, 0, 0, 1, 0], [3, 0, 0, 0, 0, 0, 1, 0, 0]));
  expect([cells, minAngle]).toEqual([1, expect.closeTo(45)]);
});

test('a face of no height between two layers is dropped', () => {
  const faces = [
    [1, 1, 1, 1, 1.9, 1, 1, 2, 1],
    [2, 2, 0, 1, 1, 1, 1, 2, 1],
    [2, 2, 0, 1, 0, 1, 1, 2, 1],
  ];
  expect(measure(repaired(...faces)).minAngle).toBeGreaterThan(1);
});

test('the fold across a narrow strip is a crease, however short', () => {
  const folded = soup([1, 2, 0, 1, 2, 0.025, 0, 2, 2], [0, 2, 0, 1, 2, 0.025, 1, 2, 0]);
  const strip = soup([2, 0, 2, 2.01, 1, 0, 2, 1, 0], [2, 1, 0, 0, 1, 1, 2.01, 1, 0]);
  for (const given of [folded, strip])
    expect(remesh(given, { size: 0.25, anisotropy: 0, maxCells: 5000 }).report.features.patches).toBe(2);
});

test('a sliver is not cut into thousands of cells when few are asked for', () => {
  const given = soup([0, 0, 0, 1, 0, 0, 1, 1e-4, 0], [0, 0, 0, 0, -1, 0, 1, 0, 0]);
  given.regions[1] = 1;
  expect(remesh(given, { cells: 30, anisotropy: 0 }).report.cells).toBeLessThan(70);
});

test.each(['1e-100', '1e100'])('the tip of a double cone is refused when the formula is scaled by %s', (factor) => {
  const cone = { implicit: `${factor}*(x^2+y^2-z^2)`, box: cube(1), resolution: 9 };
  expect(() => remesh(cone, { size: 0.5 })).toThrow(/gradient vanishes/);
});

test('sheets that the grid has tangled are refused, and not refined without end', () => {
  const sheets = { implicit: 'x*y-0.001', box: cube(1), resolution: 7 };
  expect(() => remesh(sheets, { tolerance: '2%', anisotropy: 0, maxCells: 50_000 })).toThrow(/raise the resolution/);
});

test('an edge between two sheets is not split without end', () => {
  const onProgress = ({ cells }) => expect(cells).toBeLessThan(10_000);
  const input = { implicit: 'x*y-0.001', box: cube(1), resolution: 7 };
  expect(() => remesh(input, { size: 0.2, onProgress })).toThrow(/raise the resolution/);
});

test('recovering an edge along a face that is flat to rounding ends soon, and names the faces it could not keep', () => {
  const cone = DIRT.repeated(DIRT.jittered(soupOf('cone', 4, 10)));
  const onProgress = ({ cells }) => expect(cells).toBeLessThan(10_000);
  const frame = { axes: [1, 0.461, 0.995], turn: 0, scale: 1, shift: 0 };
  const { mesh, report } = fill(partsOf(frame, cone), { keepSurface: true, onProgress });
  expect(check(mesh).faults).toEqual([]);
  expect(report.unmet.map(({ bound }) => bound)).toContain('keep-surface');
});
