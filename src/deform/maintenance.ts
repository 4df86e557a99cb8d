// Cheng and Jin 2015: flips, REFINE and DECIMATE. The paper's radii serve its proofs; here each insertion and
// deletion is tried first, and judged by the angles that it would give.

import { RingFill } from '../geometry/ring-fill.js';
import { squaredDistanceAt } from '../geometry/space.js';
import { collapseEdge, flipEdge, Star } from '../mesh/triangle/edits.js';
import { type FlipGuard, tryFlip } from '../mesh/triangle/guarded.js';
import {
  type HalfEdge,
  NONE,
  next,
  previous,
  type Triangle,
  triangleOf,
  type Vertex,
} from '../mesh/triangle/handles.js';
import { spokesOf } from '../mesh/triangle/one-ring.js';
import { Facet } from './facet.js';
import type { Samples } from './samples.js';

/** A sample comes in only with angles this much above the wanted ones, so that it does not leave at once. */
const MARGIN = 1.03;
/** A new triangle must face as its corners do, to this cosine, unless those it replaces were worse. */
const GOOD_FIT = 0.5;
/** The same for the mending of a triangle that is well below the wanted angle. */
const URGENT_FIT = 0.1;
/** A deletion that leaves less than this share of the quality would set off an avalanche of others. */
const WORSE = 0.3;
const LARGEST_CAVITY = 16;
const LARGEST_RING = 24;

/** Restores the angles of a mesh whose samples have moved. */
export class MeshMaintenance {
  private readonly suspects: HalfEdge[] = [];
  private readonly poor: Triangle[] = [];
  private readonly star = new Star();
  private readonly fill = new RingFill();
  private readonly ring: Vertex[] = [];
  private readonly one = new Facet();
  private readonly other = new Facet();
  /** The worst quality and fit among the triangles that the edit on trial would remove. */
  private oldQuality = 0.5;
  private oldFit = 0.5;
  private goodFit = GOOD_FIT;

  /** No edit is made among triangles that fit their corners' normals worse than this. */
  leastFit = -1;

  constructor(private readonly samples: Samples) {}

  /** One round. Takes time in proportion to the samples. */
  restore(): void {
    const { samples } = this;
    const { mesh } = samples;
    samples.updateNormals();
    for (let h = 0; h < 3 * mesh.triangleSlots; h++) {
      if (mesh.twins[h] > h && mesh.origins[h] !== NONE && this.flip(h)) this.flipSuspects();
    }
    this.refine();
    this.decimate();
  }

  /** Inserts each waiting sample that has room, or that mends a poor triangle. */
  private refine(): void {
    const { samples } = this;
    for (let p = 0; p < samples.count; p++) {
      if (!samples.isSpare(p)) continue;
      samples.rehome(p);
      if (this.hasRoom(p)) this.tryInsert(p);
    }
  }

  /** A quick test: the edge to the home must not be far shorter than all edges there. */
  private hasRoom(p: Vertex): boolean {
    const { mesh, homes, wanted } = this.samples;
    const gap = squaredDistanceAt(mesh.coords, p, homes[p]) / (wanted * wanted);
    for (let first = mesh.firstAround(homes[p]), h = first; h !== NONE; h = mesh.nextAround(h, first)) {
      if (gap > squaredDistanceAt(mesh.coords, homes[p], mesh.target(h))) return true;
    }
    return false;
  }

  /** Mends each poor triangle by deleting one of its corners. */
  private decimate(): void {
    const { samples, poor, one } = this;
    const { mesh } = samples;
    poor.length = 0;
    for (let t = 0; t < mesh.triangleSlots; t++) if (this.isPoor(t)) poor.push(t);
    for (let t = poor.pop(); t !== undefined; t = poor.pop()) {
      if (!this.isPoor(t)) continue;
      const { ab, bc, ca, quality } = samples.measure(t, one);
      const shortest = Math.min(ab, bc, ca);
      const tip = shortest === ab ? 2 : shortest === bc ? 0 : 1;
      this.goodFit = quality < 0.9 * samples.wanted ? Math.max(this.leastFit, URGENT_FIT) : GOOD_FIT;
      let [best, bestScore] = [NONE, 0];
      for (let k = 0; k < 3; k++) {
        const v = mesh.origins[3 * t + k];
        const score = this.planDeletion(v);
        // Deleting an end of the shortest edge spaces the vertices out, which helps even if it takes further steps.
        const helps = score > quality || (k !== tip && score > WORSE * quality);
        if (helps && score > bestScore) [best, bestScore] = [v, score];
      }
      if (best !== NONE) this.delete(best);
      this.goodFit = GOOD_FIT;
    }
  }

  private isPoor(t: Triangle): boolean {
    const { samples } = this;
    return samples.mesh.hasTriangle(t) && samples.measure(t, this.one).quality < samples.wanted;
  }

  /** A flip must raise the least angle, and each triangle's ball must hold the other's tip. */
  private readonly gainsByFlip: FlipGuard = (a, b, c, d) => {
    const { one, other } = this;
    const { mesh, normals } = this.samples;
    const { coords } = mesh;
    // Two acute angles opposite the edge: it is Delaunay.
    const ab = squaredDistanceAt(coords, a, b);
    if (
      ab <= squaredDistanceAt(coords, a, c) + squaredDistanceAt(coords, b, c) &&
      ab <= squaredDistanceAt(coords, a, d) + squaredDistanceAt(coords, b, d)
    )
      return false;
    if (!one.set(coords, a, b, c).ballHolds(d) && one.span > 0) return false;
    if (!other.set(coords, b, a, d).ballHolds(c) && other.span > 0) return false;
    const quality = Math.min(one.quality, other.quality);
    const fit = Math.min(this.goodFit, one.fit(normals), other.fit(normals));
    if (fit < this.leastFit) return false;
    one.set(coords, a, d, c);
    other.set(coords, b, c, d);
    if (!(Math.min(one.quality, other.quality) > quality * (1 + 1e-9))) return false;
    return !(Math.min(one.fit(normals), other.fit(normals)) < fit);
  };

