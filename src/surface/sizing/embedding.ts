// The space of Dassi and Si, "A curvature-adapted anisotropic surface re-meshing method" (2015): a point of the
// surface counts as (x, s·h·n), so that equal edges there are short where the normal turns.
import { pow } from '../../geometry/elementary.js';
import { copyRow, dotRows, squaredDistanceAt } from '../../geometry/space.js';
import { resized } from '../../lists.js';
import { type HalfEdge, NONE, triangleOf, type Vertex } from '../../mesh/triangle/handles.js';
import { Mesh } from '../../mesh/triangle/mesh.js';
import type { Rows } from '../../mesh/triangle/reorder.js';
import type { Space, Tabled } from '../../remesh/space.js';
import { Features } from '../../remesh/triangle/features.js';
import type { PatchLayout } from '../model/layout.js';
import type { PatchSide, Surface } from '../model/surface.js';

/** Qualities below this are those of inverted triangles, ranked by how far they are turned. */
export const INVERTED = 1e-6;
/** The cosines between a triangle's normal and the surface's at which its quality starts to fall, and is gone. */
const [UPRIGHT, TOPPLED] = [0.85, 0.35];
/** The quality is at most this many times the sine of an obtuse angle in space: three points in a row can look well in 6D. */
const OBTUSE_CAP = 100;
/** In `patches`: the vertex has `sides`. */
const SEVERAL = -1;

/** A copy of a layout's mesh that is being remeshed, with what the surface says of each vertex. */
export class Embedding implements Space, Tabled {
  readonly features: Features;
  /** The unit of `length` and `area`. */
  size = 1;
  /** After `settle`: whether the surface could not be found. */
  isLost = false;
  /** After `span`: the squared sides ab, bc and ca in 6D, twice the area in space, the cosine of the tilt, and the sine of an obtuse angle in space. */
  readonly spanned = new Float64Array(6);
  /** The square of the largest curvature that counts, which ends the refinement at a crease that was not found. */
  private readonly mostTurn: number;
  private normals = new Float64Array(0);
  private patches = new Int32Array(0);
  /** The surface's hint; on a curve, the place along it; NaN at a corner. */
  private hints = new Float64Array(0);
  private sides: (PatchSide[] | undefined)[] = [];
  private readonly point = new Float64Array(3);
  private readonly normal = new Float64Array(3);
  private readonly picked = new Float64Array(9);
  private readonly saved = new Float64Array(7);
  private savedSides: PatchSide[] | undefined;

  /** `weight` is the length that a unit normal counts as. The tables are still to be filled or adopted. */
  constructor(
    readonly mesh: Mesh,
    readonly surface: Surface,
    public weight: number,
  ) {
    this.mostTurn = pow(surface.leastRadius, -2);
    // Any bend is within this resolution, since a vertex that slides is put back on its curve.
    this.features = new Features(mesh, Number.MAX_VALUE, {});
  }

  /** On a copy of the layout's mesh, whose corners and `pinned` vertices stay. */
  static of(layout: PatchLayout, surface: Surface, weight: number, pinned?: Uint8Array): Embedding {
    const mesh = Object.assign(Mesh.revive(layout.mesh), { vertexAttributes: [], cellAttributes: [] }).clone();
    const embedding = new Embedding(mesh, surface, weight);
    const [{ table: pins }] = embedding.features.tables();
    for (let v = 0; v < layout.corners.length; v++) if (layout.corners[v] || pinned?.[v]) pins[v] = 1;
    embedding.fill(layout);
    return embedding;
  }

