// `meshwright triangle` beside Triangle 1.6.
import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { sideBySide, testWith, totals } from './peers.js';

const CLOUD = Array.from({ length: 30 }, (_, i) => [(i * 0.618034) % 1, (i * i * 0.414214) % 1]);
const nodes = (first, rows) =>
  `${rows.length} 2 0 0\n${rows.map((row, i) => `${i + first} ${row.join(' ')}\n`).join('')}`;
const FILES = {
  // Two regions, a hole, marked and unmarked segments, a vertex outside, and the attribute x + 2y.
  'p.poly': `10 2 1 1
1 0 0 0 5\n2 2 0.1 2.2 0\n3 4 0 4 0\n4 4.2 2 8.2 0\n5 2.1 2.2 6.5 0\n6 0 2 4 0\n7 0.5 0.6 1.7 0\n8 1.5 0.5 2.5 0\n9 0.6 1.4 3.4 0\n10 9 9 27 0
10 1\n1 1 2 7\n2 2 3 7\n3 3 4 0\n4 4 5 0\n5 5 6 0\n6 6 1 0\n7 2 5 0\n8 7 8 9\n9 8 9 9\n10 9 7 9
1\n1 0.8 0.8\n2\n1 1.9 1 0.25 -1\n2 3 1 6 0.02\n`,
  'side.poly': readFileSync('test/faults/files/one-marked-side.poly'),
  'obtuse.poly': readFileSync('test/faults/files/obtuse.poly'),
  'cross.poly': `${nodes(0, [
    [0, 0],
    [3, 0],
    [3, 2],
    [0, 2.5],
  ])}6 1\n0 0 1 2\n1 1 2 0\n2 2 3 0\n3 3 0 3\n4 0 2 8\n5 1 3 0\n0\n`,
  'c.node': nodes(1, CLOUD),
  'zero.node': nodes(0, [...CLOUD, CLOUD[3]]),
};

const LINES = [
  ...[
    '-p',
    '-pA',
    '-pe',
    '-pn',
    '-pv',
    '-pg',
    '-pj',
    '-pB',
    '-pP',
    '-pN',
    '-pE',
    '-pO',
    '-pI',
    '-pc',
    '-po2',
    '-pV',
  ].map((word) => `${word} p.poly`),
  ...['-pq', '-pq30a0.05', '-pqaA', '-pqDa0.1', '-pqa0.1o2e', '-pqa0.05Y', '-pqjenB', '-pqa0.01S20', '-pqiCa0.1'].map(
    (word) => `${word} p`,
  ),
  '-p side.poly',
  '-pqa0.01 side',
  '-pz obtuse.poly',
  '-pqD obtuse.poly',
  '-pe cross.poly',
  'c.node',
  '-ev c',
  '-c c.node',
  '-Ig c.node',
  '-qa0.01 c',
  '-z zero.node',
  '-n zero',
  '-pqA p && -rpa0.02 p.1',
  '-pqj p && -ra0.02 p.1.ele',
  '-pqjo2 p && -rpja0.05 p.1',
];

/** All that a script may rely on, whichever triangles were chosen. */
function digest({ status, written, rows }, given) {
  const [node, ele, poly] = ['.node', '.ele', '.poly'].map(rows);
  const headers = ['.node', '.ele', '.poly', '.edge', '.neigh', '.v.node', '.v.edge'].map((ending) =>
    rows(ending)?.[0].slice(1),
  );
  const firsts = ['.node', '.ele', '.edge', '.neigh', '.v.node'].map((ending) => rows(ending)?.[1][0]);
  const found = { written, headers, firsts, fails: status > 1 };
  if (!node) return found;
  const at = (number) => node[number - node[1][0] + 1];
  const length = ([, a, b]) => Math.hypot(at(a)[1] - at(b)[1], at(a)[2] - at(b)[2]);
  const area = ([, a, b, c]) =>
    ((at(b)[1] - at(a)[1]) * (at(c)[2] - at(a)[2]) - (at(c)[1] - at(a)[1]) * (at(b)[2] - at(a)[2])) / 2;
  const segments = poly?.slice(2, 2 + poly[1][0]);
  const isMiddle = (row, k) =>
    [1, 2].every(
      (axis) =>
        Math.abs(at(row[4 + k])[axis] - (at(row[1 + ((k + 1) % 3)])[axis] + at(row[1 + ((k + 2) % 3)])[axis]) / 2) <
        1e-12,
    );
  return {
    ...found,
    given: node.slice(1, 1 + given),
    markers: node[0][3] ? [...new Set(node.slice(1).map((row) => row.at(-1)))].sort() : [],
    isLinear: node[0][2] === 0 || node.slice(1).every(([, x, y, value]) => Math.abs(value - x - 2 * y) < 1e-9),
    areas: ele && totals(ele.slice(1), (row) => row.slice(1 + ele[0][1]), area),
    hasMiddles: ele?.[0][1] === 6 && ele.slice(1).every((row) => [0, 1, 2].every((k) => isMiddle(row, k))),
    segments: segments && totals(segments, (row) => row[3], length),
    seeds: poly?.slice(2 + poly[1][0]),
    markedEdges:
      rows('.edge') &&
      totals(
        rows('.edge').filter((row, i) => i > 0 && row[3]),
        (row) => row[3],
        length,
      ),
  };
}

const sorted = (rows) =>
  rows
    ?.slice(1)
    .map((row) =>
      row
        .slice(1)
        .map((x) => Number(x.toFixed(7)) + 0)
        .join(),
    )
    .sort();

testWith('triangle').each(LINES)('triangle %s', (line) => {
  const [theirs, ours] = sideBySide('triangle', line, FILES);
  const given = /c(\.node)?$|zero/.test(line) ? 30 : /side|cross|obtuse/.test(line) ? 3 : 9;
  expect(digest(ours, given), ours.stderr).toEqual(digest(theirs, given));
  const counts = (side) => ['.node', '.ele', '.edge', '.v.edge'].map((ending) => side.rows(ending)?.[0][0]);
  if (/-\w*[qa]/.test(line.split('&&').at(-1))) {
    // With -Y, Triangle gives up the area bound near the border.
    const most = line.includes('Y') ? 3 : 1.3;
    expect(counts(ours)[1]).toSatisfy(
      (cells) => cells > 0.6 * counts(theirs)[1] && cells <= most * counts(theirs)[1] + 1,
    );
    if (line.includes('S')) expect(counts(ours)[0]).toBeLessThanOrEqual(30);
  } else {
    expect(counts(ours)).toEqual(counts(theirs));
    expect(sorted(ours.rows('.v.node'))).toEqual(sorted(theirs.rows('.v.node')));
    const rays = (side) =>
      sorted(
        side
          .rows('.v.edge')
          ?.filter((row, i) => i === 0 || row[2] < 0)
          .map((row) => row.slice(2)),
      );
    expect([rays(ours), ours.rows('.off')?.[1]]).toEqual([rays(theirs), theirs.rows('.off')?.[1]]);
  }
});
