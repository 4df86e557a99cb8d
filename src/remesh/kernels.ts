// The four edits of Gorman et al., "Thread-parallel anisotropic mesh adaptation" (2013), each with its guard.
import { log } from '../geometry/elementary.js';
import { canCollapse, canFlip, collapseEdge, flipEdge, splitEdge } from '../mesh/edits.js';
import { type HalfEdge, NONE, type Vertex } from '../mesh/handles.js';
import type { Mesh } from '../mesh/mesh.js';
import type { Features } from './features.js';
import type { Space } from './space.js';

/** A move may trade the worst triangle for the sum only above this quality. */
const GOOD = 0.78;
/** A move that adds less to the sum of qualities is not made, so that smoothing comes to rest. */
const LEAST_GAIN = 0.004;

/** A new vertex nearer than this to an apex crowds it. */
const CROWDED = 0.65;

/** Each kernel returns the vertex round which the mesh changed, or NONE. */
export class Kernels {
  protected worst = 0.5;
  private readonly home = new Float64Array(3);
  protected readonly step = new Float64Array(3);

  constructor(
    protected readonly mesh: Mesh,
    private readonly space: Space,
    protected readonly features: Features,
  ) {}

  /** Halves an edge by length. */
  split(h: HalfEdge): Vertex {
    const { mesh, space } = this;
    if (mesh.isLine(h) && this.features.isFrozen(h)) return NONE;
    const a = mesh.origins[h];
    const b = mesh.target(h);
    // Exact where the size changes geometrically along the edge.
    const ratio = space.lengthFrom(b, a) / space.lengthFrom(a, b);
    const share = Math.abs(ratio - 1) < 0.01 ? 0.5 : log((1 + ratio) / 2) / log(ratio);
    const v = splitEdge(mesh, h, Math.max(0.2, Math.min(0.8, share)));
    space.settle(v, a);
    if (this.measureStar(v) > 0 && this.worst > 0) return v;
    // Rounding has turned a thin triangle over.
    collapseEdge(mesh, mesh.findEdge(v, a), a);
    return NONE;
  }

  /** Whether the middle of an inner edge is so near an apex that a collapse would have to undo the split. */
  crowds(h: HalfEdge): boolean {
    const { mesh, space } = this;
    if (mesh.isLine(h)) return false;
    const a = mesh.origins[h];
    const b = mesh.target(h);
    const half = space.length(a, b) / 2;
    for (let side = 0; side < 2; side++) {
      const c = mesh.apex(side ? mesh.twins[h] : h);
      // The median of a triangle, by Apollonius.
      if ((space.length(a, c) ** 2 + space.length(b, c) ** 2) / 2 - half * half < CROWDED ** 2) return true;
    }
    return false;
  }

  /** Merges one end of an edge into the other, unless that makes an edge above `longest` or a much worse triangle. */
  collapse(h: HalfEdge, longest: number): Vertex {
    const { mesh, features } = this;
    const a = mesh.origins[h];
    const b = mesh.target(h);
    const withoutA = features.canRemove(a, h) ? this.qualityWithout(a, b, longest) : 0;
    const withoutB = features.canRemove(b, h) ? this.qualityWithout(b, a, longest) : 0;
    if (Math.max(withoutA, withoutB) <= 0 || features.joinsLines(h) || !canCollapse(mesh, h)) return NONE;
    const kept = withoutA > withoutB ? b : a;
    if (mesh.isLine(h)) features.mergeSides(a + b - kept);
    collapseEdge(mesh, h, kept);
    return kept;
  }

  /** Flips an edge if that betters the worse triangle. With `evenOut`, rather if it brings the valences nearer six. */
  flip(h: HalfEdge, evenOut: boolean): HalfEdge {
    const { mesh, space } = this;
    if (mesh.isLine(h)) return NONE;
    const a = mesh.origins[h];
    const b = mesh.target(h);
    const c = mesh.apex(h);
    const d = mesh.apex(mesh.twins[h]);
    const gain = evenOut ? this.excess(a) + this.excess(b) - this.excess(c) - this.excess(d) - 2 : 0;
    if (evenOut && gain <= 0) return NONE;
    const before = Math.min(space.quality(a, b, c), space.quality(b, a, d));
    if (before > 0.9 && !evenOut) return NONE;
    const after = Math.min(space.quality(a, d, c), space.quality(b, c, d));
    return after > (evenOut ? 0.5 : 1.001 * before) && canFlip(mesh, h) ? flipEdge(mesh, h) : NONE;
  }

