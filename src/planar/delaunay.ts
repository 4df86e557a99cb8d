import Delaunator from 'delaunator';
import { InputError } from '../errors.js';
import { boundingBox, extent } from '../geometry/plane.js';
import { inCircle, orientAt } from '../geometry/predicates.js';
import { setTriangles } from '../mesh/triangle/connect.js';
import { canCollapse, canFlip, collapseEdge, flipEdge, splitEdge, splitTriangle } from '../mesh/triangle/edits.js';
import { type HalfEdge, NONE, next, previous, type Triangle, type Vertex } from '../mesh/triangle/handles.js';
import { locate, sideOf } from '../mesh/triangle/locate.js';
import { Mesh } from '../mesh/triangle/mesh.js';
import { spokesOf } from '../mesh/triangle/one-ring.js';
import { reorder } from '../mesh/triangle/reorder.js';

/** Whether the apex across `h` lies outside the circumcircle of `h`'s triangle. */
export function isDelaunay(mesh: Mesh, h: HalfEdge): boolean {
  const twin = mesh.twins[h];
  if (twin === NONE) return true;
  const { coords } = mesh;
  const d = 2 * mesh.apex(twin);
  return !inCircle(coords, mesh.origins[h], mesh.origins[twin], mesh.apex(h), coords[d], coords[d + 1]);
}

/** Whether flipping the inner edge `h` leaves both triangles counter-clockwise. */
export function isFlipConvex(mesh: Mesh, h: HalfEdge): boolean {
  const c = mesh.apex(h);
  const d = mesh.apex(mesh.twins[h]);
  return orientAt(mesh.coords, mesh.origins[h], d, c) > 0 && orientAt(mesh.coords, mesh.target(h), c, d) > 0;
}

/** Lawson's flips, from the suspect edges outward, until all but lines are Delaunay. Empties `suspects`. */
export function restoreDelaunay(mesh: Mesh, suspects: HalfEdge[], onChange?: (h: HalfEdge) => void): void {
  for (let h = suspects.pop(); h !== undefined; h = suspects.pop()) {
    if (mesh.origins[h] === NONE || mesh.edgeFlags[h] !== 0 || isDelaunay(mesh, h)) continue;
    const diagonal = flipEdge(mesh, h);
    const twin = mesh.twins[diagonal];
    suspects.push(next(diagonal), previous(diagonal), next(twin), previous(twin));
    onChange?.(diagonal);
    onChange?.(twin);
  }
}

/** Restores the Delaunay property after `v` was added or moved. */
export function restoreAround(mesh: Mesh, v: Vertex, onChange?: (h: HalfEdge) => void): void {
  const suspects: HalfEdge[] = [];
  for (let first = mesh.firstAround(v), h = first; h !== NONE; h = mesh.nextAround(h, first)) {
    suspects.push(h, next(h));
    onChange?.(h);
  }
  restoreDelaunay(mesh, suspects, onChange);
}

export function restoreEverywhere(mesh: Mesh): void {
  const suspects: HalfEdge[] = [];
  for (let h = 0; h < 3 * mesh.triangleSlots; h++) {
    if (!mesh.isFirstHalf(h)) continue;
    suspects.push(h);
    restoreDelaunay(mesh, suspects);
  }
}

export function placeVertex(mesh: Mesh, v: Vertex, x: number, y: number): void {
  mesh.coords[2 * v] = x;
  mesh.coords[2 * v + 1] = y;
}

/** Whether all triangles of `v` stay counter-clockwise with `v` at (x, y), leaving out those that touch `except`. */
export function staysValidAt(mesh: Mesh, v: Vertex, x: number, y: number, except: Vertex = NONE): boolean {
  for (let first = mesh.firstAround(v), h = first; h !== NONE; h = mesh.nextAround(h, first)) {
    if (mesh.target(h) !== except && mesh.apex(h) !== except && !(sideOf(mesh, next(h), x, y) > 0)) return false;
  }
  return true;
}

/**
 * Adds a vertex to a planar triangle mesh and keeps it constrained Delaunay. Returns the vertex that is at
 * (x, y) already if there is one, and NONE outside the mesh. `near` is a triangle to search from.
 */
