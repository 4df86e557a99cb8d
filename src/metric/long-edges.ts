// A frozen edge cannot take the length that the metric asks for. Beside one that is too long the metric gives way, or
// splits would fill the room round it with ever flatter cells.
import { log } from '../geometry/elementary.js';
import { tensorsIn } from '../linalg/tensors.js';
import { indices } from '../lists.js';
import { BoxTree } from '../spatial/box-tree.js';

/** Frozen edges that are too long, as plain data. */
export interface LongEdges {
  dimension: 2 | 3;
  coords: Float64Array;
  ends: number[];
  gradation: number;
}

export const DEFAULT_FROZEN_GRADATION = 2.3;
/** An edge within this factor of unit length needs nothing. */
export const FROZEN_SLACK = 1.3;

/** Gives the function that scales the tensor at a point, so that sizes fall from each long edge's by the gradation. That gives the factor on the sizes. */
export function coarsener({ dimension: n, coords, ends, gradation }: LongEdges) {
  const [growth, tensors] = [log(gradation), tensorsIn(n)];
  const [along, arm, mixed] = [0, 1, 2].map(() => new Float64Array(3));
  // Each edge is indexed by the box that it can reach.
  const corners = new Float64Array(3 * ends.length);
  for (let i = 0; i < ends.length; i += 2) {
    const [a, b] = [ends[i], ends[i + 1]].map((v) => coords.subarray(n * v, n * v + n));
    const reach = Math.sqrt(a.reduce((sum, x, k) => sum + (b[k] - x) * (b[k] - x), 0)) / growth;
    for (let k = 0; k < n; k++) {
      corners[3 * i + k] = Math.min(a[k], b[k]) - reach;
      corners[3 * i + 3 + k] = Math.max(a[k], b[k]) + reach;
    }
  }
  const tree = new BoxTree(corners, indices(ends.length), 2);
  const point = new Float64Array(6);
  return (table: Float64Array, row: number, x: number, y: number, z = 0): number => {
    const squareWith = (share: number) => {
      for (let k = 0; k < n; k++) mixed[k] = arm[k] + share * along[k];
      return tensors.squaredLength(table, row, mixed);
    };
    let factor = 1;
    point.set([x, y, z, x, y, z]);
    tree.find(point, (edge) => {
      for (let k = 0; k < n; k++) {
        along[k] = coords[n * ends[2 * edge + 1] + k] - coords[n * ends[2 * edge] + k];
        arm[k] = point[k] - coords[n * ends[2 * edge] + k];
      }
      const square = tensors.squaredLength(table, row, along);
      const foot = Math.max(0, Math.min(1, (squareWith(1) - squareWith(-1)) / 4 / square));
      factor = Math.max(factor, Math.sqrt(square) / FROZEN_SLACK - growth * Math.sqrt(Math.max(0, squareWith(-foot))));
    });
    for (let k = tensors.width * row; k < tensors.width * (row + 1); k++) table[k] /= factor * factor;
    return factor;
  };
}
