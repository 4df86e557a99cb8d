// The four edits of Gorman et al., "Thread-parallel anisotropic mesh adaptation" (2013), each with its guard.

import { log } from '../../geometry/elementary.js';
import { smaller } from '../../geometry/plane.js';
import { resized } from '../../lists.js';
import { collapseEdge, splitEdge } from '../../mesh/triangle/edits.js';
import {
  type CollapseGuard,
  type FlipGuard,
  type Mover,
  StraightMover,
  tryCollapse,
  tryFlip,
  tryMove,
} from '../../mesh/triangle/guarded.js';
import { type HalfEdge, LINE, NONE, type Triangle, triangleOf, type Vertex } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { countSpokes } from '../../mesh/triangle/one-ring.js';
import { THRESHOLDS } from '../thresholds.js';
import type { Features } from './features.js';
import type { Space } from './space.js';

/** A move may trade the worst triangle for the sum only above this quality. */
const GOOD = 0.78;
/** A move that adds less to the sum of qualities is not made, so that smoothing comes to rest. */
const LEAST_GAIN = 0.004;
/** The multiples of a smoothing step that are tried: one among good triangles, and more beside a worse one. */
const [WHOLE_STEP, SHORTER_STEPS] = [[1], [1, 0.5, 0.25]];
/** The steps that `lift` tries, as fractions of an edge. */
const LIFTS = [0.1, -0.1, 0.03, -0.03];
/** A new vertex nearer than this to an apex crowds it. */
const CROWDED = 0.65;
/** No flip can gain much on a pair of triangles above this quality, so none is tried. */
const BEYOND_FLIPS = 0.9;
/** A flip for valence may leave this quality, which smoothing can make good. */
const LEAST_FOR_VALENCE = 0.5;
/** A collapse may leave this quality, or else this fraction of the worst that was there. */
const [LEAST_FOR_COLLAPSE, COLLAPSE_LOSS] = [0.4, 0.7];

/** Each edit returns the vertex round which the mesh changed, or NONE. */
export class TriangleEdits {
  protected worst = 0.5;
  /** The sum of the qualities round the vertex that is being moved, and the worst, as they were before. */
  private sumBefore = 0.5;
  private worstBefore = 0.5;
  /** The longest edge that the collapse on trial may make. */
  private longest = 0.5;
  private readonly straight: Mover;
  /** After `gather`: the triangles round a vertex, each as its number and its two other corners. */
  protected star = new Int32Array(3 * 32);
  protected starSize = 0;
  /** After `measureStar`: their qualities. */
  private measured = new Float64Array(32);
  /** The quality of each triangle, or 0 where it is not known. Empty unless `resetCache` was called. */
  private known = new Float32Array(0);
  protected readonly step = new Float64Array(3);

  constructor(
    readonly mesh: Mesh,
    readonly space: Space,
    protected readonly features: Features,
  ) {
    this.straight = new StraightMover(mesh);
  }

  /** From now on keeps the qualities that it has worked out. Call it again after any edit that was made elsewhere. */
  resetCache(): void {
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
    const fraction = Math.abs(ratio - 1) < 0.01 ? 0.5 : log((1 + ratio) / 2) / log(ratio);
    const v = splitEdge(mesh, h, Math.max(0.2, Math.min(0.8, fraction)));
    space.project(v, a);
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
    this.longest = longest;
    const kept = tryCollapse(this.mesh, h, this.betterEnd, this.features);
    if (kept !== NONE) this.forget(kept);
    return kept;
  }

  private readonly betterEnd: CollapseGuard = (a, b, h) => {
    const withoutA = this.features.canRemove(a, h) ? this.qualityWithout(a, b, this.longest) : 0;
    const withoutB = this.features.canRemove(b, h) ? this.qualityWithout(b, a, this.longest) : 0;
    return Math.max(withoutA, withoutB) <= 0 ? NONE : withoutA > withoutB ? b : a;
  };

  /** Flips an edge if that betters the worse triangle. With `evenOut`, rather if it brings the valences nearer six. */
  flip(h: HalfEdge, evenOut: boolean): HalfEdge {
    const { mesh } = this;
    const diagonal = evenOut ? tryFlip(mesh, h, this.evensValences) : tryFlip(mesh, h, this.raisesQuality);
    if (diagonal === NONE) return NONE;
    this.note(triangleOf(diagonal), 0);
    this.note(triangleOf(mesh.twins[diagonal]), 0);
    return diagonal;
  }

