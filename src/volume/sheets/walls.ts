// Keeps the faces of sheets near their sheets, and joined as they are, inside a domain whose own walls are rigid.
// Only an edge that lies in a sheet is collapsed, so whatever comes to touch was joined there already.
import { copyRow, squaredDistanceAt } from '../../geometry/space.js';
import { footOnTriangle } from '../../geometry/triangle.js';
import { resized } from '../../lists.js';
import { collapse } from '../../mesh/tet/edits.js';
import { cornerAt, hasCorner } from '../../mesh/tet/handles.js';
import type { TetMesh } from '../../mesh/tet/mesh.js';
import { Ball, Fan } from '../../mesh/tet/stars.js';
import { NONE, type Vertex } from '../../mesh/triangle/handles.js';
import { keepsTopology, maySlideTo } from '../../remesh/tet/features.js';
import type { Walls } from '../../remesh/tet/space.js';
import { isFeature } from './cutter.js';
import { FIRST_SEAM, FIRST_WELL, type Patches } from './patches.js';
import type { Sheet } from './sheet.js';

/** Rows of the table of points; the ends of a fan's triangles follow. */
const [OLD, NEW, ENDS] = [0, 1, 2];
/** What a move within a plane or line strays from it by, as a share of an edge, is below this. */
const DRIFT = 1e-5;
/** Stands for the walls of the domain where a sheet is asked for. */
const DOMAIN = -1;
/** The weights of the second and third corner at which a triangle is held against a curved sheet. */
const SAMPLES = [0.5, 0, 0, 0.5, 0.5, 0.5, 1 / 3, 1 / 3];

/** A vertex stays this many times nearer to a curved sheet than a face must. It cannot always be on it and on a wall too. */
const VERTEX_NEARER = 16;

export class SheetWalls implements Walls {
  /** No corner of the domain is merged. */
  readonly tolerance = 0;
  /** How far faces may be from their sheets, and from a curved one in any case, as shares of `scaleAt`. */
  slack = 0;
  bend = 0;
  /** The most that `slack` has been. */
  mostSlack = 0;
  /** Lets a collapse lay the faces of two sheets on each other. */
  mayOverlap = false;
  private readonly ball: Ball;
  private readonly rigid = { fan: new Fan(), lines: [] as number[] };
  private readonly fans = [new Fan(), new Fan()];
  private points = new Float64Array(3 * 64);
  /** A sheet's triangles before and after an edit, each as three rows of `points`. */
  private readonly before: number[] = [];
  private readonly after: number[] = [];
  private readonly sample = new Float64Array(3);
  private readonly foot = new Float64Array(3);
  private readonly box = new Float64Array(6);
  private scale = 1;

  constructor(
    private readonly mesh: TetMesh,
    private readonly domain: Walls,
    private readonly patches: Patches,
    private readonly sheets: readonly Sheet[],
    private readonly snap: number,
    private readonly scaleAt: (v: Vertex) => number,
  ) {
    this.ball = new Ball(mesh);
  }

  isFlat(): boolean {
    return true;
  }

  rigidPart(fan: Fan, lines: readonly number[]): { fan: Fan; lines: readonly number[] } {
    const { rigid } = this;
    this.pick(fan, DOMAIN, rigid.fan);
    rigid.lines.length = 0;
    for (let i = 0; i < lines.length; i += 2) if (lines[i + 1] < FIRST_SEAM) rigid.lines.push(lines[i], lines[i + 1]);
    return rigid;
  }

  project(point: Float64Array, fan: Fan, lines: readonly number[], reach: number): void {
    const { foot } = this;
    if (lines.length === 4) this.projectOnChord(point, lines, DRIFT);
    const owners = this.ownersOf(fan);
    const isCurved = owners.some((sheet) => !this.sheets[sheet].plane);
    for (let round = isCurved && lines.length > 0 ? 4 : 1; round > 0; round--) {
      for (const owner of owners) {
        const sheet = this.sheets[owner];
        if (sheet.plane) {
          const height = lines.length > 0 ? Infinity : sheet.plane.heightOver(0, point);
          if (Math.abs(height) < DRIFT * reach) for (let k = 0; k < 3; k++) point[k] -= height * sheet.plane.planes[k];
        } else if (sheet.nearest(point, reach, foot) < reach) point.set(foot);
      }
      this.projectOnDomain(point, fan, lines, reach);
    }
  }

