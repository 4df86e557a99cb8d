// The quick ways through large tables, which small samples never reach: batches of rows, and files read page by page.
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { meshData, toData } from '../../src/index.ts';
import { readMesh, readSol, writeMesh, writeSol } from '../../src/io/index.ts';
import { loadKernel } from '../../src/io/scan/kernel.ts';
import { Output } from '../../src/io/scan/output.ts';
import { PagedFile } from '../../src/io/scan/paged-file.ts';
import { Scanner } from '../../src/io/scan/scanner.ts';
import { loadMesh, saveMesh } from '../../src/node/index.ts';
import { bytes, forAll, grid } from '../support.js';
import { FORMS, readFrom, sample } from './sample.js';

const text = (file) => Buffer.from(file).toString();

function nudged(x, steps) {
  const bits = new BigInt64Array(Float64Array.of(x).buffer);
  bits[0] += BigInt(steps);
  return new Float64Array(bits.buffer)[0];
}

test("numbers are printed with JavaScript's digits, and read back exactly", () => {
  const edges = [];
  for (let steps = -2; steps <= 2; steps++) {
    for (let k = -35; k < 25; k++) edges.push(nudged(Number(`1e${k}`), steps), nudged(Number(`-9.5e${k}`), steps));
    for (let k = -110; k < 70; k++) edges.push(nudged(2 ** k, steps), 2 ** k + steps);
  }
  const parts = fc.tuple(fc.integer(), fc.integer({ min: -40, max: 10 }), fc.integer({ min: 1, max: 17 }));
  forAll(fc.noBias(fc.array(parts, { minLength: 2000, maxLength: 2000 })), 5, (list) => {
    const values = Float64Array.from([
      ...edges,
      ...list.flatMap(([whole, power, digits]) => {
        const x = (whole / 7) * 10 ** power;
        return [x, Number(x.toPrecision(digits)), Math.fround(x), whole >>> (2 * digits), whole / 2 ** digits];
      }),
    ]).map((x) => x + 0);
    const out = new Output();
    out.table('f64', values, 1);
    expect(text(out.bytes())).toBe(`${values.join('\n')}\n`);
    expect(new Scanner(out.bytes()).array('f64', values.length)).toEqual(values);
  });
});

test('any spelling of a number is read as JavaScript reads it, also across the stretches of a long file', () => {
  const digits = (most) => fc.string({ unit: fc.constantFrom(...'0123456789'), maxLength: most, size: 'max' });
  const exponent = fc.option(
    fc.integer({ min: -60, max: 60 }).map((power) => `e${power}`),
    { nil: '', freq: 2 },
  );
  const word = fc.tuple(
    fc.constantFrom('', '-', '+'),
    digits(21),
    fc.constantFrom('.', '.000000', ''),
    digits(34),
    exponent,
  );
  forAll(fc.noBias(fc.array(word, { minLength: 12000, maxLength: 12000 })), 2, (list) => {
    const words = list.map((parts) => parts.join('')).filter((one) => !Number.isNaN(Number.parseFloat(one)));
    const [file, values] = [bytes(words.join(' ')), Float64Array.from(words, Number)];
    expect(new Scanner(file).array('f64', words.length)).toEqual(values);
    // Two files in turn, which share the kernel.
    const [one, other] = [new Scanner(file), new Scanner(bytes('7 '.repeat(20)))];
    expect(values.map((_, i) => (i % 1000 === 0 && other.real() !== 7 ? Number.NaN : one.real()))).toEqual(values);
  });
});

/** Long and short runs of regions, quads, and a field with a gap. */
function large(n = 28) {
  const { coords, triangles } = toData(grid(n));
  const quads = Array.from({ length: 40 }, (_, i) => [i, i + 1, i + n + 2, i + n + 1]).flat();
  const cells = triangles.length / 3 + 40;
  const field = (name, rows) => ({
    name,
    components: 1,
    values: Float64Array.from({ length: rows }, (_, i) => (i === 500 ? Number.NaN : i / 3 - 99)),
  });
  return meshData({
    coords: coords.map((x) => x / 7 - 0.01),
    triangles,
    quads,
    regions: Array.from({ length: cells }, (_, t) => (t < 1200 ? 4 : t < 1260 ? 5 + (t % 3) : 9)),
    vertexAttributes: [field('u', coords.length / 2)],
    cellAttributes: [field('k', cells)],
  });
}

