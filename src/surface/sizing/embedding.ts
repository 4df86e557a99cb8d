// The space of Dassi and Si, "A curvature-adapted anisotropic surface re-meshing method" (2015): a point of the
// surface counts as (x, s·h·n), so that equal edges there are short where the normal turns.

import { pow } from '../../geometry/elementary.js';
import { logarithmicMean } from '../../geometry/means.js';
import { copyRow, dotRows, normalAt, squaredDistanceAt } from '../../geometry/space.js';
import type { Column, ColumnKind } from '../../mesh/columns.js';
import { findColumn } from '../../mesh/columns.js';
import type { Mover } from '../../mesh/triangle/guarded.js';
import { type HalfEdge, NONE, triangleOf, type Vertex } from '../../mesh/triangle/handles.js';
import { Mesh } from '../../mesh/triangle/mesh.js';
import { spokesOf } from '../../mesh/triangle/one-ring.js';
import type { Edits } from '../../remesh/kernels.js';
import { Features } from '../../remesh/triangle/features.js';
import type { Space } from '../../remesh/triangle/space.js';
import type { PatchLayout } from '../model/layout.js';
import type { PatchSide, Surface } from '../model/surface.js';
import type { SurfaceSizes } from './size-field.js';

/** Qualities below this are those of inverted triangles, ranked by how far they are turned. */
export const INVERTED = 1e-6;
/** The cosines between a triangle's normal and the surface's at which its quality starts to fall, and is gone. */
const [UPRIGHT, TOPPLED] = [0.85, 0.35];
/** The quality is at most this many times the sine of an obtuse angle in space: three points in a row can look well in 6D. */
const OBTUSE_CAP = 100;
/** Edge flag: a line between two patches that has left its curve, to pass over a small feature. */
export const OFF_CURVE = 16;
/** In `patches`: the vertex has `sides`. */
const SEVERAL = -1;

const NORMALS: ColumnKind<Float64Array> = { name: 'normal', width: 3, type: Float64Array };
const PATCHES: ColumnKind<Int32Array> = { name: 'patch', width: 1, type: Int32Array };
const HINTS: ColumnKind<Float64Array> = { name: 'place on the surface', width: 1, type: Float64Array };
const SIDES: ColumnKind<(PatchSide[] | undefined)[]> = { name: 'sides', width: 1, type: Array };

const DENSITIES: ColumnKind<Float64Array> = { name: 'density', width: 1, type: Float64Array };
const ANCHORS: ColumnKind<Uint8Array> = { name: 'anchored', width: 1, type: Uint8Array };

/** The measures of a triangle on the surface. */
export class Span {
  /** The squared sides in 6D. */
  ab = 0.5;
  bc = 0.5;
  ca = 0.5;
  /** In space, as is the next. */
  twiceArea = 0.5;
  /** The sine of an obtuse angle; 1 if there is none, or if the normals have no weight. */
  obtuseSine = 0.5;
  /** The cosine between the triangle's normal and the surface's. */
  tilt = 0.5;
}

/** A copy of a layout's mesh that is being remeshed, with what the surface says of each vertex. */
export class Embedding implements Space, Mover {
  readonly features: Features;
  /** The unit of `length` and `area`. */
  size = 1;
  /** Those that the engine has made. */
  readonly edits: Edits = { splits: 0, collapses: 0, flips: 0, moves: 0 };
  /** After `project`: whether the surface could not be found. */
  isLost = false;
  protected readonly spanned = new Span();
  /** The square of the largest curvature that counts, which ends the refinement at a crease that was not found. */
  private readonly mostTurn: number;
  private readonly normals: Column<Float64Array>;
  private readonly patches: Column<Int32Array>;
  /** The surface's hint; on a curve, the place along it; NaN at a corner. */
  private readonly hints: Column<Float64Array>;
  private readonly sides: Column<(PatchSide[] | undefined)[]>;
  // Every field is set at once, so that V8 sees one shape of object.
  protected sizes: SurfaceSizes | undefined = undefined;
  /** With `sizes`: `size` over the size at each vertex. */
  private densities: Column<Float64Array> | undefined = undefined;
  private anchors: Column<Uint8Array> | undefined = undefined;
  private readonly point = new Float64Array(3);
  private readonly normal = new Float64Array(3);
  private readonly picked = new Float64Array(9);
  private readonly saved = new Float64Array(7);
  private savedSides: PatchSide[] | undefined = undefined;

