import { expect, test } from 'vitest';
import { parseMmgSwitches } from '../../src/compat/mmg-switches.ts';
import { runMmg2d } from '../../src/compat/mmg2d.ts';
import { runTriangle } from '../../src/compat/triangle.ts';
import { readTriangleInput, writeTriangleOutput } from '../../src/compat/triangle-files.ts';
import { parseSwitches } from '../../src/compat/triangle-switches.ts';
import { check, meshData, toData, triangulate } from '../../src/index.ts';
import { bytes, grid, lengthOfTag, pointsOf } from '../support.js';

/** A 4 × 2 plate in two regions, with a hole of area 1/2. Each vertex has the attribute x + 2y. */
const PLATE = `9 2 1 1
1 0 0 0 5\n2 2 0 2 0\n3 4 0 4 0\n4 4 2 8 0\n5 2 2 6 0\n6 0 2 4 0\n7 0.5 0.5 1.5 0\n8 1.5 0.5 2.5 0\n9 0.5 1.5 3.5 0
10 1
1 1 2 7\n2 2 3 7\n3 3 4 0\n4 4 5 0\n5 5 6 0\n6 6 1 0\n7 2 5 0\n8 7 8 9\n9 8 9 9\n10 9 7 9
1\n1 0.7 0.7
2\n1 1.9 1 0.25 -1\n2 3 1 6 0.02\n`;

/** Gives the output files, and the rows of each without its header. */
function triangle(word, files = { '.poly': bytes(PLATE) }) {
  const switches = parseSwitches([word]);
  const input = readTriangleInput(files['.poly'], switches, { beside: (extension) => files[extension] });
  const result = runTriangle(input, switches);
  const makers = Object.entries(writeTriangleOutput(result, input, switches));
  const written = Object.fromEntries(makers.map(([extension, make]) => [extension, make()]));
  const rows = (extension) =>
    new TextDecoder()
      .decode(written[extension])
      .trim()
      .split('\n')
      .slice(1)
      .map((line) => line.split(' ').map(Number));
  const { coords: p, triangles } = result.data;
  const areas = Array.from({ length: triangles.length / 3 }, (_, t) => {
    const [a, b, c] = triangles.slice(3 * t, 3 * t + 3).map((v) => 2 * v);
    return ((p[b] - p[a]) * (p[c + 1] - p[a + 1]) - (p[c] - p[a]) * (p[b + 1] - p[a + 1])) / 2;
  });
  const areasOf = (attribute) => areas.filter((_, t) => rows.ele[t][4] === attribute);
  rows.ele = rows('.ele');
  return { written, rows, areas, areasOf, report: result.report, ...check(result.data) };
}
const sum = (numbers) => numbers.reduce((total, number) => total + number);

test('-pqaA keeps the input vertices first, with markers, attributes and the areas of regions', () => {
  const { rows, areasOf, minAngle, valid } = triangle('-pq30aA');
  const nodes = rows('.node');
  expect([valid, minAngle >= 30, nodes[0], nodes[8]]).toEqual([true, true, [1, 0, 0, 0, 5], [9, 0.5, 1.5, 3.5, 9]]);
  for (const [number, x, y, attribute, marker] of nodes) {
    expect(attribute).toBeCloseTo(x + 2 * y, 12);
    if (number > 9 && x >= 2) expect(marker).toBe(y === 0 ? 7 : +(y === 2 || x === 4));
  }
  expect([sum(areasOf(0.25)), sum(areasOf(6))]).toEqual([expect.closeTo(3.5, 10), expect.closeTo(4, 10)]);
  expect(Math.max(...areasOf(6))).toBeLessThanOrEqual(0.02);
});

test('-p alone adds no vertex, and -c fills the hull', () => {
  expect(triangle('-p')).toMatchObject({ vertices: 9, area: 7.5 });
  const open = { '.poly': bytes('4 2\n0 0 0\n1 2 0\n2 2 2\n3 0 2\n1\n0 1 3\n0\n') };
  expect(triangle('-pc', open).rows.ele.map((row) => row.slice(1).includes(1) && row.slice(1).includes(3))).toEqual([
    true,
    true,
  ]);
});

test('-e and -n describe the same triangles', () => {
  const { rows, vertices, cells } = triangle('-pqa0.1en');
  expect(vertices - rows('.edge').length + cells).toBe(0);
  for (const [t, ...neighbours] of rows('.neigh')) {
    const corners = rows.ele[t - 1].slice(1);
    for (const [k, other] of neighbours.entries())
      if (other >= 0) expect(corners.filter((v) => !rows.ele[other - 1].slice(1).includes(v))).toEqual([corners[k]]);
  }
  expect(rows('.edge').filter((row) => row[3] !== 0).length).toBe(
    rows('.neigh')
      .flat()
      .filter((t) => t < 0).length,
  );
});

