// Damaged files: each reader must give a sound result or an InputError, and must not trust a count.
import { deflateSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../../src/errors.ts';
import { meshData } from '../../src/index.ts';
import { readDomain, readMesh, readSol, readTraces, readVtu, writeMesh, writeSol } from '../../src/io/index.ts';
import { bentSolid } from '../grids/curved.js';
import { bytes } from '../support.js';
import { DRAWINGS, dbf, dxf } from './drawings.js';
import { FORMS, readFrom, sample } from './sample.js';

const PLACE = /\b(line|offset|feature) \d+/;
const data = sample();
const latin = (file) => Buffer.from(file).toString('latin1');
const beside = (table) => ({ beside: (extension) => (extension === '.dbf' ? table : undefined) });

/** For each reader: a name, a sound file, and a function that reads one and checks what it gives. */
const READERS = [
  ...(await Promise.all(
    [...FORMS, ['a.node', {}], ['a.poly', {}]].map(async ([name, options]) => {
      const files = await writeMesh(name, data, options);
      const read = async (file) => meshData(await readFrom(new Map(files).set(name, file), name, { boundary: true }));
      return [`${name} ${JSON.stringify(options)}`, files.get(name), read];
    }),
  )),
  ...(await Promise.all(
    ['a.msh', 'a.vtk', 'a.inp'].map(async (name) => [
      `${name}, curved`,
      (await writeMesh(name, bentSolid())).get(name),
      async (file) => meshData(await readMesh(name, file, { curved: true })),
    ]),
  )),
  ...[false, true].map((binary) => [`a.sol ${binary}`, writeSol(data, 2, { binary }), readSol]),
  ...DRAWINGS.map(([name, file]) => [name, file, (changed) => readTraces(name, changed, beside(dbf()))]),
  ['a.dbf', dbf(), (table) => readTraces(...DRAWINGS.at(-1), beside(table))],
  [
    'domain.poly',
    bytes('3 2 0 0\n1 0 0\n2 4 0\n3 0 4\n3 0\n1 1 2\n2 2 3\n3 3 1\n1\n1 1 1\n'),
    (file) => readDomain('a.poly', file),
  ],
];

const WORDS = ['2147483648', '2147483647', '-1', '99', '0', '1e400', '0.5', 'NaN', ''];
const mutations = fc.tuple(fc.integer({ min: 0, max: 4 }), fc.nat(), fc.nat());

function mutated(file, [kind, where, what]) {
  const copy = Buffer.from(file);
  const at = where % copy.length;
  if (kind === 0) return copy.subarray(0, at);
  if (kind === 1) return copy.fill(what % 256, at, at + 1);
  if (kind === 2) {
    copy[what % 2 ? 'writeUInt32LE' : 'writeUInt32BE'](
      [2 ** 31, 2 ** 31 - 1, 99][what % 3],
      Math.min(at, copy.length - 4),
    );
    return copy;
  }
  const words = latin(file).split(/(\b\d+\b)/);
  return words.length === 1
    ? copy
    : Buffer.from(words.with(1 + 2 * (where % (words.length >> 1)), WORDS[what % WORDS.length]).join(''), 'latin1');
}

/** The InputError that reading gives, if any. Other errors are thrown. */
async function refusal(read, file) {
  try {
    await read(file);
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
}

test.each(READERS)('%s survives mutations', async (_, file, read) => {
  expect(await refusal(read, file)).toBeUndefined();
  const messages = [];
  const before = process.memoryUsage().arrayBuffers;
  for (const mutation of fc.sample(fc.noBias(mutations), { seed: 1, numRuns: Number(process.env.RUNS ?? 80) })) {
    messages.push(await refusal(read, mutated(file, mutation)));
    expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(2e8);
  }
  expect(messages.filter((message) => PLACE.test(message)).length).toBeGreaterThan(0);
  // The rest are about the file as a whole.
  const whole =
    /is empty|holds no|no triangles|no rows|no field|no \.node file|not GeoJSON|not valid JSON|single points|different fields/;
  expect(messages.filter((message) => message && !PLACE.test(message) && !whole.test(message))).toEqual([]);
});

// Tables, OBJ and Abaqus state neither counts nor an end, so a cut between two rows cannot be seen.
test.each(READERS.filter(([name]) => !/\.(obj|csv|txt|dat|wkt|inp, curved)/.test(name)))(
  '%s is refused when cut off',
  async (_, file, read) => {
    for (const share of [0.23, 0.41, 0.58])
      expect(await refusal(read, file.subarray(0, share * file.length))).toMatch(PLACE);
  },
);

test.each(FORMS.filter(([name]) => name !== 'a.stl'))('%s as %j names an index out of range', async (name, options) => {
  const broken = { ...data, triangles: data.triangles.with(4, 16) };
  // The FreeFEM writer renumbers, so its file is broken afterwards.
  const files = await writeMesh(name, options.format === 'freefem' ? data : broken, options);
  if (options.format === 'freefem')
    files.set(name, bytes(latin(files.get(name)).replace('\n1 2 6 7\n', '\n1 17 6 7\n')));
  await expect(readFrom(files, name)).rejects.toThrow(/(line|offset) \d+: .*(vertex|node|point) 1[67]/);
});

const HUGE = 2 ** 31;
const words = (...numbers) => Buffer.from(Uint32Array.from(numbers).buffer);

test.each([
  ['a.msh', `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n${HUGE}\n1 0 0 0\n`],
  ['a.msh', `$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 1 1 1\n2 1 0 ${HUGE}\n1\n0 0 0\n`],
  ['a.msh', `${HUGE} 1 0\n0 0 0\n`],
  ['a.mesh', `MeshVersionFormatted 2\nDimension 2\nVertices\n${HUGE}\n`],
  ['a.meshb', words(1, 2, 3, 20, 2, 4, 0, HUGE - 1)],
  ['a.vtk', `# vtk DataFile Version 2.0\n\nBINARY\nDATASET POLYDATA\nPOINTS ${HUGE} float\n`],
  ['a.node', `${HUGE} 2 0 0\n1 0 0\n`],
  ['a.stl', Buffer.concat([Buffer.alloc(80), words(HUGE, 0)])],
  ['a.off', `OFF\n3 ${HUGE} 0\n0 0 0\n1 0 0\n0 1 0\n`],
  ['a.ply', `ply\nformat ascii 1.0\nelement vertex ${HUGE}\nproperty float x\nend_header\n`],
])('%s with a count of 2^31: %#', (name, file) =>
  expect(readMesh(name, Buffer.from(file))).rejects.toThrow(/(line|offset) \d+: .*count of 21474836/),
);

test.each([
  ['a size that fits', 3, 72, /line 2: .*does not unpack to its 72 bytes/],
  ['its true size', 3, 48e6, /line 2: .*unpacks to 48000000 bytes, not 72/],
  ['its true size and count', 2e6, 48e6, /line 2: .*over 200 times the size of the file/],
])('a zlib bomb that states %s is stopped', (_, points, size, message) => {
  const bomb = deflateSync(Buffer.alloc(48e6));
  const array = [words(1, size, size, bomb.length), bomb].map((part) => part.toString('base64')).join('');
  const file = `<VTKFile type="UnstructuredGrid" compressor="vtkZLibDataCompressor"><UnstructuredGrid><Piece NumberOfPoints="${points}" NumberOfCells="1">
<Points><DataArray type="Float64" NumberOfComponents="3" format="binary">${array}</DataArray></Points></Piece></UnstructuredGrid></VTKFile>`;
  expect(() => readVtu(bytes(file))).toThrow(message);
});

test('DXF blocks cannot multiply without end', async () => {
  const insert = (columns) => [0, 'INSERT', 2, 'B', 10, 0, 20, 0, 70, columns];
  for (const columns of [1, 30000])
    await expect(
      readTraces(
        'a.dxf',
        bytes(dxf([insert(1)], [[0, 'BLOCK', 2, 'B', 10, 0, 20, 0], insert(columns), [0, 'ENDBLK']])),
      ),
    ).rejects.toThrow(/line \d+: the INSERT/);
});
