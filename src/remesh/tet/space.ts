import type { Ball, Fan } from '../../mesh/tet/stars.js';
import type { Vertex } from '../../mesh/triangle/handles.js';
import type { Range } from '../kernels.js';

/** The geometry that tetrahedra are edited in. The aim is edges of length 1 and cells of quality 1. */
export interface TetSpace {
  length(a: Vertex, b: Vertex): number;
  /** Near 1 for a regular cell, and 0 or less for one that is flat or inverted. */
  quality(a: Vertex, b: Vertex, c: Vertex, d: Vertex): number;
  /** Writes xx, xy, xz, yy, yz, zz of the upper triangular map that makes the cells wanted at `v` regular. */
  frame(v: Vertex, out: Float64Array): void;
  /** Brings the space's data at `v` up to date after it was added or moved. */
  update(v: Vertex): void;
}

/** A space that the schedule can count cells in. Its quality is the volume-length ratio. */
export interface MeasuredSpace extends TetSpace {
  /** The length of ab as the space at a alone would give it. */
  lengthFrom(a: Vertex, b: Vertex): number;
  /** A test that takes no root, and may fail to say so. */
  isSurelyIn(a: Vertex, b: Vertex, range: Range): boolean;
  volume(a: Vertex, b: Vertex, c: Vertex, d: Vertex): number;
}

/** The tag of a line where patches meet along no given curve, as where two sheets cross. */
export const JUNCTION = 2 ** 30;

/** Where tagged faces and lines may go. `lines` are those of a vertex, as `Lines.at` gives them. */
export interface Walls {
  /** Features smaller than this may be merged. */
  readonly tolerance: number;
  isFlat(patch: number): boolean;
  /** Moves `point` onto the patches of a fan, or onto its line. It is within `reach` of them. */
  project(point: Float64Array, fan: Fan, lines: readonly number[], reach: number): void;
  /** Whether `v` may go to `point`. In a collapse, that is the place of `onto`, and triangles with both vanish. */
  admitsMove(
    xyz: Float64Array,
    v: Vertex,
    fan: Fan,
    lines: readonly number[],
    point: Float64Array,
    onto: Vertex,
  ): boolean;
  /** Whether the triangles abc and abd may give way to acd and bcd. */
  admitsSwap(xyz: Float64Array, a: Vertex, b: Vertex, c: Vertex, d: Vertex, patch: number): boolean;
  /** For walls of which only some may bend in a loose move: the faces and lines of the others. */
  rigidPart?(fan: Fan, lines: readonly number[]): { fan: Fan; lines: readonly number[] };
  /** With that: draws the goal of a loose move of `v` back to where it may be admitted. */
  confine?(point: Float64Array, v: Vertex, fan: Fan, lines: readonly number[]): void;
  /** Makes a collapse that was admitted, for walls whose tags depend on it. */
  collapse?(ball: Ball, kept: Vertex): void;
}
