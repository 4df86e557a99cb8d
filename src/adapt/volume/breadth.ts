import type { Simplices } from '../../mesh/simplices.js';

/** A layer of regular tetrahedra is about this much thinner than their edges are long. */
const EDGE_PER_HEIGHT = 1.25;

/**
 * The metric of the largest cell that fits the domain, from the second moments of that. A plate cannot hold the cells
 * of a metric that is coarser across it, and counting them would mislead.
 */
export function breadthMetric({ coords, vertices, measures, tensors }: Simplices): Float64Array {
  const total = measures.reduce((sum, measure) => sum + measure, 0);
  const [centre, arm, sum, moments] = [3, 3, 3, 6].map((length) => new Float64Array(length));
  for (let h = 0; h < vertices.length; h++)
    for (let k = 0; k < 3; k++)
      centre[k] += (coords[3 * vertices[h] + k] - coords[k]) * (measures[h >> 2] / (4 * total));
  for (let h = 0; h < vertices.length; h++) {
    const weight = measures[h >> 2] / (20 * total);
    for (let k = 0; k < 3; k++) {
      arm[k] = coords[3 * vertices[h] + k] - coords[k] - centre[k];
      sum[k] = h % 4 === 0 ? arm[k] : sum[k] + arm[k];
    }
    tensors.addOuter(moments, 0, arm, 0, weight);
    if (h % 4 === 3) tensors.addOuter(moments, 0, sum, 0, weight);
  }
  // A slab's second moment is a twelfth of its thickness squared.
  tensors.mapEigenvalues(
    moments,
    0,
    (moment, greatest) => 1 / (12 * EDGE_PER_HEIGHT ** 2 * Math.max(moment, 1e-14 * greatest)),
  );
  return moments;
}
