// Free-form deformation, manipulated directly (Sieger, Menzel and Botsch 2015).

import { pow } from '../geometry/elementary.js';
import { conjugateGradients } from '../linalg/conjugate-gradients.js';
import { addScaled } from '../linalg/dense.js';
import { type AffineBasis, type Displacement, leftOver, lengthsOf } from './affine.js';

/** The most cells along a side of the lattice. */
export const FINEST_LATTICE = 128;
const FIRST_LATTICE = 4;
const MOST_STEPS = 300;

/** A uniform cubic B-spline lattice over a box. Only control points that some handle depends on are stored. */
class Lattice {
  readonly slots = new Map<number, number>();

  constructor(
    private readonly low: Float64Array,
    private readonly side: number,
    private readonly cells: number,
  ) {}

  /** Calls `visit` with each control point that moves `point`, and its weight. */
  forControls(point: Float64Array, visit: (control: number, weight: number) => void): void {
    const { low, side, cells } = this;
    const axes = Array.from(point, (x, k) => {
      const place = (cells * (x - low[k])) / side;
      const cell = Math.min(cells - 1, Math.floor(place));
      const [t, s] = [place - cell, 1 - place + cell];
      return { cell, weights: [pow(s, 3), 4 - 6 * t * t + 3 * pow(t, 3), 4 - 6 * s * s + 3 * pow(s, 3), pow(t, 3)] };
    });
    for (let corner = 0; corner < pow(4, axes.length); corner++) {
      let control = 0;
      let weight = 1;
      for (let k = 0; k < axes.length; k++) {
        const offset = (corner >> (2 * k)) & 3;
        control = control * (cells + 3) + axes[k].cell + offset;
        weight *= axes[k].weights[offset] / 6;
      }
      visit(control, weight);
    }
  }

  /** The least motion of the control points that comes nearest to the moves: conjugate gradients on least squares. */
  fit(points: Float64Array[], moves: Float64Array[], tolerance: number): Displacement {
    const { slots } = this;
    const [columns, entries]: number[][] = [[], []];
    for (const point of points) {
      this.forControls(point, (control, weight) => {
        if (!slots.has(control)) slots.set(control, slots.size);
        columns.push(slots.get(control) as number);
        entries.push(weight);
      });
    }
    const perHandle = columns.length / points.length;
    const multiply = (x: Float64Array, transposed: boolean) => {
      const product = new Float64Array(transposed ? slots.size : points.length);
      for (let p = 0, i = 0; p < points.length; p++) {
        for (const end = i + perHandle; i < end; i++) {
          if (transposed) product[columns[i]] += entries[i] * x[p];
          else product[p] += entries[i] * x[columns[i]];
        }
      }
      return product;
    };
    const shifts = Array.from(points[0], (_, k) => {
      const miss = Float64Array.from(moves, (move) => move[k]);
      // Handles that the lattice cannot tell apart would fling its control points far out.
      const farthest = 20 * miss.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
      let change: Float64Array = miss;
      const normalEquations = (direction: Float64Array) => {
        change = multiply(direction, false);
        return multiply(change, true);
      };
      return conjugateGradients(normalEquations, multiply(miss, true), {
        steps: MOST_STEPS,
        reduction: 1e-28,
        allows(shift, direction, length) {
          if (miss.every((x) => Math.abs(x) <= tolerance / 2)) return false;
          addScaled(miss, -length, change);
          return shift.every((x, i) => Math.abs(x + length * direction[i]) <= farthest);
        },
      });
    });
    return (point, out) =>
      this.forControls(point, (control, weight) => {
        const slot = slots.get(control);
        for (let k = 0; slot !== undefined && k < out.length; k++) out[k] += weight * shifts[k][slot];
      });
  }
}

/**
 * The best affine map, and then a lattice of `cells` over the cube that holds `covered`. Without `cells`, ever finer
 * lattices are added until the handles are met.
 */
export function fitLattices(
  points: Float64Array[],
  moves: Float64Array[],
  basis: AffineBasis,
  options: { covered: Float64Array[]; tolerance: number; cells?: number; onRound: () => void },
): { displace: Displacement; controls: number } {
  const { covered, tolerance, cells: given, onRound } = options;
  const low = points[0].map((_, k) => covered.reduce((least, point) => Math.min(least, point[k]), Infinity));
  const side = covered.reduce((most, point) => Math.max(most, ...point.map((x, k) => x - low[k])), 0);
  const parts = [basis.fit(points, moves)];
  let left = leftOver(points, moves, parts[0]);
  let controls = 0;
  for (let cells = given ?? FIRST_LATTICE; cells <= (given ?? FINEST_LATTICE); cells *= 2) {
    if (lengthsOf(left).every((miss) => miss <= tolerance)) break;
    onRound();
    const lattice = new Lattice(low, side, cells);
    const part = lattice.fit(points, left, tolerance);
    parts.push(part);
    left = leftOver(points, left, part);
    controls += lattice.slots.size;
  }
  const displace: Displacement = (point, out) => {
    for (const part of parts) part(point, out);
  };
  return { displace, controls };
}
