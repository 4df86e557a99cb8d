import type { Attribute } from './attributes.js';
import { NONE, triangleOf } from './handles.js';
import type { Mesh } from './mesh.js';

/** A table with `width` entries per element. */
export interface Rows {
  table: Float64Array | Int32Array | Uint8Array | unknown[];
  width: number;
}

/** Sets row `first` + i of `to`, a table of the same kind, to row `picks[i]`. */
export function pickRows({ table, width }: Rows, picks: Int32Array, to: Rows['table'], first = 0): void {
  // A loop for each kind of array, so that each is compiled for one.
  if (table instanceof Float64Array) {
    for (let i = 0, at = first * width; i < picks.length; i++)
      for (let k = 0; k < width; k++) to[at++] = table[picks[i] * width + k];
  } else if (table instanceof Int32Array) {
    for (let i = 0, at = first * width; i < picks.length; i++)
      for (let k = 0; k < width; k++) to[at++] = table[picks[i] * width + k];
  } else
    for (let i = 0, at = first * width; i < picks.length; i++)
      for (let k = 0; k < width; k++) to[at++] = table[picks[i] * width + k];
}

/** Makes row i of a table what row `picks[i]` was. The table keeps its room. */
export function permuteRows(table: Rows['table'], width: number, picks: Int32Array): void {
  let rows = 0;
  for (let i = 0; i < picks.length; i++) if (picks[i] >= rows) rows = picks[i] + 1;
  pickRows({ table: table.slice(0, rows * width), width }, picks, table);
}

/**
 * Compacts a mesh, with the vertices in the given order and each triangle beside its first vertex.
 * `order` must list each vertex that is in a triangle once.
 */
export function reorder(mesh: Mesh, order: Int32Array): void {
  const compacted = mesh.compact();
  const vertices = order.map((v) => compacted[v]);
  const { origins, twins, outgoing, triangleSlots } = mesh;
  const newVertex = new Int32Array(vertices.length);
  for (let v = 0; v < vertices.length; v++) newVertex[vertices[v]] = v;

  // A counting sort of the triangles by their least vertex.
  const leastOf = new Int32Array(triangleSlots);
  const starts = new Int32Array(vertices.length + 1);
  for (let h = 0; h < 3 * triangleSlots; h++) origins[h] = newVertex[origins[h]];
  for (let h = 0; h < 3 * triangleSlots; h += 3) {
    leastOf[h / 3] = Math.min(origins[h], origins[h + 1], origins[h + 2]);
    starts[leastOf[h / 3] + 1]++;
  }
  for (let v = 0; v < vertices.length; v++) starts[v + 1] += starts[v];
  const triangles = new Int32Array(triangleSlots);
  const newTriangle = leastOf.map((least, t) => {
    triangles[starts[least]] = t;
    return starts[least]++;
  });
  for (let h = 0; h < 3 * triangleSlots; h++) {
    if (twins[h] !== NONE) twins[h] = 3 * newTriangle[triangleOf(twins[h])] + (twins[h] % 3);
  }

  const permute = (attributes: Attribute[], rows: number, picks: Int32Array) => {
    for (const { values, components } of attributes) permuteRows(values, rows * components, picks);
  };
  for (const column of [origins, twins, mesh.edgeTags, mesh.edgeFlags]) permuteRows(column, 3, triangles);
  permuteRows(mesh.regions, 1, triangles);
  permute(mesh.edgeAttributes, 3, triangles);
  permute(mesh.cellAttributes, 1, triangles);
  permuteRows(mesh.coords, mesh.dimension, vertices);
  permuteRows(mesh.onBorder, 1, vertices);
  permute(mesh.vertexAttributes, 1, vertices);
  for (let h = 0; h < 3 * triangleSlots; h++) outgoing[origins[h]] = h;
}
