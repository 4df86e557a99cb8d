// Delaunay refinement after Ruppert (1995) and Chew (1993), with the off-centres of Üngör (2004).
import { cos } from '../geometry/elementary.js';
import { type Box, distance, distanceToSegment, dotAt, extent, pointBetween, resolution } from '../geometry/plane.js';
import { checkpoint, DEFAULT_MAX_CELLS, type JobOptions } from '../job.js';
import { splitEdge } from '../mesh/triangle/edits.js';
import {
  type HalfEdge,
  NONE,
  next,
  previous,
  type Triangle,
  triangleOf,
  type Vertex,
} from '../mesh/triangle/handles.js';
import { sideOf } from '../mesh/triangle/locate.js';
import type { Mesh } from '../mesh/triangle/mesh.js';
import { Cavity } from './cavity.js';
import { isInside, OUTSIDE } from './constrain.js';
import { type Bounds, Criteria, LARGE, type SizeFunction, SKINNY } from './criteria.js';
import { isDelaunay, restoreAround, restoreDelaunay } from './delaunay.js';
import { SharpCorners } from './sharp-corners.js';
import { TriangleQueue } from './triangle-queue.js';

/** Lines that run closer than this fraction of the domain would need over a million cells to keep the angle. */
export const HAIRLINE = 2e-6;

export interface RefinerBounds extends Bounds {
  /** No edge shorter than this is split, or mended for its angles. */
  minEdge?: number;
  /** Takes the place of `minEdge` where it is less. */
  minEdgeAt?: SizeFunction;
}

/** Confines refinement to a part of a mesh that need not be Delaunay or framed. Its border must be lines. */
export interface RefinementScope {
  /** The triangles to begin with. The work spreads to those that it makes. */
  seeds: Iterable<Triangle>;
  /** Whether a skinny triangle, whose shortest edge has this squared length, is to be mended. */
  admits(t: Triangle, shortestSquared: number): boolean;
  maySplit(line: HalfEdge): boolean;
  /** Told of each Steiner point, and of a piece of the line that it has split, or NONE. It may move the point. */
  onInsert(v: Vertex, line: HalfEdge): void;
}

/** Refines the inside of a framed constrained Delaunay mesh in place, or else a scope. `box` holds the domain. */
export class Refiner {
  readonly criteria: Criteria;
  readonly corners: SharpCorners;
  /** False if `maxCells` ended the work. */
  finished = true;
  /** Inside the domain. */
  cells = 0;
  private readonly queue: TriangleQueue;
  private readonly cavity: Cavity;
  private readonly maxCells: number;
  private readonly keyScale: number;
  private readonly hairline: number;
  private readonly rounding: number;
  private readonly leastEdge: number;
  /** Lines to test for conformity. A slot may hold another edge by then, which does no harm. */
  private readonly suspects: HalfEdge[] = [];

  constructor(
    private readonly mesh: Mesh,
    box: Box,
    private readonly bounds: RefinerBounds,
    private readonly job: JobOptions = {},
    private readonly scope?: RefinementScope,
  ) {
    this.queue = new TriangleQueue(mesh.regions.length);
    this.criteria = new Criteria(mesh, bounds);
    this.corners = new SharpCorners(mesh, this.criteria.minAngle);
    const lens = bounds.conform === 'gabriel' ? Math.PI / 2 : Math.PI - 2 * Math.max(this.criteria.minAngle, 0.45);
    this.cavity = new Cavity(mesh, cos(lens));
    this.maxCells = job.maxCells ?? DEFAULT_MAX_CELLS;
    this.keyScale = 1 / extent(box) ** 2;
    this.hairline = HAIRLINE * extent(box);
    this.rounding = 16 * resolution(box);
    this.leastEdge = Math.max(bounds.minEdge ?? 0, this.rounding);
    for (let t = 0; t < mesh.triangleSlots; t++) if (isInside(mesh, t)) this.cells++;
  }

  run(): this {
    const { mesh, queue, suspects, bounds } = this;
    if (bounds.size || bounds.maxAreas?.some(Number.isFinite)) this.divideLines();
    if (this.scope) for (const t of this.scope.seeds) this.review(t);
    else for (let t = 0; t < mesh.triangleSlots; t++) if (mesh.hasTriangle(t)) this.review(t);
    for (let step = 0; ; step++) {
      if (step % 32768 === 0) checkpoint(this.job, 'refining', this.cells);
      const line = suspects.pop();
      const t = line === undefined ? queue.pop() : NONE;
      if (line === undefined && t === NONE) return this;
      if (!this.hasRoom()) return this;
      if (line === undefined) this.mend(t);
      else if (!this.conforms(line) && !this.inHairline(line) && !this.inHairline(mesh.twins[line]))
        this.splitLine(line);
    }
  }

