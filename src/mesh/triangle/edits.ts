// Topological edits. None tests its own legality or any geometry: callers ask the `can…` function first.
import { blendValues } from '../attributes.js';
import { type HalfEdge, HIDDEN, NONE, next, previous, type Triangle, triangleOf, type Vertex } from './handles.js';
import type { Mesh } from './mesh.js';

/** Moves the half-edge in slot `from` to slot `to`. */
function moveHalfEdge(mesh: Mesh, from: HalfEdge, to: HalfEdge): void {
  const origin = mesh.origins[from];
  mesh.origins[to] = origin;
  mesh.outgoing[origin] = to;
  mesh.link(to, mesh.twins[from]);
  mesh.copyEdgeData(from, to);
}

function inQuad(mesh: Mesh, h: HalfEdge): boolean {
  const flags = mesh.edgeFlags;
  return h !== NONE && ((flags[h] | flags[next(h)] | flags[previous(h)]) & HIDDEN) !== 0;
}

/** An inner, untagged edge between triangles of one region, whose flip makes no double edge. */
export function canFlip(mesh: Mesh, h: HalfEdge): boolean {
  const twin = mesh.twins[h];
  return (
    twin !== NONE &&
    !mesh.isLine(h) &&
    canSplit(mesh, h) &&
    mesh.regions[triangleOf(h)] === mesh.regions[triangleOf(twin)] &&
    mesh.apex(h) !== mesh.apex(twin) &&
    mesh.findEdge(mesh.apex(h), mesh.apex(twin)) === NONE
  );
}

/**
 * Turns edge ab into cd and returns the half-edge c → d. Both triangles keep their handle and attributes.
 * ```
 *     c             c
 *    / \           /|\
 *   a-h-b   →     a | b
 *    \ /           \|/
 *     d             d
 * ```
 */
export function flipEdge(mesh: Mesh, h: HalfEdge): HalfEdge {
  const twin = mesh.twins[h];
  const ca = previous(h);
  const db = previous(twin);
  mesh.outgoing[mesh.origins[h]] = next(twin);
  mesh.outgoing[mesh.origins[twin]] = next(h);
  moveHalfEdge(mesh, db, h);
  moveHalfEdge(mesh, ca, twin);
  mesh.linkPlain(ca, db);
  return ca;
}

/** Any edge that is not part of a quad. */
export function canSplit(mesh: Mesh, h: HalfEdge): boolean {
  return !inQuad(mesh, h) && !inQuad(mesh, mesh.twins[h]);
}

/** Splits `h`'s triangle at v. `h` becomes a → v; returns v → b. */
function splitSide(mesh: Mesh, h: HalfEdge, v: Vertex): HalfEdge {
  const added = mesh.allocateTriangle();
  const vb = 3 * added;
  const bc = next(h);
  mesh.copyCellData(triangleOf(h), added);
  mesh.copyEdgeData(h, vb);
  moveHalfEdge(mesh, bc, vb + 1);
  mesh.origins[vb] = v;
  mesh.origins[vb + 2] = mesh.apex(h);
  mesh.origins[bc] = v;
  mesh.twins[vb] = NONE;
  mesh.linkPlain(bc, vb + 2);
  return vb;
}

/**
 * Adds a vertex v a fraction `t` of the way along `h`, which becomes a → v. `mesh.outgoing[v]` is v → b.
 * Both pieces keep the edge's tag; vertex attributes are interpolated.
 * ```
 *     c             c
 *    / \           /|\
 *   a-h-b   →     a-v-b
 *    \ /           \|/
 *     d             d
 * ```
 */
export function splitEdge(mesh: Mesh, h: HalfEdge, t = 0.5): Vertex {
  const a = mesh.origins[h];
  const b = mesh.target(h);
  const twin = mesh.twins[h];
  const v = addBlendedVertex(mesh, a, b, b, t, 0);
  const vb = splitSide(mesh, h, v);
  if (twin === NONE) mesh.onBorder[v] = 1;
  else {
    mesh.link(h, splitSide(mesh, twin, v));
    mesh.link(vb, twin);
  }
  mesh.outgoing[v] = vb;
  return v;
}

