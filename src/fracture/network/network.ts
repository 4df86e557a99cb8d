import { LimitError } from '../../errors.js';
import { DisjointSets } from '../../geometry/disjoint-sets.js';
import { resolution } from '../../geometry/plane.js';
import type { JobOptions } from '../../job.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { addPolyline, arrange, type Graph } from '../../planar/arrangement.js';
import { assignRegions, compartments, constrainedDelaunay, OUTSIDE } from '../../planar/constrain.js';
import type { Bounds } from '../../planar/criteria.js';
import { restoreEverywhere } from '../../planar/delaunay.js';
import { Refiner, type RefinerBounds } from '../../planar/refine.js';
import type { Outline } from './outline.js';

/** Fractures and the border round them. */
export interface Network {
  /** Its sources are trace indices. */
  fractures: Graph;
  /**
   * All that stays in place: the border, contacts, kept lines, and each well as an edge of no length. It shares its
   * points with `fractures`. Each edge has one source: its tag, or 0 for a well.
   */
  border: Graph;
}

/** A stretch of the cleaned network that a method treats as one piece: each trace in it, and its length there. */
export type Link = Share[];

export interface Share {
  trace: number;
  /** Traces that overlap share the length. */
  length: number;
  /** The length that it would have alone. */
  span: number;
}

/** Adds to a trace's share, in a list that is nearly always of one. */
export function addShare(shares: Share[], trace: number, length: number, span: number): void {
  const known = shares.find((share) => share.trace === trace);
  if (known) {
    known.length += length;
    known.span += span;
  } else shares.push({ trace, length, span });
}

/**
 * A framed mesh as a method leaves it. A line with a negative tag stays in place, and has minus that tag in the outline;
 * any other tag indexes `bundles`, which lists the links that run along that line.
 */
export interface Draft {
  mesh: Mesh;
  links: Link[];
  bundles: number[][];
}

/** What the methods are asked for. */
export interface Sizing {
  size: number;
  maxSize: number;
  minSize: number;
  minAngle: number;
}

/** The sizes from place to place. */
export interface LocalSizing extends Sizing {
  grading: Required<Pick<Bounds, 'size' | 'isBelow'>>;
  /** The size along a trace. */
  sizeOf(trace: number): number;
  /** `minSize`, or less near short sides of the outline and where a feature asks for small cells. Absent if the same everywhere. */
  leastAt?: (x: number, y: number) => number;
}

/** Names the connected parts of a graph: equal for vertices of one part. */
export function clustersOf({ xy, ends }: Pick<Graph, 'xy' | 'ends'>): DisjointSets {
  const clusters = new DisjointSets(xy.length / 2);
  for (let i = 0; i < ends.length; i += 2) clusters.join(ends[i], ends[i + 1]);
  return clusters;
}

/** Sets the regions of a framed mesh to 0 within the outline, and OUTSIDE elsewhere. */
export function markInside(mesh: Mesh, outline: Outline, isBorder: (tag: number) => boolean): void {
  const parts = compartments(mesh, (h) => mesh.isLine(h) && isBorder(mesh.edgeTags[h]));
  const { polygonAt } = outline;
  assignRegions(
    mesh,
    parts,
    parts.groups.map(({ x, y, open }) => (open || polygonAt(x, y) < 0 ? OUTSIDE : 0)),
  );
}

/** The framed mesh of a planar graph whose edge e is to have the tag `tags[e]`, as in `Draft`. */
export function draftMesh({ xy, ends }: Pick<Graph, 'xy' | 'ends'>, tags: readonly number[], outline: Outline): Mesh {
  const mesh = constrainedDelaunay(xy, ends);
  for (let h = 0; h < 3 * mesh.triangleSlots; h++) if (mesh.isLine(h)) mesh.edgeTags[h] = tags[mesh.edgeTags[h]];
  markInside(mesh, outline, (tag) => tag < 0);
  return mesh;
}

export function refineDraft(mesh: Mesh, outline: Outline, bounds: RefinerBounds, job: JobOptions): Refiner {
  const refiner = new Refiner(mesh, outline.box, bounds, job).run();
  if (refiner.finished) return refiner;
  throw new LimitError(
    `the mesh needs more than ${refiner.cells} cells: use a larger size or another method, or raise max-cells`,
  );
}

/** The framed mesh of distinct points, point i as vertex i, with only the outline as lines. */
export function draftBorder(xy: readonly number[], outline: Outline): Mesh {
  const input: Graph = { xy: [...xy], ends: [], sources: [] };
  for (const { points, tag } of outline.parts) addPolyline(input, points, tag);
  const graph = arrange(input, resolution(outline.box));
  const mesh = draftMesh(
    graph,
    graph.sources.map((tags) => -tags[tags.length - 1]),
    outline,
  );
  restoreEverywhere(mesh);
  return mesh;
}