  /** Whether `h` is no line, or a line with the empty circle that was asked for. */
  conforms(h: HalfEdge): boolean {
    const { mesh } = this;
    const twin = mesh.twins[h];
    if (!mesh.isLine(h) || !(isInside(mesh, triangleOf(h)) || isInside(mesh, triangleOf(twin)))) return true;
    const [a, b] = [mesh.origins[h], mesh.origins[twin]];
    if (this.bounds.conform === 'delaunay') return isDelaunay(mesh, h);
    return dotAt(mesh.coords, mesh.apex(h), a, b) >= 0 && dotAt(mesh.coords, mesh.apex(twin), a, b) >= 0;
  }

  private hasRoom(): boolean {
    if (this.cells + 2 > this.maxCells) this.finished = false;
    return this.finished;
  }

  private review(t: Triangle): void {
    const { mesh, criteria } = this;
    const verdict = mesh.regions[t] === OUTSIDE && !this.scope ? 0 : criteria.judge(t);
    // Large triangles go newest first: one front then grows a regular lattice, with fewer seams and cache misses.
    if (verdict === 0) this.queue.remove(t);
    else this.queue.push(t, criteria.shortestSquared * this.keyScale, verdict >= LARGE);
    if (this.bounds.conform) for (let h = 3 * t; h < 3 * t + 3; h++) if (mesh.isLine(h)) this.suspects.push(h);
  }

  private readonly reviewEdge = (h: HalfEdge) => this.review(triangleOf(h));

  private mend(t: Triangle): void {
    const { mesh, criteria, cavity } = this;
    const verdict = criteria.judge(t);
    if (verdict === 0) return;
    if (verdict === SKINNY && this.isExcused(t)) return;
    if (this.scope && this.isFlipped(t)) return;
    criteria.choosePoint(mesh.regions[t]);
    if (cavity.dig(t, criteria)) {
      const v = mesh.addVertex(criteria.x, criteria.y);
      cavity.fill(mesh, v);
      this.scope?.onInsert(v, NONE);
      this.cells += 2;
      for (let i = 0; i < cavity.triangleCount; i++) this.review(cavity.triangles[i]);
    } else if (cavity.obstacle !== NONE && this.splitLine(cavity.obstacle)) this.review(t);
    else if (verdict & LARGE) this.splitLongestLine(t);
  }

  /** Makes the edges of a triangle Delaunay, and tells whether that changed it. */
  private isFlipped(t: Triangle): boolean {
    let flipped = false;
    restoreDelaunay(this.mesh, [3 * t, 3 * t + 1, 3 * t + 2], (h) => {
      flipped = true;
      this.reviewEdge(h);
    });
    return flipped;
  }

  private isExcused(t: Triangle): boolean {
    const { shortest, shortestSquared } = this.criteria;
    if (this.scope) return !this.scope.admits(t, shortestSquared);
    if (shortestSquared < this.leastEdge ** 2 && this.isTooShort(shortest, Math.sqrt(shortestSquared))) return true;
    const { edgeFlags } = this.mesh;
    const h = 3 * t;
    if ((edgeFlags[h] | edgeFlags[h + 1] | edgeFlags[h + 2]) !== 0) {
      if (this.inHairline(h) || this.inHairline(h + 1) || this.inHairline(h + 2)) return true;
    }
    return this.corners.protects(shortest);
  }

  /** Whether a length below `minEdge` is too short at edge `h`, too. */
  private isTooShort(h: HalfEdge, length: number): boolean {
    const { mesh, bounds } = this;
    if (!bounds.minEdgeAt || length < this.rounding) return true;
    return length < bounds.minEdgeAt(...pointBetween(mesh.coords, mesh.origins[h], mesh.target(h), 0.5));
  }

  private splitLongestLine(t: Triangle): void {
    const { mesh } = this;
    const length = (h: HalfEdge) => distance(mesh.coords, mesh.origins[h], mesh.target(h));
    const [longest] = [3 * t, 3 * t + 1, 3 * t + 2].sort((g, h) => length(h) - length(g));
    if (mesh.isLine(longest)) this.splitLine(longest);
  }

