// Bounds on the Jacobian of a curved cell, as in Johnen, Remacle and Geuzaine, "Geometrical validity of curvilinear finite
// elements" (2013). It is a polynomial, so it lies between its least and greatest Bézier coefficient.

import { normalise } from '../../geometry/space.js';
import { indices } from '../../lists.js';
import { mapShapes, sixVolumes, type VolumeBlock, volumeBlocks } from '../volume-cells.js';
import { Element, exponents, FACTORS, inverted, monomial, products } from './element.js';
import { CURVED_SHAPES, type CurvedShape } from './shapes.js';

/** A part of the reference element: the corners of a simplex in each factor. */
type Part = number[][][];

/** A bound is narrowed until it is this near to a value that the Jacobian takes, or so many parts have been looked at. */
const [TIGHT, MOST_PARTS] = [0.02, 400];

const factorial = (n: number): number => (n > 1 ? n * factorial(n - 1) : 1);
const sumOf = (list: number[]) => list.reduce((sum, x) => sum + x, 0);

/** One factor's lattice in barycentric coordinates, and the matrix from the values there to Bézier coefficients. */
function latticeOf([dimension, degree]: [number, number]) {
  const powers = exponents(dimension, degree).map((rest) => [degree - sumOf(rest), ...rest]);
  const points = powers.map((counts) => counts.map((count) => count / degree));
  const bernstein = (point: number[], counts: number[]) =>
    counts.reduce((value, count) => value / factorial(count), factorial(degree) * monomial(point, counts));
  return { points, toBezier: inverted(points.map((point) => powers.map((counts) => bernstein(point, counts)))) };
}

/** Works on one cell at a time. All figures are shares of the mean Jacobian of the straight cell with the same corners. */
export class Jacobian {
  /** After `expand`. */
  readonly coefficients: Float64Array;
  /** After `take`: the area or volume of the straight cell, which is negative if that is turned over. */
  straightMeasure = 0;
  private readonly element: Element;
  private readonly lattices: ReturnType<typeof latticeOf>[];
  private readonly whole: Part;
  /** By sample, node and direction. */
  private readonly slopes: Float64Array;
  /** The integral of each Bernstein polynomial. */
  private readonly weights: number[];
  private readonly referenceMeasure: number;
  /** From the first node. */
  private readonly nodes: Float64Array;
  /** Of a cell of two dimensions, which is measured as it is seen from there. */
  private readonly normal = Float64Array.of(0, 0, 1);
  private readonly scratch: Float64Array;
  /** By sample, the cofactors of the map's derivative. */
  private readonly cofactors: Float64Array;
  private leastSample = 0;
  private scale = 1;
  private readonly block?: VolumeBlock;

  constructor(
    readonly shape: CurvedShape,
    private readonly isPlanar: boolean,
  ) {
    this.element = Element.of(shape);
    this.lattices = FACTORS[shape].map(latticeOf);
    this.whole = FACTORS[shape].map(([length]) =>
      Array.from({ length: length + 1 }, (_, i) => Array.from({ length }, (_, k) => +(k + 1 === i))),
    );
    this.slopes = this.slopesIn(this.whole);
    this.weights = products(
      this.lattices.map(({ points }, f) =>
        points.map((_, i) =>
          // A pyramid's sections grow as the square of the last coordinate.
          shape === 'pyramids' && f === 2
            ? [((i + 1) * (i + 2)) / 120]
            : [1 / (points.length * factorial(FACTORS[shape][f][0]))],
        ),
      ),
    ).map((parts) => parts.reduce((product, part) => product * part));
    this.referenceMeasure = sumOf(this.weights);
    this.coefficients = new Float64Array(this.weights.length);
    this.scratch = new Float64Array(this.weights.length);
    this.cofactors = new Float64Array(9 * this.weights.length);
    this.nodes = new Float64Array(3 * this.element.size);
    [this.block] = volumeBlocks(mapShapes((other) => indices(other === shape ? CURVED_SHAPES[shape].corners : 0)));
  }

