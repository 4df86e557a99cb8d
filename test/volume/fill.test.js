import { expect, test } from 'vitest';
import { check, dualOfTets, fill, InputError, LimitError } from '../../src/index.ts';
import {
  areasOf,
  box,
  close,
  enclosed,
  filled,
  only,
  pointsOf,
  schoenhardt,
  sphere,
  together,
  turned,
} from './solids.js';

const volumesOf = ({ regions }) => regions.map(({ volume }) => volume);
const SIX_SIDES = { 1: 1, 2: 1, 3: 1, 4: 1, 5: 1, 6: 1 };

test('a cube keeps its sides, edges and volume, and has a lattice inside and no sliver', () => {
  const { mesh, report } = filled(box(), { size: 0.07 });
  expect(areasOf(mesh)).toEqual(close(SIX_SIDES));
  const lengths = Array.from(mesh.lineTags, (_, line) =>
    pointsOf(mesh.coords, mesh.lines.subarray(2 * line, 2 * line + 2)),
  );
  expect(lengths.reduce((sum, [a, b]) => sum + Math.hypot(...a.map((x, k) => x - b[k])), 0)).toBeCloseTo(12, 10);
  expect(report.volume).toBeCloseTo(1, 12);
  expect(report.minDihedral).toBeGreaterThan(25);
  expect(report.qualityMean).toBeGreaterThan(0.9);
  expect(report.longestEdge).toBeLessThan(0.14);
  expect(fill(box(), { size: 0.3 }).mesh).toEqual(fill(box(), { size: 0.3 }).mesh);
});

test('the boundary of a ball is within the tolerance, and has more faces for a smaller one', () => {
  const ball = sphere(1, [0, 0, 0], 24);
  const [coarse, fine] = [0.03, 0.008].map((tolerance) => {
    const { mesh, report } = filled(ball, { size: 0.6, tolerance });
    for (let h = 0; h < mesh.triangles.length; h += 3) {
      const [a, b, c] = pointsOf(mesh.coords, mesh.triangles.subarray(h, h + 3));
      expect(Math.hypot(...a.map((x, k) => (x + b[k] + c[k]) / 3))).toBeGreaterThan(1 - tolerance - 0.0043);
    }
    expect(report.minDihedral).toBeGreaterThan(20);
    return report.faces;
  });
  expect(fine).toBeGreaterThan(2.5 * coarse);
});

test('sizes follow a formula, a field, a count and a volume', () => {
  const shareOnLeft = ({ mesh }) =>
    mesh.coords.filter((x, i) => i % 3 === 0 && x < 0.5).length / (mesh.coords.length / 3);
  const graded = filled(box(), { size: '0.05 + 0.25 * x' });
  expect(shareOnLeft(graded)).toBeGreaterThan(0.75);
  const background = filled(box(), { size: 0.5 }).mesh;
  const sizesOn = (mesh) => [
    {
      name: 'h',
      components: 1,
      values: Float64Array.from({ length: mesh.coords.length / 3 }, (_, v) => 0.05 + 0.25 * mesh.coords[3 * v]),
    },
  ];
  const fromVolume = filled(box(), { sizeField: { mesh: { ...background, vertexAttributes: sizesOn(background) } } });
  expect(fromVolume.report.cells / graded.report.cells).toBeCloseTo(1, 1);
  expect(
    shareOnLeft(filled(box(), { sizeField: { mesh: { ...box(), vertexAttributes: sizesOn(box()) } } })),
  ).toBeGreaterThan(0.7);
  for (const cells of [3944, 4000, 6069])
    expect(Math.abs(filled(box(), { cells }).report.cells / cells - 1)).toBeLessThan(0.05);
  expect(filled(box(), { maxVolume: 0.001 }).report.cells).toBeGreaterThan(1000);
});

