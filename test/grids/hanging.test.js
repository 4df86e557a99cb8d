import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { adapt, gridConstraints, gridFaces, gridHessian, LimitError, meshData, refineGrid } from '../../src/index.ts';
import { loadMesh, saveMesh } from '../../src/node/index.ts';
import { scratch } from '../cli/run.js';
import { forAll, grid } from '../support.js';
import {
  atCells,
  atVertices,
  boxesOf,
  cellFields,
  cellsOf,
  expectClosed,
  layered,
  rowOf,
  square,
  tumbled,
  unstructured,
  withCellField,
  worstOf,
} from './hanging-support.js';

const wave = (x) => 0.5 + 0.03 * Math.sin(2 * Math.PI * x);
const place = fc.noBias(fc.integer({ min: 0, max: 1000 })).map((i) => i / 1000);
/** Sizes that are small in each direction round a point of its own, which makes faces cross unless that is mended. */
const spots = fc
  .array(place, { minLength: 9, maxLength: 9 })
  .map((p) => [0, 3, 6].map((k) => (x, y, z) => 0.02 + 2 * Math.hypot(x - p[k], y - p[k + 1], z && z - p[k + 2])));
const MESHES = { quads: unstructured(), hexahedra: tumbled(layered(unstructured(), 2)) };
const refined = (mesh, sizes) => refineGrid(mesh, { size: sizes.slice(0, mesh.dimension) });

test('one cell halved beside a whole one gives the known constraint and faces', () => {
  const { mesh, constraints, report } = refineGrid(square(2, 1, [0, 0, 2, 1]), {
    size: [9, (x) => (x < 0.9 ? 0.5 : 9)],
  });
  expect(report).toMatchObject({ cells: 3, vertices: 8, hanging: 1, refined: 2, levels: 1, aspectMax: 2, unmet: [] });
  expect(rowOf(mesh.coords, 2, constraints.vertices[0])).toEqual([1, 0.5]);
  expect([[...constraints.masters], [...constraints.weights]]).toEqual([
    [1, 4],
    [0.5, 0.5],
  ]);
  const { cells, normals, centres, tags, volumes } = gridFaces(mesh);
  const faces = Array.from(
    tags,
    (tag, i) => `${[cells, normals, centres].flatMap((list) => rowOf(list, 2, i)).join(' ')} ${tag}`,
  );
  expect(faces.filter((face) => !/^\d -1/.test(face)).sort()).toEqual([
    '0 1 0 1 0.5 0.5 0',
    '0 2 0.5 0 1 0.25 0',
    '1 2 0.5 0 1 0.75 0',
  ]);
  expect(faces).toContain('1 -1 -0.5 0 0 0.75 4');
  expect([...volumes]).toEqual([0.5, 0.5, 1]);
});

test.each([2, 3])('in %i dimensions all that touch are balanced, and no vertex hangs unconstrained', (d) => {
  const first = d === 2 ? square(2) : tumbled(layered(square(2), 2));
  forAll(spots, 4, (sizes) => {
    const { mesh, constraints } = refined(first, sizes);
    const [boxes, cells] = [boxesOf(mesh), cellsOf(mesh)];
    let [faces, faults] = [0, 0];
    boxes.forEach((a, i) => {
      for (const b of boxes.slice(0, i)) {
        const shared = a.low.map((_, j) => Math.min(a.high[j], b.high[j]) - Math.max(a.low[j], b.low[j]));
        if (shared.some((length) => length < 0)) continue;
        const isFace = shared.filter(Boolean).length === d - 1;
        const levels = a.size.map((size, j) => Math.log2(size / b.size[j]));
        const tangent = levels.filter((_, j) => shared[j] > 0);
        faces += Number(isFace);
        if ((isFace ? levels : tangent).some((level) => Math.abs(level) > 1) || tangent[0] * tangent[1] < 0) faults++;
      }
    });
    expect(faults).toBe(0);
    expect(gridFaces(mesh).cells.filter((cell, half) => half % 2 && cell >= 0).length).toBe(faces);
    const isHanging = (...point) =>
      boxes.some(
        ({ low, high }) =>
          point.every((x, j) => x >= low[j] && x <= high[j]) && point.some((x, j) => x > low[j] && x < high[j]),
      );
    const hanging = [...atVertices(mesh, isHanging).entries()].flatMap(([v, is]) => (is ? [v] : []));
    expect([...constraints.vertices]).toEqual(hanging);
    expect(new Set(cells.flat()).size).toBe(mesh.coords.length / d);
    for (const { low, size } of boxes)
      faults += size.filter((length, j) => length > sizes[j](low[0], low[1], low[2] ?? 0)).length;
    expect(faults).toBe(0);
  });
});

