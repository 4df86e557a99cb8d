// `meshwright mmg2d` beside Mmg 5.8.
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { meshData, toData } from '../../src/index.ts';
import { readSol, writeMedit, writeSol } from '../../src/io/index.ts';
import { loadMesh } from '../../src/node/index.ts';
import { scratch } from '../cli/run.js';
import { grid, pointsOf } from '../support.js';
import { sideBySide, testWith, totals } from './peers.js';

const fault = (name) => readFileSync(`test/faults/files/${name}`, 'utf8');
const HALVES = fault('ls-stale-interface.mesh');
const FINE = writeMedit(toData(grid(20)));
const solOf = (of) => {
  const rows = pointsOf(grid(20)).map(([x, y]) => [of(x, y)].flat());
  return writeSol({ vertexAttributes: [{ components: rows[0].length, values: Float64Array.from(rows.flat()) }] });
};
const ring = (count, radius) =>
  Array.from({ length: count }, (_, i) => [Math.cos, Math.sin].map((f) => radius * f((2 * Math.PI * i) / count)));
const RINGS = meshData({
  coords: [...ring(16, 0.4), ...ring(24, 1)].flat(),
  lines: Array.from({ length: 40 }, (_, i) => [i, i === 15 ? 0 : i === 39 ? 16 : i + 1]).flat(),
  lineTags: Array.from({ length: 40 }, (_, i) => (i < 16 ? 5 : 6)),
});
const FILES = {
  ...Object.fromEntries(
    readdirSync('test/faults/files')
      .filter((name) => /\.(mesh|sol|mmg2d|msh)$/.test(name))
      .map((name) => [name, fault(name)]),
  ),
  'halves.mesh': HALVES,
  'open.mesh': HALVES.replace(/^(\d \d \d) \d$/gm, '$1 0'),
  'rings.mesh': writeMedit(RINGS),
  'points.mesh': HALVES.replace(/Edges.*/s, 'End\n'),
  'fine.mesh': FINE,
  'sized.mesh': FINE,
  'sized.sol': solOf((x) => 0.02 + 0.1 * x),
  'tensor.sol': solOf((_, y) => [100, 0, (0.02 + 0.1 * y) ** -2]),
  'level.sol': solOf((x, y) => Math.min(Math.hypot(x - 0.4, y - 0.4) - 0.27, Math.hypot(x - 0.85, y - 0.85) - 0.07)),
  'regions.mmg2d': 'Parameters\n1\n3 Triangles 0.01 0.05 0.01\n',
  'materials.mmg2d': 'LSReferences\n2\n3 nosplit\n2 21 22\n',
};

const LINES = [
  'disc-24.mesh',
  'disc-24 -hsiz 0.026',
  'disc-24.mesh -hausd 0.001',
  'disc-24.mesh -ar 10 -hsiz 0.1',
  'disc-24.mesh -hmax 0.1 -v 0 -m 200',
  'l-shape.mesh -hsiz 0.1 -nr',
  '-in l-shape.mesh -out result.mesh -hsiz 0.1',
  'l-shape.mesh result -hmax 0.1',
  'l-shape.mesh result.meshb -hmax 0.1',
  'halves.mesh -hsiz 0.05',
  'halves.mesh -hsiz 0.05 -nsd 2',
  'halves.mesh -hmax 0.1 -A',
  'halves.mesh -hsiz 0.1 -nosurf',
  'halves.mesh -hmax 0.2 -f regions.mmg2d',
  'halves.mesh -hmax 0.1 -3dMedit 1',
  'open.mesh -hsiz 0.05',
  'open.mesh -hsiz 0.05 -opnbdy',
  'rings.mesh -hmax 0.1',
  'rings.mesh -hmax 0.1 -nsd 2',
  'points.mesh -hmax 0.1',
  'sized.mesh',
  'sized.mesh -hmin 0.05',
  'sized.mesh -hgrad 1.05',
  'sized.mesh -noinsert',
  'sized.mesh -noinsert -noswap -nomove',
  'fine.mesh -optim',
  'fine.mesh -sol tensor.sol',
  'fine.mesh -met tensor.sol -hgrad -1',
  'fine.mesh -ls -sol level.sol -hmax 0.05 -hausd 0.002',
  'fine.mesh -ls 0.03 -sol level.sol -met sized.sol -hausd 0.002',
  'fine.mesh -ls -sol level.sol -hmax 0.05 -rmc 0.05',
  'fine.mesh -ls -sol level.sol -hmax 0.05 -nsd 3 -hausd 0.002',
  'ls-stale-interface.mesh -ls -hmax 0.1',
  'ls-stale-interface.mesh -ls -hmax 0.1 -f materials.mmg2d',
  'required-triangle-vertex-ref.mesh -hsiz 0.1',
  'required-edges-slivers.mesh -hsiz 0.02',
  'required-edges-slivers.mesh -hsiz 0.02 -hgradreq 1.3',
  'local-parameters.mesh -hmax 0.2',
  'metric-inside-msh.msh',
  'metric-inside-msh.msh -out o.mesh',
];

