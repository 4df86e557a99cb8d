// The walks round a vertex and round an edge. Each object is filled anew by `gather`, and is stale after an edit.
import { resized } from '../../lists.js';
import { NONE, type Vertex } from '../triangle/handles.js';
import { HEADER } from './ball-cache.js';
import {
  cornerAt,
  EDGE_CORNERS,
  FACE_CORNERS,
  faceCorner,
  type HalfFace,
  hasCorner,
  same,
  type Tet,
} from './handles.js';
import type { TetMesh } from './mesh.js';

/** The tagged triangles at a vertex, each as its other two corners and its patch. */
export class Fan {
  count = 0;
  ends = new Int32Array(64);
  patches = new Int32Array(32);

  add(a: Vertex, b: Vertex, patch: number): void {
    if (this.count === this.patches.length) {
      this.ends = resized(this.ends, 4 * this.count);
      this.patches = resized(this.patches, 2 * this.count);
    }
    this.ends[2 * this.count] = a;
    this.ends[2 * this.count + 1] = b;
    this.patches[this.count++] = patch;
  }

  /** How many of the triangles have `v` as a corner. */
  uses(v: Vertex): number {
    let uses = 0;
    for (let i = 0; i < 2 * this.count; i++) if (this.ends[i] === v) uses++;
    return uses;
  }

  has(a: Vertex, b: Vertex): boolean {
    const { ends } = this;
    for (let i = 0; i < 2 * this.count; i++) if (ends[i] === a && ends[i ^ 1] === b) return true;
    return false;
  }
}

/** The tetrahedra at a vertex. */
export class Ball {
  centre: Vertex = NONE;
  count = 0;
  /** Of each cell, the face opposite the centre. */
  faces = new Int32Array(128);
  readonly fan = new Fan();
  /** After `gatherRing`: the neighbours of the centre. */
  ringCount = 0;
  ring = new Int32Array(64);

  constructor(private readonly mesh: TetMesh) {}

  gather(v: Vertex): this {
    const { balls } = this.mesh;
    const start = balls.find(v);
    if (start < 0) return this.walk(v);
    const { entries } = balls;
    const count = entries[start];
    if (count > this.faces.length) this.faces = new Int32Array(2 * count);
    const { faces } = this;
    for (let i = 0; i < count; i++) faces[i] = entries[start + HEADER + i];
    this.centre = v;
    this.count = count;
    this.fan.count = 0;
    if (entries[start + 1] !== 0) this.gatherFan();
    return this;
  }

  private gatherFan(): void {
    const { twins, patches } = this.mesh;
    for (let i = 0; i < this.count; i++) {
      for (let j = 1; j < 4; j++) {
        const h = this.faces[i] ^ j;
        if (patches[h] !== 0 && twins[h] < h) this.addToFan(h, this.centre);
      }
    }
  }

  private walk(v: Vertex): this {
    const { mesh, fan } = this;
    const { corners, twins, patches, cellMarks } = mesh;
    const mark = mesh.newMark();
    let { faces } = this;
    let count = 1;
    // An entry holds its cell until its turn comes.
    faces[0] = mesh.cellAt[v];
    cellMarks[faces[0]] = mark;
    fan.count = 0;
    for (let i = 0; i < count; i++) {
      if (count + 3 > faces.length) faces = this.faces = resized(faces, 2 * faces.length);
      const own = cornerAt(corners, faces[i], v);
      faces[i] = own;
      for (let j = 1; j < 4; j++) {
        const h = own ^ j;
        const twin = twins[h];
        if (patches[h] !== 0 && twin < h) this.addToFan(h, v);
        if (twin === NONE) continue;
        faces[count] = twin >> 2;
        count += 1 - same(cellMarks[twin >> 2], mark);
        cellMarks[twin >> 2] = mark;
      }
    }
    this.centre = v;
    this.count = count;
    mesh.balls.keep(v, faces, count, fan.count > 0);
    return this;
  }

  /** The ring of a vertex alone. The ball is then unknown. */
  ringOf(v: Vertex): this {
    return this.recallRing(v) ? this : this.gather(v).listRing();
  }

  gatherRing(): this {
    return this.recallRing(this.centre) ? this : this.listRing();
  }

  private recallRing(v: Vertex): boolean {
    const { balls } = this.mesh;
    const start = balls.findRing(v);
    if (start === NONE) return false;
    const { rings } = balls;
    const count = rings[start];
    if (count > this.ring.length) this.ring = new Int32Array(2 * count);
    const { ring } = this;
    for (let i = 0; i < count; i++) ring[i] = rings[start + 1 + i];
    this.ringCount = count;
    return true;
  }

  private listRing(): this {
    const { mesh, faces } = this;
    const { corners, vertexMarks } = mesh;
    const mark = mesh.newMark();
    if (this.ring.length < 3 * this.count) this.ring = new Int32Array(6 * this.count);
    const { ring } = this;
    let count = 0;
    for (let i = 0; i < this.count; i++) {
      for (let j = 1; j < 4; j++) {
        const w = corners[faces[i] ^ j];

        ring[count] = w;
        count += 1 - same(vertexMarks[w], mark);
        vertexMarks[w] = mark;
      }
    }
    this.ringCount = count;
    mesh.balls.keepRing(this.centre, ring, count);
    return this;
  }