  /** Whether both triangles at an edge are known to be too good for a flip, or there is only one. */
  isBeyondFlips(h: HalfEdge): boolean {
    const { known } = this;
    const twin = this.mesh.twins[h];
    return (
      twin === NONE ||
      (Math.max(h, twin) < 3 * known.length &&
        known[triangleOf(h)] > BEYOND_FLIPS &&
        known[triangleOf(twin)] > BEYOND_FLIPS)
    );
  }

  private readonly raisesQuality: FlipGuard = (a, b, c, d, h) => {
    const { mesh, space } = this;
    const before = Math.min(this.qualityOf(triangleOf(h), a, b, c), this.qualityOf(triangleOf(mesh.twins[h]), b, a, d));
    return before <= BEYOND_FLIPS && space.quality(a, d, c) > 1.001 * before && space.quality(b, c, d) > 1.001 * before;
  };

  private readonly evensValences: FlipGuard = (a, b, c, d) =>
    this.excess(a) + this.excess(b) - this.excess(c) - this.excess(d) > 2 &&
    this.space.quality(a, d, c) > LEAST_FOR_VALENCE &&
    this.space.quality(b, c, d) > LEAST_FOR_VALENCE;

  /** Laplacian smoothing, with the neighbours weighted as the space sees them. A vertex on a line only slides along it. */
  smooth(v: Vertex): Vertex {
    const { features } = this;
    if (features.isPinned(v)) return NONE;
    if (!this.gather(v)) this.aimAtRing(v);
    else if (features.canSlide(v)) this.aimAt(v, features.ends, 0, 1, 2);
    else return NONE;
    return this.followStep(this.straight, v) ? this.endMove(v) : NONE;
  }

  /** Sets `step` toward the middle of the gathered neighbours. */
  protected aimAtRing(v: Vertex): void {
    this.aimAt(v, this.star, 1, 3, this.starSize);
  }

  private aimAt(v: Vertex, list: Int32Array, first: number, stride: number, count: number): void {
    const { step } = this;
    step[0] = step[1] = step[2] = 0;
    let weight = 0;
    for (let i = 0; i < count; i++) weight += this.pull(v, list[first + stride * i]);
    for (let k = 0; k < 3; k++) step[k] *= 1 / weight;
  }

  /** Moves a gathered vertex by `step` or a part of it, if that gains. */
  protected followStep(mover: Mover, v: Vertex): boolean {
    this.sumBefore = this.recallStar(v);
    this.worstBefore = this.worst;
    return tryMove(mover, v, this.step, this.worst < GOOD ? SHORTER_STEPS : WHOLE_STEP, this.gains);
  }

  /** Steps a vertex of the plane toward or away from a neighbour, if that lifts a poor triangle that smoothing has left. */
  lift(v: Vertex): Vertex {
    const { mesh, step } = this;
    if (mesh.dimension !== 2 || this.features.isPinned(v) || this.gather(v)) return NONE;
    this.recallStar(v);
    this.sumBefore = Infinity;
    this.worstBefore = this.worst;
    for (let i = 0; this.worstBefore < THRESHOLDS.poorQuality && i < this.starSize; i++) {
      for (let k = 0; k < 2; k++) step[k] = mesh.coords[2 * this.star[3 * i + 1] + k] - mesh.coords[2 * v + k];
      if (tryMove(this.straight, v, step, LIFTS, this.gains)) return this.endMove(v);
    }
    return NONE;
  }

  /** The move was judged with the metric of the old place, so those qualities are not kept. */
  private endMove(v: Vertex): Vertex {
    this.space.project(v, v);
    this.forget(v);
    return v;
  }

  private readonly gains = (v: Vertex): boolean => {
    const sum = this.measureStar(v);
    const { worstBefore } = this;
    if (sum < this.sumBefore + LEAST_GAIN && !(worstBefore < GOOD && this.worst > 1.01 * worstBefore)) return false;
    return this.worst >= Math.min(worstBefore, GOOD);
  };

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
    if (worst > LEAST_FOR_COLLAPSE) return worst;
    this.gather(lost);
    this.recallStar(lost);
    return worst > COLLAPSE_LOSS * this.worst ? worst : 0;
  }

  /** The triangles at `v` beyond six, or beyond three on the border. */
  private excess(v: Vertex): number {
    return countSpokes(this.mesh, v) - (this.mesh.onBorder[v] ? 3 : 6);
  }
}
