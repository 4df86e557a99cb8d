// The library as someone calls it who has not read its types.
import { expect, test } from 'vitest';
import * as namespace from '../src/index.ts';
import { writeGmsh } from '../src/io/index.ts';
import { writePage, writeSvg } from '../src/view/index.ts';
import { grid, rectangle, segment } from './support.js';

const library = { ...namespace };
const { adapt, check, conform, InputError, meshFractures, toData, triangulate } = library;
const square = grid(6);
const field = {
  name: 'u',
  on: 'vertex',
  components: 1,
  values: square.coords.filter((_, i) => i < 98 && i % 2).map((y) => y * y),
};
const levelSet = (x) => x - 0.4;
const solve = (mesh) => library.solveTransport(mesh, { diffusion: 1, source: 1, fixed: { all: 0 } });

/** Each job on a mesh, with the arguments that follow the mesh. The options come last. */
const ON_A_MESH = {
  adapt: [{ metric: 0.3, minSize: 0.01 }],
  adaptiveLoop: [solve, { cells: 50, passes: 1 }],
  adaptToInterface: [{ levelSet, cells: 100 }],
  align: [{ levelSet }],
  bisect: [{ levelSet, levels: 1 }],
  conform: [{ levelSet }],
  connectionList: [{}],
  curve: [{}],
  cut: [{ levelSet }],
  dual: [{}],
  estimate: [[field], {}],
  morph: [{ from: [0, 0], to: [0.1, 0] }],
  remesh: [{ size: 0.4 }],
  repairSurface: [{}],
  signedDistance: [{ levelSet }],
  solveFlow: [{ sides: { left: { pressure: 1 }, right: { pressure: 0 } } }],
  solveTransport: [{ diffusion: 1, source: 1, fixed: { all: 0 } }],
  subdivideLayers: [{ layers: 2 }],
  timeLoop: [(_, previous) => previous, { initial: levelSet, cells: 50, until: 1, step: 1 }],
  track: [{ fractions: new Float64Array(98).fill(0.5), until: 0.1, velocity: () => [0, 0] }],
  trackLevelSet: [{ levelSet, until: 0.1, velocity: () => [1, 0] }],
  transfer: [square, { fields: [field] }],
  untangle: [{}],
  warp: [{ boundary: square.coords.slice(0, 98) }],
};
const CALLS = [
  ...Object.entries(ON_A_MESH).map(([name, rest]) => [name, [square, ...rest]]),
  ['triangulate', [{ polygons: [[rectangle(0, 0, 1, 1)]] }, { size: 0.5 }]],
  ['meshFractures', [[segment(0, 0, 1, 1)], { size: 0.3 }]],
  ['generateNetwork', [{ count: 3 }]],
  ['cartesianGrid', [{ columns: 2 }]],
];
const timeless = (result) =>
  JSON.stringify(result, (key, value) => (key === 'seconds' ? 0 : value?.twins ? toData(value) : value));

test.each(Object.entries(ON_A_MESH))(
  '%s gives the same for a Mesh, for its lists, and for plain arrays',
  async (name, rest) => {
    const { coords, triangles } = toData(square);
    const wanted = timeless(await library[name](square, ...rest));
    for (const form of [toData(square), { dimension: 2, coords: [...coords], triangles: [...triangles] }])
      expect(timeless(await library[name](form, ...rest))).toBe(wanted);
  },
);

test('what reads a mesh takes a Mesh, and a job takes clockwise lists with z = 0', () => {
  for (const read of [check, library.measure, library.fieldsOf, writeGmsh, writeSvg, writePage])
    expect(read(square)).toEqual(read(toData(square)));
  expect(new TextDecoder().decode(writePage(square))).toContain('The Meshwright viewer');
  const flat = { dimension: 3, coords: [0, 0, 0, 0, 1, 0, 1, 0, 0], triangles: [0, 1, 2] };
  expect(check(adapt(flat, { metric: 0.2 }).mesh)).toMatchObject({ valid: true, area: expect.closeTo(0.5) });
});

test.each(CALLS)('%s refuses a wrong argument or option with an InputError', async (name, given) => {
  const wrongs = [undefined, null, 'a.msh', 3, [], [[0, 0]], {}, { mesh: square }, () => {}];
  const last = given.length - 1;
  const faults = [];
  for (const wrong of wrongs) {
    const options = Object.keys(given[last]).map((key) => given.with(last, { ...given[last], [key]: wrong }));
    for (const changed of [...given.map((_, i) => given.with(i, wrong)), ...options]) {
      try {
        await library[name](...changed.map((value) => (value?.mesh ? { ...value, ignoreUnknown: true } : value)));
      } catch (error) {
        if (!(error instanceof InputError))
          faults.push(`${JSON.stringify(wrong)?.slice(0, 20)}: ${error.stack.split('\n', 2)}`);
      }
    }
  }
  expect(faults).toEqual([]);
});

test('a message says what was expected, and what to do', () => {
  expect(() => triangulate(rectangle(0, 0, 1, 1), {})).toThrow(
    /got a list of 4: write \{ polygons: \[\[corners\]\] \}/,
  );
  expect(() => triangulate({ polygons: [rectangle(0, 0, 1, 1)] })).toThrow(/each a list of rings/);
  expect(() => check({ mesh: square })).toThrow(/pass its member mesh/);
  expect(() => adapt(Promise.resolve(square), {})).toThrow(/await it/);
  expect(() => adapt(square, { metric: 1, minSize: '1 mm' })).toThrow(/minSize must be a number, a percentage/);
});

test.each(CALLS)('%s warns once of an unknown option, and of no other', async (name, given) => {
  const warnings = [];
  const options = { ...given.at(-1), max_cell: 1, onWarning: (text) => warnings.push(text) };
  await library[name](...given.with(-1, options));
  await library[name](...given.with(-1, { ...options, ignoreUnknown: true }));
  expect(warnings).toEqual([`${name} has no option "max_cell", and ignores it; the nearest is "maxCells"`]);
});

test('a length may be a percentage of the diagonal or a formula', () => {
  const domain = { polygons: [[rectangle(0, 0, 3, 4)]] };
  const same = (job, ...forms) => expect(new Set(forms.map((form) => timeless(job(form).mesh))).size).toBe(1);
  same((size) => triangulate(domain, { size }), 0.5, '10%', '1/2');
  same(
    (size) => triangulate(domain, { size }),
    (x) => 0.2 + x / 4,
    '0.2 + x/4',
  );
  same((size) => meshFractures([segment(0, 0, 3, 4)], { size }), 0.5, '10%');
  same((metric) => adapt(triangulate(domain).mesh, { metric }), 0.5, '10%');
  same((form) => conform(square, { levelSet: form }), levelSet, 'x - 0.4');
  expect(() => meshFractures([segment(0, 0, 3, 4)], { size: 1, snap: 'x' })).toThrow(/the same everywhere/);
});
