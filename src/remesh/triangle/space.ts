import type { Vertex } from '../../mesh/triangle/handles.js';
import type { Range } from '../kernels.js';

/** The geometry that the engine works in. The aim is edges of length 1 and triangles of quality 1. */
export interface Space {
  length(a: Vertex, b: Vertex): number;
  /** The length of ab as the space at a alone would give it. */
  lengthFrom(a: Vertex, b: Vertex): number;
  /** A test that takes no root, and may fail to say so. */
  isSurelyIn?(a: Vertex, b: Vertex, range: Range): boolean;
  /** The mean ratio: 1 if equilateral, and 0 or less if the triangle is flat or turned over. */
  quality(a: Vertex, b: Vertex, c: Vertex): number;
  area(a: Vertex, b: Vertex, c: Vertex): number;
  /** After `v` was added or moved: projects it onto the geometry, and takes the space's data there. */
  project(v: Vertex, near: Vertex): void;
}
