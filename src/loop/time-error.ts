import type { CellMesh } from '../mesh/cell-mesh.js';
import type { Field } from '../mesh/fields.js';
import { Simplices } from '../mesh/simplices.js';

/** The mean rate of change of each field over a step. */
export function ratesOf(before: readonly Field[], after: readonly Field[], step: number): Field[] {
  return after.map((field, i) => ({ ...field, values: field.values.map((x, j) => (x - before[i].values[j]) / step) }));
}

/**
 * The recovery-based time error of a step (Esfandiar et al., eq. 19 and 20), in the units of the fields. The parabola
 * through three solutions has the leading coefficient d; its slope leaves the last chord's by d² Δt³ / 3 in the square.
 */
export function timeError(
  mesh: CellMesh,
  earlier: readonly Field[],
  rates: readonly Field[],
  earlierStep: number,
  step: number,
): number {
  const { measures, vertices, corners } = new Simplices(mesh);
  let sum = 0;
  rates.forEach(({ on, components: n, values }, i) => {
    for (let h = 0; h < vertices.length; h++) {
      const t = Math.floor(h / corners);
      const row = on === 'cell' ? t : vertices[h];
      for (let k = row * n; k < row * n + n; k++)
        sum += (measures[t] / corners) * (values[k] - earlier[i].values[k]) ** 2;
    }
  });
  return (Math.sqrt(sum / (3 * measures.reduce((a, b) => a + b))) * step ** 2) / (earlierStep + step);
}
