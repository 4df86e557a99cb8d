import { describe, expect, test } from 'vitest';
import { crossingTriangles } from '../../src/deform/contact.ts';
import { DeformingSurface } from '../../src/deform/index.ts';
import { validate } from '../../src/mesh/index.ts';
import { evenSphere, sphere, vortex } from './shapes.js';

const ball = (count, seed) => sphere(count, { radius: 1, centre: 0, seed });
const shifted = (points, dx) => [...points].map((x, i) => (i % 3 ? x : x + dx));
const twoBalls = () => Float64Array.from([...shifted(ball(900, 1), -1.2), ...shifted(ball(900, 2), 1.2)]);
const together = (x) => [-Math.sign(x), 0, 0];

function expectWhole(surface) {
  const mesh = surface.mesh();
  expect([validate(mesh), crossingTriangles(mesh), surface.topology.borders]).toEqual([[], [], 0]);
}

describe('contact', () => {
  test('stops just before two balls touch, and names the place', () => {
    const surface = new DeformingSurface(twoBalls());
    const { time, unmet } = surface.advance(together, 0.4);
    expect(time).toBeCloseTo(0.2, 1);
    expect(unmet.map(({ bound }) => bound)).toEqual(['contact']);
    expect(Math.hypot(...unmet[0].at)).toBeLessThan(0.3);
    expectWhole(surface);
  });

  test('is seen although one frame takes a ball right through the other', () => {
    const points = twoBalls();
    const swapped = points.map((x, i) => (i % 3 ? x : i < 2700 ? x + 5 : x));
    expect(new DeformingSurface(points).moveTo(swapped).unmet[0].bound).toBe('contact');
    expect(new DeformingSurface(points, { contact: 'ignore' }).moveTo(swapped).unmet).toEqual([]);
  });

  test('merges two balls into the union of them', () => {
    const points = twoBalls();
    const surface = new DeformingSurface(points, { contact: 'merge' });
    const { volume } = surface.report;
    const report = surface.moveTo(points.map((x, i) => (i % 3 ? x : x - 0.4 * Math.sign(x))));
    expect([report.unmet, surface.topology]).toEqual([[], { pieces: 1, borders: 0, genus: 0 }]);
    expectWhole(surface);
    // The lens in which they overlap is two caps of height 0.2.
    const lens = (2 * Math.PI * 0.2 ** 2 * (3 - 0.2)) / 3;
    expect(Math.abs(report.volume - (volume - lens)) / volume).toBeLessThan(0.005);
  });

  test('parts a dumbbell in two, and accounts for the volume', () => {
    const waist = (x) => 1 - 0.7 * Math.exp(-8 * x * x);
    const points = ball(1500, 1).map((x, i, all) => (i % 3 ? 0.6 * x * waist(all[i - (i % 3)]) : x));
    const surface = new DeformingSurface(points, { resample: true, contact: 'merge' });
    const { volume } = surface.report;
    // This has no divergence.
    const squeeze = (x, y, z) => [Math.tanh(4 * x) / 4, ...[y, z].map((r) => -r / (2 * Math.cosh(4 * x) ** 2))];
    let cut = 0;
    for (let k = 0; k < 30 && surface.topology.pieces === 1; k++) cut += surface.advance(squeeze, 0.2).cutVolume;
    expect(surface.topology).toEqual({ pieces: 2, borders: 0, genus: 0 });
    expectWhole(surface);
    expect(cut).toBeLessThan(0);
    expect(Math.abs((surface.report.volume - cut) / volume - 1)).toBeLessThan(0.005);
  });
});

describe('resampling', () => {
  test('holds a given ε', () => {
    const last = (options) => new DeformingSurface(sphere(1000), options).advance(vortex, 0.3);
    expect(last({}).epsilon).toBeGreaterThan(0.3);
    expect(last({ epsilon: 0.2 }).epsilon).toBeLessThanOrEqual(0.2);
  });

  test('follows a sheet that thins to a sharp rim, and comes back to the sphere', () => {
    const surface = new DeformingSurface(evenSphere(1500), { resample: true });
    const volume = (4 / 3) * Math.PI * 0.15 ** 3;
    const enright = (x, y, z, t) => vortex(x, y, z).map((v) => v * Math.cos((Math.PI * t) / 2.4));
    for (let k = 0; k < 12; k++) {
      const report = surface.advance(enright, 0.2);
      expect(report.unmet).toEqual([]);
      expect(report.minAngle).toBeGreaterThan(15);
      expect(Math.abs(report.volume / volume - 1)).toBeLessThan(0.01);
    }
    expectWhole(surface);
    const at = surface.positions();
    const radii = Array.from({ length: at.length / 3 }, (_, p) =>
      Math.hypot(...at.slice(3 * p, 3 * p + 3).map((x) => x - 0.35)),
    );
    expect(Math.max(...radii.map((r) => Math.abs(r - 0.15)))).toBeLessThan(0.003);
  }, 60_000);
});
