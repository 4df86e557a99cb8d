import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { inSphere, orient3 } from '../../src/geometry/predicates3.ts';
import { check, InputError, meshData, tetrahedralize } from '../../src/index.ts';
import { TetCavity } from '../../src/mesh/tet/cavity.ts';
import {
  collapse,
  planEdgeSplit,
  planFaceFlip,
  planFaceSplit,
  Replacement,
  vertexBetween,
} from '../../src/mesh/tet/edits.ts';
import { taggedFaces } from '../../src/mesh/tet/faces.ts';
import { TetLocator } from '../../src/mesh/tet/locator.ts';
import { measureTets } from '../../src/mesh/tet/quality.ts';
import { Ball, Shell } from '../../src/mesh/tet/stars.ts';
import { validateTets } from '../../src/mesh/tet/validate.ts';
import { delaunayWithLattice } from '../../src/volume/core.ts';
import { delaunayMesh } from '../../src/volume/delaunay.ts';
import { latticeOf } from '../../src/volume/lattice.ts';
import { facesOfSkin } from '../../src/volume/scaffold.ts';
import { skinOf } from '../../src/volume/skin/of-solid.ts';
import { solidOf } from '../../src/volume/solid/solid.ts';
import { forAll } from '../support.js';
import { sphere } from './solids.js';

const CORNER = [0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1];
const gridPoints = (n) =>
  Array.from({ length: n ** 3 }, (_, i) => [i % n, Math.floor(i / n) % n, Math.floor(i / n / n)]);
const scattered = (count) =>
  Float64Array.from({ length: 3 * count }, (_, i) => (((i + 1) ** 2 * 0.6180339887) % 1) + 0);

test('the predicates have the stated signs, also where plain arithmetic has none', () => {
  const points = Float64Array.from([
    ...CORNER,
    1,
    1,
    1,
    1,
    1,
    1 - 2 ** -53,
    0.5,
    0.5,
    2 ** -60,
    0.5,
    0.5 - 2 ** -54,
    2 ** -55,
  ]);
  expect([orient3(points, 0, 1, 2, 3), orient3(points, 1, 0, 2, 3)]).toEqual([1, -1]);
  expect([6, 7].map((v) => Math.sign(orient3(points, 1, 2, 3, v)))).toEqual([1, -1]);
  expect([4, 5].map((v) => inSphere(points, 0, 1, 2, 3, v))).toEqual([false, true]);
});

test('a regular tetrahedron and a corner of a cube have their known shapes', () => {
  const regular = measureTets(Float64Array.of(1, 1, 1, 1, -1, -1, -1, -1, 1, -1, 1, -1), Int32Array.of(0, 1, 2, 3));
  expect([regular.qualityMean, regular.minDihedral, regular.volume, regular.wellCentred]).toEqual(
    [1, 70.5288, 8 / 3, 1].map((x) => expect.closeTo(x, 4)),
  );
  const corner = measureTets(Float64Array.from(CORNER), Int32Array.of(0, 1, 2, 3));
  expect([corner.qualityMean, corner.minDihedral, corner.maxDihedral, corner.wellCentred]).toEqual(
    [(12 * Math.cbrt(0.25)) / 9, 54.7356, 90, 0].map((x) => expect.closeTo(x, 4)),
  );
});

function expectDelaunay(points) {
  const { mesh } = tetrahedralize(points);
  const { faults, volume } = check(mesh);
  expect(faults).toEqual([]);
  const { tetrahedra } = mesh.volume;
  for (let h = 0; h < tetrahedra.length; h += 4)
    expect(points.findIndex((_, v) => inSphere(mesh.coords, ...tetrahedra.subarray(h, h + 4), v))).toBe(-1);
  expect(new Set(tetrahedra).size).toBe(new Set(points.map(String)).size);
  return volume;
}

test('Delaunay tetrahedra fill a grid, and points on one sphere', () => {
  expect(expectDelaunay(gridPoints(5))).toBeCloseTo(64, 10);
  expect(expectDelaunay(gridPoints(4).map((point) => point.map((x) => 6e6 + 0.1 * x)))).toBeCloseTo(0.027, 8);
  const onSphere = gridPoints(11).filter((point) => point.reduce((sum, x) => sum + (x - 5) ** 2, 0) === 26);
  expect(onSphere.length).toBe(72);
  expect(expectDelaunay(onSphere)).toBeGreaterThan(450);
});

test('Delaunay tetrahedra have empty spheres, whatever ties and repeats there are', () => {
  const place = fc.integer({ min: 0, max: 4 });
  forAll(fc.array(fc.tuple(place, place, place), { maxLength: 60, size: 'max' }), 40, (points) => {
    expectDelaunay([...points, ...gridPoints(2).map((corner) => corner.map((x) => 1 + x))]);
  });
});

test('points that span no volume are refused', () => {
  expect(() => tetrahedralize(gridPoints(3).slice(0, 9))).toThrow(/one plane/);
  expect(() => tetrahedralize([0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, Number.NaN])).toThrow(InputError);
});

