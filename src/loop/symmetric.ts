import { InputError } from '../errors.js';
import { conjugateGradients } from '../linalg/conjugate-gradients.js';
import { addScaled, dotProduct } from '../linalg/dense.js';
import { dissectLevels } from '../linalg/dissection.js';
import { factor } from '../linalg/factor.js';

/** A sparse symmetric matrix as a list of entries, of which those in one place add up. */
export interface SymmetricEntries {
  /** Give each pair off the diagonal once, in either order. */
  rows: ArrayLike<number>;
  columns: ArrayLike<number>;
  values: ArrayLike<number>;
}

/** More steps of conjugate gradients than this cost as much as a new factorisation. */
const MOST_STEPS = 16;
/** The energy of the error at which a solution is taken, over that of the solution. */
const ACCURACY = 1e-14;

/**
 * Gives a function that solves positive definite systems by sparse elimination, for solvers that are written round the
 * loops. While the matrix changes little from call to call, its last factors serve for conjugate gradients instead.
 */
export function symmetricSolver(): (matrix: SymmetricEntries, load: ArrayLike<number>) => Float64Array {
  let last: { inverse: (load: Float64Array) => Float64Array; solution: Float64Array } | undefined;
  return (matrix, given) => {
    const load = Float64Array.from(given);
    const network = networkOf(matrix, load.length);
    const solution = last?.solution.length === load.length && iterate(network, load, last.solution, last.inverse);
    if (last && solution) last.solution = solution;
    else {
      const inverse = factor({ ...network, positions: [], order: dissectLevels(network) });
      last = { inverse, solution: inverse(load) };
    }
    return last.solution.slice();
  };
}

function networkOf({ rows, columns, values }: SymmetricEntries, count: number) {
  if (rows.length !== values.length || columns.length !== values.length)
    throw new InputError('a matrix needs a row and a column for each value');
  const rowSums = new Float64Array(count);
  const [pairs, weights] = [new Int32Array(2 * values.length), new Float64Array(values.length)];
  let end = 0;
  for (let k = 0; k < values.length; k++) {
    const [i, j] = [rows[k], columns[k]];
    if (!Number.isFinite(rowSums[i] + rowSums[j] + values[k]))
      throw new InputError(`the entry ${values[k]} at (${i}, ${j}) does not fit a matrix of ${count} rows`);
    rowSums[i] += values[k];
    if (i === j) continue;
    rowSums[j] += values[k];
    pairs[2 * end] = i;
    pairs[2 * end + 1] = j;
    weights[end++] = -values[k];
  }
  return { pairs: pairs.subarray(0, 2 * end), weights: weights.subarray(0, end), rowSums };
}

/** The solution from a guess, if a few steps reach it. */
function iterate(
  { pairs, weights, rowSums }: ReturnType<typeof networkOf>,
  load: Float64Array,
  guess: Float64Array,
  precondition: (residual: Float64Array) => Float64Array,
): Float64Array | undefined {
  const times = (x: Float64Array) => {
    const product = x.map((value, i) => rowSums[i] * value);
    for (let k = 0; k < weights.length; k++) {
      const flow = weights[k] * (x[pairs[2 * k]] - x[pairs[2 * k + 1]]);
      product[pairs[2 * k]] += flow;
      product[pairs[2 * k + 1]] -= flow;
    }
    return product;
  };
  const residualOf = (x: Float64Array) => times(x).map((value, i) => load[i] - value);
  const energyOf = (residual: Float64Array) => dotProduct(residual, precondition(residual));
  const [first, enough] = [residualOf(guess), ACCURACY * energyOf(load)];
  const reduction = enough / (2 * energyOf(first));
  const solution = conjugateGradients(times, first, { steps: MOST_STEPS, reduction, precondition });
  addScaled(solution, 1, guess);
  return energyOf(residualOf(solution)) <= enough ? solution : undefined;
}
