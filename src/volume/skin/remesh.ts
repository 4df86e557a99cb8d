// Isotropic remeshing after Botsch and Kobbelt (2004), with every edit held within the walls. No curvature is
// estimated: where the walls or the features leave a poor triangle, the size is lowered round it.

import { squaredDistanceAt } from '../../geometry/space.js';
import { checkpoint, type JobOptions, refuseAboveLimit } from '../../job.js';
import { settledShare } from '../../linalg/convergence.js';
import { NONE, type Triangle, type Vertex } from '../../mesh/triangle/handles.js';
import { WorkQueue } from '../../remesh/work-queue.js';
import type { Gaps } from '../gaps.js';
import type { Sizes } from '../sizes.js';
import type { ReferenceWalls } from '../walls.js';
import { SkinEditor } from './editor.js';
import type { Skin } from './skin.js';

const [SHORTEST, LONGEST] = [0.75, 1.35];
/** A triangle below this mean ratio, which has an angle of about 24°, lowers the size. */
const POOR = 0.62;
/** An edge may be this many times as long as the wall under it is thick: such cells have dihedral angles near 18°. */
export const THIN_WALL = 3.5;
const [MOST_ROUNDS, MOST_REFINEMENTS] = [60, 10];

export class SkinRemesher {
  private readonly editor: SkinEditor;
  private readonly queues: Record<'resize' | 'flip' | 'move' | 'inspect', WorkQueue>;

  /** `sideOf` says where a patch has the solid: behind it (1), in front (−1), or on both sides (0). */
  constructor(
    private readonly skin: Skin,
    private readonly walls: ReferenceWalls,
    private readonly gaps: Gaps,
    private readonly sizes: Sizes,
    private readonly sideOf: Int8Array,
    private readonly job: JobOptions,
  ) {
    this.editor = new SkinEditor(skin, walls);
    const queue = () => new WorkQueue(skin.vertexSlots);
    this.queues = { resize: queue(), flip: queue(), move: queue(), inspect: queue() };
  }

  run(): void {
    for (let v = 0; v < this.skin.vertexSlots; v++) this.skin.sizes[v] = this.sizes.onSurface(this.skin.coords, v);
    for (let round = 0; ; round++) {
      this.resize();
      if (round === 0) this.drain(this.queues.inspect, (v) => this.flipAt(v, true), true);
      this.polish(round === 0 ? 2 : 1);
      this.resize();
      this.polish(1);
      if (round === MOST_REFINEMENTS || !this.lowerSizes()) return;
    }
  }

  private resize(): void {
    const { skin, editor, job } = this;
    for (let round = 0, edits = 1, share = 0; edits > 0 && round < MOST_ROUNDS; round++) {
      checkpoint(job, 'remeshing the surface', skin.triangleCount, share);
      refuseAboveLimit(skin.triangleCount, job);
      if (!this.sizes.isUniform) this.grade(this.waiting(this.queues.resize));
      const short: Vertex[] = [];
      const long: Vertex[] = [];
      this.drain(this.queues.resize, (a) => {
        for (const t of skin.around[a]) {
          const b = skin.after(t, a);
          const length = b > a || skin.lines.tagOf(a, b) !== NONE ? editor.length(a, b) : 1;
          if (length < SHORTEST) short.push(a, b);
          else if (length > LONGEST) long.push(a, b);
        }
      });
      edits = 0;
      for (let i = 0; i < short.length; i += 2) if (this.collapse(short[i], short[i + 1])) edits++;
      for (let i = 0; i < long.length; i += 2) if (this.split(long[i], long[i + 1])) edits++;
      this.flipAll();
      share = settledShare(1, edits / skin.triangleCount, 0.004);
      // The last few edits would only undo each other.
      if (round > 3 && long.length + edits < 0.004 * skin.triangleCount && !this.hasVeryLong(long)) return;
    }
  }

  private hasVeryLong(edges: Vertex[]): boolean {
    return edges.some((a, i) => i % 2 === 0 && this.editor.length(a, edges[i + 1]) > 1.5 * LONGEST);
  }

  private collapse(a: Vertex, b: Vertex): boolean {
    const { skin, editor } = this;
    if (!skin.hasEdge(a, b)) return false;
    const isTiny =
      squaredDistanceAt(skin.coords, a, b) < this.walls.tolerance ** 2 && editor.length(a, b) < SHORTEST / 2;
    for (let tries = 0; tries < (isTiny ? 4 : 2); tries++) {
      const kept = tries % 2 ? a : b;
      if (!editor.collapse(a + b - kept, kept, LONGEST, tries > 1)) continue;
      this.wakeAround(kept);
      return true;
    }
    return false;
  }

  /** Cuts between two of the pieces that the edge should have. */
  private split(a: Vertex, b: Vertex): boolean {
    const { skin, editor } = this;
    if (!skin.hasEdge(a, b)) return false;
    const pieces = Math.max(2, Math.round(editor.length(a, b)));
    const v = editor.split(a, b, Math.floor(pieces / 2) / pieces);
    const wanted = this.sizes.onSurface(skin.coords, v);
    skin.sizes[v] = Math.min(wanted, skin.sizes[v] * (this.sizes.isUniform ? 1 : 2));
    this.wakeAround(v);
    return true;
  }

