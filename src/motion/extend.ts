// Extends the displacement of the held vertices to the free ones, by linear finite elements.

import { factor } from '../linalg/factor.js';
import { networkSolver } from '../linalg/iterative.js';
import type { Simplices } from '../mesh/simplices.js';

/** Laplace's equation; the same with a weight per axis (Kim and others); or elasticity, stiffer in small cells. */
export const WARP_METHODS = ['laplace', 'anisotropic', 'elasticity'] as const;
/** How the motion of the boundary is carried inside. */
export type WarpMethod = (typeof WARP_METHODS)[number];

/** Kim's weights may be 0, which can leave the system singular. */
const LEAST_WEIGHT = 1e-3;
/** Lamé's λ over μ, for a Poisson ratio of 0.3. */
const LAME = 1.5;
/** Relative to a regular cell as large as the mesh. Beside a stiffer sliver, the other cells would be lost in rounding. */
const MOST_STIFFNESS = 1e12;

/** The summed size of the displacement along each axis, as shares of the largest sum. */
function axisWeights(moves: Float64Array, dimension: number): number[] {
  const sums = new Array<number>(dimension).fill(0);
  for (let i = 0; i < moves.length; i++) sums[i % dimension] += Math.abs(moves[i]);
  return sums.map((sum) => Math.max(LEAST_WEIGHT, sum / Math.max(...sums) || 0));
}

/** Fills in `moves` (a row per vertex) at the free vertices, where it must be 0. */
export function extendMoves(mesh: Simplices, free: Uint8Array, moves: Float64Array, method: WarpMethod): void {
  const { vertices, corners, edges, measures, dimension: d } = mesh;
  // Elasticity couples the axes: each vertex has an unknown for each, and there is one right-hand side.
  const width = method === 'elasticity' ? d : 1;
  const unknowns = new Int32Array(width * free.length).fill(-1);
  const positions: number[] = [];
  for (let i = 0; i < unknowns.length; i++) {
    const v = Math.floor(i / width);
    if (free[v]) unknowns[i] = positions.push(...mesh.pointOf(v)) / d - 1;
  }
  if (positions.length === 0) return;
  const rowSums = new Float64Array(positions.length / d);
  const sides = Array.from({ length: d / width }, () => new Float64Array(rowSums.length));
  const [pairs, weights]: number[][] = [[], []];
  let softening = 1;
  const couple = (i: number, j: number, full: number) => {
    const entry = softening * full;
    if (unknowns[i] >= 0 && unknowns[j] >= 0) {
      pairs.push(unknowns[i], unknowns[j]);
      weights.push(-entry);
    } else if (unknowns[i] >= 0 || unknowns[j] >= 0) {
      const [row, held] = unknowns[i] >= 0 ? [unknowns[i], j] : [unknowns[j], i];
      rowSums[row] -= entry;
      for (let k = 0; k < sides.length; k++) sides[k][row] -= entry * moves[sides.length * held + k];
    }
  };

  const { side } = mesh.extent();
  const axes = method === 'anisotropic' ? axisWeights(moves, d) : [1, 1, 1];
  const slopes = new Float64Array(d * corners);
  const dot = (i: number, j: number) => {
    let sum = 0;
    for (let k = 0; k < d; k++) sum += axes[k] * slopes[d * i + k] * slopes[d * j + k];
    return sum;
  };
  for (let t = 0; t < measures.length; t++) {
    mesh.weightGradients(t, slopes);
    const steepest = slopes.reduce((most, slope) => Math.max(most, slope * slope), 0);
    softening = Math.min(
      1,
      MOST_STIFFNESS / (width === 1 ? (steepest * measures[t]) / (d === 2 ? 1 : side) : steepest * side * side),
    );
    for (const [i, j] of edges) {
      const [a, b] = [vertices[corners * t + i], vertices[corners * t + j]];
      if (width === 1) couple(a, b, measures[t] * dot(i, j));
      // Leaving out the cell's measure makes its stiffness inverse to its size.
      for (let k = 0; k < d && width > 1; k++)
        for (let l = 0; l < d; l++)
          couple(
            d * a + k,
            d * b + l,
            LAME * slopes[d * i + k] * slopes[d * j + l] +
              slopes[d * i + l] * slopes[d * j + k] +
              (k === l ? dot(i, j) : 0),
          );
    }
    for (let i = 0; i < corners && width > 1; i++)
      for (let k = 1; k < d; k++)
        for (let l = 0; l < k; l++)
          couple(
            d * vertices[corners * t + i] + l,
            d * vertices[corners * t + i] + k,
            (LAME + 1) * slopes[d * i + k] * slopes[d * i + l],
          );
  }
  const solve = (d === 2 ? factor : networkSolver)({ pairs, weights, rowSums, positions });
  sides.map(solve).forEach((solution, k) => {
    for (let i = 0; i < unknowns.length; i++) if (unknowns[i] >= 0) moves[sides.length * i + k] = solution[unknowns[i]];
  });
}
