// Moves control points to lower the distortion of the spline itself, which that of the T-mesh only resembles.
import { DisjointSets } from '../../geometry/disjoint-sets.js';
import type { Point } from '../../geometry/plane.js';
import { descend, type Objective } from '../../linalg/descent.js';
import { addTo } from '../../lists.js';
import { easedSoftness } from '../../motion/distortion.js';
import type { Space } from './space.js';

/** A control point of the border stays within `length` of `home`, and so the border does, whose functions add up to 1. */
export interface Tether {
  home: Point;
  length: number;
}

/** What a pass of polishing works on. */
export interface Net {
  space: Space;
  points: Float64Array;
  tethers: Map<number, Tether>;
  /** Places that are watched beside each cell's lattice, by leaf. */
  watched: Map<number, Point[]>;
}

const LATTICE = [0, 1 / 3, 2 / 3, 1];

/** Moves the control points of these cells. Groups that share no cell are done apart. */
export function polish(net: Net, cells: number[]): void {
  const { space, tethers } = net;
  const isFree = new Uint8Array(space.count);
  for (const cell of cells) for (const f of space.functionsIn[cell]) isFree[f] = Number(tethers.get(f)?.length !== 0);
  const sets = new DisjointSets(space.count);
  const firsts = space.functionsIn.map((functions) => {
    const first = functions.find((f) => isFree[f]) ?? -1;
    for (const f of functions) if (isFree[f]) sets.join(first, f);
    return first;
  });
  const groups = new Map<number, number[]>();
  for (const [cell, first] of firsts.entries()) if (first >= 0) addTo(groups, sets.find(first), cell);
  for (const group of groups.values()) new SplineDistortion(net, group, isFree).lower();
}

/** The sum over samples of a power of the distortion that `Distortion` has, with J scaled to the cell's own size. */
class SplineDistortion implements Objective {
  private softness = 0;
  private sizeWeight = 0;
  private power: 1 | 2 | 4 = 1;
  /** The least σ and the least quality at the last evaluation. */
  private leastSize = 0;
  private leastQuality = 0;
  private readonly moving: number[];
  /** Of each cell: its functions' places in `points`, and their two derivatives at each sample. */
  private readonly cells: { places: Int32Array; slopes: Float64Array }[];
  private readonly tethers: [place: number, tether: Tether][];
  private readonly points: Float64Array;
  private readonly forces: Float64Array;

  constructor(
    private readonly net: Net,
    cells: number[],
    isFree: Uint8Array,
  ) {
    const { space, points, watched, tethers } = net;
    const all = [...new Set(cells.flatMap((cell) => space.functionsIn[cell]))];
    this.moving = all.filter((f) => isFree[f]);
    const used = [...this.moving, ...all.filter((f) => !isFree[f])];
    const placeOf = new Map(used.map((f, i) => [f, 2 * i]));
    this.points = new Float64Array(2 * used.length).map((_, i) => points[2 * used[i >> 1] + (i & 1)]);
    this.forces = new Float64Array(this.points.length);
    this.tethers = this.moving.flatMap((f, i) => (tethers.has(f) ? [[2 * i, tethers.get(f) as Tether]] : []));
    this.cells = cells.map((cell) => {
      const functions = space.functionsIn[cell];
      // The high sides of a cell are sampled as the low ones of its neighbours.
      const [inU, inV] = space.pointIn(cell, 1, 1).map((end) => (end === 1 ? LATTICE : LATTICE.slice(0, -1)));
      const samples = [
        ...inU.flatMap((s) => inV.map((t) => space.pointIn(cell, s, t))),
        ...(watched.get(space.grid.leaves[cell]) ?? []),
      ];
      const slopes = new Float64Array(2 * functions.length * samples.length);
      let square = 0;
      samples.forEach(([u, v], s) => {
        const weights = space.evaluate(cell, u, v);
        for (const which of [1, 2]) {
          for (const part of space.combine(cell, weights, points, which)) square += part * part;
          for (let i = 0; i < functions.length; i++)
            slopes[2 * (s * functions.length + i) + which - 1] = weights[3 * i + which];
        }
      });
      const scale = Math.sqrt((4 * samples.length) / square);
      for (let i = 0; i < slopes.length; i++) slopes[i] *= scale;
      return { places: Int32Array.from(functions, (f) => placeOf.get(f) as number), slopes };
    });
  }

