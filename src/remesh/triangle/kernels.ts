// The four edits of Gorman et al., "Thread-parallel anisotropic mesh adaptation" (2013), each with its guard.
import { log } from '../../geometry/elementary.js';
import { smaller } from '../../geometry/plane.js';
import { resized } from '../../lists.js';
import { canCollapse, canFlip, collapseEdge, flipEdge, splitEdge } from '../../mesh/triangle/edits.js';
import { type HalfEdge, LINE, NONE, type Triangle, triangleOf, type Vertex } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { POOR } from '../fit.js';
import type { Space } from '../space.js';
import type { Features } from './features.js';

/** A move may trade the worst triangle for the sum only above this quality. */
const GOOD = 0.78;
/** A move that adds less to the sum of qualities is not made, so that smoothing comes to rest. */
const LEAST_GAIN = 0.004;

/** The steps that `lift` tries, as shares of an edge. */
const LIFTS = [0.1, -0.1, 0.03, -0.03];

/** A new vertex nearer than this to an apex crowds it. */
const CROWDED = 0.65;

/** Each kernel returns the vertex round which the mesh changed, or NONE. */
export class Kernels {
  protected worst = 0.5;
  private readonly home = new Float64Array(3);
  /** After `gather`: the triangles round a vertex, each as its number and its two other corners. */
  private star = new Int32Array(3 * 32);
  private starSize = 0;
  /** After `measureStar`: their qualities. */
  private measured = new Float64Array(32);
  /** The quality of each triangle, or 0 where it is not known. Empty unless `remember` was called. */
  private known = new Float32Array(0);
  protected readonly step = new Float64Array(3);

  constructor(
    protected readonly mesh: Mesh,
    private readonly space: Space,
    protected readonly features: Features,
  ) {}

