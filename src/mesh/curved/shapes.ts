// Elements of the second order. A node is named by the corners that it lies amid, so that one order of nodes can be
// turned into any other by matching names.

import type { VolumeShape } from '../volume-cells.js';

/** A kind of element that can be curved. */
export type CurvedShape = 'lines' | 'triangles' | 'quads' | VolumeShape;

/** Names with blanks between, as lists of corners. */
export const nodeNames = (text: string): number[][] => text.split(' ').map((name) => [...name].map(Number));

function shapeOf(places: string, edges: string, centres?: string) {
  const corners = nodeNames(places);
  const onEdges = nodeNames(edges);
  const mids = [...onEdges, ...(centres ? nodeNames(centres) : [])];
  return { places: corners, corners: corners.length, dimension: corners[0].length, edges: onEdges, mids };
}

/**
 * `places` are the corners of the reference element. `mids` are the further nodes in Gmsh's order: those on the `edges`,
 * and then any centres, each with its corners in a ring.
 */
export const CURVED_SHAPES = {
  lines: shapeOf('0 1', '01'),
  triangles: shapeOf('00 10 01', '01 12 20'),
  quads: shapeOf('00 10 11 01', '01 12 23 30', '0123'),
  tetrahedra: shapeOf('000 100 010 001', '01 12 20 30 32 31'),
  pyramids: shapeOf('001 011 111 101 000', '01 03 04 12 14 23 24 34', '0123'),
  prisms: shapeOf('000 100 010 001 101 011', '01 02 03 12 14 25 34 35 45', '0143 0253 1254'),
  hexahedra: shapeOf(
    '000 100 110 010 001 101 111 011',
    '01 03 04 12 15 23 26 37 45 47 56 67',
    '0123 0154 0374 1265 2376 4567 01234567',
  ),
} satisfies Record<CurvedShape, unknown>;

export const CURVED_NAMES = Object.keys(CURVED_SHAPES) as CurvedShape[];

/** For each of these names, the place of its node among the corners and then the `mids` of a shape. */
export function placesOfNodes(shape: CurvedShape, names: number[][]): number[] {
  const { corners, mids } = CURVED_SHAPES[shape];
  const own = mids.map((name) => String(name.toSorted()));
  return names.map((name) => (name.length === 1 ? name[0] : corners + own.indexOf(String(name.toSorted()))));
}
