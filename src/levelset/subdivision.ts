import type { Mesh } from '../mesh/triangle/mesh.js';

/** A mesh whose triangles are split until an interface runs along edges. The given vertices keep their numbers. */
export interface Subdivision {
  /** Triangles only, with the regions, lines and fields of the given mesh. */
  mesh: Mesh;
  /** Per triangle: the given triangle that holds it. */
  parents: Int32Array;
  /** Per half-edge: the side of its triangle's parent that it is part of, or NONE. */
  hosts: Int32Array;
  /** Per triangle: −1 or 1. */
  sides: Int8Array;
  /** Per half-edge: 1 + the polyline along it, negated if it runs the other way, or 0. A level set is polyline 0. */
  marks: Int32Array;
  /** Whether each edge of the interface has different sides on its left and right. */
  separates: boolean;
}
