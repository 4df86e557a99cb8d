// What `cut` gives.
import type { Simplices } from '../../mesh/simplices.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import type { Labels, SideFigures } from '../labels.js';
import type { Chain } from './chains.js';

/** One entry for each triangle of `Cut.mesh`. A triangle that the interface misses is its own single piece. */
export interface Pieces {
  /** The given cell that holds it, numbered as in files: the triangles, then the quads. */
  cells: Int32Array;
  /** The given triangle that holds it. Without quads, this is the cell. */
  parents: Int32Array;
  /** −1 inside, or on the left of an open polyline; 1 otherwise. */
  sides: Int8Array;
  /** Pieces of one cell that the interface does not part share this number. */
  parts: Int32Array;
  areas: Float64Array;
  /** Nine numbers: for each of its corners, the weights of the parent's three. */
  barycentric: Float64Array;
}

/** The figures of a cut. */
export interface CutReport extends SideFigures, Labels {
  /** Of the given mesh, as are `cells`. */
  vertices: number;
  cells: number;
  cutCells: number;
  pieces: number;
  chains: number;
  seconds: number;
}

/** How an interface cuts a mesh. */
export interface Cut {
  /** The pieces as a mesh, with sides and interface tagged. The given vertices keep their numbers. */
  mesh: Mesh;
  pieces: Pieces;
  /** The cells that the interface passes through. One that it only touches or runs along is not cut. */
  cutCells: Int32Array;
  /** The other cells that share a vertex with those. */
  neighbours: Int32Array;
  /** Per given cell: its side, or 0 if it is cut. */
  cellSides: Int8Array;
  chains: Chain[];
  report: CutReport;
}

/** The cells that are not cut, but share a vertex with one that is. `cellOf` gives the cell of each simplex. */
export function layerAround(
  { vertices, corners, vertexCount }: Simplices,
  cellOf: Int32Array,
  cellSides: Int8Array,
): Int32Array {
  const touched = new Uint8Array(vertexCount);
  const layer = new Set<number>();
  const cellAt = (h: number) => cellOf[Math.floor(h / corners)];
  for (let h = 0; h < vertices.length; h++) if (cellSides[cellAt(h)] === 0) touched[vertices[h]] = 1;
  for (let h = 0; h < vertices.length; h++)
    if (touched[vertices[h]] && cellSides[cellAt(h)] !== 0) layer.add(cellAt(h));
  return Int32Array.from(layer).sort();
}
