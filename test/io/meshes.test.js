import fc from 'fast-check';
import { expect, test } from 'vitest';
import { check, meshData, meshFractures, toData } from '../../src/index.ts';
import * as io from '../../src/io/index.ts';
import { Scanner } from '../../src/io/scan/scanner.ts';
import { planar } from '../../src/mesh/orient.ts';
import { bandwidth, renumber } from '../../src/mesh/renumber.ts';
import { writeSvg } from '../../src/view/index.ts';
import { bytes, forAll, grid, segment } from '../support.js';
import { FORMS, roundTrip, sample } from './sample.js';

const text = (written) => new TextDecoder().decode(written);
const read = (name, content, options) =>
  io.readMesh(name, typeof content === 'string' ? bytes(content) : content, options);
const cornersOf = ({ coords, dimension, triangles }) =>
  Array.from({ length: triangles.length / 3 }, (_, t) =>
    [0, 1, 2].map((k) => [0, 1].map((axis) => coords[dimension * triangles[3 * t + k] + axis])),
  );

const CELLS = ['coords', 'triangles', 'quads'];
const TAGS = [...CELLS, 'regions', 'lines', 'lineTags', 'tagNames', 'regionNames'];
const ALL = [...TAGS, 'vertexAttributes', 'cellAttributes', 'lineAttributes'];
const KEPT = {
  gmsh: ALL,
  gmsh22: ALL,
  vtu: ALL,
  vtk: ALL,
  medit: TAGS,
  freefem: TAGS,
  triangle: TAGS,
  obj: CELLS,
  off: CELLS,
  ply: [...CELLS, 'vertexAttributes'],
  stl: [],
};

test.each(FORMS)('%s as %j gives back every number that it holds', async (name, options) => {
  const data = sample({ quads: !/stl|ele/.test(name) && options.format !== 'freefem' });
  const back = planar(await roundTrip(data, name, options));
  for (const key of KEPT[back.format]) expect(back[key], key).toEqual(data[key]);
  const lost = io.losses(back.format, data, options);
  expect(lost.length === 0).toBe(KEPT[back.format] === ALL);
  if (back.format !== 'stl' || !options.binary) expect(cornersOf(back).sort()).toEqual(cornersOf(data).sort());
  if (!lost.some((what) => /^(regions|numbers)/.test(what))) expect(back.regions).toEqual(data.regions);
});

test.each(FORMS.filter(([name, { binary }]) => !(binary && name === 'a.stl')))(
  '%s as %j holds a mesh of many blocks',
  async (name, options) => {
    const data = toData(grid(72));
    const pieces = [];
    const back = await roundTrip(data, name, options);
    expect(String(cornersOf(back))).toBe(String(cornersOf(data)));
    if (name !== 'a.vtk') return;
    const rest = io.writeVtk(data, { ...options, sink: (piece) => pieces.push(piece.slice()) });
    expect([pieces.length > 0, Buffer.concat([...pieces, rest]).equals(io.writeVtk(data, options))]).toEqual([
      true,
      true,
    ]);
  },
);

test('decimals are read as the nearest double', () => {
  const digits = fc.tuple(fc.bigInt({ min: 0n, max: 10n ** 22n }), fc.integer({ min: -50, max: 25 }));
  forAll(
    fc.array(fc.tuple(fc.double({ noNaN: true, noDefaultInfinity: true }), fc.noBias(digits)), { minLength: 100 }),
    30,
    (pairs) => {
      const words = pairs.flatMap(([x, [whole, power]]) => [
        `${x}`,
        x.toExponential(16),
        `0.${whole}e${power}`,
        `-${whole}.5`,
      ]);
      words.push('9007199254740993', '900719925474099.3e1', '1.00000000000000011102230246251565', '.5', '5.');
      expect([...new Scanner(bytes(words.join(' '))).array('f64', words.length)]).toEqual(words.map(Number));
    },
  );
});

