import { InputError } from '../../errors.js';
import { norm, type Point, pointAt, pointBetween } from '../../geometry/plane.js';
import { indices } from '../../lists.js';
import type { Rings } from '../../mesh/simplices.js';
import { Simplices } from '../../mesh/simplices.js';
import { centroidOf } from '../../mesh/triangle/centres.js';
import { NONE, triangleOf } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { GAUSS_RULES } from '../cut/quadrature.js';

/** A flow, given in one of two ways. */
export interface VelocityOptions {
  /** On tetrahedra it also gets z, and gives three components. */
  velocity?: (x: number, y: number, t: number, z?: number) => readonly number[];
  /** ψ, for the velocity (∂ψ/∂y, −∂ψ/∂x). Its fluxes have no divergence at all, so mass is kept to rounding. */
  stream?: (x: number, y: number, t: number) => number;
}

/** The faces of a median dual, one for each edge, and the fluxes through them. */
export abstract class DualFlow {
  /** Per vertex, as are the next four: the area or volume of its dual cell. */
  readonly areas: Float64Array;
  /** The sums of the fluxes into and out of each dual cell, without those through the border. */
  readonly inflows: Float64Array;
  readonly outflows: Float64Array;
  /** What enters and what leaves through the border. */
  readonly entering: Float64Array;
  readonly leaving: Float64Array;
  /** Two vertices per face, and the flux from the first to the second. */
  abstract readonly ends: Int32Array;
  abstract readonly fluxes: Float64Array;
  /** Per face: the other corners of the cells at its edge, with weights that sum to 1. */
  abstract readonly beside: Rings & { weights: Float64Array };

  constructor({ vertexCount, vertices, measures, corners }: Simplices) {
    const perVertex = () => new Float64Array(vertexCount);
    this.areas = perVertex();
    this.inflows = perVertex();
    this.outflows = perVertex();
    this.entering = perVertex();
    this.leaving = perVertex();
    for (let h = 0; h < vertices.length; h++) this.areas[vertices[h]] += measures[Math.floor(h / corners)] / corners;
  }

  /** Sets the fluxes for a time. Returns the largest fraction of a cell that flows in or out in unit time. */
  update(time: number): number {
    const { ends, fluxes, inflows, outflows, entering, leaving } = this;
    for (const sums of [inflows, outflows, entering, leaving]) sums.fill(0);
    this.findFluxes(time);
    for (let face = 0; face < fluxes.length; face++) {
      const up = fluxes[face] > 0 ? 2 * face : 2 * face + 1;
      outflows[ends[up]] += Math.abs(fluxes[face]);
      inflows[ends[up ^ 1]] += Math.abs(fluxes[face]);
    }
    const rateAt = (v: number) => Math.max(inflows[v] + entering[v], outflows[v] + leaving[v]) / this.areas[v] || 0;
    return this.areas.reduce((most, _, v) => Math.max(most, rateAt(v)), 0);
  }

  protected abstract findFluxes(time: number): void;

  protected addBorder(v: number, flux: number): void {
    (flux > 0 ? this.leaving : this.entering)[v] += Math.abs(flux);
  }
}

/** A face joins the centroids on both sides of its edge by way of the middle. */
export class TriangleFlow extends DualFlow {
  readonly ends: Int32Array;
  readonly fluxes: Float64Array;
  readonly beside: DualFlow['beside'];
  /** One half of each edge. */
  private readonly edges: Int32Array;
  private readonly across: Across;
  private readonly centroids: Point[];
  private readonly middles: Point[];

  constructor(
    private readonly mesh: Mesh,
    options: VelocityOptions,
  ) {
    super(new Simplices(mesh));
    this.across = fluxFunction(options);
    this.edges = indices(3 * mesh.triangleSlots).filter((h) => mesh.isFirstHalf(h));
    const count = this.edges.length;
    this.ends = new Int32Array(2 * count);
    this.fluxes = new Float64Array(count);
    this.centroids = Array.from({ length: mesh.triangleSlots }, (_, t) => centroidOf(mesh, t));
    this.middles = Array.from(this.edges, (h) => pointBetween(mesh.coords, mesh.origins[h], mesh.target(h), 0.5));
    this.beside = {
      starts: indices(count + 1).map((face) => 2 * face),
      entries: new Int32Array(2 * count),
      weights: new Float64Array(2 * count),
    };
    this.edges.forEach((h, face) => {
      const [x, y] = this.middles[face];
      const twin = mesh.twins[h];
      const reach = (half: number) =>
        half === NONE ? 0 : norm(this.centroids[triangleOf(half)][0] - x, this.centroids[triangleOf(half)][1] - y);
      const leftShare = reach(h) / (reach(h) + reach(twin));
      this.ends.set([mesh.origins[h], mesh.target(h)], 2 * face);
      this.beside.entries.set([mesh.apex(h), mesh.apex(twin === NONE ? h : twin)], 2 * face);
      this.beside.weights.set([leftShare, 1 - leftShare], 2 * face);
    });
  }

  protected findFluxes(time: number): void {
    const { mesh, across, centroids, entering, leaving } = this;
    this.edges.forEach((h, face) => {
      const [a, b, twin, middle] = [mesh.origins[h], mesh.target(h), mesh.twins[h], this.middles[face]];
      let flux = across(middle, centroids[triangleOf(h)], time);
      if (twin !== NONE) flux += across(centroids[triangleOf(twin)], middle, time);
      else {
        this.addBorder(a, across(pointAt(mesh.coords, a), middle, time));
        this.addBorder(b, across(middle, pointAt(mesh.coords, b), time));
      }
      if (!Number.isFinite(flux + entering[a] + entering[b] + leaving[a] + leaving[b]))
        throw new InputError(`the flow is not finite near (${middle.join(', ')}) at time ${time}`);
      this.fluxes[face] = flux;
    });
  }
}

/** The flux to the right of the way from p to q. */
type Across = (p: Point, q: Point, time: number) => number;

function fluxFunction({ velocity, stream }: VelocityOptions): Across {
  if (stream && !velocity) return (p, q, time) => stream(q[0], q[1], time) - stream(p[0], p[1], time);
  if (stream || !velocity) throw new InputError('give either a velocity or a stream function');
  return (p, q, time) => {
    const [dx, dy] = [q[0] - p[0], q[1] - p[1]];
    let flux = 0;
    for (const [fraction, weight] of GAUSS_RULES[1]) {
      const v = velocity(p[0] + fraction * dx, p[1] + fraction * dy, time);
      if (!v) throw new InputError(`the velocity must give [vx, vy], got ${v}`);
      flux += weight * (v[0] * dy - v[1] * dx);
    }
    return flux;
  };
}
