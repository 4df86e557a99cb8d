import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { footOnTriangle } from '../../src/geometry/triangle.ts';
import { check, meshData, remesh, repairSurface, toData, toMesh, validate } from '../../src/index.ts';
import { loadCad, loadMesh } from '../../src/node/index.ts';
import { deflectionFor } from '../../src/surface/deflection.ts';
import { scratch } from '../cli/run.js';
import { forAll, shared, testWithData } from '../support.js';
import { boxSoup, cornersOf, largest, samplesOf, sheet, torus, verticesOf, volumeOf } from './shapes.js';

/** By trying every triangle. */
function farthestFrom(mesh, points) {
  const [{ coords, triangles }, foot] = [toData(mesh), new Float64Array(3)];
  return largest(points, (point) => {
    let least = Infinity;
    for (let h = 0, at = Float64Array.from(point); h < triangles.length; h += 3) {
      footOnTriangle(coords, triangles[h], triangles[h + 1], triangles[h + 2], at, 0, foot);
      least = Math.min(least, foot[0]);
    }
    return Math.sqrt(least);
  });
}

test('the foot on a triangle is inside, on a side or at a corner', () => {
  const [coords, foot] = [Float64Array.of(0, 0, 0, 2, 0, 0, 0, 2, 0), new Float64Array(3)];
  const found = [
    [0.5, 1, 3],
    [2, 2, 0],
    [-3, -4, 0],
  ].map((point) => [footOnTriangle(coords, 0, 1, 2, Float64Array.from(point), 0, foot), ...foot]);
  expect(found).toEqual([
    [6, 9, 0.25, 0.5],
    [1, 2, 0.5, 0.5],
    [3, 25, 0, 0],
  ]);
});

test('the reported distance bounds the true one closely, for every goal and place', () => {
  const goals = fc.constantFrom(
    { tolerance: '1%' },
    { tolerance: '0.6%', anisotropy: 0 },
    { size: '12%', anisotropy: 0 },
    { cells: 150 },
  );
  forAll(fc.tuple(fc.integer({ min: 2, max: 9 }), fc.constantFrom(0, 6e6), goals), 8, ([waves, shift, goal]) => {
    const given = toMesh(
      sheet(13, 11, (u, v) => [shift + u, v + 0.1 * u * u, 0.1 * Math.sin(waves * u) * Math.cos(5 * v)]),
    );
    const { mesh, report } = remesh(given, goal);
    expect([validate(mesh), report.unmet, report.euler]).toEqual([[], [], 1]);
    expect(farthestFrom(given, verticesOf(mesh))).toBeLessThan(1e-8);
    const sampled = Math.max(farthestFrom(given, samplesOf(mesh)), farthestFrom(mesh, samplesOf(given)));
    expect(sampled).toBeLessThanOrEqual(report.distance + 1e-8);
    expect(sampled).toBeGreaterThan(0.8 * report.distance);
    if (goal.tolerance) expect(100 * report.distanceShare).toBeLessThanOrEqual(Number.parseFloat(goal.tolerance));
  });
});

test('regions, tags and fields are carried over', () => {
  const given = sheet(8, 8, (u, v) => [u, v, 0.2 * u * u]);
  const regions = given.triangles.filter((_, h) => h % 3 === 0).map((v) => (v % 9 < 4 ? 7 : 3));
  const vertexAttributes = [
    {
      name: 'f',
      components: 1,
      values: Float64Array.from({ length: 81 }, (_, v) => 2 * given.coords[3 * v] - given.coords[3 * v + 1]),
    },
  ];
  const cellAttributes = [{ name: 'k', components: 1, values: Float64Array.from(regions, (region) => region / 2) }];
  const lines = [0, 1, 2, 3, 4, 5, 6, 7].flatMap((v) => [v, v + 1]);
  const parts = {
    regions,
    vertexAttributes,
    cellAttributes,
    lines,
    lineTags: Array(8).fill(5),
    tagNames: new Map([[5, 'inlet']]),
  };
  const { mesh } = remesh({ ...given, ...parts }, { size: 0.07, anisotropy: 0 });
  const [data, points] = [toData(mesh), verticesOf(mesh)];
  for (const [v, [x, y]] of points.entries()) expect(data.vertexAttributes[0].values[v]).toBeCloseTo(2 * x - y, 12);
  for (const [t, corners] of cornersOf(mesh).entries()) {
    const region = corners.some(([x]) => x < 0.5 - 1e-9) ? 7 : 3;
    expect([data.regions[t], data.cellAttributes[0].values[t]]).toEqual([region, region / 2]);
  }
  const onInlet = Array.from(data.lineTags, (_, i) => [0, 1].every((end) => points[data.lines[2 * i + end]][1] === 0));
  expect(Array.from(data.lineTags, (tag) => data.tagNames.get(tag) === 'inlet')).toEqual(onInlet);
});