  /** Moves a vertex to the centre of its neighbours, as the space sees them; a line vertex only along its line. */
  smooth(v: Vertex): Vertex {
    const { mesh, space, features, home, step } = this;
    if (features.isPinned(v)) return NONE;
    const lines = features.linesAt(v);
    if (lines > 0 && !features.canSlide(v)) return NONE;
    const { coords, dimension: n } = mesh;
    step.fill(0);
    let weight = 0;
    if (lines > 0) weight = this.pull(v, features.ends[0]) + this.pull(v, features.ends[1]);
    else
      for (let first = mesh.outgoing[v], h = first; h !== NONE; h = mesh.nextAround(h, first))
        weight += this.pull(v, mesh.target(h));
    const sum = this.measureStar(v);
    const { worst } = this;
    for (let k = 0; k < n; k++) home[k] = coords[n * v + k];
    for (let share = 1 / weight, tries = this.triesFor(worst); tries > 0; share /= 2, tries--) {
      for (let k = 0; k < n; k++) coords[n * v + k] = home[k] + share * step[k];
      if (!this.gains(v, sum, worst)) continue;
      space.settle(v, v);
      return v;
    }
    for (let k = 0; k < n; k++) coords[n * v + k] = home[k];
    return NONE;
  }

  protected triesFor(worst: number): number {
    return worst < GOOD ? 3 : 1;
  }

  /** Whether the triangles round `v` are better now than with this sum of qualities and this worst one. */
  protected gains(v: Vertex, sum: number, worst: number): boolean {
    const moved = this.measureStar(v);
    if (moved < sum + LEAST_GAIN && !(worst < GOOD && this.worst > 1.01 * worst)) return false;
    return this.worst >= Math.min(worst, GOOD);
  }

  /** Adds the way to `w` to `step`, weighted by how the space changes along it. Returns the weight. */
  private pull(v: Vertex, w: Vertex): number {
    const { coords, dimension: n } = this.mesh;
    const weight = this.space.length(v, w) ** 2 / this.space.lengthFrom(v, w);
    for (let k = 0; k < n; k++) this.step[k] += weight * (coords[n * w + k] - coords[n * v + k]);
    return weight;
  }

  /** The sum of the qualities round `v`. Sets `worst`. */
  protected measureStar(v: Vertex): number {
    const { mesh } = this;
    let sum = 0;
    let worst = 1;
    for (let first = mesh.firstAround(v), h = first; h !== NONE; h = mesh.nextAround(h, first)) {
      const quality = this.space.quality(v, mesh.target(h), mesh.apex(h));
      sum += quality;
      if (quality < worst) worst = quality;
    }
    this.worst = worst;
    return sum;
  }

  /** The worst quality after merging `lost` into `kept`, or 0 if that is not to be done. */
  protected qualityWithout(lost: Vertex, kept: Vertex, longest: number): number {
    const { mesh, space } = this;
    let worst = 1;
    for (let first = mesh.firstAround(lost), h = first; h !== NONE; h = mesh.nextAround(h, first)) {
      const p = mesh.target(h);
      const q = mesh.apex(h);
      if (p === kept || q === kept) continue;
      worst = Math.min(worst, space.quality(kept, p, q));
      const reach = Math.max(space.length(kept, p), space.length(kept, q));
      if (worst <= 0 || (reach > longest && reach > Math.max(space.length(lost, p), space.length(lost, q)))) return 0;
    }
    if (worst > 0.4) return worst;
    this.measureStar(lost);
    return worst > 0.7 * this.worst ? worst : 0;
  }

  /** The triangles at `v` beyond six, or beyond three on the border. */
  private excess(v: Vertex): number {
    const { mesh } = this;
    let count = mesh.onBorder[v] ? -3 : -6;
    for (let first = mesh.firstAround(v), h = first; h !== NONE; h = mesh.nextAround(h, first)) count++;
    return count;
  }
}
