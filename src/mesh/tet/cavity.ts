import { inSphere, orient3 } from '../../geometry/predicates3.js';
import { resized } from '../../lists.js';
import { NONE, type Vertex } from '../triangle/handles.js';
import { FACE_CORNERS, faceCorner, type HalfFace, type Tet } from './handles.js';
import type { TetMesh } from './mesh.js';

/** New faces are paired through a square table while the cavity has no more vertices than this. */
const TABLE_SIDE = 64;

/** Inserts a vertex after Bowyer and Watson: the cells whose spheres hold it give way to a star. */
export class TetCavity {
  cells = new Int32Array(256);
  count = 0;
  /** The half-faces of the cells that bound the cavity. After `fill`: the same faces in the new cells. */
  faces = new Int32Array(1024);
  faceCount = 0;
  /** The vertex at infinity that closes a convex hull, if there is one. It is always a cell's last corner. */
  infinite: Vertex = NONE;
  private mark = 0;
  private readonly pairs = new Int32Array(TABLE_SIDE * TABLE_SIDE);
  private places = new Int32Array(0);
  private local = new Int32Array(768);

  constructor(private readonly mesh: TetMesh) {}

  /** Spreads from `start`, which holds `v`, and not through tagged faces. */
  grow(start: Tet, v: Vertex): void {
    const { mesh, infinite } = this;
    const { coords, corners, twins, patches, cellMarks } = mesh;
    const inside = mesh.newMark();
    let { cells, faces } = this;
    let count = 1;
    let faceCount = 0;
    cells[0] = start;
    cellMarks[start] = inside;
    for (let i = 0; i < count; i++) {
      if (count + 4 > cells.length) {
        cells = this.cells = resized(cells, 2 * cells.length);
        faces = this.faces = resized(faces, 4 * cells.length);
      }
      for (let h = 4 * cells[i], end = h + 4; h < end; h++) {
        const t = twins[h] >> 2;
        if (t >= 0 && patches[h] === 0) {
          if (cellMarks[t] === inside) continue;
          if (cellMarks[t] !== inside + 1) {
            const d = corners[4 * t + 3];
            const holds =
              d === infinite
                ? this.isBeyondHull(t, v)
                : inSphere(coords, corners[4 * t], corners[4 * t + 1], corners[4 * t + 2], d, v);
            if (holds) {
              cellMarks[t] = inside;
              cells[count++] = t;
              continue;
            }
            cellMarks[t] = inside + 1;
          }
        }
        faces[faceCount++] = h;
      }
    }
    this.mark = inside;
    this.count = count;
    this.faceCount = faceCount;
  }

  /**
   * Where the mesh is not Delaunay: gives up cells until `v` sees every face. Returns false if the first cell would
   * have to go, or a vertex or a line would be swallowed.
   */
  makeStarShaped(v: Vertex): boolean {
    const { coords, corners, cellMarks } = this.mesh;
    for (;;) {
      let isStar = true;
      for (let i = 0; i < this.faceCount; i++) {
        const h = this.faces[i];
        if (orient3(coords, faceCorner(corners, h, 0), faceCorner(corners, h, 1), faceCorner(corners, h, 2), v) < 0)
          continue;
        cellMarks[h >> 2] = 0;
        isStar = false;
      }
      if (isStar) return this.swallowsNothing();
      if (cellMarks[this.cells[0]] !== this.mark) return false;
      this.listFaces();
    }
  }

  /** Joins `v` to each face. A new cell is the old one at that face with `v` for its far corner. */
  fill(v: Vertex): void {
    const { mesh, faces, faceCount } = this;
    mesh.makeRoom(faceCount);
    if (this.places.length < mesh.cellAt.length) this.places = new Int32Array(mesh.cellAt.length);
    if (this.local.length < 3 * faceCount) this.local = new Int32Array(6 * faceCount);
    const { corners, twins, patches, cellAt, vertexMarks } = mesh;
    const { places, local, pairs, mark } = this;
    let vertices = 0;
    for (let i = 0; i < faceCount; i++) {
      const old = faces[i];
      const k = old & 3;
      const t = mesh.allocateCell(old >> 2);
      const h = 4 * t + k;
      for (let j = 0; j < 3; j++) {
        const corner = FACE_CORNERS[3 * k + j];
        const w = corners[old - k + corner];
        corners[4 * t + corner] = w;
        patches[4 * t + corner] = 0;
        if (vertexMarks[w] !== mark) {
          vertexMarks[w] = mark;
          places[w] = vertices++;
          cellAt[w] = t;
        }
        local[3 * i + j] = places[w];
      }
      corners[h] = v;
      patches[h] = patches[old];
      const twin = twins[old];
      twins[h] = twin;
      if (twin !== NONE) twins[twin] = h;
      faces[i] = h;
    }
    cellAt[v] = faces[0] >> 2;
    for (let i = 0; i < this.count; i++) mesh.releaseCell(this.cells[i]);
    if (vertices > TABLE_SIDE) {
      this.pairManyFaces(vertices);
      return;
    }
    // The new face over the edge from a to b meets that over the edge from b to a.
    for (let i = 0; i < faceCount; i++) {
      const first = faces[i] & ~3;
      const at = 3 * (faces[i] & 3);
      const a = local[3 * i];
      const b = local[3 * i + 1];
      const c = local[3 * i + 2];
      pairs[TABLE_SIDE * b + c] = first + FACE_CORNERS[at];
      pairs[TABLE_SIDE * c + a] = first + FACE_CORNERS[at + 1];
      pairs[TABLE_SIDE * a + b] = first + FACE_CORNERS[at + 2];
    }
    for (let i = 0; i < faceCount; i++) {
      const first = faces[i] & ~3;
      const at = 3 * (faces[i] & 3);
      const a = local[3 * i];
      const b = local[3 * i + 1];
      const c = local[3 * i + 2];
      twins[first + FACE_CORNERS[at]] = pairs[TABLE_SIDE * c + b];
      twins[first + FACE_CORNERS[at + 1]] = pairs[TABLE_SIDE * a + c];
      twins[first + FACE_CORNERS[at + 2]] = pairs[TABLE_SIDE * b + a];
    }
  }