test.each(Object.keys(MESHES))(
  'unstructured %s stay closed, and their constraints give each hanging vertex its place',
  (name) => {
    forAll(spots, 3, (sizes) => {
      const { mesh, constraints } = refined(MESHES[name], sizes);
      const { vertices, offsets, masters, weights } = constraints;
      const d = mesh.dimension;
      expectClosed(mesh);
      expect(gridConstraints(mesh)).toEqual(constraints);
      expect(vertices.length).toBeGreaterThan(5);
      expect(masters.some((v) => vertices.includes(v))).toBe(false);
      for (let j = 0; j < d; j++) {
        const blend = (i) =>
          masters
            .subarray(offsets[i], offsets[i + 1])
            .reduce((sum, v, k) => sum + weights[offsets[i] + k] * mesh.coords[d * v + j], 0);
        expect(
          worstOf(
            Array.from(vertices, (v) => mesh.coords[d * v + j]),
            blend,
          ),
        ).toBeLessThan(1e-14);
      }
    });
  },
);

test.each(Object.keys(MESHES))('refining %s twice and coarsening gives the first grid and its fields back', (name) => {
  const plain = MESHES[name];
  const first = {
    ...withCellField(
      plain,
      'p',
      atCells(plain, (x, y) => Math.exp(x * y)),
    ),
    vertexAttributes: [{ name: 'u', components: 1, values: atVertices(plain, (x, y) => Math.sin(5 * x + y)) }],
  };
  forAll(fc.tuple(spots, spots), 2, ([one, other]) => {
    const twice = refined(refined(first, one).mesh, other);
    expect(twice.report.coarsened).toBeGreaterThan(0);
    expect(twice.mesh.coords.length).toBe(refined(first, other).mesh.coords.length);
    expect(refineGrid(twice.mesh).mesh).toEqual(first);
  });
});

test('a cell that was split both ways is merged in one direction alone', () => {
  const flat = { levelSet: 'y - 0.3', normalSize: 1 / 32 };
  const even = refineGrid(square(1), { ...flat, isotropic: true }).mesh;
  const sizes = boxesOf(refineGrid(even, flat).mesh).map(({ size }) => size);
  expect(sizes).toEqual([8, 16, 16, 32, 32, 16, 8, 4, 4].map((parts) => [1, 1 / parts]));
  expect(refineGrid(even, { ...flat, coarsen: false }).mesh).toEqual(even);
});

test.each([2, 3])(
  'a wave in %i dimensions has its normal size with under half the cells of isotropic refinement',
  (d) => {
    const [first, normalSize] = d === 2 ? [square(1), 1 / 500] : [layered(square(1), 1), 1 / 60];
    const options = { levelSet: (...point) => point[d - 1] - wave(point[0]), normalSize };
    const { mesh, report } = refineGrid(first, options);
    expect(report.cells).toBeLessThan(0.5 * refineGrid(first, { ...options, isotropic: true }).report.cells);
    const boxes = boxesOf(mesh);
    for (let x = 0.0005; x < 1; x += 0.003) {
      const point = d === 2 ? [x, wave(x)] : [x, 0.3, wave(x)];
      const { size } = boxes.find(({ low, high }) => point.every((p, j) => p >= low[j] && p <= high[j]));
      const slope = 0.06 * Math.PI * Math.cos(2 * Math.PI * x);
      expect(Math.max(size[d - 1], Math.abs(slope) * size[0]) / Math.hypot(1, slope)).toBeLessThan(1.01 * normalSize);
    }
  },
);

