import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as core from '../../src/index.ts';
import { forAll, grid, lengthOfTag } from '../support.js';

const { validate, toData, toMesh, measure, NONE } = core;
const octahedron = () =>
  toMesh({
    dimension: 3,
    coords: [1, 0, 0, 0, 1, 0, -1, 0, 0, 0, -1, 0, 0, 0, 1, 0, 0, -1],
    triangles: [0, 1, 2, 3].flatMap((v) => [v, (v + 1) % 4, 4, (v + 1) % 4, v, 5]),
  });
const sheet = () =>
  toMesh({ dimension: 3, coords: [0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 1], triangles: [0, 1, 2, 0, 2, 3] });

function euler(mesh) {
  const edges = mesh.origins.subarray(0, 3 * mesh.triangleSlots).filter((_, h) => mesh.isFirstHalf(h)).length;
  return mesh.vertexCount - edges + mesh.triangleCount;
}

test.each([
  ['a closed surface', octahedron, 2],
  ['a surface with a border', sheet, 1],
])('random edits keep %s valid, with its topology and a linear field', (_, make, characteristic) => {
  forAll(fc.array(fc.tuple(fc.nat(4), fc.nat(999)), { maxLength: 80, size: 'max' }), 60, (steps) => {
    const mesh = make();
    const field = mesh.addAttribute('vertex', 'x');
    for (let v = 0; v < mesh.vertexSlots; v++) field.values[v] = mesh.coords[3 * v];
    mesh.addAttribute('edge', 'weight').values.fill(7);
    for (const [kind, pick] of steps) {
      const h = pick % (3 * mesh.triangleSlots);
      if (mesh.origins[h] === NONE) continue;
      if (kind === 0 && core.canFlip(mesh, h)) core.flipEdge(mesh, h);
      if (kind === 1) core.splitEdge(mesh, h, 0.3);
      if (kind === 2) core.splitTriangle(mesh, core.triangleOf(h));
      if (kind > 2 && core.canCollapse(mesh, h))
        core.collapseEdge(mesh, h, kind === 3 ? mesh.origins[h] : mesh.target(h));
      expect(validate(mesh)).toEqual([]);
      expect(euler(mesh)).toBe(characteristic);
    }
    mesh.compact();
    expect(validate(mesh)).toEqual([]);
    for (let v = 0; v < mesh.vertexSlots; v++) expect(field.values[v]).toBeCloseTo(mesh.coords[3 * v], 12);
  });
});

test('tags, regions and attributes follow a split and a collapse', () => {
  const weight = { name: 'weight', components: 1, values: Float64Array.of(2.5) };
  const mesh = grid(1, { lines: [0, 3], lineTags: [9], regions: [4, 5], lineAttributes: [weight] });
  expect(core.canFlip(mesh, mesh.findEdge(0, 3))).toBe(false);
  const v = core.splitEdge(mesh, mesh.findEdge(0, 3));
  expect([...toData(mesh).regions].sort()).toEqual([4, 4, 5, 5]);
  expect([...toData(mesh).lineAttributes[0].values]).toEqual([2.5, 2.5]);
  core.collapseEdge(mesh, mesh.findEdge(v, 0));
  expect(validate(mesh)).toEqual([]);
  expect(lengthOfTag(mesh, 9)).toBeCloseTo(Math.SQRT2, 14);
});

test('inserting and removing vertices keeps the area', () => {
  const coordinate = fc.integer({ min: 1, max: 23 }).map((i) => i / 24);
  forAll(fc.array(fc.tuple(coordinate, coordinate), { maxLength: 30, size: 'max' }), 40, (points) => {
    const mesh = grid(1);
    for (const v of new Set(points.map(([x, y]) => core.insertVertex(mesh, x, y)))) {
      expect(core.removeVertex(mesh, v)).toBe(true);
      expect(validate(mesh)).toEqual([]);
      expect(measure(toData(mesh)).area).toBeCloseTo(1, 12);
    }
    expect([mesh.triangleCount, core.insertVertex(mesh, 2, 2), core.removeVertex(mesh, 0)]).toEqual([2, NONE, false]);
  });
});

test.each([
  ['coords', 8, 5, /inverted/],
  ['twins', 1, 0, /twin/],
  ['edgeTags', 1, 3, /tagged unlike/],
  ['onBorder', 0, 0, /border mark/],
])('the validator sees damage to %s', (array, index, value, fault) => {
  const mesh = grid(2);
  mesh[array][index] = value;
  expect(validate(mesh).join()).toMatch(fault);
});
