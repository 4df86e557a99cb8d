import { sin } from '../../geometry/elementary.js';
import { DEGREE, distance, footOnSegment, norm, pointBetween } from '../../geometry/plane.js';
import { splitEdge } from '../../mesh/triangle/edits.js';
import { type HalfEdge, NONE, next, previous, triangleOf, type Vertex } from '../../mesh/triangle/handles.js';
import { sideOf } from '../../mesh/triangle/locate.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { spokesOf } from '../../mesh/triangle/one-ring.js';
import { isInside } from '../../planar/constrain.js';
import { restoreAround } from '../../planar/delaunay.js';
import type { Sizing } from '../network/network.js';
import { isFracture } from './star.js';
import type { Tethers } from './tethers.js';

/** In sizes: fracture edges shorter than this are contracted. */
const CONTRACT_BELOW = 0.4;
/** In least sizes: the width that a gap is opened to. Much flow crosses a narrow gap, so refinement does the rest. */
const GAP = 1.6;
/** The share of `CONTRACT_BELOW` below which an edge is contracted even though this closes a loop. */
const ZIP_SHARE = 0.25;
const ROUNDS = 24;
/** From this round on, what pushing has not opened is merged. */
const ZIP_FROM = 8;

/**
 * Removes the small features of a draft that holds only line vertices: contracts short fracture edges, pushes
 * near-misses and sharp wedges open, and zips those that have no room, if they are joined nearby already.
 */
export class Spreader {
  private readonly mesh: Mesh;
  private readonly wedgeSine: number;
  private readonly pushes = new Map<Vertex, { x: number; y: number; weight: number }>();
  private changed = new Set<Vertex>();
  private readonly gap: number;

  constructor(
    private readonly tethers: Tethers,
    private readonly sizing: Sizing,
  ) {
    this.mesh = tethers.mesh;
    this.gap = GAP * sizing.minSize;
    // Wedges are opened a little beyond the least angle, so that the cell in the tip meets it.
    this.wedgeSine = sin((sizing.minAngle + 4) * DEGREE);
  }

  run(): void {
    const { mesh, tethers } = this;
    for (let v = 0; v < mesh.vertexSlots; v++) if (!mesh.onBorder[v]) this.changed.add(v);
    for (let round = 0; round < ROUNDS && this.changed.size > 0; round++) {
      const active = this.changed;
      this.changed = new Set();
      // The shortest edges go first, so that a vertex's leash is spent where it is needed most.
      const limit = this.sizing.size * CONTRACT_BELOW * Math.min(1, (round + 1) / 3);
      for (const v of active) if (mesh.outgoing[v] !== NONE) this.contractAt(v, limit);
      if (round < 2) {
        this.changed = active;
        continue;
      }
      if (round >= ZIP_FROM && round % 2 === 0) for (const h of this.halfEdgesAt(active)) this.zip(h);
      for (const h of this.halfEdgesAt(active)) this.pushApart(h);
      for (const [v, { x, y, weight }] of this.pushes) {
        const moved = tethers.move(v, mesh.coords[2 * v] + x / weight, mesh.coords[2 * v + 1] + y / weight);
        if (moved > this.sizing.minSize / 20 || norm(x, y) / weight > this.sizing.minSize / 4) this.changed.add(v);
      }
      this.pushes.clear();
    }
  }

  /** The half-edges of the domain's triangles at these vertices. */
  private halfEdgesAt(vertices: Set<Vertex>): HalfEdge[] {
    const { mesh } = this;
    const found: HalfEdge[] = [];
    const seen = new Uint8Array(mesh.triangleSlots);
    const add = (h: HalfEdge) => {
      const t = triangleOf(h);
      if (!seen[t] && isInside(mesh, t)) found.push(3 * t, 3 * t + 1, 3 * t + 2);
      seen[t] = 1;
    };
    for (const v of vertices) if (mesh.outgoing[v] !== NONE) for (const h of spokesOf(mesh, v)) add(h);
    return found;
  }

  private contractAt(v: Vertex, limit: number): void {
    const { mesh, tethers } = this;
    for (const h of spokesOf(mesh, v)) {
      if (!isFracture(mesh, h) || tethers.length(h) >= limit) continue;
      // Closing a loop of fractures makes one path of two and costs flow, so that waits for a shorter edge.
      const zips = [h, mesh.twins[h]].some((half) => mesh.isLine(next(half)) && mesh.isLine(previous(half)));
      if ((!zips || tethers.length(h) < ZIP_SHARE * limit) && this.merge(h)) return;
    }
  }

  private merge(h: HalfEdge): boolean {
    const { tethers } = this;
    const kept = tethers.merge(h, tethers.meetingPlaces(h)[0]);
    if (kept === undefined) return false;
    this.changed.add(kept);
    return true;
  }