test('edits keep the mesh valid, and carry patches, lines and columns', () => {
  const { mesh } = delaunayMesh(scattered(40));
  mesh.compact();
  for (let h = 0; h < 4 * mesh.cellSlots; h++) if (mesh.twins[h] < 0) mesh.patches[h] = 7;
  const height = mesh.addAttribute('vertex', 'height');
  for (let v = 0; v < mesh.vertexSlots; v++) height.values[v] = mesh.coords[3 * v + 2];
  mesh.addAttribute('cell', 'colour').values.fill(3);
  const [edit, shell, ball] = [new Replacement(mesh), new Shell(mesh), new Ball(mesh)];
  const volume = measureTets(mesh.coords, mesh.corners.subarray(0, 4 * mesh.cellSlots)).volume;
  for (let step = 0; step < 300; step++) {
    const h = (step * 37) % (4 * mesh.cellSlots);
    if (!mesh.hasCell(h >> 2)) continue;
    const [a, b, c] = [1, 2, 3].map((j) => mesh.corners[h ^ j]);
    const count = mesh.cellCount;
    if (step % 3 === 0) {
      mesh.lines.add(a, b, step);
      const tag = mesh.lines.tagOf(a, b);
      const v = vertexBetween(mesh, a, b, 0.4);
      planEdgeSplit(edit, shell.gather(h >> 2, a, b), v);
      edit.commit();
      mesh.lines.split(a, b, v);
      expect([mesh.lines.tagOf(a, v), mesh.lines.tagOf(v, b), height.values[v]]).toEqual([
        tag,
        tag,
        mesh.coords[3 * v + 2],
      ]);
      collapse(mesh, ball.gather(v), a);
      expect([mesh.cellCount, mesh.lines.tagOf(a, b)]).toEqual([count, tag]);
    } else if (step % 3 === 1 && mesh.twins[h] >= 0) planFaceFlip(edit, h);
    else if (step % 12 === 2)
      planFaceSplit(
        edit,
        h,
        mesh.addVertex(
          ...[0, 1, 2].map((k) => (mesh.coords[3 * a + k] + mesh.coords[3 * b + k] + mesh.coords[3 * c + k]) / 3),
        ),
      );
    for (let v = 0; v < mesh.vertexSlots; v++) height.values[v] = mesh.coords[3 * v + 2];
    if (edit.isValid()) edit.commit();
    else edit.cancel();
    if (step === 150) mesh.sortCells();
    expect(validateTets(mesh)).toEqual([]);
  }
  mesh.compact();
  expect(validateTets(mesh)).toEqual([]);
  expect(measureTets(mesh.coords, mesh.corners.subarray(0, 4 * mesh.cellSlots)).volume).toBeCloseTo(volume, 12);
  expect(taggedFaces(mesh)).toEqual(
    [...mesh.twins.subarray(0, 4 * mesh.cellSlots).keys()].filter((h) => mesh.twins[h] < 0),
  );
  expect(new Set(mesh.cellAttributes[0].values.subarray(0, mesh.cellSlots))).toEqual(new Set([3]));
  mesh.corners.subarray(0, 2).reverse();
  expect(validateTets(mesh)[0]).toMatch(/no positive volume/);
});

test('balls, rings and fans that are kept stay those of the cells, through every edit', () => {
  const { mesh } = delaunayMesh(scattered(40));
  mesh.compact();
  const [edit, shell, ball] = [new Replacement(mesh), new Shell(mesh), new Ball(mesh)];
  const sorted = (list, count = list.length) => String([...list].slice(0, count).sort((p, q) => p - q));
  const expectAllTrue = () => {
    const corners = [...mesh.corners.keys()].filter((h) => h < 4 * mesh.cellSlots && mesh.hasCell(h >> 2));
    for (const v of new Set(corners.map((h) => mesh.corners[h]))) {
      const own = corners.filter((h) => mesh.corners[h] === v);
      const others = own.flatMap((h) => [h ^ 1, h ^ 2, h ^ 3]);
      const ring = new Set(others.map((h) => mesh.corners[h]));
      const tagged = others.filter((h) => mesh.patches[h] !== 0 && mesh.twins[h] < h);
      const found = [
        sorted(ball.ringOf(v).ring, ball.ringCount),
        sorted(ball.gather(v).faces, ball.count),
        ball.fan.count,
      ];
      expect(found).toEqual([sorted(ring), sorted(own), tagged.length]);
    }
  };
  for (let step = 0; step < 80; step++) {
    if (step % 10 === 0) mesh.expectWalks(1000);
    const h = (step * 37) % (4 * mesh.cellSlots);
    if (!mesh.hasCell(h >> 2)) continue;
    const [a, b] = [mesh.corners[h ^ 1], mesh.corners[h ^ 2]];
    if (step % 3 === 0) {
      const v = vertexBetween(mesh, a, b, 0.4);
      planEdgeSplit(edit, shell.gather(ball.cellAtEdge(a, b), a, b), v);
      edit.commit();
      expect(ball.cellAtEdge(a, b)).toBe(-1);
      expectAllTrue();

      collapse(mesh, ball.gather(v), step % 2 ? a : b);
    } else if (step % 3 === 1) mesh.markFace(h, 5);
    else if (mesh.twins[h] >= 0 && mesh.patches[h] === 0) planFaceFlip(edit, h);
    if (edit.isValid()) edit.commit();
    else edit.cancel();
    if (step === 45) mesh.sortInSpace();
    expectAllTrue();
  }
  expect(mesh.balls.known).toBeGreaterThan(0);
  // Each neighbour of a vertex that goes gets another ring, even one whose cells all stay.
  const gone = [...mesh.cellAt.keys()].find((v) =>
    ball
      .gather(v)
      .faces.subarray(0, ball.count)
      .every((h) => [1, 2, 3].every((j) => mesh.twins[h ^ j] >= 0)),
  );
  collapse(mesh, ball, ball.gather(gone).gatherRing().ring[0]);
  expectAllTrue();
});

