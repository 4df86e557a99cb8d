// Paths through a velocity that is linear on each triangle, and frozen for the length of a step.

import { InputError } from '../../errors.js';
import { pointAt } from '../../geometry/plane.js';
import { NONE, next, type Triangle, type Vertex } from '../../mesh/triangle/handles.js';
import { walk } from '../../mesh/triangle/locate.js';
import type { Band } from './band.js';
import type { VelocityOptions } from './dual-flow.js';

/** A flow, given in one of three ways. */
export interface VertexFlowOptions extends Pick<VelocityOptions, 'stream'> {
  /** A function, or x and y for each vertex, as a solver has them. */
  velocity?: VelocityOptions['velocity'] | ArrayLike<number>;
  /** The flow does not change in time, so it is evaluated only once. Default false, unless it is a list. */
  steady?: boolean;
}

/** The step of the differences of a stream function, as a share of the local size. */
const DIFFERENCE = 1e-3;

/** Follows points. The velocity is evaluated only at the vertices that a path comes by. */
export class Streamlines {
  readonly isSteady: boolean;
  /** Where the last path ended. */
  x = 0;
  y = 0;
  readonly weights = new Float64Array(3);
  /** Whether it ended beyond the border. Then `weights` are those of a point on the border near by. */
  hasLeft = false;
  private time = Number.NaN;
  private readonly evaluate: (v: Vertex, time: number) => readonly number[];
  private readonly vx: Float64Array;
  private readonly vy: Float64Array;
  /** Per vertex: the time of its velocity. */
  private readonly times: Float64Array;

  constructor(
    private readonly band: Band,
    options: VertexFlowOptions,
  ) {
    const { vertexSlots } = band.mesh;
    this.evaluate = velocityFunction(band, options);
    this.isSteady = options.steady === true || typeof options.velocity === 'object';
    this.vx = new Float64Array(vertexSlots);
    this.vy = new Float64Array(vertexSlots);
    this.times = new Float64Array(vertexSlots).fill(Number.NaN);
  }

  /** Freezes the flow at a time. Returns the most layers of cells that a vertex of the band crosses in unit time. */
  freeze(time: number): number {
    if (!this.isSteady || Number.isNaN(this.time)) this.time = time;
    const { mesh, hats, vertices } = this.band;
    let rate = 0;
    for (const v of vertices) {
      this.refresh(v);
      for (let first = mesh.firstAround(v), h = first; h !== NONE; h = mesh.nextAround(h, first))
        rate = Math.max(rate, Math.abs(this.vx[v] * hats[2 * h] + this.vy[v] * hats[2 * h + 1]));
    }
    return rate;
  }

  /** Follows (x, y), which is in or near `t`, by the midpoint rule. Returns the triangle in which it ends. */
  follow(x: number, y: number, t: Triangle, step: number): Triangle {
    const { band, weights, vx, vy } = this;
    let at = this.locate(x, y, t);
    for (let stage = 1; stage <= 2; stage++) {
      for (let h = 3 * at; h < 3 * at + 3; h++) this.refresh(band.mesh.origins[h]);
      const span = (stage * step) / 2;
      at = this.locate(x + span * band.blend(vx, at, weights), y + span * band.blend(vy, at, weights), at);
    }
    return at;
  }

  /** Sets the place and its weights. A walk stops at the border, so nothing jumps over a slit. */
  locate(x: number, y: number, from: Triangle): Triangle {
    const { weights } = this;
    const { mesh, hats } = this.band;
    this.x = x;
    this.y = y;
    this.hasLeft = false;
    for (let t = from, tries = 0; tries < 8; tries++) {
      const dx = x - mesh.coords[2 * mesh.origins[3 * t]];
      const dy = y - mesh.coords[2 * mesh.origins[3 * t] + 1];
      const b = dx * hats[6 * t + 2] + dy * hats[6 * t + 3];
      const c = dx * hats[6 * t + 4] + dy * hats[6 * t + 5];
      const a = 1 - b - c;
      if (a >= 0 && b >= 0 && c >= 0) {
        weights[0] = a;
        weights[1] = b;
        weights[2] = c;
        return t;
      }
      const exit = mesh.twins[next(3 * t + (a < b && a < c ? 0 : b < c ? 1 : 2))];
      if (exit === NONE) break;
      t = (exit / 3) | 0;
    }
    const reached = walk(mesh, from, x, y, weights);
    this.hasLeft = reached < 0;
    for (let k = 0; k < 3; k++) weights[k] = Math.max(weights[k], 0);
    const sum = weights[0] + weights[1] + weights[2];
    for (let k = 0; k < 3; k++) weights[k] /= sum;
    return reached < 0 ? ~reached : reached;
  }

  private refresh(v: Vertex): void {
    if (this.times[v] === this.time) return;
    const velocity = this.evaluate(v, this.time);
    if (!velocity) throw new InputError(`the velocity must give [vx, vy], got ${velocity}`);
    if (!Number.isFinite(velocity[0] + velocity[1]))
      throw new InputError(
        `the flow is not finite at (${pointAt(this.band.mesh.coords, v).join(', ')}) at time ${this.time}`,
      );
    this.vx[v] = velocity[0];
    this.vy[v] = velocity[1];
    this.times[v] = this.time;
  }
}

function velocityFunction({ mesh, sizes }: Band, { velocity, stream }: VertexFlowOptions): Streamlines['evaluate'] {
  const { coords, vertexSlots } = mesh;
  if (stream && !velocity)
    return (v, time) => {
      const [x, y, d] = [coords[2 * v], coords[2 * v + 1], DIFFERENCE * sizes[v]];
      return [slope((s) => stream(x, s, time), y, d), -slope((s) => stream(s, y, time), x, d)];
    };
  if (stream || !velocity) throw new InputError('give either a velocity or a stream function');
  if (typeof velocity === 'function') return (v, time) => velocity(coords[2 * v], coords[2 * v + 1], time);
  if (velocity.length !== 2 * vertexSlots)
    throw new InputError(`the velocity must be a function, or two numbers for each of the ${vertexSlots} vertices`);
  return (v) => [velocity[2 * v], velocity[2 * v + 1]];
}

/** A central difference, or a one-sided one where the function ends at the border. */
function slope(f: (s: number) => number, at: number, step: number): number {
  const [low, high] = [at - step, at + step];
  const [below, above] = [f(low), f(high)];
  if (Number.isNaN(below)) return (above - f(at)) / (high - at);
  return Number.isNaN(above) ? (f(at) - below) / (at - low) : (above - below) / (high - low);
}
