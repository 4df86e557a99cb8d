import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { toData, toMesh, triangulate, validate } from '../../src/index.ts';
import { align, cartesianGrid, conform, cut } from '../../src/levelset/index.ts';
import {
  DEGENERATE,
  forAll,
  grid,
  lengthOfTag,
  linesOf,
  placements,
  pointsOf,
  rectangle,
  segment,
} from '../support.js';
import { centres, circle, DISC_AREA, fieldOf, largest, placedGrid, sampled, square, unstructured } from './shapes.js';

const offInterface = (mesh, tag, f) =>
  largest(linesOf(mesh).flatMap((line) => (line.tag === tag ? [f(...line.a), f(...line.b)] : [])));

describe('conform', () => {
  test('keeps 20° wherever the circle is, from a function or from values', () => {
    const meshes = [grid(16), unstructured()];
    for (const [i, centre] of centres(40).entries()) {
      const [given, f] = [meshes[i % 2], circle(...centre)];
      const { mesh, report } = conform(given, { levelSet: i % 4 < 2 ? f : sampled(given, f) });
      expect(validate(mesh)).toEqual([]);
      expect(report.minAngle).toBeGreaterThanOrEqual(20);
      expect(report.area).toBeCloseTo(1, 13);
      expect(Math.abs(report.areaInside / DISC_AREA - 1)).toBeLessThan(0.02);
      expect(offInterface(mesh, report.tag, f)).toBeLessThan(i % 4 < 2 ? 1e-14 : 4e-3);
    }
  });

  test('refines a narrow gap to the border, and names a corner that is too sharp', () => {
    expect(conform(grid(16), { levelSet: circle(0.3005, 0.51) }).report.minAngle).toBeGreaterThanOrEqual(20);
    const { report } = conform(grid(16), { levelSet: (x, y) => y - 0.1 * (x - 0.21), minAngle: 20 });
    expect(report.sharpCorners).toEqual([[expect.closeTo(0.21, 12), 0]]);
    expect(report.unmet).toMatchObject([{ bound: 'minAngle' }]);
    expect(report.areaInside).toBeCloseTo(0.05 * 0.79 ** 2, 13);
  });

  test('leaves far vertices, tags, marks and fields as they were', () => {
    const given = cartesianGrid({ columns: 24 });
    given.addAttribute('vertex', 'u').values.set(sampled(given, (x, y) => x + 3 * y));
    given.addAttribute('vertex', 'required').values[12 * 25 + 12] = 1;
    const before = structuredClone(toData(given));
    const { mesh, report } = conform(given, { levelSet: (x) => x - 0.51, regions: [3, 2], tag: 10 });
    expect(toData(given)).toEqual(before);
    const isFar = ([x]) => Math.abs(x - 0.5) > 0.2;
    expect(pointsOf(mesh).filter(isFar).sort()).toEqual(pointsOf(given).filter(isFar).sort());
    for (const tag of [1, 2, 3, 4, 10]) expect(lengthOfTag(mesh, tag)).toBeCloseTo(1, 14);
    const { regions, vertexAttributes } = toData(mesh);
    expect(
      regions.every(
        (region, t) => mesh.coords[2 * mesh.origins[3 * t]] * (region - 2.5) <= 0.51 * (region - 2.5) + 1e-14,
      ),
    ).toBe(true);
    expect(report.areaInside).toBeCloseTo(0.51, 13);
    expect(
      largest(sampled(mesh, (x, y) => x + 3 * y).map((u, v) => u - fieldOf(vertexAttributes, 'u')[v])),
    ).toBeLessThan(1e-14);
    expect(pointsOf(mesh).filter((_, v) => fieldOf(vertexAttributes, 'required')[v] !== 0)).toEqual([[0.5, 0.5]]);
  });

  test('gives each region its two sides', () => {
    const polygons = [[rectangle(0, 0, 1, 0.5)], [rectangle(0, 0.5, 1, 1)]];
    const { mesh } = conform(triangulate({ polygons, names: ['clay', 'sand'] }, { size: 0.1 }).mesh, {
      levelSet: circle(),
    });
    expect([...mesh.regionNames.values()]).toEqual(['clay_inside', 'clay_outside', 'sand_inside', 'sand_outside']);
    expect(new Set(toData(mesh).regions)).toEqual(new Set([1, 2, 3, 4]));
  });

  test('follows a polygon exactly, and meets a bound on the whole mesh', () => {
    const { mesh, report } = conform(cartesianGrid({ columns: 3, rows: 14, quads: true }), {
      ...square(0.21, 0.3, 0.77, 0.65),
      minAngle: 28,
    });
    expect([validate(mesh), report.unmet]).toEqual([[], []]);
    expect(report.minAngle).toBeGreaterThanOrEqual(28);
    expect(report.areaInside).toBeCloseTo(0.56 * 0.35, 14);
  });

  test('does not swell a stretched mesh', () => {
    const { report } = conform(cartesianGrid({ columns: 5, rows: 200 }), {
      levelSet: (x, y) => y - 0.5 - 0.02 * Math.sin(5 * x),
    });
    expect(report.cells).toBeLessThan(2200);
  });

  test.each(Object.keys(DEGENERATE))('stays valid on %s, and keeps their length', (kind) => {
    forAll(fc.tuple(DEGENERATE[kind], placements), kind.includes('50') ? 1 : 5, ([rows, placement]) => {
      const polylines = [...rows, [0.1, 0.15, 0.9, 0.15]].map(([a, b, c, d]) => [
        placement.place(a, b),
        placement.place(c, d),
      ]);
      const given = placedGrid(6, placement);
      const { mesh, report } = conform(given, { polylines });
      expect(validate(mesh)).toEqual([]);
      expect(report.area / placement.scale ** 2).toBeCloseTo(1, 7);
      expect(report.interfaceLength / cut(given, { polylines }).report.interfaceLength).toBeCloseTo(1, 6);
    });
  });

  test('returns the mesh as it is if the level set has no zero', () => {
    const { mesh, report } = conform(grid(4), { levelSet: () => 2 });
    expect([pointsOf(mesh), report.note]).toEqual([pointsOf(grid(4)), expect.stringContaining('outside')]);
  });
});

