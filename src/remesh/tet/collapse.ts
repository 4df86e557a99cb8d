import { copyRow, point3At, squaredDistanceAt } from '../../geometry/space.js';
import { collapse } from '../../mesh/tet/edits.js';
import { cornerAt, faceCorner, hasCorner, OUTSIDE } from '../../mesh/tet/handles.js';
import type { Ball } from '../../mesh/tet/stars.js';
import { NONE, type Vertex } from '../../mesh/triangle/handles.js';
import { LEAST_QUALITY, type TetEditor } from './editor.js';
import { keepsTopology, mayMerge, maySlideTo } from './features.js';

/** Removes vertices by collapsing an edge, within the walls and without making an edge too long. */
export class Collapser {
  private readonly target = new Float64Array(3);

  constructor(private readonly editor: TetEditor) {}

  /** Collapses `gone` into its neighbour `kept` if no cell gets worse than `enough`, or than the worst there now. */
  collapseInto(gone: Vertex, kept: Vertex, enough = Infinity): boolean {
    if (!this.mayGo(gone, kept)) return false;
    this.editor.ball.gather(gone);
    if (!this.keepsLengths(kept)) return false;
    // A finite bound is mostly met, and then the cells that are there need not be measured.
    const worst = this.worstAfter(kept, enough < Infinity ? LEAST_QUALITY : this.floorAt(enough));
    return worst > 0 && (enough === Infinity || worst > enough || worst > this.floorAt(enough)) && this.commit(kept);
  }

  /** The same with the two meeting halfway, if both are inside. Returns the one that is left, or NONE. */
  collapseMidway(gone: Vertex, kept: Vertex, enough: number): Vertex {
    const { editor } = this;
    const { mesh, space, otherBall, longest } = editor;
    const { coords, corners } = mesh;
    if (!this.isInside(gone, editor.ball) || !this.isInside(kept, otherBall)) return NONE;
    const home = point3At(coords, kept);
    for (let k = 0; k < 3; k++) coords[3 * kept + k] = (coords[3 * gone + k] + home[k]) / 2;
    const { faces, count, ring, ringCount } = otherBall.gatherRing();
    let isGood = true;
    for (let i = 0; i < ringCount && isGood; i++) isGood = space.length(kept, ring[i]) <= longest;
    let worst = isGood && this.keepsLengths(kept) ? this.worstAfter(kept, LEAST_QUALITY) : -1;
    for (let i = 0; i < count && worst > LEAST_QUALITY; i++)
      if (!hasCorner(corners, faces[i] >> 2, gone)) worst = Math.min(worst, editor.qualityOf(faces[i] >> 2));
    isGood = worst > LEAST_QUALITY;
    if (isGood && worst <= enough) {
      copyRow(coords, kept, this.target, 0);
      coords.set(home, 3 * kept);
      isGood = worst > Math.min(this.floorAt(enough), editor.worstInBall(otherBall));
      copyRow(this.target, 0, coords, kept);
    }
    if (isGood && this.commit(kept)) {
      space.update(kept);
      return kept;
    }
    coords.set(home, 3 * kept);
    return NONE;
  }

  /** The same into whichever neighbour nearer than `within` leaves the best cells. Returns that, or NONE. */
  remove(gone: Vertex, within: number, enough: number): Vertex {
    const { editor } = this;
    const { ring, ringCount } = editor.ball.gather(gone).gatherRing();
    const floor = this.floorAt(enough);
    const choices: { kept: Vertex; worst: number }[] = [];
    for (let i = 0; i < ringCount; i++) {
      const kept = ring[i];
      if (editor.space.length(gone, kept) >= within || !this.mayGo(gone, kept)) continue;
      const worst = this.worstAfter(kept, floor);
      if (worst > floor) choices.push({ kept, worst });
    }
    return (
      choices.sort((p, q) => q.worst - p.worst).find(({ kept }) => this.keepsLengths(kept) && this.commit(kept))
        ?.kept ?? NONE
    );
  }

