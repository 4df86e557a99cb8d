// New samples where the surface has stretched or bent. The paper adds none.

import { hypot } from '../geometry/elementary.js';
import { dotRows, type Point3, squaredDistanceAt } from '../geometry/space.js';
import { addTo } from '../lists.js';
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
import { neighboursOf } from '../mesh/triangle/one-ring.js';
import { Facet } from './facet.js';
import { alongBorder, type Blend, blended, onSurface } from './interpolant.js';
import { isSound, NEW, qualityOf } from './patch.js';
import type { Origin, Paths } from './paths.js';
import { type Samples, SMOOTH_FIT } from './samples.js';

/** An added sample, as a weighted sum of earlier ones. */
export interface Stencil extends Blend {
  sample: Vertex;
}

/** The cosine of 26°: the most that the normal may turn along an edge. */
const BEND = 0.9;
/** The surface may bulge over an edge by this share of the first mean edge, or thrice what it did. This keeps volume. */
const SAG = 0.03;
/** In mean edges of the first mesh: no edge is split below this, or the second to hold ε or an angle. */
const [FINEST, FINEST_OF_ALL] = [0.3, 0.02];
/** Likewise: an edge at a crease is split above this. The crease itself is not resolved. */
const AT_CREASE = 0.8;
/** A triangle is split at this share of the ε to be held, which leaves room for the next move. */
const EPSILON_MARGIN = 0.85;
/** A triangle below this share of the wanted quality is thin. */
const THIN = 0.85;

/** Adds samples, so that a mesh stays about as fine as it was at first, and finer where it bends. */
export class Resampler {
  /** One for each added sample, in the order of their making. */
  readonly stencils: Stencil[] = [];
  /** The record of the motion, while that is by velocities. */
  paths: Paths | undefined;
  private readonly waiting = new Map<Vertex, Vertex[]>();
  private readonly facet = new Facet();
  /** The mean edge of the first mesh. */
  readonly mean: number;
  private readonly longest: number;
  private readonly sag: number;

  constructor(
    private readonly samples: Samples,
    private readonly epsilon?: number,
  ) {
    const { mean, longest } = samples.edgeLengths();
    this.mean = mean;
    this.longest = Math.max(longest, 2.5 * mean);
    samples.longest = 2 * this.longest;
    const edges = [...samples.mesh.origins.keys()].filter(
      (h) => h < 3 * samples.mesh.triangleSlots && samples.mesh.isFirstHalf(h),
    );
    this.sag = Math.max(SAG * mean, (3 * edges.reduce((sum, h) => sum + this.sagOf(h), 0)) / edges.length);
  }

  /** Splits the edges that are too long or too bent, unless there is a sample near their middle. */
  splitLongEdges(): void {
    const { samples, mean } = this;
    const { mesh, count: old } = samples;
    this.listWaiting();
    for (let h = 0, end = 3 * mesh.triangleSlots; h < end; h++) {
      if (!mesh.isFirstHalf(h)) continue;
      const a = mesh.origins[h];
      const b = mesh.target(h);
      const size = squaredDistanceAt(mesh.coords, a, b);
      const facing = dotRows(samples.normals, a, samples.normals, b);
      if (size <= this.longest ** 2 && facing >= BEND && this.sagOf(h) <= this.sag) continue;
      const isAtCrease = this.isAtCrease(h);
      if (size > ((isAtCrease ? AT_CREASE : FINEST) * mean) ** 2 && !this.isCrowded(h, isAtCrease ? 0 : size, old))
        this.split(h);
    }
  }

  /** Splits the longest side of each triangle that is near the ε to be held. Returns how many there were. */
  splitForEpsilon(): number {
    const { samples, epsilon = Infinity } = this;
    const leastFit = Math.sqrt(1 - (EPSILON_MARGIN * epsilon) ** 2);
    return this.splitLongestSides(true, (facet, h) => facet.fit(samples.normals) < leastFit && !this.isAtCrease(h));
  }

  /** Likewise for thin triangles that mending has left, or for the larger ones beyond them: it then has more choice. */
  splitThin(isFarOff: boolean): number {
    const thin = THIN * this.samples.wanted;
    const { origins } = this.samples.mesh;
    const isInner = (h: HalfEdge) => [h, next(h), previous(h)].every((side) => !this.samples.isPinned(origins[side]));
    return this.splitLongestSides(isFarOff, (facet, h) => facet.quality < thin && isInner(h));
  }

  /** Likewise for triangles that cross, as the two sides of a curved sheet do where it is thinner than they bulge. */
  splitCrossed(triangles: Triangle[]): number {
    const crossed = new Set(triangles);
    return this.splitLongestSides(
      false,
      ({ ab, bc, ca }, h) => crossed.has(triangleOf(h)) && Math.max(ab, bc, ca) > (FINEST * this.mean) ** 2,
    );
  }

  private splitLongestSides(isFarOff: boolean, isDue: (facet: Facet, longest: HalfEdge) => boolean): number {
    const { samples } = this;
    const { mesh, count: old } = samples;
    const facet = new Facet();
    this.listWaiting();
    const squaredLength = (h: HalfEdge) => squaredDistanceAt(mesh.coords, mesh.origins[h], mesh.target(h));
    for (let t = 0, slots = mesh.triangleSlots; t < slots; t++) {
      if (!mesh.hasTriangle(t)) continue;
      const h = this.longestSide(t, facet);
      if (squaredLength(h) <= (FINEST_OF_ALL * this.mean) ** 2 || !isDue(facet, h)) continue;
      // Rivara's path to an edge that is the longest on both sides: a split there leaves no thin triangle.
      let end = h;
      while (isFarOff && mesh.twins[end] !== NONE) {
        const further = this.longestSide(triangleOf(mesh.twins[end]), facet);
        if (squaredLength(further) <= squaredLength(end)) break;
        end = further;
      }
      if (!this.isCrowded(end, 0, old)) this.split(end, true);
    }
    return samples.count - old;
  }

