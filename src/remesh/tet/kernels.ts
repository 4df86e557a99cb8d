import { log } from '../../geometry/elementary.js';
import { meanRatioOf, UNIT_VOLUME } from '../../geometry/tetrahedron.js';
import { countingOrder, indices } from '../../lists.js';
import { BallCache } from '../../mesh/tet/ball-cache.js';
import { REQUIRED, type TetMesh } from '../../mesh/tet/mesh.js';
import { Ball } from '../../mesh/tet/stars.js';
import { NONE, type Vertex } from '../../mesh/triangle/handles.js';
import type { DivisibleKernels, Division } from '../in-parts.js';
import { type EdgeVisitor, type Fit, type Range, UNIT_LENGTHS, type VertexVisitor } from '../kernels.js';
import type { CellTable } from '../partition.js';
import { THRESHOLDS, type Thresholds } from '../thresholds.js';
import { TetEditor } from './editor.js';
import { Improver } from './improve.js';
import { TetDivision } from './parts.js';
import type { MeasuredSpace, Walls } from './space.js';

/** Regular tetrahedra do not fill space, so cells are smaller and poorer for their edges than triangles are. */
export const TET_THRESHOLDS: Thresholds = {
  ...THRESHOLDS,
  cellMeasure: 0.9 * UNIT_VOLUME,
  cellsPerVertex: 5.8,
  nearFit: { unitEdges: 0.93, qualityMean: 0.86, densityError: 0.05 },
  fairFit: { unitEdges: 0.985, qualityMin: 0.6 },
  goalUnitEdges: 0.993,
  quietRound: 0.2,
  resizeSlack: 1,
  touchUpSlack: 1.05,
  longestLeft: 2.4,
  keepsOrder: true,
  touchUpRounds: 6,
  leastHeadway: 1e-3,
  partCells: 100_000,
  longestToCut: 2.4,
  sparesBeforeCut: true,
};

/** Volume-length ratios: below the first a cell is worth a swap, and a collapse may make cells as poor as the second. */
const [SWAP_BELOW, FAIR_COLLAPSE] = [0.62, 0.2];
/** A split would crowd a vertex that is nearer than this to the edge's middle. */
const CROWDED = 0.68;

/** A swap may make an edge of this many times the longest. */
const SWAP_SLACK = 1.05;
/** The weight of unit edges against shapes in a move. */
const SPRINGS = 0.05;
const SLIVER_ROUNDS = 4;
const [LENGTH_CLASSES, MOST_LOG] = [8, 40];

/** Tetrahedra as the schedule sees them. */
export class TetKernels implements DivisibleKernels<TetMesh> {
  readonly thresholds = TET_THRESHOLDS;
  readonly improver: Improver;
  private readonly editor: TetEditor;
  private readonly ball: Ball;
  /** The vertices that this sweep of splits has made. */
  private fresh = new Uint8Array(0);
  private readonly poor = TET_THRESHOLDS.poorQuality * Math.sqrt(TET_THRESHOLDS.poorQuality);

  /** `afterParts` is called when the parts have been joined. */
  constructor(
    private readonly mesh: TetMesh,
    private readonly space: MeasuredSpace,
    walls: Walls,
    private readonly afterParts = () => {},
  ) {
    this.editor = new TetEditor(mesh, space, walls);
    this.improver = new Improver(this.editor);
    this.improver.smoother.springs = { stiffness: SPRINGS, space };
    this.ball = new Ball(mesh);
  }

  get cellCount(): number {
    return this.mesh.cellCount;
  }

  get vertexCount(): number {
    return this.mesh.vertexCount;
  }

  get vertexSlots(): number {
    return this.mesh.vertexSlots;
  }

  get cells(): CellTable {
    const { coords, corners, cellSlots } = this.mesh;
    return { coords, dimension: 3, vertices: corners, corners: 4, slots: cellSlots };
  }

  hasVertex(v: Vertex): boolean {
    return this.mesh.cellAt[v] !== NONE;
  }

  expectVisits(count: number): void {
    this.mesh.expectWalks(count);
  }

  visitNeighbours(v: Vertex, visit: VertexVisitor): void {
    const { ring, ringCount } = this.ball.ringOf(v);
    for (let i = 0; i < ringCount; i++) visit(ring[i]);
  }

  visitEdges(v: Vertex, visit: EdgeVisitor, fine: Range): void {
    if (!this.hasVertex(v)) return;
    const { ring, ringCount } = this.ball.ringOf(v);
    for (let i = 0; i < ringCount; i++)
      if (ring[i] > v && !this.space.isSurelyIn(v, ring[i], fine)) visit(v, ring[i], this.space.length(v, ring[i]));
  }

