// The orthogonal dual of tetrahedra. With a weight at each vertex it is a power diagram, whose vertices can be drawn
// into cells that do not hold their circumcentres (Walton, Hassan and Morgan, section 3.3).

import { InputError } from '../errors.js';
import { orient3 } from '../geometry/predicates3.js';
import { squaredDistanceAt } from '../geometry/space.js';
import { circumcentre } from '../geometry/tetrahedron.js';
import { countingOrder } from '../lists.js';
import { asData, type MeshInput } from '../mesh/input.js';
import { EDGE_CORNERS } from '../mesh/tet/handles.js';
import { ON_FACE } from '../mesh/tet/quality.js';
import { offCentrePenalty } from './well-centred.js';

/** A polyhedron round each vertex, cut off at the boundary, with a face at right angles to each edge. */
export interface TetDual {
  /** Per vertex: its weight, which is a squared length, and the volume of its polyhedron. */
  weights: Float64Array;
  volumes: Float64Array;
  /** Per cell: x, y and z of the dual's vertex. */
  centres: Float64Array;
  /** Two vertices per edge, its length, and the signed area of the dual's face across it. */
  edges: Int32Array;
  lengths: Float64Array;
  areas: Float64Array;
  /** The share of cells that hold their dual vertex. */
  centred: number;
}

const SWEEPS = 8;

/** The dual of a mesh of tetrahedra. Unless `weighted` is false, weights are chosen to bring its vertices into their cells. */
export function dualOfTets(input: MeshInput, { weighted = true }: { weighted?: boolean } = {}): TetDual {
  const { coords, volume } = asData(input, 3);
  if (!volume || volume.tetrahedra.length !== 4 * volume.regions.length)
    throw new InputError('the dual needs a mesh of tetrahedra alone');
  const corners = volume.tetrahedra;
  const count = coords.length / 3;
  const weights = new Float64Array(count);
  if (weighted) chooseWeights(coords, corners, weights);
  const [volumes, centres, centre] = [
    new Float64Array(count),
    new Float64Array((3 * corners.length) / 4),
    new Float64Array(7),
  ];
  const edgeAt = new Map<number, number>();
  const [edges, areas]: number[][] = [[], []];
  let centred = 0;
  for (let h = 0; h < corners.length; h += 4) {
    circumcentre(coords, corners[h], corners[h + 1], corners[h + 2], corners[h + 3], centre, weights);
    if (Math.min(centre[3], centre[4], centre[5], centre[6]) > ON_FACE) centred++;
    for (let k = 0; k < 3; k++) centres[(3 * h) / 4 + k] = coords[3 * corners[h] + k] + centre[k];
    const six = orient3(coords, corners[h], corners[h + 1], corners[h + 2], corners[h + 3]);
    for (let e = 0; e < 24; e += 4) {
      const [a, b] = [corners[h + EDGE_CORNERS[e]], corners[h + EDGE_CORNERS[e + 1]]];
      const squared = squaredDistanceAt(coords, a, b);
      let area = 0;
      // Each face at the edge adds a right triangle: from the edge to the face's centre, and on to the cell's.
      for (let side = 2; side < 4; side++) {
        const c = corners[h + EDGE_CORNERS[e + side]];
        const [toC, between] = [squaredDistanceAt(coords, a, c), squaredDistanceAt(coords, b, c)];
        const along = (squared + toC - between) / 2;
        const gram = squared * toC - along * along;
        const share =
          (squared * (toC - weights[c] + weights[a]) - along * (squared - weights[b] + weights[a])) / (2 * gram);
        area += (share * centre[3 + EDGE_CORNERS[e + 5 - side]] * six) / (2 * Math.sqrt(squared));
      }
      const key = Math.min(a, b) * count + Math.max(a, b);
      if (!edgeAt.has(key)) edgeAt.set(key, edges.push(Math.min(a, b), Math.max(a, b)) / 2 - 1);
      const edge = edgeAt.get(key) as number;
      areas[edge] = (areas[edge] ?? 0) + area;
      const lean = weights[a] - weights[b];
      volumes[a] += (area * (squared + lean)) / (6 * Math.sqrt(squared));
      volumes[b] += (area * (squared - lean)) / (6 * Math.sqrt(squared));
    }
  }
  const lengths = Float64Array.from(areas, (_, edge) =>
    Math.sqrt(squaredDistanceAt(coords, edges[2 * edge], edges[2 * edge + 1])),
  );
  return {
    weights,
    volumes,
    centres,
    edges: Int32Array.from(edges),
    lengths,
    areas: Float64Array.from(areas),
    centred: (4 * centred) / corners.length,
  };
}

function chooseWeights(coords: Float64Array, corners: Int32Array, weights: Float64Array): void {
  const byVertex = countingOrder(corners, weights.length);
  const centre = new Float64Array(7);
  const penalty = (from: number, to: number) => {
    let sum = 0;
    for (let i = from; i < to; i++) {
      const h = byVertex[i] & ~3;
      circumcentre(coords, corners[h], corners[h + 1], corners[h + 2], corners[h + 3], centre, weights);
      sum += offCentrePenalty(centre);
    }
    return sum;
  };
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (let from = 0, to = 0; from < byVertex.length; from = to) {
      const v = corners[byVertex[from]];
      let shortest = Infinity;
      for (; to < byVertex.length && corners[byVertex[to]] === v; to++)
        for (let j = 1; j < 4; j++)
          shortest = Math.min(shortest, squaredDistanceAt(coords, v, corners[byVertex[to] ^ j]));
      let [best, least] = [weights[v], penalty(from, to)];
      for (let step = shortest / 6; least > 0.1 && step > shortest / 200; step /= 2.5) {
        for (const weight of [best + step, best - step]) {
          weights[v] = weight;
          // Within this bound, each face of the dual crosses its edge.
          const trial = Math.abs(weight) < 0.45 * shortest ? penalty(from, to) : Infinity;
          if (trial < least) [best, least] = [weight, trial];
        }
      }
      weights[v] = best;
    }
  }
}
