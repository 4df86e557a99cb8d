// Meshes across what is narrower than the tolerance. A thin triangle that is held by constrained edges loses its short
// side by a collapse, or its long side by a flip. No vertex moves, so all stay on the true faces.

import { dotRows, normalAt, type Point3, point3At, squaredDistanceAt } from '../../geometry/space.js';
import type { Column, ColumnKind } from '../../mesh/columns.js';
import { splitEdge } from '../../mesh/triangle/edits.js';
import { type CollapseGuard, tryCollapse, tryFlip } from '../../mesh/triangle/guarded.js';
import {
  type HalfEdge,
  LINE,
  NONE,
  next,
  previous,
  SEAM,
  type Triangle,
  triangleOf,
  type Vertex,
} from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { countSpokes, leastAround, spokesOf } from '../../mesh/triangle/one-ring.js';
import { extremeSide, heightOf, squaredSide } from '../sides.js';
import { type Embedding, OFF_CURVE } from '../sizing/embedding.js';

/** Something narrower than the tolerance that the mesh passes over. */
export interface SmallFeature {
  /** A sliver face that has no cell left, a tiny edge that became a vertex, or a cusp or neck that went to the face beside it. */
  kind: 'face' | 'edge' | 'cusp';
  region: number;
  at: Point3;
}

/** How far the things that a vertex stands for are from it. */
const STRAYED: ColumnKind<Float64Array> = { name: 'strayed', width: 1, type: Float64Array };
/** An edit may turn a sound triangle by 30°, and may leave no edge across which the surface turns by over 135°. */
const [UPRIGHT, UNFOLDED] = [0.866, -Math.SQRT1_2];
const MOST_SWEEPS = 12;

export class Bridge {
  /** By kind and patch. The regions are patches still. */
  readonly features = new Map<string, SmallFeature>();
  private readonly mesh: Mesh;
  private readonly strayed: Column<Float64Array>;
  /** The vertices that a blunted corner depends on. */
  private readonly blunted = new Set<Vertex>();
  /** Those that were tried, by their corners. */
  private readonly wedges = new Set<string>();
  private readonly first = new Float64Array(3);
  private readonly second = new Float64Array(3);

  /** Triangles below `sine` and `width` are thin. The `kept` curves stay whole, and `owners` names the solids beside each patch. */
  constructor(
    private readonly embedding: Embedding,
    readonly width: number,
    private readonly sine: number,
    private readonly kept: ReadonlySet<number>,
    private readonly owners: readonly string[],
  ) {
    this.mesh = embedding.mesh;
    this.strayed = this.mesh.column(STRAYED);
  }

  /** Keeps a vertex, as if it stood for something far away. */
  hold(v: Vertex): void {
    this.strayed.values[v] = Infinity;
  }

  /** With `blunts`, the sharp corners that are left get their tips closed. Returns how many edits were made. */
  run(blunts = false): number {
    const { mesh } = this;
    let edits = 0;
    for (let sweep = 0, before = -1; edits > before && sweep < MOST_SWEEPS; sweep++) {
      before = edits;
      for (let t = 0; t < mesh.triangleSlots; t++) if (mesh.hasTriangle(t) && this.mend(t, blunts)) edits++;
    }
    return edits;
  }

  private mend(t: Triangle, blunts: boolean): boolean {
    const { mesh, embedding } = this;
    const short = extremeSide(mesh, t, -1);
    if (embedding.isSmooth(mesh.origins[short]) || embedding.isSmooth(mesh.target(short)))
      return blunts && this.absorb(t);
    const [region, at] = [mesh.regions[t], point3At(mesh.coords, mesh.origins[short])];
    const [curve, isWhole] = [mesh.isLine(short) ? mesh.edgeTags[short] : NONE, this.isWholeCurve(short)];
    const isThin = this.isThin(t);
    const isCollapsed = (isThin || squaredSide(mesh, short) < (this.width / 2) ** 2) && this.collapse(short);
    if (!isCollapsed && !(isThin && this.flip(extremeSide(mesh, t))) && !(blunts && this.blunt(short))) return false;
    if (!isCollapsed || curve === NONE) this.features.set(`cusp ${region}`, { kind: 'cusp', region, at });
    else if (isWhole) this.features.set(`edge ${curve}`, { kind: 'edge', region, at });
    return true;
  }

  /** Refining toward a line that zigzags over a sliver leaves thin triangles. Their free corners go into its vertices. */
  private absorb(t: Triangle): boolean {
    const { mesh, embedding } = this;
    const corners = [...mesh.origins.subarray(3 * t, 3 * t + 3)];
    if (!corners.some((v) => embedding.isAnchored(v)) || !this.isThin(t)) return false;
    const sine = (v: Vertex, p: Vertex, q: Vertex) => this.sineOf(v, p, q);
    const merges = (lost: Vertex, kept: Vertex, h: HalfEdge) =>
      embedding.isSmooth(lost) &&
      this.mayMerge(lost, kept, h) &&
      leastAround(mesh, lost, sine, kept) > leastAround(mesh, lost, sine);
    const guard: CollapseGuard = (a, b, h) => (merges(a, b, h) ? b : merges(b, a, h) ? a : NONE);
    return [0, 1, 2].some((k) => tryCollapse(mesh, 3 * t + k, guard) !== NONE);
  }

