// What the steps of curving share: the nodes in space, and what holds each of them.

import { copyRow, squaredDistanceAt } from '../../geometry/space.js';
import { pinningMarks, withComponents } from '../../mesh/attributes.js';
import { diagonalOfMesh } from '../../mesh/input.js';
import type { MeshData } from '../../mesh/plain.js';

/** Moves a point onto a curve or surface, and sets the unit normal if it has one. False if it fails. */
export type Carrier = (point: Float64Array, normal: Float64Array) => boolean;

/** A node is free, slides on a surface or curve, or stays where it was put. */
export const [FREE, SLIDING, FIXED] = [0, 1, 2];

/** A face of a wall, a cell of a surface, or an edge: its corners, and then its other nodes in Gmsh's order. */
export interface Facet {
  shape: 'lines' | 'triangles' | 'quads';
  nodes: number[];
}

export class Nodes {
  /** Three numbers for each, also in the plane. */
  readonly points: Float64Array;
  /** Where they were given. */
  readonly origins: Float64Array;
  readonly holds: Uint8Array;
  /** Of the nodes that slide. */
  readonly carriers = new Map<number, Carrier>();
  /** Of those that slide along a curve: two nodes on it, which give its direction. */
  readonly rails = new Map<number, number[]>();
  /** Nodes of walls that are not on their curve or surface. */
  readonly strays = new Set<number>();
  /** A shorter move is rounding. */
  readonly resolution: number;
  private readonly pair = new Float64Array(6);
  private readonly normal = new Float64Array(3);

  constructor(readonly data: MeshData) {
    const { coords: values, dimension } = data;
    this.points = withComponents({ name: '', components: dimension, values }, [0, 1, dimension === 3 ? 2 : -1]).values;
    this.origins = this.points.slice();
    this.holds = new Uint8Array(values.length / dimension);
    const reach = values.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
    this.resolution = 4e-12 * diagonalOfMesh(data)() + 2 ** -48 * reach;
    for (const mark of pinningMarks(data.vertexAttributes))
      for (const [node, value] of mark.values.entries()) if (value) this.holds[node] = FIXED;
  }

  /** Puts a node on all these carriers, by turns. It stays, as a stray, if that fails or is farther than `reach`. */
  put(node: number, carriers: Carrier[], reach: number): void {
    const { pair, normal, points, resolution } = this;
    copyRow(points, node, pair, 0);
    let isFound = true;
    for (let turn = 0; turn < (carriers.length > 1 ? 60 : 1) && isFound; turn++) {
      copyRow(pair, 0, pair, 1);
      isFound = carriers.every((carrier) => carrier(pair, normal));
      if (squaredDistanceAt(pair, 0, 1) <= resolution * resolution) break;
    }
    copyRow(points, node, pair, 1);
    const squared = squaredDistanceAt(pair, 0, 1);
    if (!(isFound && squared <= reach * reach)) this.strays.add(node);
    else if (squared > resolution * resolution) copyRow(pair, 0, points, node);
  }

  /** How far a node is from where it was given. */
  shiftOf(node: number): number {
    copyRow(this.points, node, this.pair, 0);
    copyRow(this.origins, node, this.pair, 1);
    return Math.sqrt(squaredDistanceAt(this.pair, 0, 1));
  }

  /** Of the given straight edge. */
  lengthOf(a: number, b: number): number {
    return Math.sqrt(squaredDistanceAt(this.origins, a, b));
  }

  /** Puts the middle node of an edge halfway between its ends. */
  centre([a, b, middle]: number[]): void {
    const { points } = this;
    for (let k = 0; k < 3; k++)
      points[3 * middle + k] = points[3 * a + k] + (points[3 * b + k] - points[3 * a + k]) / 2;
  }
}
