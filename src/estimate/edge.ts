// The edge-based estimator of Coupez: errors along the edges, and the metric of the edges once stretched.
import { entryAt, type Tensors } from '../linalg/tensors.js';
import type { ErrorIndicators, SampledFields } from './estimator.js';

/** No edge counts as having less than this share of the largest error at its vertex, so stretches stay finite. */
const LEAST_SHARE = 1e-3;

/** The largest error of the values, which is an eighth of e = |ΔG · X| at the middle of edge X. */
export function edge({ patches, columns }: SampledFields): ErrorIndicators {
  const { mesh, ofCorner, count, vertices } = patches;
  const { dimension: d, tensors, corners } = mesh;
  const { starts, entries } = patches.rings;
  const spoke = new Float64Array(d);
  /** Visits each edge of each patch, with `spoke` set to it from the patch's vertex outwards. */
  const forEachSpoke = (visit: (from: number, to: number, i: number) => void) => {
    for (let p = 0; p < count; p++) {
      for (let i = starts[p]; i < starts[p + 1]; i++) {
        mesh.edgeInto(vertices[p], vertices[entries[i]], spoke);
        visit(p, entries[i], i);
      }
    }
  };
  const spreads = new Float64Array(tensors.width * count);
  forEachSpoke((p) => tensors.addOuter(spreads, p, spoke, 0, 1));
  invert(tensors, spreads);

  const along = new Float64Array(entries.length);
  for (const column of columns) {
    const gradients = new Float64Array(d * count);
    forEachSpoke((p, q) => {
      for (let i = 0; i < d; i++)
        for (let j = 0; j < d; j++)
          gradients[d * p + i] += (column[q] - column[p]) * spreads[tensors.width * p + entryAt(i, j)] * spoke[j];
    });
    forEachSpoke((p, q, i) => {
      let bend = 0;
      for (let k = 0; k < d; k++) bend += (gradients[d * q + k] - gradients[d * p + k]) * spoke[k];
      along[i] += Math.abs(bend);
    });
  }

  const errors = patches.measures.map((_, t) =>
    mesh.edges.reduce(
      (most, [i, j]) =>
        Math.max(most, along[entries.indexOf(ofCorner[corners * t + j], starts[ofCorner[corners * t + i]])] / 8),
      0,
    ),
  );
  const largest = new Float64Array(count);
  for (let p = 0; p < count; p++)
    for (let i = starts[p]; i < starts[p + 1]; i++) largest[p] = Math.max(largest[p], along[i]);
  const curvatures = new Float64Array(tensors.width * count);
  forEachSpoke((p, _, i) => {
    if (largest[p] > 0)
      tensors.addOuter(
        curvatures,
        p,
        spoke,
        0,
        d / ((starts[p + 1] - starts[p]) * Math.max(along[i], LEAST_SHARE * largest[p])),
      );
  });
  invert(tensors, curvatures);
  return { errors, p: Infinity, curvatures: patches.smooth(curvatures), order: 2 };
}

/** Inverts each row that is not zero. */
function invert(tensors: Tensors, table: Float64Array): void {
  const inverse = (value: number, greatest: number) => (greatest > 0 ? 1 / Math.max(value, 1e-16 * greatest) : 0);
  for (let i = 0; i < table.length / tensors.width; i++) tensors.mapEigenvalues(table, i, inverse);
}
