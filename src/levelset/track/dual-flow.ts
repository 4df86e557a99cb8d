import { InputError } from '../../errors.js';
import { norm, type Point, pointAt, pointBetween } from '../../geometry/plane.js';
import { indices } from '../../lists.js';
import { centroidOf } from '../../mesh/triangle/centres.js';
import { NONE, triangleOf } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { GAUSS_RULES } from '../cut/quadrature.js';
import { areaOf } from '../triangles.js';

/** A flow, given in one of two ways. */
export interface VelocityOptions {
  velocity?: (x: number, y: number, t: number) => readonly [number, number];
  /** ψ, for the velocity (∂ψ/∂y, −∂ψ/∂x). Its fluxes have no divergence at all, so mass is kept to rounding. */
  stream?: (x: number, y: number, t: number) => number;
}

/** The faces of the median dual of a triangle mesh, and the fluxes through them. */
export class DualFlow {
  /** Per vertex, as are the next three. */
  readonly areas: Float64Array;
  /** The sums of the fluxes into and out of each dual cell, without those through the border. */
  readonly inflows: Float64Array;
  readonly outflows: Float64Array;
  /** What enters and what leaves through the border. */
  readonly entering: Float64Array;
  readonly leaving: Float64Array;
  /** One half of each edge. Its face joins the centroids on both sides by way of its middle. */
  readonly edges: Int32Array;
  /** Per face, from the origin of its half-edge to the target. */
  readonly fluxes: Float64Array;
  /** Per face: the fraction of its length that lies in the triangle of its half-edge. */
  readonly leftShares: Float64Array;
  /** The flux to the right of the way from p to q. */
  private readonly across: (p: Point, q: Point, time: number) => number;
  private readonly centroids: Point[];
  private readonly middles: Point[];

  constructor(
    private readonly mesh: Mesh,
    options: VelocityOptions,
  ) {
    this.across = fluxFunction(options);
    const perVertex = () => new Float64Array(mesh.vertexSlots);
    this.areas = perVertex();
    this.inflows = perVertex();
    this.outflows = perVertex();
    this.entering = perVertex();
    this.leaving = perVertex();
    const halfEdges = indices(3 * mesh.triangleSlots);
    for (const h of halfEdges) this.areas[mesh.origins[h]] += areaOf(mesh, triangleOf(h)) / 3;
    this.edges = halfEdges.filter((h) => mesh.isFirstHalf(h));
    this.fluxes = new Float64Array(this.edges.length);
    this.centroids = Array.from({ length: mesh.triangleSlots }, (_, t) => centroidOf(mesh, t));
    this.middles = Array.from(this.edges, (h) => pointBetween(mesh.coords, mesh.origins[h], mesh.target(h), 0.5));
    this.leftShares = Float64Array.from(this.edges, (h, face) => {
      const [x, y] = this.middles[face];
      const reach = (half: number) =>
        half === NONE ? 0 : norm(this.centroids[triangleOf(half)][0] - x, this.centroids[triangleOf(half)][1] - y);
      return reach(h) / (reach(h) + reach(mesh.twins[h]));
    });
  }

  /** Sets the fluxes for a time. Returns the largest fraction of a cell that flows in or out in unit time. */
  update(time: number): number {
    const { mesh, across, centroids, inflows, outflows, entering, leaving } = this;
    for (const sums of [inflows, outflows, entering, leaving]) sums.fill(0);
    const addBorder = (v: number, flux: number) => {
      (flux > 0 ? leaving : entering)[v] += Math.abs(flux);
    };
    this.edges.forEach((h, face) => {
      const [a, b, twin, middle] = [mesh.origins[h], mesh.target(h), mesh.twins[h], this.middles[face]];
      let flux = across(middle, centroids[triangleOf(h)], time);
      if (twin !== NONE) flux += across(centroids[triangleOf(twin)], middle, time);
      else {
        addBorder(a, across(pointAt(mesh.coords, a), middle, time));
        addBorder(b, across(middle, pointAt(mesh.coords, b), time));
      }
      if (!Number.isFinite(flux + entering[a] + entering[b] + leaving[a] + leaving[b]))
        throw new InputError(`the flow is not finite near (${middle.join(', ')}) at time ${time}`);
      this.fluxes[face] = flux;
      outflows[flux > 0 ? a : b] += Math.abs(flux);
      inflows[flux > 0 ? b : a] += Math.abs(flux);
    });
    const rateAt = (v: number) => Math.max(inflows[v] + entering[v], outflows[v] + leaving[v]) / this.areas[v] || 0;
    return this.areas.reduce((most, _, v) => Math.max(most, rateAt(v)), 0);
  }
}

function fluxFunction({ velocity, stream }: VelocityOptions): DualFlow['across'] {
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