  private flip(h: HalfEdge): boolean {
    const { samples } = this;
    const diagonal = tryFlip(samples.mesh, h, this.gainsByFlip);
    if (diagonal === NONE) return false;
    this.suspect(triangleOf(diagonal));
    this.suspect(triangleOf(samples.mesh.twins[diagonal]));
    samples.flips++;
    return true;
  }

  private suspect(t: Triangle): void {
    this.suspects.push(3 * t, 3 * t + 1, 3 * t + 2);
    this.poor.push(t);
  }

  /** Ends, because each flip raises the least of the angles that it changes. */
  private flipSuspects(): void {
    const { suspects, samples } = this;
    for (let h = suspects.pop(); h !== undefined; h = suspects.pop())
      if (samples.mesh.origins[h] !== NONE) this.flip(h);
  }

  private noteOld(facet: Facet): void {
    this.oldQuality = Math.min(this.oldQuality, facet.quality);
    this.oldFit = Math.min(this.oldFit, facet.fit(this.samples.normals));
  }

  /** Replaces the triangles whose balls hold `p` by a fan, if the fan has the wanted angles or better ones than they. */
  private tryInsert(p: Vertex): void {
    const { samples, star, one } = this;
    const { mesh, normals } = samples;
    const seed = samples.nearestTriangle(p);
    this.oldQuality = samples.wanted * MARGIN;
    this.oldFit = this.goodFit;
    this.noteOld(samples.measure(seed, one));
    star.clear();
    star.addTriangle(seed);
    for (let h = 3 * seed; h < 3 * seed + 3; h++) this.dig(h, p);
    if (this.oldFit < this.leastFit) return;
    let [x, y, z] = [0, 0, 0];
    for (let i = 0; i < star.rimCount; i++) {
      const [a, b] = [mesh.origins[star.rim[i]], mesh.target(star.rim[i])];
      one.set(mesh.coords, a, b, p);
      if (!(one.quality > this.oldQuality) || Math.min(one.along(normals, a), one.along(normals, b)) < this.oldFit)
        return;
      for (let j = 0; j < i; j++) if (mesh.origins[star.rim[j]] === a) return;
      x += one.nx;
      y += one.ny;
      z += one.nz;
    }
    samples.setNormal(p, x, y, z);
    for (let i = 0; i < star.rimCount; i++) {
      if (one.set(mesh.coords, mesh.origins[star.rim[i]], mesh.target(star.rim[i]), p).along(normals, p) < this.oldFit)
        return;
    }
    star.fill(mesh, p);
    samples.insertions++;
    for (let i = 0; i < star.triangleCount; i++) this.suspect(star.triangles[i]);
    this.flipSuspects();
  }

  /** Grows the cavity of `p` across `h`, or makes `h` a part of its rim. */
  private dig(h: HalfEdge, p: Vertex): void {
    const { samples, star, one } = this;
    const twin = samples.mesh.twins[h];
    if (
      star.triangleCount === LARGEST_CAVITY ||
      samples.isKept(h) ||
      !samples.measure(triangleOf(twin), one).ballHolds(p)
    ) {
      star.addRim(h);
      return;
    }
    this.noteOld(one);
    star.addTriangle(triangleOf(twin));
    this.dig(next(twin), p);
    this.dig(previous(twin), p);
  }

  /** Finds the best triangles to take the place of `v`, and returns their least quality: below 0 if there are none. */
  private planDeletion(v: Vertex): number {
    const { samples, ring, one } = this;
    const { mesh, normals } = samples;
    if (samples.isPinned(v)) return -1;
    ring.length = 0;
    this.oldFit = this.goodFit;
    for (let first = mesh.outgoing[v], h = first; h !== NONE; h = mesh.nextAround(h, first)) {
      ring.push(mesh.target(h));
      this.noteOld(samples.measure(triangleOf(h), one));
    }
    if (ring.length > LARGEST_RING || this.oldFit < this.leastFit) return -1;
    return this.fill.solve(ring.length, (i, k, j) => {
      one.set(mesh.coords, ring[i], ring[k], ring[j]);
      if (Math.min(one.fit(normals), one.along(normals, v)) < this.oldFit) return -1;
      if (j - i === ring.length - 1) return one.quality;
      return one.ca > samples.longest ** 2 || mesh.findEdge(ring[i], ring[j]) !== NONE ? -1 : one.quality;
    });
  }

  /** Flips the planned ears off `v` until three edges are left, and lets it wait at a neighbour. */
  private delete(v: Vertex): void {
    const { samples, ring } = this;
    const { mesh } = samples;
    this.planDeletion(v);
    const ears = this.fill.ears();
    for (const h of spokesOf(mesh, v)) this.suspect(triangleOf(h));
    for (let i = 0; i < ears.length - 3; i += 3) flipEdge(mesh, mesh.findEdge(v, ring[ears[i + 1]]));
    collapseEdge(mesh, mesh.findEdge(v, ring[0]));
    mesh.reclaimVertex(v);
    samples.homes[v] = ring[0];
    samples.deletions++;
    this.flipSuspects();
  }
}
