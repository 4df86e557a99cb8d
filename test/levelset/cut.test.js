import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError, toData, validate } from '../../src/index.ts';
import { cartesianGrid, cut, cutPolygons, polygonFaces, quadrature } from '../../src/levelset/index.ts';
import { cellAreas } from '../../src/mesh/fields.ts';
import { planarCells } from '../../src/mesh/triangle/centres.ts';
import { borderEdges } from '../../src/mesh/triangle/sides.ts';
import { DEGENERATE, forAll, grid, placements, rectangle, segment } from '../support.js';
import {
  circle,
  closed,
  DISC_AREA,
  fieldOf,
  largest,
  placedGrid,
  ringsOf,
  sampled,
  slit,
  square,
  sum,
  unstructured,
} from './shapes.js';

const line = (...ends) => segment(...ends).points;

/** The largest share by which the pieces of a cell miss its area. */
function pieceError(mesh, { pieces }) {
  const { areas } = planarCells(mesh, 'centroid');
  const left = areas.slice();
  for (const [t, cell] of pieces.cells.entries()) left[cell] -= pieces.areas[t];
  return largest(left.map((rest, cell) => rest / areas[cell]));
}

describe('a level set', () => {
  test.each([
    [32, 1.8e-3],
    [128, 1.1e-4],
  ])('gives the area of a disc to second order, n = %i', (n, error) => {
    const mesh = grid(n);
    const result = cut(mesh, { levelSet: circle() });
    expect((1 - result.report.areaInside / DISC_AREA) / error).toBeCloseTo(1, 1);
    expect(pieceError(mesh, { pieces: { ...result.pieces, areas: cellAreas(result.mesh) } })).toBeLessThan(1e-12);
  });

  test('leaves the mesh alone, and gives weights that rebuild each piece and its fields', () => {
    const mesh = unstructured();
    mesh.addAttribute('vertex', 'u').values.set(sampled(mesh, (x, y) => x - 2 * y));
    const before = structuredClone(toData(mesh));
    const { mesh: fine, pieces } = cut(mesh, { levelSet: circle() });
    expect(toData(mesh)).toEqual(before);
    const u = fieldOf(fine.vertexAttributes, 'u');
    const misses = Array.from(fine.origins.subarray(0, 3 * fine.triangleSlots)).flatMap((v, h) => {
      const corners = [0, 1, 2].map((k) => mesh.origins[3 * pieces.parents[Math.floor(h / 3)] + k]);
      const [x, y] = [0, 1].map((axis) =>
        sum(corners.map((w, k) => pieces.barycentric[3 * h + k] * mesh.coords[2 * w + axis])),
      );
      return [x - fine.coords[2 * v], y - fine.coords[2 * v + 1], x - 2 * y - u[v]];
    });
    expect(largest(misses)).toBeLessThan(1e-14);
  });

  test('lists the cut cells and the layer round them', () => {
    const result = cut(cartesianGrid({ columns: 5, rows: 1, quads: true }), { levelSet: (x) => x - 0.5 });
    expect([...result.cutCells]).toEqual([2]);
    expect([...result.neighbours]).toEqual([1, 3]);
    expect([...result.cellSides]).toEqual([-1, -1, 0, 1, 1]);
  });

  test.each([
    ['along edges', (x) => x - 0.3, 0, 0.3, 1],
    ['along diagonals', (x, y) => x - y, 0, 0.5, Math.SQRT2],
    ['through vertices, up to rounding', (x, y) => x + y - 0.7, 14, 0.245, 0.7 * Math.SQRT2],
    ['through a saddle', (x, y) => (x - 0.5) * (0.5 - y), 0, 0.5, 2],
    ['beside a plateau of zeros', (x) => Math.min(0, x - 0.5), 0, 0.5, 1],
  ])('%s', (_, levelSet, cutCells, area, length) => {
    const { report, mesh } = cut(grid(10), { levelSet });
    expect(validate(mesh)).toEqual([]);
    expect(report.cutCells).toBe(cutCells);
    expect(report.areaInside).toBeCloseTo(area, 13);
    expect(report.interfaceLength).toBeCloseTo(length, 13);
  });

  test('of any values, zeros and near zeros among them, gives a valid partition', () => {
    const value = fc.constantFrom(-1, 1, 0, 0.3, -1e-9, 1e-13, -1e-300);
    forAll(
      fc.tuple(fc.array(value, { minLength: 24, maxLength: 24 }), placements, fc.boolean()),
      100,
      ([values, placement, quads]) => {
        const mesh = placedGrid(4, placement, quads);
        const result = cut(mesh, { levelSet: [1, ...values] });
        expect(validate(result.mesh)).toEqual([]);
        expect(pieceError(mesh, result)).toBeLessThan(1e-12);
        expect(sum(result.chains.map(({ edges }) => edges.length))).toBe(result.report.interfaceEdges);
        expect(
          result.chains.flatMap(({ normals, curvatures }) => [...normals.flat(), ...curvatures]).every(Number.isFinite),
        ).toBe(true);
      },
    );
  });

  test('with no zero says so, and one that is unusable is refused', () => {
    const { report, chains } = cut(grid(3), { levelSet: () => -1 });
    expect([report.note, chains]).toEqual([expect.stringContaining('all of it is inside'), []]);
    expect(() => cut(grid(3), { levelSet: () => 0 })).toThrow(/zero at every vertex/);
    expect(() => cut(grid(3), { levelSet: (x) => Math.log(x) })).toThrow(/-Infinity at vertex 1/);
    expect(() => cut(grid(3), { levelSet: [1, -1] })).toThrow(/2 values, but the mesh has 16/);
    expect(() => cut(grid(3), {})).toThrow(InputError);
    expect(() => cut(grid(3), { polylines: [line(1, 1, 1, 1)] })).toThrow(/two different points/);
    expect(() => cut(grid(3), { polylines: [segment(0, 0, 1, 1)] })).toThrow(/a list of points/);
  });
});

