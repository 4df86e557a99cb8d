import { type HalfEdge, NONE, previous, type Triangle, triangleOf, type Vertex } from '../mesh/handles.js';
import type { Mesh } from '../mesh/mesh.js';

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