  private fill(layout: PatchLayout): void {
    const { mesh, surface } = this;
    const count = mesh.vertexSlots;
    this.grow(count);
    this.hints.fill(Number.NaN);
    this.sides = new Array(count).fill(undefined);
    for (const { vertices } of layout.curves) for (let i = 1; i + 1 < vertices.length; i++) this.hints[vertices[i]] = i;
    for (let v = 0; v < count; v++) {
      const first = mesh.firstAround(v);
      if (!layout.corners[v] && Number.isNaN(this.hints[v])) {
        surface.normalAtCorner(first, this.normal);
        copyRow(this.normal, 0, this.normals, v);
        this.hints[v] = triangleOf(first);
        this.patches[v] = mesh.regions[triangleOf(first)];
        continue;
      }
      const sides: PatchSide[] = [];
      for (let h = first; h !== NONE; h = mesh.nextAround(h, first)) {
        if (!mesh.isLine(h) && !layout.tips.has(v)) continue;
        const normal = new Float64Array(3);
        surface.normalAtCorner(h, normal);
        sides.push({ patch: mesh.regions[triangleOf(h)], normal, hint: triangleOf(h) });
      }
      this.patches[v] = SEVERAL;
      this.sides[v] = sides;
    }
  }

  isSmooth(v: Vertex): boolean {
    return this.patches[v] !== SEVERAL;
  }

  /** Whether `v` may go along `h`. */
  isFree(v: Vertex, h: HalfEdge): boolean {
    return !this.features.isPinned(v) && (this.isSmooth(v) || this.mesh.isLine(h));
  }

  /** The surface's hint for a place near `v` on a patch. */
  hintIn(v: Vertex, patch: number): number {
    const sides = this.sides[v];
    return sides ? (sides.find((side) => side.patch === patch) ?? sides[0]).hint : this.hints[v];
  }

  length(a: Vertex, b: Vertex): number {
    const squared = squaredDistanceAt(this.mesh.coords, a, b);
    if (this.weight === 0) return Math.sqrt(squared) / this.size;
    const turn = this.isSmooth(a) && this.isSmooth(b) ? squaredDistanceAt(this.normals, a, b) : this.turnAtLine(a, b);
    return Math.sqrt(squared + this.weight ** 2 * Math.min(turn, this.mostTurn * squared)) / this.size;
  }

  lengthFrom(a: Vertex, b: Vertex): number {
    return this.length(a, b);
  }

  /** The mean ratio in 6D, lowered for a triangle that is tilted against the surface. Never 0 or less. */
  quality(a: Vertex, b: Vertex, c: Vertex): number {
    this.span(a, b, c);
    const { spanned } = this;
    const tilt = spanned[4];
    if (tilt <= TOPPLED) return (INVERTED * (1.01 + tilt)) / 2;
    const ratio = Math.min(
      (2 * Math.sqrt(3) * this.twiceArea()) / (spanned[0] + spanned[1] + spanned[2]),
      OBTUSE_CAP * spanned[5],
    );
    return INVERTED + (tilt >= UPRIGHT ? ratio : (ratio * (tilt - TOPPLED)) / (UPRIGHT - TOPPLED));
  }

  /** The sine of the least angle in space; for an inverted triangle, its quality. */
  leastSine(a: Vertex, b: Vertex, c: Vertex): number {
    const quality = this.quality(a, b, c);
    if (quality < INVERTED) return quality;
    const { coords } = this.mesh;
    const ab = squaredDistanceAt(coords, a, b);
    const bc = squaredDistanceAt(coords, b, c);
    const ca = squaredDistanceAt(coords, c, a);
    return INVERTED + this.spanned[3] / Math.sqrt(Math.max(ab * bc, bc * ca, ca * ab));
  }

  /** The area of a triangle, weighted by how far it is inverted. */
  inversion(a: Vertex, b: Vertex, c: Vertex): number {
    this.span(a, b, c);
    return Math.max(0, TOPPLED - this.spanned[4]) * this.spanned[3];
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
    this.span(a, b, c);
    return this.twiceArea() / (2 * this.size * this.size);
  }

