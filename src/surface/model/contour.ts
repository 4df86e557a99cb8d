// A first mesh of an implicit surface, by marching tetrahedra. The tetrahedra are cut along every switch of the
// function beforehand, so each triangle lies on one smooth branch and the creases come out as edges.
import { InputError } from '../../errors.js';
import { type Box3, point3At, pointText } from '../../geometry/space.js';
import { checkpoint, type JobOptions } from '../../job.js';
import { type MeshData, meshData } from '../../mesh/data.js';
import type { Branch, LevelFunction } from './level-function.js';
import { refuseSingularity } from './singularity.js';

/** The six tetrahedra of a cube about its diagonal, all of positive volume. Bit k of a corner is its side on axis k. */
const CUBE = [
  [0, 1, 3, 7],
  [0, 3, 2, 7],
  [0, 2, 6, 7],
  [0, 6, 4, 7],
  [0, 4, 5, 7],
  [0, 5, 1, 7],
];
/** The even orders of a tetrahedron's corners that begin with each pair. */
const EVEN = [0, 1, 2, 3].flatMap((a) => [1, 2, 3].map((m) => [a, a ^ m, a ^ ((m % 3) + 1), a ^ (((m + 1) % 3) + 1)]));
/** A root this near the end of an edge is that end. */
const AT_END = 1e-10;
const MOST_POINTS = 2 ** 26;
const keyOf = (a: number, b: number) => Math.min(a, b) * MOST_POINTS + Math.max(a, b);

/** The mesh, facing toward positive values. Its regions index `branches`. */
export function contour(
  f: LevelFunction,
  box: Box3,
  resolution: number,
  options: JobOptions,
): { data: MeshData; branches: Branch[] } {
  const band = new Band(f);
  const nearest = band.fill(box, resolution);
  for (let part = 0; part < f.switches; part++) {
    checkpoint(options, 'finding creases', band.tetrahedra.length / 4);
    band.cut(part);
  }
  const result = band.march();
  if (result.data.triangles.length > 0) return result;
  refuseSingularity(f, box, [nearest.at]);
  throw new InputError(
    `the function has no zero in the box: it comes nearest with ${nearest.value.toPrecision(3)} at ${pointText(nearest.at)}. Move the box, or raise the resolution if the surface is small`,
  );
}

/** The tetrahedra of a grid near the surface. */
class Band {
  tetrahedra: number[] = [];
  private readonly points: number[] = [];
  /** For each switch that has been cut along, the side of each point. */
  private readonly sides: number[][] = [];
  private readonly probe = new Float64Array(3);

  constructor(private readonly f: LevelFunction) {}

  /** Returns the grid point where the function is nearest to zero. */
  fill(box: Box3, resolution: number) {
    const sides = [0, 1, 2].map((k) => box[k + 3] - box[k]);
    // Inner planes are shifted, so that round numbers and symmetries of a formula do not fall on them.
    const [xs, ys, zs] = sides.map((side, k) => {
      const count = Math.max(4, Math.ceil((resolution * side) / Math.max(...sides)));
      return Array.from({ length: count + 1 }, (_, i) =>
        i === count ? box[k + 3] : box[k] + (side * (i && i + [0.1371, -0.0893, 0.0527][k])) / count,
      );
    });
    const [row, layer] = [xs.length, xs.length * ys.length];
    const place = (n: number) => [xs[n % row], ys[Math.floor(n / row) % ys.length], zs[Math.floor(n / layer)]];
    const values = new Float64Array(layer * zs.length).map((_, n) => this.valueAt(place(n), 0, -1));
    const numbers = new Map<number, number>();
    const pointFor = (n: number) =>
      numbers.get(n) ?? (numbers.set(n, this.points.push(...place(n)) / 3 - 1).get(n) as number);
    const offsets = [0, 1, 2, 3, 4, 5, 6, 7].map((c) => (c & 1) + ((c >> 1) & 1) * row + (c >> 2) * layer);
    for (let n = 0; n + layer < values.length; n++) {
      if (n % row === row - 1 || n % layer >= layer - row) continue;
      let [low, high] = [Infinity, -Infinity];
      for (const offset of offsets) {
        low = Math.min(low, values[n + offset]);
        high = Math.max(high, values[n + offset]);
      }
      // A sharp wedge can reach into a cube whose corners are all on one side.
      const margin = this.f.switches > 0 ? high - low : 0;
      if (low - margin > 0 || high + margin < 0 || low === high) continue;
      const corners = offsets.map((offset) => pointFor(n + offset));
      for (const tetrahedron of CUBE) for (const c of tetrahedron) this.tetrahedra.push(corners[c]);
    }
    const nearest = values.reduce((best, value, n) => (Math.abs(value) < Math.abs(values[best]) ? n : best), 0);
    return { at: point3At(place(nearest), 0), value: values[nearest] };
  }

  /** Splits every edge that a switch crosses. Edges go in one order everywhere, so neighbours agree on their face. */
  cut(part: number): void {
    const { signs, roots } = this.crossings(part);
    this.sides.push(signs);
    const pending = this.tetrahedra;
    this.tetrahedra = [];
    while (pending.length > 0) {
      const at = pending.length - 4;
      let [least, first, second] = [Infinity, 0, 0];
      for (let i = at; i < at + 3; i++) {
        for (let j = i + 1; j < at + 4; j++) {
          if (signs[pending[i]] * signs[pending[j]] < 0 && keyOf(pending[i], pending[j]) < least)
            [least, first, second] = [keyOf(pending[i], pending[j]), i, j];
        }
      }
      if (least === Infinity) {
        this.tetrahedra.push(pending[at], pending[at + 1], pending[at + 2], pending[at + 3]);
        pending.length = at;
        continue;
      }
      pending.push(pending[at], pending[at + 1], pending[at + 2], pending[at + 3]);
      pending[first] = pending[second + 4] = roots.get(least) as number;
    }
  }

