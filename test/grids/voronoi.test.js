import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DisjointSets } from '../../src/geometry/disjoint-sets.ts';
import { generateNetwork, meshFractures, solveFlow, toData, voronoiGrid } from '../../src/index.ts';
import { writeGeoJson } from '../../src/io/index.ts';
import { loadTraces } from '../../src/node/index.ts';
import { scratch } from '../cli/run.js';
import { circle } from '../maps/shapes.js';
import { forAll, linesOf, placements, rectangle, shared, testWithData } from '../support.js';

/** From the polygons as a file has them: their area, the worst cosine between a face and its generators' line, and the open faces' length. */
function audit(mesh) {
  const cells = JSON.parse(new TextDecoder().decode(writeGeoJson(toData(mesh)))).features.filter(
    ({ geometry }) => geometry.type === 'Polygon',
  );
  const open = new Map();
  let [area, skew] = [0, 0];
  for (const { geometry, properties } of cells) {
    const [ring] = geometry.coordinates;
    const site = [properties.generator_x, properties.generator_y];
    ring.slice(1).forEach((b, k) => {
      const a = ring[k];
      const twice = (a[0] - site[0]) * (b[1] - site[1]) - (a[1] - site[1]) * (b[0] - site[0]);
      if (!(twice > 0)) throw new Error(`the generator ${site} is not in its cell`);
      area += twice / 2;
      const other = open.get(`${b} ${a}`)?.site;
      if (!open.delete(`${b} ${a}`)) {
        open.set(`${a} ${b}`, { site, length: Math.hypot(b[0] - a[0], b[1] - a[1]) });
        return;
      }
      const [face, link] = [
        [b[0] - a[0], b[1] - a[1]],
        [other[0] - site[0], other[1] - site[1]],
      ];
      skew = Math.max(
        skew,
        Math.abs(face[0] * link[0] + face[1] * link[1]) / Math.hypot(...face) / Math.hypot(...link),
      );
    });
  }
  return { cells, area, skew, perimeter: [...open.values()].reduce((sum, { length }) => sum + length, 0) };
}

function clustersOf(mesh) {
  const { lines, lineTags, coords } = toData(mesh);
  const sets = new DisjointSets(coords.length / 2);
  const own = [...lineTags.keys()].filter((line) => lineTags[line] > 1000);
  for (const line of own) sets.join(lines[2 * line], lines[2 * line + 1]);
  return new Set(own.map((line) => sets.find(lines[2 * line]))).size;
}

const totalLength = (mesh) => linesOf(mesh).reduce((sum, { length }) => sum + length, 0);

test('the cells tile the domain, follow its lines and zones, and are orthogonal everywhere', () => {
  forAll(
    fc.tuple(fc.nat(9999), placements, fc.constantFrom('preserve', 'exact', 'gabriel')),
    20,
    ([seed, { place, scale }, method]) => {
      const put = (points) => points.map(([x, y]) => place(x, y));
      const { traces } = generateNetwork({
        count: 15,
        seed,
        domain: [0, 0, 1, 1],
        lengths: { min: 0.2, max: 1, exponent: 2.5 },
      });
      const domain = { polygons: [[put(rectangle(0, 0, 1, 1))], [put(circle(0.4, 0.4, 0.2, 12))]], names: ['a', 'b'] };
      const meshed = meshFractures(
        traces.map(({ points }) => ({ points: put(points) })),
        { method, domain, size: scale / 15, wells: [{ at: place(0.77, 0.31), name: 'W' }] },
      );
      const { mesh, report } = voronoiGrid(meshed.mesh);
      const { cells, area, skew, perimeter } = audit(mesh);
      expect([area / scale ** 2, perimeter / scale, totalLength(mesh) / totalLength(meshed.mesh)]).toEqual(
        [1, 4, 1].map((value) => expect.closeTo(value, 8)),
      );
      expect(skew).toBeLessThan(scale === 100 ? 1e-4 : 1e-6);
      expect([cells.length, clustersOf(mesh)]).toEqual([report.cells, meshed.report.clusters.after]);
      if (report.wellCells.W === null) return;
      const corners = cells[report.wellCells.W].geometry.coordinates[0].slice(1);
      for (const k of [0, 1])
        expect(
          (corners.reduce((sum, at) => sum + at[k], 0) / corners.length - place(0.77, 0.31)[k]) / scale,
        ).toBeCloseTo(0, 8);
    },
  );
});

test('flow on the written polygons is exact for zones in parallel', () => {
  const { json } = scratch();
  const grid = json(
    `triangulate ${process.cwd()}/test/maps/faults/two-facies.geojson --size 10 --voronoi -o a.vtu -o a.msh`,
  );
  for (const file of ['a.vtu', 'a.msh'])
    expect(json(`flow ${file} --left 1 --right 0`)).toMatchObject({
      cells: grid.cells,
      effectivePermeability: expect.closeTo(3.004, 8),
    });
});

testWithData('sotra keeps its clusters and its flux', async () => {
  const traces = await loadTraces(shared('fractures/benchmark/sotra.csv'));
  const { mesh } = voronoiGrid(meshFractures(traces, { size: 10, domain: [0, 0, 700, 600] }).mesh);
  const { area, skew } = audit(mesh);
  expect([area, clustersOf(mesh)]).toEqual([expect.closeTo(420_000, 5), 14]);
  expect(skew).toBeLessThan(1e-6);
  const { report } = solveFlow(mesh, {
    sides: { left: { pressure: 1 }, right: { pressure: 0 } },
    aperture: 0.01,
    fracturePermeability: 7e5,
  });
  expect(Math.abs(report.throughFlow / 5.81 - 1)).toBeLessThan(0.03);
});
