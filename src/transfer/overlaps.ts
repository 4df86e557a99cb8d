// The common refinement of two meshes, found by a front that advances over neighbours.
import { checkpoint, type JobOptions } from '../job.js';
import type { Simplices } from '../mesh/simplices.js';
import { NONE } from '../mesh/triangle/handles.js';
import { BoxTree } from '../spatial/box-tree.js';

/** What a cell of the target and one of the source have in common. */
export interface Overlap {
  target: number;
  source: number;
  measure: number;
  /** At `corners * i + j`: the integral of the target's weight i times the source's weight j, and times its own weight j. */
  mixed: Float64Array;
  own: Float64Array;
}

/** Each of the four faces cuts at most four edges of a piece in turn. */
const DEEPEST = 20;

/** Intersects two simplices. Cutting in barycentric weights makes position and stretch irrelevant. */
class Clipper {
  readonly overlap: Overlap;
  private readonly n: number;
  /** A stack of pieces. Each corner of one has its weights in the target, and then those in the source. */
  private readonly pieces: Float64Array;
  private readonly slopes: Float64Array;
  private readonly sums: Float64Array;

  constructor(
    private readonly from: Simplices,
    private readonly to: Simplices,
  ) {
    const n = from.corners;
    this.n = n;
    this.overlap = { target: 0, source: 0, measure: 0, mixed: new Float64Array(n * n), own: new Float64Array(n * n) };
    this.pieces = new Float64Array(2 * n * n * DEEPEST);
    this.slopes = new Float64Array(n * from.dimension);
    this.sums = new Float64Array(2 * n);
  }

  /** Sets `overlap`, and returns the share of `t` that it covers. */
  intersect(t: number, s: number): number {
    const { from, to, n, pieces, slopes, overlap } = this;
    const d = n - 1;
    from.weightGradients(s, slopes);
    for (let j = 0; j < n; j++) {
      let isReached = false;
      for (let i = 0; i < n; i++) {
        const at = d * to.vertices[n * t + i];
        // From a corner of the face, so that a point in the face's plane has exactly no weight as often as can be.
        const base = d * from.vertices[n * s + (j === 0 ? 1 : 0)];
        let weight = 0;
        for (let k = 0; k < d; k++) weight += slopes[d * j + k] * (to.coords[at + k] - from.coords[base + k]);
        pieces[2 * n * i + j] = i === j ? 1 : 0;
        pieces[2 * n * i + n + j] = Math.abs(weight) < 1e-15 ? 0 : weight;
        isReached ||= weight > 1e-15;
      }
      if (!isReached) return 0;
    }
    overlap.target = t;
    overlap.source = s;
    overlap.measure = 0;
    for (let k = 0; k < n * n; k++) overlap.mixed[k] = overlap.own[k] = 0;
    this.clip(0, 0, to.measures[t]);
    return overlap.measure / to.measures[t];
  }

  /** Keeps the part of the piece at `at` where the source's weights from `first` on are not negative. */
  private clip(at: number, first: number, whole: number): void {
    const { n, pieces } = this;
    const stride = 2 * n;
    let measure = whole;
    for (let j = first; j < n; ) {
      let inside = NONE;
      let outside = NONE;
      for (let i = at; i < at + stride * n; i += stride) {
        if (pieces[i + n + j] > 0) inside = i;
        else if (pieces[i + n + j] < 0) outside = i;
      }
      if (outside === NONE) {
        j++;
        continue;
      }
      if (inside === NONE) return;
      // An edge through the face is split there, which makes two pieces.
      const share = pieces[inside + n + j] / (pieces[inside + n + j] - pieces[outside + n + j]);
      const copy = at + stride * n;
      for (let k = 0; k < stride * n; k++) pieces[copy + k] = pieces[at + k];
      for (let k = 0; k < stride; k++) {
        const value = k === n + j ? 0 : pieces[inside + k] + share * (pieces[outside + k] - pieces[inside + k]);
        pieces[outside + k] = pieces[inside + stride * n + k] = value;
      }
      this.clip(copy, j, (1 - share) * measure);
      measure *= share;
    }
    this.add(at, measure);
  }

  private add(at: number, measure: number): void {
    const { n, pieces, sums, overlap } = this;
    const { mixed, own } = overlap;
    const stride = 2 * n;
    overlap.measure += measure;
    for (let k = 0; k < stride; k++) {
      sums[k] = 0;
      for (let i = at; i < at + stride * n; i += stride) sums[k] += pieces[i + k];
    }
    for (let i = 0; i < n; i++) {
      for (let corner = at; corner < at + stride * n; corner += stride) {
        const weight = (measure * (sums[i] + pieces[corner + i])) / (n * (n + 1));
        for (let j = 0; j < n; j++) {
          own[n * i + j] += weight * pieces[corner + j];
          mixed[n * i + j] += weight * pieces[corner + n + j];
        }
      }
    }
  }
}

/** Visits every overlap of two cells. `seeds` has a source cell near each target one. */
export function forEachOverlap(
  from: Simplices,
  to: Simplices,
  seeds: Int32Array,
  job: JobOptions,
  visit: (overlap: Overlap) => void,
): void {
  const { corners, dimension } = from;
  const clipper = new Clipper(from, to);
  const seenBy = new Int32Array(from.cellCount).fill(NONE);
  const front: number[] = [];
  const advance = (t: number): number => {
    let covered = 0;
    for (let s = front.pop(); s !== undefined; s = front.pop()) {
      if (s === NONE || seenBy[s] === t) continue;
      seenBy[s] = t;
      const share = clipper.intersect(t, s);
      if (share === 0) continue;
      covered += share;
      visit(clipper.overlap);
      for (let h = corners * s; h < corners * (s + 1); h++) front.push(from.neighbour(h));
    }
    return covered;
  };

  let tree: BoxTree | undefined;
  const box = new Float64Array(6);
  for (let t = 0; t < to.cellCount; t++) {
    if (t % 8192 === 0) checkpoint(job, 'projecting', to.cellCount, t / to.cellCount);
    front.push(seeds[t]);
    if (advance(t) > 1 - 1e-12) continue;
    // The rest of the cell is outside the source, or beyond a slit or hole that the front cannot cross.
    for (let k = 0; k < dimension; k++) {
      const places = Array.from(
        to.vertices.subarray(corners * t, corners * (t + 1)),
        (v) => to.coords[dimension * v + k],
      );
      [box[k], box[3 + k]] = [Math.min(...places), Math.max(...places)];
    }
    tree ??= new BoxTree(from.coords, from.vertices, corners, dimension);
    tree.find(box, (s) => front.push(s));
    advance(t);
  }
}
