// Swaps that raise the worst quality: edge removal (Brière de l'Isle and George, 1995) and the 2-3 flip.

import { orient3 } from '../../geometry/predicates3.js';
import { RingFill } from '../../geometry/ring-fill.js';
import { copyRow, point3At } from '../../geometry/space.js';
import { planFaceFlip } from '../../mesh/tet/edits.js';
import { EDGE_CORNERS, faceCorner, type HalfFace, OUTSIDE, type Tet } from '../../mesh/tet/handles.js';
import { REQUIRED } from '../../mesh/tet/mesh.js';
import { NONE, type Vertex } from '../../mesh/triangle/handles.js';
import { LEAST_QUALITY, OUTSIDE_QUALITY, type TetEditor } from './editor.js';

/** Larger rings are seldom improved, and cost the cube of their size. */
const LARGEST_RING = 10;
/** A swap must gain this much, so that rounding cannot make two undo each other. */
const GAIN = 1.001;
const MOST_CLEARED = 8;
/** Of the swaps that gain in a poor cell, 97% remove one of its three longest edges, with at most six cells round it. */
const [LIKELY_EDGES, LIKELY_RING] = [3, 6];

export class Swapper {
  private readonly fill = new RingFill();
  /** The part of the shell's ring that is being filled. */
  private readonly polygon = new Int32Array(LARGEST_RING + 1);
  private readonly frame = new Float64Array(6);
  private readonly squares = new Float64Array(6);
  private sides = 0;
  private parent: Tet = NONE;
  private floor = 0.5;
  private longest = 0.5;

  constructor(private readonly editor: TetEditor) {}

  /** Tries each edge and face of a cell, until one swap is made. What only helps a worse neighbour is left for that one's turn. */
  swapAt(t: Tet): boolean {
    const { corners } = this.editor.mesh;
    const floor = GAIN * this.editor.qualityOf(t);
    for (let e = 0; e < 24; e += 4)
      if (this.removeEdge(t, corners[4 * t + EDGE_CORNERS[e]], corners[4 * t + EDGE_CORNERS[e + 1]], floor, false))
        return true;
    for (let h = 4 * t; h < 4 * t + 4; h++) if (this.flipFace(h)) return true;
    return false;
  }

  /** The same, for a cell of a known quality, with only the likeliest edges, at a third of the cost. */
  swapLongest(t: Tet, quality: number): boolean {
    const { editor, frame, squares } = this;
    const { corners, coords } = editor.mesh;
    editor.space.frame(corners[4 * t], frame);
    for (let e = 0; e < 6; e++) {
      const a = 3 * corners[4 * t + EDGE_CORNERS[4 * e]];
      const b = 3 * corners[4 * t + EDGE_CORNERS[4 * e + 1]];
      const y = coords[b + 1] - coords[a + 1];
      const z = coords[b + 2] - coords[a + 2];
      squares[e] =
        (frame[0] * (coords[b] - coords[a]) + frame[1] * y + frame[2] * z) ** 2 +
        (frame[3] * y + frame[4] * z) ** 2 +
        (frame[5] * z) ** 2;
    }
    const floor = GAIN * quality;
    for (let tries = 0; tries < LIKELY_EDGES; tries++) {
      let e = 0;
      for (let other = 1; other < 6; other++) if (squares[other] > squares[e]) e = other;
      squares[e] = 0;
      const { count } = editor.shell.gather(
        t,
        corners[4 * t + EDGE_CORNERS[4 * e]],
        corners[4 * t + EDGE_CORNERS[4 * e + 1]],
      );
      if (count <= LIKELY_RING && this.refillShell(floor, false)) return true;
    }
    return false;
  }

  /**
   * Fills the ring of edge ab with triangles, each the base of a cell to a and one to b. In a wall, the edge turns to
   * the other diagonal. The new cells must be better than `enough`, or with `anyGain` than the worst old one.
   */
  removeEdge(t: Tet, a: Vertex, b: Vertex, enough = Infinity, anyGain = true): boolean {
    this.editor.shell.gather(t, a, b);
    return this.refillShell(enough, anyGain);
  }

  private refillShell(enough: number, anyGain: boolean): boolean {
    const { editor } = this;
    const { mesh, edit, shell } = editor;
    const { a, b, count, tagged, isOpen, patches, ring } = shell;
    if (count > LARGEST_RING || (tagged !== 2 && (tagged > 0 || isOpen)) || mesh.lines.tagOf(a, b) !== NONE)
      return false;
    if (tagged > 0 && mesh.pins[a] === REQUIRED && mesh.pins[b] === REQUIRED) return false;
    this.floor = Math.max(LEAST_QUALITY, anyGain ? Math.min(enough, GAIN * editor.worstInShell(shell)) : enough);
    this.longest = Math.max(editor.longest, editor.space.length(a, b));
    if (tagged === 0) {
      if (!this.plan(0, count)) return false;
    } else {
      let first = 0;
      while (patches[first] === 0) first++;
      let second = first + 1;
      while (patches[second] === 0) second++;
      const isPossible =
        patches[first] === patches[second] &&
        this.plan(first, second - first + 1) &&
        (isOpen || this.plan(second, count + first - second + 1)) &&
        this.isFreeDiagonal(first, second) &&
        editor.walls.admitsSwap(mesh.coords, a, b, ring[first], ring[second], patches[first]);
      if (!isPossible) {
        edit.cancel();
        return false;
      }
      edit.tag(a, ring[first], ring[second], patches[first]);
      edit.tag(b, ring[first], ring[second], patches[first]);
    }
    for (let i = 0; i < count; i++) edit.remove(shell.cells[i]);
    editor.commit();
    editor.edits.flips++;
    return true;
  }