test('a tolerance of 0 keeps the geometry exactly', () => {
  const ball = sphere(1, [0, 0, 0], 5);
  const { report } = filled(ball, { size: 0.3, tolerance: 0 });
  expect(report.volume).toBeCloseTo(enclosed(ball), 11);
  expect(report.faces).toBeGreaterThan((2 * ball.triangles.length) / 3);
});

test.each([
  ['a Schönhardt prism', schoenhardt()],
  ['a cube', box()],
  ['a ball', sphere()],
  ['a long box', box([0, 0, 0, 30, 1, 1])],
])('keepSurface keeps the triangles of %s', (_, surface) => {
  const facesOf = ({ coords, triangles }) =>
    Array.from({ length: triangles.length / 3 }, (_, t) =>
      pointsOf(coords, triangles.slice(3 * t, 3 * t + 3))
        .map(String)
        .sort()
        .join(' '),
    ).sort();
  const { mesh, report } = filled(surface, { keepSurface: true, size: 0.2 });
  expect(facesOf(mesh)).toEqual(facesOf(surface));
  expect(report.volume).toBeCloseTo(enclosed(surface), 10);
});

test('keepSurface names the faces that a crossing splits', () => {
  const { report } = fill(together(box(), box([0.5, 0.4, 0.3, 2, 2, 2])), { keepSurface: true });
  expect(report.unmet.map(({ bound }) => bound)).toEqual(['keep-surface']);
  expect(report.splitFaces).toEqual(expect.arrayContaining([3, 4, 7, 8, 11, 12]));
  expect(report.splitFaces).not.toContain(1);
});

test.each([
  ['a thin plate', box([0, 0, 0, 1, 0.2, 0.01]), { size: 0.2 }, 12],
  ['a plate thinner than the tolerance', box([0, 0, 0, 1, 1, 1e-5]), { size: 0.2 }, 0],
  ['a needle', box([0, 0, 0, 1, 0.002, 0.002]), { size: 0.1 }, 10],
  ['a Schönhardt prism', schoenhardt(), { size: 0.3 }, 10],
  ['a box in map coordinates', box([465000.1, 6691000.7, 12, 465030.3, 6691020.2, 22]), { size: 3 }, 20],
  ['a box inside out', turned(box()), { size: 0.3 }, 20],
  ['a tiny box', box([0, 0, 0, 1e-9, 1e-9, 2e-9]), {}, 20],
])('%s is filled', (_, surface, options, angle) => {
  const { report } = filled(surface, options);
  expect(report.volume / Math.abs(enclosed(surface))).toBeCloseTo(1, 2);
  expect(report.minDihedral).toBeGreaterThan(angle);
});

test('a nested shell is a region if it faces out, and a cavity if it faces in', () => {
  const [inner, core] = [box([0.2, 0.2, 0.2, 0.8, 0.8, 0.8], 11), box([0.4, 0.4, 0.4, 0.6, 0.6, 0.6], 21)];
  expect(volumesOf(filled(together(box(), inner), { size: 0.2 }).report)).toEqual(close([0.784, 0.216]));
  const hollow = together(box(), turned(inner), core);
  for (const surface of [hollow, turned(hollow)])
    expect(volumesOf(filled(surface, { size: 0.2 }).report)).toEqual(close([0.784, 0.008]));
});

test('materials that share a wall, whole or in part, get a region each and one face between', () => {
  const shared = filled(
    together(
      box(),
      only(box([1, 0, 0, 3, 1, 1], 11), (t) => t > 1),
    ),
    { size: 0.25 },
  );
  expect(volumesOf(shared.report)).toEqual(close([2, 1]));
  expect(areasOf(shared.mesh)[2]).toBeCloseTo(1, 9);
  const touching = filled(together(box(), box([1, 0.3, 0.2, 2, 0.8, 0.6], 11)), { size: 0.15 });
  expect(volumesOf(touching.report)).toEqual(close([1, 0.2], 4));
  expect(touching.report.minDihedral).toBeGreaterThan(15);
});

