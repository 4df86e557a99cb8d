// Edits that are tried before they are made: none leaves the envelope, or makes a triangle worse than it is told to.

import { collapseEdge, splitEdge } from '../../mesh/triangle/edits.js';
import { tryCollapse, tryFlip, tryMove } from '../../mesh/triangle/guarded.js';
import { type HalfEdge, NONE, next, previous, triangleOf, type Vertex } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { neighboursOf, spokesOf } from '../../mesh/triangle/one-ring.js';
import { heightOf } from '../sides.js';
import { type Embedding, INVERTED } from '../sizing/embedding.js';
import type { Envelope } from './envelope.js';
import { Plan } from './plan.js';

/** An edit for the better must gain this factor, so that edits come to rest. */
const GAIN = 1.02;
/** A collapse that misses the tolerance by no more than this factor is worth a search for a better place. */
const NEAR_MISS = 1.4;
/** No vertex is moved for an error below this fraction of the tolerance. */
const SMALL_ERROR = 0.3;
/** The cosine of the tilt up to which a triangle's folds are the surface's own. */
const TRUE_TO_SURFACE = 0.95;

export class Editor {
  readonly mesh: Mesh;
  /** After a `collapse` that failed: whether it missed the tolerance so far that no other place will do. */
  isHopeless = false;
  private readonly plan: Plan;
  private readonly step = new Float64Array(3);

  /** A triangle's score is the sine of its least angle in space if `byAngle`, and else its quality in 6D. */
  constructor(
    readonly embedding: Embedding,
    readonly envelope: Envelope | undefined,
    readonly byAngle: boolean,
    /** An edge between two of these vertices is neither flipped nor split. */
    private readonly kept?: Uint8Array,
  ) {
    this.mesh = embedding.mesh;
    this.plan = new Plan(this.mesh);
  }

  score(a: Vertex, b: Vertex, c: Vertex, span = this.embedding.span(a, b, c)): number {
    const { embedding } = this;
    // Coarse meshes are held to obtuse angles of about 175°.
    return this.byAngle
      ? embedding.leastSine(a, b, c, span)
      : Math.min(embedding.qualityOf(span), INVERTED + 2 * span.obtuseSine);
  }

  worstAround(v: Vertex): number {
    const { mesh } = this;
    let worst = Infinity;
    for (let first = mesh.firstAround(v), h = first; h !== NONE; h = mesh.nextAround(h, first))
      worst = Math.min(worst, this.score(v, mesh.target(h), mesh.apex(h)));
    return worst;
  }

  /**
   * Merges the ends of an edge, a `fraction` of the way along it, if no new score is below `floor`. With `searches`, other
   * places are tried after a near miss. Returns the vertex that is left, or NONE.
   */
  collapse(h: HalfEdge, fraction: number, floor: number, searches = false): Vertex {
    const { mesh, embedding, plan, envelope } = this;
    const a = mesh.origins[h];
    const b = mesh.target(h);
    this.isHopeless = false;
    if ((fraction > 0 && !embedding.isFree(a, h)) || (fraction < 1 && !embedding.isFree(b, h))) return NONE;
    const kept = fraction < 0.5 ? a : b;
    const guard = () =>
      this.placesMerged(kept, a + b - kept, Math.min(fraction, 1 - fraction), floor, searches) ? kept : NONE;
    embedding.save(kept);
    if (tryCollapse(mesh, h, guard, embedding.features) === NONE) {
      embedding.restore(kept);
      return NONE;
    }
    envelope?.release(plan);
    envelope?.distribute(plan.clear().addStar(kept));
    return kept;
  }

  /** Plans a collapse, moves the saved vertex `kept` a `fraction` of the way to `lost`, and tells whether that will do. */
  private placesMerged(kept: Vertex, lost: Vertex, fraction: number, floor: number, searches: boolean): boolean {
    const { mesh, embedding, plan, step, envelope } = this;
    const moves = fraction > 0;
    plan.clear().addStar(lost, kept, kept);
    if (moves) plan.addStar(kept, kept, lost);
    if (plan.triangleCount === 0) return false;
    for (let k = 0; k < 3; k++) step[k] = mesh.coords[3 * lost + k] - mesh.coords[3 * kept + k];
    if ((moves && !embedding.moveBy(kept, step, fraction)) || !this.isAbove(floor)) return false;
    if (!envelope) return true;
    envelope.hold(plan);
    const { tolerance } = envelope;
    const mayMove = searches && moves && embedding.isSmooth(kept);
    const error = envelope.error(plan, moves ? NEAR_MISS * tolerance : tolerance, tolerance);
    this.isHopeless = error === Infinity && moves && embedding.isSmooth(kept) && embedding.isSmooth(lost);
    if (error <= tolerance || error === Infinity || !mayMove) return error <= tolerance;
    const home = mesh.coords.slice(3 * kept, 3 * kept + 3);
    embedding.restore(kept);
    return this.search(kept, home, error, floor);
  }