async function digest({ written, path }) {
  const data = await loadMesh(path(written.find((name) => !/solb?$/.test(name))));
  const { coords, triangles, lines, regions, lineTags } = data;
  const at = (v) => [coords[2 * v], coords[2 * v + 1]];
  const area = (t) => {
    const [a, b, c] = [0, 1, 2].map((k) => at(triangles[3 * t + k]));
    return ((b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1])) / 2;
  };
  const ends = (line) => [at(lines[2 * line]), at(lines[2 * line + 1])];
  // Mmg lists an open line twice, and the sides of a required triangle as edges with reference 0.
  const edges = [
    ...new Map(
      [...lineTags.keys()].filter((line) => lineTags[line]).map((line) => [String(ends(line).sort()), line]),
    ).values(),
  ];
  const marked = (list, name, place) =>
    [...(list.find((one) => one.name === name)?.values ?? [])]
      .flatMap((mark, i) => (mark ? String(place(i)) : []))
      .sort();
  const sol = written.find((name) => /solb?$/.test(name));
  const [metric] = sol ? readSol(readFileSync(path(sol))).vertexAttributes : data.vertexAttributes;
  return {
    exact: {
      written: written.filter((name) => !name.endsWith('.solb')),
      metric: [metric.components, metric.values.length / metric.components === coords.length / 2],
      cells: marked(data.cellAttributes, 'required', (t) => [0, 1, 2].map((k) => at(triangles[3 * t + k])).sort()),
      edges: data.cellAttributes.length > 0 ? [] : marked(data.lineAttributes, 'required', (line) => ends(line).sort()),
    },
    corners: marked(data.vertexAttributes, 'corner', (v) => at(v).map((x) => x.toFixed(6))),
    areas: totals(regions.keys(), (t) => regions[t], area),
    lengths: totals(
      edges,
      (line) => lineTags[line],
      (line) => Math.hypot(...ends(line)[0].map((x, k) => x - ends(line)[1][k])),
    ),
    cells: regions.length,
  };
}

const within = (share, sums) =>
  Object.fromEntries(
    Object.entries(sums).map(([key, sum]) => [
      key,
      expect.toSatisfy((own) => Math.abs(own / sum - 1) < share, `near ${sum}`),
    ]),
  );

testWith('mmg2d').each(LINES)('mmg2d %s', async (line) => {
  const sides = sideBySide('mmg2d', line, FILES);
  expect(
    sides.map(({ status }) => status),
    sides[1].stderr,
  ).toEqual([0, 0]);
  const [theirs, ours] = await Promise.all(sides.map(digest));
  expect(ours).toMatchObject({ exact: theirs.exact });
  expect([ours.areas, ours.lengths]).toEqual([within(0.03, theirs.areas), within(0.02, theirs.lengths)]);
  if (!line.includes('level')) expect(ours.corners).toEqual(theirs.corners);
  const most = /^disc-24.mesh( -hausd.*)?$|nosurf/.test(line) ? 1.8 : 1.25;
  // Mmg takes the kinks that a cut leaves in a level for curvature, and refines there.
  const least = line.includes('level') ? 0.2 : 0.75;
  expect(ours.cells / theirs.cells).toSatisfy((ratio) => ratio > least && ratio < most);
});

testWith('mmg2d').each(['b.msh', 'b.msh -A', 'b.mesh', 'b.meshb -A'])(
  'Mmg opens what we write as %s, with its metric',
  (words) => {
    const { run, folder } = scratch();
    const cells = run(
      `mmg2d ${process.cwd()}/test/faults/files/required-edges-slivers.mesh ${words} -hsiz 0.1 --json`,
    ).stdout;
    const { status, stdout } = spawnSync('mmg2d', [words.split(' ')[0]], { cwd: folder, encoding: 'utf8' });
    const found = Number([...stdout.matchAll(/NUMBER OF TRIANGLES +(\d+)/g)].at(-1)[1]);
    expect([status, Math.abs(found / JSON.parse(cells).cells - 1) < 0.15]).toEqual([0, true]);
  },
);
