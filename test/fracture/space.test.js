import { describe, expect, test } from 'vitest';
import { adapt } from '../../src/adapt/index.ts';
import { generateDiscs, meshNetwork, networkAccountOf } from '../../src/fracture/index.ts';
import { check } from '../../src/mesh/index.ts';
import { cross, dot, minus, pointsOf } from '../volume/cubes.js';
import { sphere } from '../volume/solids.js';
import { CUBE, clustersOf, fractureTriangles, level, sheet } from './networks.js';

const SIZE = 0.16;
const meshed = (fractures, options) => meshNetwork(fractures, { size: SIZE, domain: CUBE, ...options });
const sum = (list) => list.reduce((total, x) => total + x, 0);
const upright = (x, z0, z1) => sheet([x, 0.3, z0], [0, 0.4, 0], [0, 0, z1 - z0]);
const hinged = (degrees, z = 0.5) =>
  sheet(
    [0.2, 0.25, z - 0.3 * Math.tan((degrees * Math.PI) / 180)],
    [0.6, 0, 0.6 * Math.tan((degrees * Math.PI) / 180)],
    [0, 0.5, 0],
  );

const HARD = {
  'a wedge of 1°': [[level(0.5), hinged(1)], 1],
  'parallel fractures 0.0001 apart': [[level(0.5), level(0.5001, [0.3, 0.1, 0.9, 0.7])], 2],
  'a coplanar overlap': [[level(0.47), level(0.47, [0.5, 0.41, 0.9, 0.93])], 1],
  'a T-junction': [[level(0.43), upright(0.51, 0.43, 0.8)], 1],
  'a near miss': [[level(0.43), upright(0.51, 0.4301, 0.8)], 2],
  'a tip that barely crosses': [
    [
      level(0.43),
      {
        corners: [
          [0.5, 0.5, 0.4299],
          [0.4, 0.3, 0.8],
          [0.7, 0.7, 0.8],
        ],
      },
    ],
    1,
  ],
  'three planes nearly through one line': [[level(0.5), hinged(40, 0.5002), upright(0.5003, 0.2, 0.8)], 1],
  'a fracture just off a wall': [[level(0.0002), upright(0.5, 0.3, 0.9998)], 2],
  'a speck': [[level(0.31, [0.5, 0.5, 0.502, 0.502])], 1],
  'a needle': [
    [
      {
        corners: [
          [0.1, 0.5, 0.4],
          [0.9, 0.5, 0.6],
          [0.9, 0.505, 0.6],
        ],
      },
    ],
    1,
  ],
  'a concave polygon': [
    [
      {
        corners: [
          [1, 1],
          [9, 1],
          [9, 9],
          [5, 3],
          [1, 9],
        ].map(([x, y]) => [x / 10, y / 10, 0.3 + x / 40]),
      },
    ],
    1,
  ],
};

describe.each(Object.entries(HARD))('%s', (_, [fractures, clusters]) => {
  test('is preserved in good cells', () => {
    const { mesh, report, faces } = meshed(fractures);
    expect(report.unmet).toEqual([]);
    expect(check(mesh)).toMatchObject({ valid: true, volume: expect.closeTo(1, 12) });
    expect([clustersOf(mesh), report.clusters.before]).toEqual([clusters, clusters]);
    expect(report.connections.broken).toEqual([]);
    expect(report.connectedSides.after).toEqual([]);
    expect(sum(fractureTriangles(mesh).map(({ area }, i) => area * faces[i].areaFactor))).toBeCloseTo(
      report.area.before,
      2,
    );
  });

  test('is kept as given by exact', () => {
    const { mesh, report } = meshed(fractures, { method: 'exact' });
    expect(check(mesh).valid).toBe(true);
    expect(clustersOf(mesh)).toBe(clusters);
    expect(report.displacement.max).toBeLessThan(1e-5);
    const shared = sum(report.overlaps.map(({ area }) => area));
    expect(sum(fractureTriangles(mesh).map(({ area }) => area)) + shared).toBeCloseTo(report.area.input, 5);
  });
});

