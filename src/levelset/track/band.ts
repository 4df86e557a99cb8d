// A level set that is a distance only near its zero line, so that a step costs as much as the line is long.

import { pointBetween } from '../../geometry/plane.js';
import { indices } from '../../lists.js';
import { NONE, next, previous, type Triangle, triangleOf, type Vertex } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { SegmentIndex } from '../../spatial/segment-index.js';

/** The corners of the cut cells are ring 0. In a step the line crosses one ring at most. */
export const MOVED_RINGS = 2;
const RINGS = MOVED_RINGS + 1;
/** A corner of a cut cell keeps its value, and the line its place, while that is within this factor of its distance. */
const SLACK = 1.5;

/** The values of a level set, and the rings of vertices round its zero line. */
export class Band {
  /** Ring by ring. */
  vertices: Vertex[];
  /** Per vertex: its ring, or NONE. */
  readonly rings: Int8Array;
  /** Per vertex: the side of a square that is twice the mean triangle there. */
  readonly sizes: Float64Array;
  /** Per half-edge: the gradient of the barycentric coordinate of its origin. */
  readonly hats: Float64Array;
  private readonly gradients: Float64Array;

  constructor(
    readonly mesh: Mesh,
    readonly areas: Float64Array,
    readonly values: Float64Array,
  ) {
    const { coords, origins, vertexSlots } = mesh;
    this.vertices = [...indices(vertexSlots)].filter((v) => mesh.outgoing[v] !== NONE);
    this.rings = new Int8Array(vertexSlots);
    this.gradients = new Float64Array(2 * vertexSlots);
    this.hats = new Float64Array(6 * areas.length);
    const [sums, counts] = [new Float64Array(vertexSlots), new Float64Array(vertexSlots)];
    for (let h = 0; h < 3 * areas.length; h++) {
      const [b, c, twice] = [2 * origins[next(h)], 2 * origins[previous(h)], 2 * areas[triangleOf(h)]];
      this.hats[2 * h] = (coords[b + 1] - coords[c + 1]) / twice;
      this.hats[2 * h + 1] = (coords[c] - coords[b]) / twice;
      sums[origins[h]] += twice;
      counts[origins[h]]++;
    }
    this.sizes = sums.map((sum, v) => Math.sqrt(sum / counts[v]));
  }

  /** The linear interpolant of a vertex table at a point of `t`. */
  blend(table: Float64Array, t: Triangle, weights: Float64Array): number {
    const { origins } = this.mesh;
    return (
      weights[0] * table[origins[3 * t]] +
      weights[1] * table[origins[3 * t + 1]] +
      weights[2] * table[origins[3 * t + 2]]
    );
  }

  /** The level set at a point of `t`, by half of each corner's Taylor term. It is exact for a quadratic. */
  quadraticAt(t: Triangle, weights: Float64Array): number {
    const { values, gradients } = this;
    const { coords, origins } = this.mesh;
    let sum = this.blend(values, t, weights);
    for (let k = 0; k < 3; k++) {
      const a = 2 * origins[3 * t + k];
      const b = 2 * origins[next(3 * t + k)];
      if (this.rings[a >> 1] === NONE || this.rings[b >> 1] === NONE) continue;
      const bend =
        (gradients[a] - gradients[b]) * (coords[b] - coords[a]) +
        (gradients[a + 1] - gradients[b + 1]) * (coords[b + 1] - coords[a + 1]);
      sum += (weights[k] * weights[(k + 1) % 3] * bend) / 2;
    }
    return sum;
  }

  /** Averages the gradients of the band's triangles at its vertices, for `quadraticAt`. */
  recoverGradients(): void {
    const { mesh, values, hats, areas, rings } = this;
    for (const v of this.vertices) {
      let x = 0;
      let y = 0;
      let sum = 0;
      for (let first = mesh.firstAround(v), h = first; h !== NONE; h = mesh.nextAround(h, first)) {
        if (rings[mesh.target(h)] === NONE || rings[mesh.apex(h)] === NONE) continue;
        const area = areas[triangleOf(h)];
        const toTarget = area * (values[mesh.target(h)] - values[v]);
        const toApex = area * (values[mesh.apex(h)] - values[v]);
        x += toTarget * hats[2 * next(h)] + toApex * hats[2 * previous(h)];
        y += toTarget * hats[2 * next(h) + 1] + toApex * hats[2 * previous(h) + 1];
        sum += area;
      }
      this.gradients[2 * v] = x / sum;
      this.gradients[2 * v + 1] = y / sum;
    }
  }