/** Adds a vertex inside a triangle, with weights `wb` and `wc` on its second and third corners. */
export function splitTriangle(mesh: Mesh, t: Triangle, wb = 1 / 3, wc = 1 / 3): Vertex {
  const h = 3 * t;
  const v = addBlendedVertex(mesh, mesh.origins[h], mesh.origins[h + 1], mesh.origins[h + 2], wb, wc);
  const star = new Star();
  star.addTriangle(t);
  for (let k = 0; k < 3; k++) star.addRim(h + k);
  star.fill(mesh, v);
  return v;
}

function addBlendedVertex(mesh: Mesh, a: Vertex, b: Vertex, c: Vertex, wb: number, wc: number): Vertex {
  const v = mesh.addVertex(0, 0);
  const { coords, dimension: n } = mesh;
  for (let k = 0; k < n; k++) {
    const base = coords[a * n + k];
    coords[v * n + k] = base + wb * (coords[b * n + k] - base) + wc * (coords[c * n + k] - base);
  }
  blendValues(mesh.vertexAttributes, v, a, b, c, wb, wc);
  return v;
}

/** A disc of triangles with no inner vertex, to be replaced by a fan about a new vertex. Reusable. */
export class Star {
  /** The disc's triangles; after `fill`, the fan's. */
  readonly triangles: Triangle[] = [];
  /** The half-edges inside the disc that run round it, counter-clockwise. */
  readonly rim: HalfEdge[] = [];
  triangleCount = 0;
  rimCount = 0;
  private readonly saved: number[] = [];
  private readonly savedValues: number[] = [];

  clear(): void {
    this.triangleCount = this.rimCount = 0;
  }

  addTriangle(t: Triangle): void {
    this.triangles[this.triangleCount++] = t;
  }

  addRim(h: HalfEdge): void {
    this.rim[this.rimCount++] = h;
  }

  /** Joins the unused vertex `v` to the whole rim. Corner 2 of each new triangle is `v`. */
  fill(mesh: Mesh, v: Vertex): void {
    for (let i = 0; i < 2; i++) {
      const added = mesh.allocateTriangle();
      mesh.copyCellData(this.triangles[0], added);
      for (let h = 3 * added; h < 3 * added + 3; h++)
        if (mesh.edgeFlags[h] !== 0) mesh.edgeFlags[h] = mesh.edgeTags[h] = 0;
      this.addTriangle(added);
    }
    const { rim, rimCount, triangles, saved } = this;
    const { origins, twins, edgeFlags, outgoing } = mesh;
    let flags = 0;
    for (let i = 0; i < rimCount; i++) {
      const h = rim[i];
      saved[2 * i] = origins[h];
      saved[2 * i + 1] = twins[h];
      flags |= edgeFlags[h];
    }
    // Only lines have tags, and most discs touch none.
    if (flags !== 0) for (const column of [edgeFlags, mesh.edgeTags]) this.carry(column, 1, 0);
    for (let i = 0; i < mesh.edgeAttributes.length; i++) {
      const { components, values } = mesh.edgeAttributes[i];
      for (let k = 0; k < components; k++) this.carry(values, components, k);
    }
    let spoke = 3 * triangles[rimCount - 1] + 1;
    for (let i = 0; i < rimCount; i++) {
      const h = 3 * triangles[i];
      const a = saved[2 * i];
      const twin = saved[2 * i + 1];
      origins[h] = origins[spoke] = a;
      origins[h + 2] = v;
      outgoing[a] = h;
      twins[h] = twin;
      if (twin !== NONE) twins[twin] = h;
      twins[h + 2] = spoke;
      twins[spoke] = h + 2;
      spoke = h + 1;
    }
    outgoing[v] = 3 * triangles[0] + 2;
  }

