// `meshwright tetgen` beside TetGen 1.5.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { loadMesh } from '../../src/node/formats.js';
import { sideBySide, testWith, totals } from './peers.js';

const numbered = (first, rows) => rows.map((row, i) => `${i + first} ${row.join(' ')}\n`).join('');
const nodes = (first, rows) => `${rows.length} 3 0 0\n${numbered(first, rows)}`;
const SQUARE = [
  [0, 0],
  [1, 0],
  [1, 1],
  [0, 1],
];
const storeys = (heights, side = 1, from = 0) =>
  heights.flatMap((z) => SQUARE.map(([x, y]) => [from + side * x, from + side * y, z]));
const floor = (first) => [0, 1, 2, 3].map((k) => first + k);
const walls = (first) => [0, 1, 2, 3].map((k) => [k, (k + 1) % 4, 4 + ((k + 1) % 4), 4 + k].map((v) => v + first));
const box = (first) => [floor(first).reverse(), floor(first + 4), ...walls(first)];
const facet = (marker) => (corners) => `1 0 ${marker}\n4 ${corners.join(' ')}\n`;
const linear = ([x, y, z]) => x + 2 * y + 3 * z;

// Two storeys. The upper has no seed, but a cavity and a free point. One vertex has a marker.
const TOWER = [...storeys([0, 1, 2.2]), ...storeys([1.4, 1.8], 0.4, 0.3), [0.5, 0.5, 2]];
const tower = `21 3 1 1\n${numbered(
  1,
  TOWER.map((point, v) => [...point, linear(point), v === 3 ? 9 : 0]),
)}17 1
${[1, 5, 9].map((first, i) => facet(i + 1)(floor(first))).join('')}${walls(1).map(facet(0)).join('')}${walls(5).map(facet(4)).join('')}${box(13).map(facet(6)).join('')}1
1 0.5 0.5 1.6\n1\n1 0.5 0.5 0.5 7 0.002\n`;
// A block with a square bore, whose ends are facets with a hole.
const end = (outer, inner, z) => `2 1 2\n4 ${floor(outer).join(' ')}\n4 ${floor(inner).join(' ')}\n1 1.5 1.5 ${z}\n`;
const bore = `${nodes(0, [...storeys([0, 1], 3), ...storeys([0, 1], 1, 1)])}10 1
${end(0, 8, 0)}${end(4, 12, 1)}${walls(0).map(facet(3)).join('')}${walls(8).map(facet(5)).join('')}0\n0\n`;
const CUBE = storeys([0, 1]);
const HALVES = box(0).flatMap(([a, b, c, d]) => [
  [a, b, c],
  [a, c, d],
]);
const lines = (rows) => rows.map((row) => `${row.join(' ')}\n`).join('');
const smesh = `6 1\n${lines(box(1).map((corners, i) => [4, ...corners, i + 1]))}0\n0\n`;
const CLOUD = Array.from({ length: 40 }, (_, i) => [
  (i * 0.618034) % 1,
  (i * i * 0.414214) % 1,
  (i * i * i * 0.732051) % 1,
]);
const FILES = {
  'tower.poly': tower,
  'tower.a.node': nodes(1, [[0.31, 0.42, 0.53]]),
  'bore.poly': bore,
  'cube.smesh': `0 3 0 0\n${smesh}`,
  'cube.node': nodes(1, CUBE),
  'cube.mtr': `8 1\n${lines(CUBE.map(([x]) => [0.1 + 0.3 * x]))}`,
  'edged.smesh': nodes(1, CUBE) + smesh,
  'edged.edge': '1 1\n1 1 2 8\n',
  'o.off': `OFF\n8 6 0\n${lines(CUBE)}${lines(box(0).map((corners) => [4, ...corners]))}`,
  's.stl': `solid s\n${HALVES.map((face) => `facet normal 0 0 0\nouter loop\n${lines(face.map((v) => ['vertex', ...CUBE[v]]))}endloop\nendfacet\n`).join('')}endsolid s\n`,
  'm.mesh': `MeshVersionFormatted 1\nDimension\n3\nVertices\n8\n${lines(CUBE.map((point) => [...point, 0]))}Triangles\n12\n${lines(HALVES.map((face, i) => [...face.map((v) => v + 1), 1 + (i >> 1)]))}End\n`,
  'c.node': nodes(1, CLOUD),
  'zero.node': nodes(0, CLOUD),
};

