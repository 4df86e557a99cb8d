// The edge-based estimator of Coupez: errors along the edges, and the metric of the edges once stretched.

import { addOuter, rootDeterminant, trace } from '../linalg/tensor.js';
import { NONE, next, triangleOf } from '../mesh/triangle/handles.js';
import type { ErrorIndicators, SampledFields } from './estimator.js';

/** No edge counts as having less than this share of the largest error at its vertex, so stretches stay finite. */
const LEAST_SHARE = 1e-3;

/** The largest error of the values, which is an eighth of e = |ΔG · X| at the middle of edge X. */
export function edge({ patches, columns }: SampledFields): ErrorIndicators {
  const { mesh, ofCorner, count } = patches;
  const { coords, origins, twins } = mesh;
  /** Visits each edge of each patch once, from the patch's vertex outwards. */
  const forEachSpoke = (visit: (from: number, to: number, x: number, y: number, h: number) => void) => {
    for (let h = 0; h < ofCorner.length; h++) {
      const [a, b] = [ofCorner[h], ofCorner[next(h)]];
      const x = coords[2 * origins[next(h)]] - coords[2 * origins[h]];
      const y = coords[2 * origins[next(h)] + 1] - coords[2 * origins[h] + 1];
      visit(a, b, x, y, h);
      if (twins[h] === NONE || ofCorner[twins[h]] !== b) visit(b, a, -x, -y, h);
    }
  };
  const spokes = new Float64Array(3 * count);
  const valence = new Float64Array(count);
  forEachSpoke((p, _, x, y) => {
    addOuter(spokes, p, x, y, 1);
    valence[p]++;
  });
  invert(spokes);

  const along = new Float64Array(ofCorner.length);
  for (const column of columns) {
    const gradients = new Float64Array(2 * count);
    forEachSpoke((p, q, x, y) => {
      gradients[2 * p] += (column[q] - column[p]) * (spokes[3 * p] * x + spokes[3 * p + 1] * y);
      gradients[2 * p + 1] += (column[q] - column[p]) * (spokes[3 * p + 1] * x + spokes[3 * p + 2] * y);
    });
    const bend = (g: Float64Array, p: number, q: number, x: number, y: number) =>
      Math.abs((g[2 * q] - g[2 * p]) * x + (g[2 * q + 1] - g[2 * p + 1]) * y);
    forEachSpoke((p, q, x, y, h) => {
      if (p === ofCorner[h]) along[h] += bend(gradients, p, q, x, y);
    });
  }

  const errors = new Float64Array(patches.areas.length);
  const largest = new Float64Array(count);
  forEachSpoke((p, _q, _x, _y, h) => {
    largest[p] = Math.max(largest[p], along[h]);
    errors[triangleOf(h)] = Math.max(errors[triangleOf(h)], along[h] / 8);
  });
  const curvatures = new Float64Array(3 * count);
  forEachSpoke((p, _, x, y, h) => {
    if (largest[p] > 0) addOuter(curvatures, p, x, y, 2 / (valence[p] * Math.max(along[h], LEAST_SHARE * largest[p])));
  });
  invert(curvatures);
  return { errors, p: Infinity, curvatures: patches.smooth(curvatures), order: 2 };
}

/** Inverts each row that is not zero. */
function invert(table: Float64Array): void {
  for (let i = 0; i < table.length / 3; i++) {
    const determinant = Math.max(rootDeterminant(table, i), 1e-8 * trace(table, i)) ** 2;
    if (determinant > 0)
      table.set(
        [table[3 * i + 2], -table[3 * i + 1], table[3 * i]].map((m) => m / determinant),
        3 * i,
      );
  }
}
