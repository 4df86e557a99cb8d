// Each defining step of the named methods, on a case that comes out otherwise without it.
import { describe, expect, test } from 'vitest';
import { constrainGabriel } from '../../src/fracture/plane/gabriel.ts';
import { generateNetwork, meshFractures, toData, toMesh } from '../../src/index.ts';
import { mergeQuads } from '../../src/planar/quads.ts';
import { segment } from '../support.js';

const domain = [0, 0, 200, 200];
const { traces } = generateNetwork({ count: 40, seed: 1, domain, lengths: { min: 30, max: 200, exponent: 2.8 } });
/** Two triangles on the edge from vertex 0 to vertex 1, which is 2 long. */
const kite = (up, down) => toMesh({ coords: [-1, 0, 1, 0, 0, up, 0, -down], triangles: [0, 1, 2, 1, 0, 3] });

describe('gabriel', () => {
  test.each([
    [1.1, 1.1, true],
    [0.9, 3, false],
    [3, 0.9, false],
  ])('an edge with vertices %d and %d from its middle is constrained: %s', (up, down, isLine) => {
    const mesh = kite(up, down);
    constrainGabriel(mesh, [0, 1]);
    expect(mesh.isLine(mesh.findEdge(0, 1))).toBe(isLine);
  });

  test('leaves no vertex in the circle on any fracture edge', () => {
    const { mesh, edges, report } = meshFractures(traces, { method: 'gabriel', size: 8, domain });
    const { coords } = toData(mesh);
    const isInside = (v, [a, b]) =>
      [0, 1].reduce(
        (dot, k) => dot + (coords[2 * a + k] - coords[2 * v + k]) * (coords[2 * b + k] - coords[2 * v + k]),
        0,
      ) < 0;
    const vertices = [...Array(coords.length / 2).keys()];
    expect(edges.filter((edge) => vertices.some((v) => isInside(v, edge.vertices)))).toEqual([]);
    expect(report.gabrielShare).toBe(1);
    expect(meshFractures(traces, { size: 8, domain }).report.gabrielShare).toBeLessThan(0.99);
  });
});

describe('mallison', () => {
  const options = { method: 'mallison', size: 12.5, maxSize: 12.5, domain };

  test("keeps the grid's alternating diagonals", () => {
    const { coords, triangles } = toData(meshFractures([segment(0, 100, 200, 100)], options).mesh);
    const counts = new Int32Array(coords.length / 2);
    for (const v of triangles) counts[v]++;
    const inner = counts.filter((_, v) => [0, 1].every((k) => coords[2 * v + k] > 0 && coords[2 * v + k] < 200));
    expect([triangles.length / 3, [...new Set(inner)].sort()]).toEqual([800, [4, 8]]);
  });

  test('draws a path onto its trace, and the springs take the next rows along', () => {
    const { mesh, report } = meshFractures([segment(0, 104, 200, 104)], options);
    expect(report.displacement.max).toBeLessThan(0.3);
    const { coords } = toData(mesh);
    const shifts = coords.filter((y, i) => i % 2 && Math.abs(y - 112) < 3).map((y) => y - 110);
    expect(shifts.reduce((sum, shift) => sum + shift) / shifts.length).toBeGreaterThan(1);
  });
});

describe('quads', () => {
  test.each([
    [0.78, 0],
    [0.82, 1],
    [1.23, 1],
    [1.27, 0],
  ])('a rhombus with diagonals in the ratio %d gives %d', (ratio, count) => {
    const mesh = kite(ratio, ratio);
    mergeQuads(mesh, { quads: true });
    expect(toData(mesh).quads.length / 4).toBe(count);
  });

  test('nudging gains many over merging alone', () => {
    const { mesh } = meshFractures(traces, { size: 8, domain });
    mergeQuads(mesh, { quads: true });
    const { report } = meshFractures(traces, { size: 8, domain, quads: true });
    expect(report.quads).toBeGreaterThan((1.2 * toData(mesh).quads.length) / 4);
  });
});
