// The operations on tables of symmetric tensors, chosen once for a dimension. A row lists the lower triangle.
import {
  addOuter,
  contract,
  determinant,
  eigen,
  intersectRow,
  mapEigenvalues,
  rootDeterminant,
  squaredLength,
  trace,
} from './tensor.js';
import { addOuter3, cholesky3, determinant3, spectrum3, squaredLength3 } from './tensor3.js';

/** Vectors are rows of a table too, of as many numbers as there are dimensions. */
export interface Tensors {
  readonly dimension: 2 | 3;
  readonly width: 3 | 6;
  /** Adds `weight` times the outer product of a vector with itself to row i. */
  addOuter(table: Float64Array, i: number, vectors: Float64Array, row: number, weight: number): void;
  squaredLength(table: Float64Array, i: number, vector: Float64Array): number;
  trace(table: Float64Array, i: number): number;
  /** Of a semi-definite row; never negative. */
  rootDeterminant(table: Float64Array, i: number): number;
  isPositive(table: Float64Array, i: number): boolean;
  /** The trace of the product of row i of two semi-definite tables. */
  contract(a: Float64Array, b: Float64Array, i: number): number;
  /** The eigenvalues, the greatest first, and their unit vectors. */
  spectrum(table: Float64Array, i: number, values: Float64Array, axes: Float64Array): void;
  mapEigenvalues(table: Float64Array, i: number, f: (value: number, greatest: number) => number): void;
  /**
   * Raises row i of `table` until it asks for no longer edges than `scale` times row j of `other`. Leaves it and
   * returns false if it falls short by less than the factor `slack`.
   */
  intersect(table: Float64Array, i: number, other: Float64Array, j: number, scale?: number, slack?: number): boolean;
  /** Sets row i of `out` to the geometric mean of that of `g` and the inverse of that of `c`. */
  meanWithInverse(g: Float64Array, c: Float64Array, i: number, out: Float64Array): void;
}

/** The place in a row of the entry in this line and column. */
export const entryAt = (i: number, j: number) => (i > j ? (i * (i + 1)) / 2 + j : (j * (j + 1)) / 2 + i);

export function tensorsIn(dimension: 2 | 3): Tensors {
  return dimension === 2 ? PLANE : new SpaceTensors();
}

const PLANE: Tensors = {
  dimension: 2,
  width: 3,
  addOuter: (table, i, vectors, row, weight) => addOuter(table, i, vectors[2 * row], vectors[2 * row + 1], weight),
  squaredLength: (table, i, vector) => squaredLength(table, i, vector[0], vector[1]),
  trace,
  rootDeterminant,
  isPositive: (table, i) => table[3 * i] > 0 && determinant(table, i) > 0 && determinant(table, i) < Infinity,
  contract,
  spectrum(table, i, values, axes) {
    const { high, low, x, y } = eigen(table, i);
    values[0] = high;
    values[1] = low;
    axes[0] = axes[3] = x;
    axes[1] = y;
    axes[2] = -y;
  },
  mapEigenvalues,
  intersect: intersectRow,
  meanWithInverse(g, c, i, out) {
    const [rootG, rootC] = [rootDeterminant(g, i), Math.max(rootDeterminant(c, i), 1e-8 * trace(c, i))];
    const scale = Math.sqrt(contract(g, c, i) + 2 * rootG * rootC) || Infinity;
    const adjugate = [c[3 * i + 2], -c[3 * i + 1], c[3 * i]];
    for (let k = 0; k < 3; k++) out[3 * i + k] = (g[3 * i + k] + (rootG / rootC) * adjugate[k]) / scale;
  },
};

class SpaceTensors implements Tensors {
  readonly dimension = 3;
  readonly width = 6;
  private readonly values = new Float64Array(3);
  private readonly axes = new Float64Array(9);
  private readonly factor = new Float64Array(6);
  private readonly inverse = new Float64Array(9);
  private readonly reduced = new Float64Array(6);

  addOuter(table: Float64Array, i: number, vectors: Float64Array, row: number, weight: number): void {
    addOuter3(table, i, vectors[3 * row], vectors[3 * row + 1], vectors[3 * row + 2], weight);
  }

  squaredLength(table: Float64Array, i: number, vector: Float64Array): number {
    return squaredLength3(table, i, vector[0], vector[1], vector[2]);
  }

  trace(table: Float64Array, i: number): number {
    return table[6 * i] + table[6 * i + 2] + table[6 * i + 5];
  }