  /** Turns to the cell whose nodes start at `list[at]`. `points` has three numbers for each. */
  take(points: Float64Array, list: Int32Array, at: number): this {
    const { nodes, normal, block } = this;
    const origin = 3 * list[at];
    for (let i = 0; i < this.element.size; i++)
      for (let k = 0; k < 3; k++) nodes[3 * i + k] = points[3 * list[at + i] + k] - points[origin + k];
    if (block) this.straightMeasure = sixVolumes(nodes, block, 0) / 6;
    else {
      const last = this.shape === 'quads' ? 9 : 0;
      for (let i = 0, j = 1, k = 2; i < 3; j = k, k = i++)
        normal[i] = nodes[6 + j] * (nodes[last + k] - nodes[3 + k]) - nodes[6 + k] * (nodes[last + j] - nodes[3 + j]);
      this.straightMeasure = normalise(normal) / 2;
      if (this.isPlanar && normal[2] < 0) {
        normal[2] = 1;
        this.straightMeasure *= -1;
      }
    }
    this.scale = this.referenceMeasure / Math.abs(this.straightMeasure);
    return this;
  }

  /** Whether the node on each edge is at its middle, up to rounding. */
  hasStraightEdges(): boolean {
    const { nodes } = this;
    const { corners, edges } = CURVED_SHAPES[this.shape];
    const limit = 1e-13 * (Math.abs(nodes[3]) + Math.abs(nodes[4]) + Math.abs(nodes[5]));
    for (let e = 0; e < edges.length; e++) {
      const [a, b] = edges[e];
      for (let k = 0; k < 3; k++)
        if (Math.abs(nodes[3 * a + k] + nodes[3 * b + k] - 2 * nodes[3 * (corners + e) + k]) > limit) return false;
    }
    return true;
  }

  /** Makes the figures shares of another measure. */
  relateTo(measure: number): this {
    this.scale = this.referenceMeasure / Math.abs(measure);
    return this;
  }

  /** Sets `coefficients`, and gives the least. */
  expand(): number {
    return this.expandWith(this.slopes);
  }

  /** After `expand`: the cell's volume, or its area as seen along its normal. */
  measure(): number {
    return this.weights.reduce((sum, weight, i) => sum + weight * this.coefficients[i], 0) / this.scale;
  }

  /** After `expand`: how each coefficient changes with x, y and z of one node. It is linear in those. */
  gradients(node: number, out: Float64Array[]): void {
    const { slopes, cofactors } = this;
    for (let k = 0; k < 3; k++) {
      for (let s = 0; s < this.weights.length; s++) {
        const at = 3 * (s * this.element.size + node);
        out[k][s] =
          this.scale *
          (slopes[at] * cofactors[9 * s + k] +
            slopes[at + 1] * cofactors[9 * s + 3 + k] +
            slopes[at + 2] * cofactors[9 * s + 6 + k]);
      }
      this.toBezier(out[k]);
    }
  }

  /** A lower bound. One below `enough` is narrowed by halving the part of the cell where it is least. */
  bound(enough: number): number {
    let open = [{ part: this.whole, least: this.expand() }];
    let taken = this.leastSample;
    for (let parts = 0; ; ) {
      const worst = open.reduce((a, b) => (b.least < a.least ? b : a));
      const isTight = taken - worst.least <= TIGHT && (worst.least > 0 || taken <= 0);
      if (!(worst.least < enough) || isTight || parts > MOST_PARTS) return worst.least || 0;
      open = open.filter((other) => other !== worst);
      for (const part of halves(worst.part)) {
        open.push({ part, least: this.expandWith(this.slopesIn(part)) });
        taken = Math.min(taken, this.leastSample);
        parts += this.lattices.length ** 2;
      }
    }
  }