test('an inner wall is tagged, whether it ends inside or parts the solid', () => {
  const wall = (low, high) => ({
    coords: [0.4, low, low, 0.4, high, low, 0.4, high, high, 0.4, low, high],
    triangles: [0, 1, 2, 0, 2, 3],
    regions: [9, 9],
  });
  const baffle = filled(together(box(), wall(0.25, 0.75)), { size: 0.15 });
  expect([areasOf(baffle.mesh)[9], ...volumesOf(baffle.report)]).toEqual(close([0.25, 1]));
  const parted = filled(together(box(), wall(-0.5, 1.5)), { size: 0.15 });
  expect([areasOf(parted.mesh)[9], parted.report.dropped.area, ...volumesOf(parted.report)]).toEqual(
    close([1, 3, 0.6, 0.4], 2),
  );
});

test('a hole is closed, and said to be', () => {
  const { mesh, report } = filled(
    only(box(), (t) => t < 10),
    { size: 0.2 },
  );
  expect([report.volume, report.closed.area, report.closed.holes, areasOf(mesh).closed]).toEqual(close([1, 1, 1, 1]));
});

test('crossing parts are merged, and what ran inside is said', () => {
  const { report } = filled(together(box(), box([0.5, 0.4, 0.3, 1.5, 1.5, 1.5], 11)), { size: 0.2 });
  expect([...volumesOf(report), report.merged.area]).toEqual(close([1 + 1.32 - 0.21, 2 * (0.3 + 0.35 + 0.42)], 2));
  expect(report.minDihedral).toBeGreaterThan(15);
});

test('a soup of turned triangles with cracks between them is filled', () => {
  const ball = sphere(1, [0, 0, 0], 8);
  const soup = (gap, turns) =>
    together(
      ...Array.from({ length: ball.triangles.length / 3 }, (_, t) => {
        const corners = pointsOf(ball.coords, ball.triangles.slice(3 * t, 3 * t + 3));
        const coords = corners.flatMap((point, i) =>
          point.map((x, k) => x + gap * (corners[(i + 1) % 3][k] + corners[(i + 2) % 3][k] - 2 * x)),
        );
        return { coords, triangles: turns && t % 3 === 0 ? [0, 2, 1] : [0, 1, 2] };
      }),
    );
  const welded = filled(soup(1e-4, true), { size: 0.4 }).report;
  expect(welded.volume / enclosed(ball)).toBeCloseTo(1, 2);
  expect(welded.repair.turnedFaces).toBeGreaterThan(50);
  const cracked = filled(soup(0.03, false), { size: 0.4 }).report;
  expect(cracked.volume / enclosed(ball)).toBeCloseTo(1, 1);
  expect(cracked.closed.area).toBeGreaterThan(1);
});

test('the parts of an assembly are regions', () => {
  const values = Float64Array.from({ length: 24 }, (_, t) => (t < 12 ? 4 : 7));
  const { report } = filled(
    { ...together(box(), box([0.5, 0, 0, 2, 1, 1], 11)), cellAttributes: [{ name: 'part', components: 1, values }] },
    { size: 0.25 },
  );
  expect(report.regions.map(({ id, volume }) => [id, volume])).toEqual([close([4, 1], 2), close([7, 1], 2)]);
});

test('a complex has its holes, regions and volume bounds, and keeps inner points and segments', () => {
  const solids = together(box(), box([0.1, 0.1, 0.1, 0.4, 0.4, 0.4], 11), box([0.5, 0.5, 0.5, 0.9, 0.9, 0.9], 21));
  const points = [...pointsOf(solids.coords, Array(24).keys()), [0.8, 0.2, 0.2], [0.2, 0.8, 0.2], [0.2, 0.8, 0.8]];
  const facets = Array.from({ length: 18 }, (_, f) => ({
    polygons: [[0, 1, 2, 5].map((k) => solids.triangles[6 * f + k])],
    tag: solids.regions[2 * f],
  }));
  const regions = [{ at: [0.7, 0.7, 0.7], id: 5, name: 'lens', maxVolume: 2e-4 }];
  const { mesh, report } = filled(
    { points, facets: [...facets, { polygons: [[25, 26]] }], holes: [[0.2, 0.2, 0.2]], regions },
    { size: 0.2 },
  );
  expect(volumesOf(report)).toEqual(close([0.064, 1 - 0.064 - 0.027]));
  expect(report.regions[0].cells).toBeGreaterThan(320);
  expect(mesh.volume.regionNames.get(5)).toBe('lens');
  expect(pointsOf(mesh.coords, new Set(mesh.volume.tetrahedra))).toEqual(expect.arrayContaining(points.slice(24)));
  expect(mesh.lineTags.filter((tag) => tag === 0).length).toBeGreaterThan(1);
});