  rootDeterminant(table: Float64Array, i: number): number {
    return Math.sqrt(determinant3(table, i));
  }

  isPositive(table: Float64Array, i: number): boolean {
    return determinant3(table, i) > 0 && determinant3(table, i) < Infinity;
  }

  contract(a: Float64Array, b: Float64Array, i: number): number {
    const at = 6 * i;
    const mixed = a[at + 1] * b[at + 1] + a[at + 3] * b[at + 3] + a[at + 4] * b[at + 4];
    return Math.max(0, a[at] * b[at] + a[at + 2] * b[at + 2] + a[at + 5] * b[at + 5] + 2 * mixed);
  }

  spectrum(table: Float64Array, i: number, values: Float64Array, axes: Float64Array): void {
    spectrum3(table, i, values, axes);
  }

  mapEigenvalues(table: Float64Array, i: number, f: (value: number, greatest: number) => number): void {
    const { values, axes } = this;
    spectrum3(table, i, values, axes);
    for (let k = 6 * i; k < 6 * i + 6; k++) table[k] = 0;
    for (let k = 0; k < 3; k++) this.addOuter(table, i, axes, k, f(values[k], values[0]));
  }

  intersect(table: Float64Array, i: number, other: Float64Array, j: number, scale = 1, slack = 1): boolean {
    const { reduced, factor: f, inverse, values, axes } = this;
    for (let k = 0; k < 6; k++) reduced[k] = slack * table[6 * i + k] - scale * other[6 * j + k];
    if (determinant3(reduced, 0) > 0) return false;
    // Where row i is the identity, the other's eigenvalues above 1 are what it lacks.
    this.factorise(table, i);
    for (let a = 0; a < 3; a++)
      for (let b = 0; b <= a; b++) reduced[entryAt(a, b)] = scale * bilinear(other, j, inverse, a, b);
    spectrum3(reduced, 0, values, axes);
    if (!(values[0] > slack)) return false;
    for (let k = 0; k < 3 && values[k] > 1; k++) {
      const [x, y, z] = [axes[3 * k], axes[3 * k + 1], axes[3 * k + 2]];
      addOuter3(table, i, f[0] * x, f[1] * x + f[3] * y, f[2] * x + f[4] * y + f[5] * z, values[k] - 1);
    }
    return true;
  }

  /** With c = FᵀF, the mean is F⁻¹ √(F g Fᵀ) F⁻ᵀ. */
  meanWithInverse(g: Float64Array, c: Float64Array, i: number, out: Float64Array): void {
    const { reduced, factor: f, inverse, values, axes } = this;
    this.factorise(c, i);
    axes.set([f[0], f[1], f[2], 0, f[3], f[4], 0, 0, f[5]]);
    for (let a = 0; a < 3; a++) for (let b = 0; b <= a; b++) reduced[entryAt(a, b)] = bilinear(g, i, axes, a, b);
    spectrum3(reduced, 0, values, axes);
    out.fill(0, 6 * i, 6 * i + 6);
    for (let k = 0; k < 3 && values[k] > 0; k++) {
      const [x, y, z] = [0, 1, 2].map(
        (j) => inverse[j] * axes[3 * k] + inverse[3 + j] * axes[3 * k + 1] + inverse[6 + j] * axes[3 * k + 2],
      );
      addOuter3(out, i, x, y, z, Math.sqrt(values[k]));
    }
  }

  /** Sets `factor` to F, and the rows of `inverse` to the columns of F⁻¹. */
  private factorise(table: Float64Array, i: number): void {
    const { factor: f, inverse } = this;
    cholesky3(table, i, f);
    inverse[0] = 1 / f[0];
    inverse[4] = 1 / f[3];
    inverse[3] = (-f[1] * inverse[4]) / f[0];
    inverse[8] = 1 / f[5];
    inverse[7] = (-f[4] * inverse[8]) / f[3];
    inverse[6] = -(f[1] * inverse[7] + f[2] * inverse[8]) / f[0];
  }
}

/** Row a of `vectors`, times row i of the table, times row b. */
function bilinear(table: Float64Array, i: number, vectors: Float64Array, a: number, b: number): number {
  let sum = 0;
  for (let p = 0; p < 3; p++)
    for (let q = 0; q < 3; q++) sum += vectors[3 * a + p] * table[6 * i + entryAt(p, q)] * vectors[3 * b + q];
  return sum;
}