test('a wedge is opened by moving its fractures, by no more than is reported', () => {
  const { mesh, report } = meshed(HARD['a wedge of 1°'][0]);
  const heights = fractureTriangles(mesh).flatMap(({ fracture, points }) =>
    fracture === 0 ? points.map(([, , z]) => Math.abs(z - 0.5)) : [],
  );
  expect(Math.max(...heights)).toBeGreaterThan(SIZE / 50);
  expect(Math.max(...heights)).toBeLessThanOrEqual(report.displacement.max);
  expect(meshed(HARD['a wedge of 1°'][0], { method: 'exact' }).report.minDihedral).toBeLessThan(1.01);
});

test('a seeded network keeps its clusters, its area by the factors, and its fractures through adapt', () => {
  const { fractures, domain } = generateDiscs({
    count: 25,
    seed: 4,
    domain: CUBE,
    radii: { min: 0.15, max: 0.4, exponent: 3 },
  });
  const result = meshNetwork(fractures, { size: 0.12, domain });
  const { mesh, report, faces } = result;
  expect(report.unmet).toEqual([]);
  expect(clustersOf(mesh)).toBe(
    clustersOf(meshNetwork(fractures, { size: 0.3, domain, method: 'exact', matrix: false }).mesh),
  );
  const triangles = fractureTriangles(mesh);
  expect(sum(triangles.map(({ area }, i) => area * faces[i].areaFactor))).toBeCloseTo(report.area.input, 4);
  const sets = mesh.cellAttributes.find(({ name }) => name === 'set').values;
  for (const { row, fracture } of triangles) expect(sets[row]).toBe(fractures[fracture].attributes.set);
  expect(new Set(mesh.regionNames.values())).toEqual(
    new Set(['left', 'right', 'front', 'back', 'bottom', 'top', 'fractures']),
  );
  expect(new Set(mesh.tagNames.values())).toEqual(new Set(['intersections']));
  expect(networkAccountOf(fractures, result)).toMatchObject({
    format: 'meshwright-account',
    version: 1,
    traces: 25,
    edges: [],
  });
});

test('adapt keeps the fractures', () => {
  const { mesh } = meshed([level(0.43, undefined, { aperture: 0.01 }), upright(0.51, 0.2, 0.8)], { size: 0.3 });
  const finer = adapt(mesh, { metric: 0.2 }).mesh;
  expect(sum(fractureTriangles(finer).map(({ area }) => area))).toBeCloseTo(
    sum(fractureTriangles(mesh).map(({ area }) => area)),
    2,
  );
  const { values } = finer.cellAttributes.find(({ name }) => name === 'aperture');
  for (const { row, fracture } of fractureTriangles(finer))
    expect(values[row]).toBe(fracture === 0 ? 0.01 : Number.NaN);
});

test('what is outside or on a wall is accounted for', () => {
  const { report } = meshed([
    level(0.5, [0.5, 0.25, 1.5, 0.75]),
    level(2),
    level(0),
    sheet([-1, -1, 0.7], [3, 0, 0], [0, 3, 0]),
  ]);
  expect(report.dropped.map(({ trace, reason, area, whole }) => [trace, reason, +area.toFixed(5), whole])).toEqual([
    [1, 'outside', 0.25, false],
    [2, 'outside', 0.36, true],
    [4, 'outside', 8, false],
    [3, 'on-boundary', 0.36, true],
  ]);
  expect(report.connectedSides.after).toHaveLength(6);
});

test('overlapping fractures add their conductances', () => {
  const { faces } = meshed(
    [level(0.47, undefined, { aperture: 1 }), level(0.47, [0.5, 0.41, 0.9, 0.93], { aperture: 2 })],
    { method: 'exact' },
  );
  const shared = faces.find(({ traces }) => traces.length > 1);
  expect(shared).toMatchObject({
    traces: [1, 0],
    overlap: { aperture: expect.closeTo(1.5, 9), conductance: expect.closeTo(9 / 8, 9) },
  });
});