  /** From now on keeps the qualities that it has worked out. Call it again after any edit that is not a kernel's. */
  remember(): void {
    if (this.known.length < this.mesh.regions.length) this.known = new Float32Array(this.mesh.regions.length);
    else this.known.fill(0);
  }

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
    this.gather(v);
    // Rounding may have turned a thin triangle over.
    return this.measureStar(v) > 0 && this.worst > 0 ? this.keep(v) : this.undoSplit(v, a);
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
    this.forget(kept);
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
    const before = Math.min(this.qualityOf(triangleOf(h), a, b, c), this.qualityOf(triangleOf(mesh.twins[h]), b, a, d));
    if (before > 0.9 && !evenOut) return NONE;
    const least = evenOut ? 0.5 : 1.001 * before;
    if (!(space.quality(a, d, c) > least && space.quality(b, c, d) > least && canFlip(mesh, h))) return NONE;
    this.note(triangleOf(h), 0);
    this.note(triangleOf(mesh.twins[h]), 0);
    return flipEdge(mesh, h);
  }

  /** Moves a vertex to the centre of its neighbours, as the space sees them; a line vertex only along its line. */
  smooth(v: Vertex): Vertex {
    const { mesh, features, home, step } = this;
    if (features.isPinned(v)) return NONE;
    const isOnLine = this.gather(v);
    if (isOnLine && !features.canSlide(v)) return NONE;
    const { coords, dimension: n } = mesh;
    step[0] = step[1] = step[2] = 0;
    let weight = 0;
    if (isOnLine) weight = this.pull(v, features.ends[0]) + this.pull(v, features.ends[1]);
    else for (let i = 0; i < this.starSize; i++) weight += this.pull(v, this.star[3 * i + 1]);
    const sum = this.recallStar(v);
    const { worst } = this;
    for (let k = 0; k < n; k++) home[k] = coords[n * v + k];
    for (let share = 1 / weight, tries = this.triesFor(worst); tries > 0; share /= 2, tries--) {
      for (let k = 0; k < n; k++) coords[n * v + k] = home[k] + share * step[k];
      if (this.gains(v, sum, worst)) return this.settle(v);
    }
    for (let k = 0; k < n; k++) coords[n * v + k] = home[k];
    return NONE;
  }

  /** Steps a vertex of the plane toward or away from a neighbour, if that lifts a poor triangle that smoothing has left. */
  lift(v: Vertex): Vertex {
    const { mesh } = this;
    if (mesh.dimension !== 2 || this.features.isPinned(v) || this.gather(v)) return NONE;
    const { coords } = mesh;
    this.recallStar(v);
    const { worst } = this;
    const [x, y] = [coords[2 * v], coords[2 * v + 1]];
    for (let i = 0; worst < POOR && i < this.starSize; i++) {
      const w = this.star[3 * i + 1];
      for (const share of LIFTS) {
        coords[2 * v] = x + share * (coords[2 * w] - x);
        coords[2 * v + 1] = y + share * (coords[2 * w + 1] - y);
        if (this.gains(v, Infinity, worst)) return this.settle(v);
      }
    }
    coords[2 * v] = x;
    coords[2 * v + 1] = y;
    return NONE;
  }

  /** Ends a move. It was judged with the metric of the old place, so those qualities are not kept. */
  private settle(v: Vertex): Vertex {
    this.space.settle(v, v);
    this.forget(v);
    return v;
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

  /** Lists the triangles round `v`, and tells whether it is on a line. */
  protected gather(v: Vertex): boolean {
    const { mesh } = this;
    let size = 0;
    let flags = mesh.onBorder[v];
    for (let first = mesh.firstAround(v), h = first; h !== NONE; h = mesh.nextAround(h, first), size++) {
      if (size === this.measured.length) {
        this.star = resized(this.star, 6 * size);
        this.measured = resized(this.measured, 2 * size);
      }
      this.star[3 * size] = triangleOf(h);
      this.star[3 * size + 1] = mesh.target(h);
      this.star[3 * size + 2] = mesh.apex(h);
      flags |= mesh.edgeFlags[h] & LINE;
    }
    this.starSize = size;
    return flags !== 0;
  }

  /** The sum of the qualities of the gathered triangles, worked out afresh. Sets `worst`. */
  protected measureStar(v: Vertex): number {
    const { star, measured, space } = this;
    let sum = 0;
    let worst = 1;
    for (let i = 0; i < this.starSize; i++) {
      measured[i] = space.quality(v, star[3 * i + 1], star[3 * i + 2]);
      sum += measured[i];
      worst = smaller(worst, measured[i]);
    }
    this.worst = worst;
    return sum;
  }

  /** The same from memory, for a vertex that has not moved. */
  protected recallStar(v: Vertex): number {
    const { star } = this;
    let sum = 0;
    let worst = 1;
    for (let i = 0; i < this.starSize; i++) {
      const quality = this.qualityOf(star[3 * i], v, star[3 * i + 1], star[3 * i + 2]);
      sum += quality;
      worst = smaller(worst, quality);
    }
    this.worst = worst;
    return sum;
  }

  /** Notes the qualities that were measured last. */
  protected keep(v: Vertex): Vertex {
    for (let i = 0; i < this.starSize; i++) this.note(this.star[3 * i], this.measured[i]);
    return v;
  }

  protected undoSplit(v: Vertex, end: Vertex): Vertex {
    this.forget(v);
    collapseEdge(this.mesh, this.mesh.findEdge(v, end), end);
    return NONE;
  }

  private forget(v: Vertex): void {
    const { mesh } = this;
    for (let first = mesh.firstAround(v), h = first; h !== NONE; h = mesh.nextAround(h, first))
      this.note(triangleOf(h), 0);
  }

  private note(t: Triangle, quality: number): void {
    if (t < this.known.length) this.known[t] = quality;
  }

  protected qualityOf(t: Triangle, a: Vertex, b: Vertex, c: Vertex): number {
    const { known } = this;
    if (t >= known.length) return this.space.quality(a, b, c);
    if (known[t] === 0) known[t] = this.space.quality(a, b, c);
    return known[t];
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
    this.gather(lost);
    this.recallStar(lost);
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