  deficitIn(from: Vertex, to: Vertex): number {
    const { cellMeasure, cellsPerVertex } = TET_THRESHOLDS;
    let deficit = 0;
    for (let v = from; v < to; v++) {
      if (!this.hasVertex(v)) continue;
      const { faces, count } = this.ball.gather(v);
      for (let i = 0; i < count; i++)
        if (this.isLeast(faces[i])) deficit += (this.measureOf(faces[i] >> 2) / cellMeasure - 1) / cellsPerVertex;
    }
    return deficit;
  }

  measureOf(t: number): number {
    const { corners } = this.mesh;
    return this.space.volume(corners[4 * t], corners[4 * t + 1], corners[4 * t + 2], corners[4 * t + 3]);
  }

  beginSplits(lengths: number[]): Iterable<number> {
    this.fresh = new Uint8Array(this.vertexSlots + lengths.length);
    // The longest first, but within a class of lengths in the order of space, for the cache.
    const top = LENGTH_CLASSES * MOST_LOG;
    const ranks = Int32Array.from(
      lengths,
      (length) => top - Math.trunc(LENGTH_CLASSES * Math.min(log(length), MOST_LOG)),
    );
    return countingOrder(ranks, top + 1);
  }

  split(a: Vertex, b: Vertex): Vertex {
    const t = this.ball.cellAtEdge(a, b);
    if (t === NONE) return NONE;
    const share = 1 / (1 + Math.sqrt(this.space.lengthFrom(a, b) / this.space.lengthFrom(b, a)));
    const v = this.improver.splitter.split(t, a, b, Math.min(0.75, Math.max(0.25, share)));
    if (v !== NONE && v < this.fresh.length) this.fresh[v] = 1;
    return v;
  }

  /** A cell is also cut only once before swaps can turn it: a second cut refines the directions that need none. */
  crowds(a: Vertex, b: Vertex): boolean {
    const { space } = this;
    const t = this.ball.cellAtEdge(a, b);
    if (t === NONE) return false;
    const { ring, sides } = this.editor.shell.gather(t, a, b);
    for (let i = 0; i < sides; i++) if (this.fresh[ring[i]]) return true;
    const length = space.length(a, b);
    for (let i = 0; i < sides && length < TET_THRESHOLDS.longestLeft; i++)
      if ((space.length(a, ring[i]) ** 2 + space.length(b, ring[i]) ** 2) / 2 - length ** 2 / 4 < CROWDED ** 2)
        return true;
    return false;
  }

  collapse(a: Vertex, b: Vertex, longest: number): Vertex {
    if (!this.hasVertex(a) || !this.hasVertex(b) || this.space.length(a, b) > 1) return NONE;
    const { collapser } = this.improver;
    this.editor.longest = longest;
    if (collapser.collapseInto(a, b, FAIR_COLLAPSE)) return b;
    if (collapser.collapseInto(b, a, FAIR_COLLAPSE)) return a;
    return collapser.collapseMidway(a, b, FAIR_COLLAPSE);
  }

  flipAmong(vertices: Int32Array, visit: VertexVisitor): number {
    const { editor, mesh } = this;
    const waits = this.flagsOf(vertices);
    editor.longest = TET_THRESHOLDS.longest * SWAP_SLACK;
    let flips = 0;
    for (let t = 0; t < mesh.cellSlots; t++) {
      if (!isAmong(mesh.corners, 4 * t, waits)) continue;
      const quality = editor.qualityOf(t);
      if (quality >= SWAP_BELOW || !this.improver.swapper.swapLongest(t, quality)) continue;
      const { made } = editor.edit;
      for (let g = 0; g < 4 * made.length; g++) visit(mesh.corners[4 * made[g >> 2] + (g & 3)]);
      flips++;
    }
    return flips;
  }

  smooth(v: Vertex): Vertex {
    return this.improver.smoother.relax(v) ? v : NONE;
  }

  lift(v: Vertex): Vertex {
    const { editor } = this;
    return editor.worstInBall(editor.ball.gather(v)) < this.poor && this.improver.smoother.lift(v) ? v : NONE;
  }

  fit(onMiss?: VertexVisitor): Fit {
    const { unitEdges, least, sum } = this.inspect(indices(this.vertexSlots), onMiss, false);
    return { unitEdges, qualityMean: sum / this.cellCount, qualityMin: meanRatioOf(least) };
  }

  fitAround(suspects: Int32Array, onMiss: VertexVisitor): Omit<Fit, 'qualityMean'> {
    const { unitEdges, least } = this.inspect(suspects, onMiss, true);
    return { unitEdges, qualityMin: meanRatioOf(least) };
  }

