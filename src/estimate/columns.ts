import type { Field } from '../mesh/fields.js';
import { pNorm, type ScalarColumn } from './estimator.js';
import { fitQuadratics } from './fit.js';
import type { Patches } from './patches.js';

/** The relative rounding taken to be in a field: values that were written with 15 digits, and then fitted. */
const ROUNDING = 1e-13;

/**
 * The components of the fields that are not linear, with a value per patch. Of several fields, each is divided
 * by its range, so that their units do not decide which one counts.
 */
export function scalarColumnsOf(patches: Patches, fields: readonly Field[]): ScalarColumn[] {
  return fields.flatMap(({ on, components: n, values }) => {
    const given = Array.from({ length: n }, (_, k) => values.filter((_value, i) => i % n === k));
    const columns =
      on === 'cell'
        ? fitQuadratics(patches, on, given).map((fit) => fit.values)
        : given.map((column) => Float64Array.from(patches.vertices, (v) => column[v]));
    const unit = fields.length > 1 ? Math.max(...given.map(rangeOf)) : 1;
    return columns.filter((column) => bends(patches, column)).map((column) => column.map((value) => value / unit));
  });
}

function rangeOf(values: Float64Array): number {
  return values.reduce((a, b) => Math.max(a, b)) - values.reduce((a, b) => Math.min(a, b));
}

/** Whether a column departs from a plane on any patch by more than the rounding of values and coordinates. */
function bends(patches: Patches, column: ScalarColumn): boolean {
  const { mesh, ofCorner } = patches;
  const { dimension: d, corners, vertices } = mesh;
  const slopes = patches.average(patches.gradients(column));
  const { reach } = mesh.extent();
  const largest = pNorm(column.map(Math.abs), Infinity);
  const edge = new Float64Array(d);
  return ofCorner.some((p, h) => {
    for (let g = h - (h % corners), end = g + corners; g < end; g++) {
      mesh.edgeInto(vertices[h], vertices[g], edge);
      let [rise, steepness] = [0, 0];
      for (let k = 0; k < d; k++) {
        rise += slopes[d * p + k] * edge[k];
        steepness += Math.abs(slopes[d * p + k]);
      }
      if (Math.abs(column[ofCorner[g]] - column[p] - rise) > ROUNDING * (largest + reach * steepness)) return true;
    }
    return false;
  });
}
