import { dotProduct, solveDense } from '../linalg/dense.js';

/** Adds a displacement at a point to `out`. Both are rows of as many numbers as the space has dimensions. */
export type Displacement = (point: Float64Array, out: Float64Array) => void;

/** Handles closer than this fraction of their span to a line or plane count as lying in it. */
const FLAT = 1e-6;

/** The distance between two rows. */
export function rowGap(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += (a[i] - b[i]) ** 2;
  return Math.sqrt(sum);
}

/** The affine functions that some points can tell apart: 1, and a coordinate along each direction that they span. */
export class AffineBasis {
  /** As many of the points as there are functions, far apart and spanning the same directions. */
  readonly anchors = [0];
  /** The largest distance from the first point; 1 if there is no other. */
  readonly span: number;
  private readonly axes: Float64Array[] = [];
  private readonly origin: Float64Array;

  constructor(points: readonly Float64Array[]) {
    this.origin = points[0];
    const rests = points.map((point) => point.map((x, k) => x - this.origin[k]));
    this.span = points.reduce((most, point) => Math.max(most, rowGap(point, this.origin)), 0) || 1;
    while (this.axes.length < this.origin.length) {
      const sizes = rests.map((rest) => Math.sqrt(dotProduct(rest, rest)));
      const farthest = sizes.reduce((best, size, i) => (size > sizes[best] ? i : best), 0);
      if (sizes[farthest] <= FLAT * this.span) break;
      const axis = rests[farthest].map((x) => x / sizes[farthest]);
      this.axes.push(axis);
      this.anchors.push(farthest);
      for (const rest of rests) {
        const along = dotProduct(rest, axis);
        for (let k = 0; k < rest.length; k++) rest[k] -= along * axis[k];
      }
    }
  }

  termsAt(point: Float64Array): number[] {
    const offset = point.map((x, k) => (x - this.origin[k]) / this.span);
    return [1, ...this.axes.map((axis) => dotProduct(axis, offset))];
  }

  /** The displacement with one row of `weights` per function. */
  combine(weights: Float64Array): Displacement {
    return (point, out) => {
      this.termsAt(point).forEach((term, i) => {
        for (let k = 0; k < out.length; k++) out[k] += term * weights[i * out.length + k];
      });
    };
  }

  /** The affine displacement nearest to the given ones, by least squares. */
  fit(points: readonly Float64Array[], moves: readonly Float64Array[]): Displacement {
    const [n, width] = [this.anchors.length, this.origin.length];
    const [matrix, sides] = [new Float64Array(n * n), new Float64Array(n * width)];
    points.forEach((point, p) => {
      const terms = this.termsAt(point);
      for (let i = 0; i < n; i++) {
        for (let j = 0; j < n; j++) matrix[i * n + j] += terms[i] * terms[j];
        for (let k = 0; k < width; k++) sides[i * width + k] += terms[i] * moves[p][k];
      }
    });
    solveDense(matrix, sides, width);
    return this.combine(sides);
  }
}

/** What a displacement leaves of each wanted move. */
export function leftOver(
  points: readonly Float64Array[],
  moves: readonly Float64Array[],
  done: Displacement,
): Float64Array[] {
  return points.map((point, p) => {
    const reached = new Float64Array(point.length);
    done(point, reached);
    return reached.map((x, k) => moves[p][k] - x);
  });
}

/** The length of each row. */
export function lengthsOf(rows: readonly Float64Array[]): number[] {
  return rows.map((row) => Math.sqrt(dotProduct(row, row)));
}