export function insertVertex(mesh: Mesh, x: number, y: number, near: Triangle = 0): Vertex {
  const t = locate(mesh, x, y, near);
  if (t === NONE) return NONE;
  const weights = [0, 1, 2].map((k) => sideOf(mesh, 3 * t + ((k + 1) % 3), x, y));
  const total = weights[0] + weights[1] + weights[2];
  const zeros = weights.filter((weight) => weight === 0).length;
  if (zeros === 2) return mesh.origins[3 * t + weights.findIndex((weight) => weight > 0)];
  const far = weights.indexOf(0);
  const v =
    zeros === 1
      ? splitEdge(mesh, 3 * t + ((far + 1) % 3), weights[(far + 2) % 3] / total)
      : splitTriangle(mesh, t, weights[1] / total, weights[2] / total);
  placeVertex(mesh, v, x, y);
  restoreAround(mesh, v);
  return v;
}

/** Removes a vertex from a planar triangle mesh and keeps it constrained Delaunay. False on a line or the border. */
export function removeVertex(mesh: Mesh, v: Vertex): boolean {
  for (;;) {
    const spokes = spokesOf(mesh, v);
    if (mesh.onBorder[v] || spokes.some((h) => mesh.edgeFlags[h] !== 0)) return false;
    const way = spokes.find((h) => {
      const w = mesh.target(h);
      return staysValidAt(mesh, v, mesh.coords[2 * w], mesh.coords[2 * w + 1], w) && canCollapse(mesh, h);
    });
    if (way !== undefined) {
      const ring = spokes.map((h) => mesh.target(h));
      collapseEdge(mesh, way);
      for (const w of ring) restoreAround(mesh, w);
      return true;
    }
    // No neighbour sees the whole ring, so cut an ear off it first.
    const ear = spokes.find((h) => canFlip(mesh, h) && isFlipConvex(mesh, h));
    if (ear === undefined) return false;
    flipEdge(mesh, ear);
  }
}

/**
 * The Delaunay triangulation of distinct points inside a wide frame of four more. Point i is vertex i.
 * With the frame, every vertex and line of the input has triangles all round it.
 */
export function framedDelaunay(xy: readonly number[]): Mesh {
  const box = boundingBox(xy);
  // In-circle tests take fourth powers of distances.
  if (!(extent(box) > 1e-50 && extent(box) < 1e50)) {
    throw new InputError(`the input spans ${extent(box)}, but must span between 1e-50 and 1e50: rescale it`);
  }
  const margin = 2 * extent(box);
  const [x0, y0, x1, y1] = [box[0] - margin, box[1] - margin, box[2] + margin, box[3] + margin];
  const coords = Float64Array.from([...xy, x0, y0, x1, y0, x1, y1, x0, y1]);
  const count = xy.length / 2;
  const mesh = new Mesh(2);
  mesh.reserve(count + 4, 2 * count + 2);
  mesh.coords.set(coords);
  mesh.vertexSlots = count + 4;

  // With y mirrored, Delaunator's triangles are counter-clockwise for us.
  const { triangles, halfedges } = new Delaunator(coords.map((value, i) => (i % 2 ? -value : value)));
  let sound = triangles.length === 3 * (2 * count + 2);
  for (let h = 0; sound && h < triangles.length; h += 3) {
    sound = orientAt(coords, triangles[h], triangles[h + 1], triangles[h + 2]) > 0;
  }
  if (!sound) return insertOneByOne(coords);
  setTriangles(mesh, triangles, halfedges);
  restoreEverywhere(mesh);
  return mesh;
}

/** For points on which Delaunator, whose in-circle test is not exact, skips one or inverts a triangle. */
function insertOneByOne(coords: Float64Array): Mesh {
  const count = coords.length / 2 - 4;
  const mesh = new Mesh(2);
  for (let v = count; v < count + 4; v++) mesh.addVertex(coords[2 * v], coords[2 * v + 1]);
  setTriangles(mesh, [0, 1, 2, 0, 2, 3], [NONE, NONE, 3, 2, NONE, NONE]);
  const order = new Int32Array(count + 4).map((_, v) =>
    v < count ? insertVertex(mesh, coords[2 * v], coords[2 * v + 1], mesh.triangleSlots - 1) : v - count,
  );
  reorder(mesh, order);
  return mesh;
}
