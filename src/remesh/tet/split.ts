import { copyRow, normalAt, point3At, squaredDistanceAt } from '../../geometry/space.js';
import { collapse, planEdgeSplit, vertexBetween } from '../../mesh/tet/edits.js';
import type { Tet } from '../../mesh/tet/handles.js';
import { REQUIRED } from '../../mesh/tet/mesh.js';
import { NONE, type Vertex } from '../../mesh/triangle/handles.js';
import { LEAST_QUALITY, type TetEditor } from './editor.js';
import type { Smoother } from './smooth.js';
import type { Swapper } from './swap.js';

/** Between two faces that lie on each other, each split gains a little and all cells stay flat. */
const WORTH_A_SPLIT = 0.03;
/** As a share of the edge. */
const NUDGE = 1e-3;

/** Adds vertices by splitting edges. An edge of a wall or line between two required vertices is left whole. */
export class Splitter {
  private readonly point = new Float64Array(3);

  constructor(
    private readonly editor: TetEditor,
    private readonly smoother: Smoother,
    private readonly swapper: Swapper,
  ) {}

  /** Splits edge ab of cell `t` and puts the new vertex on the walls, if that spoils no cell. Returns it, or NONE. With a `goal`, it goes to the walls near that, even if its triangles are not yet all that they ask. */
  split(t: Tet, a: Vertex, b: Vertex, share = 0.5, goal?: Float64Array): Vertex {
    const { editor, point } = this;
    const v = this.cut(t, a, b, share);
    if (v === NONE) return NONE;
    const { mesh, shell } = editor;
    const lines = mesh.lines.at(v);
    for (let i = 0; i < shell.sides; i++) editor.touch(shell.ring[i]);
    editor.touch(a);
    editor.touch(b);
    editor.touch(v);
    editor.edits.splits++;
    if (shell.tagged === 0 && lines.length === 0) return v;
    const ball = editor.ball.gather(v);
    copyRow(goal ?? mesh.coords, goal ? 0 : v, point, 0);
    editor.walls.project(point, ball.fan, lines, Math.sqrt(squaredDistanceAt(mesh.coords, a, b)));
    if (point.every((x, k) => x === mesh.coords[3 * v + k])) return v;
    const floor = Math.max(LEAST_QUALITY, 0.3 * editor.worstInBall(ball));
    if (goal) this.force(v, floor);
    else this.smoother.moveTo(v, point, floor);
    return v;
  }

  /** Moves `v` to the point, or else part of the way. Flat cells outside the solid often bar it, and are swapped away. */
  private force(v: Vertex, floor: number): void {
    const { point, editor } = this;
    for (let tries = 0; tries < 4 && !this.smoother.moveTo(v, point, floor, true); tries++) {
      if (tries === 0) this.swapper.clearOutside(v, point);
      else for (let k = 0; k < 3; k++) point[k] = (point[k] + editor.mesh.coords[3 * v + k]) / 2;
    }
  }

  /** Splits an edge only if the new vertex, once it is well placed, leaves the cells better than they were. */
  splitToImprove(t: Tet, a: Vertex, b: Vertex): boolean {
    const { editor } = this;
    const before = editor.worstInShell(editor.shell.gather(t, a, b));
    const v = this.cut(t, a, b, 0.5, before < NUDGE);
    if (v === NONE) return false;
    const { round, edits } = editor;
    const { moves } = edits;
    editor.round = NONE;
    for (let tries = before < NUDGE ? 6 : 2; tries > 0 && this.smoother.lift(v); tries--);
    editor.round = round;
    const ball = editor.ball.gather(v);
    if (editor.worstInBall(ball) > Math.max(1.05 * before, WORTH_A_SPLIT)) {
      editor.touchBall(ball);
      edits.splits++;
      return true;
    }
    collapse(editor.mesh, ball, a);
    edits.moves = moves;
    return false;
  }

  private cut(t: Tet, a: Vertex, b: Vertex, share: number, nudges = false): Vertex {
    const { editor } = this;
    const { mesh, edit } = editor;
    const shell = editor.shell.gather(t, a, b);
    const isRequired = mesh.pins[a] === REQUIRED && mesh.pins[b] === REQUIRED;
    if (isRequired && (shell.tagged > 0 || mesh.lines.tagOf(a, b) !== NONE)) return NONE;
    const v = vertexBetween(mesh, a, b, share);
    planEdgeSplit(edit, shell, v);
    if (!(nudges && this.nudge(v)) && !edit.isValid()) {
      edit.cancel();
      mesh.releaseVertex(v);
      return NONE;
    }
    edit.commit();
    mesh.lines.split(a, b, v);
    editor.space.update(v);
    return v;
  }

  /** In the plane of a flat cell, the smoother's steps are lost in rounding. Moves `v` off it, if the planned split is valid there. */
  private nudge(v: Vertex): boolean {
    const { mesh, shell, edit } = this.editor;
    const { a, b, ring, cells, count, tagged } = shell;
    if (tagged > 0 || shell.isOpen || mesh.lines.tagOf(a, b) !== NONE) return false;
    let flattest = 0;
    for (let i = 1; i < count; i++)
      if (this.editor.qualityOf(cells[i]) < this.editor.qualityOf(cells[flattest])) flattest = i;
    const [home, normal] = [point3At(mesh.coords, v), new Float64Array(3)];
    normalAt(mesh.coords, a, b, ring[flattest], normal);
    const step = NUDGE * Math.sqrt(squaredDistanceAt(mesh.coords, a, b));
    return [step, -step, 0].some((way) => {
      for (let k = 0; k < 3; k++) mesh.coords[3 * v + k] = home[k] + way * normal[k];
      return edit.isValid();
    });
  }
}
