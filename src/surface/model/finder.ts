import { normalise } from '../../geometry/space.js';
import { AT_CORNER, footOnTriangle, INSIDE } from '../../geometry/triangle.js';
import { faceNormals } from '../../mesh/crossings.js';
import { type HalfEdge, NONE, next, previous, type Triangle, triangleOf } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { TriangleTree } from '../../spatial/triangle-tree.js';

/** Finds nearest points on a compact surface mesh that does not change. */
export class Finder {
  /** After a search: the squared distance, and the weights of the triangle's second and third corner. */
  readonly foot = new Float64Array(3);
  /** After `walk`: whether a line or the border stood in the way. */
  isBlocked = false;
  readonly coords: Float64Array;
  readonly origins: Int32Array;
  readonly normals: Float64Array;
  private readonly trial = new Float64Array(3);
  private place = INSIDE;
  // Every field is set at once, so that V8 sees one shape of object.
  private builtTree: TriangleTree | undefined = undefined;
  private builtWalls: Float64Array | undefined = undefined;

  constructor(
    readonly mesh: Mesh,
    normals?: Float64Array,
  ) {
    this.coords = mesh.coords.subarray(0, 3 * mesh.vertexSlots);
    this.origins = mesh.origins.subarray(0, 3 * mesh.triangleSlots);
    this.normals = normals ?? faceNormals(this.coords, this.origins);
  }

  get tree(): TriangleTree {
    this.builtTree ??= new TriangleTree(this.coords, this.origins);
    return this.builtTree;
  }

  /**
   * Per half-edge, the outward unit normal of the plane through it that halves the angle to the neighbour; at a line,
   * that stands upright. Between its three walls a triangle is, by and large, the nearest.
   */
  get walls(): Float64Array {
    this.builtWalls ??= wallsOf(this);
    return this.builtWalls;
  }

  /** Sets `foot` for one triangle. */
  measure(t: Triangle, points: Float64Array, i: number): void {
    const { origins } = this;
    this.place = footOnTriangle(
      this.coords,
      origins[3 * t],
      origins[3 * t + 1],
      origins[3 * t + 2],
      points,
      i,
      this.foot,
    );
  }

  /** Goes from triangle to neighbour while that comes nearer to row i of `points`, so it cannot jump across a wall. */
  walk(points: Float64Array, i: number, start: Triangle, crossesLines: boolean): Triangle {
    const { twins } = this.mesh;
    this.measure(start, points, i);
    for (let t = start; ; ) {
      this.isBlocked = false;
      if (this.place === INSIDE) return t;
      const from = t;
      const h = 3 * t + (this.place % 3);
      if (this.place < AT_CORNER) {
        if (this.isOpen(h, crossesLines) && this.isNearer(triangleOf(twins[h]), points, i)) t = triangleOf(twins[h]);
      } else {
        let g = h;
        for (; this.isOpen(previous(g), crossesLines); ) {
          g = twins[previous(g)];
          if (g === h) break;
          if (this.isNearer(triangleOf(g), points, i)) t = triangleOf(g);
        }
        for (g = h; this.isBlocked && this.isOpen(g, crossesLines); ) {
          g = next(twins[g]);
          if (this.isNearer(triangleOf(g), points, i)) t = triangleOf(g);
        }
      }
      if (t === from) return t;
    }
  }

  /** After a walk that ended at `t`: the nearest of all accepted triangles. */
  search(points: Float64Array, i: number, t: Triangle, accepts?: (t: Triangle) => boolean): Triangle {
    const nearer = this.tree.nearest(points, i, this.foot[0], accepts);
    if (nearer === NONE) return t;
    this.foot.set(this.tree.foot);
    return nearer;
  }

  private isOpen(h: HalfEdge, crossesLines: boolean): boolean {
    const isOpen = this.mesh.twins[h] !== NONE && (crossesLines || !this.mesh.isLine(h));
    if (!isOpen) this.isBlocked = true;
    return isOpen;
  }

  private isNearer(t: Triangle, points: Float64Array, i: number): boolean {
    const { origins, trial, foot } = this;
    const place = footOnTriangle(this.coords, origins[3 * t], origins[3 * t + 1], origins[3 * t + 2], points, i, trial);
    if (!(trial[0] < foot[0])) return false;
    for (let k = 0; k < 3; k++) foot[k] = trial[k];
    this.place = place;
    return true;
  }
}

function wallsOf(finder: Finder): Float64Array {
  const walls = new Float64Array(3 * finder.origins.length);
  for (let h = 0; h < finder.origins.length; h++) setWall(finder, walls, h);
  return walls;
}

function setWall({ coords, origins, normals, mesh }: Finder, walls: Float64Array, h: HalfEdge): void {
  const twin = mesh.isLine(h) ? NONE : mesh.twins[h];
  if (twin !== NONE && twin < h) {
    for (let k = 0; k < 3; k++) walls[3 * h + k] = -walls[3 * twin + k];
    return;
  }
  const a = 3 * origins[h];
  const b = 3 * origins[next(h)];
  const own = 3 * triangleOf(h);
  const other = twin === NONE ? own : 3 * triangleOf(twin);
  const ex = coords[b] - coords[a];
  const ey = coords[b + 1] - coords[a + 1];
  const ez = coords[b + 2] - coords[a + 2];
  const nx = normals[own] + normals[other];
  const ny = normals[own + 1] + normals[other + 1];
  const nz = normals[own + 2] + normals[other + 2];
  walls[3 * h] = ey * nz - ez * ny;
  walls[3 * h + 1] = ez * nx - ex * nz;
  walls[3 * h + 2] = ex * ny - ey * nx;
  normalise(walls, h);
}
