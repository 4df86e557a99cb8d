// A proven lower bound of the mean ratio Jacobian 2 det J / ‖J‖², equation 9 of the paper, over all of a cell.
//
// J is the sum of a similarity a and a mirrored one b, and its quality is (1 − k²) / (1 + k²) with k = |b| / |a|. For a
// unit vector e, the matrices with |b| ≤ k a·e are a convex cone. So the k of J's Bézier coefficients bounds that of J.
import { norm, type Point } from '../../geometry/plane.js';
import { cubicAt } from './basis.js';
import type { Space } from './space.js';

export interface CellQuality {
  bound: number;
  /** The least quality that was met, and its u and v. */
  least: number;
  at: Point;
}

const BINOMIALS = [1, 3, 3, 1];
const BINOMIALS_6 = [1, 6, 15, 20, 15, 6, 1];
const DEEPEST = 6;

/** `goal` is the quality near which the bound has to be tight. */
export function qualityOf(space: Space, points: Float64Array, cell: number, goal: number): CellQuality {
  const functions = space.functionsIn[cell];
  const ends = [space.pointIn(cell, 0, 0), space.pointIn(cell, 1, 1)];
  // Knot lines of other cells' functions may run through this one.
  const [inU, inV] = [0, 1].map((j) => {
    const breaks = new Set([ends[0][j], ends[1][j]]);
    for (const f of functions) {
      for (let k = 10 * f + 5 * j; k < 10 * f + 5 * j + 5; k++)
        if (space.knots[k] > ends[0][j] && space.knots[k] < ends[1][j]) breaks.add(space.knots[k]);
    }
    const sorted = [...breaks].sort((a, b) => a - b);
    return sorted
      .slice(1)
      .map((to, i) => ({ from: sorted[i], to, rows: bezierRows(space, functions, j, sorted[i], to) }));
  });
  const found: CellQuality = { bound: 1, least: Infinity, at: ends[0] };
  for (const u of inU) {
    for (const v of inV) {
      // x, y and 1, times the sum of the functions.
      const patch = new Float64Array(48);
      functions.forEach((f, n) => {
        const x = points[2 * f] - points[2 * functions[0]];
        const y = points[2 * f + 1] - points[2 * functions[0] + 1];
        for (let i = 0; i < 16; i++) {
          const weight = u.rows[4 * n + (i & 3)] * v.rows[4 * n + (i >> 2)];
          patch[i] += weight * x;
          patch[16 + i] += weight * y;
          patch[32 + i] += weight;
        }
      });
      const [width, height] = [u.to - u.from, v.to - v.from];
      narrow(jacobianOf(patch, width, height), [u.from, v.from, width, height], 0, goal, found);
    }
  }
  return found;
}

/** The four Bézier coefficients of each function in one direction, on a stretch without a knot. */
function bezierRows({ knots }: Space, functions: number[], axis: number, from: number, to: number): Float64Array {
  const [rows, basis] = [new Float64Array(4 * functions.length), new Float64Array(2)];
  functions.forEach((f, n) => {
    cubicAt(knots, 10 * f + 5 * axis, from, basis);
    rows[4 * n] = basis[0];
    rows[4 * n + 1] = basis[0] + (basis[1] * (to - from)) / 3;
    cubicAt(knots, 10 * f + 5 * axis, to, basis);
    rows[4 * n + 2] = basis[0] - (basis[1] * (to - from)) / 3;
    rows[4 * n + 3] = basis[0];
  });
  return rows;
}

/** J times the square of the denominator, of degree 6 × 6: four tables of 49 coefficients, two for a and two for b. */
function jacobianOf(patch: Float64Array, width: number, height: number): Float64Array {
  const [byU, byV] = [derivativeOf(patch, 1, width), derivativeOf(patch, 4, height)];
  for (let i = 0; i < 48; i++) {
    const scale = BINOMIALS[i & 3] * BINOMIALS[(i >> 2) & 3];
    patch[i] *= scale;
    byU[i] *= scale;
    byV[i] *= scale;
  }
  const out = new Float64Array(196);
  for (let p = 0; p < 16; p++) {
    for (let q = 0; q < 16; q++) {
      const at = (p & 3) + (q & 3) + 7 * ((p >> 2) + (q >> 2));
      const xu = byU[p] * patch[32 + q] - patch[p] * byU[32 + q];
      const yu = byU[16 + p] * patch[32 + q] - patch[16 + p] * byU[32 + q];
      const xv = byV[p] * patch[32 + q] - patch[p] * byV[32 + q];
      const yv = byV[16 + p] * patch[32 + q] - patch[16 + p] * byV[32 + q];
      out[at] += xu + yv;
      out[49 + at] += yu - xv;
      out[98 + at] += xu - yv;
      out[147 + at] += yu + xv;
    }
  }
  for (let i = 0; i < 196; i++) out[i] /= BINOMIALS_6[i % 7] * BINOMIALS_6[Math.floor((i % 49) / 7)];
  return out;
}

/** Raised to degree 3 again. */
function derivativeOf(patch: Float64Array, stride: 1 | 4, length: number): Float64Array {
  const out = new Float64Array(48);
  for (let i = 0; i < 48; i++) {
    const k = stride === 1 ? i & 3 : (i >> 2) & 3;
    if (k > 0) out[i] += (k * (patch[i] - patch[i - stride])) / length;
    if (k < 3) out[i] += ((3 - k) * (patch[i + stride] - patch[i])) / length;
  }
  return out;
}

const qualityAt = (a: number, b: number) => (a > 0 ? (a * a - b * b) / (a * a + b * b) : -1);

/** Quarters the patch until its bound is near the least value met. Those at its corners are true values. */
function narrow(table: Float64Array, box: number[], depth: number, goal: number, found: CellQuality): void {
  const [u, v, width, height] = box;
  let [ex, ey] = [0, 0];
  for (let corner = 0; corner < 4; corner++) {
    const i = 6 * (corner & 1) + 42 * (corner >> 1);
    const a = norm(table[i], table[49 + i]);
    const quality = qualityAt(a, norm(table[98 + i], table[147 + i]));
    if (quality < found.least)
      [found.least, found.at] = [quality, [u + (corner & 1) * width, v + (corner >> 1) * height]];
    ex += table[i] / a;
    ey += table[49 + i] / a;
  }
  const length = norm(ex, ey);
  let bound = 1;
  for (let i = 0; i < 49; i++)
    bound = Math.min(
      bound,
      qualityAt((table[i] * ex + table[49 + i] * ey) / length, norm(table[98 + i], table[147 + i])),
    );
  const slack = 0.003 + 0.1 * Math.abs(found.least - goal);
  if (bound >= found.least - slack || depth === DEEPEST || (found.least < 0 && depth > 1)) {
    found.bound = Math.min(found.bound, bound);
    return;
  }
  halves(table, 1).forEach((half, i) => {
    for (const [j, part] of halves(half, 7).entries())
      narrow(part, [u + (i * width) / 2, v + (j * height) / 2, width / 2, height / 2], depth + 1, goal, found);
  });
}

/** De Casteljau's rule, in the direction with this stride. */
function halves(table: Float64Array, stride: 1 | 7): Float64Array[] {
  const [low, high] = [new Float64Array(196), table.slice()];
  for (let line = 0; line < 28; line++) {
    const first = stride === 1 ? 7 * line : 49 * Math.floor(line / 7) + (line % 7);
    for (let step = 0; step < 7; step++) {
      low[first + step * stride] = high[first];
      for (let i = first; i < first + (6 - step) * stride; i += stride) high[i] = (high[i] + high[i + stride]) / 2;
    }
  }
  return [low, high];
}
