// These use the built library, since a worker cannot load TypeScript.

import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import {
  adapt,
  check,
  fill,
  generateDiscs,
  LimitError,
  meshNetwork,
  remesh,
  toData,
  toMesh,
  validate,
} from '../../dist/src/index.js';
import { writeMedit } from '../../dist/src/io/index.js';
import { threadPool } from '../../dist/src/node/index.js';
import { Auditor } from '../../src/surface/audit/audit.ts';
import { Finder } from '../../src/surface/model/finder.ts';
import { subjectOf } from '../../src/surface/subject.ts';
import { surfaceJob } from '../../src/surface/tasks.ts';
import { MAIN, scratch } from '../cli/run.js';
import { CUBE, clustersOf } from '../fracture/networks.js';
import { grid, lengthOfTag } from '../support.js';
import { largest, offTorus, samplesOf, sheet, torus } from '../surface/shapes.js';
import { sphere } from '../volume/solids.js';

function poolOf(threads) {
  const pool = threadPool(threads);
  onTestFinished(() => pool.close());
  vi.spyOn(pool, 'map');
  return pool;
}

function digest(mesh) {
  const { coords, triangles, regions, lines, lineTags } = toData(mesh);
  return [coords, triangles, regions, lines, lineTags]
    .reduce((hash, list) => hash.update(list), createHash('sha1'))
    .digest('hex');
}

/** The unit square in two regions, with a tagged diagonal. */
function tagged() {
  const { coords, triangles } = toData(grid(8));
  const regions = Array.from({ length: 128 }, (_, t) => (t < 64 ? 1 : 2));
  const lines = Array.from({ length: 8 }, (_, i) => [10 * i, 10 * i + 10]).flat();
  return toMesh({ coords, triangles, regions, lines, lineTags: Array(8).fill(7) });
}

test('a mesh adapted in parts is the same on any threads, and shows no seam', () => {
  const [pool, metric] = [poolOf(3), { components: 3, values: Array(81).fill([40000, 9000, 16000]).flat() }];
  const [alone, shared] = [undefined, pool].map((pool) => adapt(tagged(), { metric, pool }));
  expect(pool.map).toHaveBeenCalled();
  expect([digest(shared.mesh), shared.report.edits]).toEqual([digest(alone.mesh), alone.report.edits]);
  expect(validate(shared.mesh)).toEqual([]);
  expect(new Set(toData(shared.mesh).lineTags)).toEqual(new Set([7]));
  expect(lengthOfTag(shared.mesh, 7)).toBeCloseTo(Math.SQRT2, 12);
  expect(shared.report.unitEdges).toBeGreaterThan(0.997);
  expect(shared.report.qualityMin).toBeGreaterThan(0.6);
});

test('a surface remeshed in parts is the same on any threads', () => {
  const pool = poolOf(2);
  const [alone, shared] = [undefined, pool].map((pool) =>
    remesh(sheet(60, 24, torus), { size: 0.022, anisotropy: 0.001, pool }),
  );
  expect(pool.map).toHaveBeenCalled();
  expect([digest(shared.mesh), shared.report.distance]).toEqual([digest(alone.mesh), alone.report.distance]);
  expect(validate(shared.mesh)).toEqual([]);
  expect(shared.report).toMatchObject({ closed: true, euler: 0, unmet: [] });
});

test('the other half of an audit, as a thread does it, finds the distance and the crossings', () => {
  const { layout } = subjectOf(sheet(24, 12, torus), {});
  const mesh = layout.mesh.clone();
  const { coords } = mesh;
  // One vertex goes through the far side of the ring.
  for (let k = 0; k < 2; k++) coords[k] *= 0.3;
  const alone = new Auditor(new Finder(layout.mesh)).audit(mesh);
  const half = surfaceJob(structuredClone(layout))(structuredClone({ kind: 'audit', mesh, floor: 0, tolerance: 0.01 }));
  expect(alone.selfIntersections).toBeGreaterThan(0);
  expect(half.crossings).toHaveLength(2 * alone.selfIntersections);
  expect(half.excesses.length).toBeGreaterThan(0);
  expect(half.distance).toBeLessThanOrEqual(1.01 * alone.distance);
});

test('a surface simplified in parts is the same on any threads, holds the tolerance, and shows no seam', () => {
  const [pool, dense] = [poolOf(2), sheet(480, 136, torus)];
  const [alone, shared] = [undefined, pool].map((pool) => remesh(dense, { tolerance: 0.01, pool }));
  expect(pool.map.mock.calls[0][0]).toMatchObject({ job: 'surface', count: 2 });
  expect([digest(shared.mesh), shared.report.distance]).toEqual([digest(alone.mesh), alone.report.distance]);
  expect(validate(shared.mesh)).toEqual([]);
  expect(shared.report).toMatchObject({ closed: true, euler: 0, unmet: [], features: { curves: 0 } });
  expect(largest(samplesOf(shared.mesh), offTorus)).toBeLessThan(0.0102);
  expect(shared.report.cells).toBeLessThan(1.05 * remesh(sheet(200, 60, torus), { tolerance: 0.01 }).report.cells);
});

