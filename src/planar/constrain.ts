import { dotAt } from '../geometry/plane.js';
import { orientAt } from '../geometry/predicates.js';
import { flipEdge } from '../mesh/triangle/edits.js';
import {
  type HalfEdge,
  LINE,
  NONE,
  next,
  previous,
  type Triangle,
  triangleOf,
  type Vertex,
} from '../mesh/triangle/handles.js';
import type { Mesh } from '../mesh/triangle/mesh.js';
import { framedDelaunay, isFlipConvex, restoreDelaunay } from './delaunay.js';

/** The region of triangles in a framed mesh that are not part of the domain. */
export const OUTSIDE = -1;

export function isInside(mesh: Mesh, t: Triangle): boolean {
  return mesh.hasTriangle(t) && mesh.regions[t] !== OUTSIDE;
}

/** The framed constrained Delaunay triangulation of a planar graph. The lines of edge e get tag e. */
export function constrainedDelaunay(xy: readonly number[], ends: readonly number[]): Mesh {
  const mesh = framedDelaunay(xy);
  for (let edge = 0; 2 * edge < ends.length; edge++) insertLine(mesh, ends[2 * edge], ends[2 * edge + 1], edge);
  return mesh;
}

/**
 * Makes the segment between two inner vertices a line, by flipping the edges that cross it, after Sloan,
 * "A fast algorithm for generating constrained Delaunay triangulations" (1993). It must cross no line.
 */
function insertLine(mesh: Mesh, from: Vertex, to: Vertex, tag: number): void {
  for (let a = from; a !== to; ) {
    const crossing: Vertex[] = [];
    const b = walk(mesh, a, to, crossing);
    const made: Vertex[] = [];
    for (let i = 0; i < crossing.length; i += 2) {
      let h = mesh.findEdge(crossing[i], crossing[i + 1]);
      if (isFlipConvex(mesh, h)) h = flipEdge(mesh, h);
      const c = mesh.origins[h];
      const d = mesh.target(h);
      const stillCrosses = Math.sign(orientAt(mesh.coords, a, b, c)) * Math.sign(orientAt(mesh.coords, a, b, d)) < 0;
      (stillCrosses ? crossing : made).push(c, d);
    }
    mesh.markEdge(mesh.findEdge(a, b), LINE, tag);
    const suspects: HalfEdge[] = [];
    for (let i = 0; i < made.length; i += 2) {
      const h = mesh.findEdge(made[i], made[i + 1]);
      suspects.push(h, next(h), previous(h), next(mesh.twins[h]), previous(mesh.twins[h]));
    }
    restoreDelaunay(mesh, suspects);
    a = b;
  }
}

/** Walks from a toward b, listing the ends of each edge crossed. Returns the first vertex on the way. */
function walk(mesh: Mesh, a: Vertex, b: Vertex, crossing: Vertex[]): Vertex {
  const { coords, twins } = mesh;
  let h = mesh.outgoing[a];
  for (; ; h = twins[previous(h)]) {
    const right = mesh.target(h);
    if (right === b) return b;
    const side = orientAt(coords, a, b, right);
    if (side === 0 && dotAt(coords, a, b, right) > 0) return right;
    if (side < 0 && orientAt(coords, a, b, mesh.apex(h)) > 0) break;
  }
  for (h = next(h); ; ) {
    if (mesh.isLine(h)) throw new Error('lines cross in a graph that should be planar');
    crossing.push(mesh.origins[h], mesh.target(h));
    const across = twins[h];
    const side = orientAt(coords, a, b, mesh.apex(across));
    if (side === 0) return mesh.apex(across);
    h = side > 0 ? next(across) : previous(across);
  }
}

/** The groups of triangles that walls separate. Each triangle's group is in `groupOf`. */
export interface Compartments {
  groupOf: Int32Array;
  /** Per group: the centroid of its largest triangle, its area, and whether it reaches the frame. */
  groups: { x: number; y: number; area: number; open: boolean }[];
}

export function compartments(mesh: Mesh, isWall: (h: HalfEdge) => boolean = (h) => mesh.isLine(h)): Compartments {
  const { origins, twins, coords } = mesh;
  const groupOf = new Int32Array(mesh.triangleSlots).fill(NONE);
  const groups: Compartments['groups'] = [];
  for (let seed = 0; seed < mesh.triangleSlots; seed++) {
    if (groupOf[seed] !== NONE || !mesh.hasTriangle(seed)) continue;
    const group = { x: 0, y: 0, area: 0, open: false };
    let largest = 0;
    groupOf[seed] = groups.length;
    const pending = [seed];
    for (let t = pending.pop(); t !== undefined; t = pending.pop()) {
      const [a, b, c] = [origins[3 * t], origins[3 * t + 1], origins[3 * t + 2]];
      const area = orientAt(coords, a, b, c);
      group.area += area / 2;
      if (area > largest) {
        largest = area;
        group.x = (coords[2 * a] + coords[2 * b] + coords[2 * c]) / 3;
        group.y = (coords[2 * a + 1] + coords[2 * b + 1] + coords[2 * c + 1]) / 3;
      }
      for (let h = 3 * t; h < 3 * t + 3; h++) {
        if (twins[h] === NONE) group.open = true;
        else if (groupOf[triangleOf(twins[h])] === NONE && !isWall(h)) {
          groupOf[triangleOf(twins[h])] = groups.length;
          pending.push(triangleOf(twins[h]));
        }
      }
    }
    groups.push(group);
  }
  return { groupOf, groups };
}

export function assignRegions(mesh: Mesh, { groupOf }: Compartments, regionOfGroup: readonly number[]): void {
  groupOf.forEach((group, t) => {
    if (group !== NONE) mesh.regions[t] = regionOfGroup[group];
  });
}