test('a drop between the samples of a cell is found, and a band is as wide as is asked', () => {
  const drop = refineGrid(square(1), { levelSet: 'hypot(x-0.47,y-0.52)-0.01', normalSize: 0.004 });
  expect(drop.report.shortest).toBe(1 / 256);
  const { mesh } = refineGrid(square(1), { levelSet: '5*(y-0.5)', normalSize: 1 / 64, band: 0.1 });
  const fine = boxesOf(mesh).filter(({ size }) => size[1] === 1 / 64);
  expect([fine[0].low[1], fine.at(-1).high[1], fine.length]).toEqual([0.375, 0.625, 16]);
});

test.each(Object.keys(MESHES))(
  'fields on %s keep their integrals, labels stay whole, and tags keep their areas',
  (name) => {
    const first = name === 'quads' ? square(3) : MESHES[name];
    const fine = refineGrid(first, { size: 0.26, isotropic: true }).mesh;
    const linear = (x, y, z = 0) => 1 + x - 2 * y + 3 * z;
    const given = {
      ...withCellField(
        withCellField(
          fine,
          'p',
          atCells(fine, (x, y) => Math.exp(3 * x * y)),
        ),
        'rock',
        atCells(fine, (x) => (x < 0.4 ? 1 : 7)),
        { kind: 'label' },
      ),
      vertexAttributes: [linear, (x, y) => Math.exp(3 * x * y)].map((f, i) => ({
        name: `u${i}`,
        components: 1,
        values: atVertices(fine, f),
      })),
    };
    const figures = (mesh) => {
      const { volumes, tags, normals } = gridFaces(mesh);
      const p = cellFields(mesh).find((field) => field.name === 'p').values;
      return [
        volumes.reduce((sum, volume, cell) => sum + volume * p[cell], 0),
        integralOf(mesh, mesh.vertexAttributes[1].values),
        tags.reduce((sum, tag, i) => sum + tag * Math.hypot(...rowOf(normals, mesh.dimension, i)), 0),
      ];
    };
    forAll(spots, 2, (sizes) => {
      const options = { size: sizes.slice(0, first.dimension), conservative: true };
      const { mesh, report } = refineGrid(given, options);
      expect(Math.min(report.refined, report.coarsened)).toBeGreaterThan(0);
      expect(figures(mesh)).toEqual(figures(given).map((value) => expect.closeTo(value, 11)));
      expect(
        worstOf(mesh.vertexAttributes[0].values, (v) => linear(...rowOf(mesh.coords, mesh.dimension, v))),
      ).toBeLessThan(1e-12);
      expect(new Set(cellFields(mesh).find((field) => field.name === 'rock').values)).toEqual(new Set([1, 7]));
      expect(figures(refineGrid(given, { ...options, conservative: false }).mesh)[1]).not.toBeCloseTo(
        figures(given)[1],
        4,
      );
    });
  },
);