test('an implicit solid is closed by the walls of its box', () => {
  const { mesh, report } = filled(
    { implicit: 'hypot(x, y, z) - 1', box: [0, 0, -2, 2, 2, 2], resolution: 20 },
    { size: 0.3, tolerance: 0.01 },
  );
  expect(report.volume).toBeCloseTo(Math.PI / 3, 1);
  expect(areasOf(mesh)).toEqual(close({ surface: Math.PI, 'x-min': Math.PI / 2, 'y-min': Math.PI / 2 }, 1));
});

test('tagged points and lines are kept, and a field is named as left out', () => {
  const marks = {
    name: 'point',
    kind: 'label',
    components: 1,
    values: Float64Array.of(0, 0, 0, 0, 0, 0, 0, 0, 3),
    names: new Map([[3, 'probe']]),
  };
  const heat = { name: 'heat', components: 1, values: new Float64Array(9) };
  const input = {
    ...box(),
    coords: [...box().coords, 0.3, 0.4, 0.5],
    lines: [0, 2],
    lineTags: [8],
    vertexAttributes: [marks, heat],
  };
  const { mesh, report } = filled(input, { size: 0.2 });
  expect(pointsOf(mesh.coords, [mesh.vertexAttributes[0].values.indexOf(3)])).toEqual([[0.3, 0.4, 0.5]]);
  expect(mesh.lineTags.filter((tag) => tag === 8).length).toBeGreaterThan(3);
  expect(report.leftOut).toEqual(['the field "heat"']);
});

test('centring puts circumcentres into their cells, and the dual tiles the solid', () => {
  const [plain, centred] = [false, true].map((wellCentred) =>
    filled(sphere(1, [0, 0, 0], 24), { size: 0.15, tolerance: 0.01, wellCentred }),
  );
  expect(plain.report.wellCentred).toBeLessThan(0.9);
  expect(centred.report.wellCentred).toBeGreaterThan(0.95);
  const { volumes, lengths, areas, edges, centred: share } = dualOfTets(centred.mesh);
  expect(share).toBeGreaterThan(centred.report.wellCentred);
  expect(volumes.reduce((a, b) => a + b)).toBeCloseTo(centred.report.volume, 9);
  // The faces of an inner vertex's polyhedron close up.
  const { coords, triangles } = centred.mesh;
  const sums = new Float64Array(coords.length);
  areas.forEach((area, e) => {
    for (let k = 0; k < 3; k++)
      for (const end of [0, 1])
        sums[3 * edges[2 * e + end] + k] +=
          (area * (coords[3 * edges[2 * e + 1 - end] + k] - coords[3 * edges[2 * e + end] + k])) / lengths[e];
  });
  for (const v of triangles) sums.fill(0, 3 * v, 3 * v + 3);
  expect(Math.max(...sums.map(Math.abs))).toBeLessThan(1e-12);
});