  /**
   * Zips up the wedge between two curves, whose base is `short`, to just before where it is as wide as it may be.
   * ```
   *        ___---P                       _P
   *   A---'      |      →      A-------Q' |
   *    `---------P                      `-P
   * ```
   */
  private blunt(short: HalfEdge): boolean {
    const { mesh, embedding, width } = this;
    const sides = [previous(short), next(short)];
    const apex = mesh.apex(short);
    const ends = [mesh.origins[short], mesh.target(short)];
    const wedge = `${apex} ${ends}`;
    if (!sides.every((h) => mesh.isLine(h) && !embedding.features.isFrozen(h))) return false;
    if (this.sineOf(apex, ends[0], ends[1]) >= this.sine || this.wedges.has(wedge)) return false;
    if (sides.every((h) => this.isKept(h)) || sides.every((h) => mesh.twins[h] === NONE)) return false;
    const lengths = sides.map((h) => Math.sqrt(squaredSide(mesh, h)));
    const gapAt = (distance: number) => {
      const points = new Float64Array(6);
      for (const [i, h] of sides.entries()) {
        for (let k = 0; k < 3; k++)
          points[3 * i + k] =
            mesh.coords[3 * apex + k] +
            (distance / lengths[i]) * (mesh.coords[3 * ends[i] + k] - mesh.coords[3 * apex + k]);
        if (!(mesh.edgeFlags[h] & OFF_CURVE))
          embedding.surface.projectOnCurve(mesh.edgeTags[h], points.subarray(3 * i), Number.NaN, Number.NaN);
      }
      return Math.sqrt(squaredDistanceAt(points, 0, 1));
    };
    let far = 0.8 * Math.min(...lengths);
    while (gapAt(far) > width && far > width) far *= 0.9;
    const near = far - gapAt(far) / (1.25 * this.sine);
    if (gapAt(far) < width / 5 || gapAt(far) > width || near < 0.1 * far) return false;
    this.wedges.add(wedge);
    const splitAt = (end: Vertex, fraction: number) => {
      const h = mesh.findEdge(apex, end);
      const v = splitEdge(mesh, h, mesh.origins[h] === apex ? fraction : 1 - fraction);
      embedding.project(v, apex);
      return v;
    };
    const lost = Number(this.isKept(sides[0]) || (mesh.twins[sides[0]] === NONE && !this.isKept(sides[1])));
    const bases = ends.map((end, i) => splitAt(end, far / lengths[i]));
    const tips = bases.map((base) => splitAt(base, near / far));
    const tip = tryCollapse(mesh, mesh.findEdge(tips[0], tips[1]), () => tips[1 - lost]);
    if (tip === NONE) return false;
    this.strayed.values[tip] = width;
    const skewed = mesh.findEdge(tip, bases[lost]);
    // Frozen, since a vertex in its middle would open the wedge again.
    mesh.markEdge(skewed, LINE | SEAM | OFF_CURVE, mesh.edgeTags[skewed]);
    for (const v of [apex, tip, ...bases]) {
      embedding.anchor(v);
      this.blunted.add(v);
    }
    return true;
  }

  /** Whether an edge is the whole of its curve. */
  private isWholeCurve(h: HalfEdge): boolean {
    return this.embedding.isCorner(this.mesh.origins[h]) && this.embedding.isCorner(this.mesh.target(h));
  }

  private sineOf(a: Vertex, b: Vertex, c: Vertex): number {
    const [ab, bc, ca] = [
      [a, b],
      [b, c],
      [c, a],
    ].map(([p, q]) => squaredDistanceAt(this.mesh.coords, p, q));
    return normalAt(this.mesh.coords, a, b, c, this.first) / Math.sqrt(Math.max(ab * bc, bc * ca, ca * ab)) || 0;
  }

  private isThin(t: Triangle): boolean {
    const [a, b, c] = this.mesh.origins.subarray(3 * t, 3 * t + 3);
    return heightOf(this.mesh, t) < this.width && this.sineOf(a, b, c) < this.sine;
  }

  /** The cosine between the normals of two triangles. */
  private facing(one: Vertex[], other: Vertex[]): number {
    normalAt(this.mesh.coords, one[0], one[1], one[2], this.first);
    normalAt(this.mesh.coords, other[0], other[1], other[2], this.second);
    return dotRows(this.first, 0, this.second, 0);
  }

  private cornersOf(h: HalfEdge): Vertex[] {
    return [this.mesh.origins[h], this.mesh.target(h), this.mesh.apex(h)];
  }

