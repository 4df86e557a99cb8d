import { orient3 } from '../../geometry/predicates3.js';
import { copyRow, squaredDistanceAt } from '../../geometry/space.js';
import { faceCorner, OUTSIDE } from '../../mesh/tet/handles.js';
import { NONE, type Vertex } from '../../mesh/triangle/handles.js';
import { Ascent } from './ascent.js';
import type { TetEditor } from './editor.js';
import { mayMove } from './features.js';
import { Placer } from './placer.js';
import type { MeasuredSpace } from './space.js';

/** A move for the mean may lower the worst volume-length ratio, but not below this. */
const FAIR = 0.5;
/** It must lower the energy by this share. */
const LEAST_GAIN = 0.015;
const MOST_STEPS = 4;

/** Moves vertices within their walls and lines. */
export class Smoother {
  /** How much a move for the mean cares for edges of length 1 in a space, beside the cells' shapes. */
  springs?: { stiffness: number; space: MeasuredSpace } = undefined;
  private readonly placer = new Placer();
  /** Whether the loaded vertex is bound to no wall or line. */
  private isFree = false;
  private readonly home = new Float64Array(3);

  private readonly ascent: Ascent;

  constructor(private readonly editor: TetEditor) {
    this.ascent = new Ascent(editor);
  }

  /** Improves the cells at `v` on the whole. */
  relax(v: Vertex): boolean {
    const { placer } = this;
    if (!this.load(v, 1)) return false;
    const { energy, worst } = placer;
    const wanted = (1 - LEAST_GAIN) * energy;
    placer.descend(worst < FAIR ? 3 : 1);
    if (!(placer.energy < wanted)) return false;
    this.settlePoint(v);
    return placer.energy < wanted && placer.worst >= Math.min(worst, FAIR) && this.moveIf(v, -Infinity);
  }

  /** Improves the worst cell at `v`. Where the placer finds no way, and that is below `goal`, the vertex climbs toward it. */
  lift(v: Vertex, goal = 0): boolean {
    if (!this.load(v, 3)) return false;
    const worst = this.editor.worstInBall(this.editor.ball);
    return this.place(v, 1.01 * worst) || (goal > 0 && this.climb(v, worst, goal));
  }

  private place(v: Vertex, floor: number): boolean {
    const { placer, editor } = this;
    const { energy } = placer;
    placer.descend(5);
    if (!(placer.energy < energy)) return false;
    for (let tries = this.isFree && editor.ball.fan.count > 0 ? 3 : 2; tries > 0; tries--) {
      this.settlePoint(v);
      if (placer.energy < Infinity && this.moveIf(v, floor)) return true;
      for (let k = 0; k < 3; k++) placer.point[k] += 0.6 * (editor.mesh.coords[3 * v + k] - placer.point[k]);
    }
    return false;
  }

  /** Raises the worst quality at `v` toward `goal` by short steps, so that it goes no farther than it must. The space must be isotropic. */
  private climb(v: Vertex, start: number, goal: number): boolean {
    const { placer, editor, ascent } = this;
    const { coords, corners } = editor.mesh;
    let steps = 0;
    for (let isRising = true; isRising && steps < MOST_STEPS && (steps === 0 || this.load(v, 0)); ) {
      const worst = steps === 0 ? start : editor.worstInBall(editor.ball);
      if (worst >= goal) break;
      const reach = Math.sqrt(squaredDistanceAt(coords, v, corners[editor.ball.faces[0] ^ 1]));
      const gain = ascent.find(worst, 1e-3 * worst * reach, placer.free);
      isRising = false;
      for (
        let tries = 0, length = Math.min(reach / 3, (1.1 * goal - worst) / gain);
        gain > 0 && tries < 4 && !isRising;
        tries++, length /= 3
      ) {
        for (let k = 0; k < 3; k++) placer.point[k] = coords[3 * v + k] + length * ascent.direction[k];
        this.settlePoint(v);
        isRising = placer.energy < Infinity && this.moveIf(v, 1.005 * worst);
      }
      if (isRising) steps++;
    }
    return steps > 0;
  }

