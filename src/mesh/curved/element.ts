// The reference elements of the second order. Each is a product of simplices: a pyramid is a cube whose top has shrunk
// to a point, with the space of Bergot, Cohen and Duruflé (2010).

import { solveDense } from '../../linalg/dense.js';
import { CURVED_SHAPES, type CurvedShape } from './shapes.js';

/** Of each factor: its dimension, and the degree of the Jacobian in it. */
export const FACTORS: Record<CurvedShape, [dimension: number, degree: number][]> = {
  lines: [[1, 1]],
  triangles: [[2, 2]],
  quads: [
    [1, 3],
    [1, 3],
  ],
  tetrahedra: [[3, 3]],
  pyramids: [
    [1, 5],
    [1, 5],
    [1, 3],
  ],
  prisms: [
    [2, 4],
    [1, 5],
  ],
  hexahedra: [
    [1, 5],
    [1, 5],
    [1, 5],
  ],
};

/** All lists of `length` whole numbers whose sum is at most `degree`. */
export function exponents(length: number, degree: number): number[][] {
  if (length === 0) return [[]];
  return Array.from({ length: degree + 1 }, (_, i) =>
    exponents(length - 1, degree - i).map((rest) => [i, ...rest]),
  ).flat();
}

/** Each way to take one list from each, joined. The last changes fastest. */
export function products(choices: number[][][]): number[][] {
  return choices.reduce((sofar, lists) => sofar.flatMap((head) => lists.map((list) => [...head, ...list])), [[]]);
}

export function monomial(point: ArrayLike<number>, powers: number[]): number {
  let product = 1;
  for (let k = 0; k < powers.length; k++) for (let i = 0; i < powers[k]; i++) product *= point[k];
  return product;
}

export function inverted(rows: number[][]): Float64Array {
  const inverse = new Float64Array(rows.length ** 2).map((_, i) => +(i % (rows.length + 1) === 0));
  solveDense(Float64Array.from(rows.flat()), inverse, rows.length);
  return inverse;
}

/** The shape functions of an element with all its nodes. */
export class Element {
  private static readonly made = new Map<CurvedShape, Element>();
  readonly size: number;
  readonly dimension: number;
  private readonly terms: number[][];
  /** Row j has the share of term j in each shape function. */
  private readonly shares: Float64Array;

  static of(shape: CurvedShape): Element {
    if (!Element.made.has(shape)) Element.made.set(shape, new Element(shape));
    return Element.made.get(shape) as Element;
  }

  private constructor(readonly shape: CurvedShape) {
    const { places, mids, dimension } = CURVED_SHAPES[shape];
    this.dimension = dimension;
    this.terms = products(FACTORS[shape].map(([length]) => exponents(length, 2))).filter(
      ([i, j, k]) => shape !== 'pyramids' || Math.max(i, j) <= k,
    );
    this.size = this.terms.length;
    const amid = (name: number[]) =>
      places[0].map((_, k) => name.reduce((sum, i) => sum + places[i][k], 0) / name.length);
    const nodes = [...places, ...mids.map(amid)].map((place) => this.inProduct(place));
    this.shares = inverted(nodes.map((node) => this.terms.map((term) => monomial(node, term))));
  }

  /** The weight of each node at a place in the reference element. */
  weightsAt(place: ArrayLike<number>): Float64Array {
    const point = this.inProduct(place);
    return this.combined((term) => monomial(point, term));
  }

  /** Per direction, the slope of each shape function at a point of the product. Their determinant is the Jacobian. */
  slopesAt(point: number[]): Float64Array[] {
    return point.map((_, d) =>
      this.combined((term) => {
        // Across a pyramid, lengths shrink with the last coordinate.
        const isShrunk = (k: number) => this.shape === 'pyramids' && d < 2 && k === 2;
        return (
          term[d] &&
          term[d] *
            monomial(
              point,
              term.map((power, k) => power - +(k === d || isShrunk(k))),
            )
        );
      }),
    );
  }

  private inProduct(place: ArrayLike<number>): ArrayLike<number> {
    return this.shape === 'pyramids' && place[2] > 0 ? [place[0] / place[2], place[1] / place[2], place[2]] : place;
  }

  private combined(termAt: (term: number[]) => number): Float64Array {
    const { size, shares, terms } = this;
    const sums = new Float64Array(size);
    for (let j = 0; j < size; j++) {
      const value = termAt(terms[j]);
      for (let i = 0; i < size; i++) sums[i] += value * shares[size * j + i];
    }
    return sums;
  }
}