test('cells grow away from the fractures', () => {
  const [even, graded] = [0.05, undefined].map(
    (maxSize) => meshed([level(0.2, [0.1, 0.1, 0.3, 0.3])], { size: 0.05, maxSize }).report,
  );
  expect(graded.cells).toBeLessThan(even.cells / 5);
  expect(graded.fractureFaces / even.fractureFaces).toBeCloseTo(1, 0);
  expect(graded.unmet).toEqual([]);
});

test('a curved fault in a round domain, with a well through it, in map coordinates', () => {
  const far = (point) => point.map((x, k) => x + [5e5, 6e6, -2000][k]);
  const grid = Array.from({ length: 49 }, (_, v) => [(v % 7) * 0.4 - 1.2, Math.floor(v / 7) * 0.4 - 1.2]);
  const triangles = grid.flatMap((_, v) => (v % 7 < 6 && v < 42 ? [v, v + 1, v + 8, v, v + 8, v + 7] : []));
  const fault = { corners: grid.map(([x, y]) => far([x, y, 0.2 * Math.sin(2 * x) * y])), triangles };
  const wells = [{ name: 'P1', points: [far([0.1, 0.2, 2]), far([0.1, 0.2, 0.5]), far([0.3, 0.1, -0.6])] }];
  const { mesh, report } = meshNetwork([fault], { size: 0.3, domain: sphere(1, far([0, 0, 0]), 6), wells });
  expect(report.unmet).toEqual([]);
  expect(check(mesh).valid).toBe(true);
  expect(report.area.before / Math.PI).toBeCloseTo(1, 0.7);
  expect(report.area.before + sum(report.dropped.map(({ area }) => area))).toBeCloseTo(report.area.input, 4);
  expect(report.wells).toMatchObject([{ name: 'P1', traces: [1], length: { after: expect.closeTo(1.59, 1) } }]);
  const [, bend, end] = wells[0].points;
  for (const point of pointsOf(
    mesh.coords,
    mesh.lines.filter((_, i) => mesh.tagNames.get(mesh.lineTags[i >> 1]) === 'P1'),
  )) {
    const off = cross(minus(point, bend), point[2] > bend[2] ? [0, 0, 1] : minus(end, bend));
    expect(Math.sqrt(dot(off, off))).toBeLessThan(1e-4);
  }
});

test('discs have their P32 and the spread of their set', () => {
  const sets = [{ dipDirection: 90, dip: 60, kappa: 20 }];
  const { fractures } = generateDiscs({ p32: 4, domain: CUBE, sets, radii: { min: 0.03, max: 0.05, exponent: 3 } });
  const normals = fractures.map(({ corners }) =>
    corners
      .slice(2)
      .map((c, i) => cross(minus(corners[i + 1], corners[0]), minus(c, corners[0])))
      .reduce((p, q) => p.map((x, k) => x + q[k])),
  );
  expect(sum(normals.map((n) => Math.sqrt(dot(n, n)) / 2))).toBeCloseTo(4, 1.5);
  const cosines = normals.map((n) => dot(n, [Math.sqrt(3) / 2, 0, 0.5]) / Math.sqrt(dot(n, n)));
  expect(sum(cosines) / cosines.length).toBeCloseTo(1 - 1 / 20, 2);
});

test('bad input names its cause', () => {
  const refusal = (corners) => () => meshed([{ id: 'F', corners }]);
  expect(
    refusal([
      [0, 0, 0],
      [1, 0, 0],
      [1, 1, 0.2],
      [0, 1, 0],
    ]),
  ).toThrow('fracture F: it is not flat');
  expect(
    refusal([
      [0, 0, 0],
      [1, 1, 0],
      [1, 0, 0],
      [0, 1, 0],
    ]),
  ).toThrow('crosses itself');
  expect(
    refusal([
      [0, 0, 0],
      [1, 1, 0],
    ]),
  ).toThrow('needs three');
  expect(() => meshNetwork([level(0.5)], { size: 1 })).toThrow('span no volume');
  expect(() => meshed([level(0.5)], { size: 1e-4 })).toThrow('more than the limit');
  expect(() => meshed([level(0.5)], { method: 'gabriel' })).toThrow('preserve or exact');
});
