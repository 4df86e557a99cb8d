// Formaggia and Villa, "Implicit tracking for multi-fluid simulations" (2009). The fractions are constant on the median
// dual cells. Taken as linear between the vertices they are also level sets, which give the values at the faces.

import { InputError, requireList, requirePositive, requireRange } from '../../errors.js';
import { checkpoint, type JobOptions } from '../../job.js';
import { cellAreas } from '../../mesh/fields.js';
import { asMesh, type MeshInput } from '../../mesh/input.js';
import { NONE, next, previous, triangleOf } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { neighboursOf } from '../../mesh/triangle/one-ring.js';
import { type OptionKinds, readOptions } from '../../options.js';
import { triangleCopy } from '../triangles.js';
import { DualFlow, type VelocityOptions } from './dual-flow.js';

/** The options of `track`. */
export interface TrackOptions extends VelocityOptions, JobOptions {
  /** For each vertex, the fraction of each material in its dual cell, as from `materialFractions` or an earlier call. */
  fractions: ArrayLike<number>;
  /** The time to start from. Default 0. */
  from?: number;
  until: number;
  /** The flow does not change in time, so it is evaluated only once. Default false. */
  steady?: boolean;
  /** The largest fraction of a cell that flows in or out in a step, up to 1. Default 0.25. */
  courant?: number;
  /** The material that enters through the border. Default: what is there at the start. */
  inflow?: number;
  /** After every so many steps, make each cell pure that lies within one material. It does not keep mass. Default: never. */
  sharpen?: number;
}

/** The balance of each material, and how well the fractions kept their bounds. */
export interface TrackReport {
  vertices: number;
  cells: number;
  steps: number;
  /** Per material: its area at the start and at the end, and how much of it left through the border on balance. */
  materials: { before: number; after: number; outflow: number }[];
  /** Over all steps: the least fraction, and the largest distance of a cell's sum from 1. */
  leastFraction: number;
  sumError: number;
  seconds: number;
}

const MOST_STEPS = 1e7;
/** A flow that changes in time is looked at this often at least, since it may start from rest. */
const FEWEST_STEPS = 100;
/** Keeps rounding from taking a fraction that the limiter has just exhausted below zero. */
const SAFE = 1 - 1e-12;
/** A fraction below this is dropped, so that cells away from the interfaces are pure and cost nothing. */
const TRACE = 1e-20;

const OPTIONS: OptionKinds<TrackOptions> = {
  fractions: 'list',
  from: 'number',
  until: 'number',
  steady: 'other',
  courant: 'number',
  inflow: 'number',
  sharpen: 'number',
  velocity: 'function',
  stream: 'function',
};

/** Moves materials with a flow. The mesh comes back in triangles, with the vertex fields `fraction_0`, `fraction_1` … */
export function track(
  input: MeshInput,
  chosen: TrackOptions,
): { mesh: Mesh; fractions: Float64Array; report: TrackReport } {
  const start = performance.now();
  const given = asMesh(input);
  const options = readOptions<TrackOptions>('track', chosen, OPTIONS);
  const { from = 0, until, steady = false, courant = 0.25, sharpen } = options;
  requireList('fractions', options.fractions, 'a flat list with a row for each vertex, as materialFractions gives');
  const areas = cellAreas(given);
  const count = checkOptions(given, options);
  const mesh = triangleCopy(given);
  const flow = new DualFlow(mesh, options);
  const scheme = new Scheme(mesh, areas, flow, Float64Array.from(options.fractions), options.inflow);
  const before = scheme.masses();
  let [rate, step, steps] = [flow.update(from), 0, 0];
  for (let time = from; time < until; time = step < until - time ? time + step : until) {
    const longest = () =>
      Math.min((SAFE * courant) / rate, until - time, steady ? Infinity : (until - from) / FEWEST_STEPS);
    if (!steady) rate = flow.update(time + longest() / 2);
    step = longest();
    if (steps + ((until - time) * rate) / courant > MOST_STEPS || (time + step === time && step < until - time))
      throw new InputError(`at time ${time} the flow is so fast that it needs more than ${MOST_STEPS} steps`);
    if (steps++ % 16 === 0) checkpoint(options, 'tracking', mesh.triangleCount);
    scheme.advance(step);
    if (sharpen && steps % sharpen === 0) scheme.sharpen();
  }

  const { fractions, leastFraction, sumError, outflow } = scheme;
  for (let i = 0; i < count; i++)
    mesh.addAttribute('vertex', `fraction_${i}`).values.set(fractions.filter((_, at) => at % count === i));
  const materials = scheme.masses().map((after, i) => ({ before: before[i], after, outflow: outflow[i] }));
  const report = { vertices: mesh.vertexCount, cells: mesh.triangleCount, steps, materials, leastFraction, sumError };
  return { mesh, fractions, report: { ...report, seconds: (performance.now() - start) / 1000 } };
}