/** Of a vertex field on quads or upright hexahedra, by the mass matrix of bilinear functions. */
function integralOf(mesh, values) {
  const d = mesh.dimension;
  return cellsOf(mesh).reduce((sum, cell) => {
    const z = (v) => (d === 3 ? mesh.coords[3 * v + 2] : 0);
    const levels = d === 3 ? [Math.min(...cell.map(z)), Math.max(...cell.map(z))] : [0];
    const height = d === 3 ? (levels[1] - levels[0]) / 2 : 1;
    for (const level of levels) {
      const points = cell
        .filter((v) => z(v) === level)
        .map((v) => [mesh.coords[d * v], mesh.coords[d * v + 1], values[v]]);
      const [cx, cy] = [0, 1].map((j) => points.reduce((all, p) => all + p[j] / 4, 0));
      points.sort((p, q) => Math.atan2(p[1] - cy, p[0] - cx) - Math.atan2(q[1] - cy, q[0] - cx));
      const jacobians = points.map((p, k) => {
        const [q, r] = [points[(k + 1) % 4], points[(k + 3) % 4]];
        return (q[0] - p[0]) * (r[1] - p[1]) - (q[1] - p[1]) * (r[0] - p[0]);
      });
      for (let k = 0; k < 16; k++)
        sum += (height * points[k % 4][2] * jacobians[k >> 2] * [4, 2, 1, 2][(k + 4 - (k >> 2)) % 4]) / 36;
    }
    return sum;
  }, 0);
}

test('a region, a tag or a point that was set on the fine cells is not merged away', () => {
  const { mesh } = refineGrid(square(4, 1), { size: [1 / 8, 1 / 2] });
  const point = atVertices(mesh, (x, y) => Number(x === 0.625 && y === 0.5));
  const changed = {
    ...mesh,
    regions: mesh.regions.with(0, 5),
    lineTags: mesh.lineTags.map((tag, i) => (mesh.coords[2 * mesh.lines[2 * i]] === 0.375 && tag === 1 ? 9 : tag)),
    vertexAttributes: [{ name: 'point', kind: 'label', components: 1, values: point }],
  };
  const merged = refineGrid(changed).mesh;
  expect(merged.regions.length).toBe(13);
  for (const [list, tag] of [
    [merged.regions, 5],
    [merged.lineTags, 9],
    [merged.vertexAttributes[0].values, 1],
  ])
    expect(list.filter((one) => one === tag).length).toBe(1);
  expect(refineGrid(changed, { size: 0.1 }).mesh.vertexAttributes[0].values.reduce((a, b) => a + b)).toBe(1);
});

test('a singular metric splits one way, and a cell at its bound is not merged', () => {
  const metric = (mesh, size) => cellsOf(mesh).flatMap(() => [0, 0, size ** -2]);
  const { mesh } = refineGrid(square(1), { metric: metric(square(1), 0.2) });
  expect(boxesOf(mesh).map(({ size }) => size)).toEqual(Array(8).fill([1, 1 / 8]));
  expect([0.26, 0.28].map((size) => refineGrid(mesh, { metric: metric(mesh, size) }).report.cells)).toEqual([8, 4]);
});

test.each([2, 3])(
  'the Hessian in %i dimensions is right across changes of size, and smoothing removes wiggles',
  (d) => {
    const first = d === 2 ? square(16) : layered(square(8), 8);
    const { mesh } = refineGrid(first, { levelSet: 'y-0.3-0.4*x', normalSize: d === 2 ? 0.01 : 0.04 });
    const wanted = [2, 3, -4, 0, 1, 2].slice(0, 3 * d - 3);
    const field = atCells(mesh, (x, y, z = 0) => x * x + 3 * x * y - 2 * y * y + y * z + z * z + 100 * x);
    const error = (options) => worstOf(gridHessian(mesh, options), (i) => wanted[i % wanted.length]);
    expect(error({ field })).toBeLessThan(0.4);
    const boxes = boxesOf(mesh);
    const wiggly = field.map((p, cell) => p + 0.5 * Math.sin(cell * cell) * Math.min(...boxes[cell].size) ** 2);
    expect(error({ field: wiggly })).toBeLessThan(0.5 * error({ field: wiggly, smoothing: 0 }));
  },
);

