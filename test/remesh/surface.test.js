import { expect, test } from 'vitest';
import { adapt, check, estimate, meshData, toData, toMesh } from '../../src/index.ts';
import { pointsOf, sampled, sphere } from '../volume/solids.js';

const ball = (n) => toMesh(meshData(sphere(1, [0, 0, 0], n)));
const fieldsOn = (mesh, of) => [
  { name: 'u', on: 'vertex', components: 1, values: Float64Array.from(sampled(toData(mesh), of)) },
];
const front = (_, y, z) => Math.tanh(8 * (z + 0.4 * y - 0.2));

/** The largest error of the linear interpolant at the middles of the edges. */
function missOf(mesh, of) {
  const { coords, triangles } = toData(mesh);
  let worst = 0;
  for (let h = 0; h < triangles.length; h++) {
    const [a, b] = pointsOf(coords, [triangles[h], triangles[h % 3 === 2 ? h - 2 : h + 1]]);
    worst = Math.max(worst, Math.abs((of(...a) + of(...b)) / 2 - of(...a.map((x, k) => (x + b[k]) / 2))));
  }
  return worst;
}

test.each(['zz', 'hessian'])('%s stretches the triangles of a sphere along a front', (estimator) => {
  let mesh = ball(24);
  const [before, cells] = [missOf(mesh, front), mesh.triangleCount];
  for (let pass = 0; pass < 2; pass++) {
    const result = adapt(mesh, { fields: fieldsOn(mesh, front), estimator, cells });
    expect([check(result.mesh).faults, result.report.unmet]).toEqual([[], []]);
    mesh = result.mesh;
  }
  expect(missOf(mesh, front) / before).toBeLessThan(0.4);
  const radii = sampled(toData(mesh), Math.hypot);
  expect(Math.max(...radii.map((radius) => Math.abs(radius - 1)))).toBeLessThan(0.01);
  expect(mesh.vertexAttributes.map(({ name }) => name)).toEqual(['u']);
});

test('on a surface the estimate falls with the size, at the order of its norm', () => {
  const errorAt = (n, estimator) =>
    estimate(
      ball(n),
      fieldsOn(ball(n), (x, y) => Math.sin(2 * x) * y),
      { estimator },
    ).report.error;
  expect(errorAt(16, 'zz') / errorAt(32, 'zz')).toBeCloseTo(2, 0);
  expect(errorAt(16, 'hessian') / errorAt(32, 'hessian')).toBeCloseTo(4, 0);
});

test('a surface cannot keep integrals, and says so', () => {
  expect(() => adapt(ball(6), { metric: 0.3, conservative: true })).toThrow(/integrals cannot be kept/);
});
