import { expect, test } from 'vitest';
import { estimate, toMesh } from '../../src/index.ts';
import { grid } from '../support.js';
import { sample } from './sampling.js';

test('the paper’s estimator and metric, worked by hand on two triangles', () => {
  // u = xy on the unit square has the gradients (0, 1) and (1, 0). Each patch is both cells, so E = ±(1, −1) / 2 and
  // G = [1 −1; −1 1] / 4. Each cell has λ² = 1/3 along (1, 1) and 1/9 across, so η_K² = (1/9) (1/2) / √(1/27) = √3 / 6.
  const mesh = toMesh({ coords: [0, 0, 1, 0, 1, 1, 0, 1], triangles: [0, 1, 2, 0, 2, 3] });
  const fields = [sample(mesh, (x, y) => x * y)];
  const { errors, metric, report } = estimate(mesh, fields, { estimator: 'zz-patchwise' });
  expect([...errors].map((error) => error ** 2)).toEqual([0, 1].map(() => expect.closeTo(Math.sqrt(3) / 6, 14)));
  expect(estimate(mesh, fields).report.anisotropicError).toBeCloseTo(report.error, 14);
  expect([metric[0] / metric[2], Math.sign(metric[1])]).toEqual([expect.closeTo(1, 9), -1]);
});

test('the stretch is the root of the ratio of the eigenvalues of G, and the sum runs over whole patches', () => {
  // The grid is symmetric in x and y, so the diagonal of G is in the ratio of the squared second derivatives.
  const mesh = grid(12);
  const { metric } = estimate(mesh, [sample(mesh, (x, y) => 5 * x * x + y * y)], { estimator: 'zz-patchwise' });
  expect(metric[3 * 84] / metric[3 * 84 + 2]).toBeCloseTo(25, 6);
  const fine = grid(40);
  expect(
    estimate(fine, [sample(fine, (x, y) => Math.sin(4 * x) * Math.cos(3 * y))]).report.anisotropicError,
  ).toBeCloseTo(1.0, 2);
});