test.each(['gmsh', 'gmsh22'])('%s keeps the tag of each fracture, and tags below 1', async (format) => {
  const data = toData(meshFractures([segment(0.1, 0, 9, 7), segment(0, 6, 8, 1)], { size: 2 }).mesh);
  data.regions.fill(-3, 5).fill(0, 9);
  const { regions, lineTags, tagNames } = await roundTrip(data, 'a.msh', { format });
  expect({ regions, lineTags, tagNames }).toEqual({
    regions: data.regions,
    lineTags: data.lineTags,
    tagNames: data.tagNames,
  });
});

const OLD =
  '$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n5\n10 0 0 0\n7 1 0 0\n900000 1 1 0\n4 0 1 0\n5 9 9 0\n$EndNodes\n';

test('sparse numbers and unused nodes load, and an element in two groups counts once', async () => {
  const warnings = [];
  const elements =
    '$Elements\n4\n1 2 2 1 6 10 7 900000\n2 2 2 2 6 10 7 900000\n3 2 2 1 6 10 900000 4\n4 2 2 2 6 10 900000 4\n$EndElements';
  const data = await read('A.MSH', OLD + elements, { onWarning: (message) => warnings.push(message) });
  expect([data.format, data.dimension, [...data.triangles], [...data.regions]]).toEqual([
    'gmsh22',
    2,
    [0, 1, 2, 0, 2, 3],
    [1, 1],
  ]);
  expect(warnings).toEqual([expect.stringContaining('several physical groups')]);
});

test('cells turn counter-clockwise one by one, unless the mesh is folded', () => {
  const coords = [0, 0, 1, 0, 1, 1, 0, 1];
  expect(check(planar(meshData({ coords, triangles: [0, 1, 2, 0, 3, 2] }))).valid).toBe(true);
  const folded = meshData({ coords: coords.with(6, 0.9).with(7, 0.1), triangles: [0, 1, 2, 0, 2, 3] });
  expect(planar(folded).triangles).toEqual(folded.triangles);
});

test('the boundary of volume cells faces outwards', async () => {
  const file =
    'MeshVersionFormatted 2 Dimension 3 Vertices 5 0 0 0 0 1 0 0 0 0 1 0 0 0 0 1 0 0 0 -1 0\nTetrahedra 2\n1 2 3 4 8\n1 2 3 5 8\nEnd';
  const { coords: p, triangles, regions } = await read('a.mesh', file, { boundary: true });
  const volume = (a, b, c) =>
    [0, 1, 2].reduce(
      (sum, i) =>
        sum + p[a + i] * (p[b + ((i + 1) % 3)] * p[c + ((i + 2) % 3)] - p[b + ((i + 2) % 3)] * p[c + ((i + 1) % 3)]),
      0,
    );
  expect([...regions]).toEqual(Array(6).fill(8));
  expect(regions.reduce((sum, _, t) => sum + volume(...triangles.slice(3 * t, 3 * t + 3).map((v) => 3 * v)), 0)).toBe(
    2,
  );
});

test('an OBJ has groups, relative numbers and concave faces', async () => {
  const data = await read(
    'a.obj',
    'v 0 2 0\nv 0 0 0\nv 2 0 0\nv 2 1 0\nv 1 1 0\nv 1 2 0\ng L shape\nf -1/1 1//2 2/1/1 \\\n3 4 5\n',
  );
  expect([data.dimension, [...data.regionNames]]).toEqual([3, [[1, 'L shape']]]);
  expect(check(planar(data))).toMatchObject({ valid: true, cells: 4, area: 3 });
});

test('a PLY without faces is points with fields', async () => {
  const header =
    'ply\nformat ascii 1.0\nelement vertex 2\nproperty float x\nproperty float y\nproperty float z\nproperty uchar red\nend_header\n';
  const { coords, regions, vertexAttributes } = await read('a.ply', `${header}1 2 3 255\n4 5 6 0\n`);
  expect([[...coords], regions.length, [...vertexAttributes[0].values]]).toEqual([[1, 2, 3, 4, 5, 6], 0, [255, 0]]);
});