  /** `weight` is the length that a unit normal counts as. The mesh must be a part, which brings its columns along. */
  constructor(
    readonly mesh: Mesh,
    readonly surface: Surface,
    public weight: number,
  ) {
    this.normals = mesh.column(NORMALS);
    this.patches = mesh.column(PATCHES);
    this.hints = mesh.column(HINTS);
    this.sides = mesh.column(SIDES);
    this.mostTurn = pow(surface.leastRadius, -2);
    // Any bend is within this resolution, since a vertex that slides is put back on its curve.
    this.features = new Features(mesh, Number.MAX_VALUE, {});
  }

  /** On a copy of the layout's mesh, whose corners and `pinned` vertices stay. */
  static of(
    layout: PatchLayout,
    surface: Surface,
    weight: number,
    pinned?: Uint8Array,
    make = (mesh: Mesh) => new Embedding(mesh, surface, weight),
  ): Embedding {
    const mesh = Object.assign(Mesh.revive(layout.mesh), { vertexAttributes: [], cellAttributes: [] }).clone();
    const embedding = make(mesh);
    for (let v = 0; v < layout.corners.length; v++) if (layout.corners[v] || pinned?.[v]) embedding.features.pin(v);
    embedding.fill(layout);
    return embedding;
  }

  /** The same space on a part of the mesh. */
  onPart(part: Mesh): Embedding {
    return new Embedding(part, this.surface, this.weight);
  }

  private fill(layout: PatchLayout): void {
    const { mesh, surface } = this;
    const count = mesh.vertexSlots;
    this.hints.values.fill(Number.NaN);
    for (const { vertices } of layout.curves)
      for (let i = 1; i + 1 < vertices.length; i++) this.hints.values[vertices[i]] = i;
    for (let v = 0; v < count; v++) {
      const first = mesh.firstAround(v);
      if (!layout.corners[v] && Number.isNaN(this.hints.values[v])) {
        surface.normalAtCorner(first, this.normal);
        copyRow(this.normal, 0, this.normals.values, v);
        this.hints.values[v] = triangleOf(first);
        this.patches.values[v] = mesh.regions[triangleOf(first)];
        continue;
      }
      const sides: PatchSide[] = [];
      for (let h = first; h !== NONE; h = mesh.nextAround(h, first)) {
        if (!mesh.isLine(h) && !layout.tips.has(v)) continue;
        const normal = new Float64Array(3);
        surface.normalAtCorner(h, normal);
        sides.push({ patch: mesh.regions[triangleOf(h)], normal, hint: triangleOf(h) });
      }
      this.patches.values[v] = SEVERAL;
      this.sides.values[v] = sides;
    }
  }

  isSmooth(v: Vertex): boolean {
    return this.patches.values[v] !== SEVERAL;
  }

  /** Whether curves begin and end at `v`. */
  isCorner(v: Vertex): boolean {
    return Number.isNaN(this.hints.values[v]);
  }

  /** The place of `v` along its curve, or NaN if that is not known. */
  placeOf(v: Vertex): number {
    return this.isAnchored(v) ? Number.NaN : this.hints.values[v];
  }

  /** Pins a vertex on a curve whose triangles now belong to further patches, as after meshing across a small feature. */
  anchor(v: Vertex): void {
    const { mesh, point } = this;
    this.features.pin(v);
    this.anchors ??= mesh.column(ANCHORS);
    this.anchors.values[v] = 1;
    const sides = [...(this.sides.values[v] ?? [])];
    this.sides.values[v] = sides;
    for (const h of spokesOf(mesh, v)) {
      if (!this.lacksSide(v, h)) continue;
      const patch = mesh.regions[triangleOf(h)];
      const normal = new Float64Array(3);
      copyRow(mesh.coords, v, point, 0);
      sides.push({ patch, normal, hint: this.surface.project(patch, point, normal, sides[0].hint) });
    }
    // A triangle that passes over a step is rightly tilted against the faces on both sides of it.
    for (const h of spokesOf(mesh, v)) {
      const own = sides.filter(({ patch }) => patch === mesh.regions[triangleOf(h)]);
      const normal = new Float64Array(3);
      normalAt(mesh.coords, v, mesh.target(h), mesh.apex(h), normal);
      const likeness = Math.max(...own.map((side) => dotRows(side.normal, 0, normal, 0)));
      if (likeness > -TOPPLED && likeness < UPRIGHT) sides.push({ ...own[0], normal });
    }
  }

