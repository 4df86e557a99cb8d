import { UNIT_AREA } from '../geometry/plane.js';
import { checkpoint, type JobOptions, refuseAboveLimit } from '../job.js';
import { lookUp, placesWithout } from '../lists.js';
import { type HalfEdge, NONE, previous, type Vertex } from '../mesh/triangle/handles.js';
import type { Mesh } from '../mesh/triangle/mesh.js';
import { permuteRows, type Rows, reorder } from '../mesh/triangle/reorder.js';
import type { Pool } from '../pool.js';
import { mortonOrder, spatialOrder } from '../spatial/spatial-order.js';
import { type Fit, fitAround, fitOf, LONGEST, POOR, SHORTEST } from './fit.js';
import { type Edits, PART_CELLS, type PartResult, type PartTask, type PartWork, remeshInParts } from './in-parts.js';
import type { Space, Tabled } from './space.js';
import type { Features } from './triangle/features.js';
import { Kernels } from './triangle/kernels.js';
import { WorkQueue } from './work-queue.js';

export interface EngineOptions extends JobOptions {
  /** Threads for a large mesh. The result does not depend on them. */
  pool?: Pool;
  /** Add and remove vertices. Default true, as are the next two. */
  insert?: boolean;
  flip?: boolean;
  move?: boolean;
}

/** The share of unit edges at which the work ends. */
const CLOSE_FIT = 0.998;
/** A given mesh is left alone at a little less, so that one that has just been made passes. */
const FAIR_FIT = 0.996;
const FAIR_QUALITY = 0.62;
/** The mean area of a cell. A little above the equilateral one: edges may be longer than 1 by more than shorter. */
export const CELL_AREA = 1.04 * UNIT_AREA;
const MOST_ROUNDS = 60;
/** The longest edge of a mesh that is cut into parts. */
const LONGEST_TO_CUT = 8;
/** Resizing gives way to polishing once a round edits less than this share of the vertices. */
const SETTLED = 0.25;
/** Density is set in runs of this many neighbouring vertices. */
const RUN = 48;

/** One queue per kind of edit, with the first `waiting` vertices on each. */
function queuesOf(waiting: number) {
  const queue = () => new WorkQueue(waiting);
  return { split: queue(), collapse: queue(), flip: queue(), move: queue() };
}

/** Remeshes in place toward unit edges. Each edit puts the vertices round it back on the queues. */
export class Engine {
  readonly edits: Edits = { splits: 0, collapses: 0, flips: 0, moves: 0 };
  private queues = queuesOf(0);
  /** The vertices round which something has changed since the fit was last taken. */
  private changed = new WorkQueue(0);

  /** With `work`, a large mesh is remeshed in parts. */
  constructor(
    private readonly mesh: Mesh,
    private readonly space: Space & Tabled,
    private readonly features: Features,
    private readonly options: EngineOptions,
    private readonly work?: PartWork,
    private readonly kernels = new Kernels(mesh, space, features),
  ) {}

  /** Gives the fit of the result, if it has had to take that anyway. */
  run(): Fit | undefined {
    const { mesh, space } = this;
    const given = fitOf(mesh, space);
    this.kernels.remember();
    // A mesh that nearly fits is only touched up where it does not, so that adapting twice changes next to nothing.
    if (given.unitEdges < 0.97 || given.qualityMean < 0.95 || this.setDensity(false) > 0.05) this.roughOut(false);
    else if (given.unitEdges >= FAIR_FIT && given.qualityMin >= FAIR_QUALITY) return given;
    return this.touchUp();
  }

  /** Gets sizes and shapes about right. Parts get their last touches too, unless `isRough`. */
  roughOut(isRough = true): void {
    this.kernels.remember();
    if (this.inParts(isRough)) return;
    this.queues = queuesOf(this.mesh.vertexSlots);
    this.resize(true);
    this.polish();
  }

  /** Remeshes a part, whose mesh must be this engine's. */
  runOnPart({ part, isRough }: PartTask<unknown>): PartResult {
    const { mesh } = this;
    this.adopt(part.tables);
    mesh.reserve(0.75 * PART_CELLS, 1.5 * PART_CELLS);
    this.roughOut();
    if (!isRough) this.touchUp();
    const tables = this.tables();
    const order = placesWithout(mesh.outgoing, NONE, mesh.vertexSlots);
    mesh.compact();
    for (const { table, width } of tables) permuteRows(table, width, order);
    return { part: { mesh, tables }, edits: this.edits };
  }