test.each([
  ['a box', CUBE],
  ['a ball', sphere(0.6, [0.5, 0.5, 0.5])],
])('a network in %s that is mended in parts is the same on any threads, and as good as in one', (_, domain) => {
  const radii = { min: 0.12, max: 0.3, exponent: 2.5 };
  const { fractures } = generateDiscs({
    p32: 2.5,
    domain: CUBE,
    sets: [{ dip: 40, dipDirection: 30, kappa: 1 }],
    radii,
  });
  const wells = [
    {
      points: [
        [0.2, 0.3, 0.3],
        [0.8, 0.7, 0.7],
      ],
    },
  ];
  const [pool, options] = [poolOf(3), { size: 0.09, domain, wells, onWarning() {} }];
  const [alone, shared] = [undefined, pool].map((pool) =>
    meshNetwork(fractures, { ...options, partCells: 3000, pool }),
  );
  expect(pool.map.mock.calls[0][0]).toMatchObject({ job: 'sheets', count: expect.toSatisfy((count) => count >= 4) });
  expect({ ...shared.report, seconds: 0 }).toEqual({ ...alone.report, seconds: 0 });
  expect(Buffer.compare(writeMedit(shared.mesh), writeMedit(alone.mesh))).toBe(0);
  const [{ mesh, report }, whole] = [shared, meshNetwork(fractures, options).report];
  expect([check(mesh).valid, report.unmet, report.connections.broken]).toEqual([true, [], []]);
  expect(clustersOf(mesh)).toBe(report.clusters.before);
  expect(report.wells[0].length.after).toBeCloseTo(report.wells[0].length.input, 6);
  expect(report.displacement.max).toBeLessThan(0.045);
  expect(report.minDihedral).toBeGreaterThan(Math.min(10, whole.minDihedral));
  expect(report.qualityMean).toBeGreaterThan(whole.qualityMean - 0.01);
  expect(report.cells / whole.cells).toBeCloseTo(1, 1);
});

test('a large solid is measured and printed the same on threads', () => {
  const [pool, ball] = [poolOf(2), sphere()];
  const [alone, shared] = [undefined, pool].map((pool) => fill(ball, { size: 0.032, pool }));
  expect({ ...shared.report, seconds: 0 }).toEqual({ ...alone.report, seconds: 0 });
  expect(shared.report.dihedralHistogram.reduce((a, b) => a + b)).toBe(shared.report.cells);
  const hash = createHash('sha1');
  const sink = Object.assign((bytes) => hash.update(bytes), { pool });
  hash.update(writeMedit(shared.mesh, { sink }));
  expect(hash.digest('hex')).toBe(createHash('sha1').update(writeMedit(alone.mesh)).digest('hex'));
  expect(new Set(pool.map.mock.calls.map(([{ job }]) => job))).toEqual(new Set(['shapes', 'print']));
});

test('a job that is aborted or too large ends with its own error, and the pool works on', () => {
  const [pool, controller] = [poolOf(2), new AbortController()];
  const onProgress = () => pool.map.mock.calls.length > 0 && controller.abort(new Error('enough'));
  expect(() => adapt(tagged(), { metric: 0.005, pool, onProgress, signal: controller.signal })).toThrow('enough');
  expect(() => adapt(tagged(), { metric: 0.005, pool, maxCells: 1000 })).toThrow(LimitError);
  expect(validate(adapt(tagged(), { metric: 0.0065, pool }).mesh)).toEqual([]);
});

test.each([
  ['triangulate --max-area 0.0003 -o a.vtu', 'meshes/plate.poly', ['a.vtu']],
  ['deform --velocity z;0;0 --until 1 --steps 100000 -o a.pvd', 'meshes/ball.xyz', []],
])('Ctrl-C while "%s" writes leaves nothing partial', async (line, input, whole) => {
  const { folder } = scratch();
  const child = spawn(process.execPath, [MAIN, ...line.split(' '), resolve(input)], { cwd: folder, stdio: 'ignore' });
  const ended = once(child, 'exit');
  await vi.waitFor(() => expect(readdirSync(folder)).not.toEqual([]), { timeout: 60_000, interval: 2 });
  child.kill('SIGINT');
  await ended;
  expect(readdirSync(folder)).toEqual(whole);
});