/** Returns the number of materials. */
function checkOptions(mesh: Mesh, { fractions, from = 0, until, courant, inflow, sharpen }: TrackOptions): number {
  if (!Number.isFinite(from)) throw new InputError(`from must be a finite time, got ${from}`);
  requireRange('until', until ?? Number.NaN, from);
  requirePositive('courant', courant);
  requireRange('courant', courant, 0, 1);
  const count = fractions.length / mesh.vertexSlots;
  if (!Number.isInteger(count) || count < 2)
    throw new InputError(
      `there are ${fractions.length} fractions, but each of the ${mesh.vertexSlots} vertices needs two or more`,
    );
  if (inflow !== undefined && !(Number.isInteger(inflow) && inflow >= 0 && inflow < count))
    throw new InputError(`inflow must be a material from 0 to ${count - 1}, got ${inflow}`);
  if (sharpen !== undefined && !(Number.isInteger(sharpen) && sharpen > 0))
    throw new InputError(`sharpen must be a whole number of steps above 0, got ${sharpen}`);
  for (let v = 0; v < mesh.vertexSlots; v++) {
    const row = Array.from({ length: count }, (_, i) => fractions[count * v + i]);
    if (row.every((fraction) => fraction >= 0) && Math.abs(row.reduce((sum, fraction) => sum + fraction) - 1) < 1e-6)
      continue;
    throw new InputError(`the fractions at vertex ${v + 1} are ${row.join(', ')}: they must be 0 or more and sum to 1`);
  }
  return count;
}

class Scheme {
  leastFraction = 1;
  sumError = 0;
  readonly outflow: Float64Array;
  private readonly count: number;
  /** Laid out as `fractions`: the mean of the linear interpolant over each dual cell, less the cell's own value. */
  private readonly offsets: Float64Array;
  private readonly gains: Float64Array;
  /** What enters through the border. */
  private readonly outside: Float64Array;
  /** Per material: the value at the face in hand, less that of the cell upwind. */
  private readonly slopes: Float64Array;
  private readonly order: Int32Array;
  /** Per vertex: its only material, or NONE. */
  private readonly pure: Int32Array;

  constructor(
    private readonly mesh: Mesh,
    private readonly triangleAreas: Float64Array,
    private readonly flow: DualFlow,
    readonly fractions: Float64Array,
    inflow?: number,
  ) {
    this.count = fractions.length / mesh.vertexSlots;
    this.outside = fractions.map((own, at) => (inflow === undefined ? own : +(at % this.count === inflow)));
    this.outflow = new Float64Array(this.count);
    this.slopes = new Float64Array(this.count);
    this.order = new Int32Array(this.count);
    this.pure = new Int32Array(mesh.vertexSlots);
    this.offsets = new Float64Array(fractions.length);
    this.gains = new Float64Array(fractions.length);
    this.audit();
  }

  masses(): number[] {
    const { fractions, count } = this;
    return Array.from({ length: count }, (_, i) =>
      this.flow.areas.reduce((sum, area, v) => sum + area * fractions[count * v + i], 0),
    );
  }

  /** One explicit step of equation 7, written in differences so that a uniform cell stays exactly as it is. */
  advance(step: number): void {
    const { mesh, fractions, gains, slopes, pure, count: n } = this;
    const { areas, edges, fluxes, entering, leaving } = this.flow;
    this.findOffsets();
    gains.fill(0);
    for (let face = 0; face < edges.length; face++) {
      const flux = Math.abs(fluxes[face]);
      const up = mesh.origins[fluxes[face] > 0 ? edges[face] : next(edges[face])];
      const down = mesh.origins[fluxes[face] > 0 ? next(edges[face]) : edges[face]];
      if (pure[up] === NONE) this.findSlopes(face, up, step);
      else if (pure[up] === pure[down]) continue;
      else slopes.fill(0);
      for (let i = 0; i < n; i++) {
        gains[n * up + i] -= flux * slopes[i];
        gains[n * down + i] += flux * (fractions[n * up + i] + slopes[i] - fractions[n * down + i]);
      }
    }
    for (let v = 0; v < areas.length; v++) {
      for (let i = 0; i < n && areas[v] > 0; i++) {
        const own = fractions[n * v + i];
        const outside = this.outside[n * v + i];
        this.outflow[i] += step * (leaving[v] * own - entering[v] * outside);
        fractions[n * v + i] += (step / areas[v]) * (gains[n * v + i] + entering[v] * (outside - own));
      }
    }
    this.audit();
  }

