import { resized } from '../../lists.js';
import { Lines } from '../../mesh/tet/lines.js';
import type { Fan } from '../../mesh/tet/stars.js';
import { NONE, type Triangle, type Vertex } from '../../mesh/triangle/handles.js';

/**
 * The tagged faces and lines of a volume mesh, before it has cells. Any number of triangles may share an edge, which
 * the half-edge core cannot hold, so each vertex lists its triangles. Arrays are replaced when they grow.
 */
export class Skin {
  coords = new Float64Array(3 * 256);
  /** The edge length wanted at each vertex. */
  sizes = new Float64Array(256);
  pins = new Uint8Array(256);
  readonly around: Triangle[][] = [];
  /** Three per triangle; the first is NONE in a removed one. */
  corners = new Int32Array(3 * 512);
  patches = new Int32Array(512);
  readonly lines = new Lines();
  triangleSlots = 0;
  private readonly freeTriangles: Triangle[] = [];

  get vertexSlots(): number {
    return this.around.length;
  }

  get triangleCount(): number {
    return this.triangleSlots - this.freeTriangles.length;
  }

  addVertex(x: number, y: number, z: number): Vertex {
    const v = this.around.push([]) - 1;
    if (v === this.pins.length) {
      this.coords = resized(this.coords, 6 * v);
      this.sizes = resized(this.sizes, 2 * v);
      this.pins = resized(this.pins, 2 * v);
    }
    this.coords[3 * v] = x;
    this.coords[3 * v + 1] = y;
    this.coords[3 * v + 2] = z;
    return v;
  }

  addTriangle(a: Vertex, b: Vertex, c: Vertex, patch: number): void {
    const t = this.freeTriangles.pop() ?? this.triangleSlots++;
    if (t === this.patches.length) {
      this.corners = resized(this.corners, 6 * t);
      this.patches = resized(this.patches, 2 * t);
    }
    this.corners[3 * t] = a;
    this.corners[3 * t + 1] = b;
    this.corners[3 * t + 2] = c;
    this.patches[t] = patch;
    this.around[a].push(t);
    this.around[b].push(t);
    this.around[c].push(t);
  }

  removeTriangle(t: Triangle): void {
    for (let h = 3 * t; h < 3 * t + 3; h++) this.unlist(this.corners[h], t);
    this.corners[3 * t] = NONE;
    this.freeTriangles.push(t);
  }

  /** The corner of `t` that follows `v` counter-clockwise, and the one before it. */
  after(t: Triangle, v: Vertex): Vertex {
    const { corners } = this;
    return corners[3 * t] === v ? corners[3 * t + 1] : corners[3 * t + 1] === v ? corners[3 * t + 2] : corners[3 * t];
  }

  before(t: Triangle, v: Vertex): Vertex {
    const { corners } = this;
    return corners[3 * t] === v ? corners[3 * t + 2] : corners[3 * t + 1] === v ? corners[3 * t] : corners[3 * t + 1];
  }

  has(t: Triangle, v: Vertex): boolean {
    const { corners } = this;
    return corners[3 * t] === v || corners[3 * t + 1] === v || corners[3 * t + 2] === v;
  }

  hasEdge(a: Vertex, b: Vertex): boolean {
    const list = this.around[a];
    for (let i = 0; i < list.length; i++) if (this.has(list[i], b)) return true;
    return false;
  }

  /** The triangles keep their sense in the fan. */
  gather(v: Vertex, fan: Fan): Fan {
    const list = this.around[v];
    fan.count = 0;
    for (let i = 0; i < list.length; i++)
      fan.add(this.after(list[i], v), this.before(list[i], v), this.patches[list[i]]);
    return fan;
  }

  /** Puts the new vertex `v` into edge ab. */
  split(a: Vertex, b: Vertex, v: Vertex): void {
    const list = this.around[a];
    for (let i = list.length - 1; i >= 0; i--) {
      const t = list[i];
      if (!this.has(t, b)) continue;
      if (this.after(t, a) === b) this.addTriangle(a, v, this.before(t, a), this.patches[t]);
      else this.addTriangle(v, a, this.after(t, a), this.patches[t]);
      this.unlist(a, t);
      this.rename(t, a, v);
    }
    this.lines.split(a, b, v);
  }

  collapse(gone: Vertex, kept: Vertex): void {
    const list = this.around[gone];
    while (list.length > 0) {
      if (this.has(list[list.length - 1], kept)) this.removeTriangle(list[list.length - 1]);
      else this.rename(list.pop() as Triangle, gone, kept);
    }
    this.lines.merge(gone, kept);
    this.pins[kept] = Math.max(this.pins[kept], this.pins[gone]);
    this.pins[gone] = 0;
  }

  /** Turns the edge between triangles s = abc and t = bad. */
  flip(s: Triangle, t: Triangle, a: Vertex, b: Vertex): void {
    const [c, d] = [this.before(s, a), this.after(t, a)];
    this.unlist(b, s);
    this.rename(s, b, d);
    this.unlist(a, t);
    this.rename(t, a, c);
  }

  /** Whether a vertex is part of the skin. */
  isUsed(v: Vertex): boolean {
    return this.around[v].length > 0 || this.pins[v] !== 0 || this.lines.at(v).length > 0;
  }

  /** The triangles in use. */
  triangles(): Triangle[] {
    const list: Triangle[] = [];
    for (let t = 0; t < this.triangleSlots; t++) if (this.corners[3 * t] !== NONE) list.push(t);
    return list;
  }

  private rename(t: Triangle, from: Vertex, to: Vertex): void {
    for (let h = 3 * t; h < 3 * t + 3; h++) if (this.corners[h] === from) this.corners[h] = to;
    this.around[to].push(t);
  }

  private unlist(v: Vertex, t: Triangle): void {
    const list = this.around[v];
    const last = list.pop() as Triangle;
    if (last !== t) list[list.indexOf(t)] = last;
  }
}
