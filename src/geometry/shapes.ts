// The plain input types that readers give and algorithms take.
import type { Point } from './plane.js';
import type { Polygon } from './polygon.js';
import type { Point3 } from './space.js';

/** A planar straight-line graph, as in a .poly file. Segments may cross, touch, overlap or repeat. */
export interface SegmentDomain {
  points: Point[];
  /** Indices into `points` from 0, and an optional tag. With no segments, the convex hull is meshed. */
  segments: [a: number, b: number, tag?: number][];
  /** A point in each hole. */
  holes?: Point[];
  /** A point in each region. Cells of no region get region 0. */
  regions?: { at: Point; id: number; name?: string; maxArea?: number }[];
}

/** The properties of a mapped thing. `size` is the edge length wanted there. */
export type Attributes = Record<string, string | number>;

/** A well, or any other point that is to be a named vertex. */
export interface Well {
  at: Point;
  /** Default `well_1`, `well_2`, … */
  name?: string;
  attributes?: Attributes;
}

/** A line that the mesh follows and that is no fracture, such as a river. */
export interface KeptLine {
  points: Point[];
  name?: string;
  attributes?: Attributes;
}

/**
 * Polygons with holes. Each becomes a region, numbered from 1. Where they overlap, one that lies mostly within larger
 * ones wins, and otherwise the later one.
 */
export interface PolygonDomain {
  polygons: Polygon[];
  names?: (string | undefined)[];
  /** Of each polygon. Numbers become cell fields. */
  attributes?: (Attributes | undefined)[];
  /** Lines inside that the mesh must follow. */
  lines?: Point[][];
  /** Of each line. */
  lineAttributes?: (Attributes | undefined)[];
  /** Of a drawing that was read as `curved`: the true curves over the straight pieces, as `curve` takes them. */
  curves?: Point[][];
  /** The coordinate system, as `EPSG:32633` or well-known text. */
  crs?: string;
}

/** A fracture in space: a flat polygon, which may be concave, or with `triangles` a fault of any shape. */
export interface SpaceFracture {
  corners: Point3[];
  /** Three corners each, counted from 0. */
  triangles?: ArrayLike<number>;
  /** Default: its place in the list, from 1. */
  id?: string | number;
  /** Numbers become fields of its faces. */
  attributes?: Attributes;
}

/** A well in space, as a polyline. */
export interface WellPath {
  points: Point3[];
  /** Default `well_1`, `well_2`, … */
  name?: string;
}

/** Flat facets that bound a solid and its parts, as in TetGen's .poly and .smesh files. */
export interface PiecewiseLinearComplex {
  points: Point3[];
  /**
   * The `polygons` of a facet lie in one plane, as indices into `points` from 0. One of two points is a segment, and one
   * of a single point a vertex. `holes` has a point in each hole of the facet.
   */
  facets: { polygons: number[][]; holes?: Point3[]; tag?: number }[];
  /** A point in each cavity. */
  holes?: Point3[];
  /** A point in each region. */
  regions?: { at: Point3; id: number; name?: string; maxVolume?: number }[];
}

/** One mapped fracture. */
export interface Trace {
  /** Default: its place in the list, from 1. */
  id?: string | number;
  points: Point[];
  attributes?: Attributes;
}

/** The attribute of one of these names, whatever its case. */
export function attributeOf(attributes: Attributes | undefined, ...names: string[]): string | number | undefined {
  const entries = Object.entries(attributes ?? {});
  return names
    .map((name) => entries.find(([key]) => key.toLowerCase() === name)?.[1])
    .find((value) => value !== undefined && value !== '');
}
