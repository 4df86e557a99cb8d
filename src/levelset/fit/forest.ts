import type { Point } from '../../geometry/plane.js';
import { pointAt } from '../../geometry/plane.js';
import type { CellMesh } from '../../mesh/cell-mesh.js';
import { centroidOf } from '../../mesh/triangle/centres.js';
import { splitEdge } from '../../mesh/triangle/edits.js';
import { type HalfEdge, NONE, next, type Triangle, triangleOf, type Vertex } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { clearNewMarks } from '../subdivide.js';
import { lengthOf, radiusOf } from '../triangles.js';

/** A mesh under bisection. */
export interface Forest {
  readonly cellSlots: number;
  /** Two per vertex: those that it lies midway between. */
  readonly vertexParents: Vertex[];
  /** 0 if there is no such cell. */
  pathOf(t: number): number;
  cornersOf(t: number): Vertex[];
  pointOf(v: Vertex): readonly number[];
  /** A ball round the centroid that holds the cell. */
  sphereOf(t: number): { centre: readonly number[]; radius: number };
  /** Halves `t`, after as many neighbours as must be halved for the mesh to stay conforming. */
  halve(t: number): void;
  finish(): { mesh: CellMesh; roots: Int32Array; paths: Int32Array };
}

/** Newest-vertex bisection. */
export class TriangleForest implements Forest {
  private readonly roots: number[];
  private readonly paths: number[];
  readonly vertexParents: Vertex[];
  /** Per triangle, the corner across from the edge that halves it: the newest, or at first the widest. */
  private readonly peaks: Vertex[];

  private readonly givenVertices: number;

  constructor(private readonly mesh: Mesh) {
    this.givenVertices = mesh.vertexSlots;
    this.roots = Array.from({ length: mesh.triangleSlots }, (_, t) => t);
    this.paths = this.roots.map(() => 1);
    this.vertexParents = Array.from({ length: 2 * mesh.vertexSlots }, (_, i) => i >> 1);
    // Both cells at an edge break ties alike, or `halve` could go round in a ring.
    const rank = (h: HalfEdge) => Math.max(h, mesh.twins[h]);
    const longerFirst = (g: HalfEdge, h: HalfEdge) => lengthOf(mesh, h) - lengthOf(mesh, g) || rank(h) - rank(g);
    this.peaks = this.roots.map((t) => mesh.apex([3 * t, 3 * t + 1, 3 * t + 2].sort(longerFirst)[0]));
  }

  get cellSlots(): number {
    return this.mesh.triangleSlots;
  }

  pathOf(t: Triangle): number {
    return this.paths[t];
  }

  cornersOf(t: Triangle): Vertex[] {
    const { origins } = this.mesh;
    return [origins[3 * t], origins[3 * t + 1], origins[3 * t + 2]];
  }

  pointOf(v: Vertex): Point {
    return pointAt(this.mesh.coords, v);
  }

  sphereOf(t: Triangle): { centre: Point; radius: number } {
    return { centre: centroidOf(this.mesh, t), radius: radiusOf(this.mesh, t) };
  }

  finish(): { mesh: Mesh; roots: Int32Array; paths: Int32Array } {
    clearNewMarks(this.mesh, this.givenVertices);
    return { mesh: this.mesh, roots: Int32Array.from(this.roots), paths: Int32Array.from(this.paths) };
  }

  halve(t: Triangle): void {
    const { mesh } = this;
    for (const waiting = [t]; waiting.length > 0; ) {
      const h = this.edgeOf(waiting[waiting.length - 1]);
      const twin = mesh.twins[h];
      if (twin !== NONE && this.edgeOf(triangleOf(twin)) !== twin) waiting.push(triangleOf(twin));
      else {
        this.split(h);
        waiting.pop();
      }
    }
  }

  private edgeOf(t: Triangle): HalfEdge {
    let h = 3 * t;
    while (this.mesh.apex(h) !== this.peaks[t]) h++;
    return h;
  }

  private split(h: HalfEdge): void {
    const { mesh, roots, paths, peaks } = this;
    const halves = [h, mesh.twins[h]].filter((half) => half !== NONE);
    this.vertexParents.push(mesh.origins[h], mesh.target(h));
    const v = splitEdge(mesh, h);
    for (const half of halves) {
      const [kept, added] = [triangleOf(half), triangleOf(mesh.twins[next(half)])];
      roots[added] = roots[kept];
      paths[added] = 2 * paths[kept] + 1;
      paths[kept] *= 2;
      peaks[kept] = peaks[added] = v;
    }
  }
}
