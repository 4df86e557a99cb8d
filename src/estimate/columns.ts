import { boundingBox } from '../geometry/plane.js';
import type { Field } from '../mesh/fields.js';
import { triangleOf } from '../mesh/triangle/handles.js';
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
  const { coords, origins } = mesh;
  const slopes = patches.average(patches.gradients(column));
  const reach = Math.max(...boundingBox(coords.subarray(0, 2 * mesh.vertexSlots)).map(Math.abs));
  const largest = pNorm(column.map(Math.abs), Infinity);
  return ofCorner.some((p, h) => {
    const [x, y] = [slopes[2 * p], slopes[2 * p + 1]];
    const noise = ROUNDING * (largest + reach * (Math.abs(x) + Math.abs(y)));
    for (let g = 3 * triangleOf(h); g < 3 * triangleOf(h) + 3; g++) {
      const rise =
        x * (coords[2 * origins[g]] - coords[2 * origins[h]]) +
        y * (coords[2 * origins[g] + 1] - coords[2 * origins[h] + 1]);
      if (Math.abs(column[ofCorner[g]] - column[p] - rise) > noise) return true;
    }
    return false;
  });
}
