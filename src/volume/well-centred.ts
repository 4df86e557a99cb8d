// Moves circumcentres into their cells, after Walton, Hassan and Morgan: each vertex in turn searches for the
// place with the least penalty for the cells round it. A pattern search stands in for their cuckoo search.
import { copyRow, crossProduct, normalise, squaredDistanceAt } from '../geometry/space.js';
import { circumcentre } from '../geometry/tetrahedron.js';
import { checkpoint, type JobOptions } from '../job.js';
import { OUTSIDE } from '../mesh/tet/handles.js';
import type { TetMesh } from '../mesh/tet/mesh.js';
import { NONE, type Vertex } from '../mesh/triangle/handles.js';
import { TetEditor } from '../remesh/tet/editor.js';
import { mayMove } from '../remesh/tet/features.js';
import { Improver } from '../remesh/tet/improve.js';
import type { TetSpace } from '../remesh/tet/space.js';

/** A circumcentre is well inside if each of its barycentric weights is above the margin. */
const MARGIN = 0.05;
/** The penalty is a half at this far below the margin, and levels off beyond, so that lost cells spoil no others. */
const HALF_WAY = 0.08;

/** Swaps help the worst cell at the others' cost, so the last rounds only move vertices. */
const [ROUNDS, LAST_ROUNDS] = [14, 4];
/** The first step of a search, over an edge's length. */
const FIRST_STEP = 0.15;

/** From 0 for a centre that is well inside, toward 1. */
export function offCentrePenalty(centre: Float64Array): number {
  const lack = MARGIN - Math.min(centre[3], centre[4], centre[5], centre[6]);
  return lack > 0 ? (lack * lack) / (lack * lack + HALF_WAY * HALF_WAY) : 0;
}

/** A cell's quality is above a half as far as its circumcentre is inside, and a sliver's is below any other's. */
class CentringSpace implements TetSpace {
  private readonly centre = new Float64Array(7);

  constructor(
    private readonly mesh: TetMesh,
    private readonly plain: TetSpace,
    private readonly leastSine: number,
  ) {}

  length(a: Vertex, b: Vertex): number {
    return this.plain.length(a, b);
  }

  quality(a: Vertex, b: Vertex, c: Vertex, d: Vertex): number {
    const { centre } = this;
    const sine = this.plain.quality(a, b, c, d);
    if (sine < this.leastSine) return sine / 100;
    circumcentre(this.mesh.coords, a, b, c, d, centre);
    return Math.max(0.01, 1 / (2 - 4 * Math.min(centre[3], centre[4], centre[5], centre[6])));
  }

  frame(): void {}

  update(): void {}
}

/** No cell is brought below `leastSine` of a dihedral angle. */
export function centreCells(plain: Improver, leastSine: number, job: JobOptions): void {
  const { mesh, space, walls, longest } = plain.editor;
  const centring = new Improver(new TetEditor(mesh, new CentringSpace(mesh, space, leastSine), walls));
  centring.editor.longest = longest;
  const search = new PatternSearch(plain, leastSine);
  for (let round = 0; round < ROUNDS; round++) {
    checkpoint(job, 'centring', mesh.cellCount, round / ROUNDS);
    for (let v = 0; v < mesh.vertexSlots; v++) if (mesh.cellAt[v] !== NONE) search.move(v, round);

    centring.forget();
    if (round < ROUNDS - LAST_ROUNDS) centring.swapBelow(0.5);
  }
}

class PatternSearch {
  private readonly centre = new Float64Array(7);
  private readonly home = new Float64Array(3);
  private readonly best = new Float64Array(3);
  private readonly axes = new Float64Array(9);

  constructor(
    private readonly improver: Improver,
    private readonly leastSine: number,
  ) {}

  move(v: Vertex, round: number): void {
    const { editor, smoother } = this.improver;
    const { mesh, ball, walls } = editor;
    const { coords } = mesh;
    const { home, best, axes } = this;
    const lines = mesh.lines.at(v);
    if (!mayMove(mesh.pins[v], lines)) return;
    const { fan } = ball.gather(v);
    const first = this.penalty(Infinity);
    if (first < 0.1) return;
    const count = this.setAxes(v, round);
    const reach = Math.sqrt(squaredDistanceAt(coords, v, mesh.corners[ball.faces[0] ^ 1]));
    copyRow(coords, v, home, 0);
    copyRow(coords, v, best, 0);
    let least = first;
    for (let step = FIRST_STEP * reach, tries = 0; step > 0.015 * reach && tries < 8; tries++) {
      const before = least;
      for (let i = 0; i < 2 * count; i++) {
        for (let k = 0; k < 3; k++) coords[3 * v + k] = best[k] + (i & 1 ? -step : step) * axes[3 * (i >> 1) + k];
        const penalty = this.penalty(least);
        if (!(penalty < least)) continue;
        least = penalty;
        copyRow(coords, v, best, 0);
        i |= 1;
      }
      if (least > 0.99 * before) step /= 2.5;
    }
    if (least < first && count < 3) {
      walls.project(best, fan, lines, reach);
      copyRow(best, 0, coords, v);
      least = this.penalty(first);
    }
    copyRow(home, 0, coords, v);
    if (least < first) smoother.moveTo(v, best, Math.min(this.leastSine, 0.999 * editor.worstInBall(ball)));
  }

  /** Sets the directions in which `v` may move, turned another way in each round. Returns how many there are. */
  private setAxes(v: Vertex, round: number): number {
    const { mesh, ball } = this.improver.editor;
    const { axes } = this;
    const lines = mesh.lines.at(v);
    const { fan, faces } = ball;
    const face = faces[round % ball.count];
    const pair = 2 * (round % (fan.count || 1));
    const ends =
      fan.count > 0 ? [fan.ends[pair], fan.ends[pair + 1]] : [mesh.corners[face ^ 1], mesh.corners[face ^ 2]];
    const [first, second] = (lines.length > 0 ? [lines[0], lines[2]] : ends).map((w) =>
      [0, 1, 2].map((k) => mesh.coords[3 * w + k] - mesh.coords[3 * v + k]),
    );
    const normal = crossProduct(first, second);
    axes.set([...first, ...crossProduct(normal, first), ...normal]);
    for (let i = 0; i < 3; i++) normalise(axes, i);
    return lines.length > 0 ? 1 : fan.count > 0 ? 2 : 3;
  }

  /** That of the gathered ball, or anything above `enough`. */
  private penalty(enough: number): number {
    const { mesh, ball } = this.improver.editor;
    const { coords, corners, regions } = mesh;
    let sum = 0;
    for (let i = 0; i < ball.count && sum < enough; i++) {
      const h = ball.faces[i] & ~3;
      if (regions[h >> 2] === OUTSIDE) continue;
      circumcentre(coords, corners[h], corners[h + 1], corners[h + 2], corners[h + 3], this.centre);
      sum += offCentrePenalty(this.centre);
    }
    return sum;
  }
}
