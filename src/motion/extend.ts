// Extends the displacement of the held vertices to the free ones, by linear finite elements.
import { boundingBox, distance, extent } from '../geometry/plane.js';
import { orientAt } from '../geometry/predicates.js';
import { factor } from '../linalg/factor.js';
import type { Mesh } from '../mesh/triangle/mesh.js';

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

/** The summed size of the displacement along each axis, as shares of the larger sum. */
function axisWeights(moves: Float64Array): number[] {
  const sums = [0, 0];
  for (let i = 0; i < moves.length; i++) sums[i & 1] += Math.abs(moves[i]);
  return sums.map((sum) => Math.max(LEAST_WEIGHT, sum / Math.max(...sums) || 0));
}

/** Fills in `moves` (x, y per vertex) at the free vertices, where it must be 0. */
export function extendMoves(mesh: Mesh, free: Uint8Array, moves: Float64Array, method: WarpMethod): void {
  const { coords, origins } = mesh;
  // Elasticity couples the axes: each vertex has two unknowns, and there is one right-hand side instead of two.
  const width = method === 'elasticity' ? 2 : 1;
  const unknowns = new Int32Array(width * free.length).fill(-1);
  const positions: number[] = [];
  for (let i = 0; i < unknowns.length; i++) {
    const v = Math.floor(i / width);
    if (free[v]) unknowns[i] = positions.push(coords[2 * v], coords[2 * v + 1]) / 2 - 1;
  }
  if (positions.length === 0) return;
  const rowSums = new Float64Array(positions.length / 2);
  const sides = Array.from({ length: 2 / width }, () => new Float64Array(rowSums.length));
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

  const side = extent(boundingBox(coords.subarray(0, 2 * mesh.vertexSlots)));
  const [alpha, beta] = method === 'anisotropic' ? axisWeights(moves) : [1, 1];
  for (let h = 0; h < 3 * mesh.triangleSlots; h++) {
    const [a, b, c] = [origins[h], mesh.target(h), mesh.apex(h)];
    const span = orientAt(coords, a, b, c);
    // The gradients of the hat functions of a and b.
    const [ax, ay] = [(coords[2 * b + 1] - coords[2 * c + 1]) / span, (coords[2 * c] - coords[2 * b]) / span];
    const [bx, by] = [(coords[2 * c + 1] - coords[2 * a + 1]) / span, (coords[2 * a] - coords[2 * c]) / span];
    const longest = Math.max(distance(coords, a, b), distance(coords, b, c), distance(coords, c, a));
    const stiffness = width === 1 ? longest ** 2 / span : ((side * longest) / span) ** 2;
    softening = Math.min(1, MOST_STIFFNESS / stiffness);
    if (width === 1) {
      couple(a, b, span * (alpha * ax * bx + beta * ay * by));
      continue;
    }
    // Leaving out the cell's area makes its stiffness inverse to its size.
    couple(2 * a, 2 * b, (LAME + 2) * ax * bx + ay * by);
    couple(2 * a + 1, 2 * b + 1, (LAME + 2) * ay * by + ax * bx);
    couple(2 * a, 2 * b + 1, LAME * ax * by + ay * bx);
    couple(2 * a + 1, 2 * b, LAME * ay * bx + ax * by);
    couple(2 * a, 2 * a + 1, (LAME + 1) * ax * ay);
  }
  const solve = factor({ pairs, weights, rowSums, positions });
  sides.map(solve).forEach((solution, k) => {
    for (let i = 0; i < unknowns.length; i++) if (unknowns[i] >= 0) moves[sides.length * i + k] = solution[unknowns[i]];
  });
}
