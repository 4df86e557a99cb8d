import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  Basin,
  compactedThickness,
  extrude,
  horizonThrough,
  meshData,
  meshFractures,
  physicalThickness,
  stretchOf,
  thicken,
  toData,
} from '../../src/index.ts';
import { readAsciiGrid } from '../../src/io/index.ts';
import { cellVolumes } from '../../src/mesh/cell-volumes.ts';
import { volumeBlocks } from '../../src/mesh/volume-cells.ts';
import { loadMesh } from '../../src/node/index.ts';
import { scratch } from '../cli/run.js';
import { circle } from '../maps/shapes.js';
import { bytes, forAll, grid, segment } from '../support.js';

const plan = (quads) =>
  meshFractures([segment(2, 3, 8, 6)], {
    size: 1,
    maxSize: 2,
    domain: [0, 0, 10, 10],
    quads,
    wells: [{ at: [7, 2], name: 'W' }],
  }).mesh;
const field = (list, name) => list.find((one) => one.name === name).values;
const keyOf = (corners) => `${[...corners].sort((p, q) => p - q)}`;

/** Expects positive cells that meet face to face, with every open face tagged, and fractures between two cells. */
function expectConforming(mesh) {
  const counts = new Map();
  for (const { vertices, width, faces, count } of volumeBlocks(mesh.volume)) {
    for (let row = 0; row < count; row++)
      for (const key of faces.map((face) => keyOf(face.map((k) => vertices[row * width + k]))))
        counts.set(key, (counts.get(key) ?? 0) + 1);
  }
  const triangles = mesh.triangles.length / 3;
  const wanted = new Map(
    Array.from(mesh.regions, (tag, i) => [
      keyOf(
        i < triangles
          ? mesh.triangles.subarray(3 * i, 3 * i + 3)
          : mesh.quads.subarray(4 * (i - triangles)).subarray(0, 4),
      ),
      tag > 1000 ? 2 : 1,
    ]),
  );
  expect(
    [...new Set([...counts.keys(), ...wanted.keys()])].filter((key) => counts.get(key) !== (wanted.get(key) ?? 2)),
  ).toEqual([]);
  expect(cellVolumes(mesh.coords, mesh.volume).every((volume) => volume > 0)).toBe(true);
}

describe.each([
  [false, false],
  [true, false],
  [false, true],
  [true, true],
])('quads %s, tetrahedra %s', (quads, tets) => {
  const base = plan(quads);

  test('units between planes have exact volumes, in either order', () => {
    const horizons = [(x) => 5 + 0.1 * x, (_, y) => 0.2 * y, -3];
    for (const order of ['slice', 'toReversed']) {
      const { mesh, report } = extrude(base, {
        horizons: horizons[order](),
        layers: [2, 3][order](),
        units: ['sand', 'clay'][order](),
        tets,
      });
      expect(report.units).toMatchObject([
        { name: 'sand', layers: 2, volume: expect.closeTo(450, 10) },
        { name: 'clay', volume: expect.closeTo(400, 10) },
      ]);
      expect([report.hexahedra > 0, report.tetrahedra > 0]).toEqual([quads && !tets, tets]);
      expect([...mesh.tagNames.values(), mesh.lineTags.length]).toEqual(['W', 5]);
      expect(new Set(mesh.regionNames.values())).toEqual(
        new Set(['front', 'right', 'back', 'left', 'bottom', 'top', 'fractures']),
      );
      expectConforming(mesh);
    }
  });

  test('units that pinch out still conform, and fill the same volume', () => {
    forAll(fc.tuple(fc.nat(600), fc.nat(600)), 6, ([a, b]) => {
      const wavy = (turn) => (x, y) => Math.max(-4, 3 * Math.sin(0.6 * x + turn / 100) * Math.cos(0.5 * y) - 1);
      const { mesh, report } = extrude(base, { horizons: [0, wavy(a), wavy(b), -4], layers: 2, tets });
      expect(report.volume).toBeCloseTo(400, 9);
      expect(report.units[0].pinched * report.crossings).toBeGreaterThan(0);
      expectConforming(mesh);
    });
  });
});

test('horizons from points and from a raster reproduce a plane', () => {
  const through = horizonThrough(
    [
      [0, 0],
      [10, 0],
      [10, 10],
      [0, 10],
      [3, 4],
    ].flatMap(([x, y]) => [x, y, 2 * x - y]),
  );
  const raster = readAsciiGrid(
    bytes(
      'NCOLS 3\r\nNROWS 2\r\nXLLCORNER -5\r\nYLLCORNER -5\r\nCELLSIZE 10\r\nNODATA_value -1\r\n-10 10 -1\r\n0 20 -1\r\n',
    ),
  );
  expect([through(7, 1), raster(7, 1), through(12, 5), raster(14, 5)]).toEqual(
    [13, 13, 15, 15].map((z) => expect.closeTo(z, 12)),
  );
  expect(() => extrude(grid(1), { horizons: [100, (x, y) => raster(30 * x, y)] })).toThrow(
    /horizon 2 has no height at \(1, 0\)/,
  );
  expect(() => readAsciiGrid(bytes('ncols 2\nnrows 2\nxllcenter 0\nyllcenter 0\ncellsize 1\n1 2 3'))).toThrow(
    /3 values/,
  );
});

