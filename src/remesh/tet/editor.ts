import { orient3 } from '../../geometry/predicates3.js';
import { resized } from '../../lists.js';
import { Replacement } from '../../mesh/tet/edits.js';
import { OUTSIDE, type Tet } from '../../mesh/tet/handles.js';
import type { TetMesh } from '../../mesh/tet/mesh.js';
import { Ball, Shell } from '../../mesh/tet/stars.js';
import type { Vertex } from '../../mesh/triangle/handles.js';
import type { TetSpace, Walls } from './space.js';

/** A quality above this cannot be an effect of rounding, so the cell is valid. */
export const LEAST_QUALITY = 1e-12;
/** What a valid cell outside the solid counts as: better than any inside. */
export const OUTSIDE_QUALITY = 2;

/** What the guarded edits of tetrahedra share: the mesh, its space and walls, scratch, and a record of changes. */
export class TetEditor {
  readonly edits = { splits: 0, collapses: 0, flips: 0, moves: 0 };
  /** No swap or collapse makes an edge longer than this. */
  longest = Infinity;
  /** Lets vertices leave their patches and curves, and small features merge, as far as the walls admit. */
  isLoose = false;
  /** Lets a vertex inside a curved patch leave it, as far as the walls admit. */
  leavesCurvedWalls = false;
  /** Lets loose collapses join sheets and close pockets. Only for a mesh whose outside is filled too. */
  mayChangeTopology = false;
  /** In a part of a mesh, the vertices below this lie on a seam, and the cells at them are left for the whole. */
  seamVertices = 0;
  /** The round that `touch` records; NONE while an edit is on trial. */
  round = 1;
  readonly ball: Ball;
  readonly otherBall: Ball;
  readonly shell: Shell;
  readonly otherShell: Shell;
  readonly edit: Replacement;
  /** The last round in which the cells at each vertex changed; 0 if they never have. */
  touched = new Int32Array(0);
  /** The round in which no move of each vertex helped, if its cells have not changed since; else 0. */
  stuck = new Int32Array(0);
  /** After `worstInBall`: the quality of each of its cells. */
  qualities = new Float64Array(128);

  constructor(
    readonly mesh: TetMesh,
    readonly space: TetSpace,
    readonly walls: Walls,
  ) {
    this.ball = new Ball(mesh);
    this.otherBall = new Ball(mesh);
    this.shell = new Shell(mesh);
    this.otherShell = new Shell(mesh);
    this.edit = new Replacement(mesh);
  }

  qualityOf(t: Tet): number {
    const { corners, regions } = this.mesh;
    if (regions[t] === OUTSIDE) return OUTSIDE_QUALITY;
    return this.space.quality(corners[4 * t], corners[4 * t + 1], corners[4 * t + 2], corners[4 * t + 3]);
  }

  /** The quality that a cell would have in the region of `parent`. */
  trial(a: Vertex, b: Vertex, c: Vertex, d: Vertex, parent: Tet): number {
    if (this.mesh.regions[parent] !== OUTSIDE) return this.space.quality(a, b, c, d);
    return orient3(this.mesh.coords, a, b, c, d) > 0 ? OUTSIDE_QUALITY + this.space.quality(a, b, c, d) : -1;
  }

  worstInBall({ faces, count }: Ball): number {
    if (count > this.qualities.length) this.qualities = new Float64Array(2 * count);
    const { qualities } = this;
    let worst = OUTSIDE_QUALITY;
    for (let i = 0; i < count; i++) {
      qualities[i] = this.qualityOf(faces[i] >> 2);
      worst = Math.min(worst, qualities[i]);
    }
    return worst;
  }

  isBallAbove({ faces, count }: Ball, floor: number): boolean {
    for (let i = 0; i < count; i++) if (!(this.qualityOf(faces[i] >> 2) > floor)) return false;
    return true;
  }

  worstInShell({ cells, count }: Shell): number {
    let worst = OUTSIDE_QUALITY;
    for (let i = 0; i < count; i++) worst = Math.min(worst, this.qualityOf(cells[i]));
    return worst;
  }

  /** Records that the cells at `v` have changed. */
  touch(v: Vertex): void {
    if (v >= this.touched.length) this.makeRoom();
    if (this.round > this.touched[v]) this.touched[v] = this.round;
    this.stuck[v] = 0;
  }

  touchBall({ faces, count }: Ball): void {
    for (let i = 0; i < count; i++) this.touchCell(faces[i] >> 2);
  }

  /** Commits the planned edit. */
  commit(): void {
    const { made } = this.edit;
    this.edit.commit();
    for (let i = 0; i < made.length; i++) this.touchCell(made[i]);
  }

  /** Gives `touched` a row for every vertex that the mesh has room for. */
  makeRoom(): void {
    const { length } = this.mesh.cellAt;
    if (this.touched.length < length) this.touched = resized(this.touched, length);
    if (this.stuck.length < length) this.stuck = resized(this.stuck, length);
  }

  touchCell(t: Tet): void {
    for (let h = 4 * t; h < 4 * t + 4; h++) this.touch(this.mesh.corners[h]);
  }
}
