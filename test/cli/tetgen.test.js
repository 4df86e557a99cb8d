// What `tetgen` does where TetGen has no answer, and the core of it for those who lack TetGen.
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { beforeEach, expect, test } from 'vitest';
import { sixVolumes, volumeBlocks } from '../../src/mesh/volume-cells.js';
import { loadMesh } from '../../src/node/formats.js';
import { scratch } from './run.js';

let path;
let run;
beforeEach(() => {
  ({ path, run } = scratch());
});
const tetgen = (switches, name) => run('tetgen', switches, name);

/** The sum and the largest of the cells' volumes in each region. */
async function volumesOf(name) {
  const { coords, volume } = await loadMesh(path(name));
  const [block] = volumeBlocks(volume);
  const found = {};
  for (const [t, region] of volume.regions.entries()) {
    const own = sixVolumes(coords, block, t) / 6;
    found[region] = { sum: (found[region]?.sum ?? 0) + own, largest: Math.max(found[region]?.largest ?? 0, own) };
  }
  return found;
}

function writeCubes(name, ...origins) {
  const corners = origins.flatMap((from) =>
    [0, 1, 2, 3, 4, 5, 6, 7].map((v) => [0, 1, 2].map((k) => from + ((v >> k) & 1))),
  );
  const faces = origins.flatMap((_, i) =>
    '0231 4576 0154 2673 0462 1375'.split(' ').map((face) => [4, ...[...face].map((v) => 8 * i + +v)]),
  );
  writeFileSync(
    path(name),
    ['OFF', [corners.length, faces.length, 0], ...corners, ...faces].map((row) => [row].flat().join(' ')).join('\n'),
  );
}

test('regions keep their attributes and volumes, also when a mesh of second order is refined', async () => {
  copyFileSync('meshes/tower.poly', path('a.poly'));
  expect(tetgen('-pqAao2', 'a.poly').status).toBe(0);
  const first = await volumesOf('a.1.ele');
  expect(first[7].largest).toBeLessThanOrEqual(0.002);
  expect(first[8].largest).toBeGreaterThan(0.004);
  expect(tetgen('-rqa0.004', 'a.1').status).toBe(0);
  const second = await volumesOf('a.2.ele');
  expect(second[7].sum).toBeCloseTo(1, 12);
  expect(second[8].sum).toBeCloseTo(1.2 - 0.4 ** 3, 12);
  expect(second[8].largest).toBeLessThanOrEqual(0.004);
});

test('facets that cross are found by -d, refused by -Y, and else meshed with a warning', async () => {
  writeCubes('two.off', 0, 0.5);
  writeCubes('apart.off', 0, 2);
  expect(tetgen('-d', 'apart.off').status).toBe(0);
  expect(tetgen('-d', 'two.off')).toMatchObject({ status: 1, stderr: expect.stringContaining('cross') });
  expect(tetgen('-pY', 'two.off')).toMatchObject({ status: 2, stderr: expect.stringContaining('cross') });
  expect(tetgen('-pq', 'two.off')).toMatchObject({ status: 0, stderr: expect.stringContaining('facets cross near') });
  expect((await volumesOf('two.1.ele'))[0].sum).toBeCloseTo(1.875, 3);
});

test('an angle that the facets kept by -Y do not allow is a missed bound', () => {
  writeCubes('one.off', 0);
  // In a plate this thin, a cell on half of the floor has an angle below 2°.
  writeFileSync(path('one.off'), readFileSync(path('one.off'), 'utf8').replace(/^(\d \d) 1$/gm, '$1 0.01'));
  const { status, stderr } = tetgen('-pYq/10', 'one.off');
  expect([status, stderr]).toEqual([1, expect.stringContaining('dihedral')]);
  expect(readFileSync(path('one.1.face'), 'utf8')).toMatch(/^12 1\n/);
});

test.each([
  ['-pv', 'one.off', 'the switch -v is not supported'],
  ['-pq1..2', 'one.off', 'for a number'],
  ['-pm', 'one.off', 'there is no .mtr file'],
  ['-q', 'none.node', 'need facets'],
  ['-rI', 'a.1', 'would replace the input'],
])('%s %s is refused', (switches, name, cause) => {
  writeCubes('one.off', 0);
  expect(tetgen(switches, name)).toMatchObject({ status: 2, stderr: expect.stringContaining(cause) });
});
