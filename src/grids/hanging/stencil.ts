// The Gauss gradient and the smoothing of cell data, equations 8 and 9 of Wackers et al.
import { solveDense } from '../../linalg/dense.js';
import type { GridFaces } from './faces.js';

/** A face on the border counts as one without slope, but only in a direction of which the other faces say nothing. */
const BORDER_WEIGHT = 1e-9;

/**
 * Where cells differ in size, the centre of a face is off the line between its cells, and the printed formulas are wrong
 * even for a linear field. Both are corrected so that they are exact for one, and are as printed on an even grid.
 */
export class Stencil {
  readonly count: number;
  /** For each face between two cells that take part, once from each: the cell and the other. */
  private readonly pairs: Int32Array;
  /** What the difference across such a face adds to the gradient, and to the smoothed value. */
  private readonly slopes: Float64Array;
  private readonly shares: Float64Array;
  /** How far smoothing would move each cell's centroid. */
  private readonly drifts: Float64Array;

  constructor(
    private readonly faces: GridFaces,
    readonly dimension: 2 | 3,
    takesPart: (cell: number) => boolean = () => true,
  ) {
    const { cells, normals, centres, centroids, volumes } = faces;
    const d = dimension;
    this.count = volumes.length;
    const [pairs, slopes, shares]: number[][] = [[], [], []];
    const [moments, surfaces] = [new Float64Array(d * d * this.count), new Float64Array(this.count)];
    for (let half = 0; half < cells.length; half++) {
      const [cell, other, face, sign] = [cells[half], cells[half ^ 1], d * (half >> 1), half & 1 ? -1 : 1];
      if (cell < 0) continue;
      const isInner = other >= 0 && takesPart(cell) && takesPart(other);
      const [target, row] = isInner ? [centroids, d * other] : [centres, face];
      let [area, near, far] = [0, 0, 0];
      for (let i = 0; i < d; i++) {
        area += normals[face + i] ** 2;
        near += normals[face + i] * (centres[face + i] - centroids[d * cell + i]);
        far += normals[face + i] * (target[row + i] - centroids[d * cell + i]);
      }
      const weight = isInner ? Math.min(0.9, Math.max(0.1, near / far)) : BORDER_WEIGHT;
      surfaces[cell] += Math.sqrt(area);
      for (let i = 0; i < d; i++) {
        for (let j = 0; j < d; j++)
          moments[d * (d * cell + i) + j] +=
            sign * weight * normals[face + i] * (target[row + j] - centroids[d * cell + j]);
        if (isInner) slopes.push(sign * weight * normals[face + i]);
      }
      if (!isInner) continue;
      pairs.push(cell, other);
      shares.push(weight * Math.sqrt(area));
    }
    const inverses = new Float64Array(moments.length).map((_, i) => Number((i % (d * d)) % (d + 1) === 0));
    for (let at = 0; at < moments.length; at += d * d)
      if (!solveDense(moments.subarray(at, at + d * d), inverses.subarray(at, at + d * d), d))
        inverses.fill(0, at, at + d * d);
    this.pairs = Int32Array.from(pairs);
    this.shares = Float64Array.from(shares);
    this.slopes = new Float64Array(slopes.length);
    this.drifts = new Float64Array(d * this.count);
    for (let p = 0; p < shares.length; p++) {
      const [cell, other] = [pairs[2 * p], pairs[2 * p + 1]];
      this.shares[p] /= surfaces[cell];
      for (let i = 0; i < d; i++) {
        for (let j = 0; j < d; j++) this.slopes[d * p + i] += inverses[d * (d * cell + i) + j] * slopes[d * p + j];
        this.drifts[d * cell + i] += this.shares[p] * (centroids[d * other + i] - centroids[d * cell + i]);
      }
    }
  }

  /** One list for each coordinate. `bend` is taken off the difference along a vector from a cell. */
  gradient(values: Float64Array, bend?: (cell: number, vector: Float64Array) => number): Float64Array[] {
    const { pairs, slopes, dimension: d } = this;
    const { centroids } = this.faces;
    const parts = Array.from({ length: d }, () => new Float64Array(this.count));
    const vector = new Float64Array(3);
    for (let p = 0; 2 * p < pairs.length; p++) {
      const cell = pairs[2 * p];
      const other = pairs[2 * p + 1];
      let rise = values[other] - values[cell];
      if (bend) {
        for (let i = 0; i < d; i++) vector[i] = centroids[d * other + i] - centroids[d * cell + i];
        rise -= bend(cell, vector);
      }
      for (let i = 0; i < d; i++) parts[i][cell] += slopes[d * p + i] * rise;
    }
    return parts;
  }

  /** With the `slope` of the values, as `gradient` gives it, a linear field is kept. Without it, no new extreme is made. */
  smooth(values: Float64Array, times: number, slope?: Float64Array[]): Float64Array {
    const { pairs, shares, drifts, dimension: d } = this;
    let current = values;
    for (let pass = 0; pass < times; pass++) {
      const next = current.slice();
      for (let p = 0; p < shares.length; p++)
        next[pairs[2 * p]] += shares[p] * (current[pairs[2 * p + 1]] - current[pairs[2 * p]]);
      for (let i = 0; slope && i < d; i++)
        for (let cell = 0; cell < next.length; cell++) next[cell] -= slope[i][cell] * drifts[d * cell + i];
      current = next;
    }
    return current;
  }
}
