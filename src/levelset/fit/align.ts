// After Basting and Weismann, "A hybrid level set / front tracking approach for finite element simulations of
// two-phase flows": least distortion, such that no edge has ends of different sign.

import { InputError, requireRange } from '../../errors.js';
import { pow } from '../../geometry/elementary.js';
import { distance, dotAt, norm, type Point, pointAt, pointBetween } from '../../geometry/plane.js';
import { orientAt } from '../../geometry/predicates.js';
import { checkpoint, type JobOptions, type UnmetBound } from '../../job.js';
import { asMesh, diagonalOfMesh, type MeshInput } from '../../mesh/input.js';
import { centroidOf } from '../../mesh/triangle/centres.js';
import { type HalfEdge, NONE, type Vertex } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { neighboursOf, spokesOf } from '../../mesh/triangle/one-ring.js';
import { type OptionKinds, type OrText, readOptions } from '../../options.js';
import { placeVertex } from '../../planar/delaunay.js';
import { Features } from '../../remesh/triangle/features.js';
import { label, marksBetween } from '../labels.js';
import { differInSign, LevelSet } from '../level-set.js';
import { resolutionOf, roundedToZero, subdivide } from '../subdivide.js';
import { hasQuads, lengthOf } from '../triangles.js';
import { checkFitOptions, dropVertexFields, FIT_OPTIONS, type FitOptions, type Fitted, finishFit } from './fitted.js';

/** Rings of vertices round the interface that may give way. */
const RINGS = 3;
const MOST_ROUNDS = 6;
const SWEEPS = 4;

/** The options of `align`. */
export interface AlignOptions extends FitOptions {
  /** How far a curved border or line may move as a vertex slides along it to the interface. Default 0. */
  lineTolerance?: number;
}

/** What aligning adds to the report. */
export interface AlignFigures {
  movedVertices: number;
  largestMove: number;
  /** Edges whose ends still differ in sign. Any is reported as unmet. */
  crossedEdges: number;
}

const OPTIONS: OptionKinds<AlignOptions> = {
  ...FIT_OPTIONS,
  lineTolerance: 'length',
};

/**
 * Moves vertices until edges follow an interface, and tags it and its sides. Cells and vertices keep their numbers.
 * `values` is the level set at the moved vertices, exactly zero on the interface.
 */
export function align(
  input: MeshInput,
  chosen: OrText<AlignOptions, 'levelSet' | 'lineTolerance'>,
): Fitted<AlignFigures> & { values: Float64Array } {
  const start = performance.now();
  const given = asMesh(input);
  const options = readOptions<AlignOptions>('align', chosen, OPTIONS, diagonalOfMesh(given));
  checkFitOptions(options);
  requireRange('line-tolerance', options.lineTolerance, 0);
  const levelSet = new LevelSet(given, options);
  if (hasQuads(given)) throw new InputError('the mesh has quads, and only triangles can be aligned');
  if (levelSet.polylines && !subdivide(given, levelSet).separates)
    throw new InputError('to be aligned to, polylines must divide the mesh into an inside and an outside');
  const mesh = given.clone();
  dropVertexFields(mesh);
  const aligner = new Aligner(mesh, given.coords, levelSet, options.lineTolerance ?? 0);
  const crossed = aligner.run(options);
  const values = levelSet.valuesOn(mesh).map((value, v) => (aligner.signs[v] === 0 ? 0 : value));

  const sides = new Int8Array(mesh.triangleSlots).map((_, t) => {
    const sum = values[mesh.origins[3 * t]] + values[mesh.origins[3 * t + 1]] + values[mesh.origins[3 * t + 2]];
    return (sum || levelSet.at(...centroidOf(mesh, t))) < 0 ? -1 : 1;
  });
  const divided = { mesh, sides, marks: marksBetween(mesh, sides), separates: true };
  const moves = values.map((_, v) =>
    norm(mesh.coords[2 * v] - given.coords[2 * v], mesh.coords[2 * v + 1] - given.coords[2 * v + 1]),
  );
  const message = `the interface still crosses ${crossed.length} edges, whose ends have no room or lie on curved lines (see line-tolerance)`;
  const unmet: UnmetBound[] = crossed
    .slice(0, 1)
    .map((h) => ({ bound: 'aligned', message, at: pointAt(mesh.coords, mesh.origins[h]) }));
  const figures = {
    ...label(divided, options),
    movedVertices: moves.filter((move) => move > 0).length,
    largestMove: moves.reduce((most, move) => Math.max(most, move)),
    crossedEdges: crossed.length,
    unmet,
  };
  return { ...finishFit({ given, levelSet, options, start }, divided, figures), values };
}