test.each([
  ['a function', () => ({ levelSet: circle() }), 0.005],
  ['values', (mesh) => ({ levelSet: sampled(mesh, circle()) }), 0.03],
  [
    'a polyline',
    () => ({
      polylines: [
        closed(
          Array.from({ length: 90 }, (_, i) => [Math.cos, Math.sin].map((f) => 0.5 + 0.3 * f((i * Math.PI) / 45))),
        ),
      ],
    }),
    0.04,
  ],
])('a circle from %s is one closed chain with its normals and curvature', (_, shape, tolerance) => {
  const mesh = unstructured(0.03);
  const [chain, ...others] = cut(mesh, shape(mesh)).chains;
  expect([chain.closed, others]).toEqual([true, []]);
  expect(largest(chain.curvatures.map((curvature) => 0.3 * curvature - 1))).toBeLessThan(tolerance);
  const misses = chain.points.flatMap((point, i) => point.map((x, k) => (x - 0.5) / 0.3 - chain.normals[i][k]));
  expect(largest(misses)).toBeLessThan(tolerance);
});

describe('quadrature', () => {
  const factorial = (n) => (n < 2 ? 1 : n * factorial(n - 1));
  const integral = ({ points, weights }, p, q) =>
    sum(weights.map((w, i) => w * points[2 * i] ** p * points[2 * i + 1] ** q));

  test.each([1, 2, 3, 4, 5])('of order %i is exact on both sides and along the interface', (order) => {
    const c = 0.83;
    for (const shape of [{ levelSet: (x, y) => x + y - c }, { polylines: [line(c + 1, -1, -1, c + 1)] }]) {
      const result = cut(unstructured(0.4), shape);
      const [inside, outside, along] = ['inside', 'outside', 'interface'].map((on) =>
        quadrature(result, { on, order }),
      );
      for (let p = 0; p <= order; p++) {
        for (let q = 0; p + q <= order; q++) {
          const beta = (factorial(p) * factorial(q) * c ** (p + q + 1)) / factorial(p + q + 1);
          expect(integral(inside, p, q)).toBeCloseTo((beta * c) / (p + q + 2), 14);
          expect(integral(outside, p, q)).toBeCloseTo(1 / (p + 1) / (q + 1) - (beta * c) / (p + q + 2), 14);
          expect(integral(along, p, q)).toBeCloseTo(Math.SQRT2 * beta, 14);
        }
      }
      expect(largest(along.normals.map((n) => n - Math.SQRT1_2))).toBeLessThan(1e-12);
    }
  });

  test('can keep to the cut cells, and places its points in their parents', () => {
    const mesh = grid(8);
    const result = cut(mesh, { levelSet: circle() });
    const rules = ['inside', 'outside'].map((on) => quadrature(result, { on, order: 3, cutOnly: true }));
    expect(sum(rules.map(({ weights }) => sum(weights)))).toBeCloseTo(result.cutCells.length / 128, 14);
    const { cells, barycentric, points } = rules[0];
    const xOf = (cell, i) =>
      sum([0, 1, 2].map((k) => barycentric[3 * i + k] * mesh.coords[2 * mesh.origins[3 * cell + k]]));
    expect(largest(Array.from(cells, (cell, i) => xOf(cell, i) - points[2 * i]))).toBeLessThan(1e-14);
    expect(() => quadrature(result, { on: 'inside', order: 6 })).toThrow(/from 1 to 5/);
  });
});

