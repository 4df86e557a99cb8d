import { dotRows, normalAt } from '../../geometry/space.js';
import {
  type HalfEdge,
  NONE,
  next,
  previous,
  type Triangle,
  triangleOf,
  type Vertex,
} from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { FOLD_COSINE } from '../sides.js';

/** An edit that is being tried: the triangles that it would replace, and those that it would make. Reusable. */
export class Plan {
  readonly replaced: Triangle[] = [];
  /** Three per triangle. */
  readonly corners: Vertex[] = [];
  /** The new edges, as two ends and a patch; a crease is listed for each side. */
  readonly edges: number[] = [];
  replacedCount = 0;
  triangleCount = 0;
  edgeCount = 0;
  private readonly own = new Float64Array(3);
  private readonly other = new Float64Array(3);

  constructor(private readonly mesh: Mesh) {}

  clear(): Plan {
    this.replacedCount = this.triangleCount = this.edgeCount = 0;
    return this;
  }

  /** Adds the triangles round `v`, with `v` replaced by `kept`. Those that touch `other` vanish, and count once. */
  addStar(v: Vertex, kept: Vertex = v, other: Vertex = NONE): Plan {
    const { mesh } = this;
    for (let first = mesh.firstAround(v), h = first; h !== NONE; h = mesh.nextAround(h, first)) {
      const p = mesh.target(h);
      const q = mesh.apex(h);
      const vanishes = p === other || q === other;
      if (vanishes && v === kept) continue;
      this.replaced[this.replacedCount++] = triangleOf(h);
      const patch = mesh.regions[triangleOf(h)];
      if (p !== other) this.addEdge(kept, p, patch);
      if (q !== other && mesh.isLine(previous(h))) this.addEdge(kept, q, patch);
      if (!vanishes) this.addTriangle(kept, p, q);
    }
    return this;
  }

  /** Adds the two triangles at an edge, as they are or with the edge flipped. */
  addPair(h: HalfEdge, flipped: boolean): Plan {
    const { mesh } = this;
    const twin = mesh.twins[h];
    const [a, b, c] = [mesh.origins[h], mesh.target(h), mesh.apex(h)];
    this.replaced[this.replacedCount++] = triangleOf(h);
    this.addTriangle(c, a, flipped ? mesh.apex(twin) : b);
    if (twin === NONE) return this;
    const d = mesh.apex(twin);
    this.replaced[this.replacedCount++] = triangleOf(twin);
    this.addTriangle(d, b, flipped ? c : a);
    this.addEdge(flipped ? c : a, flipped ? d : b, mesh.regions[triangleOf(h)]);
    return this;
  }

  /** Whether planned triangle i would make a fold with a neighbour. */
  foldsAt(i: number): boolean {
    const { corners, own, other } = this;
    const { coords } = this.mesh;
    normalAt(coords, corners[3 * i], corners[3 * i + 1], corners[3 * i + 2], own);
    for (let h = 3 * i; h < 3 * i + 3; h++) {
      const apex = this.apexOver(corners[next(h)], corners[h]);
      if (apex === NONE) continue;
      normalAt(coords, corners[next(h)], corners[h], apex, other);
      if (dotRows(own, 0, other, 0) < FOLD_COSINE) return true;
    }
    return false;
  }

  /** The third corner of the triangle left of ab after the edit, or NONE. */
  private apexOver(a: Vertex, b: Vertex): Vertex {
    const { mesh, corners } = this;
    for (let h = 0; h < 3 * this.triangleCount; h++)
      if (corners[h] === a && corners[next(h)] === b) return corners[previous(h)];
    const h = mesh.findEdge(a, b);
    if (h === NONE || mesh.origins[h] !== a) return NONE;
    for (let i = 0; i < this.replacedCount; i++) if (this.replaced[i] === triangleOf(h)) return NONE;
    return mesh.apex(h);
  }

  private addTriangle(a: Vertex, b: Vertex, c: Vertex): void {
    const at = 3 * this.triangleCount++;
    this.corners[at] = a;
    this.corners[at + 1] = b;
    this.corners[at + 2] = c;
  }

  private addEdge(a: Vertex, b: Vertex, patch: number): void {
    const at = 3 * this.edgeCount++;
    this.edges[at] = a;
    this.edges[at + 1] = b;
    this.edges[at + 2] = patch;
  }
}
