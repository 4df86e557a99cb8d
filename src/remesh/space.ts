import type { Vertex } from '../mesh/triangle/handles.js';
import type { Rows } from '../mesh/triangle/reorder.js';

/** The geometry that the engine works in. The aim is edges of length 1 and triangles of quality 1. */
export interface Space {
  length(a: Vertex, b: Vertex): number;
  /** The length of ab as the space at a alone would give it. */
  lengthFrom(a: Vertex, b: Vertex): number;
  /** The mean ratio: 1 if equilateral, and 0 or less if the triangle is flat or turned over. */
  quality(a: Vertex, b: Vertex, c: Vertex): number;
  area(a: Vertex, b: Vertex, c: Vertex): number;
  /** Brings the space's data at `v`, and if need be its place, up to date after it was added or moved. */
  settle(v: Vertex, near: Vertex): void;
}

/** Something with data per vertex, which must follow when a mesh is renumbered or taken apart. */
export interface Tabled {
  tables(): Rows[];
  adopt(tables: Rows[]): void;
}
