// Through any two formats, each tag, name and field comes back exactly or is named as lost.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { meshData, toData } from '../../src/index.ts';
import { elementBlocks, elementGroups } from '../../src/io/cells/elements.ts';
import { kindOf } from '../../src/mesh/index.ts';
import { loadWithFields } from '../../src/node/fields.ts';
import { convert, saveMesh } from '../../src/node/index.ts';
import { grid } from '../support.js';
import { solid } from './solid.js';

const folder = mkdtempSync(join(tmpdir(), 'meshwright-'));
afterAll(() => rmSync(folder, { recursive: true }));

const FORMS = [
  ...['msh', 'vtu', 'vtk', 'mesh', 'meshb', 'ele', 'inp', 'su2', 'ply', 'obj', 'off', 'stl'].map((extension) => [
    extension,
    {},
  ]),
  ['msh', { format: 'gmsh22', binary: true }],
  ['msh', { format: 'freefem' }],
  ['vtk', { binary: true }],
];
const LAYOUTS = [[1], [1, 'label'], [2], [3], [3, 'vector'], [4], [6, 'tensor'], [9]];
const NAMES = ['wall', 'Süd side', 'a"b', 'inlet'];

/** A planar or volume mesh with random labels, names, marks and fields, some of whose values are missing. */
function randomMesh(seed, isVolume) {
  const draws = fc.sample(fc.noBias(fc.nat(1000)), { seed, numRuns: 3000 });
  const pick = (list) => list[draws.pop() % list.length];
  const base = isVolume
    ? solid({ mixed: seed % 2 === 0 })
    : meshData({ ...toData(grid(2)), lines: [0, 1, 1, 2, 2, 5, 4, 8], lineTags: undefined });
  const vertices = base.coords.length / base.dimension;
  const labels = (old) => old.map(() => pick([0, 1, 2, 5, 9]));
  const names = (used) => new Map([...new Set(used)].filter(() => pick([0, 1])).map((label) => [label, pick(NAMES)]));
  const fields = (prefix, rows) =>
    [0, 1].flatMap((i) => {
      const [components, kind] = pick(LAYOUTS);
      const values = Float64Array.from({ length: rows * components }, () =>
        kind === 'label' ? pick([0, 3, 8]) : pick([0, 0.1, -7.25, 1e-9]),
      );
      if (pick([0, 0, 1])) values.fill(Number.NaN, 0, components);
      return pick([0, 1, 1]) ? { name: `${prefix}${i}`, components, values, kind } : [];
    });
  const mark = (name, value, more) =>
    pick([0, 1])
      ? [{ name, components: 1, values: new Float64Array(vertices).fill(value, value, value + 1), ...more }]
      : [];
  const [regions, lineTags, solids] = [base.regions, base.lineTags, base.volume?.regions ?? []].map(labels);
  return meshData({
    ...base,
    regions,
    lineTags,
    regionNames: names(regions),
    tagNames: names(lineTags),
    vertexAttributes: [
      ...fields('v', vertices),
      ...mark('corner', 1),
      ...mark('point', 4, { kind: 'label', names: new Map([[4, 'well']]) }),
      ...mark('reference', 6, { kind: 'label' }),
    ],
    cellAttributes: fields('c', regions.length),
    lineAttributes: fields('l', lineTags.length),
    volume: base.volume && {
      ...base.volume,
      regions: solids,
      regionNames: names(solids),
      attributes: fields('s', solids.length),
    },
  });
}

/** What the mesh says of each place, by topic, with the words of `lost` that may account for the topic. */
function factsOf(data) {
  const { coords, dimension } = data;
  const at = (v) => [0, 1, 2].map((k) => (k < dimension ? coords[dimension * v + k] : 0)).join();
  const facts = new Map();
  const note = (topic, excuse, text) => facts.set(topic, { excuse, texts: [...(facts.get(topic)?.texts ?? []), text] });
  const noteField = ({ name, components: n, values, names, ...field }, excuse, place, row) => {
    const isMark = ['point', 'reference', 'corner'].includes(name);
    if (isMark && !values[row]) return;
    const own = { point: 'tagged points|point names', reference: 'references' }[name];
    const kind = kindOf({ components: n, ...field }, dimension);
    const text = `${place}: ${kind} ${values.subarray(n * row, n * row + n)} ${names?.get(values[row])}`;
    note(
      `field ${name}`,
      `${own ?? `${excuse} fields`}|field names|kinds of fields.*"${name}"|fields or marks.*"${name}"`,
      text,
    );
  };
  for (let v = 0; v < coords.length / dimension; v++)
    for (const field of data.vertexAttributes) noteField(field, 'vertex', at(v), v);
  for (const { dimension: d, vertices, width, labels, first } of elementBlocks(data)) {
    const { names, fields } = elementGroups(data)[d - 1];
    const cut = ['', '^lines|inside the volume', '^quads|volume cells', 'shapes of cells|volume cells'][d];
    for (const [i, label] of labels.entries()) {
      const place = Array.from(vertices.subarray(i * width, (i + 1) * width), at)
        .sort()
        .join(' ');
      const gone = `${cut}|${['', '^lines', '^regions', 'volume regions'][d]}`;
      note(`labels ${d}`, `${gone}|numbers of named`, `${place}: ${label}`);
      if (names.has(label))
        note(
          `names ${d}`,
          `${gone}|${['', 'tag', 'region', 'region'][d]} names|spelling`,
          `${place}: ${names.get(label)}`,
        );
      for (const field of fields) noteField(field, `${cut}|${['', 'line', 'cell', 'volume'][d]}`, place, first + i);
    }
  }
  return facts;
}

test.each([
  ['planar mesh', false],
  ['volume', true],
])('a %s loses nothing unnamed through any two formats', async (_, isVolume) => {
  let [seed, compared] = [0, 0];
  for (const [first, firstForm] of FORMS) {
    for (const [second, secondForm] of FORMS) {
      for (let run = 0; run < Number(process.env.RUNS ?? 1); run++) {
        const path = (name) => join(folder, `${isVolume} ${seed}`, name);
        const given = randomMesh(++seed, isVolume);
        await saveMesh(given, path('start.vtu'));
        const { lost } = await convert(path('start.vtu'), [path(`a.${first}`)], firstForm);
        const middle = await loadWithFields(path(`a.${first}`), { onLeftOut: () => {} });
        const isRefused = middle.dimension === 3 && !middle.volume && middle.coords.some((z, i) => i % 3 === 2 && z);
        if (isRefused && (/ele|su2/.test(second) || secondForm.format === 'freefem')) continue;
        const next = await convert(path(`a.${first}`), [path(`b.${second}`)], secondForm);
        const last = await loadWithFields(path(`b.${second}`), { onLeftOut: () => {} });
        for (const [before, after, named] of [
          [given, middle, lost],
          [middle, last, next.lost],
        ]) {
          const found = factsOf(after);
          for (const [topic, { excuse, texts }] of factsOf(before)) {
            if (named.some(({ what }) => new RegExp(excuse).test(what))) continue;
            const story = `seed ${seed}: ${topic} from ${before.format} to ${after.format}`;
            expect(found.get(topic)?.texts ?? [], story).toEqual(expect.arrayContaining(texts));
            compared++;
          }
        }
      }
    }
  }
  expect(compared).toBeGreaterThan(1000);
});
