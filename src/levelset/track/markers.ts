// The marker particles of Enright's method, as in section 4 of Kamran, Rossi and Oñate, "A locally extended finite
// element method for the simulation of multi-fluid flows using the Particle Level Set method" (2015). Unlike
// there, a particle has escaped once its centre is on the wrong side, and its radius never changes: adjusting it to
// the level set hands that one's errors on to the particles.

import { norm } from '../../geometry/plane.js';
import { NONE, type Triangle, triangleOf, type Vertex } from '../../mesh/triangle/handles.js';
import type { Band } from './band.js';
import type { Streamlines } from './streamlines.js';

/** A particle's radius is its distance from the line when it is seeded, between these shares of the local size. */
const LEAST_RADIUS = 0.02;
const MOST_RADIUS = 0.5;
/** A cell keeps at most so many times the particles that it is seeded with, besides those that have escaped. */
const CROWD = 4;
/** The steps of a sequence that covers the unit square evenly: 1/g and 1/g² for the plastic number g. */
const STRIDES = [0.7548776662466927, 0.5698402909980532];

/** Discs on either side of a zero line, which the flow carries without the smearing that the level set suffers. */
export class Markers {
  readonly xs: number[] = [];
  readonly ys: number[] = [];
  /** Negative inside. */
  readonly radii: number[] = [];
  private readonly cells: Triangle[] = [];
  private drawn = 0;
  /** Per vertex: the level set as the particles outside and those inside would have it; NaN between corrections. */
  private readonly raised: Float64Array;
  private readonly lowered: Float64Array;

  constructor(
    private readonly band: Band,
    private readonly paths: Streamlines,
    private readonly perCell: number,
  ) {
    this.raised = new Float64Array(band.values.length).fill(Number.NaN);
    this.lowered = this.raised.slice();
  }

  add(x: number, y: number, radius: number, t: Triangle): void {
    this.xs.push(x);
    this.ys.push(y);
    this.radii.push(radius);
    this.cells.push(t);
  }

  /** Those that leave the mesh are dropped. */
  advect(step: number): void {
    const { xs, ys, cells, paths } = this;
    this.keep((p) => {
      cells[p] = paths.follow(xs[p], ys[p], cells[p], step);
      xs[p] = paths.x;
      ys[p] = paths.y;
      return !paths.hasLeft;
    });
  }

  /** Equation 11 and the merging rule after it. Returns the number of escaped particles. */
  correct(): number {
    const { xs, ys, radii, cells, band, raised, lowered } = this;
    const { values, mesh } = band;
    const touched: Vertex[] = [];
    let escaped = 0;
    for (let p = 0; p < xs.length; p++) {
      if (!this.hasEscaped(p)) continue;
      escaped++;
      for (let h = 3 * cells[p]; h < 3 * cells[p] + 3; h++) {
        const v = mesh.origins[h];
        if (Number.isNaN(raised[v])) {
          raised[v] = lowered[v] = values[v];
          touched.push(v);
        }
        const gap = norm(mesh.coords[2 * v] - xs[p], mesh.coords[2 * v + 1] - ys[p]);
        if (radii[p] > 0) raised[v] = Math.max(raised[v], radii[p] - gap);
        else lowered[v] = Math.min(lowered[v], radii[p] + gap);
      }
    }
    for (const v of touched) {
      values[v] = Math.abs(raised[v]) <= Math.abs(lowered[v]) ? raised[v] : lowered[v];
      raised[v] = Number.NaN;
      band.include(v);
    }
    return escaped;
  }

  /** Fills up the cells at the line, but none in which a particle says that the line is wrong. */
  reseed(): void {
    const { band, cells, perCell } = this;
    const { mesh, rings } = band;
    const counts = new Map<Triangle, number>();
    const doubted = new Set<Vertex>();
    this.keep((p) => {
      const t = cells[p];
      const count = (counts.get(t) ?? 0) + 1;
      counts.set(t, count);
      if (this.hasEscaped(p)) {
        for (let h = 3 * t; h < 3 * t + 3; h++) doubted.add(mesh.origins[h]);
        return true;
      }
      return rings[mesh.origins[3 * t]] !== NONE && count <= CROWD * perCell;
    });
    const isOpen = (v: Vertex) => rings[v] === 0 && !doubted.has(v);
    for (const v of band.vertices) {
      for (let first = mesh.firstAround(v), h = first; h !== NONE; h = mesh.nextAround(h, first)) {
        if (h % 3 > 0 || !isOpen(v) || !isOpen(mesh.target(h)) || !isOpen(mesh.apex(h))) continue;
        const count = counts.get(triangleOf(h)) ?? 0;
        if (count < perCell / 2) for (let i = count; i < perCell; i++) this.seed(triangleOf(h));
      }
    }
  }

  private seed(t: Triangle): void {
    const { coords, origins } = this.band.mesh;
    this.drawn++;
    const [r, s] = STRIDES.map((stride) => (this.drawn * stride) % 1);
    const [u, w] = r + s > 1 ? [1 - r, 1 - s] : [r, s];
    const [a, b, c] = [0, 1, 2].map((k) => 2 * origins[3 * t + k]);
    const [x, y] = [0, 1].map(
      (k) => coords[a + k] + u * (coords[b + k] - coords[a + k]) + w * (coords[c + k] - coords[a + k]),
    );
    const value = this.band.blend(this.band.values, this.paths.locate(x, y, t), this.paths.weights);
    const size = this.band.sizes[origins[3 * t]];
    if (Math.abs(value) >= LEAST_RADIUS * size)
      this.add(x, y, Math.sign(value) * Math.min(Math.abs(value), MOST_RADIUS * size), t);
  }

  private hasEscaped(p: number): boolean {
    const { band, paths } = this;
    const t = paths.locate(this.xs[p], this.ys[p], this.cells[p]);
    return band.blend(band.values, t, paths.weights) < 0 !== this.radii[p] < 0;
  }

  private keep(test: (p: number) => boolean): void {
    const { xs, ys, radii, cells } = this;
    let kept = 0;
    for (let p = 0; p < xs.length; p++) {
      if (!test(p)) continue;
      xs[kept] = xs[p];
      ys[kept] = ys[p];
      radii[kept] = radii[p];
      cells[kept++] = cells[p];
    }
    xs.length = ys.length = radii.length = cells.length = kept;
  }
}
