import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { meshData } from '../../src/index.ts';
import { saveMesh } from '../../src/node/index.ts';
import { box, only } from '../volume/solids.js';
import { scratch } from './run.js';

test('fill writes a mesh that check accepts, with layers or a dual', async () => {
  const { json, path } = scratch();
  await saveMesh(meshData(box()), path('box.mesh'));
  const report = json('fill box.mesh --size 0.25 --layers 2 --first 0.01 --walls 5,6 -o a.msh');
  expect(json('check a.msh')).toMatchObject({ valid: true, cells: report.cells, volume: expect.closeTo(1, 9) });
  expect(json('fill box.mesh --size 0.3 --well-centred --dual faces.csv -o b.vtu').weightedCentred).toBeGreaterThan(
    0.8,
  );
  expect(readFileSync(path('faces.csv'), 'utf8')).toMatch(/^from,to,length,area\n\d+,\d+,0\.\d+,/);
});

test("fill reads TetGen's facets", () => {
  const { json, path } = scratch();
  const nodes = '4 3 0 0\n1 0 0 0\n2 1 0 0\n3 0 1 0\n4 0 0 1\n';
  writeFileSync(
    path('corner.smesh'),
    `${nodes}4 1\n3 1 2 3 1\n3 1 2 4 1\n3 1 3 4 1\n3 2 3 4 2\n0\n1\n1 0.1 0.1 0.1 7 -1\n`,
  );
  expect(json('fill corner.smesh --size 0.2 -o a.mesh').regions).toMatchObject([
    { id: 7, volume: expect.closeTo(1 / 6, 9) },
  ]);
});

test('fill exits 1 for a missed bound, and 2 with nothing written for what it cannot do', async () => {
  const { run, path } = scratch();
  await saveMesh(meshData(box([0, 0, 0, 9, 1, 1])), path('box.obj'));
  await saveMesh(meshData(only(box(), (t) => t < 2)), path('sheet.obj'));
  expect(run('fill box.obj --keep-surface --min-dihedral 35 -o a.vtu')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/not met, at \(.*dihedral/),
  });
  for (const [line, cause] of [
    ['sheet.obj', /sheet.obj: the surface encloses nothing/],
    ['box.obj --size 0.1 --max-cells 1000', /more than the limit of 1000/],
    ['box.obj --size 1 --cells 9', /only one of/],
    ['box.obj --size NaN', /size/],
    ['box.obj --layers 3', /first/],
  ])
    expect(run(`fill ${line} -o b.vtu`)).toMatchObject({ status: 2, stderr: expect.stringMatching(cause) });
  expect(existsSync(path('b.vtu'))).toBe(false);
});