  /** Algorithm 1: a cell becomes pure if one material has more than half of it and of all its neighbours. */
  sharpen(): void {
    const { mesh, fractions, count: n } = this;
    for (let v = 0; v < mesh.vertexSlots; v++) {
      const row = fractions.subarray(n * v, n * v + n);
      const most = row.findIndex((fraction) => fraction > 0.5);
      if (most < 0 || !neighboursOf(mesh, v).every((w) => fractions[n * w + most] > 0.5)) continue;
      row.fill(0)[most] = 1;
      this.pure[v] = most;
    }
  }

  /** Over a corner's third of a triangle, a linear function weighs that corner by 22/36 and the others by 7/36. */
  private findOffsets(): void {
    const { fractions, offsets, triangleAreas, count: n } = this;
    const { origins } = this.mesh;
    const { areas } = this.flow;
    offsets.fill(0);
    for (let h = 0; h < 3 * triangleAreas.length; h++) {
      if (this.pure[origins[h]] !== NONE) continue;
      const a = n * origins[h];
      const b = n * origins[next(h)];
      const c = n * origins[previous(h)];
      const weight = ((7 / 108) * triangleAreas[triangleOf(h)]) / areas[origins[h]];
      for (let i = 0; i < n; i++)
        offsets[a + i] += weight * (fractions[b + i] + fractions[c + i] - 2 * fractions[a + i]);
    }
  }

  /** Equations 9 to 11. No fraction at the face leaves [0, 1], none is drained below 0, and the slopes sum to 0. */
  private findSlopes(face: number, up: number, step: number): void {
    const { mesh, fractions, offsets, slopes, order, count: n } = this;
    const { areas, edges, leftShares, inflows, outflows, entering } = this.flow;
    const h = edges[face];
    const down = mesh.origins[h] + mesh.target(h) - up;
    const left = mesh.apex(h);
    const right = mesh.twins[h] === NONE ? left : mesh.apex(mesh.twins[h]);
    const drain = (SAFE * (areas[up] / step - inflows[up] - entering[up])) / outflows[up];
    let rising = 0;
    let falling = 0;
    for (let i = 0; i < n; i++) {
      const own = fractions[n * up + i];
      const beside =
        leftShares[face] * (fractions[n * left + i] - own) + (1 - leftShares[face]) * (fractions[n * right + i] - own);
      const wanted = (5 / 12) * (fractions[n * down + i] - own) + beside / 6 - offsets[n * up + i];
      slopes[i] = wanted > 0 ? Math.max(0, Math.min(wanted, drain * own || 0, 1 - own)) : Math.max(wanted, -own);
      if (slopes[i] > 0) rising += slopes[i];
      else falling -= slopes[i];
    }
    // The steepest slopes give way first, which maximises the sum of the limiters and keeps thin tails from spreading.
    const sign = rising > falling ? 1 : -1;
    let room = Math.min(rising, falling);
    for (let i = 0; i < n; i++) {
      let place = i;
      for (; place > 0 && sign * slopes[order[place - 1]] > sign * slopes[i]; place--) order[place] = order[place - 1];
      order[place] = i;
    }
    for (let place = 0; place < n; place++) {
      const granted = Math.min(room, sign * slopes[order[place]]);
      if (granted < 0) continue;
      slopes[order[place]] = sign * granted;
      room -= granted;
    }
  }

  /** Drops traces, notes which cells are pure, and updates the figures. */
  private audit(): void {
    const { fractions, pure, count: n } = this;
    for (let v = 0; v < pure.length; v++) {
      let sum = 0;
      for (let i = 0; i < n; i++) {
        const fraction = Math.abs(fractions[n * v + i]) < TRACE ? 0 : fractions[n * v + i];
        fractions[n * v + i] = fraction;
        if (fraction !== 0) pure[v] = sum === 0 ? i : NONE;
        if (fraction < this.leastFraction) this.leastFraction = fraction;
        sum += fraction;
      }
      this.sumError = Math.max(this.sumError, Math.abs(sum - 1));
    }
  }
}
