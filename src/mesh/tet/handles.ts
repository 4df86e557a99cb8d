export type Tet = number;
/** `4t + k`: the face of tetrahedron t opposite its corner k, and also that corner. */
export type HalfFace = number;

/** The region of cells that fill the space round a solid while it is being meshed. */
export const OUTSIDE = -(2 ** 30);

/** At 3k: the corners of face k, counter-clockwise as seen from outside. */
export const FACE_CORNERS = Uint8Array.of(1, 2, 3, 0, 3, 2, 0, 1, 3, 0, 2, 1);

/** At 4e: the two ends of edge e, then the other two corners in the order that keeps the volume positive. */
export const EDGE_CORNERS = Uint8Array.of(0, 1, 2, 3, 0, 2, 3, 1, 0, 3, 1, 2, 1, 2, 0, 3, 1, 3, 2, 0, 2, 3, 0, 1);

/** Corner i, from 0 to 2, of a half-face. */
export function faceCorner(corners: Int32Array, h: HalfFace, i: number): number {
  return corners[(h & ~3) + FACE_CORNERS[3 * (h & 3) + i]];
}

/** The corner of `t` at vertex `v`, which must be one of its four. */
export function cornerAt(corners: Int32Array, t: Tet, v: number): HalfFace {
  const h = 4 * t;
  return h + 3 - 3 * same(corners[h], v) - 2 * same(corners[h + 1], v) - same(corners[h + 2], v);
}

export function hasCorner(corners: Int32Array, t: Tet, v: number): boolean {
  const h = 4 * t;
  return corners[h] === v || corners[h + 1] === v || corners[h + 2] === v || corners[h + 3] === v;
}

/** 1 if two whole numbers are equal, and else 0. In a walk, a branch on that would be guessed wrong half the time. */
export const same = (a: number, b: number) => Math.clz32(a ^ b) >> 5;
