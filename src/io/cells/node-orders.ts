// The order in which each format lists the nodes of an element of the second order.

import { nodesOf } from '../../mesh/curved/nodes.js';
import { CURVED_SHAPES, type CurvedShape, nodeNames, placesOfNodes } from '../../mesh/curved/shapes.js';
import type { MeshData } from '../../mesh/plain.js';

/** Each node of an element, named by the corners that it lies amid. One with no centres has only the first so many. */
export type NodeOrder = Record<CurvedShape, number[][]>;

const orderOf = (mids: Partial<Record<CurvedShape, string>>) =>
  Object.fromEntries(
    Object.entries(CURVED_SHAPES).map(([shape, own]) => {
      const text = mids[shape as CurvedShape];
      return [shape, [...own.places.map((_, k) => [k]), ...(text ? nodeNames(text) : own.mids)]];
    }),
  ) as NodeOrder;

export const GMSH_ORDER = orderOf({});

export const VTK_ORDER = orderOf({
  tetrahedra: '01 12 20 03 13 23',
  pyramids: '01 12 23 30 04 14 24 34',
  prisms: '01 12 20 34 45 53 03 14 25 0143 1254 2035',
  hexahedra: '01 12 23 30 45 56 67 74 04 15 26 37 0374 1265 0154 2376 0123 4567 01234567',
});

/** VTK's with no centres. A line's middle stands between its ends in a file, and is taken from there. */
export const ABAQUS_ORDER = Object.fromEntries(
  Object.entries(VTK_ORDER).map(([shape, names]) => [shape, names.filter(({ length }) => length <= 2)]),
) as NodeOrder;

/** The nodes of the elements of a shape in the order of these names, without the centres that the mesh lacks. */
export function nodesInOrder(data: MeshData, shape: CurvedShape, names: number[][]) {
  const own = nodesOf(data, shape);
  const places = placesOfNodes(shape, names).filter((place) => place < own.width);
  const vertices = new Int32Array(own.count * places.length);
  for (let at = 0, to = 0; at < own.nodes.length; at += own.width)
    for (const place of places) vertices[to++] = own.nodes[at + place];
  return { vertices, width: places.length };
}