  /** Whether `h` is a line with another running along it, very close, on the side of its triangle. */
  private inHairline(h: HalfEdge): boolean {
    const { mesh, hairline } = this;
    if (!mesh.isLine(h)) return false;
    const { coords } = mesh;
    const length = distance(coords, mesh.origins[h], mesh.target(h));
    const width = Math.min(hairline, length / 16);
    const isClose = (v: Vertex) => Math.abs(sideOf(mesh, h, coords[2 * v], coords[2 * v + 1])) < width * length;
    const apex = mesh.apex(h);
    if (!isClose(apex)) return false;
    for (let first = mesh.firstAround(apex), g = first; g !== NONE; g = mesh.nextAround(g, first)) {
      const end = mesh.target(g);
      if (!mesh.isLine(g) || !isClose(end) || distance(coords, apex, end) < 16 * width) continue;
      // The other line must lie beside this one, not merely continue it.
      const [x, y] = pointBetween(coords, apex, end, 0.5);
      const [mx, my] = pointBetween(coords, mesh.origins[h], mesh.target(h), 0.5);
      if (distanceToSegment(coords, mesh.origins[h], mesh.target(h), x, y) < width) return true;
      if (distanceToSegment(coords, apex, end, mx, my) < width) return true;
    }
    return false;
  }

  /** Cuts each line into equal pieces of about the target length. */
  private divideLines(): void {
    const { mesh, criteria } = this;
    const pending: Vertex[] = [];
    for (let h = 0; h < 3 * mesh.triangleSlots; h++) {
      if (mesh.isFirstHalf(h) && mesh.isLine(h)) pending.push(mesh.origins[h], mesh.target(h));
    }
    while (pending.length > 0) {
      const b = pending.pop() as Vertex;
      const a = pending.pop() as Vertex;
      const h = mesh.findEdge(a, b);
      const [x, y] = pointBetween(mesh.coords, a, b, 0.5);
      const left = mesh.regions[triangleOf(h)];
      const right = mesh.regions[triangleOf(mesh.twins[h])];
      let target = left === OUTSIDE ? Infinity : criteria.targetLength(x, y, left);
      if (right !== OUTSIDE && right !== left) target = Math.min(target, criteria.targetLength(x, y, right));
      const pieces = Math.floor(distance(mesh.coords, a, b) / target + 0.72);
      if (pieces < 2) continue;
      if (!this.hasRoom()) return;
      const fraction = this.corners.facingPoint(h, criteria.minAngle) ?? Math.floor(pieces / 2) / pieces;
      const v = this.splitLineAt(h, fraction);
      if (v !== NONE) pending.push(a, v, v, b);
    }
  }

  private splitLine(h: HalfEdge): boolean {
    if (this.scope?.maySplit(h) === false) return false;
    return this.splitLineAt(h, this.corners.facingPoint(h) ?? 0.5, this.reviewEdge) !== NONE;
  }

  private splitLineAt(h: HalfEdge, fraction: number, onChange?: (h: HalfEdge) => void): Vertex {
    const { mesh } = this;
    const twin = mesh.twins[h];
    const a = mesh.origins[h];
    const b = mesh.target(h);
    const piece = Math.min(fraction, 1 - fraction) * distance(mesh.coords, a, b);
    if (piece < this.leastEdge && this.isTooShort(h, piece)) return NONE;
    // Rounding puts the point just off the line, which a thin enough neighbour cannot take.
    const [x, y] = pointBetween(mesh.coords, a, b, fraction);
    const fits = (half: HalfEdge) => sideOf(mesh, next(half), x, y) > 0 && sideOf(mesh, previous(half), x, y) > 0;
    if (!fits(h) || (twin !== NONE && !fits(twin))) return NONE;
    this.cells += Number(isInside(mesh, triangleOf(h))) + Number(twin !== NONE && isInside(mesh, triangleOf(twin)));
    const v = splitEdge(mesh, h, fraction);
    this.corners.noteSplit(v, a, b);
    if (this.scope) {
      restoreAround(mesh, v);
      this.scope.onInsert(v, mesh.findEdge(v, b));
    }
    restoreAround(mesh, v, onChange);
    return v;
  }
}