  private polish(passes: number): void {
    for (let pass = 0; pass < passes; pass++) {
      this.drain(this.queues.move, (v) => this.editor.smooth(v) && this.wakeAround(v));
      this.flipAll();
    }
  }

  private flipAll(): void {
    for (let wave = 0; wave < 30 && this.drain(this.queues.flip, (v) => this.flipAt(v, false)) > 0; wave++);
  }

  private flipAt(a: Vertex, evensOut: boolean): void {
    const { skin } = this;
    const list = skin.around[a];
    for (let i = 0; i < list.length; i++) {
      const t = list[i];
      const b = skin.after(t, a);
      if (b < a || !this.editor.flip(t, a, evensOut)) continue;
      this.wake(b);
      for (let h = 3 * t; h < 3 * t + 3; h++) this.wake(skin.corners[h]);
    }
  }

  /** Returns whether any size was lowered. */
  private lowerSizes(): boolean {
    const { skin } = this;
    const lowered: Vertex[] = [];
    const seen = new Uint8Array(skin.triangleSlots);
    this.drain(this.queues.inspect, (v) => {
      for (const t of skin.around[v]) {
        if (seen[t]) continue;
        seen[t] = 1;
        const size = Math.max(this.sizes.least, Math.min(this.sizeForShape(t), this.sizeForThickness(t)));
        for (let h = 3 * t; h < 3 * t + 3; h++) {
          if (size > 0.9 * skin.sizes[skin.corners[h]]) continue;
          skin.sizes[skin.corners[h]] = size;
          lowered.push(skin.corners[h]);
        }
      }
    });
    for (const v of lowered) this.wakeAround(v);
    this.grade(lowered);
    return lowered.length > 0;
  }

  private sizeForShape(t: Triangle): number {
    if (this.editor.qualityOf(t) >= POOR) return Infinity;
    const { coords, corners, lines } = this.skin;
    const corner = (k: number) => corners[3 * t + (k % 3)];
    const sides = [0, 1, 2].map((k) => Math.sqrt(squaredDistanceAt(coords, corner(k + 1), corner(k + 2))));
    const [shortest, longest] = [Math.min(...sides), Math.max(...sides)];
    // The least size would not help beside a feature that is far smaller.
    if (shortest < this.sizes.least / 6) return Infinity;
    const tip = sides.indexOf(shortest);
    // No refinement opens a wedge between two lines.
    if ([1, 2].every((k) => lines.tagOf(corner(tip), corner(tip + k)) !== NONE)) return Infinity;
    return Math.min(0.7 * longest, Math.max(1.6 * shortest, 0.4 * longest));
  }

  private sizeForThickness(t: Triangle): number {
    const { coords, corners, patches, sizes } = this.skin;
    const { reference, tolerance } = this.walls;
    if (!this.gaps.isNearOther[patches[t]]) return Infinity;
    const [a, b, c] = corners.subarray(3 * t, 3 * t + 3);
    const centre = Float64Array.from([0, 1, 2], (k) => (coords[3 * a + k] + coords[3 * b + k] + coords[3 * c + k]) / 3);
    const foot = reference.findInPatch(centre, patches[t], sizes[a], tolerance, 2 * tolerance);
    if (foot === NONE) return Infinity;
    reference.moveToFoot(centre, foot);
    const side = this.sideOf[patches[t]];
    const normal = reference.finder.normals.slice(3 * foot, 3 * foot + 3).map((x) => (side < 0 ? -x : x));
    // A wall too thin for the least size to help is left coarse.
    const range = Math.max(sizes[a], sizes[b], sizes[c]) / THIN_WALL;
    return THIN_WALL * this.gaps.behind(centre, normal, 0, this.sizes.least / (3 * THIN_WALL), range, side === 0);
  }

  /** Spreads sizes from these vertices, so that none grows faster than the gradation allows. */
  private grade(pending: Vertex[]): void {
    const { skin } = this;
    const { coords, sizes, corners } = skin;
    for (let i = 0; i < pending.length; i++) {
      const v = pending[i];
      for (const t of skin.around[v]) {
        for (let h = 3 * t; h < 3 * t + 3; h++) {
          const w = corners[h];
          const most = sizes[v] + this.sizes.slope * Math.sqrt(squaredDistanceAt(coords, v, w));
          if (most > 0.97 * sizes[w]) continue;
          sizes[w] = most;
          pending.push(w);
          this.wakeAround(w);
        }
      }
    }
  }

  private wake(v: Vertex): void {
    const { resize, flip, move, inspect } = this.queues;
    resize.add(v);
    flip.add(v);
    move.add(v);
    inspect.add(v);
  }

  private wakeAround(v: Vertex): void {
    const { skin } = this;
    const list = skin.around[v];
    this.wake(v);
    for (let i = 0; i < list.length; i++) this.wake(skin.after(list[i], v));
  }

  private waiting(queue: WorkQueue): Vertex[] {
    const list: Vertex[] = [];
    this.drain(queue, (v) => list.push(v), true);
    return list;
  }

  private drain(queue: WorkQueue, work: (v: Vertex) => unknown, keeps = false): number {
    const list = queue.take();
    for (let i = 0; i < list.length; i++) {
      queue.start(list[i]);
      if (this.skin.around[list[i]].length === 0) continue;
      work(list[i]);
      if (keeps) queue.add(list[i]);
    }
    return list.length;
  }
}
