// The largest distance from one mesh to another, by branch and bound. The distance to a single triangle is convex, so
// on a convex piece it is largest at a corner. Pieces are cut along the walls between the triangles until that bound is tight.
import { copyRow, type Point3, point3At, squaredDistanceAt } from '../../geometry/space.js';
import { resized } from '../../lists.js';
import { NONE, type Triangle, triangleOf } from '../../mesh/triangle/handles.js';
import type { Finder } from '../model/finder.js';

export interface HausdorffDistance {
  /** Never below the true distance, and within 1% of it or below the floor, which may have risen. */
  distance: number;
  at: Point3;
  /** For each triangle of the source that passes the limit, its farthest point and the triangle of the target nearest to that. */
  excesses: { source: Triangle; target: Triangle; at: Point3 }[];
}

const SLACK = 1.01;
const MOST_DEPTH = 600;
/**
 * Where faces lie on or cross each other, no wall parts them, and pieces are halved down to the floor. So the floor is
 * doubled after so many pieces for each triangle and so many more, up to a factor.
 */
const [PIECES_PER_TRIANGLE, MORE_PIECES, MOST_RAISE] = [50, 200_000, 256];

/** `floor` is a distance too small to care for. */
export function hausdorffDistance(source: Finder, target: Finder, floor: number, limit = Infinity): HausdorffDistance {
  return new Search(source, target, floor, limit).run();
}

class Search {
  private readonly result: HausdorffDistance;
  /** The largest distance seen at a point, and the largest bound of a piece. */
  private reached: number;
  private bound = -Infinity;
  /** The largest distance seen on the present triangle, once that is above the limit. */
  private excess = 0;
  private readonly highestFloor: number;
  private readonly mostPieces: number;
  private pieces = 0;
  private current: Triangle = 0;
  private points = new Float64Array(3 * 1024);
  private readonly walls: Float64Array;
  private readonly heights = new Float64Array(MOST_DEPTH + 8);

  constructor(
    private readonly source: Finder,
    private readonly target: Finder,
    private floor: number,
    private readonly limit: number,
  ) {
    this.walls = target.walls;
    this.reached = floor;
    this.highestFloor = MOST_RAISE * floor;
    this.mostPieces = (PIECES_PER_TRIANGLE * (source.origins.length + target.origins.length)) / 3 + MORE_PIECES;
    this.result = { distance: 0, at: point3At(source.coords, 0), excesses: [] };
  }

  run(): HausdorffDistance {
    const hints = new Int32Array(this.source.origins.length / 3).fill(NONE);
    for (let root = hints.indexOf(NONE); root >= 0; root = hints.indexOf(NONE, root)) this.probeCentres(root, hints);
    this.coverAll(hints);
    return { ...this.result, distance: Math.max(0, this.bound) };
  }

  /** The centres come first, from neighbour to neighbour, and raise the distance that pieces are held against. */
  private probeCentres(root: Triangle, hints: Int32Array): void {
    const pending = [root];
    hints[root] = this.probeCentre(root, 0);
    while (pending.length > 0) this.probeNeighbours(pending.pop() as Triangle, hints, pending);
  }

  private probeNeighbours(t: Triangle, hints: Int32Array, pending: Triangle[]): void {
    const { twins } = this.source.mesh;
    for (let h = 3 * t; h < 3 * t + 3; h++) {
      const other = triangleOf(twins[h]);
      if (twins[h] === NONE || hints[other] !== NONE) continue;
      hints[other] = this.probeCentre(other, hints[t]);
      pending.push(other);
    }
  }

  private probeCentre(t: Triangle, hint: Triangle): Triangle {
    this.load(t);
    this.centre(0, 3);
    return this.probe(3, hint, false);
  }

  private coverAll(hints: Int32Array): void {
    for (let t = 0; t < hints.length; t++) {
      this.load(t);
      this.cover(0, 3, hints[t], 0);
    }
  }

  private load(t: Triangle): void {
    this.current = t;
    this.excess = 0;
    for (let k = 0; k < 3; k++) copyRow(this.source.coords, this.source.origins[3 * t + k], this.points, k);
  }

  /** Puts the mean of rows `from` to `to` in row `to`. */
  private centre(from: number, to: number): void {
    const { points } = this;
    for (let k = 0; k < 3; k++) {
      let sum = 0;
      for (let i = from; i < to; i++) sum += points[3 * i + k];
      points[3 * to + k] = sum / (to - from);
    }
  }

  /** The bound below which a piece needs no closer look. */
  private enough(): number {
    const enough = Math.max(SLACK * this.reached, this.floor);
    return this.excess > 0 ? Math.max(enough, this.limit) : Math.min(enough, this.limit);
  }

  /** The triangle nearest to a point; the true nearest wherever the distance counts. */
  private probe(i: number, hint: Triangle, notesExcess = true): Triangle {
    const { target, points, result } = this;
    let t = target.walk(points, i, hint, true);
    const counts = this.excess > 0 ? Math.min(this.reached, this.excess) : Math.min(this.reached, this.limit);
    if (target.foot[0] <= counts * counts) return t;
    t = target.search(points, i, t);
    const distance = Math.sqrt(target.foot[0]);
    if (distance > this.reached) [this.reached, result.at] = [distance, point3At(points, i)];
    if (notesExcess && distance > Math.max(this.limit, this.excess)) this.noteExcess(distance, i, t);
    return t;
  }