test.each([
  ['-pqa0.05Y', true],
  ['-pqa0.05YY', false],
])('%s leaves the border whole and keeps the area bound', (word, splitsInner) => {
  const { rows, areas, valid } = triangle(word);
  const added = rows('.node').slice(9);
  expect([valid, added.some((row) => row[4] !== 0), added.some(([, x]) => x === 2)]).toEqual([
    true,
    false,
    splitsInner,
  ]);
  expect([sum(areas), Math.max(...areas) <= 0.05]).toEqual([expect.closeTo(7.5, 10), true]);
});

test('-r keeps vertices, holes and attributes, and heeds an .area file', () => {
  const first = triangle('-pqA');
  const limits = first.rows.ele.map(([t, , , , attribute]) => `${t} ${attribute === 6 ? -1 : 0.01}`);
  const second = triangle('-ra', { ...first.written, '.area': bytes(`${limits.length}\n${limits.join('\n')}`) });
  const places = ({ rows }) =>
    rows('.node')
      .slice(0, first.vertices)
      .map((row) => row.slice(1, 3));
  expect([second.area, places(second)]).toEqual([expect.closeTo(7.5, 10), places(first)]);
  expect([Math.max(...second.areasOf(0.25)) <= 0.01, Math.max(...second.areasOf(6)) > 0.1]).toEqual([true, true]);
});

const mmg = (mesh, line, options) => runMmg2d(mesh, parseMmgSwitches(line.split(' ')), options).mesh;
const circle = () => {
  const ring = Array.from({ length: 200 }, (_, i) => [Math.cos((i * Math.PI) / 100), Math.sin((i * Math.PI) / 100)]);
  return triangulate({ polygons: [[ring]] }, { size: 0.1 }).mesh;
};

test('-hausd bounds how far the border moves, and -nosurf and -ar hold it', () => {
  const given = circle();
  const borderOf = (line) => toData(mmg(given, line)).lineTags.length;
  // A chord that strays 0.01 from the unit circle spans a 22nd of it.
  expect(borderOf('-hausd 0.01')).toSatisfy((edges) => edges >= 22 && edges < 60);
  expect([borderOf('-hsiz 0.3 -nosurf'), borderOf('-hsiz 0.3 -ar 1')]).toEqual([200, 200]);
});

test('-optim keeps the sizes, -hmax and -hgrad bound them, and the -no switches hold', () => {
  const given = grid(12);
  expect(Math.abs(mmg(given, '-optim').triangleCount / 288 - 1)).toBeLessThan(0.25);
  expect(check(toData(mmg(given, '-hmax 0.05'))).longestEdge).toBeLessThan(0.05 * 1.5);
  const metric = { components: 1, values: new Float64Array(169).fill(1).fill(0.01, 0, 1) };
  expect(mmg(given, '-hgrad 1.1', { metric }).triangleCount).toBeGreaterThan(
    3 * mmg(given, '-hgrad -1', { metric }).triangleCount,
  );
  expect(pointsOf(mmg(given, '-hsiz 0.3 -noinsert -nomove -noswap')).sort()).toEqual(pointsOf(given).sort());
  expect(() => mmg(given, '-hsiz 0.1', { metric })).toThrow('a metric and -hsiz');
});

test('-ls divides the mesh along a level, under the references 3, 2 and 10', () => {
  const given = grid(30);
  const field = (of) => ({ components: 1, values: Float64Array.from(pointsOf(given), of) });
  const levelSet = field(([x, y]) => Math.hypot(x - 0.5, y - 0.5));
  const mesh = mmg(given, '-ls 0.3 -hausd 0.001', { levelSet, metric: field(() => 0.05) });
  const { coords, triangles, regions } = toData(mesh);
  const areaOf = (region) =>
    check(meshData({ coords, triangles: triangles.filter((_, h) => regions[Math.floor(h / 3)] === region) })).area;
  expect([areaOf(3), areaOf(2)]).toEqual([expect.closeTo(0.09 * Math.PI, 2), expect.closeTo(1 - 0.09 * Math.PI, 2)]);
  expect(lengthOfTag(mesh, 10)).toBeCloseTo(0.6 * Math.PI, 1);
  expect(Math.abs(regions.length / 924 - 1)).toBeLessThan(0.15);
});