test('the two sides of a thin wall stay apart', () => {
  const wall = sheet(60, 6, (u, v) => {
    const [along, side] = [Math.cos(2 * Math.PI * u), Math.sin(2 * Math.PI * u)];
    return [along, v, 0.3 * along ** 2 + 0.004 * side];
  });
  const { report } = remesh(wall, { size: 0.25, anisotropy: 0, creaseAngle: 100 });
  expect(report).toMatchObject({ selfIntersections: 0, euler: 0, unmet: [] });
});

test('a least angle is reached on a thin plate, or its miss is reported', () => {
  const { mesh, report } = remesh(boxSoup([1, 0.7, 0.03]), { tolerance: '0.1%', minAngle: 25 });
  expect([report.unmet, check(toData(mesh)).minAngle >= 25]).toEqual([[], true]);
  expect(volumeOf(mesh)).toBeCloseTo(0.021, 12);
  const wedge = { coords: [0, 0, 0, 1, 0, 0, 1, 0.1, 0], triangles: [0, 1, 2] };
  expect(remesh(wedge, { size: 0.2, minAngle: 25 }).report.unmet).toMatchObject([
    { bound: 'min-angle', at: [0, 0, 0] },
  ]);
});

test('a dirty soup becomes a closed solid that faces outward, and each repair is counted', () => {
  const { coords, triangles } = boxSoup();
  coords[0] += 1e-8;
  triangles.splice(3, 3, 5, 4, 3);
  triangles.push(6, 7, 8, 0, 0, 1);
  const { mesh, report } = repairSurface(meshData({ dimension: 3, coords: [...coords, 9, 9, 9], triangles }));
  expect(report).toMatchObject({
    weldedVertices: 28,
    unusedVertices: 1,
    degenerateFaces: 1,
    repeatedFaces: 1,
    turnedFaces: 1,
  });
  expect([validate(mesh), mesh.vertexCount]).toEqual([[], 8]);
  expect(volumeOf(mesh)).toBeCloseTo(1, 6);
});

test('T-junctions are sewn, and what is not manifold is split', () => {
  const square = [0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0];
  const tee = remesh(
    { coords: [...square, 1, 0.3, 0, 2, 0.5, 0], triangles: [0, 1, 2, 0, 2, 3, 1, 5, 4, 4, 5, 2] },
    { size: 0.3 },
  ).report;
  expect(tee).toMatchObject({ components: 1, euler: 1, repair: { sewnVertices: 1 } });
  const fin = remesh(
    { coords: [...square, 0.5, 0.5, 1], triangles: [0, 1, 2, 0, 2, 3, 0, 2, 4] },
    { size: 0.3 },
  ).report;
  expect(fin).toMatchObject({ unmet: [], repair: { splitEdges: 1 } });
  const band = sheet(24, 2, (u, v) => {
    const [turn, across] = [2 * Math.PI * u, 0.4 * (v - 0.5)];
    return [Math.cos, Math.sin]
      .map((f) => f(turn) * (1 + across * Math.cos(turn / 2)))
      .concat(across * Math.sin(turn / 2));
  });
  const { mesh, report } = remesh(band, { size: 0.15, anisotropy: 0 });
  expect([validate(mesh), report.repair.splitEdges > 0]).toEqual([[], true]);
});

