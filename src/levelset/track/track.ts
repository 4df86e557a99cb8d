// Formaggia and Villa, "Implicit tracking for multi-fluid simulations" (2009). The fractions are constant on the median
// dual cells. Taken as linear between the vertices they are also level sets, which give the values at the faces.

import { InputError, requireList, requirePositive, requireRange } from '../../errors.js';
import { checkpoint, type JobOptions } from '../../job.js';
import type { ResultFor } from '../../mesh/cell-mesh.js';
import { addAttributeLike, asCellMesh, censusOf, cloned } from '../../mesh/cell-mesh.js';
import type { MeshInput } from '../../mesh/input.js';
import { Simplices } from '../../mesh/simplices.js';
import { NONE } from '../../mesh/triangle/handles.js';
import { Mesh } from '../../mesh/triangle/mesh.js';
import { type OptionKinds, readOptions } from '../../options.js';
import { triangleCopy } from '../triangles.js';
import { type DualFlow, TriangleFlow, type VelocityOptions } from './dual-flow.js';
import { TetFlow } from './tet-flow.js';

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
  /** Per material: its area or volume at the start and at the end, and how much of it left through the border on balance. */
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

/**
 * By dimension, the means of a linear function. Over a corner's part of a cell: the weight of each other corner, times
 * that part. Over a dual face: the weight of each end of the edge, and the inverse of that of the corners beside it.
 */
const WEIGHTS = {
  2: { inCell: 7 / 108, atEnd: 5 / 12, besideOver: 6 },
  3: { inCell: 23 / 576, atEnd: 13 / 36, besideOver: 3.6 },
};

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

/** Moves materials with a flow. The mesh comes back with quads as triangles, and with the vertex fields `fraction_0`, `fraction_1` … */
export function track<Input extends MeshInput>(
  input: Input,
  chosen: TrackOptions,
): { mesh: ResultFor<Input>; fractions: Float64Array; report: TrackReport } {
  const start = performance.now();
  const given = asCellMesh(input);
  const options = readOptions<TrackOptions>('track', chosen, OPTIONS);
  const { from = 0, until, steady = false, courant = 0.25, sharpen } = options;
  requireList('fractions', options.fractions, 'a flat list with a row for each vertex, as materialFractions gives');
  const mesh = given instanceof Mesh ? triangleCopy(given) : cloned(given);
  const view = new Simplices(mesh);
  const cells = view.measures.length;
  const count = checkOptions(view.vertexCount, options);
  const flow = mesh instanceof Mesh ? new TriangleFlow(mesh, options) : new TetFlow(view, options);
  const scheme = new Scheme(view, flow, Float64Array.from(options.fractions), options.inflow);
  const before = scheme.masses();
  let [rate, step, steps] = [flow.update(from), 0, 0];
  for (let time = from; time < until; time = step < until - time ? time + step : until) {
    const longest = () =>
      Math.min((SAFE * courant) / rate, until - time, steady ? Infinity : (until - from) / FEWEST_STEPS);
    if (!steady) rate = flow.update(time + longest() / 2);
    step = longest();
    if (steps + ((until - time) * rate) / courant > MOST_STEPS || (time + step === time && step < until - time))
      throw new InputError(`at time ${time} the flow is so fast that it needs more than ${MOST_STEPS} steps`);
    if (steps++ % 16 === 0) checkpoint(options, 'tracking', cells, (time - from) / (until - from));
    scheme.advance(step);
    if (sharpen && steps % sharpen === 0) scheme.sharpen();
  }

  const { fractions, leastFraction, sumError, outflow } = scheme;
  for (let i = 0; i < count; i++)
    addAttributeLike(mesh, 'vertex', { name: `fraction_${i}`, components: 1 }).values.set(
      fractions.filter((_, at) => at % count === i),
    );
  const materials = scheme.masses().map((after, i) => ({ before: before[i], after, outflow: outflow[i] }));
  const report = { ...censusOf(mesh), steps, materials, leastFraction, sumError };
  return {
    mesh: mesh as ResultFor<Input>,
    fractions,
    report: { ...report, seconds: (performance.now() - start) / 1000 },
  };
}

