// `meshwright mmg3d` and `mmgs`: against known answers, and beside Mmg 5.8 where that is on PATH.
import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { check, meshData } from '../../src/index.ts';
import { readSol, writeMedit, writeSol } from '../../src/io/index.ts';
import { loadMesh } from '../../src/node/index.ts';
import { scratch } from '../cli/run.js';
import { areasOf, cubes, pointsOf, sphere, volumesOf } from '../volume/solids.js';
import { sideBySide, testWith } from './peers.js';

const solOf = ({ coords }, of) => {
  const rows = pointsOf(coords, Array(coords.length / 3).keys()).map((point) => [of(...point)].flat());
  return writeSol({ vertexAttributes: [{ components: rows[0].length, values: Float64Array.from(rows.flat()) }] }, 3);
};
const [CUBE, BALL] = [cubes(8), meshData(sphere(1, [0, 0, 0], 16))];
const FILES = {
  'cube.mesh': writeMedit(CUBE),
  'halves.mesh': writeMedit(cubes(4, [1, 1, 1], (x) => (x < 0.5 ? 2 : 7))),
  'bare.mesh': writeMedit(meshData({ coords: CUBE.coords, volume: CUBE.volume })),
  'sheet.mesh': writeMedit(
    meshData({
      ...CUBE,
      triangles: [...CUBE.triangles, ...CUBE.volume.tetrahedra.filter((_, h) => h < 4 && h !== 1)],
      regions: [...CUBE.regions, 10],
    }),
  ),
  'sizes.sol': solOf(CUBE, (x) => 0.1 + 0.1 * x),
  'tensor.sol': solOf(CUBE, () => [25, 0, 25, 0, 0, 400]),
  'level.sol': solOf(CUBE, (x, y, z) => Math.hypot(x - 0.5, y - 0.5, z - 0.5) - 0.36),
  'plane.sol': solOf(CUBE, (x, y) => x + 0.2 * y - 0.41),
  'fine.mmg3d': 'Parameters\n1\n2 Tetrahedra 0.01 0.12 0.01\n',
  'ball.mesh': writeMedit(BALL),
  'turned.mesh': writeMedit({
    ...BALL,
    triangles: BALL.triangles.with(0, BALL.triangles[1]).with(1, BALL.triangles[0]),
  }),
  'height.sol': solOf(BALL, (_, __, z) => z - 0.5),
  'graded.sol': solOf(BALL, (x) => 0.12 + 0.05 * x),
  'stretched.sol': solOf(BALL, () => [25, 0, 25, 0, 0, 400]),
};

async function digest(path) {
  const data = await loadMesh(path);
  const { volume, regions, coords } = data;

  const [metric] = readSol(readFileSync(path.replace('.mesh', '.sol'))).vertexAttributes;
  return {
    exact: { faults: check(data).faults, metric: [metric.components, (3 * metric.values.length) / coords.length] },
    volumes: volume ? volumesOf(data) : {},
    areas: areasOf({ ...data, regionNames: new Map() }),
    cells: (volume?.regions ?? regions).length,
  };
}

const near = (share, sums) =>
  Object.fromEntries(
    Object.entries(sums).map(([key, sum]) => [
      key,
      expect.toSatisfy((own) => Math.abs(own / sum - 1) < share, `near ${sum}`),
    ]),
  );

function ours(line) {
  const { run, path } = scratch();
  for (const [name, content] of Object.entries(FILES)) writeFileSync(path(name), content);
  return { ...run(`${line} -out o.mesh`), path: path('o.mesh') };
}

test('mmg3d -ls divides a cube at a plane, under the references of Mmg', async () => {
  const { volumes, areas, exact } = await digest(ours('mmg3d cube.mesh -ls -sol plane.sol -hmax 0.25').path);
  expect([exact.faults, volumes]).toEqual([[], near(1e-6, { 3: 0.31, 2: 0.69 })]);
  expect(areas).toMatchObject(near(1e-6, { 10: Math.sqrt(1.04), 1: 1, 6: 1 }));
});

test.each(['ball.mesh', 'turned.mesh'])('mmgs -ls cuts the cap off %s', async (name) => {
  const { areas, exact } = await digest(ours(`mmgs ${name} -ls -sol height.sol -hmax 0.2`).path);
  expect([exact.faults, areas]).toEqual([[], near(0.02, { 2: Math.PI, 3: 3 * Math.PI })]);
});

test('an inner face with the reference of a level is named as lost, or kept for -opnbdy', async () => {
  expect(ours('mmg3d sheet.mesh -hsiz 0.3').stderr).toContain('triangles within a subdomain (references 10)');
  const { areas } = await digest(ours('mmg3d sheet.mesh -hsiz 0.3 -opnbdy').path);
  expect(areas[10]).toBeCloseTo(Math.SQRT2 / 128, 9);
});

test('mmgs says what it has mended', () => {
  expect(ours('mmgs turned.mesh -hsiz 0.3').stderr).toContain('turned to match their neighbours (1)');
});

test.each([
  ['mmg3d ball.mesh', 'it has no tetrahedra'],
  ['mmg3d cube.mesh -nsd 9', 'no tetrahedron has that reference'],
  ['mmgs ball.mesh -nosurf', 'only by mmg2d and mmg3d'],
])('%s is refused', (line, message) => {
  expect(ours(line)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});

const LINES = {
  mmg3d: [
    'cube.mesh -hsiz 0.1',
    'cube.mesh -sol sizes.sol',
    'cube.mesh -met tensor.sol -hgrad -1',
    'bare.mesh -optim',
    'cube.mesh -hsiz 0.1 -nosurf',
    'cube.mesh -hsiz 0.1 -noinsert',
    'halves.mesh -hmax 0.12 -A',
    'halves.mesh -hsiz 0.1 -nsd 7',
    'halves.mesh -hmax 0.2 -f fine.mmg3d',
    'cube.mesh -ls -sol level.sol -hmax 0.12',
    'cube.mesh -ls 0.05 -sol plane.sol -met sizes.sol -nsd 3',
  ],
  mmgs: [
    'ball.mesh',
    'ball.mesh -hausd 0.002',
    'ball.mesh -hsiz 0.1',
    'ball.mesh -sol graded.sol',
    'ball.mesh -met stretched.sol',
    'ball.mesh -ls -sol height.sol -hmax 0.1',
    'ball.mesh -ls -sol height.sol -hmax 0.1 -nsd 2',
  ],
};

for (const [program, lines] of Object.entries(LINES)) {
  testWith(program).each(lines)(`${program} %s`, async (line) => {
    const sides = sideBySide(program, `${line} -out o.mesh`, FILES);
    expect(
      sides.map(({ status }) => status),
      sides[1].stderr,
    ).toEqual([0, 0]);
    const [theirs, own] = await Promise.all(sides.map(({ path }) => digest(path('o.mesh'))));

    expect(own).toMatchObject({ exact: { ...theirs.exact, faults: [] } });
    expect([own.volumes, own.areas]).toEqual([near(0.03, theirs.volumes), near(0.03, theirs.areas)]);
    // Mmg takes the kinks that a cut leaves in a level for curvature, and refines there.
    const least = line.includes('-ls') ? 0.25 : 0.65;
    expect(own.cells / theirs.cells).toSatisfy((ratio) => ratio > least && ratio < 1.7);
  });
}
