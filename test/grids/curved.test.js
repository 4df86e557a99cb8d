import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  boundaryOf,
  cartesianGrid,
  check,
  curve,
  meshData,
  nodesOf,
  subdivideLayers,
  toData,
  toMesh,
  triangulate,
} from '../../src/index.ts';
import { readDomain, readMesh, writeMesh } from '../../src/io/index.ts';
import { Element } from '../../src/mesh/curved/element.ts';
import { Jacobian } from '../../src/mesh/curved/jacobian.ts';
import { CURVED_NAMES, CURVED_SHAPES } from '../../src/mesh/curved/shapes.ts';
import { renumber } from '../../src/mesh/renumber.ts';
import { writeSvg } from '../../src/view/index.ts';
import { scratch } from '../cli/run.js';
import { dxf, svg } from '../io/drawings.js';
import { bytes, forAll, rectangle } from '../support.js';
import { BENT_VOLUME, ball, bentSolid, mapped, ring, SPHERE } from './curved.js';

const radiiOf = ({ coords, dimension: d }, nodes) =>
  Array.from(nodes, (v) => Math.hypot(...coords.subarray(d * v, d * v + d)));
const farthestFrom = (radius, radii) => Math.max(...radii.map((r) => Math.abs(r - radius)));
const elementsOf = (mesh) =>
  CURVED_NAMES.map((shape) =>
    Array.from(nodesOf(mesh, shape).nodes, (v) => String(mesh.coords.subarray(3 * v, 3 * v + 3))),
  );

describe('Jacobians', () => {
  test('cells of every shape hold a map of the second degree, and have its volume', () => {
    const { curved, valid } = check(bentSolid());
    expect([valid, curved.volume]).toEqual([true, expect.closeTo(BENT_VOLUME, 11)]);
  });

  test.each(CURVED_NAMES.slice(1))('the bound for %s is below the Jacobian everywhere, and near its least', (shape) => {
    const { places, mids, dimension } = CURVED_SHAPES[shape];
    const amid = (weights) =>
      [0, 1, 2].map((k) => weights.reduce((sum, weight, i) => sum + weight * (places[i][k] ?? 0), 0));
    const straight = [...places.map((_, i) => [i]), ...mids].flatMap((name) =>
      amid(places.map((_, i) => +name.includes(i) / name.length)),
    );
    const list = Int32Array.from({ length: straight.length / 3 }, (_, i) => i);
    const steps = [0, 1, 2, 3, 4, 5, 6].map((i) => i / 6);
    const slopes = steps
      .flatMap((u) => steps.flatMap((v) => (dimension === 2 ? [[u, v]] : steps.map((w) => [u, v, w]))))
      .filter(
        ([u, v, w = 0]) =>
          ({ triangles: u + v, prisms: u + v, tetrahedra: u + v + w })[shape] <= 1 + 1e-9 || !/tri|pri|tet/.test(shape),
      )
      .map((point) => Element.of(shape).slopesAt(point));
    forAll(fc.noBias(fc.integer({ min: 1, max: 1e6 })), 3, (seed) => {
      const points = Float64Array.from(
        straight,
        (x, i) => x + (i % 3 < dimension && i >= 3 * places.length ? 0.06 * Math.sin(seed * i) : 0),
      );
      const values = slopes.map((columns) => {
        const [u, v, w = [0, 0, 1]] = columns.map((column) =>
          [0, 1, 2].map((k) => column.reduce((sum, s, i) => sum + s * points[3 * i + k], 0)),
        );
        return u.reduce(
          (sum, x, k) => sum + x * (v[(k + 1) % 3] * w[(k + 2) % 3] - v[(k + 2) % 3] * w[(k + 1) % 3]),
          0,
        );
      });
      const gap = Math.min(...values) - new Jacobian(shape, dimension === 2).take(points, list, 0).bound(2);
      expect(gap).toBeGreaterThan(-1e-9);
      expect(gap).toBeLessThan(0.1);
    });
  });

  test('a triangle turns over when its edge bulges in by a quarter of its height', () => {
    const triangle = (bulge) => ({
      coords: [0, 0, 1, 0, 0, 1, 0.5, bulge, 0.5, 0.5, 0, 0.5],
      triangles: [0, 1, 2],
      midNodes: { triangles: Int32Array.of(3, 4, 5) },
    });
    expect([0.24, 0.26].map((bulge) => check(triangle(bulge)).valid)).toEqual([true, false]);
  });
});

