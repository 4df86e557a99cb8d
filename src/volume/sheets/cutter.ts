// Puts vertices on the zero set of a function, by splitting the edges that cross it. As in isosurface stuffing (Labelle
// and Shewchuk, 2007), a vertex near the crossing goes there instead, if no tagged face or line changes its shape by it.
import { copyRow, normalAt, squaredDistanceAt } from '../../geometry/space.js';
import { footOnTriangle } from '../../geometry/triangle.js';
import { resized } from '../../lists.js';
import { planEdgeSplit, vertexBetween } from '../../mesh/tet/edits.js';
import { EDGE_CORNERS, type Tet } from '../../mesh/tet/handles.js';
import type { Fan } from '../../mesh/tet/stars.js';
import type { Vertex } from '../../mesh/triangle/handles.js';
import type { TetEditor } from '../../remesh/tet/editor.js';

export interface Zeros {
  /** Exactly 0 at a vertex that counts as on the zero set. */
  valueAt(v: Vertex): number;
  /** The share of the way from a to b at which the function is zero. Default: that of the linear interpolant. */
  rootOf?(a: Vertex, b: Vertex): number;
  /** Whether the edge from `v` to `w` of a fan must keep its line. Default: `isFeature`. */
  isKept?(fan: Fan, v: Vertex, w: Vertex): boolean;
}

/** A vertex goes up to this share of an edge, if its cells stay better than this many times what a split would leave. */
const [FARTHEST, WORTH] = [0.45, 1];

/** Whether the edge to `w` is anything but an inner edge of one patch, once `patchOf` has renamed those; 0 is no patch. */
export function isFeature({ ends, patches, count }: Fan, w: Vertex, patchOf?: (patch: number) => number): boolean {
  let [uses, first] = [0, 0];
  for (let i = 0; i < 2 * count; i++) {
    const patch = ends[i] !== w ? 0 : patchOf ? patchOf(patches[i >> 1]) : patches[i >> 1];
    if (patch === 0) continue;
    if (uses++ === 0) first = patch;
    else if (patch !== first) return true;
  }
  return uses !== 0 && uses !== 2;
}

export class Cutter {
  /** The vertices that were put on the zero set since `begin`. */
  placed: Vertex[] = [];
  private zeros: Zeros = { valueAt: () => 0 };
  private values = new Float64Array(0);
  private stamps = new Int32Array(0);
  private stamp = 0;
  /** A vertex, its goal and the far end of an edge. */
  private readonly points = new Float64Array(9);
  private readonly scratch = new Float64Array(3);

  /** `snap` is the distance within which a point is on a plane or a line. */
  constructor(
    private readonly editor: TetEditor,
    private readonly snap: number,
  ) {}

  begin(zeros: Zeros): void {
    this.zeros = zeros;
    this.placed = [];
    this.stamp++;
  }

  valueAt(v: Vertex): number {
    if (this.stamps[v] !== this.stamp) this.setValue(v, this.zeros.valueAt(v));
    return this.values[v];
  }

  /** The edges of these cells whose ends differ in sign, two vertices each. */
  crossedEdges(cells: Iterable<Tet>): Vertex[] {
    const { corners, vertexSlots } = this.editor.mesh;
    const seen = new Set<number>();
    const edges: Vertex[] = [];
    for (const t of cells) {
      for (let e = 0; e < 24; e += 4) {
        const a = corners[4 * t + EDGE_CORNERS[e]];
        const b = corners[4 * t + EDGE_CORNERS[e + 1]];
        if (!this.isCrossed(a, b)) continue;
        const key = Math.min(a, b) * vertexSlots + Math.max(a, b);
        if (seen.size < seen.add(key).size) edges.push(a, b);
      }
    }
    return edges;
  }

  /** Moves the ends that are nearest to their crossings first. Returns whether any has moved. */
  warp(edges: readonly Vertex[]): boolean {
    const { coords } = this.editor.mesh;
    const moves: { v: Vertex; far: Vertex; share: number; squared: number }[] = [];
    for (let i = 0; i < edges.length; i += 2) {
      const root = this.rootOf(edges[i], edges[i + 1]);
      const [near, share] = root < 0.5 ? [i, root] : [i + 1, 1 - root];
      const squared = share * share * squaredDistanceAt(coords, edges[i], edges[i + 1]);
      if (share < FARTHEST) moves.push({ v: edges[near], far: edges[near ^ 1], share, squared });
    }
    const before = this.placed.length;
    for (const { v, far, share } of moves.sort((p, q) => p.squared - q.squared))
      if (this.isCrossed(v, far)) this.move(v, far, share);
    return this.placed.length > before;
  }

