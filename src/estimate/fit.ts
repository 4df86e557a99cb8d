import { leastSquares } from '../linalg/least-squares.js';
import { addOuter, eigen } from '../linalg/tensor.js';
import type { Patches } from './patches.js';

/** Where a field is known: at the vertices of the patches, or at the centres of the triangles. */
type Place = 'vertex' | 'cell';

/** Samples to look for: enough more than the six terms of a quadratic to make the fit stable. */
const ENOUGH = { vertex: 8, cell: 10 };
const MOST_RINGS = 4;
/** A term that the samples tell apart from the earlier ones by less than this is left out. */
const WEAKEST_TERM = 1e-3;

/**
 * Fits a quadratic about each patch by least squares, to each of `columns`. Gives per column a table of the
 * values at the vertices, and one of the Hessians. Exact for quadratics, at the border too.
 */
export function fitQuadratics(patches: Patches, on: Place, columns: Float64Array[]) {
  const fits = columns.map(() => ({
    values: new Float64Array(patches.count),
    hessians: new Float64Array(3 * patches.count),
  }));
  const { coords, origins } = patches.mesh;
  const spread = new Float64Array(3);
  for (let p = 0; p < patches.count; p++) {
    const samples = samplesAbout(patches, p, on);
    const [dx, dy] = [0, 1].map((k) => {
      const offset = (v: number) => coords[2 * v + k] - coords[2 * patches.vertices[p] + k];
      return samples.map((s) =>
        on === 'vertex'
          ? offset(patches.vertices[s])
          : (offset(origins[3 * s]) + offset(origins[3 * s + 1]) + offset(origins[3 * s + 2])) / 3,
      );
    });
    // In the frame where the samples are spread evenly, the fit is as stable on stretched cells as on any.
    spread.fill(0);
    for (let i = 0; i < dx.length; i++) addOuter(spread, 0, dx[i], dy[i], 1 / dx.length);
    const { high, low, x, y } = eigen(spread, 0);
    const [long, short] = [Math.sqrt(high), Math.sqrt(Math.max(low, 1e-14 * high))];
    const [sx, sy, tx, ty] = [x / long, y / long, -y / short, x / short];
    const s = dx.map((_, i) => sx * dx[i] + sy * dy[i]);
    const t = dx.map((_, i) => tx * dx[i] + ty * dy[i]);
    const solve = leastSquares(
      [s.map(() => 1), s, t, s.map((a) => a * a), s.map((a, i) => a * t[i]), t.map((a) => a * a)],
      WEAKEST_TERM,
    );
    columns.forEach((column, c) => {
      const base = column[samples[0]];
      const [constant, , , ss, st, tt] = solve(samples.map((sample) => column[sample] - base));
      const { values, hessians } = fits[c];
      values[p] = base + constant;
      addOuter(hessians, p, sx, sy, 2 * ss);
      addOuter(hessians, p, tx, ty, 2 * tt);
      hessians[3 * p] += 2 * st * sx * tx;
      hessians[3 * p + 1] += st * (sx * ty + sy * tx);
      hessians[3 * p + 2] += 2 * st * sy * ty;
    });
  }
  return fits;
}

/** The patches or triangles in as many rings about `centre` as a fit needs. */
function samplesAbout({ cells, ofCorner }: Patches, centre: number, on: Place): number[] {
  const found = { vertex: [centre], cell: [] as number[] };
  for (let ring = 0, done = 0; ring < MOST_RINGS && found[on].length < ENOUGH[on]; ring++) {
    for (const end = found.vertex.length; done < end; done++) {
      for (const t of cells[found.vertex[done]]) {
        if (found.cell.includes(t)) continue;
        found.cell.push(t);
        for (let h = 3 * t; h < 3 * t + 3; h++) if (!found.vertex.includes(ofCorner[h])) found.vertex.push(ofCorner[h]);
      }
    }
  }
  return found[on];
}
