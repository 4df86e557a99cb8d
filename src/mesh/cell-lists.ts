import type { Attribute } from './attributes.js';

/** A planar mesh of cells that `MeshData` cannot hold: polygons, or second-order triangles. */
export interface CellLists {
  /** With order 2, a triangle lists its corners and then the middles of its sides, and a line its ends and middle. */
  order: 1 | 2;
  coords: Float64Array;
  /** Cell c has the nodes `nodes[offsets[c]]` up to `nodes[offsets[c + 1]]`, counter-clockwise. */
  offsets: Int32Array;
  nodes: Int32Array;
  regions: Int32Array;
  /** `order` + 1 nodes per tagged line. */
  lines: Int32Array;
  lineTags: Int32Array;
  vertexAttributes: Attribute[];
  cellAttributes: Attribute[];
  lineAttributes: Attribute[];
}