/** Puts one end of each crossed edge on the interface, then lowers the distortion vertex by vertex. */
class Aligner {
  /** The side of each vertex, which it keeps unless it is put on the interface. */
  readonly signs: Int8Array;
  private readonly features: Features;

  constructor(
    private readonly mesh: Mesh,
    private readonly rest: Float64Array,
    private readonly levelSet: LevelSet,
    private readonly lineTolerance: number,
  ) {
    this.signs = Int8Array.from(roundedToZero(mesh, levelSet.values), Math.sign);
    this.features = new Features(mesh, resolutionOf(mesh) / 16, {});
  }

  /** Returns the edges that are still crossed. */
  run(job: JobOptions): HalfEdge[] {
    const { mesh } = this;
    let crossed: HalfEdge[] = [];
    for (let h = 0; h < 3 * mesh.triangleSlots; h++) if (mesh.isFirstHalf(h) && this.isCrossed(h)) crossed.push(h);
    const band = new Set(crossed.flatMap((h) => [mesh.origins[h], mesh.target(h)]));
    for (let ring = 1; ring < RINGS; ring++)
      for (const v of [...band]) for (const w of neighboursOf(mesh, v)) band.add(w);
    for (let round = 0; round < MOST_ROUNDS && crossed.length > 0; round++) {
      checkpoint(job, 'aligning', mesh.triangleCount);
      // Costly moves wait until the neighbours have made room.
      const limit = round < MOST_ROUNDS - 2 ? 3 * pow(4, round) : Infinity;
      const ordered = crossed.map((h) => ({ h, cost: this.cheapestEnd(h).cost })).sort((p, q) => p.cost - q.cost || 0);
      for (const { h } of ordered) if (this.isCrossed(h)) this.capture(h, limit);
      crossed = crossed.filter((h) => this.isCrossed(h));
      for (let sweep = 0; sweep < SWEEPS; sweep++) {
        for (const v of band) {
          if (this.signs[v] === 0) this.release(v);
          this.relax(v);
        }
      }
    }
    this.features.release();
    return crossed;
  }

  private isCrossed(h: HalfEdge): boolean {
    return differInSign(this.signs[this.mesh.origins[h]], this.signs[this.mesh.target(h)]);
  }

  private capture(h: HalfEdge, limit: number): void {
    const { v, place, cost } = this.cheapestEnd(h);
    if (!(cost < limit)) return;
    placeVertex(this.mesh, v, ...place);
    this.signs[v] = 0;
  }

  /** Takes a vertex off the interface if it has neighbours on one side only, as the middle of a flat cell has. */
  private release(v: Vertex): void {
    const { mesh, signs } = this;
    const others = neighboursOf(mesh, v).filter((w) => signs[w] !== 0);
    if (this.railOf(v) || others.some((w) => signs[w] !== signs[others[0]])) return;
    for (const place of others.map((w) => pointBetween(mesh.coords, v, w, 0.25))) {
      if (Math.sign(this.levelSet.at(...place)) !== signs[others[0]]) continue;
      if (!(this.distortionAt(v, place) < this.distortionAt(v, pointAt(mesh.coords, v)))) continue;
      placeVertex(mesh, v, ...place);
      signs[v] = signs[others[0]];
    }
  }

  /** The end of an edge, and its place on the interface, that add the least distortion. */
  private cheapestEnd(h: HalfEdge) {
    const { mesh } = this;
    let best = { v: NONE, place: [0, 0] as Point, cost: Infinity };
    for (const v of [mesh.origins[h], mesh.target(h)]) {
      const now = this.distortionAt(v, pointAt(mesh.coords, v));
      for (const place of this.placesFor(v, lengthOf(mesh, h))) {
        const cost = this.distortionAt(v, place) - now;
        if (cost < best.cost) best = { v, place, cost };
      }
    }
    return best;
  }