  /** Measures a triangle into `spanned`. */
  span(a: Vertex, b: Vertex, c: Vertex): void {
    const { spanned, patches, weight } = this;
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
    let table: Float64Array = this.normals;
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
    spanned[0] = ux * ux + uy * uy + uz * uz;
    spanned[1] = (ux - vx) * (ux - vx) + (uy - vy) * (uy - vy) + (uz - vz) * (uz - vz);
    spanned[2] = vx * vx + vy * vy + vz * vz;
    spanned[3] = twiceArea;
    // The normal of a triangle whose area is lost in rounding means nothing.
    spanned[4] = twiceArea > 1e-9 * (spanned[0] + spanned[2]) ? facing / (3 * twiceArea) : -0.1;
    spanned[5] = 1;
    if (weight > 0) this.addTurns(table, i / 3, j / 3, k / 3);
  }

  settle(v: Vertex, near: Vertex): void {
    const { mesh, point, surface, features } = this;
    if (v >= this.patches.length) this.grow(2 * v);
    while (this.sides.length <= v) this.sides.push(undefined);
    copyRow(mesh.coords, v, point, 0);
    // After a split, the vertex's outgoing half-edge is a piece of the edge.
    if (near === v ? this.isSmooth(v) : !mesh.isLine(mesh.outgoing[v])) {
      const patch = mesh.regions[triangleOf(mesh.outgoing[v])];
      const from = this.isSmooth(near) ? near : mesh.target(mesh.outgoing[v]);
      this.hints[v] = surface.project(patch, point, this.normal, this.hintIn(from, patch));
      this.isLost = this.hints[v] === NONE;
      this.patches[v] = patch;
      this.sides[v] = undefined;
      copyRow(this.normal, 0, this.normals, v);
    } else {
      features.linesAt(v);
      const curve = mesh.edgeTags[features.sides[0]];
      this.hints[v] = surface.projectOnCurve(curve, point, this.hints[features.ends[0]], this.hints[features.ends[1]]);
      this.isLost = Number.isNaN(this.hints[v]);
      this.patches[v] = SEVERAL;
      this.sides[v] = surface.sidesOnCurve(curve, this.hints[v], point);
    }
    if (!this.isLost) copyRow(point, 0, mesh.coords, v);
  }

  /** Notes where `v` is, for `moveBy` and `restore`. One vertex is noted at a time. */
  save(v: Vertex): void {
    copyRow(this.mesh.coords, v, this.saved, 0);
    copyRow(this.normals, v, this.saved, 1);
    this.saved[6] = this.hints[v];
    this.savedSides = this.sides[v];
  }

  restore(v: Vertex): void {
    copyRow(this.saved, 0, this.mesh.coords, v);
    copyRow(this.saved, 1, this.normals, v);
    this.hints[v] = this.saved[6];
    this.sides[v] = this.savedSides;
  }

  /** Puts `v` on the surface near its saved place plus a share of `step`. False if the surface was not found. */
  moveBy(v: Vertex, step: Float64Array, share: number): boolean {
    for (let k = 0; k < 3; k++) this.mesh.coords[3 * v + k] = this.saved[k] + share * step[k];
    this.hints[v] = this.saved[6];
    this.settle(v, v);
    return !this.isLost;
  }

