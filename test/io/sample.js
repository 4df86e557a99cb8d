// A small mesh with all that formats can hold, and the forms in which it is written.
import { meshData, toData } from '../../src/index.ts';
import { readMesh, writeMesh } from '../../src/io/index.ts';
import { grid } from '../support.js';

const field = (name, components, rows) => ({
  name,
  components,
  values: Float64Array.from({ length: components * rows }, (_, i) => Math.sin(i + components) * 10 ** ((i % 9) - 4)),
});

/** 16 vertices in map coordinates, with regions and tags out of order, and a quad if asked for. */
export function sample({ quads = true } = {}) {
  const { coords, triangles } = toData(grid(3));
  const cells = quads ? 17 : 18;
  return meshData({
    coords: coords.map((x, i) => (i % 2 ? 6.7e6 + x / 7 : x * Math.PI)),
    triangles: triangles.slice(0, quads ? -6 : undefined),
    quads: quads ? [10, 11, 15, 14] : [],
    regions: Array.from({ length: cells }, (_, cell) => [7, 2, 0][cell % 3]),
    lines: [0, 1, 1, 2, 2, 3, 3, 7, 7, 11, 4, 0],
    lineTags: [5, 1, 5, 9, 0, 12],
    tagNames: new Map([
      [1, 'wall'],
      [5, 'Süd side'],
      [9, 'wall'],
    ]),
    regionNames: new Map([[7, 'rock']]),
    vertexAttributes: [field('p', 1, 16), field('u', 2, 16), field('m', 3, 16)],
    cellAttributes: [field('k', 1, cells)],
    lineAttributes: [field('aperture', 1, 6)],
  });
}

/** File names and options of each form that is both written and read. */
export const FORMS = [
  ...[{}, { binary: true }].flatMap((options) => [
    ...['a.msh', 'a.vtu', 'a.vtk', 'a.stl', 'a.ply'].map((name) => [name, options]),
    ['a.msh', { ...options, format: 'gmsh22' }],
  ]),
  ...[{ compress: true }, { appended: true }, { appended: true, compress: true }].map((options) => ['a.vtu', options]),
  ['a.msh', { format: 'freefem' }],
  ...['a.mesh', 'a.meshb', 'a.ele', 'a.obj', 'a.off'].map((name) => [name, {}]),
];

/** Reads `name` from the files that `writeMesh` gave. */
export function readFrom(files, name, options) {
  return readMesh(name, files.get(name), { beside: (extension) => files.get(`a${extension}`), ...options });
}

export async function roundTrip(data, name, options) {
  return readFrom(await writeMesh(name, data, options), name);
}
