import { expect, test } from 'vitest';
import { solveTransport } from '../../src/index.ts';
import { grid, pointsOf } from '../support.js';

const largestError = (mesh, values, exact) =>
  Math.max(...pointsOf(mesh).map(([x, y], v) => Math.abs(values[v] - exact(x, y))));

test('a linear solution is exact with every term and a flux side', () => {
  const exact = (x, y) => 1 + 2 * x - 3 * y;
  const mesh = grid(7);
  // With v = (3, 4), D = 0.1 + 5 · 0.2 + (0.7 − 0.2) v ⊗ v / 5, so D∇u·n on the right is 1.1 · 2 + 0.1 · 3 · (−6).
  const values = solveTransport(mesh, {
    diffusion: 0.1,
    velocity: [3, 4],
    dispersivity: [0.7, 0.2],
    reaction: 2,
    source: (x, y) => -6 + 2 * exact(x, y),
    fixed: { all: exact },
    flux: { right: 0.4 },
  });
  expect(largestError(mesh, values, exact)).toBeLessThan(1e-12);
});

test('upwinding keeps a boundary layer from spoiling the rest', () => {
  const mesh = grid(20);
  const values = solveTransport(mesh, { diffusion: 1e-6, velocity: [1, 0], source: 1, fixed: { left: 0, right: 0 } });
  for (const [v, [x]] of pointsOf(mesh).entries()) if (x < 0.7) expect(values[v]).toBeCloseTo(x, 2);
});

test.each([
  [1, 2],
  [0.5, 4],
])('with θ = %f, half the step divides the error by %i', (theta, gain) => {
  const mesh = grid(2);
  const [coarse, fine] = [20, 40].map((steps) => {
    let previous = new Float64Array(9).fill(1);
    for (let i = 0; i < steps; i++)
      previous = solveTransport(
        mesh,
        { diffusion: 1, reaction: 1, theta },
        { time: i / steps, step: 1 / steps, previous },
      );
    return previous[4] - Math.exp(-1);
  });
  expect(coarse / fine / gain).toBeCloseTo(1, 1);
});

test('an equation without one solution, or with a bad coefficient, is refused with the place', () => {
  expect(() => solveTransport(grid(3), { diffusion: 1, source: 1 })).toThrow(/does not settle the value at/);
  expect(() => solveTransport(grid(3), { diffusion: (x) => x - 0.5, fixed: { all: 0 } })).toThrow(
    /diffusion is -.* at \(/,
  );
  expect(() => solveTransport(grid(3), { diffusion: 1, fixed: { inlet: 0 } })).toThrow(/no side "inlet"/);
});
