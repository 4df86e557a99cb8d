// The curves and surfaces of CAD as plain data. Lengths are in the vectors, so that parameters outlive a scaling.
import type { Point3 } from '../space.js';

/** The B-splines along one parameter. A periodic one is unrolled, and its poles are counted round. */
export interface Basis {
  degree: number;
  knots: Float64Array;
  poles: number;
  /** 0 if it is not periodic. */
  period: number;
}

/** Poles are x·w, y·w, z·w and w. */
export type ExactCurve =
  | { kind: 'line' | 'ellipse' | 'parabola' | 'hyperbola'; origin: Point3; x: Point3; y: Point3 }
  | { kind: 'spline'; basis: Basis; poles: Float64Array }
  | { kind: 'offset'; curve: ExactCurve; direction: Point3; distance: number };

/** A surface whose nearest point has a closed form. The axis is a unit vector. */
export type AnalyticSurface =
  | { kind: 'plane'; origin: Point3; axis: Point3 }
  /** Or a cylinder. The radius is that at the origin, and the angle that between the axis and the side. */
  | { kind: 'cone'; origin: Point3; axis: Point3; radius: number; sine: number; cosine: number }
  /** Or a sphere, whose major radius is 0. */
  | { kind: 'torus'; origin: Point3; axis: Point3; major: number; minor: number };

/** The poles of a spline run along v first. A revolution turns by u. */
export type SweptSurface =
  | { kind: 'extrusion'; curve: ExactCurve; direction: Point3 }
  | { kind: 'revolution'; curve: ExactCurve; origin: Point3; axis: Point3 }
  | { kind: 'spline'; u: Basis; v: Basis; poles: Float64Array };

/** `offset` moves a swept surface along its normal. */
export type ExactSurface = AnalyticSurface | (SweptSurface & { offset?: number });

/** The faces and edges that the triangles of a mesh stand for. */
export interface ExactGeometry {
  /** For region 1, 2… of the mesh. */
  surfaces: (ExactSurface | undefined)[];
  /** Per corner of each triangle: u and v. */
  parameters: Float64Array;
  curves: ExactCurve[];
  /** Per side of each triangle: the curve that it follows, or −1, and the parameters of its ends there. */
  sideCurves: Int32Array;
  sideRanges: Float64Array;
}