  private lacksSide(v: Vertex, h: HalfEdge): boolean {
    return !this.sides.values[v]?.some(({ patch }) => patch === this.mesh.regions[triangleOf(h)]);
  }

  isAnchored(v: Vertex): boolean {
    return this.anchors?.values[v] === 1;
  }

  /** Sets the unit of length, and where it is less. A part brings the densities of its vertices along. */
  setSizes(sizes: SurfaceSizes | undefined, size: number): void {
    const { mesh } = this;
    this.size = size;
    this.sizes = sizes;
    if (!sizes) return;
    const isKnown = findColumn(mesh.columns, DENSITIES);
    this.densities = mesh.column(DENSITIES);
    for (let v = 0; !isKnown && v < mesh.vertexSlots; v++) this.densities.values[v] = size / sizes(mesh.coords, v);
  }

  get sizeField(): SurfaceSizes | undefined {
    return this.sizes;
  }

  /** Whether `v` may go along `h`. */
  isFree(v: Vertex, h: HalfEdge): boolean {
    return !this.features.isPinned(v) && (this.isSmooth(v) || this.mesh.isLine(h));
  }

  /** The surface's hint for a place near `v` on a patch. */
  hintIn(v: Vertex, patch: number): number {
    const sides = this.sides.values[v];
    if (!sides) return this.hints.values[v] | 0;
    for (let k = 0; k < sides.length; k++) if (sides[k].patch === patch) return sides[k].hint;
    return sides[0].hint;
  }

  length(a: Vertex, b: Vertex): number {
    const squared = squaredDistanceAt(this.mesh.coords, a, b);
    const size = this.densities
      ? this.size * logarithmicMean(1 / this.densities.values[a], 1 / this.densities.values[b])
      : this.size;
    if (this.weight === 0) return Math.sqrt(squared) / size;
    const turn =
      this.isSmooth(a) && this.isSmooth(b) ? squaredDistanceAt(this.normals.values, a, b) : this.turnAtLine(a, b);
    return Math.sqrt(squared + this.weight ** 2 * Math.min(turn, this.mostTurn * squared)) / size;
  }

  lengthFrom(a: Vertex, b: Vertex): number {
    return this.length(a, b);
  }

  /** The mean ratio in 6D, lowered for a triangle that is tilted against the surface. Never 0 or less. */
  quality(a: Vertex, b: Vertex, c: Vertex): number {
    return this.qualityOf(this.span(a, b, c));
  }

  qualityOf(spanned: Span): number {
    const { tilt } = spanned;
    if (tilt <= TOPPLED) return (INVERTED * (1.01 + tilt)) / 2;
    const ratio = Math.min(
      (2 * Math.sqrt(3) * this.twiceAreaIn6D(spanned)) / (spanned.ab + spanned.bc + spanned.ca),
      OBTUSE_CAP * spanned.obtuseSine,
    );
    return INVERTED + (tilt >= UPRIGHT ? ratio : (ratio * (tilt - TOPPLED)) / (UPRIGHT - TOPPLED));
  }

  /** The sine of the least angle in space; for an inverted triangle, its quality. */
  leastSine(a: Vertex, b: Vertex, c: Vertex, spanned = this.span(a, b, c)): number {
    const quality = this.qualityOf(spanned);
    if (quality < INVERTED) return quality;
    const { coords } = this.mesh;
    const ab = squaredDistanceAt(coords, a, b);
    const bc = squaredDistanceAt(coords, b, c);
    const ca = squaredDistanceAt(coords, c, a);
    return INVERTED + spanned.twiceArea / Math.sqrt(Math.max(ab * bc, bc * ca, ca * ab));
  }

  /** The area of a triangle, weighted by how far it is inverted. */
  inversion(a: Vertex, b: Vertex, c: Vertex): number {
    const { tilt, twiceArea } = this.span(a, b, c);
    return Math.max(0, TOPPLED - tilt) * twiceArea;
  }

  /** The same, summed over the triangles round `v` once that is merged into `kept`. */
  inversionAround(v: Vertex, kept = v): number {
    const { mesh } = this;
    let sum = 0;
    for (let first = mesh.firstAround(v), h = first; h !== NONE; h = mesh.nextAround(h, first))
      if (mesh.target(h) !== kept && mesh.apex(h) !== kept) sum += this.inversion(kept, mesh.target(h), mesh.apex(h));
    return sum;
  }

