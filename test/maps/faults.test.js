// Small maps that once went wrong, through the command line.
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { loadMesh } from '../../src/node/index.ts';
import { scratch } from '../cli/run.js';

function session() {
  const tools = scratch();
  const words = (line) => line.replace(/@(\S+)/g, (_, name) => resolve('test/maps/faults', name));
  const run = (line) => {
    const { status, stdout, stderr } = tools.run(`${words(line)} --json`);
    expect(status, stderr).toBe(0);
    return { ...JSON.parse(stdout), stderr };
  };
  return { ...tools, run };
}

test('two polygons that overlap by a hairline keep their outline', () => {
  const { area } = session().run(
    'fracture @outline-moves-trace.csv --domain @outline-moves-domain.geojson --size 100 -o a.vtu',
  );
  expect(area).toBeCloseTo(780_500, 6);
});

test.each(['dense-outline-720-gon', 'tips-move-360-gon'])('cells are graded to %s, and the traces stay', (name) => {
  const { run } = session();
  const line = `fracture @two-traces.csv --domain @${name}.geojson --size 10 -o a.vtu`;
  const exact = run(line);
  expect(exact.minAngle).toBeGreaterThanOrEqual(20);
  expect(exact.displacement.max).toBeLessThan(1e-9);
  const simplified = run(`${line} ${/--outline-tolerance [\d.]+/.exec(exact.stderr)[0]}`);
  expect(simplified.cells).toBeLessThan(exact.cells / 4);
  expect(exact.area - simplified.area).toBeLessThan(0.5 * 315);
});

test('a hairline between zones is healed, or named with the option that heals it', () => {
  const { run } = session();
  const line = 'triangulate @zones-1mm-gap.geojson --size 50 -o a.vtu';
  expect(run(line).healed).toMatchObject([{ kind: 'gap', zones: ['sand', 'clay'] }]);
  expect(run('flow a.vtu --left 1 --right 0').effectivePermeability).toBeCloseTo(1, 6);
  const { stderr } = run(`${line} --snap 0.0001`);
  expect(stderr).toMatch(/sand and clay leave a gap.*0\.001 wide at \(515\.001, 500\)/);
  expect(run(`${line} ${/--snap [\d.]+/.exec(stderr)[0]}`).area).toBeCloseTo(1e6, 6);
});

test('a lens that is listed first keeps its cells', () => {
  const { zones } = session().run('triangulate @inner-zone-listed-first.geojson --size 10 -o a.vtu');
  expect(zones).toMatchObject([{ name: 'lens', area: expect.closeTo(900, 9) }, { name: 'aquifer' }]);
});

test('two facies keep their permeabilities, and their contact is no fracture', () => {
  const { run } = session();
  const mesh = run('fracture @two-traces.csv --domain @two-facies.geojson --size 10 -o a.msh');
  expect(mesh.zones.map(({ name, area }) => [name, Math.round(area)])).toEqual([
    ['shale', 4000],
    ['sand', 6000],
  ]);
  const flow = run('flow a.msh --left 1 --right 0 --aperture 1e-6 --fracture-permeability 1');
  expect(flow.fractureCells).toBe(mesh.fractureEdges);
  expect(flow.effectivePermeability / (0.4 * 0.01 + 0.6 * 5)).toBeCloseTo(1, 1.7);
});

test('a point among the polygons is a named vertex', async () => {
  const { run, path } = session();
  run('triangulate @well-point-ignored.geojson --size 10 -o a.msh');
  const { coords, vertexAttributes } = await loadMesh(path('a.msh'));
  const { values, names } = vertexAttributes.find(({ name }) => name === 'point');
  const v = values.findIndex(Boolean);
  expect([names.get(values[v]), coords[2 * v], coords[2 * v + 1]]).toEqual(['well', 33.3, 41.7]);
});

test.each(['msh', 'vtu', 'vtk', 'mesh'])('the coordinate system goes through a .%s file', (extension) => {
  const { run, path } = session();
  run(`fracture @crs-lost.geojson --size 20 -o a.${extension} -o a.geojson`);
  run(`convert a.${extension} -o b.geojson`);
  for (const name of ['a', 'b'])
    expect(JSON.parse(readFileSync(path(`${name}.geojson`))).crs.properties.name).toBe('urn:ogc:def:crs:EPSG::32633');
});

test('a wide trace that lies on a narrow one is reported, and conducts as it would alone', () => {
  const { run, path } = session();
  const { overlaps, stderr } = run('fracture @overlap-loses-aperture.csv --size 1 --domain 0,0,10,10 -o a.vtu');
  expect(overlaps).toMatchObject([{ traces: [1, 2], length: expect.closeTo(Math.hypot(5, 2.5), 9) }]);
  expect(stderr).toMatch(/conductances are summed/);
  run('flow a.vtu --volumes v.csv');
  const rows = readFileSync(path('v.csv'), 'utf8')
    .trim()
    .split('\n')
    .slice(1)
    .map((row) => row.split(','));
  const pores = rows.reduce((sum, [, volume, , , id]) => sum + (id ? Number(volume) : 0), 0);
  expect(pores / (1e-4 * Math.hypot(8, 4) + 0.01 * Math.hypot(5, 2.5))).toBeCloseTo(1, 6);
});

test('a stretched trace is named, with a cut-off that drops it', () => {
  const { run } = session();
  const line = 'fracture @short-trace-stretched.csv --domain 0,0,10,10 --size 1 -o a.vtu';
  const { stretched, stderr } = run(line);
  expect(stretched).toMatchObject([{ trace: 1, before: expect.closeTo(0.04, 9) }]);
  const dropped = run(`${line} ${/--min-length [\d.]+/.exec(stderr)[0]}`);
  expect(dropped).toMatchObject({ fractureEdges: 0, dropped: [{ trace: 1, reason: 'too-short', whole: true }] });
});

test.each(['preserve', 'exact', 'gabriel', 'mallison'])('%s ends a trace on both banks of a notch', (method) => {
  const report = session().run(
    `fracture @narrow-notch-trace.csv --domain @narrow-notch-domain.geojson --size 0.3 --method ${method} -o a.vtu`,
  );
  expect(report).toMatchObject({ clusters: { before: 2, after: 2 }, parted: [{ trace: 1, before: 2, after: 2 }] });
  expect(report.displacement.max).toBeLessThan(0.2);
});
