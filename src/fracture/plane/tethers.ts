import { distance, footOnSegment, norm, type Point, pointAt, pointBetween, resolution } from '../../geometry/plane.js';
import type { Attribute } from '../../mesh/attributes.js';
import { canCollapse, collapseEdge } from '../../mesh/triangle/edits.js';
import { type HalfEdge, next, previous, type Vertex } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { countSpokes } from '../../mesh/triangle/one-ring.js';
import { placeVertex, restoreAround, staysValidAt } from '../../planar/delaunay.js';
import { PointSet } from '../../spatial/point-set.js';
import type { Draft } from '../network/network.js';
import { type Outline, outlinePoints } from '../network/outline.js';
import { borderNeighbours, isFracture, wellVertices } from './star.js';

/** The vertices of a draft that are wells or corners of its outline, and so never move. */
export function pinnedVertices(mesh: Mesh, outline: Outline): Set<Vertex> {
  const corners = new PointSet(2 * resolution(outline.box));
  for (const corner of outlinePoints(outline)) corners.add(...corner);
  const pinned = wellVertices(mesh, outline);
  for (let v = 0; v < mesh.vertexSlots; v++) {
    const along = borderNeighbours(mesh, v).length;
    if (mesh.onBorder[v] || along > 2 || (along > 0 && corners.find(...pointAt(mesh.coords, v)) >= 0)) pinned.add(v);
  }
  return pinned;
}

/** The nearest place to (x, y) that keeps the outline: a border vertex only slides between its neighbours. */
export function keepOutline(mesh: Mesh, v: Vertex, x: number, y: number): Point {
  const [a, b] = borderNeighbours(mesh, v);
  return a === undefined ? [x, y] : pointBetween(mesh.coords, a, b, footOnSegment(mesh.coords, a, b, x, y));
}

type Disc = [x: number, y: number, radius: number];

/**
 * Moves and merges the line vertices of a draft without letting any part of a fracture stray.
 *
 * Each vertex holds a disc round all the places that it stands for, and stays within `leash` of the whole disc.
 * That condition is convex, so it then holds along the edges too. No triangle is ever turned over, so no move
 * can make fractures cross or part.
 */
export class Tethers {
  readonly mesh: Mesh;
  private readonly discs: Attribute;
  private readonly pinned: Set<Vertex>;
  private readonly wells: Set<Vertex>;

  constructor(
    private readonly draft: Draft,
    outline: Outline,
    private readonly leash: number,
  ) {
    const { mesh } = draft;
    this.mesh = mesh;
    this.pinned = pinnedVertices(mesh, outline);
    this.wells = wellVertices(mesh, outline);
    // As an attribute, the discs are interpolated when a line is split.
    this.discs = mesh.addAttribute('vertex', 'tether', 3);
    for (let v = 0; v < mesh.vertexSlots; v++) this.discs.values.set(pointAt(mesh.coords, v), 3 * v);
  }

  release(): void {
    this.mesh.vertexAttributes = [];
  }

  isPinned(v: Vertex): boolean {
    return this.pinned.has(v);
  }

  isWell(v: Vertex): boolean {
    return this.wells.has(v);
  }

  fractureDegree(v: Vertex): number {
    return countSpokes(this.mesh, v, isFracture);
  }

  /** The centre of the places that a fracture vertex stands for. */
  home(v: Vertex): Point | undefined {
    const disc = this.discOf(v);
    return disc && [disc[0], disc[1]];
  }

  /** The place nearest (x, y) that `v` may take, triangles aside. */
  allowed(v: Vertex, x: number, y: number): Point {
    const here = pointAt(this.mesh.coords, v);
    if (this.pinned.has(v)) return here;
    const disc = this.discOf(v);
    const wanted = keepOutline(this.mesh, v, ...(disc ? this.reelIn(disc, x, y) : ([x, y] as Point)));
    return !disc || this.reaches(disc, wanted) ? wanted : here;
  }

  /** Moves `v` toward (x, y) as far as it may go. Returns how far that was. */
  move(v: Vertex, x: number, y: number): number {
    const { mesh } = this;
    const [fromX, fromY] = pointAt(mesh.coords, v);
    let [toX, toY] = this.allowed(v, x, y);
    for (let tries = 0; tries < 5; tries++) {
      // A little beyond must be valid too, so that no triangle is left nearly flat.
      if (staysValidAt(mesh, v, toX, toY) && staysValidAt(mesh, v, toX + (toX - fromX) / 8, toY + (toY - fromY) / 8)) {
        placeVertex(mesh, v, toX, toY);
        restoreAround(mesh, v);
        return norm(toX - fromX, toY - fromY);
      }
      [toX, toY] = [fromX + (toX - fromX) / 2, fromY + (toY - fromY) / 2];
    }
    return 0;
  }