test('a legacy VTK has strips, polylines and pixels', async () => {
  const head =
    '# vtk DataFile Version 3.0\n\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 6 float\n0 0 0 1 0 0 0 1 0 1 1 0 0 2 0 1 2 0\n';
  const data = await read(
    'a.vtk',
    `${head}CELLS 3 14\n4 1 3 0 2\n4 2 3 4 5\n3 0 1 3\nCELL_TYPES 3\n6 8 4\nCELL_DATA 3\nSCALARS tag int\nLOOKUP_TABLE default\n7 8 9\n`,
  );
  expect([data.triangles, data.quads, data.lines, data.regions, data.lineTags].map(String)).toEqual([
    '1,3,0,0,3,2',
    '2,3,5,4',
    '0,1,1,3',
    '7,7,8',
    '9,9',
  ]);
});

test.each(
  FORMS.filter(([name, { binary, compress, appended }]) => !binary && !compress && !appended && name !== 'a.meshb'),
)('%s as %j reads the same from Windows, an old Mac and Fortran', async (name, options) => {
  const files = await io.writeMesh(name, sample(), options);
  const saved = (change) =>
    io.readMesh(name, change(text(files.get(name))), {
      beside: (extension) => change(text(files.get(`a${extension}`))),
    });
  const clean = await saved(bytes);
  for (const change of [
    (file) => bytes(`\ufeff${file.replaceAll('\n', '\r\n')}`),
    (file) => Buffer.from(`\ufeff${file}`, 'utf16le'),
    (file) => Buffer.from(file.replaceAll('\n', '\r'), 'latin1'),
    (file) => bytes(file.replace(/(\d\.\d{5,}) /g, '$1D+00\t')),
  ])
    expect(await saved(change)).toEqual(clean);
});

test('names stay text', async () => {
  const name = '=<b>"&\n$EndPhysicalNames\n*NODE';
  const field = { name, components: 1, values: Float64Array.of(1, 2) };
  const named = meshData({ ...toData(grid(1)), cellAttributes: [field], regionNames: new Map([[0, name]]) });
  for (const [file, options] of FORMS) expect((await roundTrip(named, file, options)).regions.length).toBe(2);
  expect(io.readVtu(io.writeVtu(named)).regionNames.get(0)).toBe(name.replaceAll('\n', ' '));
  expect(io.readVtk(io.writeVtk(named)).cellAttributes[0].name).toBe(name);
  expect(io.readGmsh(io.writeGmsh(named)).regionNames.get(0)).toBe("=<b>'& $EndPhysicalNames *NODE");
  expect(JSON.parse(text(io.writeGeoJson(named))).features[1].properties).toEqual({ region: 0, name, [name]: 2 });
  expect(text(io.writeAbaqus(named))).toMatch(/ELSET=region_\w+\n1, 2\n$/);
  for (const markup of [
    io.writeVtu(named),
    writeSvg(named, { colourBy: name, marks: [{ at: [0, 0], kind: 'made', label: name }] }),
  ])
    expect(text(markup)).not.toContain('<b>');
});

test('Abaqus gets numbers of at most 20 characters', () => {
  const coords = [-1.2345678901234566e-7, 1 / 3, 1, -0.012345678901234567, 0, 1];
  const numbers = text(io.writeAbaqus(meshData({ coords, triangles: [0, 1, 2] })))
    .split('\n')
    .slice(3, 6)
    .flatMap((line) => line.split(', ').slice(1));
  expect(Math.max(...numbers.map(({ length }) => length))).toBe(20);
  expect(numbers.map(Number)).toEqual(coords.with(0, expect.closeTo(coords[0], 20)));
});

test('renumbering narrows the band, and keeps each value at its place', () => {
  const { coords, triangles } = toData(grid(20));
  const scatter = (v) => (v * 100) % 441;
  const scattered = new Float64Array(coords.length);
  for (let v = 0; v < 441; v++) scattered.set(coords.subarray(2 * v, 2 * v + 2), 2 * scatter(v));
  const given = meshData({
    coords: scattered,
    triangles: triangles.map(scatter),
    regions: triangles.slice(0, 800).map((_, t) => t),
    vertexAttributes: [{ name: 'at', components: 2, values: scattered }],
  });
  const result = renumber(given);
  expect([bandwidth(given) > 300, bandwidth(result) <= 22]).toEqual([true, true]);
  expect(result.vertexAttributes[0].values).toEqual(result.coords);
  const before = cornersOf(given);
  expect(cornersOf(result)).toEqual(Array.from(result.regions, (t) => before[t]));
});
