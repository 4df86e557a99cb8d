import { InputError } from '../errors.js';
import { copyRow, type Point3, point3At } from '../geometry/space.js';
import { addTo } from '../lists.js';
import type { Vertex } from '../mesh/triangle/handles.js';
import { neighboursOf } from '../mesh/triangle/one-ring.js';
import { type Blend, blended, onSurface } from './interpolant.js';
import { rungeKutta, type Velocity } from './motion.js';
import { tangentsOf } from './reconstruct/tangent-planes.js';
import { Samples } from './samples.js';

/** Where a sample was when the record began, and a vertex of that time's mesh near it. */
export interface Origin {
  at: Point3;
  near: Vertex;
}

/** A longer record makes each new sample too dear, and is begun anew. */
const MOST_LEGS = 3000;

/**
 * The record of a motion by velocities. A new sample is put on the surface as it was at the start, where that is smooth
 * and well sampled, and then follows the whole motion. So it lies on the true surface even at a rim that no mesh resolves.
 */
export class Paths {
  readonly legs: { velocity: Velocity; time: number; dt: number }[] = [];
  private readonly origins: Origin[];
  private readonly first: Samples;
  private readonly waiting = new Map<Vertex, Vertex[]>();
  /** A spare vertex of the first mesh, for the point that is asked about. */
  private readonly probe: Vertex;

  constructor(samples: Samples) {
    const mesh = samples.mesh.clone();
    this.probe = mesh.addVertex(0, 0, 0);
    this.first = new Samples(mesh, 0);
    this.first.homes.set(samples.homes.subarray(0, samples.count));
    this.first.updateNormals();
    this.origins = Array.from({ length: samples.count }, (_, p) => {
      const near = samples.isWaiting(p) ? this.first.rehome(p) : p;
      if (near !== p && !samples.retired.has(p)) addTo(this.waiting, near, p);
      return { at: point3At(mesh.coords, p), near };
    });
  }

  /** Whether the record still leads sample `p` to where it is. It does not if the velocity has a state of its own. */
  isTrue(coords: Float64Array, p: Vertex): boolean {
    if (this.legs.length > MOST_LEGS) return false;
    return this.follow(this.origins[p])?.every((x, k) => x === coords[3 * p + k]) ?? false;
  }

  /** The point of the first surface at a share of the way from the origin of one sample to that of another. */
  between(a: Vertex, b: Vertex, share: number): Origin {
    const { at, near } = this.origins[a];
    return this.project(
      at.map((x, k) => x + share * (this.origins[b].at[k] - x)),
      near,
    );
  }

  /** The origin, near that of sample `p`, which the motion takes nearest to `target`: by Gauss and Newton's steps. */
  towards(p: Vertex, target: Point3): Origin {
    const { first } = this;
    const missOf = (origin: Origin) => this.follow(origin)?.map((x, k) => x - target[k]) ?? [Infinity, 0, 0];
    const dot = (u: number[], v: number[]) => u[0] * v[0] + u[1] * v[1] + u[2] * v[2];
    let best = this.origins[p];
    let miss = missOf(best);
    for (let round = 0; round < 3; round++) {
      const { at, near } = best;
      const frame = tangentsOf(first.normals, near);
      const shifted = (s: number, t: number) => at.map((x, k) => x + s * frame[k] + t * frame[3 + k]) as Point3;
      const tiny = 1e-5 * first.gap(near, first.mesh.target(first.mesh.outgoing[near]));
      const [u, v] = [shifted(tiny, 0), shifted(0, tiny)].map((there) =>
        missOf({ at: there, near }).map((x, k) => (x - miss[k]) / tiny),
      );
      const [uu, uv, vv, um, vm] = [dot(u, u), dot(u, v), dot(v, v), dot(u, miss), dot(v, miss)];
      const [s, t] = [uv * vm - vv * um, uv * um - uu * vm].map((x) => x / (uu * vv - uv * uv));
      if (!Number.isFinite(s + t)) break;
      for (const share of [1, 0.4, 0.1]) {
        const tried = this.project(shifted(share * s, share * t), near);
        const left = missOf(tried);
        if (dot(left, left) >= dot(miss, miss)) continue;
        [best, miss] = [tried, left];
        break;
      }
    }
    return best;
  }

  /** The point of the first surface over a place, which is sought from the vertex `from`. */
  private project(place: number[], from: Vertex): Origin {
    const { first, probe } = this;
    const { mesh } = first;
    mesh.coords.set(place, 3 * probe);
    first.homes[probe] = from;
    const near = first.rehome(probe);
    copyRow(first.normals, near, first.normals, probe);
    const ring = neighboursOf(mesh, near);
    const blend = onSurface(first, probe, [near, ...ring], first.gap(near, ring[0]), this.waiting);
    return { near, at: blend ? blended(mesh.coords, blend) : point3At(mesh.coords, probe) };
  }

  /** The origin of a sample that was made from others. */
  blend({ sources, weights }: Blend): Origin {
    const coords = Float64Array.from(sources.flatMap((p) => this.origins[p].at));
    return { near: this.origins[sources[0]].near, at: blended(coords, { sources: [...sources.keys()], weights }) };
  }

  /** Where the motion takes an origin; undefined if the velocity has no value on the way. */
  follow({ at }: Origin): Point3 | undefined {
    let place: Float64Array = Float64Array.from(at);
    try {
      for (const { velocity, time, dt } of this.legs) place = rungeKutta(place, velocity, time, dt, () => 0);
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
    return point3At(place, 0);
  }

  note(p: Vertex, origin: Origin): void {
    this.origins[p] = origin;
  }
}