  /** Every edit in turn on the cells that the schedule has left poor. */
  removeSlivers(): void {
    this.editor.longest = TET_THRESHOLDS.longest;
    this.improver.shortestToSplit = 1.2;
    this.improver.forget();
    for (let round = 0; round < SLIVER_ROUNDS && this.improver.mendBelow(this.poor) > 0; round++);
  }

  sortInSpace(): void {
    this.mesh.sortInSpace();
  }

  divide(given: Int32Array, count: number): Division<TetMesh> {
    const { mesh } = this;
    // As an attribute, the labels follow the splits.
    const labels = mesh.addAttribute('cell', 'label of the part');
    labels.values.set(given);
    for (let splits = 1; splits > 0; ) {
      const long: Vertex[] = [];
      for (let h = 0; h < 4 * mesh.cellSlots; h++) {
        if (mesh.twins[h] < h || !mesh.hasCell(h >> 2) || labels.values[h >> 2] === labels.values[mesh.twins[h] >> 2])
          continue;
        for (let j = 1; j < 4; j++) long.push(mesh.corners[h ^ j], mesh.corners[h ^ (1 + (j % 3))]);
      }
      const edges = Array.from({ length: long.length / 2 }, (_, i) => ({
        a: long[2 * i],
        b: long[2 * i + 1],
        length: this.space.length(long[2 * i], long[2 * i + 1]),
      }));
      const chosen = edges.filter(({ length }) => length > TET_THRESHOLDS.longest).sort((p, q) => q.length - p.length);
      splits = chosen.filter(({ a, b }) => this.split(a, b) !== NONE).length;
    }
    mesh.compact();
    mesh.cellAttributes.pop();
    return new TetDivision(mesh, Int32Array.from(labels.values.subarray(0, mesh.cellSlots)), count, this.afterParts);
  }

  asPart(): TetMesh {
    this.mesh.compact();
    this.mesh.balls = new BallCache();
    return this.mesh;
  }

  /** Whether a corner has the least vertex of its cell. */
  private isLeast(h: number): boolean {
    const { corners } = this.mesh;
    return corners[h] < corners[h ^ 1] && corners[h] < corners[h ^ 2] && corners[h] < corners[h ^ 3];
  }

  /** Measures the edges whose lesser end is among these vertices, and the cells all of whose corners are. */
  private inspect(vertices: Int32Array, onMiss: VertexVisitor | undefined, isPartial: boolean) {
    const { pins, corners, cellSlots } = this.mesh;
    const { shortest, longest } = TET_THRESHOLDS;
    let [edges, misses, least, sum] = [0, 0, 1, 0];
    this.expectVisits(vertices.length);
    for (let n = 0; n < vertices.length; n++) {
      const v = vertices[n];
      if (!this.hasVertex(v)) continue;
      const { ring, ringCount } = this.ball.ringOf(v);
      const isSpared = isPartial && pins[v] === REQUIRED;
      for (let i = 0; i < ringCount; i++) {
        if (ring[i] < v) continue;
        edges++;
        if (this.space.isSurelyIn(v, ring[i], UNIT_LENGTHS)) continue;
        const length = this.space.length(v, ring[i]);
        if ((length >= shortest && length <= longest) || (isSpared && pins[ring[i]] === REQUIRED)) continue;
        misses++;
        onMiss?.(v);
        onMiss?.(ring[i]);
      }
    }
    const isListed = this.flagsOf(vertices);
    for (let v = 0; isPartial && v < isListed.length; v++) if (pins[v] === REQUIRED) isListed[v] = 0;
    for (let h = 0; h < 4 * cellSlots; h += 4) {
      if (!isAmong(corners, h, isListed)) continue;
      const quality = this.editor.qualityOf(h >> 2);
      if (!isPartial) sum += meanRatioOf(quality);
      if (quality < least) least = quality;
      for (let j = 0; j < 4 && quality < this.poor; j++) onMiss?.(corners[h + j]);
    }
    // By Euler's formula, a mesh has about as many edges as cells and vertices together.
    return { unitEdges: 1 - misses / (isPartial ? this.cellCount + this.vertexCount : edges), least, sum };
  }

  private flagsOf(vertices: Int32Array): Uint8Array {
    const flags = new Uint8Array(this.vertexSlots);
    for (let i = 0; i < vertices.length; i++) flags[vertices[i]] = 1;
    return flags;
  }
}

/** Whether the cell from corner `h` on is there, with all corners flagged. An edit wakes all corners of the cells that it changes. */
function isAmong(corners: Int32Array, h: number, flags: Uint8Array): boolean {
  return (
    corners[h] !== NONE &&
    (flags[corners[h]] & flags[corners[h + 1]] & flags[corners[h + 2]] & flags[corners[h + 3]]) !== 0
  );
}