  /** Flips an edge if that raises the worse score. Returns the new edge, or NONE. */
  flipForShape(h: HalfEdge): HalfEdge {
    return this.flip(h, () => {
      this.plan.clear().addPair(h, false);
      const before = this.worstPlanned();
      this.plan.clear().addPair(h, true);
      return this.isAbove(1.001 * before) && this.isWithin();
    });
  }

  /** Flips an edge if that lowers the error. */
  flipForError(h: HalfEdge, floor: number, envelope: Envelope): HalfEdge {
    const { plan } = this;
    return this.flip(h, () => {
      plan.clear().addPair(h, true);
      if (!this.isAbove(floor)) return false;
      envelope.hold(plan);
      const after = envelope.error(plan, envelope.tolerance, 0);
      const bound = GAIN * after + 1e-3 * envelope.tolerance;
      return after < Infinity && !envelope.isWithin(plan.clear().addPair(h, false), bound);
    });
  }

  /** Moves a vertex toward the centre of its neighbours, or with `insists` toward any of them, if that raises the worst score. */
  moveForShape(v: Vertex, insists: boolean): boolean {
    const { embedding, step, plan } = this;
    if (embedding.features.isPinned(v)) return false;
    plan.clear().addStar(v);
    const floor = GAIN * this.worstPlanned();
    embedding.stepToCentre(v, step);
    const passes = () => this.isAbove(floor) && this.isWithin();
    let moved = tryMove(embedding, v, step, [1, 0.4], passes);
    for (let i = 0; insists && !moved && i < plan.edgeCount; i++)
      moved = this.aimAt(v, plan.edges[3 * i + 1]) && tryMove(embedding, v, step, [0.12, -0.12], passes);
    return this.finishMove(moved);
  }

  /** Moves a vertex if that lowers the error round it. */
  moveForError(v: Vertex, floor: number, envelope: Envelope): boolean {
    const { embedding, plan, step } = this;
    if (embedding.features.isPinned(v)) return false;
    envelope.hold(plan.clear().addStar(v));
    const { tolerance } = envelope;
    const error = Math.min(envelope.error(plan, 2 * tolerance, SMALL_ERROR * tolerance), tolerance);
    if (error <= SMALL_ERROR * tolerance) return false;
    const least = Math.min(floor, this.worstPlanned());
    for (let k = 0; k < 3; k++) step[k] = envelope.worstAt[k] - this.mesh.coords[3 * v + k];
    const passes = () => this.isAbove(least) && envelope.isWithin(plan, error / GAIN);
    return this.finishMove(tryMove(embedding, v, step, [0.3, 0.1], passes));
  }

  /** Splits an edge at the surface point nearest to its middle, or to `at`. If `forced`, whatever comes of it. */
  split(h: HalfEdge, forced = false, at?: ArrayLike<number>): Vertex {
    const { mesh, embedding, plan, envelope } = this;
    if ((mesh.isLine(h) && embedding.features.isFrozen(h)) || this.isKept(h)) return NONE;
    const a = mesh.origins[h];
    const b = mesh.target(h);
    plan.clear().addPair(h, false);
    const floor = this.worstPlanned() < INVERTED ? 0 : INVERTED;
    envelope?.hold(plan);
    envelope?.release(plan);
    const v = splitEdge(mesh, h);
    if (at) mesh.coords.set(at, 3 * v);
    embedding.project(v, a);
    plan.clear().addStar(v);
    const passes =
      !embedding.isLost &&
      !this.isFlatAround(v) &&
      this.isAbove(forced ? floor / 2 : floor, forced) &&
      (forced || !envelope || envelope.isWithin(plan, envelope.tolerance));
    if (!passes) {
      collapseEdge(mesh, mesh.findEdge(v, a), a);
      plan.clear().addPair(mesh.findEdge(a, b), false);
    }
    envelope?.distribute(plan);
    return passes ? v : NONE;
  }

  /** Brings the envelope up to date after `v` was added or moved by other means. */
  noteEdit(v: Vertex): void {
    this.envelope?.hold(this.plan.clear().addStar(v));
    this.finishMove(true);
  }

