import { InputError } from '../errors.js';
import { pointText, squaredDistanceAt } from '../geometry/space.js';
import {
  LEAST_FACE_SINE,
  LEAST_SINE,
  SIX_VOLUMES,
  SQUARED_EDGES,
  shapeOf,
  VOLUME_LENGTH,
} from '../geometry/tetrahedron.js';
import type { Attribute } from '../mesh/attributes.js';
import { diagonalOfMesh } from '../mesh/input.js';
import type { TetMesh } from '../mesh/tet/mesh.js';
import type { Vertex } from '../mesh/triangle/handles.js';
import type { TetSpace } from '../remesh/tet/space.js';
import type { Solid } from './solid/solid.js';

/** The size of the cells wanted at a point. */
export type SizeInSpace = (x: number, y: number, z: number) => number;

/** The mean edge inside and on the surface, over the size. A size then gives about the cells that it does in Gmsh. */
export const [INNER_EDGE, SURFACE_EDGE] = [1.28, 1.25];
/** Edges longer than this many sizes are split. */
export const LONGEST_EDGE = 2;
/** By default, small features divide the size by no more than this; by less where every facet is a feature. */
const [DEEPEST, DEEPEST_IF_EXACT] = [32, 8];
/** The side of the cubes of a body-centred lattice, over its mean edge. */
export const LATTICE_SIDE = 1.083;
/** The mean volume of a cell, over the cube of the size. */
export const CELL_VOLUME = (INNER_EDGE * LATTICE_SIDE * (INNER_EDGE * LATTICE_SIDE) * (INNER_EDGE * LATTICE_SIDE)) / 12;

/** The edge lengths that the user wants. */
export class Sizes {
  readonly isUniform: boolean;

  /** Small features lower the edge length on the surface down to this. */
  readonly least: number;

  /** The edge length grows by at most `slope` per unit of distance. */
  constructor(
    private readonly size: number | SizeInSpace,
    readonly slope: number,
    { layout: { mesh }, tolerance }: Pick<Solid, 'layout' | 'tolerance'>,
    minSize?: number,
  ) {
    this.isUniform = typeof size === 'number';
    const largest = Math.min(this.largestInside(mesh.coords, mesh.vertexSlots), diagonalOfMesh(mesh)() / 8);
    this.least =
      minSize === undefined
        ? Math.max(tolerance, largest / (INNER_EDGE * (tolerance > 0 ? DEEPEST : DEEPEST_IF_EXACT)))
        : SURFACE_EDGE * minSize;
  }

  /** The longest edge wanted at some hundred of these points. */
  largestInside(table: Float64Array, rows: number): number {
    let largest = 0;
    for (let row = 0; row < rows; row += 1 + (rows >> 8)) largest = Math.max(largest, this.inside(table, row));
    return largest;
  }

  onSurface(table: Float64Array, row: number): number {
    return SURFACE_EDGE * this.at(table, row);
  }

  inside(table: Float64Array, row: number): number {
    return INNER_EDGE * this.at(table, row);
  }

  /** The length of an edge over the larger size at its ends. */
  lengthOf(table: Float64Array, a: number, b: number): number {
    return Math.sqrt(squaredDistanceAt(table, a, b)) / Math.max(this.at(table, a), this.at(table, b));
  }

  at(table: Float64Array, row: number): number {
    if (typeof this.size === 'number') return this.size;
    const value = this.size(table[3 * row], table[3 * row + 1], table[3 * row + 2]);
    if (value > 0 && value < Infinity) return value;
    const place = pointText(table.subarray(3 * row, 3 * row + 3));
    throw new InputError(`the size must be a number greater than 0 everywhere, but is ${value} at ${place}`);
  }
}

/** A face with an angle of 20° counts as a dihedral angle of 10°. Above that, faces soon cease to matter. */
const faceQuality = (sine: number) => (sine < 0.342 ? 0.51 * sine : 2 * sine - 0.51);

/** Space under an edge length per vertex. A cell's quality is the least sine of its dihedral angles, unless it is a spike. */
export class SizeSpace implements TetSpace {
  readonly sizes: Attribute;
  private readonly shape: Float64Array;

  /** With `countsFaces`, a cell is also no better than its faces, for a mesh whose tagged faces are cells of their own to a solver. */
  constructor(
    private readonly mesh: TetMesh,
    private readonly countsFaces = false,
  ) {
    this.shape = new Float64Array(countsFaces ? 4 : 3);
    this.sizes = mesh.vertexAttributes.find(({ name }) => name === 'size') ?? mesh.addAttribute('vertex', 'size');
  }

  length(a: Vertex, b: Vertex): number {
    const { values } = this.sizes;
    return (2 * Math.sqrt(squaredDistanceAt(this.mesh.coords, a, b))) / (values[a] + values[b]);
  }

  quality(a: Vertex, b: Vertex, c: Vertex, d: Vertex): number {
    const { shape } = this;
    shapeOf(this.mesh.coords, a, b, c, d, shape);
    const squares = shape[SQUARED_EDGES];
    const spike = (2 * VOLUME_LENGTH * shape[SIX_VOLUMES]) / (squares * Math.sqrt(squares));
    const quality = Math.min(spike, shape[LEAST_SINE]);
    return this.countsFaces && quality > 0 ? Math.min(quality, faceQuality(shape[LEAST_FACE_SINE])) : quality;
  }

  frame(): void {}

  /** The column follows the edits by itself. */
  update(): void {}
}
