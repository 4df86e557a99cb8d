import { InputError } from '../../errors.js';
import { type Point, pointAt } from '../../geometry/plane.js';
import { normalAt } from '../../geometry/space.js';
import { Simplices } from '../../mesh/simplices.js';
import { faceCorner } from '../../mesh/tet/handles.js';
import { triangleOf } from '../../mesh/triangle/handles.js';
import { lengthOf } from '../triangles.js';
import type { VolumeCut } from '../volume/split.js';
import type { Cut } from './pieces.js';

/** The options of `quadrature`. */
export interface QuadratureOptions {
  on: 'inside' | 'outside' | 'interface';
  /** The degree up to which polynomials are integrated exactly, from 1 to 5. Default 2. */
  order?: number;
  /** For a side: leave out the cells that are not cut. Default false. */
  cutOnly?: boolean;
}

/** Points and weights, which sum to the volume, area or length. */
export interface Quadrature {
  /** x, y per point, and z in space. */
  points: Float64Array;
  weights: Float64Array;
  /** Per point: its piece; for the interface, the one on the left. */
  pieces: Int32Array;
  /** Per point: the given cell of that piece. */
  cells: Int32Array;
  /** Three per point, or four in space: the weights of the corners of that piece's parent. */
  barycentric: Float64Array;
  /** For the interface: x, y per point, the unit normal to the right of its segment; in space x, y, z, out of the inside. */
  normals?: Float64Array;
}

/** Barycentric coordinates, then the weight. */
type Node = number[];

const orbit = (a: number, weight: number): Node[] => [
  [1 - 2 * a, a, a, weight],
  [a, 1 - 2 * a, a, weight],
  [a, a, 1 - 2 * a, weight],
];
const { sqrt } = Math;
const SIX_POINTS = [1, -1].flatMap((sign) =>
  orbit((8 - sqrt(10) + sign * sqrt(38 - 44 * sqrt(0.4))) / 18, (620 + sign * sqrt(213125 - 53320 * sqrt(10))) / 3720),
);
/** By order − 1. All points are inside and all weights positive, so order 3 takes the rule of order 4. */
export const TRIANGLE_RULES: Node[][] = [
  [[1 / 3, 1 / 3, 1 / 3, 1]],
  orbit(1 / 6, 1 / 3),
  SIX_POINTS,
  SIX_POINTS,
  [
    [1 / 3, 1 / 3, 1 / 3, 9 / 40],
    ...[1, -1].flatMap((sign) => orbit((6 + sign * sqrt(15)) / 21, (155 + sign * sqrt(15)) / 1200)),
  ],
];

const orbit3 = (a: number, weight: number): Node[] =>
  [0, 1, 2, 3].map((i) => [...[0, 1, 2, 3].map((k) => (k === i ? 1 - 3 * a : a)), weight]);
/** Rule T3:5-1 of Stroud (1971). */
const FIFTEEN_POINTS: Node[] = [
  [0.25, 0.25, 0.25, 0.25, 16 / 135],
  ...[1, -1].flatMap((sign) => orbit3((7 - sign * sqrt(15)) / 34, (2665 + sign * 14 * sqrt(15)) / 37800)),
  ...['01', '02', '03', '12', '13', '23'].map((pair) => [
    ...[0, 1, 2, 3].map((k) => (5 + (pair.includes(`${k}`) ? 1 : -1) * sqrt(15)) / 20),
    10 / 189,
  ]),
];
const TET_RULES = [
  [[0.25, 0.25, 0.25, 0.25, 1]],
  orbit3((5 - sqrt(5)) / 20, 0.25),
  FIFTEEN_POINTS,
  FIFTEEN_POINTS,
  FIFTEEN_POINTS,
];

/** Gauss's rules on [0, 1] with one to three points, as place and weight. */
export const GAUSS_RULES: Point[][] = [
  [[0.5, 1]],
  [-1, 1].map((sign) => [0.5 + sign / sqrt(12), 0.5]),
  [-1, 0, 1].map((sign) => [0.5 + sign * sqrt(0.15), sign ? 5 / 18 : 4 / 9]),
];

