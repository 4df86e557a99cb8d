import { InputError } from '../../errors.js';
import { BasisValues } from '../../geometry/exact/evaluate.js';
import type { Point3 } from '../../geometry/space.js';

/** A point for each u and v from 0 to 1. */
export type ParametricPatch = (u: number, v: number) => ArrayLike<number>;

/** Each pair is for u, then v. */
export interface Nurbs {
  /** `points[i][j]`, with i along u. A fourth number is the weight; the first three are not multiplied by it. */
  points: readonly (readonly (readonly number[])[])[];
  degrees: readonly [number, number];
  /** Default: clamped and uniform. */
  knots?: readonly [readonly number[], readonly number[]];
}

/** A rational B-spline surface as a patch, with its knot ranges mapped to 0 … 1. */
export function nurbsPatch({ points, degrees, knots }: Nurbs): ParametricPatch {
  const counts = [points.length, points[0]?.length ?? 0];
  const isPoint = (point: readonly number[]) =>
    point.length >= 3 && point.every(Number.isFinite) && (point[3] ?? 1) > 0;
  if (!points.every((row) => row.length === counts[1] && row.every(isPoint)))
    throw new InputError(
      'control points must be rows of equal length, of three finite numbers and perhaps a positive weight',
    );
  const [alongU, alongV] = counts.map((count, k) => {
    const degree = degrees[k];
    if (!(Number.isInteger(degree) && degree >= 1 && degree < count))
      throw new InputError(`degree ${degree} does not suit ${count} control points`);
    const list =
      knots?.[k] ??
      Array.from({ length: count + degree + 1 }, (_, i) => Math.max(0, Math.min(count - degree, i - degree)));
    if (
      list.length !== count + degree + 1 ||
      list.some((knot, i) => !(knot >= (list[i - 1] ?? -Infinity))) ||
      list[count] === list[degree]
    )
      throw new InputError(`${count} control points of degree ${degree} need ${count + degree + 1} rising knots`);
    const [basis, values] = [{ degree, knots: Float64Array.from(list), poles: count, period: 0 }, new BasisValues()];
    return (fraction: number) => {
      const first = values.at(basis, list[degree] + fraction * (list[count] - list[degree]));
      return { first, weights: values.values.subarray(0, degree + 1) };
    };
  });
  return (u, v) => {
    const [us, vs] = [alongU(u), alongV(v)];
    const sum = [0, 0, 0, 0];
    for (const [i, byU] of us.weights.entries()) {
      for (const [j, byV] of vs.weights.entries()) {
        const point = points[us.first + i][vs.first + j];
        for (let k = 0; k < 4; k++) sum[k] += byU * byV * (point[3] ?? 1) * (k < 3 ? point[k] : 1);
      }
    }
    return [0, 1, 2].map((k) => sum[k] / sum[3]) as Point3;
  };
}
