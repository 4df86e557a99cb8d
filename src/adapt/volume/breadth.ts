import type { Simplices } from '../../mesh/simplices.js';

/** A layer of regular tetrahedra is about this much thinner than their edges are long. */
const EDGE_PER_HEIGHT = 1.25;

/**
 * The metric of the largest cell that fits the domain, from the second moments of that. A plate cannot hold the cells
 * of a metric that is coarser across it, and counting them would mislead.
 */
export function breadthMetric({ coords, vertices, measures, tensors }: Simplices): Float64Array {
  let total = 0;
  // A cell's second moment is that of its corners and of their sum, so each vertex takes the weight of its cells.
  const weights = new Float64Array(coords.length / 3);
  const [centre, arm, moments] = [3, 3, 6].map((length) => new Float64Array(length));
  for (let t = 0; t < measures.length; t++) {
    total += measures[t];
    for (let h = 4 * t; h < 4 * t + 4; h++) weights[vertices[h]] += measures[t];
  }
  for (let i = 0; i < coords.length; i++)
    centre[i % 3] += ((coords[i] - coords[i % 3]) * weights[(i / 3) | 0]) / (4 * total);
  const arms = new Float64Array(coords.length);
  for (let i = 0; i < coords.length; i++) arms[i] = coords[i] - coords[i % 3] - centre[i % 3];
  for (let v = 0; v < weights.length; v++) tensors.addOuter(moments, 0, arms, v, weights[v] / (20 * total));
  for (let h = 0; h < vertices.length; h += 4) {
    for (let k = 0; k < 3; k++)
      arm[k] =
        arms[3 * vertices[h] + k] +
        arms[3 * vertices[h + 1] + k] +
        arms[3 * vertices[h + 2] + k] +
        arms[3 * vertices[h + 3] + k];
    tensors.addOuter(moments, 0, arm, 0, measures[h >> 2] / (20 * total));
  }
  // A slab's second moment is a twelfth of its thickness squared.
  tensors.mapEigenvalues(
    moments,
    0,
    (moment, greatest) => 1 / (12 * EDGE_PER_HEIGHT ** 2 * Math.max(moment, 1e-14 * greatest)),
  );
  return moments;
}
