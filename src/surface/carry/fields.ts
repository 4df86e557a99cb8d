import { copyRow, type Point3, point3At } from '../../geometry/space.js';
import { blend } from '../../mesh/attributes.js';
import { NEIGHBOUR } from '../../mesh/cad-mesh.js';
import { PART } from '../../mesh/crossings.js';
import { cornerMean, type Field, fieldsOf } from '../../mesh/fields.js';
import { type HalfEdge, LINE, triangleOf } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import type { DiscreteSurface } from '../model/discrete.js';
import { Finder } from '../model/finder.js';
import { FOUND } from '../model/layout.js';
import type { Embedding } from '../sizing/embedding.js';

/** Gives `mesh`, whose vertex i is the embedding's `originals[i]`, the fields of the surface at the nearest points. */
export function carryFields(surface: DiscreteSurface, embedding: Embedding, mesh: Mesh, originals: Int32Array): void {
  const { finder } = surface;
  const point = new Float64Array(3);
  for (const on of ['vertex', 'cell'] as const) {
    const pairs = fieldsOf(finder.mesh)
      .filter((field) => field.on === on)
      .map((field) => [field, mesh.addAttributeLike(on, field)]);
    for (let row = 0; pairs.length > 0 && row < (on === 'vertex' ? mesh.vertexSlots : mesh.triangleSlots); row++) {
      const h = on === 'vertex' ? mesh.outgoing[row] : 3 * row;
      const patch = mesh.regions[triangleOf(h)];
      copyRow(mesh.coords, mesh.origins[h], point, 0);
      if (on === 'cell') for (let k = 0; k < 3; k++) point[k] = cornerMean(mesh, row, mesh.coords, 3, k);
      const t = surface.locate(patch, point, embedding.hintIn(originals[mesh.origins[h]], patch));
      const [a, b, c] = finder.origins.subarray(3 * t, 3 * t + 3);
      for (const [field, { components: n, values }] of pairs) {
        for (let k = 0; k < n; k++)
          values[row * n + k] =
            on === 'cell' ? field.values[t * n + k] : blend(field, k, a, b, c, finder.foot[1], finder.foot[2]);
      }
    }
  }
}

/** More values than this make a label a numbering, whose borders would hold nearly every edge. */
const MOST_LABELS = 256;

/** Makes the borders between the values of cell labels, such as materials, lines that remeshing keeps. */
export function markLabelBorders(mesh: Mesh): void {
  for (const { kind, components, values } of mesh.cellAttributes) {
    if (kind !== 'label' || components !== 1 || new Set(values.subarray(0, mesh.triangleSlots)).size > MOST_LABELS)
      continue;
    const borders: HalfEdge[] = [];
    for (let h = 0; h < 3 * mesh.triangleSlots; h++)
      if (mesh.twins[h] > h && !Object.is(values[triangleOf(h)], values[triangleOf(mesh.twins[h])])) borders.push(h);
    if (borders.length < mesh.triangleSlots / 2)
      for (const h of borders) if (!mesh.isLine(h)) mesh.markEdge(h, LINE, FOUND);
  }
}

/** How much of a field the new mesh has lost. */
export interface FieldChange {
  name: string;
  on: 'vertex' | 'cell';
  /** The most by which a given value differs from the new field at the nearest point. For a label, the fraction that differ. */
  largestChange: number;
  at: Point3;
}

/** Compares each given value with the fields that `carryFields` has put on `mesh`. */
export function fieldChanges(given: Mesh, mesh: Mesh): FieldChange[] {
  const carried = fieldsOf(mesh);
  const fields = fieldsOf(given).filter(({ name }) => name !== PART && name !== NEIGHBOUR);
  const changes = fields.map(({ name, on }) => ({ name, on, largestChange: 0, at: point3At(given.coords, 0) }));
  const finder = fields.length > 0 && new Finder(mesh);
  const point = new Float64Array(3);
  for (const on of ['vertex', 'cell'] as const) {
    const rows =
      finder && fields.some((field) => field.on === on)
        ? on === 'vertex'
          ? given.vertexSlots
          : given.triangleSlots
        : 0;
    const results = fields.map(({ name }) => carried.find((field) => field.on === on && field.name === name) as Field);
    for (let row = 0, t = 0; finder && row < rows; row++) {
      for (let k = 0; k < 3; k++)
        point[k] = on === 'vertex' ? given.coords[3 * row + k] : cornerMean(given, row, given.coords, 3, k);
      t = finder.search(point, 0, finder.walk(point, 0, t, true));
      const [a, b, c] = finder.origins.subarray(3 * t, 3 * t + 3);
      for (const [i, { components: n, values, kind, on: own }] of fields.entries()) {
        for (let k = 0; own === on && k < n; k++) {
          const value =
            on === 'cell'
              ? results[i].values[t * n + k]
              : blend(results[i], k, a, b, c, finder.foot[1], finder.foot[2]);
          const change = Math.abs(value - values[row * n + k]);
          if (!(change > (kind === 'label' ? 0 : changes[i].largestChange))) continue;
          changes[i].largestChange = kind === 'label' ? changes[i].largestChange + 1 / (rows * n) : change;
          changes[i].at = point3At(point, 0);
        }
      }
    }
  }
  return changes;
}
