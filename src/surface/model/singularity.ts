import { InputError } from '../../errors.js';
import { hypot } from '../../geometry/elementary.js';
import { type Box3, diagonalOfBox, dotRows, type Point3, pointText } from '../../geometry/space.js';
import { solveThree } from '../../linalg/dense.js';
import type { LevelFunction } from './level-function.js';

/** Throws if, from one of the seeds, the gradient can be followed down to a point of the surface where it vanishes. */
export function refuseSingularity(f: LevelFunction, box: Box3, seeds: readonly Point3[]): void {
  const diagonal = diagonalOfBox(box);
  const gradientAt = (point: number[]) => {
    const gradient = new Float64Array(3);
    f.evaluate(point, 0, gradient);
    return gradient;
  };
  const around = (point: number[], step: number) =>
    [0, 1, 2].map((axis) => point.map((x, k) => x + (k === axis ? step : 0)));
  for (const seed of seeds) {
    let point: number[] = seed;
    // Levenberg and Marquardt's method, since the Hessian is itself singular along a singular line.
    for (let step = 0; step < 60; step++) {
      const here = gradientAt(point);
      const changes = around(point, 1e-8 * diagonal).map((near) => gradientAt(near).map((x, k) => x - here[k]));
      // Brought to unit size, since the determinant below holds its sixth power.
      const largest = Math.max(...changes.map((row) => hypot(...row)));
      const hessian = changes.map((row) => row.map((x) => x / largest));
      const gradient = here.map((x) => (x / largest) * 1e-8 * diagonal);
      const damping = 1e-6 * hessian.reduce((sum, row) => sum + dotRows(row, 0, row, 0), 0);
      const rows = hessian.map((row, i) =>
        hessian.map((other, j) => dotRows(row, 0, other, 0) + (i === j ? damping : 0)),
      );
      const move = solveThree(
        rows,
        hessian.map((row) => dotRows(row, 0, gradient, 0)),
      );
      if (!(hypot(...move) < diagonal)) break;
      point = point.map((x, k) => x - move[k]);
    }
    if (!point.every((x, k) => x >= box[k] && x <= box[k + 3])) continue;
    const nearby = [-1, 1].flatMap((sign) => around(point, 0.01 * sign * diagonal));
    const steepest = Math.max(...nearby.map((near) => hypot(...gradientAt(near))));
    if (
      hypot(...gradientAt(point)) <= 1e-5 * steepest &&
      Math.abs(f.evaluate(point, 0)) <= 1e-11 * steepest * diagonal
    ) {
      throw new InputError(
        `the gradient vanishes on the surface at ${pointText(point)}, so it has no normal there: shift the level a little, or leave that place out of the box`,
      );
    }
  }
}
