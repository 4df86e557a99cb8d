import { hypot } from '../geometry/elementary.js';
import { descend, type Objective } from '../linalg/descent.js';
import { cholesky3 } from '../linalg/tensor3.js';
import type { Corners } from './corners.js';

/** The upper triangular inverse of the sides of a simplex, turned so that they are upper triangular too. */
function inverseSides(xy: Float64Array, corners: ArrayLike<number>): number[] {
  const d = corners.length - 1;
  const dot = (i: number, j: number) => {
    let sum = 0;
    for (let k = 0; k < d; k++)
      sum += (xy[d * corners[i] + k] - xy[d * corners[0] + k]) * (xy[d * corners[j] + k] - xy[d * corners[0] + k]);
    return sum;
  };
  const sides = new Float64Array(6);
  cholesky3(
    Float64Array.of(dot(1, 1), dot(1, 2), dot(2, 2), ...(d === 3 ? [dot(1, 3), dot(2, 3), dot(3, 3)] : [0, 0, 1])),
    0,
    sides,
  );
  const [xx, skew, xz, yy, yz, zz] = sides;
  const [p, q, r] = [1 / xx, -skew / (xx * yy), 1 / yy];
  return d === 2 ? [p, q, r] : [p, q, -(p * xz + q * yz) / zz, r, (-r * yz) / zz, 1 / zz];
}

const REGULAR = inverseSides(Float64Array.of(0, 0, 0, 1, 1, 0, 0, 1, 1, 1, 0, 1), [0, 1, 2, 3]).map(
  (entry) => Math.SQRT2 * entry,
);