  area(a: Vertex, b: Vertex, c: Vertex): number {
    const densities = this.densities?.values;
    const size = densities ? (this.size * (1 / densities[a] + 1 / densities[b] + 1 / densities[c])) / 3 : this.size;
    return this.twiceAreaIn6D(this.span(a, b, c)) / (2 * size * size);
  }

  /** The result holds until the next triangle is measured. It needs the sides, and no unit normal, so it does without `normalAt`. */
  span(a: Vertex, b: Vertex, c: Vertex): Span {
    const { spanned, weight } = this;
    const patches = this.patches.values;
    const { coords } = this.mesh;
    const ux = coords[3 * b] - coords[3 * a];
    const uy = coords[3 * b + 1] - coords[3 * a + 1];
    const uz = coords[3 * b + 2] - coords[3 * a + 2];
    const vx = coords[3 * c] - coords[3 * a];
    const vy = coords[3 * c + 1] - coords[3 * a + 1];
    const vz = coords[3 * c + 2] - coords[3 * a + 2];
    const x = uy * vz - uz * vy;
    const y = uz * vx - ux * vz;
    const z = ux * vy - uy * vx;
    let table: Float64Array = this.normals.values;
    let i = 3 * a;
    let j = 3 * b;
    let k = 3 * c;
    if ((patches[a] | patches[b] | patches[c]) < 0) {
      this.normal[0] = x;
      this.normal[1] = y;
      this.normal[2] = z;
      table = this.pickNormals(a, b, c);
      i = 0;
      j = 3;
      k = 6;
    }
    const twiceArea = Math.sqrt(x * x + y * y + z * z);
    const facing =
      x * (table[i] + table[j] + table[k]) +
      y * (table[i + 1] + table[j + 1] + table[k + 1]) +
      z * (table[i + 2] + table[j + 2] + table[k + 2]);
    spanned.ab = ux * ux + uy * uy + uz * uz;
    spanned.bc = (ux - vx) * (ux - vx) + (uy - vy) * (uy - vy) + (uz - vz) * (uz - vz);
    spanned.ca = vx * vx + vy * vy + vz * vz;
    spanned.twiceArea = twiceArea;
    // The normal of a triangle whose area is lost in rounding means nothing.
    spanned.tilt = twiceArea > 1e-9 * (spanned.ab + spanned.ca) ? facing / (3 * twiceArea) : -0.1;
    spanned.obtuseSine = 1;
    if (weight > 0) this.addTurns(table, i / 3, j / 3, k / 3);
    return spanned;
  }

  project(v: Vertex, near: Vertex): void {
    const { mesh, point, surface, features } = this;
    copyRow(mesh.coords, v, point, 0);
    // After a split, the vertex's outgoing half-edge is a piece of the edge.
    if (near === v ? this.isSmooth(v) : !mesh.isLine(mesh.outgoing[v])) {
      const patch = mesh.regions[triangleOf(mesh.outgoing[v])];
      const from = this.isSmooth(near) ? near : mesh.target(mesh.outgoing[v]);
      this.hints.values[v] = surface.project(patch, point, this.normal, this.hintIn(from, patch));
      this.isLost = this.hints.values[v] === NONE;
      this.patches.values[v] = patch;
      this.sides.values[v] = undefined;
      copyRow(this.normal, 0, this.normals.values, v);
    } else if (mesh.edgeFlags[mesh.outgoing[v]] & OFF_CURVE && near !== v) this.projectOffCurve(v, near);
    else {
      features.linesAt(v);
      const curve = mesh.edgeTags[features.sides[0]];
      this.hints.values[v] = surface.projectOnCurve(
        curve,
        point,
        this.placeOf(features.ends[0]),
        this.placeOf(features.ends[1]),
      );
      this.isLost = Number.isNaN(this.hints.values[v]);
      this.patches.values[v] = SEVERAL;
      this.sides.values[v] = surface.sidesOnCurve(curve, this.hints.values[v], point);
    }
    if (!this.isLost) copyRow(point, 0, mesh.coords, v);
    // A curve may now run between other patches than it did.
    if (this.anchors && near !== v && !this.isSmooth(v) && spokesOf(mesh, v).some((h) => this.lacksSide(v, h)))
      this.anchor(v);
    // A move changes the size little, and most moves are only tried.
    if (near !== v && this.densities && this.sizes) this.densities.values[v] = this.size / this.sizes(mesh.coords, v);
  }