  /** Unfolds, and then weighs the worst samples ever more. The result is kept unless its worst is worse. */
  lower(): void {
    const x = this.points.slice(0, 2 * this.moving.length);
    for (const [at, { home, length }] of this.tethers) {
      const [dx, dy] = [x[at] - home[0], x[at + 1] - home[1]];
      const stretch = 1 / Math.sqrt(Math.max(0.02, 1 - (dx * dx + dy * dy) / (length * length)));
      x[at] = stretch * dx;
      x[at + 1] = stretch * dy;
    }
    [this.softness, this.sizeWeight] = [0.1, 0.1];
    this.sum(x, false);
    const first = this.leastQuality;
    for (let round = 0; round < 12 && (round === 0 ? first < 0.03 : this.leastSize <= 0); round++) {
      const before = this.sum(x, false);
      descend(this, x, 40, 1e-3);
      const gain = this.sum(x, false) / before;
      this.softness = easedSoftness(this.softness, this.leastSize, gain);
    }
    if (this.leastSize > 0) {
      [this.softness, this.sizeWeight] = [0, 0.01];
      for (const power of [1, 2, 4, 4] as const) {
        this.power = power;
        if (power > 1 || first < 0.1) descend(this, x, 25, 1e-3);
      }
      this.sum(x, false);
    }
    if (this.leastQuality < first) return;
    for (let i = 0; i < x.length; i++) this.net.points[2 * this.moving[i >> 1] + (i & 1)] = this.points[i];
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

  /** `forces` gets the gradient, or with `stiffness` an estimate of the second derivatives. */
  private sum(x: Float64Array, stiffness: boolean): number {
    const { points, forces, sizeWeight, power } = this;
    const soft = 4 * this.softness ** 2;
    points.set(x);
    forces.fill(0);
    let total = 0;
    // The unknown z of a tethered point puts it at home + z / √(1 + |z|² / length²), which is always within reach.
    const shrinkOf = (at: number, length: number) => 1 / Math.sqrt(1 + (x[at] ** 2 + x[at + 1] ** 2) / length ** 2);
    for (const [at, { home, length }] of this.tethers)
      for (let j = 0; j < 2; j++) points[at + j] = home[j] + x[at + j] * shrinkOf(at, length);
    let [leastSize, leastQuality] = [Infinity, 1];
    for (const { places, slopes } of this.cells) {
      const count = places.length;
      for (let first = 0; first < slopes.length; first += 2 * count) {
        let xu = 0;
        let xv = 0;
        let yu = 0;
        let yv = 0;
        for (let i = 0, k = first; i < count; i++, k += 2) {
          const px = points[places[i]];
          const py = points[places[i] + 1];
          xu += slopes[k] * px;
          xv += slopes[k + 1] * px;
          yu += slopes[k] * py;
          yv += slopes[k + 1] * py;
        }
        const size = xu * yv - xv * yu;
        const root = Math.sqrt(size * size + soft);
        const h = size > 0 ? (size + root) / 2 : soft / (2 * (root - size));
        const norm = xu * xu + xv * xv + yu * yu + yv * yv;
        const value = ((1 - sizeWeight) * norm + sizeWeight * (size * size + 1)) / (2 * h);
        if (!(h > 0)) return Infinity;
        if (size < leastSize) leastSize = size;
        if (2 * size < leastQuality * norm) leastQuality = (2 * size) / norm;
        const outer = power === 1 ? 1 : power === 2 ? 2 * value : 4 * value * value * value;
        total += (outer * value) / power;
        const byNorm = (outer * (1 - sizeWeight)) / h;
        if (stiffness) {
          const weight = byNorm + (power * outer * value * norm) / (2 * root * root);
          for (let i = 0, k = first; i < count; i++, k += 2)
            forces[places[i]] += weight * (slopes[k] ** 2 + slopes[k + 1] ** 2);
          continue;
        }
        const bySize = outer * ((sizeWeight * size) / h - value / root);
        const gxu = byNorm * xu + bySize * yv;
        const gxv = byNorm * xv - bySize * yu;
        const gyu = byNorm * yu - bySize * xv;
        const gyv = byNorm * yv + bySize * xu;
        for (let i = 0, k = first; i < count; i++, k += 2) {
          forces[places[i]] += slopes[k] * gxu + slopes[k + 1] * gxv;
          forces[places[i] + 1] += slopes[k] * gyu + slopes[k + 1] * gyv;
        }
      }
    }
    for (const [at, { length }] of stiffness ? [] : this.tethers) {
      const shrink = shrinkOf(at, length);
      const outward = ((forces[at] * x[at] + forces[at + 1] * x[at + 1]) * shrink * shrink) / length ** 2;
      for (let j = 0; j < 2; j++) forces[at + j] = shrink * (forces[at + j] - outward * x[at + j]);
    }
    [this.leastSize, this.leastQuality] = [leastSize, leastQuality];
    return total;
  }
}