  /** Lets `rebuild` look at a vertex whose value was changed from outside. */
  include(v: Vertex): void {
    if (this.rings[v] !== NONE) return;
    this.rings[v] = RINGS;
    this.vertices.push(v);
  }

  /** Finds the zero line and the rings round it, and gives their vertices their distance. Returns that line. */
  rebuild(): SegmentIndex {
    const { mesh, values, rings } = this;
    const old = this.vertices;
    const vertices: Vertex[] = [];
    const add = (v: Vertex, ring: number) => {
      if (rings[v] !== NONE) return;
      rings[v] = ring;
      vertices.push(v);
    };
    const points: number[] = [];
    const cut = this.cutCorners();
    for (const v of old) rings[v] = NONE;
    for (const h of cut) {
      const lone = mesh.origins[h];
      add(lone, 0);
      for (const other of [mesh.target(h), mesh.apex(h)]) {
        add(other, 0);
        points.push(...pointBetween(mesh.coords, lone, other, values[lone] / (values[lone] - values[other])));
      }
    }
    for (let i = 0; i < vertices.length && rings[vertices[i]] < RINGS; i++) {
      const v = vertices[i];
      for (let first = mesh.firstAround(v), h = first; h !== NONE; h = mesh.nextAround(h, first)) {
        add(mesh.target(h), rings[v] + 1);
        add(mesh.apex(h), rings[v] + 1);
      }
    }
    this.vertices = vertices;
    const line = new SegmentIndex(points, indices(points.length / 2));
    for (const v of vertices) this.redistance(v, line);
    for (const v of old) if (rings[v] === NONE) values[v] = (values[v] < 0 ? -RINGS : RINGS) * this.sizes[v];
    return line;
  }

  redistance(v: Vertex, line: SegmentIndex): void {
    const { values, mesh } = this;
    const gap = line.distance(mesh.coords[2 * v], mesh.coords[2 * v + 1]);
    const kept = this.rings[v] === 0 ? Math.max(gap / SLACK, Math.min(gap * SLACK, Math.abs(values[v]))) : gap;
    values[v] = values[v] < 0 ? -Math.max(kept, Number.MIN_VALUE) : kept;
  }

  /** The area in which the level set is negative. */
  areaInside(): number {
    return this.areas.reduce((sum, area, t) => sum + area * this.shareInside(t), 0);
  }

  shareInside(t: Triangle): number {
    const { mesh, values } = this;
    const h = this.loneCorner(t);
    if (h === NONE) return +(values[mesh.origins[3 * t]] < 0);
    const lone = values[mesh.origins[h]];
    const share = (lone / (lone - values[mesh.target(h)])) * (lone / (lone - values[mesh.apex(h)]));
    return lone < 0 ? share : 1 - share;
  }

  /** For each cut triangle at the band, the half-edge from the corner that is alone on its side. */
  private cutCorners(): Set<number> {
    const { mesh, values } = this;
    const found = new Set<number>();
    for (const v of this.vertices) {
      const isInside = values[v] < 0;
      for (let first = mesh.firstAround(v), h = first; h !== NONE; h = mesh.nextAround(h, first))
        if (values[mesh.target(h)] < 0 !== isInside || values[mesh.apex(h)] < 0 !== isInside)
          found.add(this.loneCorner(triangleOf(h)));
    }
    return found;
  }

  private loneCorner(t: Triangle): number {
    const { values } = this;
    const { origins } = this.mesh;
    const a = values[origins[3 * t]] < 0;
    const b = values[origins[3 * t + 1]] < 0;
    const c = values[origins[3 * t + 2]] < 0;
    return a === b ? (b === c ? NONE : 3 * t + 2) : 3 * t + +(a === c);
  }
}
