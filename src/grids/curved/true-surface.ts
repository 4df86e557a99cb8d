// Says which patch or curve of a surface a part of a mesh lies on. Tags are not trusted, so any mesh of it will do.

import { subdivided } from '../../adapt/volume/smooth-walls.js';
import { copyRow, dotRows, squaredDistanceAt } from '../../geometry/space.js';
import { footOnTriangle } from '../../geometry/triangle.js';
import { NONE } from '../../mesh/triangle/handles.js';
import { TriangleTree } from '../../spatial/triangle-tree.js';
import { DiscreteSurface } from '../../surface/model/discrete.js';
import type { PatchLayout } from '../../surface/model/layout.js';
import type { Surface } from '../../surface/model/surface.js';
import { type RemeshInput, type SubjectOptions, subjectOf } from '../../surface/subject.js';
import type { Carrier } from './nodes.js';

/** A patch near a vertex, with a triangle of it to start searches from. */
interface Near {
  patch: number;
  hint: number;
  distance: number;
}

/** A vertex is on the surface if it is within both these shares: of its longest edge, and of the diagonal. */
const [OF_EDGE, OF_DIAGONAL] = [0.2, 0.003];

export class TrueSurface {
  private readonly surface: Surface;
  private readonly layout: PatchLayout;
  private readonly triangles: TriangleTree;
  private readonly segments: TriangleTree;
  /** Of each segment: its curve, and its place along that. */
  private readonly owners: { curve: number; place: number }[];
  /** How far the layout's mesh may be from the surface, and a vertex from that. */
  private readonly roughness: number;
  private readonly deviation: number;
  private readonly diagonal: number;
  private readonly box?: readonly number[];
  private readonly nearby = new Map<number, Near[]>();
  private readonly pair = new Float64Array(6);
  private readonly normal = new Float64Array(3);

  /** `points` are those of the mesh, and `sizes` the longest edge at each. `isSmoothed` takes a smooth surface through a mesh. */
  constructor(
    input: RemeshInput,
    options: SubjectOptions,
    private readonly points: Float64Array,
    private readonly sizes: Float64Array,
    isSmoothed = false,
  ) {
    const { layout: given, surface, deviation, diagonal } = subjectOf(input, options);
    const layout = isSmoothed ? subdivided(given).layout : given;
    this.layout = layout;
    this.surface = isSmoothed ? new DiscreteSurface(layout) : surface;
    this.deviation = deviation;
    this.diagonal = diagonal;
    this.box = 'implicit' in input ? input.box : undefined;
    const cell =
      'implicit' in input
        ? Math.max(...[0, 1, 2].map((k) => input.box[k + 3] - input.box[k])) / (input.resolution ?? 48)
        : 0;
    this.roughness = deviation + cell / 2;
    const { coords, origins, triangleSlots } = layout.mesh;
    this.triangles = new TriangleTree(coords, origins.subarray(0, 3 * triangleSlots));
    this.owners = layout.curves.flatMap(({ edges }, curve) => edges.map((_, place) => ({ curve, place })));
    this.segments = new TriangleTree(
      coords,
      Int32Array.from(
        this.owners.flatMap(({ curve, place }) => [0, 1, 1].map((k) => layout.curves[curve].vertices[place + k])),
      ),
    );
  }

  /** The patch that a face with these corners and this normal lies on, or NONE. */
  patchOf(corners: number[], normal: Float64Array): number {
    const { points, pair } = this;
    const isOnBox = this.box?.some((at, i) =>
      corners.every((v) => Math.abs(points[3 * v + (i % 3)] - at) <= 1e-9 * this.diagonal),
    );
    const lists = corners.map((v) => this.patchesAt(v));
    if (isOnBox || lists.some(({ length }) => length === 0)) return NONE;
    let [best, least] = [NONE, Infinity];
    for (const [patch, hint] of new Map(lists.flat().map((near) => [near.patch, near.hint]))) {
      const gaps = lists.map(
        (list, i) => list.find((near) => near.patch === patch)?.distance ?? this.sizes[corners[i]],
      );
      const atCorners = gaps.reduce((sum, gap) => sum + gap);
      if (atCorners >= least) continue;
      for (let k = 0; k < 3; k++)
        pair[k] = pair[3 + k] = corners.reduce((sum, v) => sum + points[3 * v + k], 0) / corners.length;
      if (this.surface.project(patch, pair, this.normal, hint) === NONE) continue;
      // The corners may all lie on a curve between two patches. The centre and the normal then tell.
      const facing = Math.abs(dotRows(this.normal, 0, normal, 0));
      const score =
        atCorners + 0.1 * Math.sqrt(squaredDistanceAt(pair, 0, 1)) + 1e-3 * (1 - facing) * this.sizes[corners[0]];
      if (score < least && facing > 0.2) [best, least] = [patch, score];
    }
    return best;
  }

