import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterEach, beforeEach, expect, test } from 'vitest';

const NETWORK = resolve('meshes/network.csv');
let folder;
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'meshwright-'));
});
afterEach(() => rmSync(folder, { recursive: true }));

const run = (line, ...more) =>
  spawnSync(process.execPath, [resolve('dist/cli/start.cjs'), ...line.split(' '), ...more], {
    cwd: folder,
    encoding: 'utf8',
  });
const json = (line, ...more) => JSON.parse(run(line, '--json', ...more).stdout);

test('fracture writes each format, and check reads the same mesh from each', () => {
  const { vertices, cells, fractureEdges } = json(
    'fracture --size 3 --overlay -o a.msh -o a.MESH -o out/a.vtu -o a.svg -o a.json',
    NETWORK,
  );
  for (const file of ['a.msh', 'a.MESH', 'out/a.vtu'])
    expect(json(`check ${file}`)).toMatchObject({ valid: true, vertices, cells });
  const account = JSON.parse(readFileSync(join(folder, 'a.json')));
  expect([account.version, account.edges.length, account.sources.length]).toEqual([1, fractureEdges, 70]);
});

test('flow takes properties by id, and exports a list whose rows match its report', () => {
  writeFileSync(join(folder, 'n.csv'), 'id,x0,y0,x1,y1,aperture\n7,0,0.5,1,0.5,0.01\n');
  writeFileSync(join(folder, 'k.csv'), 'id,permeability\n7,300\n');
  run('fracture n.csv --size 0.1 --domain 0,0,1,1 -o a.msh');
  const report = json(
    'flow a.msh --left 2 --right -1 --properties k.csv -o p.vtu -o p.svg --connections c.csv --volumes v.csv',
  );
  expect(report.effectivePermeability).toBeCloseTo(4, 3);
  const rows = (file) => readFileSync(join(folder, file), 'utf8').trim().split('\n').length - 1;
  expect([rows('c.csv'), rows('v.csv')]).toEqual([report.connections, report.cells + report.fractureCells]);
  expect(readFileSync(join(folder, 'p.vtu'), 'utf8')).toContain('Name="pressure"');
});

test('adapt writes its metric and fields beside a Medit mesh, and takes them back', () => {
  const { vertices } = json('triangulate --size 0.3 -o a.mesh', resolve('meshes/plate.poly'));
  const sol = (value) =>
    `MeshVersionFormatted 2 Dimension 2 SolAtVertices ${vertices} 1 1 ${`${value}\n`.repeat(vertices)} End`;
  writeFileSync(join(folder, 'h.sol'), sol(0.15));
  writeFileSync(join(folder, 'u.sol'), sol(7.5));
  const first = json('adapt a.mesh --metric h.sol --carry u.sol -o b.mesh');
  expect(readFileSync(join(folder, 'b.fields.sol'), 'utf8').match(/7\.5/g)).toHaveLength(first.vertices);
  expect(json('adapt b.mesh --metric b.sol --gradation off -o c.vtu').cells / first.cells).toBeCloseTo(1, 1.4);
  expect(run('adapt b.mesh --metric h.sol -o d.mesh').status).toBe(2);
});

test('generate feeds fracture', () => {
  run('generate --count 12 --domain -5,-5,5,5 --set 0,5 --set 90,5,2 --log-normal 3,0.3 -o n.csv');
  expect(json('fracture n.csv --size 0.5 --domain -5,-5,5,5 -o a.msh')).toMatchObject({
    traces: 12,
    area: expect.closeTo(100, 9),
  });
});

test('triangulate takes a formula, and exits 1 with a valid mesh when a bound is missed', () => {
  const plate = resolve('meshes/plate.poly');
  expect(json('triangulate --size 0.1+x/20 --min-angle 30 -o a.msh', plate).minAngle).toBeGreaterThanOrEqual(30);
  const [share, half] = ['4%', '2%'].map((size) => json(`triangulate --size ${size} -o a.msh`, plate).longestEdge);
  expect(share / half).toBeCloseTo(2, 0);
  const { status, stderr } = run('triangulate --min-angle 33 --max-cells 50 -o b.msh', plate);
  expect([status, stderr]).toEqual([1, expect.stringContaining('max-cells was reached')]);
  expect(json('check b.msh').valid).toBe(true);
});

test.each([
  ['fracture in.csv --size 1', '0 0 1 NaN', /in.csv: line 1: .*NaN/],
  ['fracture in.csv --size 1', '', /in.csv: the file is empty/],
  ['fracture in.csv --size 0', '0 0 1 1', /size must be/],
  ['fracture in.csv --size big', '0 0 1 1', /--size/],
  ['fracture in.csv --size 1e-5', '0 0 1 1', /max-cells/],
  ['fracture in.csv --size 1 -o a.doc', '0 0 1 1', /a.doc: the extension/],
  ['fracture in.csv --size 1 -o in.csv/a.msh', '0 0 1 1', /not a folder/],
  ['triangulate in.poly', '3 2 0 0\n1 0 0\n2 1 0\n3 1 1\n2 0\n1 1 2\n2 2 3\n0', /in.poly: the outline is open/],
])('%s on %j exits 2 and writes nothing', (line, content, message) => {
  const input = line.split(' ')[1];
  writeFileSync(join(folder, input), content);
  const { status, stdout, stderr } = run(`${line} -o out.msh`);
  expect([status, stdout, stderr.trim().split('\n'), readdirSync(folder)]).toEqual([
    2,
    '',
    [expect.stringMatching(message)],
    [input],
  ]);
});