test('layers have their heights, slide along flat sides, and leave the solid as it is', () => {
  const options = { size: 0.2, layers: 4, first: 0.004, growth: 1.5, walls: [5] };
  const { mesh, report } = filled(box(), options);
  expect([report.volume, report.layers.thinned, report.layers.stopped]).toEqual(close([1, 0, 0]));
  expect(areasOf(mesh)).toEqual(close(SIX_SIDES));
  const heights = new Set(pointsOf(mesh.coords, mesh.volume.prisms).map(([, , z]) => Number(z.toFixed(9))));
  expect([...heights].sort()).toEqual([0, 0.004, 0.01, 0.019, 0.0325]);
  // Cells that grow faster lead from the last layer to the inside.
  expect(report.layers.cells).toBeGreaterThan(2 * (mesh.volume.prisms.length / 6));
  const split = filled(box(), { ...options, splitLayers: true });
  expect(split.mesh.volume.prisms).toHaveLength(0);
  expect(areasOf(split.mesh)).toEqual(close(SIX_SIDES));
});

test('layers thin in a narrow channel, and stop beside a wall that they cannot follow', () => {
  const channel = filled(box([0, 0, 0, 1, 0.5, 0.1]), { size: 0.1, layers: 5, first: 0.02 }).report;
  expect(channel.volume).toBeCloseTo(0.05, 10);
  expect(channel.layers.thinned).toBe(channel.layers.wallVertices);
  const ball = sphere();
  const capped = filled(
    { ...ball, regions: Array.from({ length: ball.triangles.length / 3 }, (_, t) => (t < 168 ? 1 : 2)) },
    { size: 0.3, tolerance: 0.02, layers: 3, first: 0.01, walls: [1] },
  );
  expect(capped.report.layers.stopped).toBeGreaterThan(8);
  expect(capped.mesh.volume.pyramids.length).toBeGreaterThan(0);
  expect(check(capped.mesh).area).toBeCloseTo(
    Object.values(areasOf(capped.mesh)).reduce((a, b) => a + b),
    9,
  );
});

test('a bound that cannot hold is reported with its place', () => {
  const wedge = { coords: [0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 0.2], triangles: [0, 2, 1, 0, 1, 3, 1, 2, 3, 0, 3, 2] };
  const { unmet } = fill(wedge, { size: 0.3, minDihedral: 30, tolerance: 0 }).report;
  expect(unmet).toMatchObject([{ bound: 'min-dihedral', at: { length: 3 } }]);
});

test('what cannot be filled is refused with the cause', () => {
  expect(() => fill(only(box(), (t) => t < 2))).toThrow(/encloses nothing/);
  expect(() => fill(box(), { size: 1e-4 })).toThrow(LimitError);
  expect(() => fill(box(), { size: '0.2 - x' })).toThrow(/greater than 0 everywhere/);
  expect(() => fill({ ...box(), coords: box().coords.with(4, Number.NaN) })).toThrow(/vertex 2 has the coordinate NaN/);
  expect(() => fill(box(), { layers: 2, first: 0.01, walls: ['inlet'] })).toThrow(/no face has the tag "inlet"/);
  expect(() => fill('cube.stl')).toThrow(InputError);
});

test('solids that share a face, stored once, are each filled whole', () => {
  // The shared face is a roof, which a cap over the hole that it leaves would not match.
  const coords = [0, 0, 0, 1, 0, 0, 0, 1, 0, 0.3, 0.3, 0.3, 0.3, 0.3, 1.2];
  const roof = (top) => [0, 1, top, 1, 2, top, 2, 0, top];
  const label = (name, values) => ({ name, kind: 'label', components: 1, values: Float64Array.from(values) });
  const cellAttributes = [label('part', [1, 1, 1, 1, 2, 2, 2]), label('neighbour', [0, 2, 2, 2, 0, 0, 0])];
  const { report } = filled(
    {
      dimension: 3,
      coords,
      triangles: [0, 2, 1, ...roof(3), ...roof(4)],
      regions: [1, 2, 3, 4, 5, 6, 7],
      cellAttributes,
    },
    { size: 0.2 },
  );
  expect(report.closed.holes).toBe(0);
  expect(report.regions.map(({ volume }) => volume)).toEqual(close([0.05, 0.15], 3));
});
