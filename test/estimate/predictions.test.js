import { expect, test } from 'vitest';
import { estimate } from '../../src/index.ts';
import { grid } from '../support.js';
import { cubeCells, sampled } from '../volume/cubes.js';
import { sample, shake } from './sampling.js';

const bowl = (x, y, z = 0) => x * x + y * y + z * z;

test.each([2, 3])(
  'in %i dimensions the paper’s metric predicts the error of an even mesh within a factor of two, at any scale',
  (d) => {
    const ratios = [1, 1000].map((side) => {
      const mesh = d === 2 ? shake(grid(10), (x, y) => [side * x, side * y]) : cubeCells(4, [side, side, side]);
      const field =
        d === 2 ? sample(mesh, bowl) : { name: 'u', on: 'vertex', components: 1, values: sampled(mesh, bowl) };
      const { report } = estimate(mesh, [field], { estimator: 'zz-patchwise' });
      expect(report.norm).toBe('H1');
      return report.predictedError / report.error;
    });
    expect(Math.abs(Math.log(ratios[0]))).toBeLessThan(Math.log(2));
    expect(ratios[1]).toBeCloseTo(ratios[0], 6);
  },
);

test('a cell field has the curvature that it has at the vertices, at the same place', () => {
  const mesh = shake(grid(12));
  const [onCells, onVertices] = ['cell', 'vertex'].map((on) =>
    estimate(mesh, [sample(mesh, (x, y) => x ** 4 + y ** 3, on)], { estimator: 'hessian' }),
  );
  expect(onCells.report.error / onVertices.report.error).toBeCloseTo(1, 1);
  const [own, wanted] = ['cell', 'vertex'].map((on) => estimate(mesh, [sample(mesh, bowl, on)]).errors);
  expect([...own]).toEqual([...wanted].map((error) => expect.closeTo(error, 10)));
});

test('a tolerance is unmet only where the least size forbids it, and the norm is checked', () => {
  const mesh = grid(6);
  const run = (options, more) => estimate(mesh, [{ ...sample(mesh, bowl), ...more }], options).report;
  expect([0.001, 0.2].map((minSize) => run({ tolerance: 0.01, minSize }).unmet.length)).toEqual([0, 1]);
  expect([1, 3, Infinity].map((p) => run({ estimator: 'hessian', p }).norm)).toEqual(['L1', 'L3', 'Linf']);
  expect(() => run({ estimator: 'hessian', p: 0.5 })).toThrow(/p must be/);
  expect(() => run({ p: 2 })).toThrow(/hessian estimator only/);
  expect(() => run({}, { kind: 'label' })).toThrow(/holds labels/);
});

test('residuals on a field that is partly flat give a finite metric', () => {
  const mesh = grid(12);
  const field = sample(mesh, (x) => Math.max(0, x - 0.7) ** 2);
  const { metric, report } = estimate(mesh, [field], { estimator: 'residual', residuals: Array(288).fill(1) });
  expect([metric.every(Number.isFinite), report.norm]).toEqual([true, 'residual']);
});