  /** The gap wanted between a line and the apex of its triangle. */
  private gapToLine(h: HalfEdge): number {
    const { mesh, tethers } = this;
    let { gap } = this;
    for (const side of [next(h), previous(h)]) {
      if (mesh.isLine(side))
        gap = Math.max(gap, this.wedgeSine * Math.min(tethers.length(side), 1.5 * this.sizing.size));
    }
    return gap;
  }

  private pushApart(h: HalfEdge): void {
    const { mesh } = this;
    const { coords } = mesh;
    const [a, b, c] = [mesh.origins[h], mesh.target(h), mesh.apex(h)];
    const length = distance(coords, a, b);
    if (length < this.gap) {
      const [x, y] = [(coords[2 * b] - coords[2 * a]) / length, (coords[2 * b + 1] - coords[2 * a + 1]) / length];
      this.push(a, -x, -y, length, this.gap);
      this.push(b, x, y, length, this.gap);
    }
    if (!mesh.isLine(h)) return;
    const share = footOnSegment(coords, a, b, coords[2 * c], coords[2 * c + 1]);
    if (share === 0 || share === 1) return;
    const height = sideOf(mesh, h, coords[2 * c], coords[2 * c + 1]) / length;
    const gap = this.gapToLine(h);
    if (height >= gap) return;
    const [x, y] = [(coords[2 * a + 1] - coords[2 * b + 1]) / length, (coords[2 * b] - coords[2 * a]) / length];
    this.push(c, x, y, height, gap);
    if (!isFracture(mesh, h)) return;
    this.push(a, -x * (1 - share), -y * (1 - share), height, gap);
    this.push(b, -x * share, -y * share, height, gap);
  }

  /** Pushes are averaged with weights that favour the narrowest gap. */
  private push(v: Vertex, x: number, y: number, gap: number, wanted: number): void {
    if (this.tethers.isPinned(v)) return;
    const weight = (wanted / (gap + this.sizing.minSize)) ** 2 * (1 - gap / wanted);
    const step = 0.65 * (wanted - gap) * weight;
    const sum = this.pushes.get(v) ?? { x: 0, y: 0, weight: 0 };
    sum.x += step * x;
    sum.y += step * y;
    sum.weight += weight;
    this.pushes.set(v, sum);
  }

  private zip(h: HalfEdge): void {
    const { mesh, tethers, sizing } = this;
    if (mesh.origins[h] === NONE) return;
    const [a, b, c] = [mesh.origins[h], mesh.target(h), mesh.apex(h)];
    const tight = 0.9 * this.gap;
    const length = tethers.length(h);
    if (length < tight && mayJoin(tethers, a, b, sizing.size) && this.merge(h)) return;
    if (!isFracture(mesh, h)) return;
    const [x, y] = [mesh.coords[2 * c], mesh.coords[2 * c + 1]];
    const share = footOnSegment(mesh.coords, a, b, x, y);
    if (share === 0 || share === 1 || sideOf(mesh, h, x, y) > tight * length || !mayJoin(tethers, c, a, sizing.size))
      return;
    if (Math.min(share, 1 - share) * length < 1.5 * tight) {
      this.merge(share < 0.5 ? previous(h) : next(h));
      return;
    }
    const foot = pointBetween(mesh.coords, a, b, share);
    const twin = mesh.twins[h];
    if (![next(h), previous(h), next(twin), previous(twin)].every((side) => sideOf(mesh, side, ...foot) > 0)) return;
    const v = splitEdge(mesh, h, share);
    this.changed.add(v);
    if (!this.merge(mesh.findEdge(v, c))) restoreAround(mesh, v);
  }
}

/** Whether merging two vertices makes no connection: one is on no fracture, or a short path joins them already. */
export function mayJoin(tethers: Tethers, v: Vertex, w: Vertex, size: number): boolean {
  const { mesh } = tethers;
  const sidesAt = (end: Vertex) =>
    spokesOf(mesh, end)
      .map((h) => mesh.edgeTags[h])
      .filter((tag) => tag < 0);
  for (const [plain, other] of [
    [v, w],
    [w, v],
  ]) {
    if (tethers.fractureDegree(plain) > 0) continue;
    // A fracture that reached a well would feed it.
    if (tethers.isWell(plain) && tethers.fractureDegree(other) > 0) return false;
    return sidesAt(plain).every((side) => sidesAt(other).includes(side));
  }
  const reached = new Map([[v, 0]]);
  const pending = [v];
  for (const at of pending) {
    for (const h of spokesOf(mesh, at)) {
      if (!isFracture(mesh, h)) continue;
      const path = (reached.get(at) as number) + tethers.length(h);
      if (path > 2 * size || path >= (reached.get(mesh.target(h)) ?? Infinity)) continue;
      if (mesh.target(h) === w) return true;
      reached.set(mesh.target(h), path);
      pending.push(mesh.target(h));
    }
  }
  return false;
}