test('the kink of a pressure at a free surface is left to the surface criterion, and both criteria hold', () => {
  const first = square(32);
  const fractions = atCells(first, (_, y) => Number(y < 0.5));
  const field = atCells(first, (x, y) => (y < 0.5 ? 1000 * (0.5 - y) + x * x : 0));
  expect(worstOf(gridHessian(first, { field }), () => 0)).toBeGreaterThan(1000);
  const row = rowOf(gridHessian(first, { field, fractions }), 3, 16 * 32 + 16);
  expect(row).toEqual([2, 0, 0].map((value) => expect.closeTo(value, 2)));
  const { mesh } = refineGrid(first, { field, fractions, tolerance: 2 / 8 / 50 ** 2, normalSize: 1 / 256 });
  const sizeAt = (y) => boxesOf(mesh).find(({ low, high }) => low[0] === 0.5 && low[1] <= y && high[1] > y).size;
  expect([0.1, 0.5, 0.9].map(sizeAt)).toEqual([
    [1 / 64, 1 / 32],
    [1 / 64, 1 / 256],
    [1 / 32, 1 / 32],
  ]);
});

test('a grid that cannot be refined is refused with the cause', () => {
  const { mesh } = refineGrid(square(2), { levelSet: 'x+y-0.3', normalSize: 0.1 });
  for (const [input, options, message] of [
    [grid(2), {}, /8 cells that are not quads/],
    [{ ...mesh, cellAttributes: [] }, {}, /hangs on an edge/],
    [{ ...mesh, coords: mesh.coords.with(-1, mesh.coords.at(-1) + 0.01) }, {}, /has been changed/],
    [meshData({ coords: [0, 0, 2, 0, 0.5, 0.5, 0, 2], quads: [0, 1, 2, 3] }), {}, /concave/],
    [meshData({ coords: [0, 0, 1, 0, 1, 1, 0, 1, 1, 2, 0, 2], quads: [0, 1, 2, 3, 0, 1, 4, 5] }), {}, /overlap/],
    [mesh, { levelSet: 'x' }, /normal size/],
    [mesh, { levelSet: 'sqrt(x-1)', normalSize: 1 }, /level set is NaN/],
    [mesh, { size: 'x-0.5' }, /size is -/],
    [mesh, { field: 'p', tolerance: 1 }, /1 value for each cell/],
    [square(1), { metric: [1, 0, -1] }, /negative eigenvalue/],
    [mesh, { size: 1e-4, maxCells: 500 }, LimitError],
  ])
    expect(() => refineGrid(input, options)).toThrow(message);
  expect(() => adapt(mesh, { metric: 0.3 })).toThrow(/hanging nodes/);
});

test('the command goes there and back through files, and its tables count as they do', async () => {
  const { run, json, path } = scratch();
  const cube = layered(square(2), 2);
  await saveMesh(
    { ...cube, volume: { ...cube.volume, regions: Int32Array.of(7, 2, 7, 2, 2, 7, 7, 2) } },
    path('a.vtu'),
  );
  const line = 'refine a.vtu --level-set z-0.4-0.2*x --normal-size 0.05 -o b.msh';
  expect(json(`${line} --constraints c.csv --faces f.csv --volumes v.csv`)).toMatchObject({ lost: [], unmet: [] });
  const mesh = await loadMesh(path('b.msh'));
  const column = (name, k) =>
    readFileSync(path(name), 'utf8')
      .trim()
      .split('\n')
      .slice(1)
      .map((row) => Number(row.split(',')[k]));
  expect(column('c.csv', 1).sort()).toEqual([...gridConstraints(mesh).masters].sort());
  expect(column('v.csv', 4)).toEqual([...atCells(mesh, (_x, _y, z) => z)]);
  expect(column('f.csv', 2)).toEqual([...gridFaces(mesh).tags]);
  expect(json('refine b.msh --coarsen -o c.vtu')).toMatchObject({ cells: 8, lost: [] });
  expect((await loadMesh(path('c.vtu'))).volume.hexahedra).toEqual(cube.volume.hexahedra);
  expect(run('refine --grid 1,1,1 --size 0.1 --levels 2 -o d.vtu')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/after 2 levels/),
  });
  expect(run(`${line} --band -1`).status).toBe(2);
});
