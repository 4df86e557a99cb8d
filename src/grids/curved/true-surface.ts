// Says which patch or curve of a surface a part of a mesh lies on. It goes by places, so any mesh of it will do.

import { subdivided } from '../../adapt/volume/smooth-walls.js';
import { copyRow, dotRows, squaredDistanceAt } from '../../geometry/space.js';
import { footOnTriangle } from '../../geometry/triangle.js';
import { NONE, triangleOf } from '../../mesh/triangle/handles.js';
import { TriangleTree } from '../../spatial/triangle-tree.js';
import { DiscreteSurface } from '../../surface/model/discrete.js';
import type { PatchLayout } from '../../surface/model/layout.js';
import type { Surface } from '../../surface/model/surface.js';
import { type RemeshInput, type SubjectOptions, subjectOf } from '../../surface/subject.js';
import type { Carrier } from './nodes.js';

/** A patch, with a triangle of it to start searches from. */
export interface Site {
  patch: number;
  hint: number;
}

type Near = Site & { distance: number };

/** A vertex is on the surface if it is within both these shares: of its longest edge, and of the diagonal. */
const [OF_EDGE, OF_DIAGONAL] = [0.2, 0.003];
/** An edge fits a curve closely if its ends are within this share of its length. */
const CLOSE = 0.02;
/** The cosines between a face and the surface above which they are alike, and below which they cross. */
const [ALIKE, ACROSS] = [0.7, 0.2];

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
  /** Whether the triangles are the surface itself. */
  private readonly isRough: boolean;
  private readonly diagonal: number;
  private readonly box?: readonly number[];
  private readonly nearby = new Map<number, Near[]>();
  private readonly pair = new Float64Array(6);
  private readonly normal = new Float64Array(3);

  /** `points` are those of the mesh, and `sizes` the longest edge at each. `isSmoothed` takes a smooth surface through a mesh. */
  constructor(
    input: RemeshInput,
    private readonly options: SubjectOptions & { slack?: number },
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
    this.isRough = this.roughness === 0;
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

  regionOf(patch: number): number | undefined {
    return this.layout.regions[patch];
  }

  /** Where a face with these corners and this normal lies. A patch of `region` is taken if there is any. */
  siteOf(corners: number[], normal: Float64Array, region?: number): Site | undefined {
    const { points, pair, sizes } = this;
    const isOnBox = this.box?.some((at, i) =>
      corners.every((v) => Math.abs(points[3 * v + (i % 3)] - at) <= 1e-9 * this.diagonal),
    );
    const lists = corners.map((v) => this.patchesAt(v));
    if (isOnBox || lists.some(({ length }) => length === 0)) return undefined;
    const own = lists.flat().filter(({ patch }) => this.regionOf(patch) === region);
    const centre = Float64Array.from(
      [0, 1, 2],
      (k) => corners.reduce((sum, v) => sum + points[3 * v + k], 0) / corners.length,
    );
    const size = sizes[corners[0]];
    const { normals, mesh } = this.layout;
    let best: Site | undefined;
    let least = Infinity;
    for (const [patch, atCorner] of new Map(
      (own.length > 0 ? own : lists.flat()).map((near) => [near.patch, near.hint]),
    )) {
      const gaps = lists.map((list, i) => list.find((near) => near.patch === patch)?.distance ?? sizes[corners[i]]);
      const atCorners = gaps.reduce((sum, gap) => sum + gap);
      if (atCorners >= least) continue;
      // A corner may lie on a crease that ends within the patch, so its triangle may be on the wrong side.
      const isAlike = (t: number) => mesh.regions[t] === patch && Math.abs(dotRows(normals, t, normal, 0)) > ALIKE;
      const found = this.triangles.nearest(centre, 0, (size / 3 + this.roughness) ** 2, isAlike);
      const hint = found === NONE ? atCorner : found;
      for (const row of [0, 1]) copyRow(centre, 0, pair, row);
      if (this.surface.project(patch, pair, this.normal, hint) === NONE) continue;
      // The corners may all lie on a curve between two patches. The centre and the normal then tell.
      const facing = Math.abs(dotRows(this.normal, 0, normal, 0));
      const score = atCorners + 0.1 * Math.sqrt(squaredDistanceAt(pair, 0, 1)) + 1e-3 * (1 - facing) * size;
      if (score < least && (facing > ACROSS || own.length > 0)) [best, least] = [{ patch, hint }, score];
    }
    return best;
  }

  /** Onto the patch of a face; or onto the nearest at some of its vertices, if one of those is on another. */
  carrierAt(site: Site, vertices: number[]): Carrier {
    const lists = vertices.map((v) => this.patchesAt(v));
    const isWithin = lists.every((list) => list.some(({ patch }) => patch === site.patch));
    const choices = isWithin ? [site] : [site, ...lists.flat().filter(({ patch }) => patch !== site.patch)];
    const { normals, mesh } = this.layout;
    return (point, normal) => {
      const { pair } = this;
      const start = point.slice(0, 3);
      let least = Infinity;
      for (const { patch, hint } of choices) {
        // A walk over rough triangles may end short of the nearest.
        const isAlike = (t: number) => mesh.regions[t] === patch && dotRows(normals, t, normals, hint) > 0;
        const nearest = this.isRough
          ? this.triangles.nearest(start, 0, this.sizes[vertices[0]] ** 2 / 4, isAlike)
          : NONE;
        for (const row of [0, 1]) copyRow(start, 0, pair, row);
        if (this.surface.project(patch, pair, this.normal, nearest === NONE ? hint : nearest) === NONE) continue;
        const squared = squaredDistanceAt(pair, 0, 1);
        if (!(squared < least)) continue;
        least = squared;
        copyRow(pair, 0, point, 0);
        normal.set(this.normal);
      }
      return least < Infinity;
    };
  }

  /** The curve that both ends of an edge lie on, or NONE. It must border the `patches` of the edge's faces, or else fit closely. */
  curveOf([a, b, middle]: number[], patches: number[]): number {
    const { mesh } = this.layout;
    const [first, second] = [a, b].map((v) => this.curvesAt(v));
    let [best, least] = [NONE, Infinity];
    for (const [curve, gap] of first) {
      const other = second.get(curve);
      if (other === undefined) continue;
      const [h] = this.layout.curves[curve].edges;
      const sides = [h, mesh.twins[h]].map((side) => (side === NONE ? NONE : mesh.regions[triangleOf(side)]));
      const isOwn =
        patches.every((patch) => sides.includes(patch)) &&
        sides.every((side) => side === NONE || patches.includes(side));
      const length = Math.sqrt(squaredDistanceAt(this.points, a, b));
      const isClose = gap + other <= CLOSE * length + 2 * Math.min(this.deviation, CLOSE * length);
      const isWithinPatch = patches.length === 2 && patches[0] === patches[1];
      if (isWithinPatch ? !(isClose && sides.every((side) => side === patches[0])) : !(isClose || isOwn)) continue;
      const reach = (length * length) / 3 + this.roughness ** 2;
      if (this.segments.nearest(this.points, middle, reach, (s) => this.owners[s].curve === curve) < 0) continue;
      const score = gap + other + 0.1 * Math.sqrt(this.segments.foot[0]) + (isOwn ? 0 : Math.sqrt(reach));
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
    const usual = Math.min(OF_EDGE * this.sizes[v], OF_DIAGONAL * this.diagonal);
    return Math.max(usual, this.options.slack ?? 0) + 2 * this.deviation;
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