/** A quadrature rule over one side of a cut, or along its interface. */
export function quadrature(cut: Cut | VolumeCut, { on, order = 2, cutOnly = false }: QuadratureOptions): Quadrature {
  if (!Number.isInteger(order) || order < 1 || order > 5)
    throw new InputError(`the order of a quadrature must be a whole number from 1 to 5, got ${order}`);
  if (on === 'interface')
    return 'faces' in cut
      ? overInterface(cut, TRIANGLE_RULES[order - 1])
      : alongInterface(cut, GAUSS_RULES[order >> 1]);
  if (on !== 'inside' && on !== 'outside') throw new InputError(`on must be inside, outside or interface, got ${on}`);
  const { sides, cells, areas } = cut.pieces;
  const chosen = Int32Array.from(sides.keys()).filter(
    (t) => sides[t] < 0 === (on === 'inside') && !(cutOnly && cut.cellSides[cells[t]] !== 0),
  );
  const nodes = ('faces' in cut ? TET_RULES : TRIANGLE_RULES)[order - 1];
  const { rule, add } = ruleMaker(cut, chosen.length * nodes.length);
  for (const t of chosen) for (const node of nodes) add(t, node, areas[t]);
  return rule;
}

function alongInterface(cut: Cut, nodes: Point[]): Quadrature {
  const { mesh } = cut;
  const edges = cut.chains.flatMap((chain) => chain.edges);
  const { rule, add } = ruleMaker(cut, edges.length * nodes.length);
  const normals: number[] = [];
  for (const h of edges) {
    const length = lengthOf(mesh, h);
    const [a, b] = [pointAt(mesh.coords, mesh.origins[h]), pointAt(mesh.coords, mesh.target(h))];
    for (const [fraction, weight] of nodes) {
      const node: Node = [0, 0, 0, weight];
      node[h % 3] = 1 - fraction;
      node[(h + 1) % 3] = fraction;
      add(triangleOf(h), node, length);
      normals.push((b[1] - a[1]) / length, (a[0] - b[0]) / length);
    }
  }
  return { ...rule, normals: Float64Array.from(normals) };
}

function overInterface(cut: VolumeCut, nodes: Node[]): Quadrature {
  const { coords, volume } = cut.mesh;
  const { rule, add } = ruleMaker(cut, cut.faces.length * nodes.length);
  const [normals, normal] = [[] as number[], new Float64Array(3)];
  for (const h of cut.faces) {
    const [a, b, c] = [0, 1, 2].map((k) => faceCorner(volume.tetrahedra, h, k));
    const area = normalAt(coords, a, b, c, normal) / 2;
    for (const node of nodes) {
      add(h >> 2, node.toSpliced(h & 3, 0, 0), area);
      normals.push(...normal);
    }
  }
  return { ...rule, normals: Float64Array.from(normals) };
}

/** An empty rule, and the function that adds the node of a piece of some size to it. */
function ruleMaker({ mesh, pieces }: Cut | VolumeCut, count: number) {
  const { coords, vertices, dimension, corners } = new Simplices(mesh);
  const rule: Quadrature = {
    points: new Float64Array(dimension * count),
    weights: new Float64Array(count),
    pieces: new Int32Array(count),
    cells: new Int32Array(count),
    barycentric: new Float64Array(corners * count),
  };
  let i = 0;
  const add = (t: number, node: Node, size: number) => {
    for (let corner = 0; corner < corners; corner++) {
      const h = corners * t + corner;
      for (let k = 0; k < dimension; k++)
        rule.points[dimension * i + k] += node[corner] * coords[dimension * vertices[h] + k];
      for (let k = 0; k < corners; k++)
        rule.barycentric[corners * i + k] += node[corner] * pieces.barycentric[corners * h + k];
    }
    rule.pieces[i] = t;
    rule.cells[i] = pieces.cells[t];
    rule.weights[i++] = node[corners] * size;
  };
  return { rule, add };
}