  /** Moves `point` onto the nearer of the patches beside a new vertex. */
  private projectOffCurve(v: Vertex, near: Vertex): void {
    const { mesh, point } = this;
    const feet = [...new Set(spokesOf(mesh, v).map((h) => mesh.regions[triangleOf(h)]))].map((patch) => {
      const [foot, normal] = [Float64Array.of(...point, ...point), new Float64Array(3)];
      const hint = this.surface.project(patch, foot, normal, this.hintIn(near, patch));
      return { foot, squared: squaredDistanceAt(foot, 0, 1), side: { patch, normal, hint } };
    });
    copyRow(feet.sort((p, q) => p.squared - q.squared)[0].foot, 0, point, 0);
    this.isLost = false;
    this.patches.values[v] = SEVERAL;
    this.sides.values[v] = feet.map(({ side }) => side);
    this.anchor(v);
  }

  /** Notes where `v` is, for `moveBy` and `restore`. One vertex is noted at a time. */
  save(v: Vertex): void {
    copyRow(this.mesh.coords, v, this.saved, 0);
    copyRow(this.normals.values, v, this.saved, 1);
    this.saved[6] = this.hints.values[v];
    this.savedSides = this.sides.values[v];
  }

  restore(v: Vertex): void {
    copyRow(this.saved, 0, this.mesh.coords, v);
    copyRow(this.saved, 1, this.normals.values, v);
    this.hints.values[v] = this.saved[6];
    this.sides.values[v] = this.savedSides;
  }

  /** Puts `v` on the surface near its saved place plus a fraction of `step`. False if the surface was not found. */
  moveBy(v: Vertex, step: ArrayLike<number>, fraction: number): boolean {
    for (let k = 0; k < 3; k++) this.mesh.coords[3 * v + k] = this.saved[k] + fraction * step[k];
    this.hints.values[v] = this.saved[6];
    this.project(v, v);
    return !this.isLost;
  }

  /** Sets `step` to the way in space that brings `v` nearest to the 6D centre of its neighbours, or of those on its line. */
  stepToCentre(v: Vertex, step: Float64Array): void {
    const { mesh, features, point } = this;
    const normals = this.normals.values;
    const { coords } = mesh;
    if (!this.isSmooth(v)) {
      features.linesAt(v);
      const [first, second] = [this.length(v, features.ends[0]), this.length(v, features.ends[1])];
      const far = features.ends[first > second ? 0 : 1];
      const fraction = Math.abs(first - second) / (2 * Math.max(first, second));
      for (let k = 0; k < 3; k++) step[k] = fraction * (coords[3 * far + k] - coords[3 * v + k]);
      return;
    }
    let x = 0;
    let y = 0;
    let z = 0;
    let count = 0;
    const densities = this.weight === 0 ? this.densities?.values : undefined;
    point[0] = point[1] = point[2] = 0;
    for (let first = mesh.outgoing[v], h = first; h !== NONE; h = mesh.nextAround(h, first)) {
      const w = mesh.target(h);
      const pull = densities ? densities[v] + densities[w] : 1;
      count += pull;
      x += pull * (coords[3 * w] - coords[3 * v]);
      y += pull * (coords[3 * w + 1] - coords[3 * v + 1]);
      z += pull * (coords[3 * w + 2] - coords[3 * v + 2]);
      if (this.weight === 0) continue;
      this.pick(w, this.patches.values[v], normals, v, 0);
      for (let k = 0; k < 3; k++) point[k] += this.picked[k] - normals[3 * v + k];
    }
    step[0] = x;
    step[1] = y;
    step[2] = z;
    if (this.weight === 0) {
      const height = dotRows(step, 0, normals, v);
      for (let k = 0; k < 3; k++) step[k] = (step[k] - height * normals[3 * v + k]) / count;
    } else this.pullBack(v, step, count);
  }

  /**
   * The 6D offset (`step`, `point`) / count as a move in space. Each edge is pulled in by the offset's part along it;
   * for an evenly spread star, twice the mean of those is the offset's tangent part.
   */
  private pullBack(v: Vertex, step: Float64Array, count: number): void {
    const { mesh, point, picked, normal: move } = this;
    const normals = this.normals.values;
    const { coords } = mesh;
    const weight = this.weight ** 2;
    move[0] = move[1] = move[2] = 0;
    let total = 0;
    for (let first = mesh.outgoing[v], h = first; h !== NONE; h = mesh.nextAround(h, first)) {
      const w = mesh.target(h);
      this.pick(w, this.patches.values[v], normals, v, 0);
      let along = 0;
      for (let k = 0; k < 3; k++) {
        const offset = coords[3 * w + k] - coords[3 * v + k];
        const turn = picked[k] - normals[3 * v + k];
        along += step[k] * offset + weight * point[k] * turn;
        total += offset * offset + weight * turn * turn;
      }
      for (let k = 0; k < 3; k++) move[k] += along * (coords[3 * w + k] - coords[3 * v + k]);
    }
    for (let k = 0; k < 3; k++) step[k] = (2 * move[k]) / (total * count);
  }