  private tables(): Rows[] {
    return [...this.features.tables(), ...this.space.tables()];
  }

  private adopt([pins, ...rest]: Rows[]): void {
    this.features.adopt([pins]);
    this.space.adopt(rest);
  }

  private inParts(isRough: boolean): boolean {
    const { mesh, space, work, options } = this;
    if (!work || options.insert === false) return false;
    const cellsFor = (t: number) =>
      space.area(mesh.origins[3 * t], mesh.origins[3 * t + 1], mesh.origins[3 * t + 2]) / CELL_AREA;
    let cells = 0;
    for (let t = 0; t < mesh.triangleSlots && cells < 2 * PART_CELLS; t++)
      if (mesh.hasTriangle(t)) cells += cellsFor(t);
    if (cells < 2 * PART_CELLS) return false;
    if (work.context) options.pool?.prepare(work.job, work.context);
    // Seams run along edges, so those must not be too long to follow a cut.
    this.queues = queuesOf(mesh.vertexSlots);
    for (let round = 0; round < MOST_ROUNDS && this.splitLong(false, LONGEST_TO_CUT) > 0; round++) this.flipAll();
    const shop = {
      mesh,
      cellsFor,
      length: (a: Vertex, b: Vertex) => space.length(a, b),
      split: (h: HalfEdge) => this.kernels.split(h),
      tables: () => this.tables(),
    };
    const joined = remeshInParts(shop, work, isRough, options);
    if (!joined) return false;
    mesh.takeOver(joined.mesh);
    this.adopt(joined.tables);
    this.kernels.remember();
    for (const edits of joined.edits)
      for (const kind of Object.keys(edits) as (keyof Edits)[]) this.edits[kind] += edits[kind];
    this.queues = queuesOf(0);
    for (let v = 0; v < joined.seamCount; v++) this.wakeAround(v);
    this.resize(false);
    for (let pass = 0; pass < 3; pass++) {
      this.smoothAll();
      this.flipAll();
    }
    return true;
  }

  /** Works on what waits in the queues, which is everything if `isWhole`. */
  private resize(isWhole: boolean): void {
    const { mesh, edits, options } = this;
    for (let round = 0; round < MOST_ROUNDS; round++) {
      checkpoint(options, 'remeshing', mesh.triangleCount);
      if (isWhole && round > 0 && round % 2 === 0) this.sortInSpace();
      const before = edits.splits + edits.collapses;
      const waiting = this.collapseShort(LONGEST * 1.1);
      this.flipAll();
      this.splitLong(options.flip !== false && round < MOST_ROUNDS / 2);
      refuseAboveLimit(mesh.triangleCount / 2, options);
      this.flipAll();
      if (edits.splits + edits.collapses - before <= SETTLED * (isWhole ? mesh.vertexCount : waiting / 8)) return;
    }
  }

  private polish(): void {
    this.sortInSpace();
    for (let pass = 0; pass < 2; pass++) {
      checkpoint(this.options, 'improving', this.mesh.triangleCount);
      this.setDensity(true);
      if (pass === 0) this.evenOutValences();
      this.smoothAll();
      this.flipAll();
      this.smoothAll();
    }
  }

  /** Works outward from the edges and triangles that miss, until few do or no headway is made. Gives the fit if nothing was done. */
  private touchUp(): Fit | undefined {
    const { mesh, space } = this;
    const missed = new WorkQueue(0);
    const onMiss = (v: Vertex) => {
      missed.add(v);
      this.wake(v);
    };
    this.queues = queuesOf(0);
    this.changed = new WorkQueue(0);
    const first = fitOf(mesh, space, onMiss);
    const mostCells = 1.5 * mesh.triangleCount + 1000;
    for (let round = 0, fit = first, last = 0; ; round++) {
      // Where no split can shorten an edge, as across a crease that was not found, the count would run away.
      const isStuck = (round > 3 && fit.unitEdges - last < 1e-4) || mesh.triangleCount > mostCells;
      if ((fit.unitEdges >= CLOSE_FIT && fit.qualityMin >= POOR) || isStuck || round === MOST_ROUNDS / 2)
        return round === 0 ? first : undefined;
      checkpoint(this.options, 'improving', mesh.triangleCount);
      if (round > 0 && fit.qualityMin < POOR && this.options.move !== false)
        this.drain(missed, (v) => this.count('moves', this.kernels.lift(v)));
      missed.clear();
      this.splitLong(false);
      this.collapseShort(LONGEST * (round < 3 ? 1.15 : 1));
      for (let pass = 0; pass < 2; pass++) {
        this.smoothAll();
        this.flipAll();
      }
      const suspects = this.changed.take();
      for (const v of suspects) this.changed.start(v);
      for (const queue of Object.values(this.queues)) queue.clear();
      last = fit.unitEdges;
      fit = { ...fit, ...fitAround(mesh, space, suspects, onMiss) };
    }
  }

