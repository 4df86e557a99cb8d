import { countingOrder, indices } from '../../lists.js';
import { copyValues } from '../attributes.js';
import { pickRows } from '../columns.js';
import { type HalfEdge, NONE, next, type Triangle } from './handles.js';
import type { Mesh } from './mesh.js';

/** The lesser vertex of each half-edge. */
export function lowerEnds(origins: Int32Array): Int32Array {
  const lows = new Int32Array(origins.length);
  for (let h = 0; h < origins.length; h++) lows[h] = Math.min(origins[h], origins[next(h)]);
  return lows;
}

/**
 * Pairs the half-edges of a triangle list by their end vertices.
 * `clashes` lists half-edges that run the same way as another: an edge of three cells, or a turned cell.
 */
export function pairHalfEdges(origins: Int32Array, vertices: number): { twins: Int32Array; clashes: number[] } {
  const lows = lowerEnds(origins);
  const sorted = countingOrder(lows, vertices);
  const twins = new Int32Array(origins.length).fill(NONE);
  const waiting = new Int32Array(vertices).fill(NONE);
  const clashes: number[] = [];
  for (let i = 0; i < sorted.length; i++) {
    const h = sorted[i];
    const high = Math.max(origins[h], origins[next(h)]);
    const other = waiting[high];
    if (other === NONE || lows[other] !== lows[h]) waiting[high] = h;
    else if (twins[other] !== NONE || origins[other] === origins[h]) clashes.push(h);
    else {
      twins[other] = h;
      twins[h] = other;
    }
  }
  return { twins, clashes };
}

/**
 * Sets `outgoing` and `onBorder` of detached vertices, given a half-edge of each fan, and for a border fan the one
 * along the border. Where fans meet in a single point, each gets its own copy
 * of the vertex. Returns the vertex that each copy was made of.
 */
function attachVertices(mesh: Mesh, starts: Int32Array): Map<number, number> {
  const { origins, twins } = mesh;
  const copies = new Map<number, number>();
  const seen = new Uint8Array(3 * mesh.triangleSlots);
  for (const border of [1, 0]) {
    for (let i = 0; i < starts.length; i++) {
      const first = starts[i];
      if (seen[first] || origins[first] === NONE || (border && twins[first] !== NONE)) continue;
      const original = origins[first];
      let v = original;
      if (mesh.outgoing[v] !== NONE) {
        const at = v * mesh.dimension;
        v = mesh.addVertex(mesh.coords[at], mesh.coords[at + 1], mesh.coords[at + 2]);
        copyValues(mesh.vertexAttributes, original, v);
        for (const column of mesh.columns) pickRows(column, Int32Array.of(original), column.values, v);
        copies.set(v, original);
      }
      mesh.outgoing[v] = first;
      mesh.onBorder[v] = border;
      for (let h = first; h !== NONE; h = mesh.nextAround(h, first)) {
        seen[h] = 1;
        origins[h] = v;
      }
    }
  }
  return copies;
}

/** Removes the chosen triangles. Vertices left in no triangle stay until `compact`. */
export function removeTriangles(mesh: Mesh, chosen: (t: Triangle) => boolean): void {
  const { origins, twins, outgoing, onBorder } = mesh;
  for (let t = 0; t < mesh.triangleSlots; t++) {
    if (!mesh.hasTriangle(t) || !chosen(t)) continue;
    for (let h = 3 * t; h < 3 * t + 3; h++) {
      if (twins[h] !== NONE) twins[twins[h]] = NONE;
      outgoing[origins[h]] = NONE;
      onBorder[origins[h]] = 0;
    }
    mesh.releaseTriangle(t);
  }
  const starts: HalfEdge[] = [];
  for (let h = 0; h < 3 * mesh.triangleSlots; h++) {
    if (twins[h] === NONE && origins[h] !== NONE && outgoing[origins[h]] === NONE) starts.push(h);
  }
  attachVertices(mesh, Int32Array.from(starts));
}

/** Gives an empty mesh its triangles. See `attachVertices` for the result. */
export function setTriangles(mesh: Mesh, origins: ArrayLike<number>, twins: ArrayLike<number>): Map<number, number> {
  mesh.reserve(0, origins.length / 3);
  mesh.triangleSlots = origins.length / 3;
  mesh.origins.set(origins);
  mesh.twins.set(twins);
  mesh.outgoing.fill(NONE);
  return attachVertices(mesh, indices(origins.length));
}