describe('compaction', () => {
  const athy = (depth) => 0.05 + 0.45 * Math.exp(-depth / 300);
  /** The physical depth of a compacted one under that law, in closed form. */
  const depthOf = (solid) => (solid + 300 * Math.log((1 - athy(solid)) / 0.5)) / 0.95;

  test('the column map and its inverse have their known values', () => {
    expect(compactedThickness(() => stretchOf(0.5), 0, 120)).toBeCloseTo(60, 12);
    const stretch = (depth) => stretchOf(athy(depth));
    expect(physicalThickness(stretch, 0, 2000) / depthOf(2000)).toBeCloseTo(1, 13);
    expect(compactedThickness(stretch, 100, depthOf(900) - depthOf(100)) / 800).toBeCloseTo(1, 13);
  });

  test('layers keep their solid as sediment falls, and the mesh velocity moves them', () => {
    const basin = new Basin(grid(2), {
      horizons: [0, (x) => -100 - 50 * x],
      layers: 2,
      porosity: (_x, _y, depth) => athy(depth),
      sedimentation: (x, _, t) => 20 * x * t,
      layerThickness: 60,
    });
    let before = basin.snapshot();
    for (let step = 0; step < 12; step++) {
      basin.advance(0.5);
      const { mesh, report } = basin.snapshot();
      for (const [i, solid] of before.report.solids.toReversed().entries())
        expect(Math.abs(report.solids.at(-1 - i) / solid - 1)).toBeLessThan(1e-12);
      const [depths, velocity] = ['compacted_depth', 'velocity'].map((name) => field(mesh.vertexAttributes, name));
      for (const [v, depth] of depths.entries())
        expect(Math.abs(mesh.coords[3 * v + 2] + depthOf(depth))).toBeLessThan(1e-12 * (1 + depth));
      expect(before.mesh.coords.at(-1) + 0.5 * velocity.at(-1)).toBeCloseTo(mesh.coords.at(-1), 11);
      expect(report.load).toBeLessThan(60);
      before = { mesh, report };
    }
    // At x = 1, sediment 360 thick has fallen, half of it solid.
    const solid = compactedThickness((depth) => stretchOf(athy(depth)), 0, 150) + 180;
    expect(before.mesh.coords.at(-1)).toBeCloseTo(-depthOf(solid), 9);
    expect(before.report.layers).toBeGreaterThan(4);
  });

  test('a reactive part that dissolves takes its share of the thickness', () => {
    const basin = new Basin(grid(1), {
      thickness: 120,
      porosity: () => 0.5,
      reactive: (_x, _y, _z, t) => 0.2 * (1 - t),
    });
    expect(basin.snapshot(true).report.volume).toBeCloseTo(48, 11);
    basin.advance(1);
    const { mesh, report } = basin.snapshot();
    expect([report.volume, field(mesh.volume.attributes, 'porosity')[0]]).toEqual([
      expect.closeTo(96, 11),
      expect.closeTo(0.5, 13),
    ]);
  });
});

describe('shells', () => {
  test('a ring of 100 segments gives 200 quads, and folds if it is too thick', () => {
    const ring = circle(0, 0, 1, 100);
    const { report } = thicken([[...ring, ring[0]]], { thickness: 0.2, layers: 2 });
    expect([report.cells, report.area]).toEqual([200, expect.closeTo(50 * Math.sin(Math.PI / 50) * 0.4, 11)]);
    expect(() => thicken([[...ring, ring[0]]], { thickness: 2.1 })).toThrow(/folds over/);
    expect(
      thicken([segment(0, 0, 1, 0).points, segment(0.5, 0.05, 1.5, 0.05).points], { thickness: 0.2 }).report.unmet,
    ).toHaveLength(1);
  });

  test('the normals are the L2 projection, which is not the mean', () => {
    // With the mass matrix [2 1 0; 1 4 1; 0 1 2] / 6, the first vertex gets (5 n₁ − n₂) / 4.
    const { mesh } = thicken(
      [
        [
          [0, 0],
          [1, 0],
          [1, 1],
        ],
      ],
      { thickness: 0.2 },
    );
    expect(mesh.coords[0] / mesh.coords[1]).toBeCloseTo(1 / 5, 10);
  });

  test('200 triangles give 1,000 prisms', () => {
    const { coords, triangles } = toData(grid(10));
    const xyz = Array.from({ length: 121 }, (_, v) => [
      Math.cos(coords[2 * v]),
      Math.sin(coords[2 * v]),
      coords[2 * v + 1],
    ]).flat();
    const { mesh, report } = thicken(meshData({ dimension: 3, coords: xyz, triangles }), { thickness: 0.1, layers: 5 });
    expect([report.prisms, report.volume, report.unmet]).toEqual([1000, expect.closeTo(0.1, 3), []]);
    expectConforming(mesh);
  });
});

test('the command takes numbers, formulas and files as horizons, and writes a series of a basin', async () => {
  const { json, run, path } = scratch();
  const square = resolve('meshes/square.mesh');
  writeFileSync(path('base.csv'), 'x,y,z\n0,0,-4\n1,0,-6\n1,1,-6\n0,1,-4\n');
  const { units } = json(`extrude ${square} --horizons 0;-1-max(x,0);base.csv --layers 1,2 -o a.vtu`);
  expect(units.map(({ volume }) => volume)).toEqual([expect.closeTo(1.5, 10), expect.closeTo(3.5, 10)]);
  expectConforming(await loadMesh(path('a.vtu')));
  expect(json(`extrude ${square} --thickness 120 --porosity 0.5 --compacted -o b.msh`).volume).toBeCloseTo(60, 9);
  expect(
    json(`extrude ${square} --thickness 1 --porosity 0.5 --sedimentation 1 --until 2 --steps 4 -o c.pvd`).layers,
  ).toBe(3);
  expect(run(`extrude ${square} --horizons 0;1;2 --layers 1,2,3 -o d.vtu`)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/need 2 numbers of layers/),
  });
});
