import type { Point3 } from '../geometry/space.js';

/** The scalar product of two vectors. */
export function dotProduct(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/**
 * Solves the square system `matrix` (by rows) for `columns` right-hand sides, by elimination with partial pivoting.
 * Both arrays are overwritten, `sides` with the solution. False if the matrix is singular.
 */
export function solveDense(matrix: Float64Array, sides: Float64Array, columns: number): boolean {
  const n = sides.length / columns;
  const swap = (table: Float64Array, width: number, i: number, j: number) => {
    const row = table.slice(i * width, (i + 1) * width);
    table.copyWithin(i * width, j * width, (j + 1) * width).set(row, j * width);
  };
  for (let j = 0; j < n; j++) {
    let pivot = j;
    for (let i = j + 1; i < n; i++) if (Math.abs(matrix[i * n + j]) > Math.abs(matrix[pivot * n + j])) pivot = i;
    if (!(Math.abs(matrix[pivot * n + j]) > 0)) return false;
    if (pivot !== j) {
      swap(matrix, n, j, pivot);
      swap(sides, columns, j, pivot);
    }
    for (let i = j + 1; i < n; i++) {
      const fraction = matrix[i * n + j] / matrix[j * n + j];
      for (let k = j + 1; k < n; k++) matrix[i * n + k] -= fraction * matrix[j * n + k];
      for (let k = 0; k < columns; k++) sides[i * columns + k] -= fraction * sides[j * columns + k];
    }
  }
  for (let i = n - 1; i >= 0; i--) {
    for (let k = 0; k < columns; k++) {
      let sum = sides[i * columns + k];
      for (let j = i + 1; j < n; j++) sum -= matrix[i * n + j] * sides[j * columns + k];
      sides[i * columns + k] = sum / matrix[i * n + i];
    }
  }
  return true;
}

/** The point x with row · x = value for three rows; not finite if they are dependent. */
export function solveThree(rows: readonly ArrayLike<number>[], values: ArrayLike<number>): Point3 {
  const matrix = new Float64Array(9).map((_, i) => rows[Math.floor(i / 3)][i % 3]);
  const x = Float64Array.from(values);
  return solveDense(matrix, x, 1) ? [x[0], x[1], x[2]] : [Number.NaN, Number.NaN, Number.NaN];
}

/** Adds `scale` times `from` to `to`. */
export function addScaled(to: Float64Array, scale: number, from: Float64Array): void {
  for (let i = 0; i < to.length; i++) to[i] += scale * from[i];
}