describe('curving', () => {
  test("a sphere's area and volume converge at the fourth order", () => {
    const errors = [4, 8].map((n) => {
      const { mesh, report } = curve(ball(n), { surface: SPHERE });
      const shell = boundaryOf(mesh);
      expect(farthestFrom(1, radiiOf(shell, nodesOf(shell, 'triangles').nodes))).toBeLessThan(1e-10);
      return [check(shell).curved.area - 4 * Math.PI, report.volume - (4 * Math.PI) / 3];
    });
    for (const k of [0, 1]) expect(Math.log2(errors[0][k] / errors[1][k])).toBeGreaterThan(3.7);
  });

  test('with no surface the walls are smooth, or stay as they are', () => {
    const [smooth, flat] = [undefined, false].map((curved) => curve(ball(5), { curved }).report);
    expect(smooth.volume).toBeCloseTo((4 * Math.PI) / 3, 1);
    expect(flat).toMatchObject({
      curvedEdges: 0,
      volume: expect.closeTo(check(curve(ball(5), { curved: false }).mesh).volume, 12),
    });
    expect(flat.volume).toBeLessThan(4);
  });

  test('vertices of a circle give the circle, in map coordinates too, and an octagon stays one', () => {
    for (const [x, y] of [
      [0, 0],
      [5e5, 6e6],
    ]) {
      const polygons = [[ring(24, 10, [x, y]), ring(8, 2, [x, y])]];
      const { report } = curve(triangulate({ polygons }, { size: 1 }).mesh);
      expect(report.area).toBeCloseTo(100 * Math.PI - 8 * Math.SQRT2, 3);
    }
  });

  test.each([
    ['a.svg', svg('<path d="M1 5C1 1 5 1 5 5A2 1 0 0 1 1 5Z" transform="scale(2 1)"/>'), 2 * (9.6 + Math.PI)],
    ['a.dxf', dxf([[0, 'LWPOLYLINE', 90, 2, 70, 1, 10, 0, 20, 0, 42, 1, 10, 2, 20, 0]]), Math.PI / 2],
  ])('the nodes go onto the curves of %s', async (name, text, area) => {
    const domain = await readDomain(name, bytes(text), { curved: true });
    const { report } = curve(triangulate(domain, { size: 0.15, onWarning: () => {} }).mesh, { curves: domain.curves });
    expect(report.area).toBeCloseTo(area, 4);
  });

  test('layers far thinner than the bulge of their wall bend with it, and need no mending', () => {
    const radii = [0, 1e-5, 3e-5, 1e-4, 1e-3, 0.01, 0.1, 1].map((height) => 1 + height);
    const quads = radii
      .slice(1)
      .flatMap((_, j) =>
        ring(12).flatMap((_, i) => [
          12 * j + i,
          12 * j + 12 + i,
          12 * j + 12 + ((i + 1) % 12),
          12 * j + ((i + 1) % 12),
        ]),
      );
    const { mesh, report } = curve({ coords: radii.flatMap((r) => ring(12, r).flat()), quads });
    expect(report).toMatchObject({ mended: 0, invalid: 0, unmet: [], area: expect.closeTo(3 * Math.PI, 2) });
    expect(radiiOf(mesh, [mesh.midNodes.quads[1]])[0] - 1).toBeCloseTo(1e-5, 6);
  });

  test('cells that a curve turns over are mended, and the walls stay', () => {
    const { mesh } = curve(cartesianGrid({ columns: 3 }));
    const coords = mesh.coords.slice();
    const [, middle] = mesh.midNodes.lines;
    coords[2 * middle + 1] += 0.12;
    expect(check({ ...mesh, coords }).valid).toBe(false);
    const mended = curve({ ...mesh, coords });
    expect(mended.report).toMatchObject({
      mended: 1,
      heldBack: 0,
      unmet: [],
      area: expect.closeTo(1 - (2 / 9) * 0.12, 12),
    });
    expect(mended.report.minJacobian).toBeGreaterThan(0.15);
  });

  test('a cell that no move can mend is held back and reported, and so is one that is invalid when straight', () => {
    const curves = [
      [
        [0, 0],
        [0.5, 0.2],
        [1, 0],
      ],
    ];
    const { mesh, report } = curve({ coords: [0, 0, 1, 0, 0.5, 0.25], triangles: [0, 1, 2] }, { curves });
    expect([check(mesh).valid, report.heldBack, report.unmet[0].bound]).toEqual([true, 1, 'order']);
    const folded = curve({ coords: [0, 0, 1, 0, 0, 1, 0.2, 0.2], triangles: [0, 1, 2, 1, 3, 2] }, { curved: false });
    expect(folded.report).toMatchObject({ invalid: 1, unmet: [{ bound: 'jacobian' }] });
  });

  test('bad input is refused', () => {
    expect(() => curve(cartesianGrid({ columns: 1 }), { surface: SPHERE })).toThrow(/planar/);
    expect(() =>
      curve(
        mapped(ball(1), (x, y, z) => [x + 9, y, z]),
        { surface: SPHERE },
      ),
    ).toThrow(/no face .* lies on/);
    expect(() => curve(cartesianGrid({ columns: 1 }), { curves: [[1, 2]] })).toThrow(/curve 1/);
    expect(() => meshData({ ...bentSolid(), midNodes: {} })).toThrow(/midNodes.lines/);
    expect(() => subdivideLayers(ball(1), { layers: 1 })).toThrow(/from 2 to 200/);
    expect(() => subdivideLayers(bentSolid(), { layers: 2, walls: ['roof'] })).toThrow(/there are .*floor/);
    expect(() => subdivideLayers(bentSolid(), { layers: 2, splitLayers: true })).toThrow(
      /only triangles and tetrahedra/,
    );
    expect(() => subdivideLayers(cartesianGrid({ columns: 3, quads: true }), { layers: 2 })).toThrow(/one whole side/);
  });
});