const paged = (file, pageSize) =>
  new PagedFile(file.length, (into, at) => into.set(file.subarray(at, at + into.length)), pageSize);

const cornersOf = ({ coords, dimension, triangles }) =>
  Array.from(triangles.subarray(0, 3600), (v) => Math.fround(coords[dimension * v + 1]));

test.each(FORMS)('%s %j is read the same page by page, whole or cut off', async (name, options) => {
  for (const data of [sample(), large()]) {
    const files = await writeMesh(name, data, options);
    const file = files.get(name);
    const outcome = (given) => readFrom(new Map(files).set(name, given), name).catch(({ message }) => message);
    const whole = await outcome(file);
    if (data.regions.length > 1200) expect(cornersOf(whole)).toEqual(cornersOf(data));
    for (const pageSize of [7, 300]) expect(await outcome(paged(file, pageSize))).toEqual(whole);
    const cut = file.subarray(0, Math.floor(0.7 * file.length));
    expect(await outcome(paged(cut, 64))).toEqual(await outcome(cut));
  }
});

test.each([
  ['a.mesh', {}],
  ['a.msh', {}],
  ['a.msh', { format: 'gmsh22' }],
  ['a.ele', {}],
  ['a.obj', {}],
  ['a.off', {}],
  ['a.ply', {}],
])('deep in a table of %s %j, a remark is passed over and a bad vertex has its line named', async (name, options) => {
  const data = { ...large(), regions: large().regions.fill(0), cellAttributes: [] };
  const files = await writeMesh(name, data, options);
  const lines = text(files.get(name)).split('\n');
  const first = /off|ply/.test(name) ? 0 : 1;
  const corners = data.triangles.subarray(3300, 3303).map((v) => v + first);
  const at = lines.findIndex((line) => `${line} `.includes(`${corners.join(' ')} `));
  const read = (line) => readFrom(new Map(files).set(name, bytes(lines.with(at, line).join('\r\n'))), name);
  expect(await read(`${lines[at]} # 1 2 3`)).toEqual(await readFrom(files, name));
  await expect(read(lines[at].replace(corners.join(' '), `${corners[0]} 9999 ${corners[2]}`))).rejects.toThrow(
    new RegExp(`line ${at + 1}: there is no (vertex|node) 9999`),
  );
});

test('a quad among the triangles of an OBJ keeps its fourth corner', async () => {
  const faces = Array.from({ length: 99 }, (_, i) => (i === 50 ? 'f 1 2 3 4' : 'f 1 2 3'));
  const { triangles, quads } = await readMesh(
    'a.obj',
    bytes(`v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n${faces.join('\n')}\n`),
  );
  expect([triangles.length, [...quads]]).toEqual([294, [0, 1, 2, 3]]);
});

test('a value that is not finite, deep in a .sol, is named', () => {
  for (const binary of [false, true])
    expect(() => readSol(paged(writeSol(large(), 2, { binary }), 100))).toThrow('vertex 501 has "NaN"');
});

test('a large file on the disk is read piece by piece, and closed', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'meshwright-'));
  const open = () => (process.platform === 'linux' ? readdirSync('/proc/self/fd').length : 0);
  try {
    const data = large(120);
    const [path] = await saveMesh(data, join(folder, 'a.mesh'));
    const before = open();
    const { coords, triangles } = await loadMesh(path);
    expect([Buffer.from(coords.buffer).equals(Buffer.from(data.coords.buffer)), `${triangles}`, open()]).toEqual([
      true,
      `${data.triangles}`,
      before,
    ]);
  } finally {
    rmSync(folder, { recursive: true });
  }
});

test('without WebAssembly, each form has the same bytes and is read the same', async () => {
  const data = large();
  const results = async (io) => {
    const found = [];
    for (const [name, options] of FORMS) {
      const files = await io.writeMesh(name, data, options);
      const beside = (extension) => files.get(name.replace(/\.\w+$/, extension));
      found.push(
        [...files.values()].map((file) => Buffer.from(file).toString('latin1')),
        await io.readMesh(name, files.get(name), { beside }),
      );
    }
    return found;
  };
  expect(loadKernel()).not.toBeNull();
  const usual = await results({ readMesh, writeMesh });
  vi.resetModules();
  vi.stubGlobal('WebAssembly', undefined);
  onTestFinished(() => vi.unstubAllGlobals());
  expect((await import('../../src/io/scan/kernel.ts')).loadKernel()).toBeNull();
  expect(await results(await import('../../src/io/index.ts'))).toEqual(usual);
});
