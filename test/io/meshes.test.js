import { expect, test } from 'vitest';
import { check, meshData, meshFractures, toData, toMesh } from '../../src/index.ts';
import * as io from '../../src/io/index.ts';
import { loadMesh } from '../../src/node/index.ts';
import { writeSvg } from '../../src/view/index.ts';
import { bytes, grid, segment, shared, testWithData } from '../support.js';

const traces = [
  { ...segment(5e5 + 0.1, 6.7e6, 5e5 + 9, 6.7e6 + 7), attributes: { aperture: 1e-4 / 3 } },
  segment(5e5, 6.7e6 + 6, 5e5 + 8, 6.7e6 + 1),
];
const data = toData(meshFractures(traces, { size: 1, quads: true }).mesh);
const text = (written) => new TextDecoder().decode(written);
const FORMATS = [
  ['Gmsh', io.writeGmsh, io.readGmsh, ['tagNames', 'regionNames', 'lineAttributes']],
  ['Medit', io.writeMedit, io.readMedit, []],
  ['VTK', io.writeVtu, io.readVtu, ['lineAttributes']],
];

test.each(FORMATS)('%s gives back every number', (_, write, read, extras) => {
  const back = read(write(data));
  for (const key of ['dimension', 'coords', 'triangles', 'quads', 'regions', 'lines', 'lineTags', ...extras])
    expect(back[key]).toEqual(data[key]);
  expect(check(toData(toMesh(back)))).toMatchObject({ valid: true, quads: data.quads.length / 4 });
});

test.each(FORMATS)('%s refuses a file that is cut off', (_, write, read) => {
  const whole = write(toData(grid(9)));
  for (const share of [0.3, 0.8]) expect(() => read(whole.subarray(0, share * whole.length))).toThrow(/line \d+/);
});

test('names stay text', () => {
  const name = '<b>"&\n$EndPhysicalNames';
  const field = { name, components: 1, values: Float64Array.of(1, 2) };
  const named = meshData({ ...toData(grid(1)), cellAttributes: [field], regionNames: new Map([[0, name]]) });
  expect(io.readVtu(io.writeVtu(named)).cellAttributes[0].name).toBe(name.replace('\n', ' '));
  expect([...io.readGmsh(io.writeGmsh(named)).regionNames.values()]).toEqual(["<b>'& $EndPhysicalNames"]);
  expect(text(writeSvg(named, { colourBy: name, marks: [{ at: [0, 0], kind: 'made', label: name }] }))).not.toContain(
    '<b>',
  );
});

test('an index out of range is named', () => {
  expect(() => io.readMedit(bytes('MeshVersionFormatted 2 Dimension 2 Vertices 1 0 0 0 Triangles 1 1 2 3 0'))).toThrow(
    /triangle 1/,
  );
});

testWithData("other tools' files load", async () => {
  for (const [file, vertices] of [
    ['gmsh/annulus.msh', 60],
    ['gmsh/insulated-2.2.msh', 67],
    ['gmsh/mixedtriquad.msh', 56],
    ['medit/quad.mesh', 1982],
  ]) {
    expect(check(await loadMesh(shared(`formats/${file}`))).vertices).toBe(vertices);
  }
});
