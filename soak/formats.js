// Jobs that write a mesh and read it again, whole or damaged.
import { check, meshData, repairSurface, toData } from '../dist/src/index.js';
import { losses, readMesh, readTraces, writeMesh } from '../dist/src/io/index.js';
import { must, mustBeFinite, mustBeNear, refusable, rowsOf } from './invariants.js';
import { buildMesh, drawField, drawMesh, drawPlace, fieldOn } from './plane.js';
import { drawFrame, PATCHES, partsOf, soupOf } from './space.js';

const FILES = [
  ['gmsh', '.msh'],
  ['gmsh22', '.msh'],
  ['freefem', '.msh'],
  ['medit', '.mesh'],
  ['medit', '.meshb'],
  ['vtu', '.vtu'],
  ['vtk', '.vtk'],
  ['triangle', '.node'],
  ['stl', '.stl'],
  ['obj', '.obj'],
  ['off', '.off'],
  ['ply', '.ply'],
];

function drawFile(r) {
  const [format, extension] = r.pick(...FILES);
  const flat = format === 'freefem' || format === 'triangle';
  return {
    extension,
    place: drawPlace(r),
    recipe: drawMesh(r, { quads: !flat && format !== 'stl' }),
    surface: flat ? undefined : r.maybe({ shape: r.pick(...Object.keys(PATCHES)), frame: drawFrame(r) }),
    field: drawField(r),
    name: r.pick('u', 'two words', 'a<b&"c"', 'Δp', '1', '#x', '$End', '100%'),
    options: { format, binary: r.chance(0.5), compress: r.chance(0.2), appended: r.chance(0.2) },
  };
}

function dataOf({ place, recipe, surface, field, name }) {
  if (surface) return toData(repairSurface(meshData(partsOf(surface.frame, soupOf(surface.shape, 7, 6)))).mesh);
  const mesh = buildMesh(place, recipe);
  const { values } = fieldOn(mesh, place, field);
  return {
    ...toData(mesh),
    vertexAttributes: [{ name, components: 1, values }],
    regionNames: new Map([[mesh.regions[0], name]]),
  };
}

const readBack = (files, name) =>
  readMesh(name, files.get(name), { beside: (extension) => files.get(`a${extension}`), onWarning() {} });

/** The cells by their corners' places, in an order that no format changes. */
function cellsOf({ coords, dimension, triangles, quads }) {
  const points = rowsOf(coords, dimension).map(([x, y, z = 0]) => `${x} ${y} ${z}`);
  return [...rowsOf(triangles, 3), ...rowsOf(quads, 4)]
    .map((cell) =>
      cell
        .map((v) => points[v])
        .sort()
        .join(),
    )
    .sort();
}

const roundTrip = {
  draw: drawFile,
  async run(input) {
    const { extension, options, name } = input;
    const data = dataOf(input);
    const back = await readBack(await writeMesh(`a${extension}`, data, options), `a${extension}`);
    const [before, after] = [cellsOf(data), cellsOf(back)];
    mustBeNear(after.length, before.length, 0, 'cells');
    if (options.format === 'stl' && options.binary) return {};
    must(
      before.every((cell, i) => cell === after[i]),
      'a cell has changed',
    );
    if (input.surface || losses(options.format, data, options).some((text) => /field|name/.test(text))) return {};
    // Gmsh's format has no escapes, so a double quote comes back as a single one.
    const [written, read] = [data, back].map(({ vertexAttributes }) =>
      vertexAttributes
        .find((field) => field.name.replaceAll("'", '"') === name)
        ?.values.toSorted()
        .join(),
    );
    must(written === read, 'a field has changed unannounced', options.format, name);
    return {};
  },
};

const DAMAGE = {
  cut: (bytes, at) => bytes.slice(0, at),
  dropped: (bytes, at) => Uint8Array.from([...bytes.slice(0, at), ...bytes.slice(at + 9)]),
  digit: (bytes, at) => bytes.with(at, 57),
  minus: (bytes, at) => bytes.with(at, 45),
  flipped: (bytes, at) => bytes.with(at, bytes[at] ^ 0x7f),
};

const damaged = {
  draw: (r) => ({ ...drawFile(r), damage: r.pick(...Object.keys(DAMAGE)), share: r.unit() ** 3 }),
  async run(input) {
    const name = `a${input.extension}`;
    const files = await writeMesh(name, dataOf(input), input.options);
    const bytes = files.get(name);
    files.set(name, DAMAGE[input.damage](bytes, Math.floor(input.share * bytes.length)));
    const back = await refusable(/./, () => readBack(files, name));
    mustBeFinite(back.coords, 'coordinates');
    const vertices = back.coords.length / back.dimension;
    must(
      [...back.triangles, ...back.quads, ...back.lines].every((v) => v >= 0 && v < vertices),
      'no such vertex',
    );
    check(back);
    return {};
  },
};

/** Polylines as the text of a file. */
const DRAWINGS = {
  '.csv': (lines) => `id,x,y\n${lines.flatMap((line, i) => line.map((point) => `${i},${point}`)).join('\n')}`,
  '.geojson': (lines) => JSON.stringify({ type: 'MultiLineString', coordinates: lines }),
  '.svg': (lines) =>
    `<svg xmlns="http://www.w3.org/2000/svg">${lines.map((line) => `<path d="M${line.join('L')}"/>`).join('')}</svg>`,
  '.dxf': (lines) => {
    const entities = lines.map(
      (line) => `0 LWPOLYLINE 90 ${line.length} ${line.map(([x, y]) => `10 ${x} 20 ${y}`).join(' ')}`,
    );
    return `0 SECTION 2 ENTITIES ${entities.join(' ')} 0 ENDSEC 0 EOF `.replaceAll(' ', '\n');
  },
};

const drawing = {
  draw: (r) => ({
    extension: r.pick(...Object.keys(DRAWINGS)),
    lines: r.some(1, 6, () => r.some(2, 4, () => [r.unit(), r.pick(r.unit(), r.tiny())])),
    damage: r.maybe(r.pick(...Object.keys(DAMAGE)), 0.7),
    share: r.unit(),
  }),
  async run({ extension, lines, damage, share }) {
    const whole = new TextEncoder().encode(DRAWINGS[extension](lines));
    const bytes = damage ? DAMAGE[damage](whole, Math.floor(share * whole.length)) : whole;
    const traces = await refusable(damage && /./, () => readTraces(`a${extension}`, bytes, { onWarning() {} }));
    const read = traces.flatMap(({ points }) => points);
    mustBeFinite(read.flat(), 'coordinates');
    // The y of a drawing points down.
    if (!damage) must(String(read.map(([x]) => x)) === String(lines.flat().map(([x]) => x)), 'a trace has changed');
    return {};
  },
};

export const FORMATS = { 'round-trip': roundTrip, damaged, drawing };