  /** Sets `step` to the way in space that brings `v` nearest to the 6D centre of its neighbours, or of those on its line. */
  stepToCentre(v: Vertex, step: Float64Array): void {
    const { mesh, features, normals, point } = this;
    const { coords } = mesh;
    if (!this.isSmooth(v)) {
      features.linesAt(v);
      const [first, second] = [this.length(v, features.ends[0]), this.length(v, features.ends[1])];
      const far = features.ends[first > second ? 0 : 1];
      const share = Math.abs(first - second) / (2 * Math.max(first, second));
      for (let k = 0; k < 3; k++) step[k] = share * (coords[3 * far + k] - coords[3 * v + k]);
      return;
    }
    let x = 0;
    let y = 0;
    let z = 0;
    let count = 0;
    point[0] = point[1] = point[2] = 0;
    for (let first = mesh.outgoing[v], h = first; h !== NONE; h = mesh.nextAround(h, first), count++) {
      const w = mesh.target(h);
      x += coords[3 * w] - coords[3 * v];
      y += coords[3 * w + 1] - coords[3 * v + 1];
      z += coords[3 * w + 2] - coords[3 * v + 2];
      if (this.weight === 0) continue;
      this.pick(w, this.patches[v], normals, v, 0);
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
    const { mesh, normals, point, picked, normal: move } = this;
    const { coords } = mesh;
    const weight = this.weight ** 2;
    move[0] = move[1] = move[2] = 0;
    let total = 0;
    for (let first = mesh.outgoing[v], h = first; h !== NONE; h = mesh.nextAround(h, first)) {
      const w = mesh.target(h);
      this.pick(w, this.patches[v], normals, v, 0);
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

  tables(): Rows[] {
    return [this.normals, this.patches, this.hints, this.sides].map((table, i) => ({ table, width: i === 0 ? 3 : 1 }));
  }

  adopt([normals, patches, hints, sides]: Rows[]): void {
    this.normals = normals.table as Float64Array<ArrayBuffer>;
    this.patches = patches.table as Int32Array<ArrayBuffer>;
    this.hints = hints.table as Float64Array<ArrayBuffer>;
    this.sides = sides.table as (PatchSide[] | undefined)[];
  }

  private grow(capacity: number): void {
    this.normals = resized(this.normals, 3 * capacity);
    this.patches = resized(this.patches, capacity);
    this.hints = resized(this.hints, capacity);
  }

  private addTurns(table: Float64Array, a: number, b: number, c: number): void {
    const { spanned, mostTurn } = this;
    const weight = this.weight ** 2;
    const longest = Math.max(spanned[0], spanned[1], spanned[2]);
    if (2 * longest > spanned[0] + spanned[1] + spanned[2])
      spanned[5] = spanned[3] * Math.sqrt(longest / (spanned[0] * spanned[1] * spanned[2]));
    spanned[0] += weight * Math.min(squaredDistanceAt(table, a, b), mostTurn * spanned[0]);
    spanned[1] += weight * Math.min(squaredDistanceAt(table, b, c), mostTurn * spanned[1]);
    spanned[2] += weight * Math.min(squaredDistanceAt(table, c, a), mostTurn * spanned[2]);
  }

  private twiceArea(): number {
    const { spanned } = this;
    if (this.weight === 0) return spanned[3];
    const dot = (spanned[0] + spanned[2] - spanned[1]) / 2;
    return Math.sqrt(Math.max(0, spanned[0] * spanned[2] - dot * dot));
  }

  /** Sets a row of `picked` to the normal of `v` on a patch that is most like row i of `table`. False if it has none there. */
  private pick(v: Vertex, patch: number, table: Float64Array, i: number, row: number): boolean {
    const sides = this.sides[v];
    copyRow(sides ? sides[0].normal : this.normals, sides ? 0 : v, this.picked, row);
    if (!sides) return true;
    let best = -Infinity;
    for (const side of sides) {
      const likeness = side.patch === patch ? dotRows(side.normal, 0, table, i) : -Infinity;
      if (likeness <= best) continue;
      best = likeness;
      copyRow(side.normal, 0, this.picked, row);
    }
    return best > -Infinity;
  }

  private pickNormals(a: Vertex, b: Vertex, c: Vertex): Float64Array {
    let patch = Math.max(this.patches[a], this.patches[b], this.patches[c]);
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
      this.pick(a + b - smooth, this.patches[smooth], this.normals, smooth, 0);
      return Math.max(0, 2 - 2 * dotRows(picked, 0, this.normals, smooth));
    }
    const [few, many] = (this.sides[a] ?? []).length <= (this.sides[b] ?? []).length ? [a, b] : [b, a];
    let turn = 0;
    for (const { patch, normal } of this.sides[few] ?? [])
      if (this.pick(many, patch, normal, 0, 0)) turn = Math.max(turn, 2 - 2 * dotRows(picked, 0, normal, 0));
    return turn;
  }
}
