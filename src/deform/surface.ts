import { InputError, requireRange } from '../errors.js';
import { point3At } from '../geometry/space.js';
import { checkpoint, type JobOptions, refuseAboveLimit, type UnmetBound } from '../job.js';
import { resized } from '../lists.js';
import type { Vertex } from '../mesh/triangle/handles.js';
import type { Mesh } from '../mesh/triangle/mesh.js';
import { borderLoops } from '../mesh/triangle/sides.js';
import { readOptions } from '../options.js';
import { MeshMaintenance } from './maintenance.js';
import { edgeChange, rungeKutta, type Velocity } from './motion.js';
import { firstMesh, inSpace, type SurfaceInput } from './reconstruct/first-mesh.js';
import { piecesOf } from './reconstruct/reconstruct.js';
import { Resampler, type Stencil } from './resample.js';
import type { Samples } from './samples.js';
import { excusesFor, type Survey, survey, type Weakness } from './survey.js';

/** Options of a `DeformingSurface`. */
export interface SurfaceOptions extends JobOptions {
  /** The least angle to keep, in degrees, from 1 to 25. A lower one leaves more samples as vertices. Default 22.5. */
  minAngle?: number;
  /** Add samples on a curved interpolant where the surface stretches or bends. */
  resample?: boolean;
  /** The time at the start. Default 0. */
  time?: number;
}

/** The mesh after a step, and what the step did. */
export interface StepReport extends Survey {
  step: number;
  time: number;
  /** The parts that the step was divided into; 1 if it was short enough. */
  substeps: number;
  flips: number;
  insertions: number;
  deletions: number;
  /** Samples made by `resample`. */
  added: number;
  seconds: number;
  /** Not empty if the samples cannot carry the surface. The step is then undone, and the rest tells of the last one. */
  unmet: UnmetBound[];
}

/** What the motion never changes. The genus is the sum over the pieces. */
export interface Topology {
  pieces: number;
  borders: number;
  genus: number;
}

/** The motion model: in one part of a step, an edge's end moves at most this share of its length against the other. */
const LARGEST_SHIFT = 0.15;
/** A move that changes no length by more than this share cannot fold a triangle, however far it turns. */
const RIGID_STRAIN = 0.01;
const MOST_SUBSTEPS = 2000;
/** A triangle that fits its corners' normals worse than this at the start lies on a crease or on noise. */
const ROUGH_FIT = 0.7;
/** Outliers and slivers at the start are borne up to this share of the samples. */
const MOST_FAULTS = 0.01;
const CAUSES = {
  angle: 'no choice among them gives sound angles',
  bend: 'the surface bends by 90° within one triangle',
  stray: 'a part is thinner than the gaps between its samples',
};

/** A surface mesh that follows moving samples and keeps its angles (Cheng and Jin 2015). */
export class DeformingSurface {
  /** The report of the last step that succeeded; at first, of step 0. */
  report: StepReport;
  readonly topology: Topology;
  private readonly samples: Samples;
  private readonly options: SurfaceOptions;
  private readonly maintenance: MeshMaintenance;
  private readonly given: number;
  private readonly resampler?: Resampler;
  private readonly stencils: Stencil[];
  private readonly isExcused: (weakness: Weakness) => boolean;

  /** Sample i is point i of the input. Bare points are meshed; they need no normals. */
  constructor(input: SurfaceInput, chosen: SurfaceOptions = {}) {
    const start = performance.now();
    const options = readOptions<SurfaceOptions>('DeformingSurface', chosen, {
      minAngle: 'number',
      resample: 'other',
      time: 'number',
    });
    this.options = options;
    const { minAngle = 22.5, time = 0 } = options;
    requireRange('min-angle', minAngle, 1, 25);
    if (!Number.isFinite(time)) throw new InputError(`the time must be a finite number, got ${time}`);
    const data = inSpace(input);
    this.given = data.coords.length / 3;
    this.samples = firstMesh(data, minAngle, options);
    this.maintenance = new MeshMaintenance(this.samples);
    for (let round = 0; round < 3; round++) this.maintenance.restore();
    const { mesh } = this.samples;
    if (options.resample) this.resampler = new Resampler(this.samples);
    this.stencils = this.resampler?.stencils ?? [];

    const { state, weak } = survey(this.samples, ROUGH_FIT);
    this.isExcused = excusesFor(this.samples, weak);
    const faults = weak.filter(({ kind }) => kind !== 'bend');
    const unmet = faults.length > MOST_FAULTS * this.given ? [this.tooSparse(faults[0], time)] : [];
    this.report = { step: 0, time, ...state, substeps: 0, ...this.takeCounts(), added: 0, seconds: 0, unmet };

    const loops = borderLoops(mesh);
    const sets = piecesOf(mesh);
    const pieces = this.samples.homes.filter((_, v) => !this.samples.isWaiting(v) && sets.find(v) === v).length;
    const euler = state.vertices - (state.cells + loops.flat().length) / 2;
    this.topology = { pieces, borders: loops.length, genus: pieces - (euler + loops.length) / 2 };
    this.report.seconds = (performance.now() - start) / 1000;
  }

  /** A copy of the mesh. Its vertex field `sample` holds the ids, and the input's fields have followed their samples. */
  mesh(): Mesh {
    const copy = this.samples.mesh.clone();
    copy.compact();
    return copy;
  }

  /** x, y, z of all samples, by id. Added samples come after the given ones. */
  positions(): Float64Array {
    const { coords } = this.samples.mesh;
    const positions = new Float64Array(3 * this.idCount);
    for (let p = 0; p < this.samples.count; p++) positions.set(coords.subarray(3 * p, 3 * p + 3), 3 * this.idOf(p));
    return positions;
  }