test('check finds crossing and overlapping triangles, but not touching ones', () => {
  const faultsWith = (second) =>
    check(
      meshData({ dimension: 3, coords: [0, 0, 0, 2, 0, 0, 0, 2, 0, ...second], triangles: [0, 1, 2, 3, 4, 5] }),
    ).faults.join();
  expect(faultsWith([0.5, 0.5, -1, 0.5, 0.5, 1, 3, 3, 0])).toMatch(/self-intersections: 1/);
  expect(faultsWith([0.5, 0.5, 0, 3, 0.5, 0, 0.5, 3, 0])).toMatch(/self-intersections: 1/);
  expect(faultsWith([0.5, 0.5, 0, 0.5, 0.5, 1, 1, 0.5, 1])).toBe('');
  expect(check(toData(repairSurface(meshData(sheet(20, 12, torus))).mesh)).valid).toBe(true);
});

test('the command writes a mesh that check passes, and refuses a missing goal', () => {
  const { run, json } = scratch();
  const line = 'remesh --implicit hypot(x,y,z)-0.7 --box -1,-1,-1,1,1,1 --resolution 12 -o a.vtu -o a.obj';
  const { cells, distanceShare } = json(`${line} --tolerance 1%`);
  expect(distanceShare).toBeLessThanOrEqual(0.01);
  expect(json('check a.vtu')).toMatchObject({ valid: true, cells });
  expect(json('remesh a.obj --cells 100 -o b.stl')).toMatchObject({ closed: true, unmet: [] });
  expect(run(line)).toMatchObject({ status: 2, stderr: expect.stringMatching(/give a tolerance, a size or both/) });
});

for (const [name, options, expected] of [
  ['fandisk.obj', {}, { closed: true, euler: 2, folds: 0 }],
  ['conrod.off', {}, { closed: true, euler: 2, repair: { repeatedFaces: 6 } }],
  ['angle_block.STL', { anisotropy: 0, minAngle: 20 }, { closed: true, euler: 0 }],
]) {
  testWithData(`${name} is remeshed within 0.1%`, async () => {
    const { mesh, report } = remesh(await loadMesh(shared(`surfaces/${name}`)), { tolerance: '0.1%', ...options });
    expect(report).toMatchObject({ ...expected, unmet: [] });
    expect([validate(mesh), report.cells < 2000, report.distanceShare <= 0.001]).toEqual([[], true, true]);
  });
}

for (const [name, tolerance, trouble] of [
  ['teapot.obj', '0.05%', 'ridges between the vertices'],
  ['plate_holes.STL', '3%', 'chamfers that could fold'],
  ['beetle.obj', '0.05%', 'sheets that nearly touch'],
]) {
  testWithData(`even triangles hold ${tolerance} without a new fault on ${trouble}`, async () => {
    const { report } = remesh(await loadMesh(shared(`surfaces/${name}`)), { tolerance, anisotropy: 0 });
    expect(report.unmet).toEqual([]);
    expect(100 * report.distanceShare).toBeLessThanOrEqual(Number.parseFloat(tolerance));
  });
}

testWithData('normals that wind along a straight line of a mesh draw no heap of flat triangles', async () => {
  const { report } = remesh(await loadMesh(shared('surfaces/fandisk.obj')), { size: 0.36, anisotropy: 3 });
  expect(report.angles6D.percentile).toBeGreaterThan(10);
  expect(report.angles.percentile).toBeGreaterThan(0.5);
});

for (const [name, faces, parts] of [
  ['model1.igs', 28, 1],
  ['as1_pe_203.brep', 184, 18],
]) {
  testWithData(`${name} comes out closed, with every face`, async () => {
    const options = { tolerance: '0.5%' };
    const { mesh, report } = remesh(
      await loadCad(shared(`cad/${name}`), { deflection: deflectionFor(options) }),
      options,
    );
    const { regions, cellAttributes } = toData(mesh);
    expect(report).toMatchObject({ closed: true, selfIntersections: 0, unmet: [] });
    expect([new Set(regions).size, new Set(cellAttributes[0].values).size]).toEqual([faces, parts]);
  });
}

test('a file that is no CAD file is refused', async () => {
  const file = scratch().path('a.step');
  writeFileSync(file, 'hello');
  await expect(loadCad(file, { deflection: { share: 0.01 } })).rejects.toThrow(/no faces/);
});

test('faces keep their regions when others before them are dropped', () => {
  const parts = { dimension: 3, coords: [0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0], regions: [9, 1, 2] };
  const { mesh } = repairSurface(meshData({ ...parts, triangles: [0, 0, 1, 0, 1, 2, 0, 2, 3] }));
  expect([...toData(mesh).regions]).toEqual([1, 2]);
});
