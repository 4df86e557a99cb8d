// Tetrahedra into which sheets are put. No wall that they have gives way to a sheet.

import { normalAt } from '../../geometry/space.js';
import type { VolumeMesh } from '../../mesh/cell-mesh.js';
import type { Simplices } from '../../mesh/simplices.js';
import { taggedFaces } from '../../mesh/tet/faces.js';
import type { HalfFace } from '../../mesh/tet/handles.js';
import type { TetMesh } from '../../mesh/tet/mesh.js';
import { NONE } from '../../mesh/triangle/handles.js';
import { TetEditor } from '../../remesh/tet/editor.js';
import { GivenWalls, roundingOf } from '../given-walls.js';
import { Reference } from '../reference.js';
import { SizeSpace } from '../sizes.js';
import { DEFAULT_CREASE_ANGLE, NO_TURN } from '../solid/solid.js';
import { ReferenceWalls } from '../walls.js';
import { FIRST_WELL, Patches } from './patches.js';
import type { Sheet } from './sheet.js';
import { SheetWalls } from './walls.js';

export interface EmbeddingOptions {
  /** The edge length that is wanted at each given vertex. Default: the mean of those that it has. */
  sizes?: Float64Array;
  /** What the sheets' slack is a share of. Default: the edge length there. */
  scale?: number;
  /** Default: a billionth of the longest side. */
  snap?: number;
  /** How far the faces of curved walls may stray, so that their vertices can slide. Default: they stay exact. */
  tolerance?: number;
}

/** What holds the faces of a mesh with sheets in their places. */
export interface Surroundings {
  readonly reference: Reference;
  readonly tolerance: number;
  readonly patches: Patches;
  readonly sheets: readonly Sheet[];
  readonly snap: number;
  readonly scale?: number;
}

/** The tools to edit a mesh with sheets, or a part of one. */
export function sheetEditor(mesh: TetMesh, { reference, tolerance, patches, sheets, snap, scale }: Surroundings) {
  const space = new SizeSpace(mesh, true);
  const domain = new ReferenceWalls(reference, tolerance);
  domain.trustsSlightMoves = false;
  const walls = new SheetWalls(mesh, domain, patches, sheets, snap, (v) => scale ?? space.sizes.values[v]);
  return { space, walls, editor: new TetEditor(mesh, space, walls) };
}

export class Embedding implements Surroundings {
  readonly mesh: TetMesh;
  readonly editor: TetEditor;
  readonly patches: Patches;
  readonly walls: SheetWalls;
  /** The caller adds them. */
  readonly sheets: Sheet[] = [];
  /** The distance within which a vertex is on a sheet. */
  readonly snap: number;
  readonly scale?: number;
  readonly reference: Reference;
  readonly tolerance: number;
  private readonly given: GivenWalls;

  constructor(view: Simplices, { sizes = view.meanEdgeLengths(), scale, snap, tolerance }: EmbeddingOptions = {}) {
    const rounding = roundingOf(view);
    this.tolerance = tolerance ?? rounding;
    const { side, reach } = view.extent();
    this.snap = snap ?? Math.max(1e-9 * side, 2 ** -44 * reach);
    this.given = new GivenWalls(view, tolerance ? DEFAULT_CREASE_ANGLE : NO_TURN);
    this.reference = new Reference(this.given.layout, this.tolerance, rounding / 64);
    this.mesh = this.given.toTetMesh();
    this.patches = new Patches(this.reference.patchCount);
    this.scale = scale;
    const { space, walls, editor } = sheetEditor(this.mesh, this);
    space.sizes.values.set(sizes);
    [this.walls, this.editor] = [walls, editor];
  }

  /** Makes lines of the rims and crossings of all sheets. */
  markSeams(): void {
    const onSheets = new Set<number>();
    for (const h of this.sheetFaces()) for (let j = 1; j < 4; j++) onSheets.add(this.mesh.corners[h ^ j]);
    for (const v of onSheets) this.walls.markSeams(v);
  }

  /** One half of each face that lies in a sheet. */
  sheetFaces(): HalfFace[] {
    return taggedFaces(this.mesh).filter((h) => this.mesh.patches[h] > this.patches.wallCount);
  }

  tagOfWall(wall: number): number {
    return this.given.tagOf(wall);
  }

  /** Takes the sheets off the boundary, and gives the area that each had there. */
  clearWalls(): Map<number, number> {
    const { coords, corners, twins, patches } = this.mesh;
    const [areas, normal] = [new Map<number, number>(), new Float64Array(3)];
    for (const h of this.sheetFaces().filter((face) => twins[face] === NONE)) {
      const area = normalAt(coords, corners[h ^ 1], corners[h ^ 2], corners[h ^ 3], normal) / 2;
      for (const sheet of this.patches.sheets[patches[h]]) areas.set(sheet, (areas.get(sheet) ?? 0) + area);
      patches[h] = this.patches.walls[patches[h]];
    }
    return areas;
  }

  /** The lists of the mesh, which must have no gaps, without any sheet or field. The mesh loses its sheets too. */
  toData(): VolumeMesh {
    const { mesh, patches } = this;
    for (let h = 0; h < 4 * mesh.cellSlots; h++) mesh.patches[h] = patches.walls[mesh.patches[h]];
    for (const [a, b, tag] of mesh.lines.list()) if (tag >= FIRST_WELL) mesh.lines.remove(a, b);
    return this.given.toData(mesh, this.reference, 0, this.tolerance);
  }
}
