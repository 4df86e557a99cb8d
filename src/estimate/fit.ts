import { LeastSquares } from '../linalg/least-squares.js';
import { entryAt } from '../linalg/tensors.js';
import type { Patches } from './patches.js';

/** Where a field is known: at the vertices of the patches, or at the centres of the cells. */
type Place = 'vertex' | 'cell';

/** Samples to look for, by dimension: enough more than the six or ten terms of a quadratic to make the fit stable. */
const ENOUGH = { 2: { vertex: 8, cell: 10 }, 3: { vertex: 14, cell: 30 } };
const MOST_RINGS = 4;
/** A term that the samples tell apart from the earlier ones by less than this is left out. */
const WEAKEST_TERM = 1e-3;

/**
 * Fits a quadratic about each patch by least squares, to each of `columns`. Gives per column a table of the
 * values at the vertices, and one of the Hessians. Exact for quadratics, at the border too.
 */
export function fitQuadratics(patches: Patches, on: Place, columns: Float64Array[]) {
  const { mesh } = patches;
  const { dimension: d, tensors, corners } = mesh;
  const { width } = tensors;
  const fits = columns.map(() => ({
    values: new Float64Array(patches.count),
    hessians: new Float64Array(width * patches.count),
  }));
  // On a surface, the samples spread in two of the three directions.
  const own = corners - 1;
  const terms = corners + (own * corners) / 2;
  const problem = new LeastSquares(terms, WEAKEST_TERM);
  const samplesAbout = sampler(patches, on);
  const [spread, lengths, axes, edge] = [width, d, d * d, d].map((length) => new Float64Array(length));
  let offsets = new Float64Array(0);
  for (let p = 0; p < patches.count; p++) {
    const samples = samplesAbout(p);
    const n = samples.length;
    if (offsets.length < d * n) offsets = new Float64Array(2 * d * n);
    spread.fill(0);
    for (let i = 0; i < n; i++) {
      if (on === 'vertex') mesh.edgeInto(patches.vertices[p], patches.vertices[samples[i]], offsets, i);
      for (let j = 0; on === 'cell' && j < corners; j++) {
        mesh.edgeInto(patches.vertices[p], mesh.vertices[corners * samples[i] + j], edge);
        for (let k = 0; k < d; k++) offsets[d * i + k] = (j > 0 ? offsets[d * i + k] : 0) + edge[k] / corners;
      }
      tensors.addOuter(spread, 0, offsets, i, 1 / n);
    }
    // In the frame where the samples are spread evenly, the fit is as stable on stretched cells as on any.
    tensors.spectrum(spread, 0, lengths, axes);
    for (let k = 0; k < d * d; k++) axes[k] /= Math.sqrt(Math.max(lengths[(k / d) | 0], 1e-14 * lengths[0]));
    problem.begin(n);
    const { table, coefficients } = problem;
    for (let i = 0; i < n; i++) {
      table[i] = 1;
      for (let a = 0; a < own; a++) {
        let along = 0;
        for (let k = 0; k < d; k++) along += axes[d * a + k] * offsets[d * i + k];
        table[(1 + a) * n + i] = along;
        for (let b = 0; b <= a; b++) table[(corners + entryAt(a, b)) * n + i] = along * table[(1 + b) * n + i];
      }
    }
    problem.factor();
    for (let c = 0; c < columns.length; c++) {
      const base = columns[c][samples[0]];
      for (let i = 0; i < n; i++) table[terms * n + i] = columns[c][samples[i]] - base;
      problem.solve();
      fits[c].values[p] = base + coefficients[0];
      addHessian(coefficients.subarray(corners), axes, d, fits[c].hessians, width * p);
    }
  }
  return fits;
}

/** Adds the second derivatives of the products of the coordinates along `axes`, each times its coefficient. */
function addHessian(coefficients: Float64Array, axes: Float64Array, d: number, table: Float64Array, at: number): void {
  for (let a = 0, term = 0; term < coefficients.length; a++)
    for (let b = 0; b <= a; b++, term++)
      for (let i = 0, entry = at; i < d; i++)
        for (let j = 0; j <= i; j++)
          table[entry++] +=
            coefficients[term] * (axes[d * a + i] * axes[d * b + j] + axes[d * b + i] * axes[d * a + j]);
}

/** Gives the patches or cells in as many rings about a patch as a fit needs. */
function sampler({ cells, ofCorner, mesh, count }: Patches, on: Place): (centre: number) => number[] {
  const { corners } = mesh;
  const enough = ENOUGH[corners === 3 ? 2 : 3][on];
  const [patchSeen, cellSeen] = [count, mesh.cellCount].map((length) => new Int32Array(length).fill(-1));
  return (centre) => {
    const found = { vertex: [centre], cell: [] as number[] };
    patchSeen[centre] = centre;
    for (let ring = 0, done = 0; ring < MOST_RINGS && found[on].length < enough; ring++) {
      for (const end = found.vertex.length; done < end; done++) {
        for (let i = cells.starts[found.vertex[done]]; i < cells.starts[found.vertex[done] + 1]; i++) {
          const t = cells.entries[i];
          if (cellSeen[t] === centre) continue;
          cellSeen[t] = centre;
          found.cell.push(t);
          for (let h = corners * t; h < corners * (t + 1); h++) {
            if (patchSeen[ofCorner[h]] !== centre) found.vertex.push(ofCorner[h]);
            patchSeen[ofCorner[h]] = centre;
          }
        }
      }
    }
    return found[on];
  };
}
