import { expect, test } from 'vitest';
import { check, meshData, toMesh } from '../../src/index.ts';
import * as io from '../../src/io/index.ts';
import { solShapes } from '../../src/io/medit/sol.ts';
import { boundaryOf } from '../../src/mesh/index.ts';
import { upright } from '../../src/mesh/orient.ts';
import { renumber } from '../../src/mesh/renumber.ts';
import { mirrorCell } from '../../src/mesh/volume-cells.ts';
import { writeSvg } from '../../src/view/index.ts';
import { bytes } from '../support.js';
import { FORMS, roundTrip } from './sample.js';
import { solid, volumesOf } from './solid.js';

const text = (written) => new TextDecoder().decode(written);
const total = (data) => volumesOf(data).reduce((sum, volume) => sum + volume);
const SHAPES = ['tetrahedra', 'pyramids', 'prisms', 'hexahedra'];

test.each(FORMS.filter(([name, { format }]) => /msh|mesh|vt/.test(name) && format !== 'freefem'))(
  '%s as %j gives back a volume of every shape',
  async (name, options) => {
    const data = solid();
    if (name.includes('mesh'))
      Object.assign(data, { vertexAttributes: [], cellAttributes: [], volume: { ...data.volume, attributes: [] } });
    const { format: _, ...back } = await roundTrip(data, name, options);
    expect(back).toEqual(data);
  },
);

test.each([
  ['a.msh', { format: 'freefem' }],
  ['a.ele', {}],
])('%s as %j gets tetrahedra that fit together', async (name, options) => {
  const back = await roundTrip(solid(), name, options);
  expect([total(back), Math.min(...volumesOf(back))]).toEqual([expect.closeTo(2), expect.closeTo(1 / 6)]);
  expect(check(boundaryOf(back))).toMatchObject({ valid: true, cells: 20 });
  expect([[...back.regions], back.regionNames.get(3), back.volume.regionNames.get(7)]).toEqual([
    [3, 8, 3, 3, 6, 6],
    'floor',
    'rock',
  ]);
  expect(io.losses(back.format, solid())).toContain('shapes of cells (3, each now several tetrahedra)');
});

test.each(['a.inp', 'a.su2'])('%s gives back the cells, and the faces by name', async (name) => {
  const data = solid();
  const back = await roundTrip(data, name);
  for (const shape of SHAPES) expect(back.volume[shape]).toEqual(data.volume[shape]);
  expect([back.triangles, back.quads]).toEqual(
    [data.triangles, data.quads].map((list) => expect.objectContaining({ length: list.length })),
  );
  expect(Array.from(back.regions, (tag) => back.regionNames.get(tag) ?? tag)).toEqual(['floor', 8, 'floor', 'contact']);
  if (name === 'a.inp')
    expect(Array.from(back.volume.regions, (id) => back.volume.regionNames.get(id) ?? id)).toEqual([
      'rock',
      2,
      'rock',
      1,
    ]);
});

test('a surface format gets the boundary, and says so', async () => {
  const back = await roundTrip(solid(), 'a.obj');
  expect([back.triangles.length / 3, back.quads.length / 4, toMesh(solid()).triangleCount]).toEqual([8, 6, 20]);
  expect(io.losses('obj', solid())[0]).toMatch(/^volume cells \(4\)/);
});

test("a picture of a volume has its near faces, in their tags' colours", () => {
  const data = solid();
  const paths = [...text(writeSvg(data)).matchAll(/d="M(.*)Z" fill="hsl\((\d+)/g)];
  expect(paths.length).toSatisfy((count) => count > 4 && count < 10);
  expect(paths.some(([, corners]) => corners.split(' ').length === 4)).toBe(true);
  data.triangles.set([4, 11, 10], 3);
  expect(new Set([...text(writeSvg(data)).matchAll(/hsl\((\d+)/g)].map(([, hue]) => hue)).size).toBe(2);
});

test('a tensor has the order of each format', () => {
  // xx xy yy xz yz zz
  const values = Float64Array.from({ length: 72 }, (_, i) => [11, 12, 22, 13, 23, 33][i % 6]);
  const data = { ...solid(), vertexAttributes: [{ name: 'm', components: 6, kind: 'tensor', values }] };
  expect(text(io.writeSol({ vertexAttributes: data.vertexAttributes }, 3))).toContain('1 3\n\n11 12 22 13 23 33\n');
  expect(text(io.writeVtu(data))).toContain('\n11 22 33 12 23 13\n');
  expect(text(io.writeGmsh(data))).toContain('\n1 11 12 13 12 22 23 13 23 33\n');
});

test('a .sol has the fields of each shape of cell', () => {
  const data = solid();
  const file = io.writeSol({ volumeAttributes: data.volume.attributes }, 3, solShapes(data));
  expect(text(file).match(/SolAt\w+\n1\n/g)).toHaveLength(4);
  expect(io.readSol(file, 'k').volumeAttributes).toEqual(data.volume.attributes);
});

test('cells that are inside out are turned, unless the mesh is folded', () => {
  const data = solid();
  for (const shape of SHAPES.slice(1)) mirrorCell(shape, data.volume[shape], 0);
  expect(volumesOf(data)).toEqual([1 / 6, -1 / 3, -1 / 2, -1]);
  expect(upright(data)).toEqual(solid());
  const folded = solid();
  folded.coords[34] = 0.2;
  expect(upright(folded)).toBe(folded);
});

test('renumbering keeps each cell with its region', () => {
  const data = solid({ mixed: false });
  const byRegion = (mesh) =>
    volumesOf(mesh).map(
      (volume, cell) => `${mesh.volume.regions[cell]} ${mesh.volume.attributes[0].values[cell]} ${volume}`,
    );
  expect(byRegion(meshData(renumber(data))).sort()).toEqual(byRegion(data).sort());
});

const POINTS = '4 3 0 0\n1 0 0 0\n2 1 0 0\n3 0 1 0\n4 0 0 1\n';
const SEEDS = '1\n1 .2 .2 .2\n1\n1 .1 .1 .1 -4 0.5\n';

test("TetGen's .poly and .smesh are read", () => {
  const poly = io.readComplex(
    'a.poly',
    bytes(`${POINTS}2 1 # facets\n2 1 7\n3 1 2\n3\n2 1 4\n1 .3 .3 0\n1\n3 2 3 4\n${SEEDS}`),
  );
  expect(poly).toEqual({
    points: [
      [0, 0, 0],
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, 1],
    ],
    facets: [
      {
        polygons: [
          [0, 1, 2],
          [0, 3],
        ],
        holes: [[0.3, 0.3, 0]],
        tag: 7,
      },
      { polygons: [[1, 2, 3]], holes: [], tag: 0 },
    ],
    holes: [[0.2, 0.2, 0.2]],
    regions: [{ at: [0.1, 0.1, 0.1], id: -4, maxVolume: 0.5 }],
  });
  const smesh = io.readComplex('a.smesh', bytes(`0 3 0 0\n1 1\n3 1 2 4 9\n${SEEDS}`), { beside: () => bytes(POINTS) });
  expect(smesh).toEqual({ ...poly, facets: [{ polygons: [[0, 1, 3]], tag: 9 }] });
  expect(() => io.readComplex('a.smesh', bytes(`${POINTS}1 0\n3 1 2 5\n`))).toThrow('line 7: there is no vertex 5');
});