describe('layers', () => {
  /** Each node has the place that it had before a map as a field, so the map can be checked at every new node. */
  function bent(straight) {
    const { mesh } = curve(straight, { curved: false });
    const map = (x, y, z = 0) => [x + (y * y) / 9, y + (x * x) / 8, z + (x * y) / 7].slice(0, mesh.dimension);
    return {
      map,
      mesh: {
        ...mapped(mesh, map),
        vertexAttributes: [{ name: 'was', components: mesh.dimension, values: mesh.coords }],
      },
    };
  }
  const disc = () => triangulate({ polygons: [[rectangle(0, 0, 1, 1), ring(6, 0.2, [0.5, 0.5])]] }, { size: 0.3 }).mesh;
  const lumpy = () => subdivideLayers(ball(1), { layers: 3, growth: 1, splitLayers: true }).mesh;

  test.each([
    ['triangles', disc, {}],
    ['triangles, split', disc, { splitLayers: true }],
    ['quads', () => cartesianGrid({ columns: 2, quads: true }), { walls: ['left', 2] }],
    ['tetrahedra', lumpy, {}],
    ['tetrahedra, split', lumpy, { splitLayers: true }],
  ])("those of %s reproduce the parent's map, and conform", (_, make, options) => {
    const { mesh: parent, map } = bent(make());
    const { mesh, report } = subdivideLayers(parent, { layers: 4, growth: 3, ...options });
    const wanted = mapped({ ...mesh, coords: mesh.vertexAttributes[0].values }, map).coords;
    expect(Math.max(...wanted.map((x, i) => Math.abs(x - mesh.coords[i])))).toBeLessThan(1e-13);
    const [before, after] = [parent, mesh].map(check);
    expect([after.faults, report.unmet, report.firstShare]).toEqual([[], [], 1 / 40]);
    expect(after.curved.area ?? after.curved.volume).toBeCloseTo(before.curved.area ?? before.curved.volume, 12);
    // A crack between cells would add to the boundary.
    if (mesh.volume) expect(boundaryOf(mesh).regions).toHaveLength(8);
    else
      expect(toMesh(mesh).twins.filter((twin, h) => twin < 0 && h < 3 * toMesh(mesh).triangleSlots)).toHaveLength(
        mesh.lineTags.length,
      );
    expect(mesh.quads.length + (mesh.volume?.hexahedra.length ?? 0) > 0).toBe(!options.splitLayers);
  });

  test('the first layer has its share of the height, and tags and fields go along', () => {
    const given = toData(cartesianGrid({ columns: 1, quads: true }));
    given.cellAttributes.push({ name: 'k', components: 1, values: Float64Array.of(7) });
    const { mesh, parents } = subdivideLayers(given, { layers: 3, growth: 2, walls: ['bottom'] });
    const heights = new Set(Array.from(mesh.quads, (v) => Math.round(7e9 * mesh.coords[2 * v + 1]) / 1e9));
    expect([...heights].sort()).toEqual([0, 1, 3, 7]);
    expect([[...mesh.lineTags], [...mesh.cellAttributes[0].values], [...parents]]).toEqual([
      [1, 2, 2, 2, 3, 4, 4, 4],
      [7, 7, 7],
      [0, 0, 0],
    ]);
  });

  test('a cell with all its corners on walls is reported', () => {
    const { report } = subdivideLayers({ coords: [0, 0, 1, 0, 0, 1], triangles: [0, 1, 2] }, { layers: 2 });
    expect(report.unmet).toMatchObject([{ bound: 'layers' }]);
  });
});

