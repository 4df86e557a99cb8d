// The edits of the topology. They carry patches, lines, regions and columns along; geometry is the caller's concern.

import { orient3 } from '../../geometry/predicates3.js';
import { resized } from '../../lists.js';
import { blendValues } from '../attributes.js';
import { NONE, type Vertex } from '../triangle/handles.js';
import { cornerAt, faceCorner, type HalfFace, hasCorner, type Tet } from './handles.js';
import type { TetMesh } from './mesh.js';
import type { Ball, Shell } from './stars.js';

/** Numbers per slot of the table of faces: the sorted corners, a half-face, its patch, and the edit that wrote it. */
const SLOT = 6;

/** Puts new tetrahedra in the place of some old ones. Splits and swaps are all this one edit. */
export class Replacement {
  /** After `commit`: the new cells. */
  readonly made: Tet[] = [];
  private readonly old: Tet[] = [];
  /** Four corners and the parent of each new cell. */
  private readonly cells: number[] = [];
  /** Three corners and the patch of each new tagged face. */
  private readonly tagged: number[] = [];
  private table = new Int32Array(SLOT * 128);
  private mask = 127;
  private edit = 0;

  constructor(readonly mesh: TetMesh) {}

  remove(t: Tet): void {
    this.old.push(t);
  }

  /** The new cell takes the region and columns of `parent`. */
  add(a: Vertex, b: Vertex, c: Vertex, d: Vertex, parent: Tet): void {
    this.cells.push(a, b, c, d, parent);
  }

  /** Faces on the outside of the old cells keep their patches; any other tagged face must be named here. */
  tag(a: Vertex, b: Vertex, c: Vertex, patch: number): void {
    this.tagged.push(a, b, c, patch);
  }

  /** Whether each planned cell has a positive volume. Exact. */
  isValid(): boolean {
    return this.firstInvalid() === NONE;
  }

  /** The parent of the first that has not, or NONE. */
  firstInvalid(): Tet {
    const { cells } = this;
    for (let i = 0; i < cells.length; i += 5)
      if (!(orient3(this.mesh.coords, cells[i], cells[i + 1], cells[i + 2], cells[i + 3]) > 0)) return cells[i + 4];
    return NONE;
  }

  cancel(): void {
    this.old.length = this.cells.length = this.tagged.length = 0;
  }

  commit(): void {
    const { mesh, old, cells, tagged, made } = this;
    mesh.makeRoom(cells.length / 5);
    this.clearTable(4 * old.length + cells.length);
    const { corners, twins, patches, cellMarks, cellAt } = mesh;
    const { table } = this;
    const mark = mesh.newMark();
    for (let i = 0; i < old.length; i++) cellMarks[old[i]] = mark;
    for (let i = 0; i < old.length; i++) {
      for (let h = 4 * old[i]; h < 4 * old[i] + 4; h++) {
        const twin = twins[h];
        if (twin !== NONE && cellMarks[twin >> 2] === mark) continue;
        const slot = this.slotOfFace(h);
        table[slot + 3] = twin;
        table[slot + 4] = patches[h];
        if (twin === NONE) continue;
        twins[twin] = NONE;
        if (cells.length === 0) for (let j = 1; j < 4; j++) cellAt[corners[twin ^ j]] = twin >> 2;
      }
    }
    made.length = 0;
    for (let i = 0; i < cells.length; i += 5) {
      const t = mesh.allocateCell(cells[i + 4]);
      made.push(t);
      for (let k = 0; k < 4; k++) {
        corners[4 * t + k] = cells[i + k];
        cellAt[cells[i + k]] = t;
        mesh.balls.forget(cells[i + k]);
      }
      for (let h = 4 * t; h < 4 * t + 4; h++) {
        const slot = this.slotOfFace(h);
        const twin = table[slot + 3];
        twins[h] = twin;
        if (twin !== NONE) twins[twin] = h;
        patches[h] = table[slot + 4];
        table[slot + 3] = h;
      }
    }
    for (let i = 0; i < tagged.length; i += 4)
      mesh.markFace(table[this.slotOf(tagged[i], tagged[i + 1], tagged[i + 2]) + 3], tagged[i + 3]);
    for (let i = 0; i < old.length; i++) mesh.releaseCell(old[i]);
    this.cancel();
  }

  private clearTable(faces: number): void {
    while (this.mask < 2 * faces) this.mask = 2 * this.mask + 1;
    if (this.table.length <= SLOT * this.mask) this.table = resized(this.table, SLOT * (this.mask + 1));
    this.edit++;
  }

  private slotOfFace(h: HalfFace): number {
    const { corners } = this.mesh;
    return this.slotOf(corners[h ^ 1], corners[h ^ 2], corners[h ^ 3]);
  }