  /** Flips and moves beside the pinned vertices of curves, which have been moved or added without regard to shape. */
  smoothBesidePins(): void {
    const { mesh, embedding } = this;
    for (let v = 0; v < mesh.vertexSlots; v++) {
      if (mesh.outgoing[v] === NONE || !embedding.features.isPinned(v)) continue;
      this.flipAround(v);
      for (const w of neighboursOf(mesh, v)) this.moveForShape(w, false);
    }
  }

  /** Flips for shape outward from a vertex, and tells of each new edge. */
  flipAround(v: Vertex, onFlip?: (h: HalfEdge) => void): void {
    const { mesh } = this;
    const pending = spokesOf(mesh, v).flatMap((h) => [h, next(h)]);
    for (let h = pending.pop(), left = 200; h !== undefined && left > 0; h = pending.pop()) {
      const flipped = this.flipForShape(h);
      if (flipped === NONE) continue;
      left--;
      onFlip?.(flipped);
      pending.push(next(flipped), previous(flipped), next(mesh.twins[flipped]), previous(mesh.twins[flipped]));
    }
  }

  /** Walks a merged vertex from `home` toward the place of the largest error until that is within the tolerance. */
  private search(v: Vertex, home: Float64Array, from: number, floor: number): boolean {
    const { embedding, step, plan } = this;
    const envelope = this.envelope as Envelope;
    const origin = this.mesh.coords.slice(3 * v, 3 * v + 3);
    const worst = envelope.worstAt.slice();
    for (let tries = 0, fraction = 0.25, error = from; tries < 5; tries++) {
      for (let k = 0; k < 3; k++) step[k] = home[k] + fraction * (worst[k] - home[k]) - origin[k];
      const trial =
        embedding.moveBy(v, step, 1) && this.isAbove(floor)
          ? envelope.error(plan, error, envelope.tolerance)
          : Infinity;
      if (trial <= envelope.tolerance) return true;
      if (trial < error) {
        error = trial;
        home.set(this.mesh.coords.subarray(3 * v, 3 * v + 3));
        worst.set(envelope.worstAt);
      } else fraction /= 2.5;
      if (fraction < 0.05) break;
    }
    return false;
  }

  private isKept(h: HalfEdge): boolean {
    const { kept, mesh } = this;
    const higher = Math.max(mesh.origins[h], mesh.target(h));
    return kept !== undefined && higher < kept.length && kept[mesh.origins[h]] + kept[mesh.target(h)] === 2;
  }

  private aimAt(v: Vertex, w: Vertex): boolean {
    const { mesh } = this;
    for (let k = 0; k < 3; k++) this.step[k] = mesh.coords[3 * w + k] - mesh.coords[3 * v + k];
    return this.embedding.isFree(v, mesh.findEdge(v, w));
  }

  private finishMove(moved: boolean): boolean {
    if (moved) {
      this.envelope?.release(this.plan);
      this.envelope?.distribute(this.plan);
    }
    return moved;
  }

  private flip(h: HalfEdge, guard: () => boolean): HalfEdge {
    const flipped = this.isKept(h) ? NONE : tryFlip(this.mesh, h, guard);
    if (flipped === NONE) return NONE;
    this.envelope?.release(this.plan);
    this.envelope?.distribute(this.plan.clear().addPair(flipped, false));
    return flipped;
  }

  /** A vertex that is pushed against the edge of its patch can land on a neighbour, or in line with two. */
  private isFlatAround(v: Vertex): boolean {
    const least = 1e-6 * this.embedding.surface.leastRadius;
    return spokesOf(this.mesh, v).some((h) => heightOf(this.mesh, triangleOf(h)) < least);
  }

  private isWithin(): boolean {
    const { envelope, plan } = this;
    envelope?.hold(plan);
    return !envelope || envelope.isWithin(plan, envelope.tolerance);
  }

  /** Whether no planned triangle scores below `floor`, or is tilted into a fold. */
  private isAbove(floor: number, mayFold = false): boolean {
    const { plan, embedding } = this;
    const { corners } = plan;
    for (let i = 0; i < 3 * plan.triangleCount; i += 3) {
      const span = embedding.span(corners[i], corners[i + 1], corners[i + 2]);
      if (this.score(corners[i], corners[i + 1], corners[i + 2], span) < floor) return false;
      if (!mayFold && span.tilt < TRUE_TO_SURFACE && plan.foldsAt(i / 3)) return false;
    }
    return true;
  }

  private worstPlanned(): number {
    const { corners, triangleCount } = this.plan;
    let worst = 1;
    for (let i = 0; i < 3 * triangleCount; i += 3)
      worst = Math.min(worst, this.score(corners[i], corners[i + 1], corners[i + 2]));
    return worst;
  }
}