  /** Renumbers along a space-filling curve. Edits scatter neighbours over memory, which costs more than the edits do. */
  private sortInSpace(): void {
    const { coords, dimension, vertexSlots, outgoing } = this.mesh;
    const places = coords.subarray(0, dimension * vertexSlots);
    const all = dimension === 2 ? spatialOrder(places) : mortonOrder(places).order;
    const order = lookUp(all, placesWithout(lookUp(outgoing, all), NONE));
    const tables = this.tables();
    reorder(this.mesh, order);
    for (const { table, width } of tables) permuteRows(table, width, order);
    // Pins past the last vertex would pass to new ones.
    tables[0].table.fill(0, order.length);
    this.queues = queuesOf(order.length);
    this.kernels.remember();
  }

  private wake(v: Vertex): void {
    this.changed.add(v);
    const { split, collapse, flip, move } = this.queues;
    split.add(v);
    collapse.add(v);
    flip.add(v);
    move.add(v);
  }

  private wakeAround(v: Vertex): void {
    const { mesh } = this;
    this.wake(v);
    for (let first = mesh.firstAround(v), h = first; h !== NONE; h = mesh.nextAround(h, first))
      this.wake(mesh.target(h));
    if (mesh.onBorder[v]) this.wake(mesh.apex(this.lastAround(v)));
  }

  private lastAround(v: Vertex): HalfEdge {
    let h = this.mesh.outgoing[v];
    while (this.mesh.twins[previous(h)] !== NONE) h = this.mesh.twins[previous(h)];
    return h;
  }

  private drain(queue: WorkQueue, work: (v: Vertex) => void): number {
    const list = queue.take();
    for (let i = 0; i < list.length; i++) {
      queue.start(list[i]);
      if (this.mesh.outgoing[list[i]] !== NONE) work(list[i]);
    }
    return list.length;
  }

  private count(kind: keyof Edits, v: Vertex): boolean {
    if (v === NONE) return false;
    this.edits[kind]++;
    this.wakeAround(v);
    return true;
  }

  /** Calls `visit` for each edge that leaves `v` for a higher vertex or along the border: over all, each edge once. */
  private edgesFrom(v: Vertex, visit: (a: Vertex, b: Vertex, length: number) => void): void {
    const { mesh } = this;
    for (let first = mesh.firstAround(v), h = first; h !== NONE; h = mesh.nextAround(h, first)) {
      const w = mesh.target(h);
      if (w > v || mesh.twins[h] === NONE) visit(v, w, this.space.length(v, w));
    }
  }

  /** Splits each long edge once, so that flips can turn the cells before they are cut further. Returns how many. */
  private splitLong(sparing: boolean, longest = LONGEST): number {
    if (this.options.insert === false) return 0;
    const before = this.edits.splits;
    const long: Vertex[] = [];
    const note = (a: Vertex, b: Vertex, length: number) => length > longest && long.push(a, b);
    this.drain(this.queues.split, (v) => this.edgesFrom(v, note));
    for (let i = 0; i < long.length; i += 2) {
      const h = this.mesh.findEdge(long[i], long[i + 1]);
      if (sparing && this.kernels.crowds(h)) this.queues.split.add(long[i]);
      else this.count('splits', this.kernels.split(h));
    }
    return this.edits.splits - before;
  }

