import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  generateNetwork,
  meshFractures,
  solveFlow,
  toData,
  triangulate,
  validate,
  voronoiGrid,
} from '../../src/index.ts';
import { loadFractureMap } from '../../src/node/index.ts';
import { forAll, lengthOfTag, linesOf, pointsOf, rectangle, segment, shared, testWithData } from '../support.js';
import { anglesOf, circle, unionArea } from './shapes.js';

const METHODS = ['preserve', 'exact', 'gabriel', 'mallison'];
const MESHERS = {
  triangulate: (domain, options) => triangulate(domain, options),
  fracture: (domain, options) => meshFractures([], { maxSize: options.size, ...options, domain }),
};
const sides = { left: { pressure: 1 }, right: { pressure: 0 } };
const areasOf = ({ report }) =>
  Object.fromEntries(report.zones.map(({ name, area }) => [name, Number(area.toFixed(6))]));
const edgesNear = (mesh, [x, y], reach) => {
  const [points, { triangles }] = [pointsOf(mesh), toData(mesh)];
  const pairs = Array.from(triangles, (v, h) => [points[v], points[triangles[h % 3 === 2 ? h - 2 : h + 1]]]);
  const lengths = pairs
    .filter(([a]) => Math.hypot(a[0] - x, a[1] - y) <= reach)
    .map(([a, b]) => Math.hypot(a[0] - b[0], a[1] - b[1]));
  return lengths.reduce((sum, length) => sum + length) / lengths.length;
};