  private noteExcess(distance: number, i: number, target: Triangle): void {
    const { excesses } = this.result;
    if (this.excess > 0) excesses.pop();
    excesses.push({ source: this.current, target, at: point3At(this.points, i) });
    this.excess = distance;
  }

  /** Bounds the distance on the convex polygon of rows `from` to `to`. The rows after those are free. */
  private cover(from: number, to: number, t: Triangle, depth: number, isNearest = false): void {
    const { target } = this;
    const count = to - from;
    if (++this.pieces > this.mostPieces) [this.pieces, this.floor] = [0, Math.min(this.highestFloor, 2 * this.floor)];
    if (3 * (to + 2 * count + 8) > this.points.length) this.points = resized(this.points, 2 * this.points.length);
    let farthest = from;
    let squared = -1;
    for (let i = from; i < to; i++) {
      target.measure(t, this.points, i);
      if (target.foot[0] <= squared) continue;
      squared = target.foot[0];
      farthest = i;
    }
    const bound = Math.sqrt(squared);
    if (bound > this.enough() && depth < MOST_DEPTH) {
      // Halving now and then keeps a fan of slivers from being peeled off one by one.
      const wall = depth % 12 === 11 ? NONE : this.wallBefore(from, to, t, farthest);
      if (wall !== NONE) {
        const twin = target.mesh.twins[wall];
        this.cut(from, to, t, twin === NONE ? t : triangleOf(twin), depth);
        return;
      }
      // No wall of this triangle crosses the piece: it is far from the surface there, or lies over another triangle.
      this.probe(farthest, t);
      this.centre(from, to);
      const nearest = this.probe(to, t);
      if (bound > this.enough()) {
        if (nearest !== t && !isNearest) {
          this.cover(from, to, nearest, depth, true);
          return;
        }
        if (this.halve(from, to, farthest) > 2e-3 * bound) {
          this.cut(from, to, nearest, nearest, depth);
          return;
        }
      }
    }
    if (bound > this.bound) this.bound = bound;
    // What cannot be shown to be within the limit is mended as if it were beyond.
    if (bound > this.limit && this.excess === 0) this.noteExcess(bound, farthest, t);
  }

  /** The wall of `t` that crosses the piece and has its farthest corner most behind it, with `heights` set; or NONE. */
  private wallBefore(from: number, to: number, t: Triangle, farthest: number): number {
    const least = 1e-3 * this.enough();
    let best = NONE;
    let most = least;
    for (let h = 3 * t; h < 3 * t + 3; h++) {
      const height = this.heightOver(h, farthest);
      if (height <= most) continue;
      for (let i = from; i < to && best !== h; i++) {
        if (this.heightOver(h, i) >= -least) continue;
        best = h;
        most = height;
      }
    }
    if (best !== NONE) for (let i = from; i < to; i++) this.heights[i - from] = this.heightOver(best, i);
    return best;
  }

  private heightOver(h: number, i: number): number {
    const { coords, origins } = this.target;
    const { points, walls } = this;
    const a = 3 * origins[h];
    return (
      walls[3 * h] * (points[3 * i] - coords[a]) +
      walls[3 * h + 1] * (points[3 * i + 1] - coords[a + 1]) +
      walls[3 * h + 2] * (points[3 * i + 2] - coords[a + 2])
    );
  }

  /** Sets `heights` for the plane halfway between a corner and the corner farthest from it, and returns their distance. */
  private halve(from: number, to: number, corner: number): number {
    const { points } = this;
    let other = corner;
    for (let i = from; i < to; i++)
      if (squaredDistanceAt(points, corner, i) > squaredDistanceAt(points, corner, other)) other = i;
    for (let i = from; i < to; i++)
      this.heights[i - from] = squaredDistanceAt(points, other, i) - squaredDistanceAt(points, corner, i);
    return Math.sqrt(squaredDistanceAt(points, corner, other));
  }

  /** Cuts a piece where `heights` is 0, and covers the part below with one triangle and the part above with another. */
  private cut(from: number, to: number, below: Triangle, above: Triangle, depth: number): void {
    const { points, heights } = this;
    const count = to - from;
    const start = to + count + 2;
    let first = to;
    let second = start;
    for (let i = 0; i < count; i++) {
      const j = i + 1 === count ? 0 : i + 1;
      copyRow(points, from + i, points, heights[i] > 0 ? first++ : second++);
      if (heights[i] > 0 === heights[j] > 0 || first > to + count || second > start + count) continue;
      const fraction = heights[i] / (heights[i] - heights[j]);
      for (let k = 0; k < 3; k++)
        points[3 * first + k] =
          points[3 * (from + i) + k] + fraction * (points[3 * (from + j) + k] - points[3 * (from + i) + k]);
      copyRow(points, first++, points, second++);
    }
    this.cover(start, second, below, depth + 1);
    this.cover(to, first, above, depth + 1);
  }
}