  /** Returns how many vertices were looked at. */
  private collapseShort(longest: number): number {
    if (this.options.insert === false) return 0;
    const short: Vertex[] = [];
    const note = (a: Vertex, b: Vertex, length: number) => length < SHORTEST && short.push(a, b);
    const waiting = this.drain(this.queues.collapse, (v) => this.edgesFrom(v, note));
    for (let i = 0; i < short.length; i += 2) this.collapse(short[i], short[i + 1], longest);
    return waiting;
  }

  private collapse(a: Vertex, b: Vertex, longest: number): boolean {
    const h = this.mesh.outgoing[a] === NONE ? NONE : this.mesh.findEdge(a, b);
    return h !== NONE && this.count('collapses', this.kernels.collapse(h, longest));
  }

  private flipAt(v: Vertex, evenOut: boolean): void {
    const { mesh } = this;
    for (let first = mesh.firstAround(v), h = first; h !== NONE; h = mesh.nextAround(h, first)) {
      const diagonal = mesh.target(h) > v ? this.kernels.flip(h, evenOut) : NONE;
      if (diagonal === NONE) continue;
      this.edits.flips++;
      this.wake(mesh.origins[diagonal]);
      this.wake(mesh.target(diagonal));
      this.wake(mesh.apex(diagonal));
      this.wake(mesh.apex(mesh.twins[diagonal]));
      return;
    }
  }

  private flipAll(): void {
    if (this.options.flip === false) return;
    // Each flip raises a least quality, so this ends; the bound only saves time.
    for (let wave = 0; wave < 30 && this.drain(this.queues.flip, (v) => this.flipAt(v, false)) > 0; wave++);
  }

  private evenOutValences(): void {
    if (this.options.flip === false || this.options.move === false) return;
    for (let v = 0; v < this.mesh.vertexSlots; v++) if (this.mesh.outgoing[v] !== NONE) this.flipAt(v, true);
  }

  private smoothAll(): void {
    if (this.options.move !== false) this.drain(this.queues.move, (v) => this.count('moves', this.kernels.smooth(v)));
  }

  /**
   * Edge limits alone leave the cell count anywhere within a factor of two. So in each run of sorted vertices, the
   * longest edges are split or the shortest collapsed until the count fits the area. Returns the overall misfit.
   */
  private setDensity(apply: boolean): number {
    const { vertexSlots } = this.mesh;
    let total = 0;
    let owed = 0;
    for (let from = 0; from < vertexSlots; from += RUN) {
      const to = Math.min(vertexSlots, from + RUN);
      const lacking = this.lackingIn(from, to);
      total += lacking;
      owed += lacking;
      if (apply && this.options.insert !== false && Math.abs(owed) >= 1.5) owed = this.settleDebt(from, to, owed);
    }
    return Math.abs(total) / vertexSlots;
  }

  /** How many more vertices the triangles of a run call for. Each triangle counts at its least corner, and a vertex makes two. */
  private lackingIn(from: Vertex, to: Vertex): number {
    const { mesh, space } = this;
    let lacking = 0;
    for (let v = from; v < to; v++) {
      for (let first = mesh.firstAround(v), h = first; h !== NONE; h = mesh.nextAround(h, first))
        if (v < mesh.target(h) && v < mesh.apex(h))
          lacking += (space.area(v, mesh.target(h), mesh.apex(h)) / CELL_AREA - 1) / 2;
    }
    return lacking;
  }

  /** Adds `owed` vertices to a run, or removes them, and returns what is passed on to the next. */
  private settleDebt(from: Vertex, to: Vertex, owed: number): number {
    const sign = Math.sign(owed);
    const edges: { a: Vertex; b: Vertex; length: number }[] = [];
    const note = (a: Vertex, b: Vertex, length: number) =>
      sign * (length - 1 - 0.1 * sign) > 0 && edges.push({ a, b, length });
    for (let v = from; v < to; v++) this.edgesFrom(v, note);
    const used = new Set<Vertex>();
    let left = owed;
    for (const { a, b } of edges.sort((p, q) => sign * (q.length - p.length))) {
      if (sign * left < 0.5) break;
      if (used.has(a) || used.has(b)) continue;
      if (!(sign > 0 ? this.count('splits', this.kernels.split(this.mesh.findEdge(a, b))) : this.collapse(a, b, 2)))
        continue;
      used.add(a).add(b);
      left -= sign;
    }
    // What this run could not settle is due to its features.
    return Math.abs(left) > 1 ? 0 : left;
  }
}
