/**
 * A symmetric matrix as a network: (A x)ᵢ = rowSumsᵢ xᵢ + Σ weight (xᵢ − xⱼ) over the couplings of i.
 * A weight is minus an off-diagonal entry, so it is a transmissibility, or a cotangent weight of linear elements.
 * Unlike a stored diagonal, this form keeps a small row sum beside large weights.
 */
export interface SymmetricSystem {
  /** Two different unknowns per coupling. A pair may repeat. */
  pairs: ArrayLike<number>;
  weights: ArrayLike<number>;
  rowSums: Float64Array;
  /** x, y per unknown. They guide the order of elimination, so they affect the speed only. */
  positions: ArrayLike<number>;
  /** The order of elimination, if the caller knows a better one. */
  order?: Int32Array;
}

/** The same with an unsymmetric matrix: `weights` hold for the first unknown of each pair. */
export interface GeneralSystem extends SymmetricSystem {
  /** The weights in the row of the second unknown. Default: the same. */
  backWeights?: ArrayLike<number>;
}

/** For unknown i, the entries `starts[i]` … `starts[i + 1]` of `slots` are the places in `pairs` that hold it. */
export interface Adjacency {
  starts: Int32Array;
  slots: Int32Array;
}

export function adjacencyOf({ pairs, rowSums }: Pick<SymmetricSystem, 'pairs' | 'rowSums'>): Adjacency {
  const starts = new Int32Array(rowSums.length + 1);
  for (let slot = 0; slot < pairs.length; slot++) starts[pairs[slot] + 1]++;
  for (let i = 0; i < rowSums.length; i++) starts[i + 1] += starts[i];
  const cursor = starts.slice();
  const slots = new Int32Array(pairs.length);
  for (let slot = 0; slot < pairs.length; slot++) slots[cursor[pairs[slot]]++] = slot;
  return { starts, slots };
}
