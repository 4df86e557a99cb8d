// Large sparse systems, for which elimination would fill in too much, as those of tetrahedra do.

import { conjugateGradients } from './conjugate-gradients.js';
import { addScaled, dotProduct } from './dense.js';
import type { SymmetricSystem } from './system.js';
import { adjacencyOf } from './system.js';

/** A matrix with a symmetric pattern. Row i has, beside its diagonal, the entries `starts[i]` up to `starts[i + 1]`, by rising column. */
export interface SparseMatrix {
  starts: Int32Array;
  columns: Int32Array;
  values: Float64Array;
  diagonal: Float64Array;
}

const MOST_STEPS = 5000;
/** The norm of the residual at which a solution is taken, over that of the load, each row scaled by its diagonal. */
const REDUCTION = 1e-10;

/** By conjugate gradients, or by BiCGStab (van der Vorst, 1992) if it is not symmetric. Gives nothing if that does not converge. */
export function solveSparse(matrix: SparseMatrix, load: Float64Array, isSymmetric: boolean): Float64Array | undefined {
  const times = (vector: Float64Array) => product(matrix, vector);
  const precondition = incompleteInverse(matrix);
  const scaledNorm = (vector: Float64Array) =>
    Math.sqrt(vector.reduce((sum, x, i) => sum + (x / matrix.diagonal[i]) ** 2, 0));
  const enough = REDUCTION * scaledNorm(load);
  const solution = isSymmetric
    ? conjugateGradients(times, load, { steps: MOST_STEPS, reduction: REDUCTION ** 2, precondition })
    : biconjugate(times, load, precondition, (residual) => scaledNorm(residual) <= enough);
  const residual = times(solution);
  addScaled(residual, -1, load);
  return scaledNorm(residual) <= 1e4 * enough ? solution : undefined;
}

/** An approximate solver for a symmetric network, whose caller corrects the result. It multiplies by differences, as `SymmetricSystem` explains. */
export function networkSolver(
  system: SymmetricSystem,
  onShare?: (share: number) => void,
): (load: Float64Array) => Float64Array {
  const { pairs, weights, rowSums } = system;
  const { starts: firsts, slots } = adjacencyOf(system);
  const [starts, columns, values, diagonal] = [
    firsts.slice(),
    new Int32Array(slots.length),
    new Float64Array(slots.length),
    rowSums.slice(),
  ];
  for (let i = 0, end = 0; i < diagonal.length; starts[++i] = end) {
    for (const slot of slots.subarray(firsts[i], firsts[i + 1]).sort((p, q) => pairs[p ^ 1] - pairs[q ^ 1])) {
      if (end === starts[i] || columns[end - 1] !== pairs[slot ^ 1]) columns[end++] = pairs[slot ^ 1];
      values[end - 1] -= weights[slot >> 1];
      diagonal[i] += weights[slot >> 1];
    }
  }
  const precondition = incompleteInverse({ starts, columns, values, diagonal });
  const times = (vector: Float64Array) => {
    const result = new Float64Array(vector.length);
    for (let i = 0; i < vector.length; i++) {
      let sum = rowSums[i] * vector[i];
      for (let at = starts[i]; at < starts[i + 1]; at++) sum += values[at] * (vector[columns[at]] - vector[i]);
      result[i] = sum;
    }
    return result;
  };
  return (load) => conjugateGradients(times, load, { steps: MOST_STEPS, reduction: 1e-14, precondition, onShare });
}

function product({ starts, columns, values, diagonal }: SparseMatrix, vector: Float64Array): Float64Array {
  const result = new Float64Array(vector.length);
  for (let i = 0; i < vector.length; i++) {
    let sum = diagonal[i] * vector[i];
    for (let at = starts[i]; at < starts[i + 1]; at++) sum += values[at] * vector[columns[at]];
    result[i] = sum;
  }
  return result;
}

/** An incomplete factorisation without fill. Stretched cells can break it down; then the diagonal is raised until it holds. */
function incompleteInverse({
  starts,
  columns,
  values,
  diagonal,
}: SparseMatrix): (residual: Float64Array) => Float64Array {
  const count = diagonal.length;
  const [factors, pivots] = [new Float64Array(values.length), new Float64Array(count)];
  const uppers = starts.slice(0, count).map((start, i) => {
    let at = start;
    while (at < starts[i + 1] && columns[at] < i) at++;
    return at;
  });
  const places = new Int32Array(count).fill(-1);
  const factorise = (shift: number) => {
    factors.set(values);
    for (let i = 0; i < count; i++) {
      let pivot = (1 + shift) * diagonal[i];
      for (let at = starts[i]; at < starts[i + 1]; at++) places[columns[at]] = at;
      for (let at = starts[i]; at < uppers[i]; at++) {
        const k = columns[at];
        factors[at] /= pivots[k];
        for (let other = uppers[k]; other < starts[k + 1]; other++) {
          const j = columns[other];
          if (j === i) pivot -= factors[at] * factors[other];
          else if (places[j] >= starts[i] && places[j] < starts[i + 1])
            factors[places[j]] -= factors[at] * factors[other];
        }
      }
      if (!(pivot > 0.02 * Math.abs(diagonal[i]))) return false;
      pivots[i] = pivot;
    }
    return true;
  };
  for (let shift = 0; !factorise(shift) && shift < 1e3; ) shift = Math.max(0.01, 3 * shift);
  return (residual) => {
    const result = new Float64Array(count);
    for (let i = 0; i < count; i++) {
      let sum = residual[i];
      for (let at = starts[i]; at < uppers[i]; at++) sum -= factors[at] * result[columns[at]];
      result[i] = sum;
    }
    for (let i = count - 1; i >= 0; i--) {
      let sum = result[i];
      for (let at = uppers[i]; at < starts[i + 1]; at++) sum -= factors[at] * result[columns[at]];
      result[i] = sum / pivots[i];
    }
    return result;
  };
}

function biconjugate(
  times: (vector: Float64Array) => Float64Array,
  load: Float64Array,
  precondition: (residual: Float64Array) => Float64Array,
  isSmall: (residual: Float64Array) => boolean,
): Float64Array {
  const [solution, residual] = [new Float64Array(load.length), load.slice()];
  let [shadow, direction] = [load.slice(), load.slice()];
  let alignment = dotProduct(shadow, residual);
  for (let step = 0; step < MOST_STEPS && alignment > -Infinity && !isSmall(residual); step++) {
    const first = precondition(direction);
    const image = times(first);
    const length = alignment / dotProduct(shadow, image);
    addScaled(solution, length, first);
    addScaled(residual, -length, image);
    const second = precondition(residual);
    const correction = times(second);
    const weight = dotProduct(correction, residual) / dotProduct(correction, correction) || 0;
    addScaled(solution, weight, second);
    addScaled(residual, -weight, correction);
    const next = dotProduct(shadow, residual);
    if (weight === 0 || next ** 2 < 1e-24 * dotProduct(shadow, shadow) * dotProduct(residual, residual)) {
      // The method has broken down, and begins again from here.
      [shadow, direction] = [residual.slice(), residual.slice()];
      alignment = dotProduct(shadow, residual);
      continue;
    }
    const keep = (next / alignment) * (length / weight);
    for (let i = 0; i < load.length; i++) direction[i] = residual[i] + keep * (direction[i] - weight * image[i]);
    alignment = next;
  }
  return solution;
}
