// Handles are plain integers. The optional brand lets a number in, but keeps the kinds from being mixed.
/** The number of a vertex. */
export type Vertex = number & { readonly handle?: 'vertex' };
/** The number of a triangle. */
export type Triangle = number & { readonly handle?: 'triangle' };
/** Half-edge 3t + k runs from corner k of triangle t to the next corner. */
export type HalfEdge = number & { readonly handle?: 'half-edge' };

/** No element: the twin of a border half-edge, or a failed search. */
export const NONE = -1;

/** Edge flag: a boundary, fracture or other line that edits keep and writers write. */
export const LINE = 1;
/** Edge flag: the diagonal inside a quad. */
export const HIDDEN = 2;
/** Edge flag, while a mesh is remeshed in parts: the border to another part. */
export const SEAM = 4;

// Which corner a half-edge leaves cannot be predicted, so these two are written without a branch.
/** The half-edge after `h` in its triangle. */
export function next(h: HalfEdge): HalfEdge {
  return (h + 1 - 3 * (((h >>> 0) % 3) >> 1)) | 0;
}

/** The half-edge before `h` in its triangle. */
export function previous(h: HalfEdge): HalfEdge {
  return (h - 1 + (3 & ((((h >>> 0) % 3) - 1) >> 31))) | 0;
}

/** The triangle that `h` is a side of. */
export function triangleOf(h: HalfEdge): Triangle {
  return (h / 3) | 0;
}