test('the locator interpolates linear fields, and finds the nearest place to a point outside', () => {
  const { mesh } = delaunayMesh(Float64Array.from([...gridPoints(2).flat(), ...scattered(60)]));
  mesh.compact();
  const locator = new TetLocator(
    mesh.coords.subarray(0, 3 * mesh.vertexSlots),
    mesh.corners.subarray(0, 4 * mesh.cellSlots),
    mesh.twins,
  );
  const points = scattered(200).map((x) => 2 * x - 0.5);
  for (let i = 0; i < 200; i++) {
    locator.find(points, i);
    const given = [...points.subarray(3 * i, 3 * i + 3)];
    const nearest = given.map((x) => Math.min(1, Math.max(0, x)));
    expect(nearest.map((_, k) => locator.interpolate(mesh.coords, 3, k))).toEqual(
      nearest.map((x) => expect.closeTo(x, 8)),
    );
    expect(locator.distance).toBeCloseTo(Math.hypot(...given.map((x, k) => x - nearest[k])), 8);
  }
});

test('check names what is wrong with a volume mesh', () => {
  const coords = [...CORNER, 1, 1, 1, 0.1, 0.1, 0.1];
  const faultsOf = (tetrahedra, more) => check(meshData({ coords, volume: { tetrahedra }, ...more })).faults.join();
  expect(faultsOf([0, 1, 2, 3, 1, 2, 3, 4], { triangles: [1, 2, 3], lines: [0, 3] })).toBe('');
  expect(faultsOf([0, 1, 2, 3, 2, 1, 3, 4])).toMatch(/^inverted.*cell 2/);
  expect(faultsOf([0, 1, 2, 3, 5, 1, 2, 3])).toMatch(/^faces where cells overlap/);
  expect(faultsOf([0, 1, 2, 3], { triangles: [0, 1, 4], lines: [0, 4] })).toMatch(
    /no face of a cell.*no edge of a cell/,
  );
  const cube = [0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0, 0, 0, 1, 1, 0, 1, 1, 1, 1, 0, 1, 1, 0.5, 0.5, 2];
  const house = { hexahedra: [0, 1, 2, 3, 4, 5, 6, 7], pyramids: [4, 5, 6, 7, 8] };
  expect(check({ coords: cube, volume: house })).toMatchObject({
    valid: true,
    cells: 2,
    volume: expect.closeTo(4 / 3),
  });
  expect(check({ coords: cube.with(20, -0.1), volume: house }).faults[0]).toMatch(/concave/);
});

test('the cells that are written down for the core of a lattice are the Delaunay cells', () => {
  const skin = skinOf(solidOf(sphere(), {}));
  skin.sizes.fill(0.17);
  const lattice = latticeOf(skin, facesOfSkin(skin).corners, 0.17, 0.5, Infinity);
  // The ball's own vertices lie on one sphere, where any cells would be Delaunay.
  const outer = skin.coords.subarray(0, 3 * skin.vertexSlots).map((x, i) => x + 1e-4 * Math.sin(i * i));
  const points = Float64Array.from([...outer, ...lattice.points]);
  const cellsOf = ({ mesh }) =>
    Array.from({ length: mesh.cellSlots }, (_, t) =>
      mesh.hasCell(t) ? String(mesh.corners.slice(4 * t, 4 * t + 4).sort()) : '',
    )
      .filter(Boolean)
      .sort();
  const grow = vi.spyOn(TetCavity.prototype, 'grow');
  const stitched = delaunayWithLattice(points, lattice, skin.vertexSlots, {});
  expect(grow.mock.calls.length).toBeLessThan((0.8 * points.length) / 3);
  grow.mockRestore();
  expect(validateTets(stitched.mesh)).toEqual([]);
  expect(cellsOf(stitched)).toEqual(cellsOf(delaunayMesh(points)));
});
