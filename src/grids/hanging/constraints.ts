import type { Grid } from './grid.js';

/**
 * What keeps a field on the vertices continuous: its value at hanging vertex `vertices[i]` is the sum of `weights` times
 * the values at `masters`, from `offsets[i]` up to `offsets[i + 1]`. No master hangs itself.
 */
export interface Constraints {
  vertices: Int32Array;
  offsets: Int32Array;
  masters: Int32Array;
  weights: Float64Array;
}

export function constraintsOf(grid: Grid): Constraints {
  const { forest, leaves, corners, dimension, width } = grid;
  const parents = new Map<number, number[]>();
  const at = new Int32Array(3);
  /** An edge that six or more roots share may hold more than one vertex. */
  const alongEdge = (root: number, axis: number, a: number, b: number, low: number, high: number): void => {
    const middle = (low + high) / 2;
    at[axis] = middle;
    const v = high - low > 1 ? grid.vertexAt(root, at) : -1;
    if (v < 0) return;
    parents.set(v, [a, b]);
    alongEdge(root, axis, a, v, low, middle);
    alongEdge(root, axis, v, b, middle, high);
  };
  for (let cell = 0; cell < leaves.length; cell++) {
    const [leaf, first] = [leaves[cell], cell * width];
    const root = forest.rootOf(leaf);
    for (let j = 0; j < dimension; j++) {
      for (let k = 0; k < width; k++) {
        if (k & (1 << j)) continue;
        forest.cornerOf(leaf, k, at);
        alongEdge(root, j, corners[first + k], corners[first + k + (1 << j)], at[j], forest.high(leaf, j));
      }
      if (dimension === 2 || forest.size(leaf, (j + 1) % 3) === 1 || forest.size(leaf, (j + 2) % 3) === 1) continue;
      for (let end = 0; end < 2; end++) {
        forest.middleOf(leaf, at)[j] = end ? forest.high(leaf, j) : forest.low(leaf, j);
        const v = grid.vertexAt(root, at);
        if (v >= 0)
          parents.set(v, [...corners.subarray(first, first + width).filter((_, k) => ((k >> j) & 1) === end)]);
      }
    }
  }
  const vertices = Int32Array.from(parents.keys()).sort();
  const [offsets, masters, weights] = [new Int32Array(vertices.length + 1), [] as number[], [] as number[]];
  // A parent lies on a coarser lattice than its child, so this ends.
  const expand = (v: number, weight: number, start: number): void => {
    const above = parents.get(v);
    if (above) for (const parent of above) expand(parent, weight / above.length, start);
    else if (masters.includes(v, start)) weights[masters.indexOf(v, start)] += weight;
    else weights[masters.push(v) - 1] = weight;
  };
  vertices.forEach((v, i) => {
    expand(v, 1, masters.length);
    offsets[i + 1] = masters.length;
  });
  return { vertices, offsets, masters: Int32Array.from(masters), weights: Float64Array.from(weights) };
}

/** Sets the values at the hanging vertices from their masters. */
export function hang({ vertices, offsets, masters, weights }: Constraints, values: Float64Array, n: number): void {
  for (let i = 0; i < vertices.length; i++) {
    for (let k = 0; k < n; k++) {
      const first = values[masters[offsets[i]] * n + k];
      let sum = 0;
      for (let p = offsets[i] + 1; p < offsets[i + 1]; p++) sum += weights[p] * (values[masters[p] * n + k] - first);
      values[vertices[i] * n + k] = first + sum;
    }
  }
}

/** The transpose of `hang`: moves the loads at the hanging vertices to their masters. */
export function gather({ vertices, offsets, masters, weights }: Constraints, loads: Float64Array, n: number): void {
  for (let i = 0; i < vertices.length; i++) {
    for (let k = 0; k < n; k++) {
      for (let p = offsets[i]; p < offsets[i + 1]; p++)
        loads[masters[p] * n + k] += weights[p] * loads[vertices[i] * n + k];
      loads[vertices[i] * n + k] = 0;
    }
  }
}
