// Sweeps of the guarded edits. Each sweep looks only where something has changed since the last of its kind.
import { EDGE_CORNERS, OUTSIDE, type Tet } from '../../mesh/tet/handles.js';
import { NONE, type Vertex } from '../../mesh/triangle/handles.js';
import { Collapser } from './collapse.js';
import type { TetEditor } from './editor.js';
import { Smoother } from './smooth.js';
import { Splitter } from './split.js';
import { Swapper } from './swap.js';

/** Where most cells are poor, their walls leave them no choice: a sweep mends only this share of all, or a few. */
const [MOST_MENDED, FEW] = [0.1, 500];

const SWEEPS = ['swap', 'relax', 'mend', 'leave', 'loose', 'split', 'collapse'] as const;
type Sweep = (typeof SWEEPS)[number];

export class Improver {
  readonly swapper: Swapper;
  readonly smoother: Smoother;
  readonly collapser: Collapser;
  readonly splitter: Splitter;
  /** Which edits may be used. */
  readonly allows = { insert: true, flip: true, move: true };
  /** Mending splits no edge shorter than this, so that it cannot refine without end. */
  shortestToSplit = 0.6;
  /** Whether mending also moves vertices by the quality itself. */
  climbs = false;
  /** After `mendBelow`: how far the cells that it found were below the quality, each as a share of it, summed. */
  lack = 0;
  private readonly lastRounds = new Map<Sweep, number>();

  constructor(readonly editor: TetEditor) {
    this.swapper = new Swapper(editor);
    this.smoother = new Smoother(editor);
    this.collapser = new Collapser(editor);
    this.splitter = new Splitter(editor, this.smoother, this.swapper);
  }

  /** Makes the next sweep of each kind look everywhere. */
  forget(): void {
    this.lastRounds.clear();
  }

  /** The same for one kind, as far as anything has changed at all. */
  forgetSweep(sweep: Sweep): void {
    this.lastRounds.set(sweep, 1);
  }

  /** Makes the next sweep of each kind look only where the editor has changed the mesh. */
  focusOnChanges(): void {
    for (const sweep of SWEEPS) this.forgetSweep(sweep);
  }

  /** Or only round the cells below a quality. */
  focusBelow(quality: number): void {
    const { editor } = this;
    this.focusOn([]);
    for (let t = 0; t < editor.mesh.cellSlots; t++)
      if (editor.mesh.hasCell(t) && editor.qualityOf(t) < quality) editor.touchCell(t);
  }

  /** Or only round these vertices. */
  focusOn(vertices: Iterable<Vertex>): void {
    const { editor } = this;
    editor.round++;
    for (const sweep of SWEEPS) this.lastRounds.set(sweep, editor.round);
    for (const v of vertices) editor.touchBall(editor.ball.gather(v));
  }

  /** Swaps at the cells below a quality. Returns how many swaps were made, as the other sweeps do of their edits. */
  swapBelow(quality: number): number {
    if (!this.allows.flip) return 0;
    const { editor } = this;
    const since = this.begin('swap');
    let made = 0;
    for (let t = 0; t < editor.mesh.cellSlots; t++)
      if (this.hasChanged(t, since) && editor.qualityOf(t) < quality && this.swapper.swapAt(t)) made++;
    return made;
  }

  relax(): number {
    if (!this.allows.move) return 0;
    const { editor } = this;
    const { mesh } = editor;
    const since = this.begin('relax');

    let made = 0;
    for (let v = 0; v < mesh.vertexSlots; v++)
      if (mesh.cellAt[v] !== NONE && editor.touched[v] >= since && this.smoother.relax(v)) made++;
    return made;
  }

  /** Splits each edge longer than `longest` once, the longest first. */
  splitAbove(longest: number, measure?: (a: Vertex, b: Vertex) => number): number {
    const { mesh, ball } = this.editor;
    let made = 0;
    for (const { a, b } of this.edges('split', (length) => length > longest, -1, measure)) {
      const t = mesh.cellAt[a] === NONE ? NONE : ball.gather(a).cellWith(b);
      if (t !== NONE && this.splitter.split(t, a, b) !== NONE) made++;
    }
    return made;
  }

  /** Collapses edges shorter than `shortest`, the shortest first, where that leaves no new cell below `enough`. */
  collapseBelow(shortest: number, enough: number): number {
    const { cellAt } = this.editor.mesh;
    const { collapser } = this;
    let made = 0;
    for (const { a, b } of this.edges('collapse', (length) => length < shortest, 1)) {
      if (cellAt[a] === NONE || cellAt[b] === NONE) continue;
      if (collapser.collapseInto(a, b, enough) || collapser.collapseInto(b, a, enough)) made++;
    }
    return made;
  }