/** Returns the number of materials. */
function checkOptions(
  vertices: number,
  { fractions, from = 0, until, courant, inflow, sharpen }: TrackOptions,
): number {
  if (!Number.isFinite(from)) throw new InputError(`from must be a finite time, got ${from}`);
  requireRange('until', until ?? Number.NaN, from);
  requirePositive('courant', courant);
  requireRange('courant', courant, 0, 1);
  const count = fractions.length / vertices;
  if (!Number.isInteger(count) || count < 2)
    throw new InputError(
      `there are ${fractions.length} fractions, but each of the ${vertices} vertices needs two or more`,
    );
  if (inflow !== undefined && !(Number.isInteger(inflow) && inflow >= 0 && inflow < count))
    throw new InputError(`inflow must be a material from 0 to ${count - 1}, got ${inflow}`);
  if (sharpen !== undefined && !(Number.isInteger(sharpen) && sharpen > 0))
    throw new InputError(`sharpen must be a whole number of steps above 0, got ${sharpen}`);
  for (let v = 0; v < vertices; v++) {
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
    private readonly view: Simplices,
    private readonly flow: DualFlow,
    readonly fractions: Float64Array,
    inflow?: number,
  ) {
    this.count = fractions.length / view.vertexCount;
    this.outside = fractions.map((own, at) => (inflow === undefined ? own : +(at % this.count === inflow)));
    this.outflow = new Float64Array(this.count);
    this.slopes = new Float64Array(this.count);
    this.order = new Int32Array(this.count);
    this.pure = new Int32Array(view.vertexCount);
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
    const { fractions, gains, slopes, pure, count: n } = this;
    const { areas, ends, fluxes, entering, leaving } = this.flow;
    this.findOffsets();
    gains.fill(0);
    for (let face = 0; face < fluxes.length; face++) {
      const flux = Math.abs(fluxes[face]);
      const up = ends[fluxes[face] > 0 ? 2 * face : 2 * face + 1];
      const down = ends[2 * face] + ends[2 * face + 1] - up;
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
    const { view, fractions, count: n } = this;
    const { starts, entries } = view.rings;
    for (let v = 0; v < view.vertexCount; v++) {
      const row = fractions.subarray(n * v, n * v + n);
      const most = row.findIndex((fraction) => fraction > 0.5);
      if (most < 0 || !entries.subarray(starts[v], starts[v + 1]).every((w) => fractions[n * w + most] > 0.5)) continue;
      row.fill(0)[most] = 1;
      this.pure[v] = most;
    }
  }

  private findOffsets(): void {
    const { fractions, offsets, count: n } = this;
    const { vertices, measures, corners, dimension } = this.view;
    const { areas } = this.flow;
    offsets.fill(0);
    for (let h = 0; h < vertices.length; h++) {
      const v = vertices[h];
      if (this.pure[v] !== NONE) continue;
      const first = h - (h % corners);
      const weight = (WEIGHTS[dimension].inCell * measures[first / corners]) / areas[v];
      for (let i = 0; i < n; i++) {
        let others = 0;
        for (let j = 1; j < corners; j++) others += fractions[n * vertices[first + ((h + j) % corners)] + i];
        offsets[n * v + i] += weight * (others - dimension * fractions[n * v + i]);
      }
    }
  }

  /** Equations 9 to 11. No fraction at the face leaves [0, 1], none is drained below 0, and the slopes sum to 0. */
  private findSlopes(face: number, up: number, step: number): void {
    const { fractions, offsets, slopes, order, count: n } = this;
    const { areas, ends, inflows, outflows, entering } = this.flow;
    const { starts, entries, weights } = this.flow.beside;
    const { atEnd, besideOver } = WEIGHTS[this.view.dimension];
    const down = ends[2 * face] + ends[2 * face + 1] - up;
    const drain = (SAFE * (areas[up] / step - inflows[up] - entering[up])) / outflows[up];
    let rising = 0;
    let falling = 0;
    for (let i = 0; i < n; i++) {
      const own = fractions[n * up + i];
      let beside = 0;
      for (let at = starts[face]; at < starts[face + 1]; at++)
        beside += weights[at] * (fractions[n * entries[at] + i] - own);
      const wanted = atEnd * (fractions[n * down + i] - own) + beside / besideOver - offsets[n * up + i];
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
