import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { generateNetwork, meshFractures, toData, validate } from '../../src/index.ts';
import { loadPolygons, loadTraces } from '../../src/node/index.ts';
import { DEGENERATE, forAll, linesOf, placements, rectangle, segment, shared, testWithData } from '../support.js';

const domain = [0, 0, 200, 200];
const network = (seed, count = 40) =>
  generateNetwork({ count, seed, domain, lengths: { min: 30, max: 200, exponent: 2.8 } }).traces;

describe.each(['preserve', 'exact', 'gabriel', 'mallison'])('%s', (method) => {
  test.each(Object.keys(DEGENERATE))('%s: valid, with the area kept', (kind) => {
    forAll(fc.tuple(DEGENERATE[kind], placements, fc.boolean()), 6, ([rows, { place, scale }, quads]) => {
      const traces = rows.map(([x0, y0, x1, y1]) => ({ points: [place(x0, y0), place(x1, y1)] }));
      const { mesh, report } = meshFractures(traces, {
        method,
        quads,
        size: scale / 20,
        domain: [...place(0, 0), ...place(1, 1)],
      });
      expect(validate(mesh)).toEqual([]);
      expect(report.area / scale ** 2).toBeCloseTo(1, 8);
      if (method === 'preserve' || method === 'exact') expect(report.clusters.after).toBe(report.clusters.before);
    });
  });

  test('keeps a polygon with a hole, and its length factors give back the traces', () => {
    const polygon = [
      [
        [0, 0],
        [200, 10],
        [190, 200],
        [100, 150],
        [0, 190],
      ],
      rectangle(60, 60, 90, 100),
    ];
    const { mesh, edges, report } = meshFractures(network(5), { method, size: 5, domain: [polygon] });
    expect(report.area).toBeCloseTo(31_600, 6);
    expect(report.displacement.max).toBeLessThanOrEqual(5);
    const length = ([a, b]) =>
      Math.hypot(mesh.coords[2 * a] - mesh.coords[2 * b], mesh.coords[2 * a + 1] - mesh.coords[2 * b + 1]);
    const restored = edges.reduce((sum, edge) => sum + edge.lengthFactor * length(edge.vertices), 0);
    expect(restored + report.length.lost).toBeCloseTo(report.length.before, 6);
  });

  test('gives the same mesh twice, and nearly the same when moved or scaled', () => {
    const run = (place, size) => {
      const traces = network(2).map(({ points }) => ({ points: points.map(place) }));
      return meshFractures(traces, { method, size, domain: [...place([0, 0]), ...place([200, 200])] });
    };
    const { mesh, report } = run((point) => point, 3);
    expect(toData(run((point) => point, 3).mesh).coords).toEqual(toData(mesh).coords);
    for (const other of [run(([x, y]) => [x + 5e5, y + 6.7e6], 3), run(([x, y]) => [x * 1e-6, y * 1e-6], 3e-6)]) {
      expect(Math.abs(other.report.cells / report.cells - 1)).toBeLessThan(0.02);
    }
  });
});

test('preserve keeps connectivity and its bounds on 200 random networks', () => {
  for (let seed = 1; seed <= 200; seed++) {
    const { report } = meshFractures(network(seed), { size: 10, domain });
    expect([report.clusters.after, report.connectedSides.after]).toEqual([
      report.clusters.before,
      report.connectedSides.before,
    ]);
    expect(report.minAngle).toBeGreaterThanOrEqual(15);
    expect(report.shortestEdge).toBeGreaterThanOrEqual(1);
    expect(report.displacement.max).toBeLessThanOrEqual(5);
  }
});

test('a near miss is widened by preserve, and closed and reported by gabriel', () => {
  const traces = [
    { id: 'long', ...segment(20, 100, 180, 100) },
    { id: 'near', ...segment(100, 180, 100, 100.05) },
  ];
  const kept = meshFractures(traces, { size: 10, domain });
  const vertices = (tag) => linesOf(kept.mesh).flatMap((line) => (line.tag === tag ? [line.a[1], line.b[1]] : []));
  expect(Math.min(...vertices(1002)) - Math.min(...vertices(1001))).toBeGreaterThan(1);
  expect(kept.report.connections).toEqual({ made: [], broken: [] });
  const { report } = meshFractures(traces, { size: 10, domain, method: 'gabriel' });
  expect(report.clusters).toEqual({ before: 2, after: 1 });
  expect(report.connections.made).toEqual([{ traces: ['long', 'near'], at: [100, expect.closeTo(100, 0)] }]);
});

testWithData('the methods meet their figures on the benchmark networks', async () => {
  const square = [0, 0, 1000, 1000];
  for (const [file, box, size, clusters, mostPreserve, mostGabriel] of [
    ['benchmark/sotra', [0, 0, 700, 600], 10, 14, 3676, Infinity],
    ['random-201', square, 10, 157, 6694, 8000],
    ['random-478', square, 10, 207, 13_640, 14_000],
    ['random-1028', square, 10, 107, 32_000, 22_000],
    ['whitby', [0, 0, 657.68313, 1000], 8, 5, 20_000, Infinity],
  ]) {
    const traces = await loadTraces(shared(`fractures/${file}.csv`));
    const [preserve, exact, gabriel, mallison] = ['preserve', 'exact', 'gabriel', 'mallison'].map(
      (method) => meshFractures(traces, { method, size, domain: box }).report,
    );
    expect([preserve.clusters.after, exact.clusters.after]).toEqual([clusters, clusters]);
    expect([preserve, exact, gabriel, mallison].flatMap(({ unmet }) => unmet)).toEqual([]);
    expect(exact.length.after / exact.length.input).toBeCloseTo(1, 2.7);
    expect(preserve.cells).toBeLessThanOrEqual(mostPreserve);
    expect(gabriel.cells).toBeLessThanOrEqual(mostGabriel);
    expect(gabriel.deltaMax).toBeLessThanOrEqual(4.2);
    expect(Math.max(gabriel.deltaMean, mallison.deltaMean)).toBeLessThanOrEqual(1.3);
  }
});

testWithData('preserve keeps the connectivity of an outcrop in map coordinates', async () => {
  const { polygons } = await loadPolygons(shared('fractures/kb11_area.geojson'));
  const { mesh, report } = meshFractures(await loadTraces(shared('fractures/kb11_traces.geojson')), {
    size: 0.2,
    domain: polygons,
  });
  expect([validate(mesh), report.unmet, report.clusters.after]).toEqual([[], [], report.clusters.before]);
});
