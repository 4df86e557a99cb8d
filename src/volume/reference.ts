// The surface that the walls of a volume mesh stand for.

import { copyRow, normalAt, normalise, squaredDistanceAt } from '../geometry/space.js';
import { indices, placesWithout } from '../lists.js';
import { NONE, type Triangle, triangleOf } from '../mesh/triangle/handles.js';
import { BoxTree } from '../spatial/box-tree.js';
import { TriangleTree } from '../spatial/triangle-tree.js';
import { Finder } from '../surface/model/finder.js';
import type { PatchLayout } from '../surface/model/layout.js';

/** Patch p of a volume mesh is patch p − 1 of the layout, and a line's tag is its curve. */
export class Reference {
  readonly finder: Finder;
  readonly patchCount: number;
  /** Per patch: a unit normal and a point if it is flat, or else zeros. */
  readonly planes: Float64Array;
  readonly isFlat: Uint8Array;
  /** Per patch, triangle and vertex: the share of the tolerance that can be used there without closing a gap. */
  readonly patchSlack: Float32Array;
  readonly triangleSlack: Float32Array;
  readonly vertexSlack: Float32Array;

  /** Per patch: the narrowest gap that lowered its slack. A flat patch keeps it open however narrow it is. */
  readonly planeGaps: Float64Array;
  /** The points that a mesh must stay near, and the vertex that each is at or after. */
  readonly witnesses: Float64Array;
  readonly vertexOfWitness: Int32Array;
  readonly witnessTree: BoxTree;
  private readonly segments: Int32Array;
  private readonly curveOfSegment: Int32Array;
  private readonly segmentTree: TriangleTree;
  private readonly hints: Int32Array;
  private readonly firstHints: Int32Array;
  private wanted = 0;

  /** Vertices within `flatness` of one plane make a flat patch. */
  constructor(
    readonly layout: PatchLayout,
    tolerance: number,
    readonly flatness: number,
  ) {
    const { mesh, curves } = layout;
    const { coords, origins, regions, triangleSlots } = mesh;
    this.finder = new Finder(mesh, layout.normals);
    this.patchCount = layout.regions.length;
    this.hints = new Int32Array(this.patchCount + 1);
    this.planes = new Float64Array(6 * (this.patchCount + 1));
    this.isFlat = new Uint8Array(this.patchCount + 1).fill(1);

    this.patchSlack = new Float32Array(this.patchCount + 1).fill(1);
    this.planeGaps = new Float64Array(this.patchCount + 1).fill(Infinity);
    this.triangleSlack = new Float32Array(triangleSlots).fill(1);
    this.vertexSlack = new Float32Array(mesh.vertexSlots).fill(1);
    const { planes, isFlat } = this;
    const normal = new Float64Array(3);
    for (let t = 0; t < triangleSlots; t++) {
      const patch = regions[t] + 1;
      const area = normalAt(coords, origins[3 * t], origins[3 * t + 1], origins[3 * t + 2], normal);
      for (let k = 0; k < 3; k++) planes[6 * patch + k] += area * normal[k];
      copyRow(coords, origins[3 * t], planes, 2 * patch + 1);
      this.hints[patch] = t;
    }
    for (let patch = 1; patch <= this.patchCount; patch++) if (normalise(planes, 2 * patch) === 0) isFlat[patch] = 0;
    for (let h = 0; h < 3 * triangleSlots; h++) {
      const patch = regions[(h / 3) | 0] + 1;
      if (Math.abs(this.heightOver(patch, coords, origins[h])) > flatness) isFlat[patch] = 0;
    }
    this.firstHints = this.hints.slice();
    [this.witnesses, this.vertexOfWitness] = witnessesOf(layout, isFlat, tolerance);
    this.witnessTree = new BoxTree(this.witnesses, indices(this.vertexOfWitness.length), 1);
    this.segments = Int32Array.from(
      curves.flatMap(({ vertices }) => vertices.slice(1).flatMap((v, i) => [vertices[i], v, v])),
    );
    this.curveOfSegment = Int32Array.from(curves.flatMap(({ edges }, curve) => edges.map(() => curve)));
    this.segmentTree = new TriangleTree(coords, this.segments);
  }

  /** Starts each search where the first did, so that what follows does not depend on what went before. */
  forget(): void {
    this.hints.set(this.firstHints);
  }

  /** The signed distance of a row from the plane of a flat patch. */
  heightOver(patch: number, table: Float64Array, row: number): number {
    const { planes } = this;
    const at = 6 * patch;
    return (
      planes[at] * (table[3 * row] - planes[at + 3]) +
      planes[at + 1] * (table[3 * row + 1] - planes[at + 4]) +
      planes[at + 2] * (table[3 * row + 2] - planes[at + 5])
    );
  }