/** A bound for the cells near the ground, and none for the others. */
function volumesFor(folder) {
  if (!existsSync(join(folder, 'tower.1.ele'))) return {};
  const cells = readFileSync(join(folder, 'tower.1.ele'), 'utf8').split('\n').slice(1, -2);
  const bounds = cells.map((row) => [row.trim().endsWith(' 7') ? 0.002 : -1]);
  return { 'tower.1.vol': `${cells.length}\n${numbered(1, bounds)}` };
}

const LINES = [
  ...[
    '-p',
    '-pA',
    '-pz',
    '-pf',
    '-pe',
    '-pn',
    '-pfenn',
    '-pB',
    '-pN',
    '-pE',
    '-pF',
    '-pAg',
    '-pAk',
    '-pI',
    '-po2',
    '-pi',
  ].map((word) => `${word} tower.poly`),
  ...['-pq', '-pq1.4/15a0.005', '-pqAa', '-pqa0.01o2', '-pqY', '-pqO3CV'].map((word) => `${word} tower.poly`),
  'bore.poly',
  '-pqa0.05 bore.poly',
  '-pqa0.01 cube.smesh',
  '-pqm cube.smesh',
  '-pqa0.01 edged.smesh',
  '-pqa0.01 o.off',
  '-pqa0.01 s.stl',
  '-pqa0.01 m.mesh',
  'c.node',
  '-fen c.node',
  '-z c.node',
  '-n zero.node',
  '-pqA tower.poly && -rqa0.004 tower.1.ele',
  '-pqA tower.poly && -rqa tower.1.ele',
  '-pq bore.poly && -rqa0.02 bore.1.ele',
];

const minus = (p, q) => p.map((x, k) => x - q[k]);
const dot = (p, q) => p.reduce((sum, x, k) => sum + x * q[k], 0);
const cross = (p, q) => [0, 1, 2].map((k) => p[(k + 1) % 3] * q[(k + 2) % 3] - p[(k + 2) % 3] * q[(k + 1) % 3]);
const normalOf = ([a, b, c]) => cross(minus(b, a), minus(c, a));
const volumeOf = (corners) => dot(normalOf(corners), minus(corners[3], corners[0])) / 6;
const keyOf = (numbers) => String([...numbers].sort());