  /** Gathers the ball of a vertex that is on no wall or line. */
  private isInside(v: Vertex, ball: Ball): boolean {
    const { pins, lines } = this.editor.mesh;
    return pins[v] === 0 && lines.at(v).length === 0 && ball.gather(v).fan.count === 0;
  }

  private floorAt(enough: number): number {
    const { editor } = this;
    return Math.max(LEAST_QUALITY, Math.min(enough, 1.01 * editor.worstInBall(editor.ball)));
  }

  private mayGo(gone: Vertex, kept: Vertex): boolean {
    const { mesh, isLoose, walls, seamVertices } = this.editor;
    if (kept < seamVertices) return false;
    if (maySlideTo(mesh.pins[gone], mesh.lines.at(gone), kept)) return true;
    return isLoose && mayMerge(mesh.pins[gone], squaredDistanceAt(mesh.coords, gone, kept), walls.tolerance);
  }

  /** The worst quality of the gathered ball with `kept` as its centre; −1 as soon as that is not above `floor`. */
  private worstAfter(kept: Vertex, floor: number): number {
    const { editor } = this;
    const { corners } = editor.mesh;
    const { faces, count, fan } = editor.ball;
    if (fan.count > 0 && !(editor.isLoose && editor.mayChangeTopology) && fan.uses(kept) === 0) return -1;
    let worst = Infinity;
    for (let i = 0; i < count; i++) {
      const h = faces[i];
      if (hasCorner(corners, h >> 2, kept)) {
        if (this.wouldFlatten(h, kept)) return -1;
        continue;
      }
      const quality = editor.trial(
        faceCorner(corners, h, 1),
        faceCorner(corners, h, 0),
        faceCorner(corners, h, 2),
        kept,
        h >> 2,
      );
      if (quality <= floor) return -1;
      if (quality < worst) worst = quality;
    }
    return worst;
  }

  /** Whether the two faces of a cell that come to lie on each other are both on the boundary. */
  private wouldFlatten(h: number, kept: Vertex): boolean {
    const { twins, corners } = this.editor.mesh;
    return twins[h] === NONE && twins[cornerAt(corners, h >> 2, kept)] === NONE;
  }

  private keepsLengths(kept: Vertex): boolean {
    const { ball, space, longest } = this.editor;
    const { centre, ring, ringCount } = ball.gatherRing();
    for (let i = 0; i < ringCount; i++) {
      const length = ring[i] === kept ? 0 : space.length(kept, ring[i]);
      if (length > longest && length > space.length(centre, ring[i]) && !this.isOuter(ring[i])) return false;
    }
    return true;
  }

  private commit(kept: Vertex): boolean {
    const { editor, target } = this;
    const { mesh, ball, walls } = editor;
    const { centre, fan } = ball;
    const lines = mesh.lines.at(centre);
    if (fan.count > 0 || lines.length > 0) {
      if (
        !(editor.isLoose && editor.mayChangeTopology) &&
        !keepsTopology(centre, fan, kept, editor.otherBall.gather(kept).fan)
      )
        return false;
      copyRow(mesh.coords, kept, target, 0);
      if (!walls.admitsMove(mesh.coords, centre, fan, lines, target, kept)) return false;
    }
    editor.touchBall(ball);
    if (walls.collapse) walls.collapse(ball, kept);
    else collapse(mesh, ball, kept);
    editor.edits.collapses++;
    return true;
  }

  /** Whether only cells outside the solid join the centre to `v`. */
  private isOuter(v: Vertex): boolean {
    const { corners, regions } = this.editor.mesh;
    const { faces, count } = this.editor.ball;
    for (let i = 0; i < count; i++)
      if (regions[faces[i] >> 2] !== OUTSIDE && hasCorner(corners, faces[i] >> 2, v)) return false;
    return true;
  }
}