  /** Finds a face by open addressing, or enters it as a plain one without a half. */
  private slotOf(a: Vertex, b: Vertex, c: Vertex): number {
    const { table, mask, edit } = this;
    const low = a < b ? (a < c ? a : c) : b < c ? b : c;
    const high = a > b ? (a > c ? a : c) : b > c ? b : c;
    const middle = a ^ b ^ c ^ low ^ high;
    for (let i = (Math.imul(low, 7919) + Math.imul(middle, 131) + high) & mask; ; i = (i + 1) & mask) {
      const slot = SLOT * i;
      if (table[slot + 5] !== edit) {
        table[slot] = low;
        table[slot + 1] = middle;
        table[slot + 2] = high;
        table[slot + 3] = NONE;
        table[slot + 4] = 0;
        table[slot + 5] = edit;
        return slot;
      }
      if (table[slot] === low && table[slot + 1] === middle && table[slot + 2] === high) return slot;
    }
  }
}

/** A new vertex at a share of the way from a to b, with its columns blended. */
export function vertexBetween(mesh: TetMesh, a: Vertex, b: Vertex, share = 0.5): Vertex {
  const { coords } = mesh;
  const v = mesh.addVertex(
    coords[3 * a] + share * (coords[3 * b] - coords[3 * a]),
    coords[3 * a + 1] + share * (coords[3 * b + 1] - coords[3 * a + 1]),
    coords[3 * a + 2] + share * (coords[3 * b + 2] - coords[3 * a + 2]),
  );
  blendValues(mesh.vertexAttributes, v, a, b, b, share, 0);
  return v;
}

/** Plans to halve each cell of a shell at `v`. After the commit, the caller splits the line, if the edge is one. */
export function planEdgeSplit(edit: Replacement, shell: Shell, v: Vertex): void {
  const { a, b, ring, cells, patches } = shell;
  for (let i = 0; i < shell.count; i++) {
    edit.remove(cells[i]);
    edit.add(a, v, ring[i], ring[i + 1], cells[i]);
    edit.add(v, b, ring[i], ring[i + 1], cells[i]);
  }
  for (let i = 0; i < shell.sides; i++) {
    if (patches[i] === 0) continue;
    edit.tag(a, v, ring[i], patches[i]);
    edit.tag(v, b, ring[i], patches[i]);
  }
}

/** Plans to cut the cells on both sides of a face in three at `v`. */
export function planFaceSplit(edit: Replacement, h: HalfFace, v: Vertex): void {
  const { corners, twins, patches } = edit.mesh;
  for (const side of twins[h] === NONE ? [h] : [h, twins[h]]) {
    edit.remove(side >> 2);
    for (let i = 0; i < 3; i++) {
      const [a, b] = [faceCorner(corners, side, i), faceCorner(corners, side, (i + 1) % 3)];
      edit.add(b, a, v, corners[side], side >> 2);
      if (patches[h] !== 0) edit.tag(a, b, v, patches[h]);
    }
  }
}

/** Plans the 2-3 flip: the two cells at an inner face give way to three round the edge between their tips. */
export function planFaceFlip(edit: Replacement, h: HalfFace): void {
  const { corners, twins } = edit.mesh;
  edit.remove(h >> 2);
  edit.remove(twins[h] >> 2);
  for (let i = 0; i < 3; i++)
    edit.add(corners[h], corners[twins[h]], faceCorner(corners, h, i), faceCorner(corners, h, (i + 1) % 3), h >> 2);
}

/**
 * Merges the centre of a ball into its neighbour `kept`. Each cell at that edge goes, and the two faces of it that
 * come to lie on each other become one, with the patch of either.
 */
export function collapse(mesh: TetMesh, ball: Ball, kept: Vertex): void {
  const { corners, twins, patches, cellAt } = mesh;
  const { faces, count, centre } = ball;
  for (let i = 0; i < count; i++) {
    const own = faces[i];
    const t = own >> 2;
    if (!hasCorner(corners, t, kept)) continue;
    const other = cornerAt(corners, t, kept);
    const patch = patches[own] || patches[other];
    for (let side = 0; side < 2; side++) {
      const h = twins[side ? own : other];
      if (h === NONE) continue;
      twins[h] = twins[side ? other : own];
      patches[h] = patch;
      for (let j = 1; j < 4; j++) cellAt[corners[h ^ j]] = h >> 2;
    }
    mesh.releaseCell(t);
  }
  for (let i = 0; i < count; i++) {
    const t = faces[i] >> 2;
    if (!mesh.hasCell(t)) continue;
    mesh.forgetBalls(t);
    corners[faces[i]] = kept;
    for (let h = 4 * t; h < 4 * t + 4; h++) cellAt[corners[h]] = t;
  }
  mesh.lines.merge(centre, kept);
  if (mesh.pins[centre] > mesh.pins[kept]) mesh.pins[kept] = mesh.pins[centre];
  mesh.releaseVertex(centre);
}