  private expandWith(slopes: Float64Array): number {
    const { nodes, normal, coefficients, cofactors, block, scale } = this;
    let leastSample = Infinity;
    for (let s = 0, at = 0; s < coefficients.length; s++) {
      let ux = 0;
      let uy = 0;
      let uz = 0;
      let vx = 0;
      let vy = 0;
      let vz = 0;
      let wx = block ? 0 : normal[0];
      let wy = block ? 0 : normal[1];
      let wz = block ? 0 : normal[2];
      for (let i = 0; i < nodes.length; i += 3, at += 3) {
        const x = nodes[i];
        const y = nodes[i + 1];
        const z = nodes[i + 2];
        ux += slopes[at] * x;
        uy += slopes[at] * y;
        uz += slopes[at] * z;
        vx += slopes[at + 1] * x;
        vy += slopes[at + 1] * y;
        vz += slopes[at + 1] * z;
        wx += slopes[at + 2] * x;
        wy += slopes[at + 2] * y;
        wz += slopes[at + 2] * z;
      }
      const c = 9 * s;
      cofactors[c] = vy * wz - vz * wy;
      cofactors[c + 1] = vz * wx - vx * wz;
      cofactors[c + 2] = vx * wy - vy * wx;
      cofactors[c + 3] = wy * uz - wz * uy;
      cofactors[c + 4] = wz * ux - wx * uz;
      cofactors[c + 5] = wx * uy - wy * ux;
      cofactors[c + 6] = uy * vz - uz * vy;
      cofactors[c + 7] = uz * vx - ux * vz;
      cofactors[c + 8] = ux * vy - uy * vx;
      coefficients[s] = scale * (ux * cofactors[c] + uy * cofactors[c + 1] + uz * cofactors[c + 2]);
      leastSample = Math.min(leastSample, coefficients[s]);
    }
    this.leastSample = leastSample;
    this.toBezier(coefficients);
    let least = Infinity;
    for (let s = 0; s < coefficients.length; s++) least = Math.min(least, coefficients[s]);
    return least;
  }

  /** In place, one factor after another. */
  private toBezier(values: Float64Array): void {
    const { scratch } = this;
    let stride = scratch.length;
    for (const { points, toBezier } of this.lattices) {
      const n = points.length;
      stride /= n;
      for (let s = 0; s < scratch.length; s++) scratch[s] = values[s];
      for (let start = 0; start < scratch.length; start += n * stride) {
        for (let first = start; first < start + stride; first++) {
          for (let i = 0; i < n; i++) {
            let sum = 0;
            for (let j = 0; j < n; j++) sum += toBezier[n * i + j] * scratch[first + j * stride];
            values[first + i * stride] = sum;
          }
        }
      }
    }
  }

  private slopesIn(part: Part): Float64Array {
    const { element } = this;
    const samples = products(
      this.lattices.map(({ points }, f) =>
        points.map((weights) => part[f][0].map((_, k) => sumOf(part[f].map((corner, i) => weights[i] * corner[k])))),
      ),
    );
    const table = new Float64Array(3 * samples.length * element.size);
    for (const [s, sample] of samples.entries())
      for (const [d, slopes] of element.slopesAt(sample).entries())
        for (let i = 0; i < element.size; i++) table[3 * (s * element.size + i) + d] = slopes[i];
    return table;
  }
}

/** Halves the longest edge of any factor. */
function halves(part: Part): Part[] {
  const edges = part.flatMap((corners, f) =>
    corners.flatMap((a, i) =>
      corners.slice(0, i).map((b, j) => ({ f, i, j, squared: sumOf(a.map((x, k) => (x - b[k]) * (x - b[k]))) })),
    ),
  );
  const { f, i, j } = edges.reduce((a, b) => (b.squared > a.squared ? b : a));
  const middle = part[f][i].map((x, k) => (x + part[f][j][k]) / 2);
  return [i, j].map((moved) => part.with(f, part[f].with(moved, middle)));
}
