import { InputError } from '../errors.js';
import { factor } from '../linalg/factor.js';

/** A sparse symmetric matrix as a list of entries, of which those in one place add up. */
export interface SymmetricEntries {
  /** Give each pair off the diagonal once, in either order. */
  rows: ArrayLike<number>;
  columns: ArrayLike<number>;
  values: ArrayLike<number>;
  /** x and y of each unknown, by which they are ordered. */
  positions: ArrayLike<number>;
}

/** Solves a positive definite system of the plane by sparse elimination, for solvers that are written round the loops. */
export function solveSymmetric(
  { rows, columns, values, positions }: SymmetricEntries,
  load: ArrayLike<number>,
): Float64Array {
  if (rows.length !== values.length || columns.length !== values.length || positions.length !== 2 * load.length)
    throw new InputError('a matrix needs a row and a column for each value, and two coordinates for each unknown');
  const rowSums = new Float64Array(load.length);
  const [pairs, weights]: number[][] = [[], []];
  for (let k = 0; k < values.length; k++) {
    const [i, j] = [rows[k], columns[k]];
    if (!Number.isFinite(rowSums[i] + rowSums[j] + values[k]))
      throw new InputError(`the entry ${values[k]} at (${i}, ${j}) does not fit a matrix of ${load.length} rows`);
    rowSums[i] += values[k];
    if (i === j) continue;
    rowSums[j] += values[k];
    pairs.push(i, j);
    weights.push(-values[k]);
  }
  return factor({ pairs, weights, rowSums, positions })(Float64Array.from(load));
}
