import { expect, test } from 'vitest';
import { cartesianGrid, trackLevelSet } from '../../src/levelset/index.ts';
import { circle, DISC_AREA, fieldOf, largest, sampled, square, sum, unstructured } from './shapes.js';
import { misplacedArea, vortex, ZALESAK } from './tracking.js';

const mesh = cartesianGrid({ columns: 24 });

test.each([
  ["Zalesak's disc", ZALESAK, 50, 0.05],
  ['a disc in a vortex that reverses', vortex(4), 40, 0.04],
])('%s comes back, but only with particles', (_, { levelSet, flow, area }, columns, bound) => {
  const grid = cartesianGrid({ columns });
  const [marked, plain] = [undefined, 0].map((particlesPerCell) => {
    const { values } = trackLevelSet(grid, { levelSet, ...flow, particlesPerCell });
    return misplacedArea(grid, values, levelSet) / area;
  });
  expect(marked).toBeLessThan(bound);
  expect(plain).toBeGreaterThan(4 * bound);
});

test('a straight interface moves exactly, and comes back as a distance', () => {
  const given = unstructured();
  const { values, report } = trackLevelSet(given, {
    levelSet: '5*(x-0.3)',
    stream: (_x, y, t) => 2 * t * y,
    until: 0.5,
  });
  expect(largest(sampled(given, (x) => x - 0.55).map((value, v) => value - values[v]))).toBeLessThan(1e-9);
  expect(report).toMatchObject({ areaAfter: expect.closeTo(0.55, 9), escaped: 0 });
});

test('steps with a velocity at the vertices hand their particles on, in map coordinates too', () => {
  const [x0, y0] = [5e5, 6e6];
  const far = cartesianGrid({ columns: 24, quads: true, box: [x0, y0, x0 + 1, y0 + 1] });
  const velocity = new Float64Array(2 * far.vertexCount).map((_, i) => (i % 2 ? 0.1 : 0.2));
  let state = { values: circle(x0 + 0.35, y0 + 0.4) };
  const starts = [];
  for (let step = 0; step < 10; step++) {
    state = trackLevelSet(far, { levelSet: state.values, particles: state.particles, velocity, until: 0.1 });
    starts.push(state.particles.coords[0]);
  }
  expect(starts[9] - starts[0]).toBeCloseTo(0.18, 7);
  expect(misplacedArea(far, state.values, circle(x0 + 0.55, y0 + 0.5)) / DISC_AREA).toBeLessThan(0.01);
  expect(sum(fieldOf(state.mesh.cellAttributes, 'inside')) / far.triangleCount).toBeCloseTo(state.report.areaAfter, 7);
});

test('an interface that is drawn out gets new particles, and a source makes its area grow', () => {
  const options = {
    levelSet: circle(0.5, 0.5, 0.1),
    velocity: (x, y) => [x - 0.5 - 9 * (y - 0.5), y - 0.5 + 9 * (x - 0.5)],
    steady: true,
  };
  const [first, last] = [0, 1.4].map(
    (until) => trackLevelSet(cartesianGrid({ columns: 40 }), { ...options, until }).report,
  );
  expect(last.particles).toBeGreaterThan(2 * first.particles);
  expect(last.areaAfter / (0.01 * Math.PI * Math.exp(2.8))).toBeCloseTo(1, 1);
});

test('what leaves the mesh is reported', () => {
  const { report } = trackLevelSet(mesh, {
    ...square(0.6, 0.4, 0.8, 0.6),
    velocity: () => [1, 0],
    until: 1,
    maxAreaChange: 0.1,
  });
  expect(report).toMatchObject({ areaChange: -1, particles: 0, note: expect.stringContaining('no interface') });
  expect(report.unmet).toMatchObject([{ bound: 'maxAreaChange' }]);
});

test('bad input is refused', () => {
  const options = { levelSet: circle(), velocity: () => [1, 0], until: 1 };
  const refused = (more, message) => expect(() => trackLevelSet(mesh, { ...options, ...more })).toThrow(message);
  refused({ velocity: (x) => [Math.sqrt(x - 0.5), 0] }, /not finite/);
  refused({ velocity: () => [1e12, 0] }, /so fast/);
  refused({ velocity: [1, 0] }, /two numbers for each/);
  refused({ velocity: undefined }, /velocity or a stream/);
  refused({ levelSet: () => 1 }, /all of it is outside/);
  refused({ particlesPerCell: 1.5 }, /whole number/);
  refused({ particles: {} }, /an earlier call/);
  refused(
    {
      levelSet: undefined,
      polylines: [
        [
          [0.4, 0.4],
          [0.6, 0.5],
        ],
      ],
    },
    /no inside/,
  );
});
