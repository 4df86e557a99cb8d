import type { HalfEdge } from '../../mesh/triangle/handles.js';

/** The surface on one side of a crease, or round a corner. */
export interface PatchSide {
  patch: number;
  normal: Float64Array;
  /** For `project`. */
  hint: number;
}

/** A piecewise smooth surface, with the patches and curves of a `PatchLayout`. Points are moved in place. */
export interface Surface {
  /** A bend tighter than this counts as this tight. */
  readonly leastRadius: number;
  /** Moves `point` to the nearest place of a patch and sets the unit `normal`. Takes and returns a hint; NONE if it fails. */
  project(patch: number, point: Float64Array, normal: Float64Array, hint: number): number;
  /**
   * Moves `point` onto a curve, and returns its place, counted in edges of the layout's mesh; NaN if it fails.
   * The place lies between `from` and `to`, unless one of those is NaN.
   */
  projectOnCurve(curve: number, point: Float64Array, from: number, to: number): number;
  sidesOnCurve(curve: number, place: number, point: Float64Array): PatchSide[];
  /** Sets the normal at the origin of `h`, a half-edge of the layout's mesh, on the side of its triangle. */
  normalAtCorner(h: HalfEdge, normal: Float64Array): void;
}
