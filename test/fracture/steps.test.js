// The small steps of cleaning, moving and accounting, on cases with known answers.
import { expect, test } from 'vitest';
import { displacement } from '../../src/fracture/network/account.ts';
import { clipPolyline } from '../../src/fracture/network/clean.ts';
import { draftMesh } from '../../src/fracture/network/network.ts';
import { makeOutline } from '../../src/fracture/network/outline.ts';
import { sumOverlap } from '../../src/fracture/network/overlap.ts';
import { sightTest } from '../../src/fracture/plane/follow.ts';
import { auditShapes } from '../../src/fracture/plane/shapes.ts';
import { Tethers } from '../../src/fracture/plane/tethers.ts';
import { polygonLocator } from '../../src/geometry/polygon.ts';
import { accountOf, generateNetwork, meshFractures, toMesh } from '../../src/index.ts';
import { linesOf, segment } from '../support.js';

const domain = [0, 0, 100, 100];
const graphOf = (...xy) => ({ xy, ends: [...Array(xy.length / 2).keys()], sources: Array(xy.length / 4).fill([0]) });

test('the displacement counts both ends of an edge, and is 0 from nothing', () => {
  const [flat, slanted] = [graphOf(0, 0, 4, 0), graphOf(0, 0, 4, 3)];
  expect(displacement(flat, slanted, 1)).toEqual({
    max: 3,
    at: [4, 3],
    mean: expect.closeTo((4 * 1.2 + 5 * 1.5) / 9, 12),
  });
  expect(displacement(flat, graphOf(), 1)).toMatchObject({ max: 0, mean: 0 });
});

test('a polyline is clipped where it enters and leaves a box', () => {
  const points = [
    [-2, 0],
    [2, 2],
    [6, 2],
    [2, 4],
  ];
  expect(clipPolyline(points, [0, 0, 4, 4])).toEqual([
    [
      [0, 1],
      [2, 2],
      [4, 2],
    ],
    [
      [4, 3],
      [2, 4],
    ],
  ]);
});

test('traces side by side add up by their permeabilities, or else by the cubic law', () => {
  const sum = (...all) =>
    sumOverlap(
      all.map((_, trace) => ({ trace, length: 0.5, span: 1 })),
      all.map((attributes) => ({ attributes })),
    );
  expect(sum({ aperture: 2, permeability: 1 }, { aperture: 1, permeability: 8 })).toEqual({
    aperture: 3,
    conductance: 1.25,
  });
  expect(sum({ aperture: 2, permeability: 1 }, { aperture: 1 })).toEqual({ aperture: 1.5, conductance: 1.125 });
});

test('a notch hides a point, from whichever side', () => {
  const ring = [
    [0, 0],
    [9, 0],
    [9, 9],
    [3, 9],
    [3, 1],
    [2, 1],
    [2, 9],
    [0, 9],
  ];
  const at = polygonLocator([[ring]]);
  const border = { xy: ring.flat(), ends: ring.flatMap((_, v) => [v, (v + 1) % 8]) };
  const isInSight = sightTest(border, (x, y) => at(x, y) >= 0, 1e-9);
  const pairs = [
    [
      [1, 5],
      [8, 5],
    ],
    [
      [8, 5],
      [1, 5],
    ],
    [
      [1.9, 5],
      [3.1, 5],
    ],
    [
      [1, 0.5],
      [8, 0.5],
    ],
  ];
  expect(pairs.map((pair) => isInSight(...pair))).toEqual([false, false, false, true]);
});

test('a fracture vertex stays on its leash, and merges into the border, not the border into it', () => {
  const outline = makeOutline(domain, []);
  const graph = {
    xy: [0, 0, 40, 0, 100, 0, 100, 100, 0, 100, 41, 1, 50, 60],
    ends: [0, 1, 1, 2, 2, 3, 3, 4, 4, 0, 5, 6],
  };
  const mesh = draftMesh(graph, [-1, -1, -2, -3, -4, 0], outline);
  const vertexAt = (x, y) =>
    mesh.coords.findIndex((_, i) => i % 2 === 0 && mesh.coords[i] === x && mesh.coords[i + 1] === y) / 2;
  const tethers = new Tethers({ mesh, links: [[]], bundles: [[0]] }, outline, 5);
  const [tip, near, side] = [vertexAt(50, 60), vertexAt(41, 1), vertexAt(40, 0)];
  expect(tethers.allowed(tip, 52, 61)).toEqual([52, 61]);
  expect(tethers.allowed(tip, 80, 100)).toEqual([expect.closeTo(53, 1), expect.closeTo(64, 1)]);
  expect(tethers.allowed(side, 45, 3)).toEqual([45, 0]);
  for (const h of [mesh.findEdge(near, side), mesh.findEdge(side, near)])
    expect(tethers.meetingPlaces(h)).toEqual([[40, 0]]);
  expect(tethers.merge(mesh.findEdge(near, side), [40, 0])).toBe(side);
});