  private addTurns(table: Float64Array, a: number, b: number, c: number): void {
    const { spanned, mostTurn } = this;
    const weight = this.weight ** 2;
    const longest = Math.max(spanned.ab, spanned.bc, spanned.ca);
    if (2 * longest > spanned.ab + spanned.bc + spanned.ca)
      spanned.obtuseSine = spanned.twiceArea * Math.sqrt(longest / (spanned.ab * spanned.bc * spanned.ca));
    spanned.ab += weight * Math.min(squaredDistanceAt(table, a, b), mostTurn * spanned.ab);
    spanned.bc += weight * Math.min(squaredDistanceAt(table, b, c), mostTurn * spanned.bc);
    spanned.ca += weight * Math.min(squaredDistanceAt(table, c, a), mostTurn * spanned.ca);
  }

  protected twiceAreaIn6D(spanned: Span): number {
    return this.weight === 0 ? spanned.twiceArea : this.twiceAreaOfSides(spanned);
  }

  protected twiceAreaOfSides(spanned: Span): number {
    const dot = (spanned.ab + spanned.ca - spanned.bc) / 2;
    return Math.sqrt(Math.max(0, spanned.ab * spanned.ca - dot * dot));
  }

  /** Sets a row of `picked` to the normal of `v` on a patch that is most like row i of `table`. False if it has none there. */
  private pick(v: Vertex, patch: number, table: Float64Array, i: number, row: number): boolean {
    if (this.isSmooth(v)) {
      copyRow(this.normals.values, v, this.picked, row);
      return true;
    }
    const sides = this.sides.values[v] as PatchSide[];
    let best = NONE;
    for (let k = 0; k < sides.length; k++) {
      if (sides[k].patch !== patch) continue;
      if (best === NONE || dotRows(sides[k].normal, 0, table, i) > dotRows(sides[best].normal, 0, table, i)) best = k;
    }
    copyRow(sides[Math.max(best, 0)].normal, 0, this.picked, row);
    return best !== NONE;
  }

  private pickNormals(a: Vertex, b: Vertex, c: Vertex): Float64Array {
    let patch = Math.max(this.patches.values[a], this.patches.values[b], this.patches.values[c]);
    // A triangle that is only planned shares a side with one that it would replace.
    if (patch === SEVERAL) patch = this.patchLeftOf(b, c);
    if (patch === SEVERAL) patch = this.patchLeftOf(a, b);
    if (patch === SEVERAL) patch = this.patchLeftOf(c, a);
    this.pick(a, patch, this.normal, 0, 0);
    this.pick(b, patch, this.normal, 0, 1);
    this.pick(c, patch, this.normal, 0, 2);
    return this.picked;
  }

  private patchLeftOf(a: Vertex, b: Vertex): number {
    const h = this.mesh.findEdge(a, b);
    return h !== NONE && this.mesh.origins[h] === a ? this.mesh.regions[triangleOf(h)] : SEVERAL;
  }

  /** The squared change of the normal along an edge, on the side where it is largest. */
  private turnAtLine(a: Vertex, b: Vertex): number {
    const { picked } = this;
    if (this.isSmooth(a) || this.isSmooth(b)) {
      const smooth = this.isSmooth(a) ? a : b;
      this.pick(a + b - smooth, this.patches.values[smooth], this.normals.values, smooth, 0);
      return Math.max(0, 2 - 2 * dotRows(picked, 0, this.normals.values, smooth));
    }
    const [few, many] = (this.sides.values[a] ?? []).length <= (this.sides.values[b] ?? []).length ? [a, b] : [b, a];
    let turn = 0;
    for (const { patch, normal } of this.sides.values[few] ?? [])
      if (this.pick(many, patch, normal, 0, 0)) turn = Math.max(turn, 2 - 2 * dotRows(picked, 0, normal, 0));
    return turn;
  }
}