  /** Onto the nearest patch near some vertices. `patch` is the only one, if they all lie on it. */
  carrierNear(vertices: number[], patch: number): Carrier {
    const lists = vertices.map((v) => this.patchesAt(v));
    const own = lists.map((list) => list.find((near) => near.patch === patch));
    const choices = own.every(Boolean) ? [own[0] as Near] : lists.flat();
    return (point, normal) => {
      const { pair } = this;
      const start = point.slice(0, 3);
      let least = Infinity;
      for (const { patch: tried, hint } of choices) {
        pair.set(start);
        pair.set(start, 3);
        if (this.surface.project(tried, pair, this.normal, hint) === NONE) continue;
        const squared = squaredDistanceAt(pair, 0, 1);
        if (!(squared < least)) continue;
        least = squared;
        copyRow(pair, 0, point, 0);
        normal.set(this.normal);
      }
      return least < Infinity;
    };
  }

  /** The curve that both ends of an edge lie on, or NONE. Of several, the nearest to its middle. */
  curveOf([a, b, middle]: number[]): number {
    const [first, second] = [a, b].map((v) => this.curvesAt(v));
    let [best, least] = [NONE, Infinity];
    for (const [curve, gap] of first) {
      const other = second.get(curve);
      if (other === undefined) continue;
      const reach = squaredDistanceAt(this.points, a, b) / 3 + this.roughness ** 2;
      if (this.segments.nearest(this.points, middle, reach, (s) => this.owners[s].curve === curve) < 0) continue;
      const score = gap + other + 0.1 * Math.sqrt(this.segments.foot[0]);
      if (score < least) [best, least] = [curve, score];
    }
    return best;
  }

  carrierAlong(curve: number): Carrier {
    return (point) => {
      const segment = this.segments.nearest(point, 0, Infinity, (s) => this.owners[s].curve === curve);
      const { place } = this.owners[segment];
      return !Number.isNaN(this.surface.projectOnCurve(curve, point, place, place + 0.5));
    };
  }

  private slackAt(v: number): number {
    return Math.min(OF_EDGE * this.sizes[v], OF_DIAGONAL * this.diagonal) + 2 * this.deviation;
  }

  /** For each owner of cells of a tree near a vertex, its nearest cell. */
  private nearest(
    tree: TriangleTree,
    v: number,
    ownerOf: (cell: number) => number,
    cornersOf: (cell: number) => number[],
  ) {
    const reach = this.slackAt(v) + this.roughness;
    const found = new Map<number, { cell: number; squared: number }>();
    const box = [-reach, reach].flatMap((side) => [0, 1, 2].map((k) => this.points[3 * v + k] + side));
    tree.find(box, (cell) => {
      const [a, b, c] = cornersOf(cell);
      footOnTriangle(this.layout.mesh.coords, a, b, c, this.points, v, this.normal);
      const [squared] = this.normal;
      if (squared <= (found.get(ownerOf(cell))?.squared ?? reach * reach)) found.set(ownerOf(cell), { cell, squared });
    });
    return [...found];
  }

  private patchesAt(v: number): Near[] {
    const known = this.nearby.get(v);
    if (known) return known;
    const { regions, origins } = this.layout.mesh;
    const { pair } = this;
    const near = this.nearest(
      this.triangles,
      v,
      (t) => regions[t],
      (t) => [origins[3 * t], origins[3 * t + 1], origins[3 * t + 2]],
    );
    const found = near.flatMap(([patch, { cell: hint }]) => {
      for (const row of [0, 1]) copyRow(this.points, v, pair, row);
      const isFound = this.surface.project(patch, pair, this.normal, hint) !== NONE;
      const distance = Math.sqrt(squaredDistanceAt(pair, 0, 1));
      return isFound && distance <= this.slackAt(v) ? { patch, hint, distance } : [];
    });
    this.nearby.set(v, found);
    return found;
  }

  /** With the distance from each. */
  private curvesAt(v: number): Map<number, number> {
    const { owners, pair } = this;
    const endsOf = (s: number) =>
      [0, 1, 1].map((k) => this.layout.curves[owners[s].curve].vertices[owners[s].place + k]);
    return new Map(
      this.nearest(this.segments, v, (s) => owners[s].curve, endsOf).flatMap(([curve, { cell }]) => {
        for (const row of [0, 1]) copyRow(this.points, v, pair, row);
        const place = this.surface.projectOnCurve(curve, pair, owners[cell].place, owners[cell].place + 0.5);
        const distance = Math.sqrt(squaredDistanceAt(pair, 0, 1));
        return place >= 0 && distance <= this.slackAt(v) ? [[curve, distance] as const] : [];
      }),
    );
  }
}