  private longestSide(t: Triangle, facet: Facet): HalfEdge {
    const { ab, bc, ca } = this.samples.measure(t, facet);
    return 3 * t + (ab >= bc && ab >= ca ? 0 : bc >= ca ? 1 : 2);
  }

  /** How far the surface bulges over an edge, judged by the normals at its ends. */
  private sagOf(h: HalfEdge): number {
    const { mesh, normals } = this.samples;
    const [a, b] = [mesh.origins[h], mesh.target(h)];
    return Math.sqrt(squaredDistanceAt(mesh.coords, a, b) * squaredDistanceAt(normals, a, b)) / 8;
  }

  private listWaiting(): void {
    const { samples, waiting } = this;
    waiting.clear();
    for (let p = 0; p < samples.count; p++) if (samples.isSpare(p)) addTo(waiting, samples.rehome(p), p);
  }

  private isAtCrease(h: HalfEdge): boolean {
    const { samples, facet } = this;
    return [h, samples.mesh.twins[h]].some(
      (half) => half !== NONE && samples.measure(triangleOf(half), facet).fit(samples.normals) < SMOOTH_FIT,
    );
  }

  /** Adds a vertex over the middle of an edge, unless that would fold the mesh. */
  private split(h: HalfEdge, isUrgent = false): void {
    const { samples, paths } = this;
    const { mesh, normals } = samples;
    const [a, b] = [mesh.origins[h], mesh.target(h)];
    const halves = { sources: [a, b], weights: [0.5, 0.5] };
    const isAtCrease = this.isAtCrease(h);
    const found = paths && !samples.isKept(h) ? this.onPath(h, paths, isAtCrease, isUrgent) : undefined;
    if (found === 'unsound') return;
    const { origin, exact } = found ?? {};
    const onBorder = mesh.twins[h] === NONE ? alongBorder(mesh, h) : undefined;
    const sample = splitEdge(mesh, h);
    samples.grow();
    const [x, y, z] = [0, 1, 2].map((k) => normals[3 * a + k] + normals[3 * b + k]);
    samples.setNormal(sample, x, y, z);
    const fitted = () => onSurface(samples, sample, neighboursOf(mesh, sample), samples.gap(a, b), this.waiting);
    const blend = onBorder ?? (exact ? undefined : fitted()) ?? halves;
    mesh.coords.set(exact ?? blended(mesh.coords, blend), 3 * sample);
    paths?.note(sample, origin ?? paths.blend(blend));
    this.stencils.push({ sample, ...blend });
  }

  /** A point of the true surface at which to split an inner edge; undefined if the motion cannot be followed. */
  private onPath(h: HalfEdge, paths: Paths, isAtCrease: boolean, isUrgent: boolean) {
    const { mesh, wanted } = this.samples;
    let best: { origin: Origin; exact: Point3 } | undefined;
    let bestQuality = 0.3 * wanted;
    const [a, b] = [mesh.origins[h], mesh.target(h)];
    const middle = blended(mesh.coords, { sources: [a, b], weights: [0.5, 0.5] });
    // The way between the origins is stretched unevenly, and across a rim it leads far out. To mend a thin triangle,
    // a point on either face of the sheet serves too.
    const tries = [0.5, 0.35, 0.65, 0.2, 0.8].map((share) => () => paths.between(a, b, share));
    if (isUrgent) tries.push(...[a, b].map((end) => () => paths.towards(end, middle)));
    for (const find of tries) {
      const origin = find();
      const exact = paths.follow(origin);
      if (!exact) return undefined;
      const quality = this.qualityAt(h, exact, isAtCrease);
      if (quality > bestQuality) [best, bestQuality] = [{ origin, exact }, quality];
      if (bestQuality > 0.7 * wanted) break;
    }
    return best ?? 'unsound';
  }

  /** How good a split of the inner edge `h` at a point would be: 0 if it folds the mesh. */
  private qualityAt(h: HalfEdge, point: Point3, isAtCrease: boolean): number {
    const { samples } = this;
    const { mesh } = samples;
    const [a, b, c, d] = [mesh.origins[h], mesh.target(h), mesh.apex(h), mesh.apex(mesh.twins[h])];
    const miss =
      hypot(...point.map((x, k) => x - (mesh.coords[3 * a + k] + mesh.coords[3 * b + k]) / 2)) / samples.gap(a, b);
    if (miss < 0.1 && !isAtCrease) return 1;
    const added = [
      [a, NEW, c],
      [NEW, b, c],
      [b, NEW, d],
      [NEW, a, d],
    ];
    const patch = { removed: [h, mesh.twins[h]].map(triangleOf), added, point };
    return miss < 1 && isSound(samples, patch) ? qualityOf(samples, patch) : 0;
  }

  /** Whether a sample lies near the middle of an inner edge, or a triangle beside it has a corner from `old` on. */
  private isCrowded(h: HalfEdge, size: number, old: number): boolean {
    const { mesh } = this.samples;
    const [a, b, twin] = [mesh.origins[h], mesh.target(h), mesh.twins[h]];
    if (twin === NONE) return false;
    // Within a quarter of the edge from its middle, by Apollonius's theorem.
    const isNear = (p: Vertex) =>
      squaredDistanceAt(mesh.coords, p, a) + squaredDistanceAt(mesh.coords, p, b) < 0.625 * size;
    return [a, b, mesh.apex(h), mesh.apex(twin)].some(
      (v) => v >= old || isNear(v) || this.waiting.get(v)?.some(isNear),
    );
  }
}