describe.each(Object.keys(MESHERS))('%s', (name) => {
  const mesher = MESHERS[name];

  test('zones in series and in parallel give the harmonic and the arithmetic mean', () => {
    const attributes = [{ permeability: 1 }, { permeability: 100 }];
    const flowThrough = (...rings) =>
      solveFlow(mesher({ polygons: rings.map((ring) => [ring]), attributes }, { size: 1 }).mesh, {
        sides,
      }).report.effectivePermeability;
    expect(flowThrough(rectangle(0, 0, 3, 10), rectangle(3, 0, 10, 10)) * (0.3 + 0.7 / 100)).toBeCloseTo(1, 6);
    expect(flowThrough(rectangle(0, 0, 10, 3), rectangle(0, 3, 10, 10)) / (0.3 + 70)).toBeCloseTo(1, 6);
  });

  test('nested zones keep their areas in any order', () => {
    const zones = {
      west: rectangle(0, 0, 5, 10),
      east: rectangle(5, 0, 10, 10),
      lens: rectangle(3, 3, 7, 7),
      core: rectangle(4, 4, 6, 6),
    };
    forAll(fc.shuffledSubarray(Object.keys(zones), { minLength: 4 }), 10, (names) => {
      const result = mesher({ polygons: names.map((one) => [zones[one]]), names }, { size: 2 });
      expect(areasOf(result)).toEqual({ west: 42, east: 42, lens: 12, core: 4 });
    });
  });

  test.each([0.001, -0.001])('a contact drawn twice, %f apart and with other vertices, becomes one', (miss) => {
    const wavy = (count, shift) =>
      Array.from({ length: count + 1 }, (_, k) => [
        50 + shift + Math.abs((100 * k) / count - 50) / 5,
        (100 * k) / count,
      ]);
    const polygons = [[[[0, 0], ...wavy(14, 0), [0, 100]]], [[[100, 100], ...wavy(22, miss).reverse(), [100, 0]]]];
    const { mesh, report } = mesher({ polygons, names: ['a', 'b'] }, { size: 10 });
    expect(report.area).toBeCloseTo(1e4, 8);
    expect(report.shortestEdge).toBeGreaterThan(0.1);
    expect(report.healed[0]).toMatchObject({ kind: miss > 0 ? 'gap' : 'overlap', width: expect.closeTo(0.001, 4) });
    expect(solveFlow(mesh, { sides }).report.effectivePermeability).toBeCloseTo(1, 2);
  });

  test.each([false, true])("a well in a disc gives Thiem's solution; Voronoi: %s", (isVoronoi) => {
    const { mesh } = mesher({ polygons: [[circle(0, 0, 100, 180)]] }, { size: 8, wells: [{ at: [0, 0], name: 'W' }] });
    const names = name === 'fracture' ? ['left', 'right', 'top', 'bottom'] : ['outline'];
    const { report } = solveFlow(isVoronoi ? voronoiGrid(mesh).mesh : mesh, {
      sides: Object.fromEntries(names.map((side) => [side, { pressure: 0 }])),
      wells: { W: 3 },
      wellRadius: 0.1,
      permeability: 2,
      line: { from: [6, 8], to: [30, 40], samples: 9 },
    });
    const thiem = (r) => (3 * Math.log(100 / r)) / (4 * Math.PI);
    const ratios = [
      report.wellPressures.W / thiem(0.1),
      ...report.line.map(({ x, y, pressure }) => pressure / thiem(Math.hypot(x, y))),
    ];
    for (const ratio of ratios) expect(Math.abs(ratio - 1)).toBeLessThan(0.01);
  });

  test('the size of a zone, a line and a well is obeyed, also where it is larger', () => {
    const polygons = [[rectangle(0, 0, 200, 100)], [rectangle(10, 10, 40, 40)], [rectangle(120, 0, 200, 100)]];
    const { mesh } = mesher(
      { polygons, attributes: [{}, { SIZE: 1 }, { size: 20 }] },
      {
        size: 5,
        wells: [{ at: [80, 20], attributes: { size: 0.05 } }],
        keptLines: [{ ...segment(10, 80, 100, 80), name: 'river', attributes: { size: 0.3 } }],
      },
    );
    for (const [at, reach, size] of [
      [[25, 25], 10, 1],
      [[80, 20], 0, 0.05],
      [[50, 80], 0.3, 0.3],
      [[175, 50], 25, 20],
      [[80, 50], 8, 5],
    ])
      expect(Math.abs(Math.log(edgesNear(mesh, at, reach) / size)), `${at}`).toBeLessThan(0.45);
    expect(solveFlow(mesh, { sides }).report.fractureCells).toBe(0);
  });

  test('dense, touching and overlapping polygons keep their area, with few thin cells', () => {
    const place = fc.noBias(fc.integer({ min: 0, max: 1e6 })).map((i) => i / 1e6);
    const disc = fc
      .tuple(place, place, place, fc.constantFrom(7, 60, 200))
      .map(([x, y, r, count]) => circle(100 * x, 100 * y, 15 + 25 * r, count, x));
    const block = fc
      .tuple(fc.nat(3), fc.nat(3), fc.nat(1))
      .map(([i, j, more]) => rectangle(25 * i, 25 * j, 25 * (i + 1 + more), 25 * (j + 1)));
    let [angles, thin] = [0, 0];
    forAll(
      fc.tuple(fc.array(fc.oneof(disc, block), { minLength: 2, maxLength: 5 }), fc.nat(999)),
      25,
      ([rings, seed]) => {
        const domain = { polygons: rings.map((ring) => [ring]), names: rings.map((_, i) => `zone ${i}`) };
        const { traces } = generateNetwork({
          count: 10,
          seed,
          domain: [0, 0, 100, 100],
          lengths: { min: 20, max: 100, exponent: 2 },
        });
        const { mesh, report } =
          name === 'fracture' ? meshFractures(traces, { size: 5, domain }) : triangulate(domain, { size: 5 });
        expect(validate(mesh)).toEqual([]);
        const healed = report.healed.reduce((sum, { width }) => sum + 100 * width, 0);
        expect(Math.abs(report.area - unionArea(rings))).toBeLessThan(1e-9 * report.area + healed);
        const own = anglesOf(mesh);
        const count = own.filter((_, h) => h % 3 === 0 && Math.min(...own.slice(h, h + 3)) < 15).length;
        if (name === 'fracture')
          expect([report.thinCells, report.clusters.after]).toEqual([count, report.clusters.before]);
        [angles, thin] = [angles + own.length, thin + own.filter((angle) => angle < 15).length];
      },
    );
    expect(thin / angles).toBeLessThan(0.001);
  });
});