  private pairManyFaces(vertices: number): void {
    const { faces, local } = this;
    const { twins } = this.mesh;
    const waiting = new Map<number, HalfFace>();
    for (let i = 0; i < this.faceCount; i++) {
      for (let j = 0; j < 3; j++) {
        const h = (faces[i] & ~3) + FACE_CORNERS[3 * (faces[i] & 3) + j];
        const a = local[3 * i + ((j + 1) % 3)];
        const b = local[3 * i + ((j + 2) % 3)];
        const twin = waiting.get(b * vertices + a);
        if (twin === undefined) waiting.set(a * vertices + b, h);
        else {
          twins[h] = twin;
          twins[twin] = h;
        }
      }
    }
  }

  /** The sphere of a cell at infinity is the half-space beyond its face, with that face's circle. */
  private isBeyondHull(t: Tet, v: Vertex): boolean {
    const { coords, corners, twins } = this.mesh;
    const side = orient3(coords, corners[4 * t], corners[4 * t + 1], corners[4 * t + 2], v);
    if (side !== 0) return side > 0;
    const inner = twins[4 * t + 3] & ~3;
    return inSphere(coords, corners[inner], corners[inner + 1], corners[inner + 2], corners[inner + 3], v);
  }

  private listFaces(): void {
    const { twins, patches, cellMarks } = this.mesh;
    const { cells, faces, mark } = this;
    let count = 0;
    this.faceCount = 0;
    for (let i = 0; i < this.count; i++) {
      if (cellMarks[cells[i]] !== mark) continue;
      cells[count++] = cells[i];
      for (let h = 4 * cells[i]; h < 4 * cells[i] + 4; h++)
        if (twins[h] === NONE || patches[h] !== 0 || cellMarks[twins[h] >> 2] !== mark) faces[this.faceCount++] = h;
    }
    this.count = count;
  }

  private swallowsNothing(): boolean {
    const { mesh, faces, cells } = this;
    const { corners, vertexMarks, lines } = mesh;
    const seen = mesh.newMark();
    for (let i = 0; i < this.faceCount; i++) for (let j = 1; j < 4; j++) vertexMarks[corners[faces[i] ^ j]] = seen;
    for (let i = 0; i < this.count; i++) {
      for (let h = 4 * cells[i]; h < 4 * cells[i] + 4; h++) {
        const v = corners[h];
        if (vertexMarks[v] < seen) return false;
        if (lines.at(v).length === 0) continue;
        // A line may lie in no tagged face, as a well does.
        for (let j = 1; j < 4; j++)
          if (lines.tagOf(v, corners[h ^ j]) !== NONE && !this.keepsEdge(v, corners[h ^ j])) return false;
      }
    }
    return true;
  }

  private keepsEdge(a: Vertex, b: Vertex): boolean {
    const { corners } = this.mesh;
    for (let i = 0; i < this.faceCount; i++) {
      let found = 0;
      for (let j = 1; j < 4; j++) if (corners[this.faces[i] ^ j] === a || corners[this.faces[i] ^ j] === b) found++;
      if (found === 2) return true;
    }
    return false;
  }
}

/**
 * Walks from `start` to the cell that holds vertex `v`, or to the first cell at `infinite`. Returns NONE if the boundary
 * is in the way, or a tagged face unless it `crossesWalls`.
 */
export function walkTo(mesh: TetMesh, start: Tet, v: Vertex, infinite: Vertex = NONE, crossesWalls = false): Tet {
  const { coords, corners, twins, patches } = mesh;
  let t = start;
  let entered: HalfFace = NONE;
  // Trying the faces in a changing order keeps the walk from circling in a mesh that is not Delaunay.
  for (let steps = 0, turn = v; steps <= 4 * mesh.cellSlots; steps++) {
    if (corners[4 * t + 3] === infinite) return t;
    turn = (Math.imul(turn, 1103515245) + 12345) | 0;
    let exit: HalfFace = NONE;
    let isBlocked = false;
    for (let j = 0; j < 4 && exit === NONE; j++) {
      const h = 4 * t + ((j + (turn >>> 30)) & 3);
      if (h === entered) continue;
      if (orient3(coords, faceCorner(corners, h, 0), faceCorner(corners, h, 1), faceCorner(corners, h, 2), v) <= 0)
        continue;
      if (twins[h] === NONE || (patches[h] !== 0 && !crossesWalls)) isBlocked = true;
      else exit = h;
    }
    if (exit === NONE) return isBlocked ? NONE : t;
    entered = twins[exit];
    t = entered >> 2;
  }
  return NONE;
}