  /** Where `v` could join the interface: at its foot or along an edge, but along its line if it has one. */
  private placesFor(v: Vertex, reach: number): Point[] {
    const { mesh, levelSet, signs } = this;
    const [x, y] = pointAt(mesh.coords, v);
    const rail = this.railOf(v, this.lineTolerance);
    const places = (rail ?? neighboursOf(mesh, v))
      .filter((w) => differInSign(signs[v], signs[w]))
      .map((w) =>
        pointBetween(mesh.coords, v, w, levelSet.root(x, y, mesh.coords[2 * w] - x, mesh.coords[2 * w + 1] - y)),
      );
    const foot = rail ? undefined : levelSet.project(x, y, reach);
    return [...places, ...(foot ? [foot] : [])].filter(([placeX]) => Number.isFinite(placeX));
  }

  /** The two neighbours between which a vertex on a straight line may slide; none if it is fixed; undefined if free. */
  private railOf(v: Vertex, tolerance = 0): Vertex[] | undefined {
    const { features } = this;
    if (features.isPinned(v)) return [];
    if (features.linesAt(v) === 0) return undefined;
    return features.canSlide(v) || features.bend(v) <= tolerance ? [...features.ends] : [];
  }

  /** A line search along each direction that is open to `v`. */
  private relax(v: Vertex): void {
    const { mesh, levelSet, signs } = this;
    const rail = this.railOf(v);
    if (rail && (rail.length === 0 || signs[v] === 0)) return;
    const size = Math.min(...neighboursOf(mesh, v).map((w) => distance(mesh.coords, v, w)));
    for (const [dx, dy] of this.directionsFor(v, rail, size)) {
      const [x, y] = pointAt(mesh.coords, v);
      const unit = size / norm(dx, dy);
      const along = (fraction: number): Point => [x + fraction * unit * dx, y + fraction * unit * dy];
      const [behind, here, ahead] = [-0.01, 0, 0.01].map((fraction) => this.distortionAt(v, along(fraction)));
      const newton = (0.005 * (behind - ahead)) / Math.abs(behind - 2 * here + ahead);
      const first = Number.isFinite(newton) ? Math.max(-1, Math.min(1, newton)) : behind < ahead ? -0.05 : 0.05;
      for (let fraction = first; Math.abs(fraction) > 0.004; fraction /= 2) {
        const place = signs[v] === 0 ? levelSet.project(...along(fraction), size) : along(fraction);
        if (!place || !(this.distortionAt(v, place) < here)) continue;
        if (signs[v] !== 0 && Math.sign(levelSet.at(...place)) !== signs[v]) continue;
        placeVertex(mesh, v, ...place);
        break;
      }
    }
  }

  private directionsFor(v: Vertex, rail: Vertex[] | undefined, size: number): Point[] {
    const { coords } = this.mesh;
    if (rail) return [[coords[2 * rail[1]] - coords[2 * rail[0]], coords[2 * rail[1] + 1] - coords[2 * rail[0] + 1]]];
    const [dx, dy] = this.levelSet.gradient(...pointAt(coords, v), size / 64);
    const normal: Point = norm(dx, dy) > 0 ? [dx, dy] : [1, 0];
    const tangent: Point = [-normal[1], normal[0]];
    return this.signs[v] === 0 ? [tangent] : [normal, tangent];
  }

  /**
   * The sum of (a − 2)² + d + 1/d over the triangles of `v` if it were at `place`, where a is the squared norm and d
   * the determinant of the map from a triangle's given shape. Infinite if one would turn over.
   */
  private distortionAt(v: Vertex, place: Point): number {
    const { mesh, rest } = this;
    const { coords } = mesh;
    const home = pointAt(coords, v);
    placeVertex(mesh, v, ...place);
    let sum = 0;
    for (const h of spokesOf(mesh, v)) {
      const [p, q] = [mesh.target(h), mesh.apex(h)];
      const twiceArea = orientAt(rest, v, p, q);
      const d = orientAt(coords, v, p, q) / twiceArea;
      const stretch = (apex: Vertex, from: Vertex, to: Vertex) =>
        dotAt(rest, apex, from, to) * distance(coords, from, to) ** 2;
      const a = (stretch(v, p, q) + stretch(p, q, v) + stretch(q, v, p)) / twiceArea ** 2;
      sum += d > 0 ? (a - 2) ** 2 + d + 1 / d : Infinity;
    }
    placeVertex(mesh, v, ...home);
    return sum;
  }
}
