import { InputError } from '../errors.js';
import { cos } from '../geometry/elementary.js';
import { DEGREE, distance, dotAt } from '../geometry/plane.js';
import { diagonalOf } from '../mesh/data.js';
import { type HalfEdge, HIDDEN, NONE, type Triangle, triangleOf } from '../mesh/triangle/handles.js';
import type { Mesh } from '../mesh/triangle/mesh.js';
import { isFlipConvex } from './delaunay.js';

/** Whether and how triangles are merged into quads. */
export interface QuadOptions {
  /** Merge pairs of triangles into convex quads. */
  quads?: boolean;
  /** The range in which the ratio of a quad's diagonals must lie. Default 0.8 to 1.25. */
  quadRatio?: [low: number, high: number];
}

export const DEFAULT_QUAD_RATIO: [number, number] = [0.8, 1.25];

/** A corner wider than this is convex in name only. */
const WIDEST_COSINE = cos(160 * DEGREE);
/** How many pairs a search may rearrange to gain one. */
const SEARCH_DEPTH = 12;

/**
 * If `quads` is set, merges triangles in place by the diagonal ratio of Antonietti et al. (2014, section 2.3),
 * never across a line or between regions. The squarest pairs go first; augmenting paths then add more.
 */
export function mergeQuads(mesh: Mesh, { quads, quadRatio = DEFAULT_QUAD_RATIO }: QuadOptions): void {
  const [low, high] = quadRatio;
  if (!(low > 0 && low <= 1 && high >= 1)) {
    throw new InputError(`quad-ratio must be two numbers, one in (0, 1] and one of at least 1, got ${quadRatio}`);
  }
  if (!quads) return;
  const { twins } = mesh;
  const skews = new Float32Array(3 * mesh.triangleSlots).fill(Infinity);
  const candidates: HalfEdge[] = [];
  for (let h = 0; h < skews.length; h++) {
    const skew = mesh.isFirstHalf(h) && canPair(mesh, h) ? skewOfQuad(mesh, h, low, high) : Infinity;
    if (skew === Infinity) continue;
    skews[h] = skews[twins[h]] = skew;
    candidates.push(h);
  }

  const diagonals = new Int32Array(mesh.triangleSlots).fill(NONE);
  const pair = (h: HalfEdge) => {
    diagonals[triangleOf(h)] = h;
    diagonals[triangleOf(twins[h])] = twins[h];
  };
  for (const h of candidates.sort((p, q) => skews[p] - skews[q])) {
    if (diagonals[triangleOf(h)] === NONE && diagonals[triangleOf(twins[h])] === NONE) pair(h);
  }

  const searchedFrom = new Int32Array(mesh.triangleSlots).fill(NONE);
  const findPartner = (t: Triangle, root: Triangle, depth: number): boolean => {
    searchedFrom[t] = root;
    for (let h = 3 * t; h < 3 * t + 3; h++) {
      const other = triangleOf(twins[h]);
      if (skews[h] === Infinity || searchedFrom[other] === root) continue;
      searchedFrom[other] = root;
      const taken = diagonals[other];
      if (taken === NONE || (depth < SEARCH_DEPTH && findPartner(triangleOf(twins[taken]), root, depth + 1))) {
        pair(h);
        return true;
      }
    }
    return false;
  };
  for (let t = 0; t < diagonals.length; t++) if (diagonals[t] === NONE) findPartner(t, t, 0);
  for (const h of diagonals) if (h !== NONE) mesh.markEdge(h, HIDDEN, 0);
}

/** Whether `h` is a plain edge between two unpaired triangles of one region. */
export function canPair(mesh: Mesh, h: HalfEdge): boolean {
  const twin = mesh.twins[h];
  if (twin === NONE || mesh.edgeFlags[h] !== 0) return false;
  const [left, right] = [triangleOf(h), triangleOf(twin)];
  return (
    mesh.regions[left] === mesh.regions[right] && diagonalOf(mesh, left) === NONE && diagonalOf(mesh, right) === NONE
  );
}

/** The largest |cosine| among the corners of the quad about `h`, or Infinity if its shape is not allowed. */
export function skewOfQuad(mesh: Mesh, h: HalfEdge, low: number, high: number): number {
  const { coords } = mesh;
  const twin = mesh.twins[h];
  const corners = [mesh.origins[h], mesh.apex(twin), mesh.origins[twin], mesh.apex(h)];
  const ratio = distance(coords, corners[0], corners[2]) / distance(coords, corners[1], corners[3]);
  if (ratio < low || ratio > high || !isFlipConvex(mesh, h)) return Infinity;
  let skew = 0;
  for (let k = 0; k < 4; k++) {
    const [before, at, after] = [corners[(k + 3) % 4], corners[k], corners[(k + 1) % 4]];
    const cosine = dotAt(coords, at, before, after) / (distance(coords, at, before) * distance(coords, at, after));
    if (cosine < WIDEST_COSINE) return Infinity;
    skew = Math.max(skew, Math.abs(cosine));
  }
  return skew;
}