test('a thin cell is a missed bound, unless the outline forces it', () => {
  const sizing = { size: 10, minSize: 0.1, minAngle: 20 };
  const sliver = toMesh({ coords: [30, 50, 70, 50, 50, 51], triangles: [0, 1, 2] });
  const audit = auditShapes(sliver, graphOf(30, 50, 70, 50), makeOutline(domain, []), sizing);
  expect(audit).toMatchObject({ thinCells: 1, protectedCells: 0, unmet: [{ bound: 'minAngle' }] });
  const wedge = [
    [
      [
        [0, 0],
        [100, 0],
        [100, 10],
      ],
    ],
  ];
  const { report } = meshFractures([segment(70, 2, 95, 6)], { size: 3, domain: wedge });
  expect([report.unmet, report.protectedCells > 0]).toEqual([[], true]);
});

test.each(['preserve', 'gabriel', 'mallison'])('%s shares a nearly straight trace evenly among its edges', (method) => {
  const { edges } = meshFractures(
    [
      {
        points: [
          [10, 50],
          [45, 50.1],
          [90, 50],
        ],
      },
    ],
    { method, size: 10, domain },
  );
  for (const { lengthFactor } of edges) expect(lengthFactor).toBeCloseTo(1, 0.5);
});

test('gabriel pushes a tip clear of the border, on any side', () => {
  const traces = [segment(30, 0.5, 30, 40), segment(0.5, 70, 40, 70)];
  const lines = linesOf(meshFractures(traces, { method: 'gabriel', size: 10, domain }).mesh);
  const gap = (tag, j) => Math.min(...lines.filter((line) => line.tag === tag).flatMap(({ a, b }) => [a[j], b[j]]));
  expect(gap(1001, 1)).toBeGreaterThan(2);
  expect(gap(1001, 1)).toBeCloseTo(gap(1002, 0), 0);
});

test('on a crowded network each method holds its figures, and the limit of cells is judged fairly', () => {
  const { traces } = generateNetwork({ count: 70, seed: 3, domain, lengths: { min: 15, max: 100, exponent: 2.8 } });
  for (const [method, cells, deltaMean, minAngle, away] of [
    ['preserve', 1130, 1.38, 20, 0.1],
    ['gabriel', 810, 1.23, 20, 0.24],
    ['mallison', 1150, 1.26, 15, 0.45],
  ]) {
    const { report } = meshFractures(traces, { method, size: 5, domain });
    expect(report.unmet).toEqual([]);
    expect(report.cells, method).toBeLessThan(cells);
    expect(report.deltaMean, method).toBeLessThan(deltaMean);
    expect(report.minAngle, method).toBeGreaterThan(minAngle);
    expect(report.displacement.mean, method).toBeLessThan(away);
  }
  const few = [segment(10, 50, 90, 50)];
  const { cells } = meshFractures(few, { size: 2, maxSize: 20, domain }).report;
  expect(meshFractures(few, { size: 2, maxSize: 20, domain, maxCells: 2 * cells }).report.cells).toBe(cells);
});

test('an account names its format, and a ring of two points is refused', () => {
  const traces = [{ id: 'a', ...segment(10, 50, 90, 50) }];
  const account = accountOf(traces, meshFractures(traces, { size: 50, domain }));
  expect(account).toMatchObject({ format: 'meshwright-account', version: 1, sources: [{ id: 'a' }] });
  expect(() =>
    meshFractures(traces, {
      size: 5,
      domain: [
        [
          [
            [0, 0],
            [9, 9],
          ],
        ],
      ],
    }),
  ).toThrow(/has 2 points/);
});

test.each(['gabriel', 'mallison'])('%s gives an edge to a lone fracture that is far shorter than a cell', (method) => {
  const traces = [segment(40, 40, 40.3, 40.1), segment(0, 72, 0.3, 72.1), segment(70, 0.3, 70.1, 0)];
  const { edges } = meshFractures(traces, { method, size: 10, domain });
  expect(new Set(edges.flatMap((edge) => edge.traces))).toEqual(new Set([0, 1, 2]));
});

test('the free vertices of a draft are smoothed', () => {
  const { report } = meshFractures([segment(10, 30, 90, 60)], { size: 3, maxSize: 6, domain });
  expect(report.deltaMean).toBeLessThan(1.09);
});
