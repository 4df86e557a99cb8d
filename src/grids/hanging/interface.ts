import { InputError } from '../../errors.js';
import { pointText } from '../../geometry/space.js';
import { solveDense } from '../../linalg/dense.js';
import type { Criterion } from './grid.js';

/** Lobatto's points. No wave whose length is a cell's, or a half or quarter of it, has one value at all of them. */
const SAMPLES = [0, (1 - Math.sqrt(0.2)) / 2, (1 + Math.sqrt(0.2)) / 2, 1];
const GAPS = SAMPLES.slice(1).map((t, i) => t - SAMPLES[i]);

/**
 * Bounds |n · d| for each direction d of the cells within `band` of a zero of the level set, whose normal is n. A cell is
 * sampled on a lattice, and the bend of the samples says how near to a zero the function may come between them.
 */
export function interfaceCriterion(
  levelSet: (root: number, at: Float64Array) => number,
  dimension: 2 | 3,
  size: number,
  band: number,
): Criterion {
  const count = 1 << (2 * dimension);
  const width = 1 << dimension;
  const [values, at, steepest] = [new Float64Array(count), new Float64Array(3), new Float64Array(3)];
  const [slope, matrix] = [new Float64Array(dimension), new Float64Array(dimension * dimension)];
  const offsets = [0, 1, 4, 5, 16, 17, 20, 21];
  const digit = (i: number, j: number) => (i >> (2 * j)) & 3;
  const boxes = [...values.keys()].filter((i) => [0, 1, 2].every((j) => digit(i, j) < 3));
  const slopeAt = (i: number, j: number) => (values[i + (1 << (2 * j))] - values[i]) / GAPS[digit(i, j)];
  return (spans, excess) => {
    const { forest, node, root, vectors, lengths } = spans;
    for (let i = 0; i < count; i++) {
      for (let j = 0; j < dimension; j++) at[j] = forest.low(node, j) + SAMPLES[digit(i, j)] * forest.size(node, j);
      values[i] = levelSet(root, at);
      if (!Number.isFinite(values[i]))
        throw new InputError(`the level set is ${values[i]} in the cell at ${pointText(spans.middle())}`);
    }
    let margin = 0;
    for (let j = 0; j < dimension; j++) {
      let bend = 0;
      for (let i = 0; i < count; i++)
        if (digit(i, j) < 2) bend = Math.max(bend, Math.abs(slopeAt(i + (1 << (2 * j)), j) - slopeAt(i, j)));
      margin += (bend * GAPS[1]) / 2;
    }
    for (const first of boxes) {
      let low = Infinity;
      let high = -Infinity;
      for (let k = 0; k < width; k++) {
        low = Math.min(low, values[first + offsets[k]]);
        high = Math.max(high, values[first + offsets[k]]);
      }
      const gap = Math.max(low, -high) - margin;
      if (gap > 0 && band === 0) continue;
      for (let j = 0; j < dimension; j++) {
        slope[j] = steepest[j] = 0;
        for (let k = 0; k < width; k++) {
          if (k & (1 << j)) continue;
          const one = slopeAt(first + offsets[k], j);
          slope[j] += (2 * one) / width;
          steepest[j] = Math.max(steepest[j], Math.abs(one));
        }
        for (let i = 0; i < dimension; i++) matrix[dimension * j + i] = vectors[3 * j + i];
      }
      solveDense(matrix, slope, 1);
      let square = 0;
      for (let j = 0; j < dimension; j++) square += slope[j] * slope[j];
      const steepness = Math.sqrt(square);
      if (gap > band * steepness) continue;
      for (let j = 0; j < dimension; j++)
        excess[j] = Math.max(excess[j], Math.min(lengths[j], steepest[j] / steepness || 0) / size);
    }
  };
}