describe('align', () => {
  test('inverts nothing and leaves no edge across the circle, wherever that is', () => {
    const meshes = [grid(10), unstructured(0.1)];
    for (const [i, centre] of centres(40).entries()) {
      const [given, f] = [meshes[i % 2], circle(...centre)];
      const { mesh, report } = align(given, { levelSet: f });
      expect(validate(mesh)).toEqual([]);
      expect(toData(mesh).triangles.join()).toBe(toData(given).triangles.join());
      const values = sampled(mesh, f);
      const crossing = (v, h) => values[v] > 1e-14 && values[mesh.target(h)] < -1e-14;
      expect(mesh.origins.subarray(0, 3 * mesh.triangleSlots).some(crossing)).toBe(false);
      expect(report.area).toBeCloseTo(1, 13);
    }
  });

  test('slides border vertices along the border', () => {
    const { mesh, report } = align(cartesianGrid({ columns: 8 }), { polylines: [segment(0.3, -1, 0.6, 2).points] });
    expect(report.areaInside).toBeCloseTo(0.45, 13);
    for (const tag of [1, 2, 3, 4]) expect(lengthOfTag(mesh, tag)).toBeCloseTo(1, 14);
  });

  test('slides along a curved border only within the tolerance', () => {
    const rim = Array.from({ length: 24 }, (_, i) => [Math.cos, Math.sin].map((f) => f((i * Math.PI) / 12)));
    const disc = triangulate({ polygons: [[rim]] }, { size: 0.3 }).mesh;
    const crossed = (lineTolerance) => align(disc, { levelSet: (x) => x - 0.1, lineTolerance }).report.crossedEdges;
    expect([0, 0.03, 0.04].map(crossed)).toEqual([2, 2, 0]);
  });

  test('reports an edge whose ends cannot move, and refuses quads and cracks', () => {
    const single = toMesh({ coords: [0, 0, 1, 0, 0, 1], triangles: [0, 1, 2] });
    expect(align(single, { levelSet: (x) => x - 0.5 }).report).toMatchObject({
      crossedEdges: 2,
      unmet: [{ bound: 'aligned' }],
    });
    expect(() => align(cartesianGrid({ columns: 2, quads: true }), { levelSet: circle() })).toThrow(/quads/);
    expect(() => align(grid(4), { polylines: [segment(0.1, 0.3, 0.6, 0.4).points] })).toThrow(/inside and an outside/);
  });
});

describe('second-order cells', () => {
  test.each([conform, align])('have their mid-nodes on the interface, and its area to fourth order', (method) => {
    const [coarse, fine] = [16, 32].map((n) => method(grid(n), { levelSet: circle(), order: 2 }));
    const { lines, coords } = fine.curved;
    expect(largest(Array.from(lines, (v) => circle()(coords[2 * v], coords[2 * v + 1])))).toBeLessThan(1e-14);
    expect(fine.report.minJacobian).toBeGreaterThan(0.5);
    const [before, after] = [coarse, fine].map(({ report }) => Math.abs(report.curvedAreaInside / DISC_AREA - 1));
    expect(after).toBeLessThan(Math.min(1e-6, before / 8));
  });

  test('hold a mid-node back rather than fold a cell', () => {
    const given = toMesh({ coords: [0, 0, 1, 0, 0.5, 0.3, 0.5, -0.3], triangles: [0, 1, 2, 1, 0, 3] });
    // The bulge of 0.2 is above half the height of the cell, at which its Jacobian vanishes.
    const { report } = align(given, { levelSet: (x, y) => y - 0.8 * x * (1 - x), order: 2 });
    expect(report.unmet).toMatchObject([{ bound: 'order' }]);
    expect(report.minJacobian).toBeCloseTo(1 - 0.1 / 0.15, 12);
  });
});