  /** Tries every edit in turn on each cell below a quality, the worst first. */
  mendBelow(quality: number, most = MOST_MENDED): number {
    const { editor } = this;
    const { mesh } = editor;
    const since = this.begin(editor.isLoose ? 'loose' : editor.leavesCurvedWalls ? 'leave' : 'mend');
    const poor: { t: Tet; quality: number }[] = [];
    for (let t = 0; t < mesh.cellSlots; t++) {
      if (!this.hasChanged(t, since)) continue;
      const own = editor.qualityOf(t);
      if (own < quality) poor.push({ t, quality: own });
    }
    let made = 0;
    for (const { t } of poor.sort((p, q) => p.quality - q.quality).slice(0, Math.max(FEW, most * mesh.cellCount)))
      if (mesh.hasCell(t) && editor.qualityOf(t) < quality && this.mend(t, quality)) made++;
    this.lack = poor.reduce((sum, cell) => sum + 1 - cell.quality / quality, 0);
    return made;
  }

  private mend(t: Tet, goal: number): boolean {
    const { editor, allows } = this;
    const { mesh, space } = editor;
    if (allows.flip && this.swapper.swapAt(t)) return true;
    const corners = Array.from(mesh.corners.subarray(4 * t, 4 * t + 4));
    const before = editor.qualityOf(t);
    let hasMoved = false;
    for (const v of allows.move ? corners : []) {
      if (editor.stuck[v] !== editor.round && this.smoother.lift(v, this.climbs ? goal : 0)) hasMoved = true;
      else editor.stuck[v] = editor.round;
      if (hasMoved && editor.qualityOf(t) >= goal) return true;
    }
    if (!allows.insert || editor.qualityOf(t) > 1.1 * before) return hasMoved;
    const edges = [0, 4, 8, 12, 16, 20]
      .map((e) => [corners[EDGE_CORNERS[e]], corners[EDGE_CORNERS[e + 1]]])
      .map(([a, b]) => ({ a, b, length: space.length(a, b) }))
      .sort((p, q) => p.length - q.length);
    for (const { a, b } of edges)
      if (this.collapser.collapseInto(a, b) || this.collapser.collapseInto(b, a)) return true;
    for (const { a, b, length } of edges.reverse()) {
      if (length < this.shortestToSplit) break;
      // A split that is taken back leaves the same cells under other handles.
      const cell = editor.ball.gather(a).cellWith(b);
      if (cell !== NONE && this.splitter.splitToImprove(cell, a, b)) return true;
    }
    return hasMoved;
  }

  /** The edges inside the solid that have changed and pass a test, in rising (1) or falling (−1) order of length. */
  private edges(
    sweep: Sweep,
    isChosen: (length: number) => boolean,
    order: number,
    measure?: (a: Vertex, b: Vertex) => number,
  ) {
    const found: { a: Vertex; b: Vertex; length: number }[] = [];
    if (!this.allows.insert) return found;
    const { mesh, space } = this.editor;
    const { corners } = mesh;
    const since = this.begin(sweep);
    const seen = new Set<number>();
    for (let t = 0; t < mesh.cellSlots; t++) {
      if (!this.hasChanged(t, since)) continue;
      for (let e = 0; e < 24; e += 4) {
        const a = corners[4 * t + EDGE_CORNERS[e]];
        const b = corners[4 * t + EDGE_CORNERS[e + 1]];
        const length = measure ? measure(a, b) : space.length(a, b);
        if (!isChosen(length)) continue;
        const key = Math.min(a, b) * mesh.vertexSlots + Math.max(a, b);
        if (!seen.has(key)) found.push({ a, b, length });
        seen.add(key);
      }
    }
    return found.sort((p, q) => order * (p.length - q.length));
  }

  /** Starts a round, and gives that in which the last sweep of this kind began. */
  private begin(sweep: Sweep): number {
    const since = this.lastRounds.get(sweep) ?? 0;
    this.lastRounds.set(sweep, ++this.editor.round);
    this.editor.makeRoom();
    return since;
  }

  /** Whether `t` is a cell of the solid round which something has changed. An edit touches all corners of its cells. */
  private hasChanged(t: Tet, since: number): boolean {
    const { corners, regions } = this.editor.mesh;
    const { touched, seamVertices } = this.editor;
    const h = 4 * t;
    if (corners[h] < seamVertices) return false;
    // The sign bits count the corners that have not changed.
    const unchanged =
      ((touched[corners[h]] - since) >>> 31) +
      ((touched[corners[h + 1]] - since) >>> 31) +
      ((touched[corners[h + 2]] - since) >>> 31) +
      ((touched[corners[h + 3]] - since) >>> 31);
    return (
      unchanged <= 1 &&
      regions[t] !== OUTSIDE &&
      Math.min(corners[h + 1], corners[h + 2], corners[h + 3]) >= seamVertices
    );
  }
}
