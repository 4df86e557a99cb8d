import { atan2, sin } from '../geometry/elementary.js';
import { DEGREE } from '../geometry/plane.js';
import { normalise, squaredDistanceAt } from '../geometry/space.js';
import { resized } from '../lists.js';
import { type HalfEdge, NONE, previous, type Triangle, triangleOf, type Vertex } from '../mesh/triangle/handles.js';
import type { Mesh } from '../mesh/triangle/mesh.js';
import { Facet } from './facet.js';

/** A triangle whose normal has a smaller cosine to that of a corner lies at a crease. */
export const SMOOTH_FIT = 0.5;

/**
 * A mesh on some of the samples of a surface. Each sample has a vertex slot of its own, whether or not it is in a
 * triangle, so its position and attributes never move. The mesh is never compacted.
 */
export class Samples {
  /** For a waiting sample, a vertex near it: the nearest, after `rehome`. */
  homes: Int32Array;
  /** Unit normals of the vertices. */
  normals: Float64Array;
  /** The sine of the least angle that is wanted. */
  readonly wanted: number;
  /** Samples that a change of topology has taken off the surface. They wait for good. */
  retired = new Set<Vertex>();
  /** No deletion makes an edge longer than this, so that one cannot set off the next until a whole part is gone. */
  longest = Infinity;
  flips = 0;
  insertions = 0;
  deletions = 0;
  /** What `nearestTriangle` found: the squared distance. */
  squaredGap = 0.5;
  private readonly facet = new Facet();

  constructor(
    public mesh: Mesh,
    minAngle: number,
  ) {
    this.homes = new Int32Array(mesh.vertexSlots);
    this.normals = new Float64Array(3 * mesh.vertexSlots);
    this.wanted = sin(minAngle * DEGREE);
  }

  get count(): number {
    return this.mesh.vertexSlots;
  }

  isWaiting(p: Vertex): boolean {
    return this.mesh.outgoing[p] === NONE;
  }

  /** Whether a sample waits, and may still come in. */
  isSpare(p: Vertex): boolean {
    return this.isWaiting(p) && !(this.retired.size > 0 && this.retired.has(p));
  }

  gap(p: Vertex, q: Vertex): number {
    return Math.sqrt(squaredDistanceAt(this.mesh.coords, p, q));
  }

  edgeLengths(): { mean: number; longest: number } {
    const { mesh } = this;
    let [sum, count, longest] = [0, 0, 0];
    for (let h = 0; h < 3 * mesh.triangleSlots; h++) {
      if (!mesh.isFirstHalf(h)) continue;
      const length = this.gap(mesh.origins[h], mesh.target(h));
      longest = Math.max(longest, length);
      sum += length;
      count++;
    }
    return { mean: sum / count, longest };
  }

  /** A vertex on the border, on a line or between regions is never deleted. */
  isPinned(v: Vertex): boolean {
    const { mesh } = this;
    if (mesh.onBorder[v]) return true;
    for (let first = mesh.outgoing[v], h = first; h !== NONE; h = mesh.nextAround(h, first)) {
      if (this.isKept(h)) return true;
    }
    return false;
  }

  /** An edge on the border, on a line or between regions is never removed. */
  isKept(h: HalfEdge): boolean {
    const { twins, regions, edgeFlags } = this.mesh;
    return twins[h] === NONE || edgeFlags[h] !== 0 || regions[triangleOf(h)] !== regions[triangleOf(twins[h])];
  }

  /** Measures triangle `t` into `facet`. */
  measure(t: Triangle, facet: Facet): Facet {
    const { coords, origins } = this.mesh;
    return facet.set(coords, origins[3 * t], origins[3 * t + 1], origins[3 * t + 2]);
  }

  /** Makes room for samples that were added to the mesh. */
  grow(): void {
    if (this.homes.length >= this.count) return;
    this.homes = resized(this.homes, this.mesh.outgoing.length);
    this.normals = resized(this.normals, 3 * this.homes.length);
  }

  /** Weights each triangle by its angle, so that the normal on a ridge does not depend on the edges there. */
  updateNormals(): void {
    const { mesh, normals, facet } = this;
    normals.fill(0);
    for (let t = 0; t < mesh.triangleSlots; t++) {
      if (!mesh.hasTriangle(t)) continue;
      const { nx, ny, nz, ab, bc, ca, span } = this.measure(t, facet);
      const first = atan2(2 * span, ab + ca - bc);
      const second = atan2(2 * span, ab + bc - ca);
      for (let k = 0; k < 3; k++) {
        const at = 3 * mesh.origins[3 * t + k];
        const angle = k === 0 ? first : k === 1 ? second : Math.PI - first - second;
        normals[at] += angle * nx;
        normals[at + 1] += angle * ny;
        normals[at + 2] += angle * nz;
      }
    }
    for (let v = 0; v < this.count; v++) normalise(normals, v);
  }

  setNormal(v: Vertex, x: number, y: number, z: number): void {
    this.normals[3 * v] = x;
    this.normals[3 * v + 1] = y;
    this.normals[3 * v + 2] = z;
    normalise(this.normals, v);
  }

  /** Walks along edges to the vertex nearest to the waiting sample `p`, so never across a thin part. */
  rehome(p: Vertex): Vertex {
    const { mesh, homes } = this;
    let home = homes[p];
    while (this.isWaiting(home)) home = homes[home];
    let least = squaredDistanceAt(mesh.coords, p, home);
    for (let from = NONE; from !== home; ) {
      from = home;
      for (let first = mesh.firstAround(from), h = first; h !== NONE; h = mesh.nextAround(h, first)) {
        for (let side = mesh.twins[previous(h)] === NONE ? 0 : 1; side < 2; side++) {
          const w = side === 0 ? mesh.apex(h) : mesh.target(h);
          const gap = squaredDistanceAt(mesh.coords, p, w);
          if (gap >= least) continue;
          least = gap;
          home = w;
        }
      }
    }
    homes[p] = home;
    return home;
  }

  /** The triangle nearest to the waiting sample `p`, among those at its home and next to them. */
  nearestTriangle(p: Vertex): Triangle {
    const { mesh, facet } = this;
    let best = NONE;
    let least = Infinity;
    for (let first = mesh.firstAround(this.homes[p]), h = first; h !== NONE; h = mesh.nextAround(h, first)) {
      const gap = this.measure(triangleOf(h), facet).squaredGapTo(p);
      if (gap >= least) continue;
      least = gap;
      best = triangleOf(h);
    }
    for (let from = NONE; from !== best; ) {
      from = best;
      for (let h = 3 * from; h < 3 * from + 3; h++) {
        const twin = mesh.twins[h];
        if (twin === NONE || mesh.origins[h] === this.homes[p] || mesh.target(h) === this.homes[p]) continue;
        const gap = this.measure(triangleOf(twin), facet).squaredGapTo(p);
        if (gap >= least) continue;
        least = gap;
        best = triangleOf(twin);
      }
    }
    this.squaredGap = least;
    return best;
  }
}