  /** A cell at the edge ab, or NONE. The ball is then unknown. */
  cellAtEdge(a: Vertex, b: Vertex): Tet {
    const { balls, corners, cellAt } = this.mesh;
    const guess = balls.guessCell(corners, a, b);
    return guess !== NONE || cellAt[a] === NONE ? guess : this.gather(a).cellWith(b);
  }

  /** A cell that also has `w`, or NONE. */
  cellWith(w: Vertex): Tet {
    for (let i = 0; i < this.count; i++)
      if (hasCorner(this.mesh.corners, this.faces[i] >> 2, w)) return this.faces[i] >> 2;
    return NONE;
  }

  /** A half of the face that joins the centre to a and b, or NONE. */
  faceWith(a: Vertex, b: Vertex): HalfFace {
    const { corners } = this.mesh;
    for (let i = 0; i < this.count; i++) {
      const t = this.faces[i] >> 2;
      if (hasCorner(corners, t, a) && hasCorner(corners, t, b))
        return 16 * t + 6 - this.faces[i] - cornerAt(corners, t, a) - cornerAt(corners, t, b);
    }
    return NONE;
  }

  private addToFan(h: HalfFace, v: Vertex): void {
    const { corners, patches } = this.mesh;
    const first = h & ~3;
    const at = 3 * (h & 3);
    const i = corners[first + FACE_CORNERS[at]] === v ? 0 : corners[first + FACE_CORNERS[at + 1]] === v ? 1 : 2;
    this.fan.add(faceCorner(corners, h, (i + 1) % 3), faceCorner(corners, h, (i + 2) % 3), patches[h]);
  }
}

/** The tetrahedra round an edge ab. Cell i is a, b, `ring[i]`, `ring[i + 1]`, in that order. */
export class Shell {
  a: Vertex = NONE;
  b: Vertex = NONE;
  count = 0;
  cells = new Int32Array(32);
  /** One more than the cells: in a closed shell the last repeats the first. */
  ring = new Int32Array(33);
  /** The patch of the face a, b, `ring[i]`. */
  patches = new Int32Array(33);
  /** Whether the edge is on the boundary. */
  isOpen = false;
  /** How many faces at the edge are tagged. */
  tagged = 0;

  constructor(private readonly mesh: TetMesh) {}

  /** `t` is any cell at the edge. */
  gather(t: Tet, a: Vertex, b: Vertex): this {
    const { corners, twins } = this.mesh;
    const i = cornerAt(corners, t, a) & 3;
    const j = cornerAt(corners, t, b) & 3;
    this.a = a;
    this.b = b;
    if (this.turnFrom(4 * t + AFTER[4 * i + j], 4 * t + AFTER[4 * j + i])) return this;
    // The boundary was met, so the walk begins again at the other end.
    let leading = 4 * t + AFTER[4 * i + j];
    let trailing = 4 * t + AFTER[4 * j + i];
    while (twins[trailing] !== NONE) {
      const v = corners[leading];
      leading = twins[trailing];
      trailing = cornerAt(corners, leading >> 2, v);
    }
    this.turnFrom(leading, trailing);
    return this;
  }

  /** How many faces hold the edge. */
  get sides(): number {
    return this.isOpen ? this.count + 1 : this.count;
  }

  /** Walks from the cell with these corners at ring[0] and ring[1]. Returns whether it came back to it. */
  private turnFrom(first: HalfFace, second: HalfFace): boolean {
    const { corners, twins, patches } = this.mesh;
    let behind = first;
    let ahead = second;
    let count = 0;
    let tagged = 0;
    this.ring[0] = corners[first];
    this.patches[0] = patches[second];
    for (;;) {
      if (count === this.cells.length) this.grow();
      this.cells[count++] = behind >> 2;
      const v = corners[ahead];
      this.ring[count] = v;
      this.patches[count] = patches[behind];
      if (patches[behind] !== 0) tagged++;
      ahead = twins[behind];
      if (ahead === NONE || ahead === second) break;
      behind = cornerAt(corners, ahead >> 2, v);
    }
    this.count = count;
    this.isOpen = ahead === NONE;
    this.tagged = this.isOpen && this.patches[0] !== 0 ? tagged + 1 : tagged;
    return !this.isOpen;
  }

  private grow(): void {
    const length = 2 * this.cells.length;
    this.cells = resized(this.cells, length);
    this.ring = resized(this.ring, length + 1);
    this.patches = resized(this.patches, length + 1);
  }
}

/** At 4i + j: the corner k for which i, j, k and the fourth are in positive order. */
const AFTER = new Uint8Array(16);
for (let e = 0; e < 24; e += 4) {
  const [i, j, k, l] = EDGE_CORNERS.subarray(e, e + 4);
  AFTER[4 * i + j] = k;
  AFTER[4 * j + i] = l;
}