/**
 * The distortion of the cells at the free vertices. With J the map from a cell's ideal shape and σ = det J, a cell's is
 * ((1 − θ)‖J‖² + θ(σ² + 1)) / 2h(σ), where h(σ) = (σ + √(σ² + 4δ²)) / 2. With δ > 0 an inverted cell has a finite value.
 * With θ = δ = 0 it is the inverse mean ratio. In space, 2(‖J‖² / 3)^(3/2) stands for ‖J‖².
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
  /** For each cell, the upper triangular inverse of its ideal sides, row by row. */
  private readonly ideals: Float64Array;
  private readonly points: Float64Array;
  private readonly forces: Float64Array;

  private readonly dimension: number;

  /** A cell's ideal is regular or half a square, with the mean of its corners' `sizes` as its side; or its present shape, times a factor. */
  constructor(
    private readonly xy: Float64Array,
    { vertices, firstOfQuads, width = 3 }: Corners,
    free: Uint8Array,
    sizes: Float64Array | ((cell: number) => number),
  ) {
    const d = width - 1;
    this.dimension = d;
    const placeOf = new Int32Array(free.length).fill(-1);
    for (let v = 0; v < free.length; v++) if (free[v]) placeOf[v] = this.moving.push(v) - 1;
    const used = [...this.moving];
    const [places, ideals]: number[][] = [[], []];
    for (let i = 0; i < vertices.length; i += width) {
      const own = vertices.subarray(i, i + width);
      if (!own.some((v) => free[v])) continue;
      for (const v of own) {
        if (placeOf[v] < 0) placeOf[v] = used.push(v) - 1;
        places.push(d * placeOf[v]);
      }
      if (typeof sizes === 'function') {
        ideals.push(...inverseSides(xy, own).map((entry) => entry / sizes(i / width)));
        continue;
      }
      const inverse = width / own.reduce((sum, v) => sum + sizes[v], 0);
      if (width === 4) ideals.push(...REGULAR.map((entry) => entry * inverse));
      else if (i < 3 * firstOfQuads) ideals.push(inverse, -inverse / Math.sqrt(3), (2 * inverse) / Math.sqrt(3));
      else ideals.push(inverse, 0, inverse);
    }
    this.places = Int32Array.from(places);
    this.ideals = Float64Array.from(ideals);
    this.points = new Float64Array(d * used.length).map((_, i) => xy[d * used[Math.floor(i / d)] + (i % d)]);
    this.forces = new Float64Array(this.points.length);
  }

  /** Moves the free vertices, and returns the distortion before and after. */
  lower(steps: number, enough: number): [before: number, after: number] {
    const d = this.dimension;
    const x = this.points.slice(0, d * this.moving.length);
    const before = this.evaluate(x, x.slice());
    descend(this, x, steps, enough);
    const after = this.evaluate(x, x.slice());
    for (let i = 0; i < x.length; i++) this.xy[d * this.moving[Math.floor(i / d)] + (i % d)] = x[i];
    return [before, after];
  }

  evaluate(x: Float64Array, gradient: Float64Array): number {
    const value = this.sum(x, false);
    gradient.set(this.forces.subarray(0, x.length));
    return value;
  }

  scales(x: Float64Array): Float64Array {
    this.sum(x, true);
    return x.map((_, i) => 1 / (this.forces[i - (i % this.dimension)] || 1));
  }

  /** Sums the cells. `forces` gets the gradient, or with `stiffness` an estimate of the second derivatives. */
  private sum(x: Float64Array, stiffness: boolean): number {
    this.points.set(x);
    this.forces.fill(0);
    return this.dimension === 2 ? this.sumTriangles(stiffness) : this.sumTetrahedra(stiffness);
  }

  private sumTetrahedra(stiffness: boolean): number {
    const { points, forces, places, ideals: w, sizeWeight, squared } = this;
    const soft = 4 * this.softness ** 2;
    // By columns.
    const [map, cofactors] = [new Float64Array(9), new Float64Array(9)];
    let total = 0;
    let leastSize = Infinity;
    for (let i = 0, j = 0; i < places.length; i += 4, j += 6) {
      const a = places[i];
      const b = places[i + 1];
      const c = places[i + 2];
      const d = places[i + 3];
      let norm = 0;
      for (let k = 0; k < 3; k++) {
        const u = points[b + k] - points[a + k];
        const v = points[c + k] - points[a + k];
        map[k] = w[j] * u;
        map[3 + k] = w[j + 1] * u + w[j + 3] * v;
        map[6 + k] = w[j + 2] * u + w[j + 4] * v + w[j + 5] * (points[d + k] - points[a + k]);
        norm += map[k] * map[k] + map[3 + k] * map[3 + k] + map[6 + k] * map[6 + k];
      }
      for (let at = 0, p = 3, q = 6; at < 9; p = q, q = at, at += 3) {
        cofactors[at] = map[p + 1] * map[q + 2] - map[p + 2] * map[q + 1];
        cofactors[at + 1] = map[p + 2] * map[q] - map[p] * map[q + 2];
        cofactors[at + 2] = map[p] * map[q + 1] - map[p + 1] * map[q];
      }
      const size = map[0] * cofactors[0] + map[1] * cofactors[1] + map[2] * cofactors[2];
      const root = Math.sqrt(size * size + soft);
      const h = size > 0 ? (size + root) / 2 : soft / (2 * (root - size));
      if (!(h > 0)) return Infinity;
      if (size < leastSize) leastSize = size;
      const length = Math.sqrt(norm / 3);
      const value = ((1 - sizeWeight) * 2 * length * length * length + sizeWeight * (size * size + 1)) / (2 * h);
      const outer = squared ? 2 * value : 1;
      total += squared ? value * value : value;
      const byNorm = (outer * (1 - sizeWeight) * length) / h;
      if (stiffness) {
        const weight =
          (byNorm + (outer * value * norm * norm) / (9 * root * root)) * (w[j] ** 2 + w[j + 3] ** 2 + w[j + 5] ** 2);
        for (let k = i; k < i + 4; k++) forces[places[k]] += weight / 3;
        continue;
      }
      const bySize = outer * ((sizeWeight * size) / h - value / root);
      for (let k = 0; k < 3; k++) {
        const first = byNorm * map[k] + bySize * cofactors[k];
        const second = byNorm * map[3 + k] + bySize * cofactors[3 + k];
        const third = byNorm * map[6 + k] + bySize * cofactors[6 + k];
        const onB = w[j] * first + w[j + 1] * second + w[j + 2] * third;
        const onC = w[j + 3] * second + w[j + 4] * third;
        forces[a + k] -= onB + onC + w[j + 5] * third;
        forces[b + k] += onB;
        forces[c + k] += onC;
        forces[d + k] += w[j + 5] * third;
      }
    }
    this.leastSize = leastSize;
    return total;
  }

  private sumTriangles(stiffness: boolean): number {
    const { points, forces, places, ideals, sizeWeight, squared } = this;
    const soft = 4 * this.softness ** 2;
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
