import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { measure, toData, triangulate } from '../../src/index.ts';
import { cartesianGrid, dual, materialFractions, polygonFaces, track } from '../../src/levelset/index.ts';
import { forAll, grid, pointsOf, rectangle, segment } from '../support.js';
import { circle, largest, ringsOf, slit, square, sum, unstructured } from './shapes.js';

describe('duals', () => {
  test.each(['median', 'voronoi'])('the %s dual of a Cartesian grid is the staggered grid', (kind) => {
    const { mesh } = dual(cartesianGrid({ columns: 4, quads: true }), { kind });
    const share = (x) => (x % 1 === 0 ? 1 / 8 : 1 / 4);
    expect([...mesh.areas]).toEqual(pointsOf(grid(4)).map(([x, y]) => share(x) * share(y)));
    expect(mesh.lineTags.filter((tag) => tag === 2)).toHaveLength(8);
  });

  test.each(['median', 'voronoi'])('the %s dual tiles domains with notches, holes, slits and obtuse cells', (kind) => {
    const unit = fc.noBias(fc.integer({ min: 0, max: 1000 })).map((i) => i / 1000);
    const check = (given) => {
      const { mesh, report } = dual(given, { kind });
      expect(report.area).toBeCloseTo(measure(toData(given)).area, 11);
      expect(mesh.areas.every((area) => area > 0)).toBe(true);
      return mesh;
    };
    check(slit());
    forAll(fc.array(unit, { minLength: 5, maxLength: 20 }), 60, (radii) => {
      const outline = radii.map((r, i) =>
        [Math.cos, Math.sin].map((f) => (0.3 + r) * f((2 * Math.PI * i) / radii.length)),
      );
      const mesh = check(triangulate({ polygons: [[outline, rectangle(-0.1, -0.05, 0.1, 0.02)]] }).mesh);
      expect(polygonFaces(mesh).cells.filter((cell) => cell < 0)).toHaveLength(mesh.lineTags.length);
    });
  });

  test('no corner of a Voronoi cell is nearer to another vertex, though the mesh is not Delaunay', () => {
    const given = grid(6);
    pointsOf(given).forEach(([x, y], v) => {
      if (!given.onBorder[v]) given.coords.set([x + 0.05 * Math.sin(7 * v), y + 0.05 * Math.cos(5 * v)], 2 * v);
    });
    const sites = pointsOf(given);
    const excess = ringsOf(dual(given, { kind: 'voronoi' }).mesh).flatMap((ring, v) =>
      ring.map(([x, y]) => {
        const gaps = sites.map((site) => Math.hypot(site[0] - x, site[1] - y));
        return gaps[v] - Math.min(...gaps);
      }),
    );
    expect(largest(excess)).toBeLessThan(1e-13);
  });
});

describe('tracking', () => {
  const box = cartesianGrid({ columns: 30, box: [0, 0, 2, 2] });
  const squares = materialFractions(box, [square(0.8, 0.2, 1.2, 0.6), square(0.9, 0.3, 1.1, 0.5)]);

  test.each([
    ['within walls', { stream: (x, y) => -Math.min((x - 1) ** 2 + (y - 1) ** 2, 1) / 2 }],
    ['through the border', { velocity: (x, y) => [1 - y, x - 1] }],
  ])('nested squares that rotate %s stay positive, sum to 1 and keep their mass', (_, flow) => {
    const { fractions, report } = track(box, { ...flow, fractions: squares, until: Math.PI, steady: true });
    expect(report.materials.map(({ before }) => before)).toEqual(
      [3.84, 0.12, 0.04].map((area) => expect.closeTo(area, 12)),
    );
    expect(Math.min(report.leastFraction, ...fractions)).toBe(0);
    expect(report.sumError).toBeLessThan(1e-12);
    for (const { before, after, outflow } of report.materials)
      expect(after - before + (flow.stream ? 0 : outflow)).toBeCloseTo(0, 12);
    const { areas } = dual(box).mesh;
    const centre = [0, 1].map(
      (k) => sum(areas.map((area, v) => area * fractions[3 * v + 2] * box.coords[2 * v + k])) / 0.04,
    );
    expect(Math.hypot(centre[0] - 1, centre[1] - 1.6)).toBeLessThan(0.03);
  });

  test('a disc comes back from a vortex that reverses, at any Courant number', () => {
    const mesh = unstructured(0.05);
    const start = materialFractions(mesh, [{ levelSet: circle(0.5, 0.7, 0.2) }]);
    const stream = (x, y, t) =>
      ((Math.sin(Math.PI * x) * Math.sin(Math.PI * y)) ** 2 * Math.cos(Math.PI * t)) / Math.PI;
    for (const courant of [0.25, 1]) {
      const { fractions, report } = track(mesh, { fractions: start, stream, until: 1, courant });
      expect(report.leastFraction).toBe(0);
      expect(report.materials[1].after).toBeCloseTo(report.materials[1].before, 13);
      expect(
        sum(dual(mesh).mesh.areas.map((area, v) => area * Math.abs(fractions[2 * v] - start[2 * v]))),
      ).toBeLessThan(0.03);
    }
  });

  test('a material that flows in fills the area that it should, and sharpening leaves fewer cells mixed', () => {
    const mesh = grid(20);
    const options = {
      fractions: materialFractions(mesh, [{ levelSet: () => 1 }]),
      velocity: () => [1, 0],
      until: 0.4,
      steady: true,
      inflow: 1,
    };
    const [plain, sharp] = [undefined, 5].map((sharpen) => track(mesh, { ...options, sharpen }));
    expect(plain.report.materials[1]).toMatchObject({
      after: expect.closeTo(0.4, 9),
      outflow: expect.closeTo(-0.4, 9),
    });
    const mixed = ({ fractions }) => fractions.filter((share) => share > 1e-9 && share < 0.5).length;
    expect(mixed(sharp)).toBeLessThan(mixed(plain));
  });

  test('bad input is refused', () => {
    const options = { fractions: squares, velocity: () => [1, 0], until: 1 };
    expect(() => track(box, { ...options, fractions: squares.map((share) => share / 2) })).toThrow(/sum to 1/);
    expect(() => track(box, { ...options, velocity: (x) => [Math.sqrt(x - 1), 0] })).toThrow(/not finite/);
    expect(() => track(box, { ...options, velocity: () => [1e12, 0] })).toThrow(/so fast/);
    expect(() => track(box, { ...options, velocity: undefined })).toThrow(/velocity or a stream/);
    expect(() => materialFractions(box, [{ polylines: [segment(0.5, 0.5, 1, 1.2).points] }])).toThrow(/no inside/);
  });
});