  /** A split that rounding would spoil is not made: the nearer end then counts as on the zero set. */
  split(edges: readonly Vertex[]): void {
    const { editor } = this;
    const { mesh, edit, ball, shell } = editor;
    const order = Array.from({ length: edges.length / 2 }, (_, i) => 2 * i).filter((i) =>
      this.isCrossed(edges[i], edges[i + 1]),
    );
    const squared = (i: number) => squaredDistanceAt(mesh.coords, edges[i], edges[i + 1]);
    for (const i of order.sort((p, q) => squared(q) - squared(p))) {
      const [a, b] = [edges[i], edges[i + 1]];
      if (!this.isCrossed(a, b)) continue;
      const share = this.rootOf(a, b);
      const v = vertexBetween(mesh, a, b, share);
      planEdgeSplit(edit, shell.gather(ball.gather(a).cellWith(b), a, b), v);
      if (edit.isValid()) {
        editor.commit();
        mesh.lines.split(a, b, v);
        this.place(v);
      } else {
        edit.cancel();
        mesh.releaseVertex(v);
        this.place(share < 0.5 ? a : b);
      }
    }
  }

  private isCrossed(a: Vertex, b: Vertex): boolean {
    const here = this.valueAt(a);
    const there = this.valueAt(b);
    return (here < 0 && there > 0) || (here > 0 && there < 0);
  }

  private rootOf(a: Vertex, b: Vertex): number {
    return this.zeros.rootOf?.(a, b) ?? this.valueAt(a) / (this.valueAt(a) - this.valueAt(b));
  }

  private move(v: Vertex, far: Vertex, share: number): void {
    const { editor, points } = this;
    const { coords, pins } = editor.mesh;
    if (pins[v] !== 0) return;
    copyRow(coords, v, points, 0);
    for (let k = 0; k < 3; k++) points[3 + k] = points[k] + share * (coords[3 * far + k] - points[k]);
    const ball = editor.ball.gather(v);
    if (!this.keepsShapes(v, ball.fan)) return;
    const floor = Math.max(1e-9, WORTH * share * editor.worstInBall(ball));
    copyRow(points, 1, coords, v);
    if (editor.isBallAbove(ball, floor)) {
      editor.touchBall(ball);
      this.place(v);
    } else copyRow(points, 0, coords, v);
  }

  private keepsShapes(v: Vertex, fan: Fan): boolean {
    const { points, scratch, snap, zeros } = this;
    const { coords, lines } = this.editor.mesh;
    const keepsLine = (w: Vertex) => {
      copyRow(coords, w, points, 2);
      // Of three points on a line, one lies between the others.
      footOnTriangle(points, 0, 2, 2, points, 1, scratch);
      if (scratch[0] > snap * snap) footOnTriangle(points, 1, 2, 2, points, 0, scratch);
      return scratch[0] <= snap * snap;
    };
    for (let i = 0; i < fan.count; i++) {
      normalAt(coords, v, fan.ends[2 * i], fan.ends[2 * i + 1], scratch);
      let height = 0;
      for (let k = 0; k < 3; k++) height += scratch[k] * (points[3 + k] - points[k]);
      if (Math.abs(height) > snap / 4) return false;
    }
    for (let i = 0; i < 2 * fan.count; i++) {
      const w = fan.ends[i];
      if ((zeros.isKept ? zeros.isKept(fan, v, w) : isFeature(fan, w)) && !keepsLine(w)) return false;
    }
    return lines.at(v).every((w, i) => i % 2 === 1 || keepsLine(w));
  }

  private place(v: Vertex): void {
    this.setValue(v, 0);
    this.placed.push(v);
  }

  private setValue(v: Vertex, value: number): void {
    if (v >= this.stamps.length) {
      this.values = resized(this.values, this.editor.mesh.cellAt.length);
      this.stamps = resized(this.stamps, this.values.length);
    }
    this.values[v] = value;
    this.stamps[v] = this.stamp;
  }
}
