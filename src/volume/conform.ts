// Makes segments and triangles part of a mesh by splitting the faces and edges that they cross, so it does not matter
// if they cross each other. As in Hu et al., "Fast tetrahedral meshing in the wild" (2020), a vertex that is nearly
// on one counts as on it, and a split that would invert a cell is not made: the mesh stays valid, and the triangle waits.

import { orient3 } from '../geometry/predicates3.js';
import { crossProduct, dotRows, normalAt, point3At, squaredDistanceAt } from '../geometry/space.js';
import { blendValues } from '../mesh/attributes.js';
import { collapse, planEdgeSplit, planFaceSplit, Replacement, vertexBetween } from '../mesh/tet/edits.js';
import { faceCorner, type HalfFace, type Tet } from '../mesh/tet/handles.js';
import type { TetMesh } from '../mesh/tet/mesh.js';
import { Ball, Shell } from '../mesh/tet/stars.js';
import { NONE, type Vertex } from '../mesh/triangle/handles.js';

/** The faces found must cover a triangle to this share of its area, beside what snapping explains. */
const COVER = 1e-6;
/** As a share of the snap distance. */
const NUDGE = 0.1;
/** A step that only clears the way, or fails and thickens a cell, is followed by another try. */
const MOST_STALLS = 8;
/** Along a cell that is nearly flat, rounding makes each cut cross the way again just ahead. So many cuts that each gain less than this share of the way are such a crawl. */
const [MOST_CRAWLS, CRAWL] = [100, 1e-4];

export class Conformer {
  /** The Steiner points that were added. */
  readonly added: Vertex[] = [];
  private readonly ball: Ball;
  private readonly otherBall: Ball;
  private readonly shell: Shell;
  private readonly edit: Replacement;
  private readonly normal = new Float64Array(3);
  private readonly scratch = new Float64Array(3);
  private readonly arms = [0, 1, 2].map(() => new Float64Array(3));
  /** The triangle being inserted. */
  private corners: Vertex[] = [];

  /** `snap` is the distance within which a vertex is on a segment or a plane. */
  constructor(
    private readonly mesh: TetMesh,
    public snap: number,
  ) {
    this.ball = new Ball(mesh);
    this.otherBall = new Ball(mesh);
    this.shell = new Shell(mesh);
    this.edit = new Replacement(mesh);
  }

  /** The vertices along the segment from a to b, each joined to the next by an edge; nothing if a split failed. */
  trace(a: Vertex, b: Vertex): Vertex[] | undefined {
    const chain = [a];
    for (let v = a, stalls = 0, crawls = 0; v !== b; ) {
      const { ring, ringCount } = this.ball.gather(v).gatherRing();
      const reached = this.along(a, b, v);
      let [next, least] = [NONE, 1];
      for (let i = 0; i < ringCount && next !== b; i++) {
        const share = this.along(a, b, ring[i]);
        if (ring[i] === b || (share > reached && share < least && this.offSegment(a, b, ring[i], share) <= this.snap))
          [next, least] = [ring[i], share];
      }
      v = next === NONE ? this.pierce(v, b) : next;
      const isAhead = v !== NONE && (v === b || this.along(a, b, v) > reached);
      if (isAhead && next === NONE && this.along(a, b, v) - reached < CRAWL && ++crawls > MOST_CRAWLS) return undefined;
      if (isAhead) chain.push(v);
      else if (++stalls > MOST_STALLS) return undefined;
      else v = chain[chain.length - 1];
    }
    return chain;
  }

  /** Tags the faces that make up triangle abc, unless they have a tag. Returns whether they cover it. */
  insert(a: Vertex, b: Vertex, c: Vertex, patch: number): boolean {
    const { mesh, ball, normal } = this;
    const whole = ball.gather(a).faceWith(b, c);
    if (whole !== NONE) {
      mesh.markFace(whole, mesh.patches[whole] || patch);
      return true;
    }
    this.corners = [a, b, c];
    const area = normalAt(mesh.coords, a, b, c, normal);
    /** The vertices on the triangle, each with a bit for every side that it is on. */
    const sides = new Map<Vertex, number>();
    let perimeter = 0;
    for (let k = 0; k < 3; k++) {
      const [from, to] = [this.corners[k], this.corners[(k + 1) % 3]];
      // Always the same way, so that both triangles at an edge find the same vertices.
      const chain = this.trace(Math.min(from, to), Math.max(from, to));
      if (!chain) return false;
      for (const v of chain) sides.set(v, (sides.get(v) ?? 0) | (1 << k));
      perimeter += Math.sqrt(squaredDistanceAt(mesh.coords, from, to));
    }
    for (const v of sides.keys()) while (this.cutNear(v, sides));
    let covered = 0;
    for (const v of sides.keys()) covered += this.tagAt(v, sides, patch);
    return Math.abs(covered - area) <= COVER * area + 4 * this.snap * perimeter;
  }