/** What a program that reads the files may rely on, whatever the cells are. */
function factsOf({ rows, written }, line) {
  const [node, ele, face, edge, neigh] = ['.node', '.ele', '.face', '.edge', '.neigh'].map(rows);
  const files = [node, ele, face, edge, neigh];
  const facts = { written, heads: files.map((file) => file && [file[0].slice(1), file[1][0], file[1].length]) };
  for (const file of files) if (file) expect(file.length - 1).toBe(file[0][0]);
  if (!node || !ele) return facts;
  const first = node[1][0];
  const at = (v) => node[v - first + 1].slice(1, 4);
  const cornersOf = (row, count) => row.slice(1, count + 1).map(at);
  const cells = ele.slice(1);
  const isQuadratic = ele[0][1] === 10;
  const middles = (row, pairs, from) =>
    pairs
      .split(' ')
      .every(([a, b], k) => at(row[from + k]).every((x, i) => Math.abs(2 * x - at(row[a])[i] - at(row[b])[i]) < 1e-12));
  facts.arePositive = cells.every((row) => volumeOf(cornersOf(row, 4)) > 0);
  facts.volumes = totals(
    cells,
    (row) => row.slice(1 + ele[0][1]),
    (row) => volumeOf(cornersOf(row, 4)),
  );
  facts.given = node.slice(1, line.includes('tower') ? 22 : 9).map((row) => row.map((x) => +x.toFixed(9)));
  if (line.includes('.stl')) facts.given = facts.given.map((row) => String(row.slice(1))).sort();
  if (/ (c|zero)\.node/.test(` ${line}`)) facts.cells = cells.map((row) => keyOf(row.slice(1))).sort();
  if (isQuadratic)
    facts.middles = [
      cells.every((row) => middles(row, '34 41 12 23 24 13', 5)),
      face.slice(1).every((row) => middles(row, '12 23 31', 4)),
      edge.slice(1).every((row) => middles(row, '12', 3)),
    ];
  const beside = new Map();
  for (const row of cells)
    for (let k = 1; k <= 4; k++) {
      const key = keyOf(row.slice(1, 5).filter((_, i) => i !== k - 1));
      beside.set(key, [...(beside.get(key) ?? []), { cell: row[0], k, apex: row[k] }]);
    }
  if (neigh)
    facts.neighbours = [...beside.values()].every((pair) =>
      pair.every(({ cell, k }, i) => neigh[cell - first + 1][k] === (pair[1 - i]?.cell ?? -1)),
    );
  if (!face) return facts;
  const faces = face.slice(1).map((row) => ({
    row,
    cells: beside.get(keyOf(row.slice(1, 4))),
    marker: face[0][1] ? row[isQuadratic ? 7 : 4] : '',
  }));
  const isAll = /-\w*f/.test(line.replace(/[\d.]/g, '').split('&&').at(-1).trim().split(' ')[0]);
  if (isAll) facts.hasAllFaces = faces.length === beside.size;
  facts.areas = totals(
    faces.filter(({ cells: pair, marker }) => !isAll || pair.length === 1 || marker),
    ({ marker }) => marker,
    ({ row }) => Math.hypot(...normalOf(cornersOf(row, 3))) / 2,
  );
  facts.looksIn = faces.every(
    ({ row, cells: pair }) => pair.length > 1 || volumeOf([...cornersOf(row, 3), at(pair[0].apex)]) > 0,
  );
  if (line.includes('nn'))
    facts.cellsAtFaces = faces.every(
      ({ row, cells: pair }) => keyOf(row.slice(-2)) === keyOf([pair[0].cell, pair[1]?.cell ?? -1]),
    );
  const markerOf = (row) => (edge[0][1] ? row[isQuadratic ? 4 : 3] : '');
  if (edge)
    facts.lengths = totals(
      edge.slice(1).filter((row) => markerOf(row) !== 0),
      markerOf,
      (row) => Math.hypot(...minus(...cornersOf(row, 2))),
    );
  const bound = /a([\d.]+)/.exec(line.split('&&').at(-1))?.[1];
  return { ...facts, largest: bound && Math.max(...cells.map((row) => volumeOf(cornersOf(row, 4)))) / bound };
}

testWith('tetgen').each(LINES)('tetgen %s', async (line) => {
  const [theirs, ours] = sideBySide('tetgen', line, FILES, volumesFor);
  expect([theirs.status, ours.status], ours.stderr).toEqual([0, 0]);
  const [{ largest: _, ...wanted }, { largest = 0, ...found }] = [theirs, ours].map((side) => factsOf(side, line));
  expect(found).toEqual(wanted);
  // TetGen's own attributes of new vertices are not always linear.
  const [head, ...vertices] = ours.rows('.node') ?? [];
  if (head?.[2] && !line.includes('&&'))
    for (const row of vertices) expect(row[4]).toBeCloseTo(linear(row.slice(1)), 9);
  expect(largest).toBeLessThanOrEqual(1);
  for (const name of ours.written.filter((one) => /\.(mesh|vtk)$/.test(one)))
    expect(new Set((await loadMesh(ours.path(name))).volume.regions)).toEqual(new Set([7, 8]));
  if (line.includes('-pqm')) expect(ours.rows('.ele')[0][0] / theirs.rows('.ele')[0][0]).toBeCloseTo(1, 0);
});
