// What the schedule asks of a mesh. It names edges by their ends and knows no cell type.
import type { JobOptions } from '../job.js';
import type { Vertex } from '../mesh/triangle/handles.js';
import type { Pool } from '../pool.js';
import { THRESHOLDS, type Thresholds } from './thresholds.js';

/** What remeshing may change. */
export interface EngineOptions extends JobOptions {
  /** Threads for a large mesh. The result does not depend on them. */
  pool?: Pool;
  /** Add and remove vertices. Default true, as are the next two. */
  insert?: boolean;
  flip?: boolean;
  move?: boolean;
}

/** How well a mesh fits its metric. */
export interface Fit {
  /** The fraction of edges with a length between 1/√2 and √2. */
  unitEdges: number;
  /** Of the mean ratio, which is 1 for a regular cell. */
  qualityMean: number;
  qualityMin: number;
}

/** How many edits of each kind were made. */
export type Edits = Record<'splits' | 'collapses' | 'flips' | 'moves', number>;

/** Lengths between two bounds, which are kept as their squares. */
export class Range {
  readonly low: number;
  readonly high: number;

  constructor(shortest: number, longest: number) {
    this.low = shortest * shortest;
    this.high = longest * longest;
  }

  /** Of the squared lengths of an edge in the metrics of its two ends, between which its own length lies. */
  holdsBoth(first: number, second: number): boolean {
    return first > this.low && first < this.high && second > this.low && second < this.high;
  }
}

export const UNIT_LENGTHS = new Range(THRESHOLDS.shortest, THRESHOLDS.longest);

export type VertexVisitor = (v: Vertex) => void;
export type EdgeVisitor = (a: Vertex, b: Vertex, length: number) => void;

/** A mesh under a metric, with its guarded edits. An edit gives the vertex round which the mesh changed, or NONE. */
export interface Kernels {
  readonly thresholds: Thresholds;
  readonly cellCount: number;
  readonly vertexCount: number;
  /** One past the highest vertex. */
  readonly vertexSlots: number;
  hasVertex(v: Vertex): boolean;
  /** Before a sweep that visits so many vertices. */
  expectVisits?(count: number): void;
  visitNeighbours(v: Vertex, visit: VertexVisitor): void;
  /** Visits some of the edges at `v`, so that over all vertices each edge is met once. It may skip those of a `fine` length. */
  visitEdges(v: Vertex, visit: EdgeVisitor, fine: Range): void;
  /** The vertices that the cells lack whose least corner is in a range: negative if they are too small. */
  deficitIn(from: Vertex, to: Vertex): number;

  /** Before a sweep over edges of these lengths: the order to split them in, where that matters. */
  beginSplits?(lengths: number[]): Iterable<number>;
  /** The edge may be gone by now, as may that of `collapse`. */
  split(a: Vertex, b: Vertex): Vertex;
  /** Whether the middle of an edge is so near another vertex that a collapse would have to undo the split. */
  crowds(a: Vertex, b: Vertex): boolean;
  /** Makes no edge above `longest`. */
  collapse(a: Vertex, b: Vertex, longest: number): Vertex;
  /** Makes a flip at `v` for quality, or with `evenOut` for valence, if one gains. Visits the corners of the new cells. */
  flipAt?(v: Vertex, evenOut: boolean, visit: VertexVisitor): boolean;
  /** Or the flips for quality at all these vertices, in one pass over the cells. Gives the count. */
  flipAmong?(vertices: Int32Array, visit: VertexVisitor): number;
  smooth(v: Vertex): Vertex;
  /** A costlier move, for a poor cell that smoothing has left. */
  lift(v: Vertex): Vertex;

  /** `onMiss` gets the vertices of each edge that is not of unit length, and of each poor cell. */
  fit(onMiss?: VertexVisitor): Fit;
  /** The same for a mesh all of whose misses lie among these vertices. A miss on a seam between parts does not count. */
  fitAround(suspects: Int32Array, onMiss: VertexVisitor): Omit<Fit, 'qualityMean'>;
  /** Compacts, and renumbers along a space-filling curve. Edits scatter neighbours over memory, which costs more than they do. */
  sortInSpace(): void;
}