  /** Moves component k of n from the rim's old slots to its new ones, and clears it on the spokes. */
  private carry(values: Float64Array | Int32Array | Uint8Array, n: number, k: number): void {
    const { rim, rimCount, triangles, savedValues } = this;
    for (let i = 0; i < rimCount; i++) savedValues[i] = values[rim[i] * n + k];
    for (let i = 0; i < rimCount; i++) {
      const h = 3 * triangles[i];
      values[h * n + k] = savedValues[i];
      values[(h + 1) * n + k] = values[(h + 2) * n + k] = 0;
    }
  }
}

/** Whether merging the ends of an edge keeps the mesh a manifold of the same topology (the link condition). */
export function canCollapse(mesh: Mesh, h: HalfEdge): boolean {
  const { twins } = mesh;
  const twin = twins[h];
  const a = mesh.origins[h];
  const b = mesh.target(h);
  const c = mesh.apex(h);
  const d = twin === NONE ? NONE : mesh.apex(twin);
  if (c === d || !canSplit(mesh, h)) return false;
  if (twin !== NONE && mesh.onBorder[a] && mesh.onBorder[b]) return false;
  if (twins[next(h)] === NONE && twins[previous(h)] === NONE) return false;
  let neighbours = 0;
  for (let first = mesh.firstAround(a), g = first; g !== NONE; g = mesh.nextAround(g, first)) {
    const sides = twins[previous(g)] === NONE ? 2 : 1;
    for (let side = 0; side < sides; side++, neighbours++) {
      const w = side === 0 ? mesh.target(g) : mesh.apex(g);
      if (w !== b && w !== c && w !== d && mesh.findEdge(b, w) !== NONE) return false;
    }
  }
  // A tetrahedron would become two triangles back to back.
  return !(neighbours === 3 && !mesh.onBorder[a] && twin !== NONE && mesh.apex(twins[next(h)]) === d);
}

/** Removes `h`'s triangle and makes one edge of its other two. A line outlives a plain edge. */
function closeTriangle(mesh: Mesh, h: HalfEdge, keptEdge: HalfEdge, lostEdge: HalfEdge): void {
  const winner = mesh.isLine(lostEdge) && !mesh.isLine(keptEdge) ? lostEdge : keptEdge;
  const first = mesh.twins[keptEdge];
  const second = mesh.twins[lostEdge];
  for (let side = 0; side < 2; side++) {
    const half = side === 0 ? first : second;
    if (half === NONE) continue;
    mesh.twins[half] = side === 0 ? second : first;
    mesh.copyEdgeData(winner, half);
    mesh.outgoing[mesh.origins[half]] = half;
    mesh.outgoing[mesh.target(half)] = next(half);
  }
  mesh.releaseTriangle(triangleOf(h));
}

/**
 * Merges the ends of an edge into `keep`, one of them, which stays where it is.
 * ```
 *     c            c
 *    / \           |
 *   a-h-b   →    keep
 *    \ /           |
 *     d            d
 * ```
 */
export function collapseEdge(mesh: Mesh, h: HalfEdge, keep: Vertex = mesh.target(h)): void {
  const twin = mesh.twins[h];
  const keepsTarget = keep === mesh.target(h);
  const lost = keepsTarget ? mesh.origins[h] : mesh.target(h);
  for (let first = mesh.firstAround(lost), g = first; g !== NONE; g = mesh.nextAround(g, first)) mesh.origins[g] = keep;
  mesh.onBorder[keep] |= mesh.onBorder[lost];
  if (keepsTarget) closeTriangle(mesh, h, next(h), previous(h));
  else closeTriangle(mesh, h, previous(h), next(h));
  if (twin !== NONE) {
    if (keepsTarget) closeTriangle(mesh, twin, previous(twin), next(twin));
    else closeTriangle(mesh, twin, next(twin), previous(twin));
  }
  mesh.releaseVertex(lost);
}