  /** Adds the neighbours of `v` that are on the triangle, and splits one edge that passes through it, if it can. */
  private cutNear(v: Vertex, sides: Map<Vertex, number>): boolean {
    const { faces, count } = this.ball.gather(v);
    const heightOf = (w: Vertex) => (sides.has(w) ? 0 : this.heightOf(w));
    for (let i = 0; i < count; i++) {
      for (let j = 0; j < 3; j++) {
        const p = faceCorner(this.mesh.corners, faces[i], j);
        const q = faceCorner(this.mesh.corners, faces[i], (j + 1) % 3);
        const above = heightOf(p);
        if (Math.abs(above) <= this.snap && !sides.has(p) && this.isWithin(p, p, 0)) sides.set(p, 0);
        if (above <= this.snap) continue;
        const below = heightOf(q);
        if (below >= -this.snap || !this.isWithin(p, q, above / (above - below))) continue;
        const made = this.splitEdge(faces[i] >> 2, p, q, above / (above - below));
        if (made === NONE) continue;
        sides.set(made, 0);
        return true;
      }
    }
    return false;
  }

  /** Tags the faces on the triangle whose least corner is `v`, and returns twice their area as seen along the normal. */
  private tagAt(v: Vertex, sides: Map<Vertex, number>, patch: number): number {
    const { mesh, scratch, normal } = this;
    const { corners, patches, coords } = mesh;
    const { faces, count } = this.ball.gather(v);
    let area = 0;
    for (let i = 0; i < count; i++) {
      for (let j = 1; j < 4; j++) {
        const h = faces[i] ^ j;
        // Only the faces under a cell that is above, so that a flat cell in the plane does not make two layers.
        if (sides.has(corners[h])) continue;
        const [p, q, r] = [0, 1, 2].map((k) => faceCorner(corners, h, k));
        if (Math.min(p, q, r) !== v || !sides.has(p) || !sides.has(q) || !sides.has(r)) continue;
        if ((sides.get(p) as number) & (sides.get(q) as number) & (sides.get(r) as number)) continue;
        const seen = -normalAt(coords, p, q, r, scratch) * dotRows(scratch, 0, normal, 0);
        if (!(seen > 0)) continue;
        area += seen;
        mesh.markFace(h, patches[h] || patch);
      }
    }
    return area;
  }

  /** Splits what the way from `v` to `goal` meets first, and returns the vertex there, or NONE. */
  private pierce(v: Vertex, goal: Vertex): Vertex {
    const { coords, corners } = this.mesh;
    const { faces, count } = this.ball;
    // Edges first: a way that runs along a flat cell meets its faces nowhere in particular.
    let met = { way: 1, share: 0, t: NONE, p: NONE, q: NONE };
    for (let i = 0; i < 3 * count; i++) {
      const h = faces[(i / 3) | 0];
      const [p, q] = [faceCorner(corners, h, i % 3), faceCorner(corners, h, (i + 1) % 3)];
      const crossing = this.crossing(v, goal, p, q);
      if (crossing && crossing.way < met.way) met = { ...crossing, t: h >> 2, p, q };
    }
    if (met.t !== NONE) return this.mergedIfNear(this.splitEdge(met.t, met.p, met.q, met.share), [v, met.p, met.q]);
    for (let i = 0; i < count; i++) {
      const p = faceCorner(corners, faces[i], 0);
      const q = faceCorner(corners, faces[i], 1);
      const r = faceCorner(corners, faces[i], 2);
      const wp = orient3(coords, v, q, r, goal);
      const wq = wp < 0 ? -1 : orient3(coords, v, r, p, goal);
      const wr = wq < 0 ? -1 : orient3(coords, v, p, q, goal);
      if (wr >= 0)
        return this.splitFaceAt(
          faces[i],
          [p, q, r],
          [wp, wq, wr].map((w) => w / (wp + wq + wr)),
        );
    }
    return NONE;
  }

  /** A new vertex, or the old one within the snap distance of it into which it could be collapsed. */
  private mergedIfNear(made: Vertex, others: Vertex[]): Vertex {
    const { mesh, otherBall } = this;
    const near =
      made === NONE ? undefined : others.find((v) => squaredDistanceAt(mesh.coords, v, made) < 4 * this.snap ** 2);
    if (near === undefined || !this.isValidAt(otherBall.gather(made), near)) return made;
    collapse(mesh, otherBall, near);
    this.added.pop();
    return near;
  }

  private splitFaceAt(h: HalfFace, [p, q, r]: Vertex[], weights: number[]): Vertex {
    const { mesh } = this;
    const [x, y, z] = [0, 1, 2].map((k) => {
      const base = mesh.coords[3 * p + k];
      return base + weights[1] * (mesh.coords[3 * q + k] - base) + weights[2] * (mesh.coords[3 * r + k] - base);
    });
    if (!Number.isFinite(x)) return NONE;
    const v = mesh.addVertex(x, y, z);
    blendValues(mesh.vertexAttributes, v, p, q, r, weights[1], weights[2]);
    planFaceSplit(this.edit, h, v);
    return this.commit(v);
  }