  confine(point: Float64Array, v: Vertex, fan: Fan, lines: readonly number[]): void {
    const { foot, points } = this;
    const scale = this.scaleAt(v);
    const pull = (toward: Float64Array, distance: number, limit: number) => {
      if (distance > limit) for (let k = 0; k < 3; k++) point[k] += (1 - limit / distance) * (toward[k] - point[k]);
    };
    const owners = this.ownersOf(fan);
    const limit = 0.98 * this.slack * scale;
    copyRow(this.mesh.coords, v, points, OLD);
    copyRow(point, 0, points, NEW);
    if (owners.length > 0 && lines.length > 0) pull(points, Math.sqrt(squaredDistanceAt(points, OLD, NEW)), limit);
    for (const owner of owners) pull(foot, this.sheets[owner].nearest(point, scale, foot), limit);
    this.projectOnDomain(point, fan, lines, scale);
  }

  admitsMove(
    xyz: Float64Array,
    v: Vertex,
    fan: Fan,
    lines: readonly number[],
    point: Float64Array,
    onto: Vertex,
  ): boolean {
    const { ends, count } = fan;
    const owners = this.ownersOf(fan);
    const rigid = this.rigidPart(fan, lines);
    const isRigid = rigid.fan.count + rigid.lines.length > 0;
    if (onto !== NONE && !(maySlideTo(this.mesh.pins[v], rigid.lines, onto) && this.keepsJoints(v, fan, onto, owners)))
      return false;
    if (isRigid && !this.domain.admitsMove(xyz, v, rigid.fan, rigid.lines, point, onto)) return false;
    if (this.points.length < 6 * count + 6) this.points = resized(this.points, 12 * count + 12);
    const { points, before, after } = this;
    copyRow(xyz, v, points, OLD);
    copyRow(point, 0, points, NEW);
    for (let i = 0; i < 2 * count; i++) copyRow(xyz, ends[i], points, ENDS + i);
    this.scale = this.scaleAt(v);
    for (const owner of owners) {
      const sheet = this.sheets[owner];
      const distance = this.distanceAt(sheet, NEW, NEW, NEW, 0, 0);
      if (
        distance > this.limitOf(this.bendOf(sheet) / VERTEX_NEARER) &&
        distance > this.distanceAt(sheet, OLD, OLD, OLD, 0, 0)
      )
        return false;
      if (sheet.plane && lines.length === 0) continue;
      before.length = after.length = 0;
      for (let i = 0; i < count; i++) {
        if (!this.patches.has(fan.patches[i], owner)) continue;
        before.push(OLD, ENDS + 2 * i, ENDS + 2 * i + 1);
        if (ends[2 * i] !== onto && ends[2 * i + 1] !== onto) after.push(NEW, ENDS + 2 * i, ENDS + 2 * i + 1);
      }
      if (!this.follows(sheet)) return false;
    }
    return true;
  }

  admitsSwap(xyz: Float64Array, a: Vertex, b: Vertex, c: Vertex, d: Vertex, patch: number): boolean {
    const wall = this.patches.walls[patch];
    if (wall !== 0 && !this.domain.admitsSwap(xyz, a, b, c, d, wall)) return false;
    return this.patches.sheets[patch].every((owner) => {
      if (this.sheets[owner].plane) return true;
      for (const [row, v] of [a, b, c, d].entries()) copyRow(xyz, v, this.points, row);
      this.before.length = this.after.length = 0;
      this.before.push(0, 1, 2, 0, 1, 3);
      this.after.push(0, 2, 3, 1, 2, 3);
      this.scale = this.scaleAt(a);
      return this.follows(this.sheets[owner]);
    });
  }

