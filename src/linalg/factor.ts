import { InputError } from '../errors.js';
import { resized } from '../lists.js';
import { nestedDissection } from './dissection.js';
import { type Adjacency, adjacencyOf, type GeneralSystem, type SymmetricSystem } from './system.js';

/** The system is not positive definite: for a network, the part that holds `unknown` has no fixed value. */
export class SingularError extends InputError {
  override name = 'SingularError';

  constructor(readonly unknown: number) {
    super(`the system is singular at unknown ${unknown}`);
  }
}

const END = -1;

/**
 * Factors a positive definite system as L D U, without pivoting, and returns the function that solves it for a right-hand side.
 * Each pivot is a row sum plus weights (Grassmann, Taksar and Heyman 1985). With positive weights nothing is ever
 * subtracted, so the factor is accurate whatever their contrast.
 */
export function factor(
  system: GeneralSystem,
  onShare?: (share: number) => void,
): (rightSide: Float64Array) => Float64Array {
  const adjacency = adjacencyOf(system);
  const order = system.order ?? nestedDissection(system, adjacency);
  const rank = new Int32Array(order.length);
  for (let j = 0; j < order.length; j++) rank[order[j]] = j;
  const pattern = fillPattern(system, adjacency, order, rank);
  const { shares, rowShares, pivots } = eliminate(system, adjacency, order, rank, pattern, onShare);
  const { columns, rows } = pattern;
  return (rightSide) => {
    const x = rightSide.map((_, j) => rightSide[order[j]]);
    for (let j = 0; j < x.length; j++) {
      for (let p = columns[j]; p < columns[j + 1]; p++) x[rows[p]] += shares[p] * x[j];
    }
    for (let j = x.length - 1; j >= 0; j--) {
      let sum = x[j] / pivots[j];
      for (let p = columns[j]; p < columns[j + 1]; p++) sum += rowShares[p] * x[rows[p]];
      x[j] = sum;
    }
    return x.map((_, i) => x[rank[i]]);
  };
}

/** The sorted rows of each column of L: its own, and those of its children in the elimination tree. */
function fillPattern({ pairs }: SymmetricSystem, { starts, slots }: Adjacency, order: Int32Array, rank: Int32Array) {
  const count = order.length;
  const columns = new Int32Array(count + 1);
  const [firstChild, sibling, seenIn] = [0, 1, 2].map(() => new Int32Array(count).fill(END));
  let rows = new Int32Array(4 * pairs.length);
  let end = 0;
  const include = (row: number, j: number) => {
    if (row <= j || seenIn[row] === j) return;
    seenIn[row] = j;
    if (end === rows.length) rows = resized(rows, 2 * end);
    rows[end++] = row;
  };
  for (let j = 0; j < count; j++) {
    for (let child = firstChild[j]; child !== END; child = sibling[child]) {
      for (let p = columns[child]; p < columns[child + 1]; p++) include(rows[p], j);
    }
    for (let k = starts[order[j]]; k < starts[order[j] + 1]; k++) include(rank[pairs[slots[k] ^ 1]], j);
    columns[j + 1] = end;
    if (end === columns[j]) continue;
    const parent = rows.subarray(columns[j], end).sort()[0];
    sibling[j] = firstChild[parent];
    firstChild[parent] = j;
  }
  return { columns, rows: rows.subarray(0, end) };
}

/** Left-looking elimination. `shares` is −L and `rowShares` −Uᵀ; each finished column waits in the list of the next row it updates. */
function eliminate(
  { pairs, weights, backWeights, rowSums }: GeneralSystem,
  { starts, slots }: Adjacency,
  order: Int32Array,
  rank: Int32Array,
  { columns, rows }: ReturnType<typeof fillPattern>,
  onShare?: (share: number) => void,
) {
  const count = order.length;
  const shares = new Float64Array(rows.length);
  const [pivots, sums, column] = [0, 1, 2].map(() => new Float64Array(count));
  const rowShares = backWeights ? shares.slice() : shares;
  const across = backWeights ? column.slice() : column;
  const [firstWaiting, nextWaiting, cursor] = [0, 1, 2].map(() => new Int32Array(count).fill(END));
  const wait = (k: number, p: number) => {
    if (p === columns[k + 1]) return;
    cursor[k] = p;
    nextWaiting[k] = firstWaiting[rows[p]];
    firstWaiting[rows[p]] = k;
  };
  for (let j = 0; j < count; j++) {
    if (j % 4096 === 4095) onShare?.(columns[j] / rows.length);
    for (let k = starts[order[j]]; k < starts[order[j] + 1]; k++) {
      const row = rank[pairs[slots[k] ^ 1]];
      if (row < j) continue;
      const isFirst = slots[k] % 2 === 0;
      column[row] += (backWeights && isFirst ? backWeights : weights)[slots[k] >> 1];
      if (backWeights) across[row] += (isFirst ? weights : backWeights)[slots[k] >> 1];
    }
    sums[j] = rowSums[order[j]];
    for (let k = firstWaiting[j]; k !== END; ) {
      const following = nextWaiting[k];
      const at = cursor[k];
      const weight = rowShares[at] * pivots[k];
      sums[j] += shares[at] * sums[k];
      for (let p = at + 1, end = columns[k + 1]; p < end; p++) column[rows[p]] += weight * shares[p];
      if (backWeights) {
        const back = shares[at] * pivots[k];
        for (let p = at + 1, end = columns[k + 1]; p < end; p++) across[rows[p]] += back * rowShares[p];
      }
      wait(k, at + 1);
      k = following;
    }
    let pivot = sums[j];
    for (let p = columns[j]; p < columns[j + 1]; p++) pivot += across[rows[p]];
    // Inflow through an open side can make a pivot of an unsymmetric system negative.
    if (!((backWeights ? Math.abs(pivot) : pivot) > 0)) throw new SingularError(order[j]);
    pivots[j] = pivot;
    for (let p = columns[j]; p < columns[j + 1]; p++) {
      shares[p] = column[rows[p]] / pivot;
      rowShares[p] = across[rows[p]] / pivot;
      column[rows[p]] = across[rows[p]] = 0;
    }
    wait(j, columns[j]);
  }
  return { shares, rowShares, pivots };
}
