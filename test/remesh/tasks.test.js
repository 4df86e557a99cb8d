// Parts that go through a folder. These use the built library, whose bundle names the build.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { adapt, toData } from '../../dist/src/index.js';
import { folderPool } from '../../dist/src/node/index.js';
import { pack, sleep, TaskFolder, unpack } from '../../dist/src/node/tasks/folder.js';
import { TET_THRESHOLDS } from '../../dist/src/remesh/tet/kernels.js';
import { THRESHOLDS } from '../../dist/src/remesh/thresholds.js';
import { MAIN, scratch } from '../cli/run.js';
import { grid } from '../support.js';
import { cubes } from '../volume/solids.js';

const NOTICE = 'meshwright-tasks.json';
const tasksIn = (folder) => folder.list().filter((name) => name.endsWith('.task'));

/** Squares four numbers. `worker` is handed each task that is put out, once, before the coordinator can take it. */
function squares(path, worker) {
  const [pool, folder] = [folderPool(path), new TaskFolder(path)];
  const task = (index) => {
    for (const name of index === 0 ? tasksIn(folder) : []) {
      const number = unpack(folder.read(name));
      folder.remove(name);
      worker(folder, name.replace(/task$/, 'result'), number);
    }
    return index + 1;
  };
  const results = pool.map({ job: 'plane', context: {}, count: 4, task, run: (number) => number ** 2 }, () => {});
  return { results, counts: pool.counts };
}

const answer = (folder, name, result) => folder.write(name, pack({ result }));
const edit = (path, change) => writeFileSync(path, change(readFileSync(path, 'latin1')), 'latin1');

test('the results of workers are taken, each for its own task', () => {
  expect(squares(scratch().folder, (folder, name, number) => answer(folder, name, -number))).toEqual({
    results: [1, -2, -3, -4],
    counts: { shared: 3, own: 1, lost: 0 },
  });
});

test.each([
  ['never comes', () => {}],
  ['is an error', (folder, name) => folder.write(name, pack({ failed: true }))],
  ['is cut short', (_, name, path) => truncateSync(path(name), readFileSync(path(name)).length - 3), true],
  ['is empty', (_, name, path) => truncateSync(path(name)), true],
  ['has a changed byte', (_, name, path) => edit(path(name), (text) => text.replace('wrong', 'wring')), true],
  ['has another version', (_, name, path) => edit(path(name), (text) => text.replace('tasks 1', 'tasks 2')), true],
  [
    "is another task's",
    (folder, name, path) => {
      const other = `${'0'.repeat(32)}-${'1'.repeat(32)}.result`;
      answer(folder, other, 'wrong');
      writeFileSync(path(name), readFileSync(path(other)));
    },
  ],
])('a task whose result %s is done again', (_, spoil, isWritten = false) => {
  const { folder, path } = scratch();
  const { results, counts } = squares(folder, (shared, name) => {
    if (isWritten === true) answer(shared, name, 'wrong');
    spoil(shared, name, path);
  });
  expect([results, counts]).toEqual([[1, 4, 9, 16], { shared: 0, own: 4, lost: 3 }]);
  expect(readdirSync(folder).filter((name) => !name.endsWith('.context'))).toEqual([NOTICE]);
});

test('the results that a killed coordinator has left serve the same tasks, and no others', () => {
  const { folder } = scratch();
  const [shared, left] = [new TaskFolder(folder), new Map()];
  squares(folder, (_, name, number) => {
    left.set(name, -number);
    answer(shared, name, -number);
  });
  const again = (context, step) => {
    for (const [name, result] of left) answer(shared, name, result);
    const batch = { job: 'plane', context, count: 4, task: (index) => step * index + 1, run: (number) => number ** 2 };
    return folderPool(folder).map(batch, () => {});
  };
  expect(again({}, 1)).toEqual([1, -2, -3, -4]);
  expect(again({}, 2)).toEqual([1, 9, 25, 49]);
  expect(again({ other: true }, 1)).toEqual([1, 4, 9, 16]);
});

function startWorker(folder) {
  const child = spawn(process.execPath, [MAIN, 'work', folder, '--quiet'], { stdio: 'inherit' });
  onTestFinished(() => child.kill('SIGKILL'));
  return once(child, 'exit');
}

test.each([
  ['triangles', THRESHOLDS, () => toData(grid(4)), 0.025],
  ['tetrahedra', TET_THRESHOLDS, () => cubes(3, [1, 1, 1], (x) => (x < 0.34 ? 1 : 2)), 0.13],
])('%s that another process has remeshed are the same', async (_, thresholds, given, metric) => {
  const { partCells } = thresholds;
  thresholds.partCells = 1000;
  onTestFinished(() => Object.assign(thresholds, { partCells }));
  const { folder } = scratch();
  const [pool, shared, ended] = [folderPool(folder), new TaskFolder(folder), startWorker(folder)];
  const onProgress = () => {
    for (let wait = 0; wait < 3000 && tasksIn(shared).length > 0; wait++) sleep(0.01);
  };
  const [alone, helped] = [{}, { pool, onProgress }].map((options) => adapt(given(), { metric, ...options }));
  pool.close();
  expect(pool.counts.shared).toBeGreaterThan(1);
  const lists = ({ mesh, metric }) => [mesh.coords, mesh.volume?.tetrahedra ?? mesh.origins, metric].map(String);
  expect(lists(helped)).toEqual(lists(alone));
  expect(await ended).toEqual([0, null]);
});

test('the command leaves only its notice among the files of the folder, and a worker then ends', () => {
  const { json, run, path, folder } = scratch();
  writeFileSync(path('mine.task'), '');
  const report = json('adapt --tasks . -o a.vtu --metric', resolve('meshes/metric.sol'), resolve('meshes/square.mesh'));
  expect(report.tasks).toEqual({ shared: 0, own: 0, lost: 0 });
  expect(readdirSync(folder)).toEqual(['a.vtu', NOTICE, 'mine.task'].sort());
  expect(run('work . --idle 0').status).toBe(0);
});

test.each([
  [{ version: 2 }, 2, /version 2 of the task files/],
  [{ version: 1, build: 'other' }, 2, /another build/],
  [{ format: 'other' }, 1, /no task has come/],
])('a worker that finds the notice %j says why it ends', (notice, status, message) => {
  const { run, path } = scratch();
  writeFileSync(path(NOTICE), JSON.stringify({ format: 'meshwright-tasks', ...notice }));
  expect(run('work . --idle 0')).toMatchObject({ status, stderr: expect.stringMatching(message) });
});
