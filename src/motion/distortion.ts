import { hypot } from '../geometry/elementary.js';
import { descend, type Objective } from '../linalg/descent.js';
import type { Corners } from './corners.js';

/**
 * The distortion of the cells at the free vertices. With J the map from a cell's ideal shape and σ = det J, a cell's is
 * ((1 − θ)‖J‖² + θ(σ² + 1)) / 2h(σ), where h(σ) = (σ + √(σ² + 4δ²)) / 2. With δ > 0 an inverted cell has a finite value.
 * With θ = δ = 0 it is the inverse mean ratio.
 */
export class Distortion implements Objective {
  /** δ. */
  softness = 0;
  /** θ: the weight of a cell's size against its shape. */
  sizeWeight = 0;
  /** Whether the squares are summed, which weighs the worst cells more. */
  squared = false;
  /** The least σ at the last evaluation. */
  leastSize = 0.5;
  private readonly moving: number[] = [];
  /** For each corner of each cell, its place in the unknowns, of which the held vertices come last. */
  private readonly places: Int32Array;
  /** For each cell, the entries p, q, r of the inverse [p q; 0 r] of its ideal sides. */
  private readonly ideals: Float64Array;
  private readonly points: Float64Array;
  private readonly forces: Float64Array;

  /** A cell's ideal is equilateral or half a square, with the mean of its corners' `sizes` as its side. */
  constructor(
    private readonly xy: Float64Array,
    { vertices, firstOfQuads }: Corners,
    free: Uint8Array,
    sizes: Float64Array,
  ) {
    const placeOf = new Int32Array(free.length).fill(-1);
    for (let v = 0; v < free.length; v++) if (free[v]) placeOf[v] = this.moving.push(v) - 1;
    const used = [...this.moving];
    const [places, ideals]: number[][] = [[], []];
    for (let i = 0; i < vertices.length; i += 3) {
      if (!free[vertices[i]] && !free[vertices[i + 1]] && !free[vertices[i + 2]]) continue;
      for (let k = i; k < i + 3; k++) {
        if (placeOf[vertices[k]] < 0) placeOf[vertices[k]] = used.push(vertices[k]) - 1;
        places.push(2 * placeOf[vertices[k]]);
      }
      const inverse = 3 / (sizes[vertices[i]] + sizes[vertices[i + 1]] + sizes[vertices[i + 2]]);
      if (i < 3 * firstOfQuads) ideals.push(inverse, -inverse / Math.sqrt(3), (2 * inverse) / Math.sqrt(3));
      else ideals.push(inverse, 0, inverse);
    }
    this.places = Int32Array.from(places);
    this.ideals = Float64Array.from(ideals);
    this.points = new Float64Array(2 * used.length).map((_, i) => xy[2 * used[i >> 1] + (i & 1)]);
    this.forces = new Float64Array(this.points.length);
  }

  /** Moves the free vertices, and returns the distortion before and after. */
  lower(steps: number, enough: number): [before: number, after: number] {
    const x = this.points.slice(0, 2 * this.moving.length);
    const before = this.evaluate(x, x.slice());
    descend(this, x, steps, enough);
    const after = this.evaluate(x, x.slice());
    for (let i = 0; i < x.length; i++) this.xy[2 * this.moving[i >> 1] + (i & 1)] = x[i];
    return [before, after];
  }

  evaluate(x: Float64Array, gradient: Float64Array): number {
    const value = this.sum(x, false);
    gradient.set(this.forces.subarray(0, x.length));
    return value;
  }

  scales(x: Float64Array): Float64Array {
    this.sum(x, true);
    return x.map((_, i) => 1 / (this.forces[i & ~1] || 1));
  }

  /** Sums the cells. `forces` gets the gradient, or with `stiffness` an estimate of the second derivatives. */
  private sum(x: Float64Array, stiffness: boolean): number {
    const { points, forces, places, ideals, sizeWeight, squared } = this;
    const soft = 4 * this.softness ** 2;
    points.set(x);
    forces.fill(0);
    let total = 0;
    let leastSize = Infinity;
    for (let i = 0; i < places.length; i += 3) {
      const a = places[i];
      const b = places[i + 1];
      const c = places[i + 2];
      const p = ideals[i];
      const q = ideals[i + 1];
      const r = ideals[i + 2];
      const ux = points[b] - points[a];
      const uy = points[b + 1] - points[a + 1];
      const j00 = p * ux;
      const j10 = p * uy;
      const j01 = q * ux + r * (points[c] - points[a]);
      const j11 = q * uy + r * (points[c + 1] - points[a + 1]);
      const size = j00 * j11 - j01 * j10;
      const root = Math.sqrt(size * size + soft);
      // Written so that nothing cancels when σ is negative.
      const h = size > 0 ? (size + root) / 2 : soft / (2 * (root - size));
      if (!(h > 0)) return Infinity;
      if (size < leastSize) leastSize = size;
      const norm = j00 * j00 + j01 * j01 + j10 * j10 + j11 * j11;
      const value = ((1 - sizeWeight) * norm + sizeWeight * (size * size + 1)) / (2 * h);
      const outer = squared ? 2 * value : 1;
      total += squared ? value * value : value;
      const byNorm = (outer * (1 - sizeWeight)) / h;
      if (stiffness) {
        const weight = byNorm + (outer * value * norm) / (2 * root * root);
        forces[a] += weight * (p * p + (q + r) * (q + r));
        forces[b] += weight * (p * p + q * q);
        forces[c] += weight * r * r;
        continue;
      }
      const bySize = outer * ((sizeWeight * size) / h - value / root);
      const g01 = byNorm * j01 - bySize * j10;
      const g11 = byNorm * j11 + bySize * j00;
      const bx = p * (byNorm * j00 + bySize * j11) + q * g01;
      const by = p * (byNorm * j10 - bySize * j01) + q * g11;
      forces[a] -= bx + r * g01;
      forces[a + 1] -= by + r * g11;
      forces[b] += bx;
      forces[b + 1] += by;
      forces[c] += r * g01;
      forces[c + 1] += r * g11;
    }
    this.leastSize = leastSize;
    return total;
  }
}

/** The next δ, after a round that has left the fraction `left` of the distortion: the rule of Garanzha and others 2021. */
export function easedSoftness(softness: number, leastSize: number, left: number): number {
  const lift = Math.min(0.7, left) * ((leastSize + hypot(leastSize, 2 * softness)) / 2);
  return Math.sqrt(lift * (lift - Math.min(0, leastSize)));
}