  /** Whether two triangles that are to share an edge would lie on each other, as the sides of a thin plate would. */
  private folds(corners: Vertex[], across: HalfEdge): boolean {
    return (
      across !== NONE && this.facing(corners, this.cornersOf(across)) < UNFOLDED && !this.isFlat(triangleOf(across))
    );
  }

  /** Too thin for its normal to mean anything. */
  private isFlat(t: Triangle): boolean {
    const [a, b, c] = this.mesh.origins.subarray(3 * t, 3 * t + 3);
    return heightOf(this.mesh, t) < this.width && this.sineOf(a, b, c) < 0.05;
  }

  private isKept(h: HalfEdge): boolean {
    const { mesh } = this;
    return mesh.isLine(h) && (this.kept.has(mesh.edgeTags[h]) || Boolean(mesh.edgeAttributes[0]?.values[h]));
  }

  private mayMerge(lost: Vertex, kept: Vertex, h: HalfEdge): boolean {
    const { mesh, strayed } = this;
    if (this.blunted.has(lost)) return false;
    if (Math.sqrt(squaredSide(mesh, h)) + strayed.values[lost] > this.width) return false;
    if (spokesOf(mesh, lost).some((g) => this.isKept(g) || this.isKept(previous(g)))) return false;
    const upright = (_: Vertex, p: Vertex, q: Vertex) => {
      const g = mesh.findEdge(p, q);
      if (this.isFlat(triangleOf(g))) return 1;
      return this.folds([kept, p, q], mesh.twins[g]) ? -1 : this.facing([lost, p, q], [kept, p, q]);
    };
    const closesUp = (g: HalfEdge) => {
      const [one, other] = g === NONE ? [NONE, NONE] : [mesh.twins[next(g)], mesh.twins[previous(g)]];
      return one !== NONE && !this.isFlat(triangleOf(one)) && this.folds(this.cornersOf(one), other);
    };
    return leastAround(mesh, lost, upright, kept) >= UPRIGHT && !closesUp(h) && !closesUp(mesh.twins[h]);
  }

  private collapse(h: HalfEdge): boolean {
    const { mesh, embedding, strayed } = this;
    const rank = (v: Vertex) =>
      10 * mesh.onBorder[v] + countSpokes(mesh, v, (_, g) => mesh.isLine(g)) + Number(embedding.isCorner(v));
    const ends = [mesh.origins[h], mesh.target(h)].sort((p, q) => rank(q) - rank(p));
    const length = Math.sqrt(squaredSide(mesh, h));
    const kept = tryCollapse(mesh, h, () => ends.find((v, i) => this.mayMerge(ends[1 - i], v, h)) ?? NONE);
    if (kept === NONE) return false;
    strayed.values[kept] = Math.max(strayed.values[kept], strayed.values[ends[0] + ends[1] - kept] + length);
    embedding.anchor(kept);
    return true;
  }

  /** Hands the thin triangle of `h` to the patch across that line, and flips. Its other sides become the line. */
  private flip(h: HalfEdge): boolean {
    const { mesh, embedding, owners } = this;
    const twin = mesh.twins[h];
    if (twin === NONE || !mesh.isLine(h) || this.isKept(h) || embedding.isSmooth(mesh.apex(h))) return false;
    if (this.blunted.has(mesh.apex(h))) return false;
    const [t, other] = [triangleOf(h), triangleOf(twin)];
    const [region, flags, tag] = [mesh.regions[t], mesh.edgeFlags[h], mesh.edgeTags[h]];
    if (owners[region] !== owners[mesh.regions[other]]) return false;
    const [a, b, c, d] = [...this.cornersOf(h), mesh.apex(twin)];
    const strayed = heightOf(mesh, t) + Math.max(this.strayed.values[a], this.strayed.values[b]);
    const helps = () =>
      strayed <= this.width &&
      Math.min(this.sineOf(a, d, c), this.sineOf(b, c, d)) >
        1.05 * Math.min(this.sineOf(a, b, c), this.sineOf(b, a, d)) &&
      Math.min(this.facing([a, d, c], [b, a, d]), this.facing([b, c, d], [b, a, d])) >= UPRIGHT &&
      !this.folds([a, d, c], mesh.twins[previous(h)]) &&
      !this.folds([b, c, d], mesh.twins[next(h)]);
    mesh.markEdge(h, 0, 0);
    mesh.regions[t] = mesh.regions[other];
    if (tryFlip(mesh, h, helps) === NONE) {
      mesh.markEdge(h, flags, tag);
      mesh.regions[t] = region;
      return false;
    }
    for (const side of [mesh.findEdge(a, c), mesh.findEdge(b, c)])
      if (!mesh.isLine(side)) mesh.markEdge(side, LINE | OFF_CURVE, tag);
    this.strayed.values[c] = Math.max(this.strayed.values[c], strayed);
    for (const v of [a, b, c]) embedding.anchor(v);
    return true;
  }
}
