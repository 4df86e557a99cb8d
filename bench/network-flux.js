// The flow figure that compares meshes of one network: linear elements, so that it does not depend on cell
// orthogonality, extrapolated from two uniform refinements, so that it shows what moving the fractures did.
import { boundingBox, distance, dotAt } from '../dist/src/geometry/plane.js';
import { orientAt } from '../dist/src/geometry/predicates.js';
import { factor } from '../dist/src/linalg/factor.js';

function refined({ coords, triangles, lines }) {
  const finer = { coords: [...coords], triangles: [], lines: [] };
  const middles = new Map();
  const middle = (a, b) => {
    const key = Math.min(a, b) * coords.length + Math.max(a, b);
    if (!middles.has(key)) {
      middles.set(
        key,
        finer.coords.push((coords[2 * a] + coords[2 * b]) / 2, (coords[2 * a + 1] + coords[2 * b + 1]) / 2) / 2 - 1,
      );
    }
    return middles.get(key);
  };
  for (let i = 0; i < triangles.length; i += 3) {
    const [a, b, c] = triangles.slice(i, i + 3);
    const [ab, bc, ca] = [middle(a, b), middle(b, c), middle(c, a)];
    finer.triangles.push(a, ab, ca, b, bc, ab, c, ca, bc, ab, bc, ca);
  }
  for (let i = 0; i < lines.length; i += 2) {
    const between = middle(lines[i], lines[i + 1]);
    finer.lines.push(lines[i], between, between, lines[i + 1]);
  }
  return finer;
}

/** Pressure 1 on the left and 0 on the right, matrix permeability 1, fracture conductance 10 × the width. */
function outflow({ coords, triangles, lines }) {
  const [left, , right] = boundingBox(coords);
  const system = { pairs: [], weights: [], rowSums: new Float64Array(coords.length / 2), positions: coords };
  const inlet = system.rowSums.slice();
  const given = (v) => [right, left].findIndex((x) => Math.abs(coords[2 * v] - x) < 1e-9 * (right - left));
  const couple = (a, b, weight) => {
    const [free, fixed] = given(a) < 0 ? [a, b] : [b, a];
    if (given(free) >= 0) return;
    if (given(fixed) < 0) {
      system.pairs.push(a, b);
      system.weights.push(weight);
    } else {
      system.rowSums[free] += weight;
      inlet[free] += weight * given(fixed);
    }
  };
  for (let h = 0; h < triangles.length; h++) {
    const [a, b, c] = [0, 1, 2].map((k) => triangles[h - (h % 3) + ((h + k) % 3)]);
    couple(a, b, dotAt(coords, c, a, b) / Math.abs(2 * orientAt(coords, a, b, c)));
  }
  for (let i = 0; i < lines.length; i += 2)
    couple(lines[i], lines[i + 1], (10 * (right - left)) / distance(coords, lines[i], lines[i + 1]));
  for (let v = 0; v < inlet.length; v++) if (given(v) >= 0) system.rowSums[v] = 1;
  return factor(system)(inlet).reduce((sum, pressure, v) => sum + inlet[v] * (1 - pressure), 0);
}

/** Lines along the box are its border, and do not conduct. */
export function networkFlux({ coords, triangles, lines }) {
  const box = boundingBox(coords);
  const isBorder = (i) =>
    box.some((edge, k) => [i, i + 1].every((end) => Math.abs(coords[2 * lines[end] + (k % 2)] - edge) < 1e-6));
  const once = refined({ coords, triangles, lines: lines.filter((_, i) => !isBorder(i - (i % 2))) });
  return 2 * outflow(refined(once)) - outflow(once);
}