describe('files', () => {
  const again = async (name, mesh, options, reading = { curved: true }) =>
    readMesh(name, (await writeMesh(name, mesh, options)).get(name), reading);

  test.each([
    ['a.msh', {}],
    ['a.msh', { format: 'gmsh22', binary: true }],
    ['a.vtu', { compress: true }],
    ['a.vtk', {}],
    ['a.inp', {}],
  ])('%s %j gives the cells back, and only their corners unless asked', async (name, options) => {
    const given = bentSolid();
    const mesh = await again(name, given, options);
    expect(check(mesh).curved.volume).toBeCloseTo(BENT_VOLUME, 11);
    if (name.endsWith('.msh')) expect(elementsOf(mesh)).toEqual(elementsOf(given));
    const lost = [];
    const straight = await again(name, given, options, { onLeftOut: (what) => lost.push(what) });
    expect([straight.coords.length / 3, straight.midNodes, lost.join()]).toEqual([
      12,
      undefined,
      expect.stringContaining('higher order'),
    ]);
  });

  test('other formats and jobs get the corners, and renumbering keeps the nodes', async () => {
    expect((await again('a.mesh', bentSolid())).coords).toHaveLength(36);
    expect(check(renumber(bentSolid())).curved.volume).toBeCloseTo(BENT_VOLUME, 11);
    expect(toMesh(curve(cartesianGrid({ columns: 1 })).mesh).vertexCount).toBe(4);
  });

  test('a picture draws a curved edge as its parabola', () => {
    const { mesh } = curve(
      { coords: [0, 0, 1, 0, 0.5, 1], triangles: [0, 1, 2] },
      {
        curves: [
          [
            [0, 0],
            [0.5, 0.1],
            [1, 0],
          ],
        ],
      },
    );
    expect(new TextDecoder().decode(writeSvg(mesh))).toContain('M0,100000Q50000,80000 100000,100000L');
  });

  test('the commands make, cut and convert curved cells', () => {
    const { json, run } = scratch();
    const { curved } = json('triangulate --order 2 -o p.msh', `${process.cwd()}/meshes/plate.poly`);
    expect(curved.curvedEdges).toBe(24);
    const layered = json('curve p.msh --layers 2 --split-layers -o l.inp -o l.mesh');
    expect([layered.area, layered.lost.at(-1)]).toEqual([
      expect.closeTo(curved.area, 10),
      { file: 'l.mesh', what: expect.stringContaining('second order') },
    ]);
    expect(run('curve p.msh --growth 2 -o x.msh')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('--layers'),
    });
  });
});