describe('polylines', () => {
  test('that close, alone or end to end, have an inside, with holes by the even-odd rule', () => {
    const outer = closed(rectangle(0.1, 0.1, 0.9, 0.9));
    const sides = outer.slice(1).map((end, i) => (i % 2 ? [end, outer[i]] : [outer[i], end]));
    const { report } = cut(grid(7), { polylines: [...sides, ...square(0.4, 0.4, 0.6, 0.6).polylines] });
    expect(report.areaInside).toBeCloseTo(0.6, 14);
    expect(report.regions).toEqual([{ from: 0, inside: 1, outside: 2 }]);
  });

  test('that end in a cell cut it without parting it, and leave the regions alone', () => {
    const result = cut(cartesianGrid({ columns: 2, rows: 1, quads: true }), { polylines: [line(-1e9, 0.4, 0.8, 0.4)] });
    const partsOf = (cell) => new Set(result.pieces.parts.filter((_, t) => result.pieces.cells[t] === cell)).size;
    expect([partsOf(0), partsOf(1), result.report.regions]).toEqual([2, 1, []]);
    expect(result.report.interfaceLength).toBeCloseTo(0.8, 14);
    expect([...cutPolygons(result).areas.sort()]).toEqual(
      [0.16, 0.2, 0.3, 0.34].map((area) => expect.closeTo(area, 12)),
    );
  });

  test('keep the banks of a slit apart', () => {
    const { mesh, report } = cut(slit(), { polylines: [line(0.3, -2, 0.3, 2), line(0.6, -2, 0.6, 2)] });
    expect(validate(mesh)).toEqual([]);
    const length = (h) =>
      Math.hypot(...[0, 1].map((k) => mesh.coords[2 * mesh.origins[h] + k] - mesh.coords[2 * mesh.target(h) + k]));
    expect(sum(borderEdges(mesh).map(length))).toBeCloseTo(10, 14);
    expect(report.chains).toBe(4);
  });

  test('across a Cartesian grid give polygons with no idle corner', () => {
    const polygons = cutPolygons(
      cut(cartesianGrid({ columns: 1, quads: true }), { polylines: [line(0, 0.6, 1, 0.2)] }),
    );
    expect(ringsOf(polygons).map(({ length }) => length)).toEqual([4, 4]);
    expect(polygons.lineTags.filter((tag) => tag === 5)).toHaveLength(1);
  });

  test.each(Object.keys(DEGENERATE))('as %s give a partition into simple polygons', (kind) => {
    forAll(
      fc.tuple(DEGENERATE[kind], placements, fc.boolean()),
      kind.includes('50') ? 2 : 12,
      ([rows, placement, quads]) => {
        const mesh = placedGrid(6, placement, quads);
        const polylines = [...rows, [0.1, 0.15, 0.9, 0.15]].map(([a, b, c, d]) => [
          placement.place(a, b),
          placement.place(c, d),
        ]);
        const result = cut(mesh, { polylines });
        expect(validate(result.mesh)).toEqual([]);
        expect(pieceError(mesh, result)).toBeLessThan(1e-12);
        const polygons = cutPolygons(result);
        expect(sum(polygons.areas) / placement.scale ** 2).toBeCloseTo(1, 7);
        expect(
          ringsOf(polygons).every((ring, c) => new Set(ring.map(String)).size === ring.length && polygons.areas[c] > 0),
        ).toBe(true);
        expect(polygonFaces(polygons).cells.filter((cell) => cell < 0)).toHaveLength(borderEdges(result.mesh).length);
      },
    );
  });
});