  /** The places where the ends of `h` may merge, the best first. The caller decides whether they should. */
  meetingPlaces(h: HalfEdge): Point[] {
    const { mesh } = this;
    const [a, b] = [mesh.origins[h], mesh.target(h)];
    const [rankA, rankB] = [this.rank(a), this.rank(b)];
    if (Math.min(rankA, rankB) >= 2 && (mesh.edgeTags[h] >= 0 || rankA + rankB === 6)) return [];
    const wouldLieOnBorder = (g: HalfEdge) =>
      mesh.isLine(next(g)) &&
      mesh.isLine(previous(g)) &&
      Math.min(mesh.edgeTags[next(g)], mesh.edgeTags[previous(g)]) < 0;
    if (wouldLieOnBorder(h) || wouldLieOnBorder(mesh.twins[h])) return [];
    const [degreeA, degreeB] = [this.fractureDegree(a), this.fractureDegree(b)];
    if (isFracture(mesh, h) && degreeA + degreeB === 2) return [];

    const [atA, atB, middle] = [pointAt(mesh.coords, a), pointAt(mesh.coords, b), pointBetween(mesh.coords, a, b, 0.5)];
    const disc = this.mergedDisc(a, b);
    const [stronger, weaker] = rankA > rankB || (rankA === rankB && degreeA > degreeB) ? [atA, atB] : [atB, atA];
    let places = [stronger];
    if (rankA === rankB)
      places = Math.min(degreeA, degreeB) > 2 ? [middle, stronger, weaker] : [stronger, middle, weaker];
    if (disc && rankA === 1 && rankB === 1) places.push(this.reelIn(disc, ...middle));
    return places.filter(
      (at) => (!disc || this.reaches(disc, at)) && staysValidAt(mesh, a, ...at, b) && staysValidAt(mesh, b, ...at, a),
    );
  }

  /** Merges the ends of `h` at one of its meeting places. Returns the vertex that is left, if it could be done. */
  merge(h: HalfEdge, at: Point | undefined): Vertex | undefined {
    const { mesh } = this;
    const { bundles } = this.draft;
    if (!at || !canCollapse(mesh, h)) return undefined;
    const [a, b] = [mesh.origins[h], mesh.target(h)];
    const keep = this.rank(a) > this.rank(b) ? a : b;
    const disc = this.mergedDisc(a, b);
    for (const half of [h, mesh.twins[h]]) {
      const sides = [next(half), previous(half)];
      if (!sides.every((side) => mesh.isLine(side))) continue;
      const tag = bundles.push([...new Set(sides.flatMap((side) => bundles[mesh.edgeTags[side]]))]) - 1;
      for (const side of sides) mesh.markEdge(side, mesh.edgeFlags[side], tag);
    }
    collapseEdge(mesh, h, keep);
    placeVertex(mesh, keep, ...at);
    this.discs.values.set(disc ?? [...at, 0], 3 * keep);
    restoreAround(mesh, keep);
    return keep;
  }

  length(h: HalfEdge): number {
    return distance(this.mesh.coords, this.mesh.origins[h], this.mesh.target(h));
  }

  /** How firmly a vertex is held: 0 free, 1 on a fracture, 2 on the border, 3 pinned. */
  private rank(v: Vertex): number {
    if (this.pinned.has(v)) return 3;
    return borderNeighbours(this.mesh, v).length > 0 ? 2 : Math.min(1, this.fractureDegree(v));
  }

  private discOf(v: Vertex): Disc | undefined {
    const { values } = this.discs;
    return this.fractureDegree(v) > 0 ? [values[3 * v], values[3 * v + 1], values[3 * v + 2]] : undefined;
  }

  private mergedDisc(a: Vertex, b: Vertex): Disc | undefined {
    const [p, q] = [this.discOf(a), this.discOf(b)];
    if (!p || !q) return p ?? q;
    const apart = norm(q[0] - p[0], q[1] - p[1]);
    if (apart <= Math.abs(p[2] - q[2])) return p[2] > q[2] ? p : q;
    const radius = (apart + p[2] + q[2]) / 2;
    const share = (radius - p[2]) / apart;
    return [p[0] + share * (q[0] - p[0]), p[1] + share * (q[1] - p[1]), radius];
  }

  private reaches([x, y, radius]: Disc, at: Point): boolean {
    return norm(at[0] - x, at[1] - y) + radius <= this.leash;
  }

  private reelIn([homeX, homeY, radius]: Disc, x: number, y: number): Point {
    const scale = (0.999 * Math.max(0, this.leash - radius)) / norm(x - homeX, y - homeY);
    return scale < 1 ? [homeX + scale * (x - homeX), homeY + scale * (y - homeY)] : [x, y];
  }
}