  march(): { data: MeshData; branches: Branch[] } {
    const { tetrahedra, points, probe } = this;
    const { signs, roots } = this.crossings(-1);
    const numbers = new Map<number, number>();
    const [coords, triangles, regions]: number[][] = [[], [], []];
    const vertexOn = (inside: number, outside: number) => {
      const point = signs[outside] === 0 ? outside : (roots.get(keyOf(inside, outside)) as number);
      return (
        numbers.get(point) ?? (numbers.set(point, coords.push(...point3At(points, point)) / 3 - 1).get(point) as number)
      );
    };
    const [branches, branchNumbers] = [[] as Branch[], new Map<string, number>()];
    for (let at = 0; at < tetrahedra.length; at += 4) {
      let count = 0;
      for (let i = at; i < at + 4; i++) if (signs[tetrahedra[i]] < 0) count++;
      if (count === 0 || count === 4) continue;
      const isInside = (i: number) => signs[tetrahedra[at + i]] < 0;
      const order = EVEN.find(([a, b]) =>
        count === 3 ? !isInside(a) : isInside(a) && (count === 1 || isInside(b)),
      ) as number[];
      const [a, b, c, d] = order.map((i) => tetrahedra[at + i]);
      const crossed = [
        [
          [a, b],
          [a, c],
          [a, d],
        ],
        [
          [a, c],
          [a, d],
          [b, d],
          [b, c],
        ],
        [
          [b, a],
          [d, a],
          [c, a],
        ],
      ][count - 1];
      const ring = [...new Set(crossed.map(([inside, outside]) => vertexOn(inside, outside)))];

      for (let k = 0; k < 3; k++)
        probe[k] = (points[3 * a + k] + points[3 * b + k] + points[3 * c + k] + points[3 * d + k]) / 4;
      // The cuts are flat, so near a curved switch the centre may be on its other side.
      const known = Int8Array.from(this.sides, (side) => side[a] || side[b] || side[c] || side[d]);
      const branch = this.f.branchAt(probe, 0, known);
      const name = branch.join();
      if (!branchNumbers.has(name)) branchNumbers.set(name, branches.push(branch) - 1);
      for (let i = 2; i < ring.length; i++) {
        triangles.push(ring[0], ring[i - 1], ring[i]);
        regions.push(branchNumbers.get(name) as number);
      }
    }
    return { data: meshData({ dimension: 3, coords, triangles, regions }), branches };
  }

  /** The sign at each point, and a new point on each edge between opposite signs. */
  private crossings(part: number) {
    const { tetrahedra, points } = this;
    const values = new Float64Array(points.length / 3).map((_, i) => this.valueAt(points, i, part));
    const signs = Array.from(values, Math.sign);
    const shares = new Map<number, number>();
    for (let i = 0; i < tetrahedra.length; i++) {
      for (let j = i + 1; j % 4 > 0; j++) {
        const a = Math.min(tetrahedra[i], tetrahedra[j]);
        const b = Math.max(tetrahedra[i], tetrahedra[j]);
        if (signs[a] * signs[b] >= 0 || shares.has(keyOf(a, b))) continue;
        const fraction = this.root(a, b, values[a], values[b], part);
        if (fraction < AT_END || fraction > 1 - AT_END) signs[fraction < 0.5 ? a : b] = 0;
        else shares.set(keyOf(a, b), fraction);
      }
    }
    const roots = new Map<number, number>();
    for (const [key, fraction] of shares) {
      const [a, b] = [Math.floor(key / MOST_POINTS), key % MOST_POINTS];
      if (signs[a] * signs[b] === 0) continue;
      for (let k = 0; k < 3; k++) points.push(points[3 * a + k] + fraction * (points[3 * b + k] - points[3 * a + k]));
      for (const side of this.sides) side.push(side[a] || side[b]);
      roots.set(key, signs.push(0) - 1);
    }
    return { signs, roots };
  }

  /** The Illinois method, helped by bisection where it is slow. */
  private root(a: number, b: number, atA: number, atB: number, part: number): number {
    const { points, probe } = this;
    let [kept, last, atKept, atLast] = [0, 1, atA, atB];
    for (let step = 0; step < 100 && Math.abs(last - kept) > 1e-12; step++) {
      const secant = (kept * atLast - last * atKept) / (atLast - atKept);
      const fraction = Number.isFinite(secant) && (step < 12 || step % 2 === 0) ? secant : (kept + last) / 2;
      for (let k = 0; k < 3; k++) probe[k] = points[3 * a + k] + fraction * (points[3 * b + k] - points[3 * a + k]);
      const value = this.valueAt(probe, 0, part);
      if (Math.abs(value) <= 1e-13 * Math.min(Math.abs(atA), Math.abs(atB))) return fraction;
      if (value * atLast < 0) [kept, atKept] = [last, atLast];
      else atKept /= 2;
      [last, atLast] = [fraction, value];
    }
    if (part >= 0 || Math.abs(atLast) < 1e-3 * Math.max(Math.abs(atA), Math.abs(atB))) return last;
    throw new InputError(`the function changes its sign without a zero at ${pointText(probe)}`);
  }

  private valueAt(points: ArrayLike<number>, i: number, part: number): number {
    const value = this.f.evaluate(points, i, undefined, undefined, part);
    if (typeof value === 'number' && !Number.isNaN(value)) return value;
    throw new InputError(`the function has no value at ${pointText(point3At(points, i))}`);
  }
}
