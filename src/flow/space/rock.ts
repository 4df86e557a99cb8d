// The cells and fracture triangles of a mesh in space, with their properties.

import { InputError, requirePositive } from '../../errors.js';
import type { Point3 } from '../../geometry/space.js';
import { boundingBox3, diagonalOfBox, normalAt } from '../../geometry/space.js';
import { indices } from '../../lists.js';
import { asCellMesh } from '../../mesh/cell-mesh.js';
import type { MeshData } from '../../mesh/data.js';
import { asData, type MeshInput } from '../../mesh/input.js';
import { fractureTest } from '../../mesh/line-roles.js';
import { facesOfSide, verticesOfFace, wallOfName } from '../../mesh/sides.js';
import { Simplices } from '../../mesh/simplices.js';
import { NONE } from '../../mesh/triangle/handles.js';
import type { ConnectionList } from '../grid.js';
import type { PropertyReport } from '../properties.js';
import {
  describeProperties,
  type FracturePiece,
  fieldReader,
  fracturePieces,
  type RockOptions,
  withOverlaps,
} from '../properties.js';

export interface Piece extends FracturePiece {
  corners: number[];
  area: number;
  /** With the matrix: a half of its face. */
  face: number;
}

export class SpaceRock {
  readonly data: MeshData;
  /** Absent for fractures alone. */
  readonly matrix?: Simplices;
  readonly cellCount: number;
  /** The `edge` of a piece is its triangle. */
  readonly pieces: Piece[];
  readonly properties: PropertyReport;
  readonly permeabilityOf: (cell: number) => number;

  constructor(input: MeshInput, options: RockOptions) {
    const data = asData(input);
    const { permeability = 1 } = options;
    if (data.dimension !== 3 || data.quads.length > 0)
      throw new InputError('a network in space is of tetrahedra, or of triangles alone');
    if (typeof permeability !== 'number')
      throw new InputError('in space, the permeability is one number, or a scalar cell field');
    requirePositive('permeability', permeability);
    this.data = data;
    this.matrix = data.volume && new Simplices(asCellMesh(data));
    this.cellCount = this.matrix?.measures.length ?? 0;
    const read = fieldReader(data.volume?.attributes ?? [], 'permeability');
    this.permeabilityOf = (cell) => read(cell) ?? permeability;

    const faces = new Int32Array(data.regions.length).fill(NONE);
    const { twins = [], rows = [] } = this.matrix?.faces ?? {};
    for (let h = 0; h < twins.length; h++) if (rows[h] !== NONE && twins[h] !== NONE) faces[rows[h]] = h;
    const isFracture = fractureTest(data.regionNames, data.cellAttributes);
    const chosen = [...indices(faces.length)].filter(
      (row) => !this.matrix || (faces[row] !== NONE && isFracture(data.regions[row], row)),
    );
    const table = { edgeTags: data.regions, edgeAttributes: data.cellAttributes };
    const normal = new Float64Array(3);
    this.pieces = withOverlaps(table, fracturePieces(table, chosen, options), options).map((piece) => {
      const corners = [...data.triangles.subarray(3 * piece.edge, 3 * piece.edge + 3)];
      const area = normalAt(data.coords, corners[0], corners[1], corners[2], normal) / 2;
      if (!(area > 0)) throw new InputError(`triangle ${piece.edge + 1} has no area`);
      return { ...piece, corners, area, face: faces[piece.edge] };
    });
    if (this.cellCount + this.pieces.length === 0)
      throw new InputError('the mesh has neither cells nor open fractures');
    const open = new Set(this.pieces.map(({ edge }) => data.regions[edge]));
    const closed = new Set(chosen.map((row) => data.regions[row]).filter((tag) => !open.has(tag)));
    this.properties = describeProperties(
      data.cellAttributes,
      data.volume?.attributes ?? [],
      this.pieces,
      closed.size,
      options,
    );
  }

  /** The faces of the matrix and the edges of the fractures on a side, the latter as their piece and the corner across. */
  findSide(name: string): { faces: number[]; edges: [piece: number, corner: number][] } {
    const { data, matrix, pieces } = this;
    const count = data.coords.length / 3;
    const keyOf = (a: number, b: number) => Math.min(a, b) * count + Math.max(a, b);
    const onSide = new Set<number>();
    const faces = matrix ? facesOfSide(matrix, name) : [];
    for (const [a, b, c] of faces.map((h) => verticesOfFace(matrix as Simplices, h)))
      onSide.add(keyOf(a, b)).add(keyOf(b, c)).add(keyOf(c, a));
    data.lineTags.forEach((tag, line) => {
      if (!matrix && (data.tagNames.get(tag) === name || String(tag) === name))
        onSide.add(keyOf(data.lines[2 * line], data.lines[2 * line + 1]));
    });
    // Where a mesh names any wall, one that it does not name is reached by no fracture.
    const wall = matrix || [...data.tagNames.values()].some((own) => wallOfName(own) >= 0) ? NONE : wallOfName(name);
    const box = boundingBox3(data.coords);
    const isOnWall = (v: number) =>
      wall >= 0 && Math.abs(data.coords[3 * v + (wall % 3)] - box[wall]) <= 1e-6 * diagonalOfBox(box);
    const edges = pieces.flatMap(({ corners }, piece) =>
      [0, 1, 2].flatMap((k): [number, number][] => {
        const [a, b] = [corners[(k + 1) % 3], corners[(k + 2) % 3]];
        return onSide.has(keyOf(a, b)) || (isOnWall(a) && isOnWall(b)) ? [[piece, k]] : [];
      }),
    );
    if (faces.length + edges.length === 0) throw new InputError(`no fracture reaches a side "${name}"`);
    return { faces, edges };
  }
}

/** A scheme's unknowns and their couplings. */
export interface SpaceGrid extends ConnectionList {
  /** Per unknown: the part of `volumes` that is in fractures. */
  inFractures: Float64Array;
  /** The unknowns whose mean is the pressure of a cell, or past the cells of a piece. */
  unknownsOf(volume: number): number[];
  /** Where a face or an edge on a side acts. Infinity holds the unknown itself at the side's pressure. */
  onFace(h: number): Opening[];
  onEdge(piece: number, corner: number): Opening[];
}

export interface Opening {
  unknown: number;
  transmissibility: number;
  area: number;
  at: Point3;
}