  /** Moves `v` to `point` if its cells stay valid and better than `floor`, and, unless it `isForced`, the walls admit it. */
  moveTo(v: Vertex, point: Float64Array, floor: number, isForced = false): boolean {
    this.editor.ball.gather(v);
    copyRow(point, 0, this.placer.point, 0);
    return this.moveIf(v, floor, isForced);
  }

  private load(v: Vertex, squarings: number): boolean {
    const { editor, placer } = this;
    const { coords, corners, regions, pins } = editor.mesh;
    const lines = editor.mesh.lines.at(v);
    if (editor.isLoose ? pins[v] !== 0 : !mayMove(pins[v], lines)) return false;
    const { faces, count, fan } = editor.ball.gather(v);
    editor.space.frame(v, placer.frame);
    placer.begin(coords, v);
    for (let i = 0; i < count; i++) {
      const h = faces[i];
      if (regions[h >> 2] !== OUTSIDE)
        placer.addFace(faceCorner(corners, h, 0), faceCorner(corners, h, 1), faceCorner(corners, h, 2));
    }
    this.isFree =
      editor.isLoose ||
      (lines.length === 0 && (fan.count === 0 || (editor.leavesCurvedWalls && !editor.walls.isFlat(fan.patches[0]))));
    const held = this.isFree ? editor.walls.rigidPart?.(fan, lines) : { fan, lines };
    if (held && !mayMove(0, held.lines)) return false;
    if (held && held.lines.length > 0) placer.holdToLine(held.lines[0], held.lines[2]);
    else if (held && held.fan.count > 0) placer.holdToPlane(held.fan);
    if (this.springs && squarings === 1) {
      const { stiffness, space } = this.springs;
      const { ring, ringCount } = editor.ball.gatherRing();
      for (let i = 0; i < ringCount; i++) placer.addSpring(ring[i], space.lengthFrom(ring[i], v), stiffness);
    }
    placer.squarings = squarings;
    placer.measure();
    return placer.energy > 0;
  }

  /** Puts the placer's point on the walls, and measures it as it is rounded. */
  private settlePoint(v: Vertex): void {
    const { mesh, ball, walls } = this.editor;
    if (!this.isFree) {
      const reach = Math.sqrt(squaredDistanceAt(mesh.coords, v, mesh.corners[ball.faces[0] ^ 1]));
      walls.project(this.placer.point, ball.fan, mesh.lines.at(v), reach);
    } else if (ball.fan.count + mesh.lines.at(v).length > 0)
      walls.confine?.(this.placer.point, v, ball.fan, mesh.lines.at(v));
    this.placer.measurePoint();
  }

  private moveIf(v: Vertex, floor: number, isForced = false): boolean {
    const { editor, home } = this;
    const { mesh, ball, walls, space } = editor;
    const { coords } = mesh;
    const { point } = this.placer;
    const lines = mesh.lines.at(v);
    copyRow(coords, v, home, 0);
    copyRow(point, 0, coords, v);
    const isJudged = floor > -Infinity;
    if (isJudged) space.update(v);
    let isGood = (!isJudged || editor.isBallAbove(ball, floor)) && (ball.fan.count === 0 || this.keepsOutsideValid());
    copyRow(home, 0, coords, v);
    isGood &&=
      isForced ||
      (ball.fan.count === 0 && lines.length === 0) ||
      walls.admitsMove(coords, v, ball.fan, lines, point, NONE);
    if (isGood) copyRow(point, 0, coords, v);
    if (isGood !== isJudged) space.update(v);
    if (!isGood) return false;
    editor.touchBall(ball);
    editor.edits.moves++;
    return true;
  }

  private keepsOutsideValid(): boolean {
    const { coords, corners, regions } = this.editor.mesh;
    const { faces, count } = this.editor.ball;
    for (let i = 0; i < count; i++) {
      const h = faces[i] & ~3;
      if (
        regions[h >> 2] === OUTSIDE &&
        orient3(coords, corners[h], corners[h + 1], corners[h + 2], corners[h + 3]) <= 0
      )
        return false;
    }
    return true;
  }
}
