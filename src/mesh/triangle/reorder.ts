import { countingOrder, inverseOf, lookUp } from '../../lists.js';
import type { Attribute } from '../attributes.js';
import { permuteRows } from '../columns.js';
import { NONE, triangleOf } from './handles.js';
import type { Mesh } from './mesh.js';

/**
 * Compacts a mesh, with the vertices in the given order and each triangle beside its first vertex.
 * `order` must list each vertex that is in a triangle once.
 */
export function reorder(mesh: Mesh, order: Int32Array): void {
  const vertices = lookUp(mesh.compact(), order);
  const { twins, outgoing, triangleSlots } = mesh;
  const origins = mesh.origins.subarray(0, 3 * triangleSlots);
  origins.set(lookUp(inverseOf(vertices), origins));
  const triangles = countingOrder(leastCorners(origins), vertices.length);
  renumberTwins(twins, inverseOf(triangles));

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
  for (const { values, width } of mesh.columns) permuteRows(values, width, vertices);
  for (let h = 0; h < 3 * triangleSlots; h++) outgoing[origins[h]] = h;
}

function leastCorners(origins: Int32Array): Int32Array {
  const least = new Int32Array(origins.length / 3);
  for (let t = 0; t < least.length; t++) least[t] = Math.min(origins[3 * t], origins[3 * t + 1], origins[3 * t + 2]);
  return least;
}

function renumberTwins(twins: Int32Array, newTriangle: Int32Array): void {
  for (let h = 0; h < 3 * newTriangle.length; h++)
    if (twins[h] !== NONE) twins[h] = 3 * newTriangle[triangleOf(twins[h])] + (twins[h] % 3);
}