  /** If the way from a to b passes edge pq within the snap distance: at what share of each. */
  private crossing(a: Vertex, b: Vertex, p: Vertex, q: Vertex): { way: number; share: number } | undefined {
    const { coords } = this.mesh;
    const [along, edge, between] = this.arms;
    for (let k = 0; k < 3; k++) {
      along[k] = coords[3 * b + k] - coords[3 * a + k];
      edge[k] = coords[3 * q + k] - coords[3 * p + k];
      between[k] = coords[3 * p + k] - coords[3 * a + k];
    }
    const normal = crossProduct(along, edge);
    const squared = tripleOf(along, edge, normal);
    if (!(tripleOf(along, edge, between) ** 2 < this.snap * this.snap * squared)) return undefined;
    const [way, share] = [tripleOf(between, edge, normal) / squared, tripleOf(between, along, normal) / squared];
    return way > 0 && share > 0 && share < 1 ? { way, share } : undefined;
  }

  private splitEdge(t: Tet, a: Vertex, b: Vertex, share: number): Vertex {
    const v = vertexBetween(this.mesh, a, b, share);
    planEdgeSplit(this.edit, this.shell.gather(t, a, b), v);
    if (this.commit(v) === NONE) return NONE;
    this.mesh.lines.split(a, b, v);
    return v;
  }

  private commit(v: Vertex): Vertex {
    const flat = this.edit.firstInvalid();
    if (flat === NONE) {
      this.edit.commit();
      this.added.push(v);
      return v;
    }
    this.edit.cancel();
    this.mesh.releaseVertex(v);
    this.thicken(flat);
    return NONE;
  }

  /** Lifts a corner of a cell that is too flat to be split, by less than the snap distance, so that the next try succeeds. */
  private thicken(t: Tet): void {
    const { mesh, scratch, otherBall } = this;
    const { coords, corners } = mesh;
    for (let h = 4 * t; h < 4 * t + 4; h++) {
      const v = corners[h];
      if (mesh.pins[v] !== 0) continue;
      const home = point3At(coords, v);
      normalAt(coords, faceCorner(corners, h, 0), faceCorner(corners, h, 1), faceCorner(corners, h, 2), scratch);
      for (let k = 0; k < 3; k++) coords[3 * v + k] -= NUDGE * this.snap * scratch[k];
      if (this.isValidAt(otherBall.gather(v), v)) return;
      coords.set(home, 3 * v);
    }
  }

  /** Whether the cells of a ball are valid with `centre` for their centre, but for those that have it already. */
  private isValidAt(ball: Ball, centre: Vertex): boolean {
    const { coords, corners } = this.mesh;
    return ball.faces.subarray(0, ball.count).every((h) => {
      const [a, b, c] = [0, 1, 2].map((k) => faceCorner(corners, h, k));
      return a === centre || b === centre || c === centre || orient3(coords, a, b, c, centre) < 0;
    });
  }

  /** The share of the way from a to b at which `v` is. */
  private along(a: Vertex, b: Vertex, v: Vertex): number {
    const { coords } = this.mesh;
    let dot = 0;
    for (let k = 0; k < 3; k++)
      dot += (coords[3 * v + k] - coords[3 * a + k]) * (coords[3 * b + k] - coords[3 * a + k]);
    return dot / squaredDistanceAt(coords, a, b);
  }

  private offSegment(a: Vertex, b: Vertex, v: Vertex, share: number): number {
    const { coords } = this.mesh;
    let squared = 0;
    for (let k = 0; k < 3; k++)
      squared += (coords[3 * v + k] - coords[3 * a + k] - share * (coords[3 * b + k] - coords[3 * a + k])) ** 2;
    return Math.sqrt(squared);
  }

  private heightOf(v: Vertex): number {
    const { coords } = this.mesh;
    let height = 0;
    for (let k = 0; k < 3; k++) height += this.normal[k] * (coords[3 * v + k] - coords[3 * this.corners[0] + k]);
    return height;
  }

  /** Whether the point at a share of the way from p to q lies over the triangle. */
  private isWithin(p: Vertex, q: Vertex, share: number): boolean {
    const { normal, corners } = this;
    const { coords } = this.mesh;
    for (let side = 0; side < 3; side++) {
      const from = 3 * corners[side];
      const to = 3 * corners[(side + 1) % 3];
      let inward = 0;
      for (let k = 0; k < 3; k++) {
        const [i, j] = [(k + 1) % 3, (k + 2) % 3];
        const across =
          normal[i] * (coords[to + j] - coords[from + j]) - normal[j] * (coords[to + i] - coords[from + i]);
        inward += across * (coords[3 * p + k] - coords[from + k] + share * (coords[3 * q + k] - coords[3 * p + k]));
      }
      if (!(inward > 0)) return false;
    }
    return true;
  }
}

function tripleOf(first: Float64Array, second: Float64Array, third: ArrayLike<number>): number {
  return (
    (first[1] * second[2] - first[2] * second[1]) * third[0] +
    (first[2] * second[0] - first[0] * second[2]) * third[1] +
    (first[0] * second[1] - first[1] * second[0]) * third[2]
  );
}
