import type { Box, Point } from './plane.js';

/**
 * A cubic T-spline on the unit square. With N the product of a control point's two B-splines, a point of the map is
 * Σ N · at / Σ N.
 */
export interface TSplineNet {
  format: 'meshwright-tspline';
  version: 1;
  /** Each with its five knots in u and in v. */
  controlPoints: { at: Point; u: number[]; v: number[] }[];
  /** The pairs of control points that the net joins, from 0. */
  edges: [number, number][];
  /** The squares of the quadtree, each with the control points that act in it. */
  cells: { box: Box; controlPoints: number[] }[];
}
