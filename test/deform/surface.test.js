import { describe, expect, test } from 'vitest';
import { DeformingSurface, summarise } from '../../src/deform/index.ts';
import { measure, toData, validate } from '../../src/mesh/index.ts';
import { grid } from '../support.js';
import { cloud, draped, randomNumbers, sheet, sphere, torus, tube, twist, vortex } from './shapes.js';

const { sin, cos, PI } = Math;
const field = (data, name) => data.vertexAttributes.find((one) => one.name === name).values;
const borderIds = (mesh) => [...field(toData(mesh), 'sample')].filter((_, v) => mesh.onBorder[v]).sort((a, b) => a - b);
const upTo = (count) => Array.from({ length: count }, (_, i) => i);
const unitSphere = (count) => sphere(count, { radius: 1, centre: 0 });

function run(surface, count, step) {
  const steps = [surface.report, ...upTo(count).map((k) => step(k + 1))];
  expect(steps.flatMap(({ unmet }) => unmet)).toEqual([]);
  expect(validate(surface.mesh())).toEqual([]);
  return summarise(steps);
}

function expectSound(figures) {
  expect(figures.innerMinAngle).toBeGreaterThan(20);
  expect(figures.goodAngles).toBeGreaterThan(0.9);
  expect(figures.vertexShare).toBeGreaterThan(0.5);
}

describe('the first mesh', () => {
  const rings = (around, along, point) =>
    cloud(around * along, (i) => point((2 * PI * (i % around)) / around, Math.floor(i / around)));
  test.each([
    ['a sphere of 100 points', unitSphere(100), [1, 0, 0]],
    ['a torus', torus(1500), [1, 0, 1]],
    ['a tube with ragged ends', tube(1500, 0), [1, 2, 0]],
    ['a square grid', cloud(400, (i) => [i % 20, Math.floor(i / 20), 0]), [1, 1, 0]],
    ['rings far apart', rings(120, 8, (turn, k) => [cos(turn), sin(turn), k / 3]), [1, 2, 0]],
    [
      'repeated poles',
      rings(40, 21, (turn, k) => [cos(turn) * sin((k * PI) / 20), sin(turn) * sin((k * PI) / 20), cos((k * PI) / 20)]),
      [1, 0, 0],
    ],
    ['two balls', [...sphere(600), ...sphere(200, { centre: 1 })], [2, 0, 0]],
    [
      'a jump in density',
      [...sphere(300), ...sphere(9000, { seed: 2 }).filter((_, i, all) => all[i - (i % 3)] > 0.47)],
      [1, 0, 0],
    ],
    ['a ball in map coordinates', unitSphere(500).map((x, i) => x + [5e5, 6.7e6, 0][i % 3]), [1, 0, 0]],
  ])('has the topology of %s', (_, points, [pieces, borders, genus]) => {
    const surface = new DeformingSurface(points);
    expect(surface.topology).toEqual({ pieces, borders, genus });
    expect(validate(surface.mesh())).toEqual([]);
    if (borders === 0) expect(surface.report.volume).toBeGreaterThan(0);
  });

  test('has just the border that was sampled', () => {
    expect(borderIds(new DeformingSurface(sheet(10000, 70)).mesh())).toEqual(upTo(280));
  });

  test('is measured truly', () => {
    const surface = new DeformingSurface(unitSphere(2000));
    const { report } = surface;
    const outside = measure(toData(surface.mesh()));
    expect(report.minAngle).toBeCloseTo(outside.minAngle, 6);
    expect(report.area).toBeCloseTo(outside.area, 9);
    expect(report.volume / ((4 * PI) / 3)).toBeCloseTo(0.99, 1.7);
    // On the unit sphere ε is the largest circumradius, which is about half the longest edge.
    expect(Math.abs(report.epsilon / (outside.longestEdge / 2) - 1)).toBeLessThan(0.3);
    const thin = new DeformingSurface({ coords: [0, 0, 0, 1, 0, 0, 0, 0.1, 0], triangles: [0, 1, 2] }).report;
    expect(thin).toMatchObject({ goodAngles: 2 / 3, smallAngles: 1 / 3 });
  });

  test('is refused for points that are no surface', () => {
    const random = randomNumbers(1);
    expect(() => new DeformingSurface(cloud(500, () => [random(), random(), random()]))).toThrow('fill a volume');
    expect(() => new DeformingSurface(cloud(50, (i) => [i, 2 * i, 0]))).toThrow('along a curve');
    expect(() => new DeformingSurface(cloud(50, () => [1, 2, 3]))).toThrow('different points');
    expect(() => new DeformingSurface([0, 0, Number.NaN])).toThrow('NaN');
  });
});