  collapse(ball: Ball, kept: Vertex): void {
    const { mesh, patches } = this;
    const { centre, faces, count } = ball;
    const isOnSeam = mesh.lines.at(centre).length > 0;
    for (let i = 0; i < count && isOnSeam; i++) {
      if (!hasCorner(mesh.corners, faces[i] >> 2, kept)) continue;
      const [own, other] = [faces[i], cornerAt(mesh.corners, faces[i] >> 2, kept)];
      const [first, second] = [mesh.patches[own], mesh.patches[other]];
      if (first !== 0 && second !== 0)
        mesh.patches[own] = patches.walls[first]
          ? patches.with(first, patches.sheets[second])
          : patches.with(second, patches.sheets[first]);
    }
    if (isOnSeam) for (const v of [centre, kept]) this.dropSeams(v);
    collapse(mesh, ball, kept);
    if (isOnSeam) this.markSeams(kept);
  }

  /** Makes lines of the rims and crossings of sheets at a vertex. */
  markSeams(v: Vertex): void {
    const { fan } = this.ball.gather(v);
    const { ends, patches, count } = fan;
    for (let i = 0; i < 2 * count; i++) {
      const w = ends[i];
      if (patches[i >> 1] <= this.patches.wallCount || !isFeature(fan, w) || this.mesh.lines.tagOf(v, w) !== NONE)
        continue;
      const meeting: number[] = [];
      for (let j = 0; j < 2 * count; j++) if (ends[j] === w) meeting.push(patches[j >> 1]);
      this.mesh.lines.add(v, w, this.patches.seamOf(meeting));
    }
  }

  private dropSeams(v: Vertex): void {
    const lines = [...this.mesh.lines.at(v)];
    for (let i = 0; i < lines.length; i += 2) if (lines[i + 1] >= FIRST_SEAM) this.mesh.lines.remove(v, lines[i]);
  }

  private projectOnDomain(point: Float64Array, fan: Fan, lines: readonly number[], reach: number): void {
    const rigid = this.rigidPart(fan, lines);
    if (rigid.fan.count + rigid.lines.length > 0) this.domain.project(point, rigid.fan, rigid.lines, reach);
    if (rigid.lines.length === 4 && rigid.lines[1] >= FIRST_WELL) this.projectOnChord(point, rigid.lines, Infinity);
  }

  /** Onto the segment between the far ends of two lines, if that is nearer than a share of its length. */
  private projectOnChord(point: Float64Array, [a, , b]: readonly number[], within: number): void {
    const { foot } = this;
    const { coords } = this.mesh;
    footOnTriangle(coords, a, b, b, point, 0, foot);
    if (foot[0] < within * within * squaredDistanceAt(coords, a, b))
      for (let k = 0; k < 3; k++)
        point[k] = coords[3 * a + k] + (foot[1] + foot[2]) * (coords[3 * b + k] - coords[3 * a + k]);
  }

  private ownersOf({ patches, count }: Fan): readonly number[] {
    let owners: readonly number[] = this.patches.sheets[count > 0 ? patches[0] : 0];
    for (let i = 1; i < count; i++)
      if (patches[i] !== patches[i - 1])
        for (const sheet of this.patches.sheets[patches[i]]) if (!owners.includes(sheet)) owners = [...owners, sheet];
    return owners;
  }

  /** The triangles of a fan that lie in one sheet, or in the domain's walls with those for their patches. */
  private pick({ ends, patches, count }: Fan, sheet: number, out: Fan): Fan {
    out.count = 0;
    for (let i = 0; i < count; i++) {
      const wall = this.patches.walls[patches[i]];
      if (sheet === DOMAIN ? wall !== 0 : this.patches.has(patches[i], sheet))
        out.add(ends[2 * i], ends[2 * i + 1], wall);
    }
    return out;
  }

