// Polyharmonic radial basis functions with greedy centres (Sieger, Menzel and Botsch 2015).

import { InputError } from '../errors.js';
import { log } from '../geometry/elementary.js';
import { solveDense } from '../linalg/dense.js';
import { type AffineBasis, type Displacement, leftOver, lengthsOf, rowGap } from './affine.js';

function interpolate(centres: Float64Array[], moves: Float64Array[], basis: AffineBasis): Displacement {
  const width = centres[0].length;
  const kernel = (a: Float64Array, b: Float64Array) => {
    const r = rowGap(a, b) / basis.span;
    return width === 3 ? r * r * r : r > 0 ? r * r * log(r) : 0;
  };
  const count = centres.length;
  const n = count + basis.anchors.length;
  const [matrix, weights] = [new Float64Array(n * n), new Float64Array(n * width)];
  centres.forEach((centre, i) => {
    for (let j = 0; j < i; j++) matrix[i * n + j] = matrix[j * n + i] = kernel(centre, centres[j]);
    basis.termsAt(centre).forEach((term, j) => {
      matrix[i * n + count + j] = matrix[(count + j) * n + i] = term;
    });
    weights.set(moves[i], i * width);
  });
  if (!solveDense(matrix, weights, width)) throw new InputError('some handles are too close together to be told apart');
  const affine = basis.combine(weights.subarray(count * width));
  return (point, out) => {
    affine(point, out);
    for (let i = 0; i < count; i++) {
      const value = kernel(point, centres[i]);
      for (let k = 0; k < width; k++) out[k] += value * weights[i * width + k];
    }
  };
}

/** Makes centres of the handles that are missed most, until all are met or there are `maxCentres`. */
export function fitRbf(
  points: Float64Array[],
  moves: Float64Array[],
  basis: AffineBasis,
  { tolerance, maxCentres, onRound }: { tolerance: number; maxCentres: number; onRound: () => void },
): { displace: Displacement; controls: number } {
  const chosen = [...basis.anchors];
  for (;;) {
    onRound();
    const [centres, wanted] = [points, moves].map((rows) => chosen.map((p) => rows[p]));
    const displace = interpolate(centres, wanted, basis);
    const misses = lengthsOf(leftOver(points, moves, displace));
    for (const p of chosen) misses[p] = 0;
    // Each solve is cubic, so a round adds many centres. A new one will mend the misses about it too.
    const scores = misses.map((miss) => (miss > tolerance ? miss : 0));
    while (chosen.length < Math.min(maxCentres, 1.5 * centres.length)) {
      const worst = scores.reduce((best, score, p) => (score > scores[best] ? p : best), 0);
      if (!(scores[worst] > 0)) break;
      const room = chosen.reduce((least, p) => Math.min(least, rowGap(points[p], points[worst])), Infinity);
      for (let p = 0; p < scores.length; p++) scores[p] *= Math.min(1, rowGap(points[p], points[worst]) / room);
      chosen.push(worst);
    }
    if (chosen.length === centres.length) return { displace, controls: chosen.length };
  }
}