describe('a moving surface', () => {
  test("keeps a sphere sound in the paper's field, dividing long steps, with each id at its own place", () => {
    const points = sphere(4000);
    const colour = { name: 'colour', components: 1, values: new Float64Array(4000).map((_, i) => 7 * i) };
    const surface = new DeformingSurface({ coords: points, vertexAttributes: [colour] });
    const figures = run(surface, 5, () => surface.advance(vortex, 0.1));
    expectSound(figures);
    expect(figures.dividedSteps).toBe(5);
    expect(points).toEqual(sphere(4000));
    const data = toData(surface.mesh());
    expect(data.triangles.length / 3).toBe((2 * data.coords.length) / 3 - 4);
    const [ids, positions, homes] = [field(data, 'sample'), surface.positions(), surface.homes()];
    expect(field(data, 'colour')).toEqual(ids.map((id) => 7 * id));
    expect(data.coords).toEqual(data.coords.map((_, i) => positions[3 * ids[Math.floor(i / 3)] + (i % 3)]));
    expect(new Set(homes)).toEqual(new Set(ids));
  });

  test('lets each other sample wait at its nearest vertex', () => {
    const surface = new DeformingSurface(unitSphere(800));
    surface.advance(twist, 1);
    const [homes, at] = [surface.homes(), surface.positions()];
    const gap = (p, q) => Math.hypot(...[0, 1, 2].map((k) => at[3 * p + k] - at[3 * q + k]));
    const vertices = [...new Set(homes)];
    for (const p of upTo(800)) expect(gap(p, homes[p])).toBe(Math.min(...vertices.map((v) => gap(p, v))));
  });

  test('twists a tube along the exact paths, and keeps its borders', () => {
    const points = tube(3000, 70);
    const surface = new DeformingSurface(points);
    const border = borderIds(surface.mesh());
    expect(border).toEqual(expect.arrayContaining(upTo(140)));
    expectSound(run(surface, 30, () => surface.advance(twist, 0.1)));
    expect(borderIds(surface.mesh())).toEqual(border);
    const [x, y] = surface.positions();
    // Each step of the Runge-Kutta rule misses a circle by its radius times angle⁵ / 120.
    expect(Math.hypot(x - 0.5 * cos(3), y + 0.5 * sin(3))).toBeCloseTo((30 * 0.5 * 0.1 ** 5) / 120, 8);
  });

  test('drapes a sheet by frames, which it meets exactly', () => {
    const flat = sheet(3000, 50);
    const surface = new DeformingSurface(flat);
    expectSound(run(surface, 5, (k) => surface.moveTo(draped(flat, k / 4))));
    const reached = surface.positions();
    expect(draped(flat, 1.25).filter((x, i) => x !== reached[i])).toHaveLength(0);
  });

  test('takes a half turn between frames in one piece', () => {
    const points = torus(1500);
    const turned = points.map((x, i) => (i % 3 === 2 ? x : -x));
    expect(new DeformingSurface(points).moveTo(turned)).toMatchObject({ substeps: 1, unmet: [] });
  });

  test('keeps the lines and regions of a given mesh', () => {
    const regions = upTo(200).map((t) => Number(t >= 100));
    const surface = new DeformingSurface(grid(10, { regions, lines: [24, 25], lineTags: [9] }));
    expect(run(surface, 5, () => surface.advance((_, y) => [y, 0, 0], 0.5)).flips).toBeGreaterThan(0);
    const data = toData(surface.mesh());
    expect([...data.lines].map((v) => field(data, 'sample')[v]).sort()).toEqual([24, 25]);
    const upper = data.triangles.filter((_, h) => data.regions[Math.floor(h / 3)] === 1);
    expect(measure({ ...data, triangles: upper }).area).toBeCloseTo(0.5, 12);
  });

  test('stops where the samples grow too sparse, and goes on with resampling', () => {
    const surface = new DeformingSurface(sphere(1000));
    const before = surface.positions();
    const [fault] = surface.advance(vortex, 0.75).unmet;
    expect(fault.message).toMatch(/too sparse near sample \d+/);
    expect(fault.at).toHaveLength(3);
    expect(surface.positions()).toEqual(before);
    expect(surface.advance(vortex, 0.1)).toEqual({
      ...new DeformingSurface(sphere(1000)).advance(vortex, 0.1),
      seconds: expect.any(Number),
    });

    const resampled = new DeformingSurface(sphere(1000), { resample: true });
    const { volume } = resampled.report;
    expect(run(resampled, 1, () => resampled.advance(vortex, 0.7)).added).toBeGreaterThan(1000);
    expect(Math.abs(resampled.report.volume / volume - 1)).toBeLessThan(0.01);
  });

  test('adds samples on the curved surface and its border, and carries them through frames', () => {
    const points = tube(1500, 40);
    const surface = new DeformingSurface(points, { resample: true });
    run(surface, 4, (k) => surface.moveTo(points.map((x) => x * (1 + k))));
    const at = surface.positions();
    expect(at.length).toBeGreaterThan(3 * points.length);
    const radii = upTo(at.length / 3).map((p) => Math.hypot(at[3 * p], at[3 * p + 1]));
    // Points on the chords would be 0.03 too far in.
    expect(Math.max(...radii.map((r) => Math.abs(r - 2.5)))).toBeLessThan(0.003);
    expect(borderIds(surface.mesh()).length).toBeGreaterThan(80);
  });

  test('stops when the motion pulls the surface apart', () => {
    const report = new DeformingSurface(unitSphere(600)).advance((x) => [Math.sign(x), 0, 0], 1);
    expect(report.unmet).toMatchObject([{ bound: 'sampling' }]);
  });

  test('refuses bad motion and stays as it was', () => {
    const points = unitSphere(300);
    const surface = new DeformingSurface(points);
    expect(() => surface.moveTo(points.subarray(3))).toThrow('there are 299 points, but the surface has 300');
    expect(() => surface.moveTo(points.with(4, Number.NaN))).toThrow('sample 1 has the coordinate NaN');
    expect(() => surface.advance((x, _y, _z, t) => [x * Math.sqrt(0.9 - t), 0, 0], 1)).toThrow(
      /velocity is \(NaN, 0, 0\) for sample \d+/,
    );
    expect(surface.positions()).toEqual(points);
    expect(surface.report.step).toBe(0);
  });
});