  /** Whether each sheet keeps its topology in a collapse, and any two that share the edge still share another. */
  private keepsJoints(gone: Vertex, fan: Fan, kept: Vertex, owners: readonly number[]): boolean {
    const [own, other] = this.fans;
    const keptFan = this.ball.gather(kept).fan;
    const sharing: number[] = [];
    for (const sheet of [DOMAIN, ...owners]) {
      if (this.pick(fan, sheet, own).count === 0) continue;
      this.pick(keptFan, sheet, other);
      if (own.uses(kept) > 0) sharing.push(sheet);
      else if (sheet !== DOMAIN && other.count === 0) continue;
      if (!keepsTopology(gone, own, kept, other)) return false;
    }
    if (owners.length > 0 && sharing.every((sheet) => sheet === DOMAIN)) return false;
    const sharesEdge = (at: Fan, but: Vertex, first: number, second: number) => {
      this.pick(at, first, own);
      this.pick(at, second, other);
      return own.ends.subarray(0, 2 * own.count).some((w) => w !== but && other.uses(w) > 0);
    };
    for (let i = 1; i < sharing.length; i++)
      for (let j = 0; j < i; j++)
        if (!sharesEdge(fan, kept, sharing[i], sharing[j]) && !sharesEdge(keptFan, gone, sharing[i], sharing[j]))
          return false;
    for (let i = 0; i < fan.count && !this.mayOverlap; i++)
      if (keptFan.has(fan.ends[2 * i], fan.ends[2 * i + 1])) return false;
    // No sheet is laid on a wall.
    for (const [first, second] of this.mayOverlap
      ? [
          [fan, keptFan],
          [keptFan, fan],
        ]
      : []) {
      const { ends, count } = this.pick(first, DOMAIN, own);
      for (let i = 0; i < count; i++) if (second.has(ends[2 * i], ends[2 * i + 1])) return false;
    }
    return true;
  }

  private bendOf({ plane, depth = Infinity }: Sheet): number {
    return plane ? 0 : Math.min(this.bend, (VERTEX_NEARER * depth) / this.scale);
  }

  private limitOf(bend: number): number {
    return Math.max(this.slack, bend) * this.scale + 2 * this.snap;
  }

  /** Whether the new triangles are near the sheet, and its witnesses near them, or no farther than before. */
  private follows(sheet: Sheet): boolean {
    const { points, before, after, box } = this;
    const limit = this.limitOf(this.bendOf(sheet));
    const straying = sheet.isConvex ? 0 : this.straying(sheet, after);
    if (straying > limit && straying > this.straying(sheet, before)) return false;
    if (!sheet.witnesses) return true;
    // What loose edits have left at the most slack must not be left farther by a strict one.
    const reach = Math.max(limit, this.mostSlack * this.scale);
    for (let k = 0; k < 3; k++) {
      let [low, high] = [Infinity, -Infinity];
      for (const row of before) [low, high] = [Math.min(low, points[3 * row + k]), Math.max(high, points[3 * row + k])];
      [box[k], box[3 + k]] = [low - reach, high + reach];
    }
    const table = sheet.witnesses.points;
    const isDeserted = (witness: number) => {
      const now = this.squaredGap(after, table, witness, limit * limit);
      if (now <= limit * limit) return false;
      const earlier = this.squaredGap(before, table, witness, 0);
      return earlier <= 1.001 * reach * reach && now > 1.000001 * earlier;
    };
    return sheet.witnesses.tree.find(box, isDeserted) === NONE;
  }

  private straying(sheet: Sheet, triangles: number[]): number {
    let most = 0;
    for (let t = 0; t < triangles.length; t += 3)
      for (let i = 0; i < SAMPLES.length; i += 2)
        most = Math.max(
          most,
          this.distanceAt(sheet, triangles[t], triangles[t + 1], triangles[t + 2], SAMPLES[i], SAMPLES[i + 1]),
        );
    return most;
  }

  private distanceAt(sheet: Sheet, a: number, b: number, c: number, wb: number, wc: number): number {
    const { points, sample } = this;
    for (let k = 0; k < 3; k++)
      sample[k] =
        points[3 * a + k] + wb * (points[3 * b + k] - points[3 * a + k]) + wc * (points[3 * c + k] - points[3 * a + k]);
    return sheet.nearest(sample, this.scale, this.foot);
  }

  private squaredGap(triangles: number[], table: Float64Array, row: number, enough: number): number {
    const { points, foot } = this;
    let least = Infinity;
    for (let i = 0; i < triangles.length && least > enough; i += 3) {
      footOnTriangle(points, triangles[i], triangles[i + 1], triangles[i + 2], table, row, foot);
      if (foot[0] < least) least = foot[0];
    }
    return least;
  }
}