test.each(METHODS)('%s keeps contacts, rivers and wells in place, and a fault that is a contact', (method) => {
  const domain = { polygons: [[rectangle(0, 0, 90, 200)], [rectangle(90, 0, 200, 200)]], names: ['west', 'east'] };
  const { traces } = generateNetwork({
    count: 30,
    seed: 3,
    domain: [0, 0, 200, 200],
    lengths: { min: 30, max: 200, exponent: 2.8 },
  });
  const wells = [{ at: [33.3, 41.7] }, { at: [90, 77.7] }, { at: [200, 13] }, { at: [300, 0], name: 'far' }];
  const result = meshFractures([{ id: 'fault', ...segment(90.001, 20, 89.999, 120) }, ...traces], {
    method,
    domain,
    wells,
    size: 5,
    quads: true,
    keptLines: [{ ...segment(-50, 150, 250, 150), name: 'river' }],
  });
  const { mesh, report } = result;
  const tagOf = (name) => [...mesh.tagNames].find(([, own]) => own === name)[0];
  expect(areasOf(result)).toEqual({ west: 18_000, east: 22_000 });
  expect([tagOf('river'), tagOf('contacts'), 1001].map((tag) => lengthOfTag(mesh, tag))).toEqual(
    [200, 100, 100].map((length) => expect.closeTo(length, 6)),
  );
  expect(linesOf(mesh).filter(({ tag, a }) => tag === 1001 && a[0] !== 90)).toEqual([]);
  expect(report.wells.map(({ vertex }) => pointsOf(mesh)[vertex])).toEqual(wells.slice(0, 3).map(({ at }) => at));
  expect(report.warnings.join()).toMatch(/outside the domain.*far/);
  expect(solveFlow(mesh, { sides, aperture: 0.1 }).report.fractureCells).toBe(report.fractureEdges);
});

test('a well stays on its fracture, and one just beside it stays off', () => {
  const traces = [
    {
      points: [
        [10, 50],
        [50, 50.3],
        [90, 50],
      ],
    },
  ];
  const wells = [
    { at: [50, 50.3], name: 'on' },
    { at: [30, 50.2], name: 'off' },
  ];
  const { mesh, report } = meshFractures(traces, { size: 10, domain: [0, 0, 100, 100], wells });
  const ends = linesOf(mesh).flatMap(({ a, b }) => [`${a}`, `${b}`]);
  expect([wells.map(({ at }) => ends.includes(`${at}`)), report.warnings, report.unmet]).toEqual([
    [true, false],
    [],
    [],
  ]);
});

test('traces that lie on each other add their conductances', () => {
  const flux = (...apertures) => {
    const traces = apertures.map((aperture) => ({ ...segment(0, 5, 10, 5), attributes: { aperture } }));
    const { mesh } = meshFractures(traces, { size: 1, domain: [0, 0, 10, 10] });
    return [{}, { fracturePermeability: 7 }].map(
      (rock) => solveFlow(mesh, { sides, permeability: 1e-15, ...rock }).report.throughFlow * 10,
    );
  };
  expect(flux(0.1, 0.2)).toEqual([expect.closeTo(0.009 / 12, 10), expect.closeTo(2.1, 8)]);
});

test('a trace with a size of its own is cut to that', () => {
  const traces = [0.2, undefined, 20].map((size, i) => ({
    ...segment(10, 20 + 80 * i, 190, 20 + 80 * i),
    attributes: size && { size },
  }));
  const { mesh, report } = meshFractures(traces, { size: 5, domain: [0, 0, 200, 200] });
  const counts = [1001, 1002, 1003].map((tag) => linesOf(mesh).filter((line) => line.tag === tag).length);
  for (const [i, size] of [0.2, 5, 20].entries())
    expect(Math.abs(Math.log((counts[i] * size) / 180))).toBeLessThan(0.3);
  expect(report.unmet).toEqual([]);
});

test('simplified zones still meet, and no line passes over a well', () => {
  const polygons = [[rectangle(-20, -20, 20, 20), circle(0, 0, 10, 400)], [circle(0, 0, 10, 400)]];
  const wells = [{ at: [9.95 * Math.cos(0.4), 9.95 * Math.sin(0.4)] }];
  const { mesh, report } = triangulate({ polygons }, { outlineTolerance: 1, wells });
  expect(report.area).toBeCloseTo(1600, 9);
  expect(report.simplified).toBeGreaterThan(350);
  expect(mesh.regions[Math.floor(mesh.outgoing[report.wells[0].vertex] / 3)]).toBe(2);
});

testWithData('outcrops keep their own outlines, with no thin cell', async () => {
  for (const name of ['kb11', 'getaberget']) {
    const files = {
      traces: [shared(`fractures/${name}_traces.geojson`)],
      domain: shared(`fractures/${name}_area.geojson`),
    };
    const { traces, domain } = await loadFractureMap(files);
    const { mesh, report } = meshFractures(traces, { size: 1, domain });
    const [ring] = domain.polygons[0];
    expect(report.area / unionArea([ring.map(([x, y]) => [x - ring[0][0], y - ring[0][1]])])).toBeCloseTo(1, 9);
    expect([report.thinCells, report.clusters.after, mesh.crs]).toEqual([0, report.clusters.before, 'EPSG:3067']);
  }
});