  /** Swaps away the cells outside the solid that would turn over if `v` were at `point`, as far as better ones are found. */
  clearOutside(v: Vertex, point: Float64Array): void {
    const { editor } = this;
    const { mesh, shell, space, longest } = editor;
    const cornersOf = (t: Tet) => [...mesh.corners.subarray(4 * t, 4 * t + 4)] as [Vertex, Vertex, Vertex, Vertex];
    const removesEdge = (t: Tet, a: Vertex, b: Vertex) => {
      const { tagged, cells, count } = shell.gather(t, a, b);
      const worst = Math.min(...Array.from(cells.subarray(0, count), (cell) => space.quality(...cornersOf(cell))));
      return tagged === 0 && this.removeEdge(t, a, b, OUTSIDE_QUALITY + GAIN * worst);
    };
    const isRemoved = (t: Tet) => cornersOf(t).some((a, i, all) => all.slice(0, i).some((b) => removesEdge(t, a, b)));
    editor.longest = Infinity;
    for (let round = 0; round < MOST_CLEARED; round++) {
      const { faces, count } = editor.ball.gather(v);
      const home = point3At(mesh.coords, v);
      copyRow(point, 0, mesh.coords, v);
      const barring = Array.from(faces.subarray(0, count), (h) => h >> 2).filter(
        (t) => mesh.regions[t] === OUTSIDE && orient3(mesh.coords, ...cornersOf(t)) <= 0,
      );
      mesh.coords.set(home, 3 * v);
      if (!barring.some(isRemoved)) break;
    }
    editor.longest = longest;
  }

  flipFace(h: HalfFace): boolean {
    const { editor } = this;
    const { corners, twins, patches } = editor.mesh;
    if (twins[h] === NONE || patches[h] !== 0) return false;
    const [near, far] = [corners[h], corners[twins[h]]];
    if (editor.space.length(near, far) > editor.longest) return false;
    const floor = Math.max(LEAST_QUALITY, GAIN * Math.min(editor.qualityOf(h >> 2), editor.qualityOf(twins[h] >> 2)));
    for (let i = 0; i < 3; i++)
      if (editor.trial(near, far, faceCorner(corners, h, i), faceCorner(corners, h, (i + 1) % 3), h >> 2) <= floor)
        return false;
    planFaceFlip(editor.edit, h);
    editor.commit();
    editor.edits.flips++;
    return true;
  }

  /** Plans the cells over `sides` vertices of the ring, from `from` on. */
  private plan(from: number, sides: number): boolean {
    const { polygon, fill } = this;
    const { shell, edit } = this.editor;
    for (let i = from; i < from + sides; i++) polygon[i - from] = shell.ring[i > shell.count ? i - shell.count : i];
    this.sides = shell.tagged === 0 ? sides : NONE;
    this.parent = shell.cells[from];
    if (!(fill.solve(sides, this.score) > this.floor)) return false;
    const ears = fill.ears();
    for (let n = 0; n < ears.length; n += 3) {
      edit.add(polygon[ears[n]], polygon[ears[n + 1]], polygon[ears[n + 2]], shell.b, this.parent);
      edit.add(polygon[ears[n + 1]], polygon[ears[n]], polygon[ears[n + 2]], shell.a, this.parent);
    }
    return true;
  }

  private readonly score = (i: number, k: number, j: number): number => {
    const { editor, polygon, parent, floor } = this;
    const above = editor.trial(polygon[i], polygon[k], polygon[j], editor.shell.b, parent);
    if (above <= floor) return -Infinity;
    const below = editor.trial(polygon[k], polygon[i], polygon[j], editor.shell.a, parent);
    if (below <= floor) return -Infinity;
    const isNew = j - i + 1 !== this.sides;
    return isNew && above < 2 && editor.space.length(polygon[i], polygon[j]) > this.longest
      ? -Infinity
      : Math.min(above, below);
  };

  /** Whether the edge between two vertices of the ring is in no wall yet. */
  private isFreeDiagonal(first: number, second: number): boolean {
    const { shell, otherShell, otherBall, mesh } = this.editor;
    const [c, d] = [shell.ring[first], shell.ring[second]];
    const isClosing = !shell.isOpen && second - first === shell.count - 1;
    if (second - first > 1 && !isClosing) return !shell.isOpen || otherBall.gather(c).cellWith(d) === NONE;
    return (
      otherShell.gather(shell.cells[isClosing ? second : first], c, d).tagged === 0 && mesh.lines.tagOf(c, d) === NONE
    );
  }
}