  /**
   * A triangle of a patch within `limit` of `point`, with `finder.foot` set; or NONE. It is the nearest unless one
   * within its share of `enough` was met first. The last answer is where the search starts, if that is within `reach`.
   */
  findInPatch(point: Float64Array, patch: number, reach: number, enough: number, limit: number): Triangle {
    const { finder } = this;
    const { foot } = finder;
    let t = this.hints[patch];
    finder.measure(t, point, 0);
    if (foot[0] < 9 * reach * reach) t = finder.walk(point, 0, t, false);
    if (foot[0] > (enough * this.triangleSlack[t]) ** 2) {
      if (foot[0] >= limit * limit) [foot[0], t] = [limit * limit, NONE];
      this.wanted = patch - 1;
      t = finder.search(point, 0, t, this.isInWantedPatch);
    }
    if (t !== NONE) this.hints[patch] = t;
    return t;
  }

  /** Moves `point` to the foot that `findInPatch` has left. */
  moveToFoot(point: Float64Array, t: Triangle): void {
    blendCorners(this.finder.coords, this.finder.origins, t, this.finder.foot, point);
  }

  /** Whether a curve passes within `limit` of `point`. If so, `foot` gets its nearest point. */
  findOnCurve(point: Float64Array, curve: number, limit: number, foot: Float64Array): boolean {
    const tree = this.segmentTree;
    this.wanted = curve;
    const segment = tree.nearest(point, 0, limit * limit, this.isOnWantedCurve);
    if (segment !== NONE) blendCorners(this.finder.coords, this.segments, segment, tree.foot, foot);
    return segment !== NONE;
  }

  private readonly isInWantedPatch = (t: Triangle) => this.layout.mesh.regions[t] === this.wanted;

  private readonly isOnWantedCurve = (segment: number) => this.curveOfSegment[segment] === this.wanted;
}

/** An edge is a ridge if the surface turns there as a circle of fewer tolerances would. Witnesses along it are this many apart. */
const [RIDGE_RADIUS, RIDGE_SPACING] = [12, 4];

/** The vertices but for those inside flat patches, and points along long ridges, which a mesh could cut off unseen. */
function witnessesOf(
  { mesh, curves, normals }: PatchLayout,
  isFlat: Uint8Array,
  tolerance: number,
): [Float64Array, Int32Array] {
  const { coords, origins, twins, regions } = mesh;
  const isWitness = new Uint8Array(mesh.vertexSlots);
  for (const { vertices } of curves) for (const v of vertices) isWitness[v] = 1;
  const [points, vertices]: number[][] = [[], []];
  const normal = new Float64Array(3);
  for (let h = 0; h < 3 * mesh.triangleSlots; h++) {
    if (isFlat[regions[triangleOf(h)] + 1]) continue;
    const a = origins[h];
    const b = mesh.target(h);
    isWitness[a] = 1;
    const length = Math.sqrt(squaredDistanceAt(coords, a, b));
    if (twins[h] < h || length < 2 * RIDGE_SPACING * tolerance || mesh.isLine(h)) continue;
    const turn = Math.sqrt(squaredDistanceAt(normals, triangleOf(h), triangleOf(twins[h])));
    if (turn < 0.1) continue;
    const width =
      Math.min(normalAt(coords, a, b, mesh.apex(h), normal), normalAt(coords, a, b, mesh.apex(twins[h]), normal)) /
      length;
    const pieces =
      width < RIDGE_RADIUS * tolerance * turn || turn > 0.5
        ? Math.min(256, Math.round(length / (RIDGE_SPACING * tolerance)))
        : 0;
    for (let i = 1; i < pieces; i++) {
      for (let k = 0; k < 3; k++)
        points.push(coords[3 * a + k] + (i / pieces) * (coords[3 * b + k] - coords[3 * a + k]));
      vertices.push(a);
    }
  }
  for (const v of placesWithout(isWitness, 0)) {
    points.push(coords[3 * v], coords[3 * v + 1], coords[3 * v + 2]);
    vertices.push(v);
  }
  return [Float64Array.from(points), Int32Array.from(vertices)];
}

/** Sets `out` to the point of a triangle that `footOnTriangle` has found. */
export function blendCorners(
  coords: Float64Array,
  corners: Int32Array,
  t: number,
  foot: Float64Array,
  out: Float64Array,
): void {
  for (let k = 0; k < 3; k++) {
    const a = coords[3 * corners[3 * t] + k];
    out[k] =
      a + foot[1] * (coords[3 * corners[3 * t + 1] + k] - a) + foot[2] * (coords[3 * corners[3 * t + 2] + k] - a);
  }
}
