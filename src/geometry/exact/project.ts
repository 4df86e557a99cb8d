// Orthogonal projection onto exact curves and surfaces. Points are moved in place.
import { dotRows, normalise } from '../space.js';
import { Evaluator } from './evaluate.js';
import type { AnalyticSurface, ExactCurve, ExactSurface, SweptSurface } from './shapes.js';

const MOST_STEPS = 12;
/** A foot is good once it is off by less than this fraction of the distance, which is then right to 0.1%. */
const SKEW = 0.04;

export class Projector extends Evaluator {
  private readonly frame = new Float64Array(9);
  /** The way from the foot to the point, and then the best foot and normal so far. */
  private readonly way = new Float64Array(9);

  /** A foot that is off by less than `precision` along the curve or surface is good too. It is on it in any case. */
  constructor(private readonly precision: number) {
    super();
  }

  /** By Gauss–Newton steps from parameter `t`, within a range. */
  ontoCurve(curve: ExactCurve, point: Float64Array, t: number, low: number, high: number): void {
    const { frame, way } = this;
    let least = Infinity;
    for (let step = 0, at = t; step < MOST_STEPS; step++) {
      this.curve(curve, at, frame);
      for (let k = 0; k < 3; k++) way[k] = point[k] - frame[k];
      const squared = dotRows(way, 0, way, 0);
      if (!(squared < least)) break;
      least = squared;
      for (let k = 0; k < 3; k++) way[3 + k] = frame[k];
      const along = dotRows(way, 0, frame, 1);
      const move = along / dotRows(frame, 1, frame, 1);
      if (!this.isOff(move * along, squared)) break;
      at = Math.max(low, Math.min(high, at + move));
    }
    if (least < Infinity) for (let k = 0; k < 3; k++) point[k] = way[3 + k];
  }

  /**
   * Sets the unit normal too, up to a sign that is the same all over a face; at a pole or an apex it is zero.
   * A swept surface is searched from `uv`, within `bounds`: the least u and v, and then the greatest.
   */
  ontoSurface(
    surface: ExactSurface,
    point: Float64Array,
    normal: Float64Array,
    uv: Float64Array,
    bounds: ArrayLike<number>,
  ): void {
    if (surface.kind === 'plane' || surface.kind === 'cone' || surface.kind === 'torus')
      ontoAnalytic(surface, point, normal);
    else {
      this.ontoSwept(surface, point, normal, uv, bounds);
      if (surface.offset) for (let k = 0; k < 3; k++) point[k] += surface.offset * normal[k];
    }
  }

  private isOff(squaredMove: number, squaredDistance: number): boolean {
    return squaredMove > SKEW * SKEW * squaredDistance && squaredMove > this.precision * this.precision;
  }

  private ontoSwept(
    surface: SweptSurface & { offset?: number },
    point: Float64Array,
    normal: Float64Array,
    uv: Float64Array,
    bounds: ArrayLike<number>,
  ): void {
    const { frame, way } = this;
    let u = uv[0];
    let v = uv[1];
    let least = Infinity;
    for (let step = 0, failures = 0; step < MOST_STEPS && failures < 4; step++) {
      this.surface(surface, u, v, frame);
      for (let k = 0; k < 3; k++) way[k] = point[k] - frame[k];
      const squared = dotRows(way, 0, way, 0);
      if (!(squared < least)) {
        // The step was too long for the curvature.
        u = (u + uv[0]) / 2;
        v = (v + uv[1]) / 2;
        failures++;
        continue;
      }
      least = squared;
      uv[0] = u;
      uv[1] = v;
      for (let k = 0; k < 3; k++) {
        way[3 + k] = frame[k];
        normal[k] =
          frame[3 + ((k + 1) % 3)] * frame[6 + ((k + 2) % 3)] - frame[3 + ((k + 2) % 3)] * frame[6 + ((k + 1) % 3)];
      }
      const spanU = bounds[2] - bounds[0];
      const spanV = bounds[3] - bounds[1];
      const size = dotRows(frame, 1, frame, 1) * spanU * spanU + dotRows(frame, 2, frame, 2) * spanV * spanV;
      // At a pole one derivative vanishes, which the damping makes up for.
      if (normalise(normal) * spanU * spanV < 1e-9 * size) normal.fill(0);
      const uu = dotRows(frame, 1, frame, 1) + (1e-14 * size) / (spanU * spanU);
      const vv = dotRows(frame, 2, frame, 2) + (1e-14 * size) / (spanV * spanV);
      const mixed = dotRows(frame, 1, frame, 2);
      const alongU = dotRows(way, 0, frame, 1);
      const alongV = dotRows(way, 0, frame, 2);
      const moveU = (vv * alongU - mixed * alongV) / (uu * vv - mixed * mixed);
      const moveV = (uu * alongV - mixed * alongU) / (uu * vv - mixed * mixed);
      if (!this.isOff(moveU * alongU + moveV * alongV, surface.offset ? 0 : squared)) break;
      u = Math.max(bounds[0], Math.min(bounds[2], u + moveU));
      v = Math.max(bounds[1], Math.min(bounds[3], v + moveV));
    }
    if (least === Infinity) normal.fill(0);
    else for (let k = 0; k < 3; k++) point[k] = way[3 + k];
  }
}

/** All but the plane are turned about their axis, so the foot is that on a line or circle in the plane through it. */
function ontoAnalytic(surface: AnalyticSurface, point: Float64Array, normal: Float64Array): void {
  const { origin, axis } = surface;
  let height = 0;
  for (let k = 0; k < 3; k++) height += (point[k] - origin[k]) * axis[k];
  if (surface.kind === 'plane') {
    for (let k = 0; k < 3; k++) {
      point[k] -= height * axis[k];
      normal[k] = axis[k];
    }
    return;
  }
  for (let k = 0; k < 3; k++) normal[k] = point[k] - origin[k] - height * axis[k];
  const radius = normalise(normal);
  let distance = Infinity;
  let outward = 0;
  let upward = 0;
  // The profile may lie across the axis, as on the far nappe of a cone or the inside of a spindle torus.
  for (let side = 1; side >= -1; side -= 2) {
    const across = side * radius - (surface.kind === 'cone' ? surface.radius : surface.major);
    const reach = surface.kind === 'cone' ? 0 : Math.sqrt(across * across + height * height);
    const signed = surface.kind === 'cone' ? across * surface.cosine - height * surface.sine : reach - surface.minor;
    if (!(Math.abs(signed) < Math.abs(distance))) continue;
    distance = signed;
    outward = side * (surface.kind === 'cone' ? surface.cosine : across / reach || 0);
    upward = surface.kind === 'cone' ? -surface.sine : height / reach || 0;
  }
  const isApex = surface.kind === 'cone' && radius <= 1e-9 * (Math.abs(height) + surface.radius);
  for (let k = 0; k < 3; k++) {
    normal[k] = isApex ? 0 : outward * normal[k] + upward * axis[k];
    point[k] -= distance * normal[k];
  }
}