  /** For each sample, by id, the id of the vertex at which it waits: its own, if it is a vertex. */
  homes(): Int32Array {
    const { samples } = this;
    const homes = new Int32Array(this.idCount);
    for (let p = 0; p < samples.count; p++)
      homes[this.idOf(p)] = this.idOf(samples.isWaiting(p) ? samples.homes[p] : p);
    return homes;
  }

  /** Moves the samples with a velocity field for the time `dt`. */
  advance(velocity: Velocity, dt: number): StepReport {
    const { time } = this.report;
    return this.step(dt, false, (from, to) =>
      rungeKutta(this.places(), velocity, time + from * dt, (to - from) * dt, (p) => this.idOf(p)),
    );
  }

  /** Moves the samples in straight lines to new positions, by id. Added samples that are left out follow the others. */
  moveTo(positions: ArrayLike<number>, dt = 1): StepReport {
    const count = positions.length / 3;
    if (count !== this.given && count !== this.idCount) {
      throw new InputError(
        `there are ${count} points, but the surface has ${this.given}: each step needs the same points in the same order`,
      );
    }
    for (let i = 0; i < positions.length; i++) {
      if (!Number.isFinite(positions[i]))
        throw new InputError(`sample ${Math.floor(i / 3)} has the coordinate ${positions[i]}`);
    }
    return this.step(dt, true, (from, to) => {
      const now = this.places();
      const then = now.slice();
      const share = (to - from) / (1 - from);
      for (let p = 0; p < this.samples.count; p++) {
        const id = this.idOf(p);
        if (id >= count) continue;
        for (let k = 0; k < 3; k++)
          then[3 * p + k] = positions[3 * id + k] + (1 - share) * (now[3 * p + k] - positions[3 * id + k]);
      }
      for (const { sample, sources, weights } of this.stencils.slice(count - this.given)) {
        sources.forEach((p, i) => {
          for (let k = 0; k < 3; k++) then[3 * sample + k] += weights[i] * (then[3 * p + k] - now[3 * p + k]);
        });
      }
      return then;
    });
  }

  private get idCount(): number {
    return this.given + this.stencils.length;
  }

  private get ids(): Float64Array {
    return this.samples.mesh.vertexAttributes[0].values;
  }

  private idOf(p: Vertex): number {
    return this.ids[p];
  }

  private places(): Float64Array {
    return this.samples.mesh.coords.subarray(0, 3 * this.samples.count);
  }

  private takeCounts() {
    const { flips, insertions, deletions } = this.samples;
    Object.assign(this.samples, { flips: 0, insertions: 0, deletions: 0 });
    return { flips, insertions, deletions };
  }

  private tooSparse({ sample, kind }: Weakness, time: number): UnmetBound {
    const message = `at t = ${Number(time.toPrecision(6))} the samples are too sparse near sample ${this.idOf(sample)}: ${CAUSES[kind]}`;
    return { bound: 'sampling', message, at: point3At(this.places(), sample) };
  }

  /** Takes a whole step or none. `move` gives the positions at one share of the step from those at an earlier one. */
  private step(dt: number, isExact: boolean, move: (from: number, to: number) => Float64Array): StepReport {
    const start = performance.now();
    if (!Number.isFinite(dt)) throw new InputError(`the time step must be a finite number, got ${dt}`);
    const { samples, stencils, report: last } = this;
    const saved = { mesh: samples.mesh.clone(), homes: resized(samples.homes, samples.homes.length) };
    const addedBefore = stencils.length;
    try {
      let [done, length, substeps] = [0, 1, 0];
      for (;;) {
        checkpoint(this.options, `step ${last.step + 1}`, samples.mesh.triangleCount);
        const until = done + length > 1 - 1e-9 ? 1 : done + length;
        const positions = move(done, until);
        const { shift, at, strain } = edgeChange(samples.mesh, positions);
        length = (until - done) * Math.max(0.1, Math.min(2, (0.8 * LARGEST_SHIFT) / shift));
        if (substeps === MOST_SUBSTEPS || !(length > 1e-9 || until === 1)) {
          throw new InputError(
            `step ${last.step + 1} tears the surface near sample ${this.idOf(at)}: the motion must be continuous, and the step shorter`,
          );
        }
        if (shift > LARGEST_SHIFT && !(isExact && strain < RIGID_STRAIN)) continue;
        samples.mesh.coords.set(positions);
        this.restore();
        substeps++;
        done = until;
        const time = last.time + done * dt;
        const { state, weak } = survey(samples);
        const fault = weak.find((weakness) => !this.isExcused(weakness));
        if (fault) return { ...last, unmet: [this.tooSparse(fault, time)] };
        if (done < 1) continue;
        const added = stencils.length - addedBefore;
        const seconds = (performance.now() - start) / 1000;
        this.report = {
          step: last.step + 1,
          time,
          ...state,
          substeps,
          ...this.takeCounts(),
          added,
          seconds,
          unmet: [],
        };
        return this.report;
      }
    } finally {
      if (this.report === last) {
        Object.assign(samples, saved);
        stencils.length = addedBefore;
        this.takeCounts();
      }
    }
  }

  private restore(): void {
    const { samples, resampler, stencils } = this;
    const before = stencils.length;
    if (resampler) samples.updateNormals();
    resampler?.splitLongEdges();
    this.maintenance.restore();
    for (let i = before; i < stencils.length; i++) this.ids[stencils[i].sample] = this.given + i;
    refuseAboveLimit(samples.mesh.triangleCount, this.options);
  }
}
