import { InputError, requireRange } from '../errors.js';
import { type Point3, point3At, pointText } from '../geometry/space.js';
import { checkpoint, type JobOptions, refuseAboveLimit, type UnmetBound, warn } from '../job.js';
import { resized } from '../lists.js';
import type { Triangle, Vertex } from '../mesh/triangle/handles.js';
import type { Mesh } from '../mesh/triangle/mesh.js';
import { readOptions } from '../options.js';
import { crossingTriangles } from './contact.js';
import { CreaseMender } from './creases.js';
import { MeshMaintenance } from './maintenance.js';
import { edgeChange, rungeKutta, type Velocity } from './motion.js';
import { Paths } from './paths.js';
import { firstMesh, inSpace, type SurfaceInput } from './reconstruct/first-mesh.js';
import { Resampler, type Stencil } from './resample.js';
import { type Samples, SMOOTH_FIT } from './samples.js';
import { excusesFor, type Survey, survey, type Weakness } from './survey.js';
import { Surgeon, type Surgery, type Topology, topologyOf } from './topology.js';

/** Options of a `DeformingSurface`. */
export interface SurfaceOptions extends JobOptions {
  /** The least angle to keep, in degrees, from 1 to 25. A lower one leaves more samples as vertices. Default 22.5. */
  minAngle?: number;
  /** Add samples on a curved interpolant where the surface stretches or bends. */
  resample?: boolean;
  /** The sampling ε to hold by resampling, from 0.02 to 1. */
  epsilon?: number;
  /** What happens where parts run into each other. `merge` joins them, and parts thin necks. Default `stop`. */
  contact?: 'stop' | 'merge' | 'ignore';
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
  /** The cuts of `contact: 'merge'`, and the sum of their changes of volume. */
  surgeries: (Surgery & { time: number })[];
  cutVolume: number;
  seconds: number;
  /**
   * Not empty if the samples cannot carry the surface. The step is then undone, and the rest tells of the last one.
   * At a `contact` the step ends just before it instead, and with a missed `epsilon` it is taken.
   */
  unmet: UnmetBound[];
}

/** The motion model: in one part of a step, an edge's end moves at most this share of its length against the other. */
const LARGEST_SHIFT = 0.15;
/** A move that changes no length by more than this share cannot fold a triangle, however far it turns. */
const RIGID_STRAIN = 0.01;
/** In one part of a step, no sample moves further against the others than this share of the root of a piece's area. */
const LARGEST_APPROACH = 0.1;
/** A contact is closed in on until a part of a step moves the samples by this share of an edge. */
const CONTACT_PRECISION = 0.05;
const [EPSILON_ROUNDS, THIN_ROUNDS] = [30, 6];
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
  /** Only `contact: 'merge'` changes it. */
  topology: Topology;
  private readonly samples: Samples;
  private readonly options: SurfaceOptions;
  private readonly maintenance: MeshMaintenance;
  private readonly given: number;
  private readonly resampler?: Resampler;
  private readonly creases?: CreaseMender;
  private readonly surgeon?: Surgeon;
  private readonly seesContact: boolean;
  private readonly stencils: Stencil[];
  private readonly isExcused: (weakness: Weakness) => boolean;

  /** Sample i is point i of the input. Bare points are meshed; they need no normals. */
  constructor(input: SurfaceInput, chosen: SurfaceOptions = {}) {
    const start = performance.now();
    const options = readOptions<SurfaceOptions>('DeformingSurface', chosen, {
      minAngle: 'number',
      resample: 'other',
      epsilon: 'number',
      contact: 'other',
      time: 'number',
    });
    this.options = options;
    const { minAngle = 22.5, time = 0, contact = 'stop', epsilon } = options;
    requireRange('epsilon', epsilon, 0.02, 1);
    if (!['stop', 'merge', 'ignore'].includes(contact))
      throw new InputError(`contact must be stop, merge or ignore, got ${contact}`);
    requireRange('min-angle', minAngle, 1, 25);
    if (!Number.isFinite(time)) throw new InputError(`the time must be a finite number, got ${time}`);
    const data = inSpace(input);
    this.given = data.coords.length / 3;
    this.samples = firstMesh(data, minAngle, options);
    this.maintenance = new MeshMaintenance(this.samples);
    for (let round = 0; round < 3; round++) this.maintenance.restore();
    if (options.resample || epsilon) this.resampler = new Resampler(this.samples, epsilon);
    this.stencils = this.resampler?.stencils ?? [];
    if (this.resampler || contact === 'merge') {
      this.creases = new CreaseMender(this.samples);
      this.maintenance.leastFit = SMOOTH_FIT;
    }
    if (contact === 'merge') this.surgeon = new Surgeon(this.samples, () => this.mend());
    this.holdEpsilon();
    const crossed = contact === 'ignore' ? [] : crossingTriangles(this.samples.mesh);
    const surgery = crossed.length > 0 ? this.surgeon?.merge(crossed) : undefined;
    this.seesContact = contact !== 'ignore' && (crossed.length === 0 || surgery !== undefined);
    if (contact !== 'ignore' && !this.seesContact)
      warn(
        options,
        `the surface passes through itself at ${pointText(this.placeOf(crossed[0]))} from the start, so contact is not looked for`,
      );

    const { state, weak } = survey(this.samples, ROUGH_FIT);
    this.isExcused = excusesFor(this.samples, weak);
    const faults = weak.filter(({ kind }) => kind !== 'bend');
    const unmet = faults.length > MOST_FAULTS * this.given ? [this.tooSparse(faults[0], time)] : [];
    const surgeries = surgery ? [{ ...surgery, time }] : [];
    unmet.push(...this.missedEpsilon(state, time));
    this.report = {
      step: 0,
      time,
      ...state,
      substeps: 0,
      ...this.takeCounts(),
      added: this.stencils.length,
      ...cuts(surgeries),
      seconds: 0,
      unmet,
    };
    this.topology = topologyOf(this.samples);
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
      homes[this.idOf(p)] = this.idOf(samples.isWaiting(p) ? samples.rehome(p) : p);
    return homes;
  }

  /** Moves the samples with a velocity field for the time `dt`. */
  advance(velocity: Velocity, dt: number): StepReport {
    const { time } = this.report;
    return this.step(dt, velocity, (from, to) =>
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
    return this.step(dt, undefined, (from, to) => {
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

  private placeOf(t: Triangle): Point3 {
    return point3At(this.places(), this.samples.mesh.origins[3 * t]);
  }

  private missedEpsilon({ epsilon }: Survey, time: number): UnmetBound[] {
    const { samples, options } = this;
    if (options.epsilon === undefined || epsilon <= options.epsilon) return [];
    const [{ sample }] = survey(samples, Math.sqrt(1 - options.epsilon ** 2)).weak.filter(
      ({ kind }) => kind === 'bend',
    );
    const message = `at t = ${Number(time.toPrecision(6))} ε is ${epsilon.toFixed(3)}: the surface bends too sharply to hold ${options.epsilon}`;
    return [{ bound: 'epsilon', message, at: point3At(this.places(), sample) }];
  }

  /** Gives the function that puts everything back as it is now. */
  private save(): () => void {
    const { samples, stencils, resampler } = this;
    const { homes, retired, flips, insertions, deletions } = samples;
    const saved = {
      mesh: samples.mesh.clone(),
      homes: homes.slice(),
      retired: new Set(retired),
      flips,
      insertions,
      deletions,
    };
    const [added, paths, legs] = [stencils.length, resampler?.paths, resampler?.paths?.legs.length];
    return () => {
      Object.assign(samples, saved);
      samples.normals = resized(samples.normals, 3 * samples.homes.length);
      samples.updateNormals();
      stencils.length = added;
      paths?.legs.splice(legs ?? 0);
      if (resampler) resampler.paths = paths;
    };
  }

  /** Takes a whole step or none. `move` gives the positions at one share of the step from those at an earlier one. */
  private step(
    dt: number,
    velocity: Velocity | undefined,
    move: (from: number, to: number) => Float64Array,
  ): StepReport {
    const start = performance.now();
    if (!Number.isFinite(dt)) throw new InputError(`the time step must be a finite number, got ${dt}`);
    const { samples, stencils, resampler, report: last } = this;
    let undoStep = this.save();
    const addedBefore = stencils.length;
    const surgeries: StepReport['surgeries'] = [];
    const approach = this.seesContact ? LARGEST_APPROACH * Math.sqrt(last.area / this.topology.pieces) : Infinity;
    let [done, length, substeps] = [0, 1, 0];
    const finish = (state: Survey, unmet: UnmetBound[]) => {
      const [time, added] = [last.time + done * dt, stencils.length - addedBefore];
      const seconds = (performance.now() - start) / 1000;
      if (surgeries.length > 0) this.topology = topologyOf(samples);
      this.report = {
        step: last.step + 1,
        time,
        ...state,
        substeps,
        ...this.takeCounts(),
        added,
        ...cuts(surgeries),
        seconds,
        unmet,
      };
      return this.report;
    };
    try {
      if (resampler && !(velocity && resampler.paths?.isTrue(this.places(), 0)))
        resampler.paths = velocity && new Paths(samples);
      for (let longest = 1; ; ) {
        checkpoint(this.options, `step ${last.step + 1}`, samples.mesh.triangleCount, done);
        const until = done + length > 1 - 1e-9 ? 1 : done + length;
        const positions = move(done, until);
        const { shift, at, strain, spread } = edgeChange(samples.mesh, positions);
        const isWhole = !velocity && strain < RIGID_STRAIN && (this.topology.pieces === 1 || !this.seesContact);
        const haste = Math.max(shift / LARGEST_SHIFT, spread / approach);
        length = Math.min(longest, (until - done) * Math.max(0.1, Math.min(2, 0.8 / haste)));
        if (substeps === MOST_SUBSTEPS || !(length > 1e-9 || until === 1)) {
          throw new InputError(
            `step ${last.step + 1} tears the surface near sample ${this.idOf(at)}: the motion must be continuous, and the step shorter`,
          );
        }
        if (haste > 1 && !isWhole) continue;
        const undoPart = this.seesContact ? (substeps > 0 || longest < 1 ? this.save() : undefined) : undefined;
        const time = last.time + until * dt;
        samples.mesh.coords.set(positions);
        if (velocity) resampler?.paths?.legs.push({ velocity, time: last.time + done * dt, dt: (until - done) * dt });
        this.restore();
        const { crossed, cut } = this.settle();
        if (crossed !== undefined) {
          const place = this.placeOf(crossed);
          if (undoPart) undoPart();
          else {
            undoStep();
            undoStep = this.save();
          }
          longest = (until - done) / 2;
          length = longest;
          if (spread > CONTACT_PRECISION * samples.edgeLengths().mean) continue;
          const message = `at t = ${Number(time.toPrecision(6))} the surface runs into itself${this.surgeon ? ', and cannot be merged there' : '; --contact merge joins the parts'}`;
          return finish(survey(samples).state, [{ bound: 'contact', message, at: place }]);
        }
        surgeries.push(...cut.map((surgery) => ({ ...surgery, time })));
        substeps++;
        done = until;
        // A rim is sharper than the mesh, so samples on it may wait an edge or two outside.
        const { state, weak } = survey(samples, 0, 2 * (resampler?.mean ?? 0));
        const fault = weak.find((weakness) => !this.isBorne(weakness));
        if (fault) return { ...last, unmet: [this.tooSparse(fault, time)] };
        if (done === 1) return finish(state, this.missedEpsilon(state, time));
      }
    } finally {
      if (this.report === last) undoStep();
    }
  }

  /** With creases followed, a sharp bend is no fault. Where parts merge, samples may be left inside. */
  private isBorne(weakness: Weakness): boolean {
    if (weakness.kind === 'stray' && this.surgeon) this.samples.retired.add(weakness.sample);
    else if (weakness.kind !== 'bend' || !this.creases) return this.isExcused(weakness);
    return true;
  }

  /** Undoes crossings at creases, and merges and pinches if that is asked for. Gives a triangle that still crosses. */
  private settle(): { crossed?: Triangle; cut: Surgery[] } {
    const { samples, creases, surgeon } = this;
    const cut: Surgery[] = [];
    if (!this.seesContact) return { cut };
    let crossed = crossingTriangles(samples.mesh);
    for (let round = 0; round < 3 && crossed.length > 0 && this.resampler?.splitCrossed(crossed); round++) {
      this.mend();
      crossed = crossingTriangles(samples.mesh);
    }
    for (let round = 0; creases && round < 4 && crossed.length > 0; round++) {
      if (!creases.uncross(crossed)) break;
      crossed = crossingTriangles(samples.mesh);
    }
    const merged = crossed.length > 0 ? surgeon?.merge(crossed) : undefined;
    if (crossed.length > 0 && !merged) return { crossed: crossed[0], cut };
    if (merged) cut.push(merged);
    for (let pinched = surgeon?.pinch(); pinched; pinched = surgeon?.pinch()) cut.push(pinched);
    return { cut };
  }

  private restore(): void {
    const { samples, resampler } = this;
    if (resampler) samples.updateNormals();
    resampler?.splitLongEdges();
    this.mend();
    for (let round = 0; resampler && round < THIN_ROUNDS; round++) {
      const isFarOff = round % 2 === 1;
      if (!resampler.splitThin(isFarOff) && !resampler.splitThin(!isFarOff)) break;
      this.mend();
    }
    this.holdEpsilon();
    refuseAboveLimit(samples.mesh.triangleCount, this.options);
  }

  private mend(): void {
    const { stencils } = this;
    this.maintenance.restore();
    this.creases?.mendAngles();
    for (let i = stencils.length - 1; i >= 0; i--) this.ids[stencils[i].sample] = this.given + i;
  }

  private holdEpsilon(): void {
    const { samples, resampler, options } = this;
    for (let round = 0; options.epsilon !== undefined && round < EPSILON_ROUNDS; round++) {
      samples.updateNormals();
      if (!resampler?.splitForEpsilon()) return;
      refuseAboveLimit(samples.mesh.triangleCount, options);
      this.mend();
    }
  }
}

const cuts = (surgeries: StepReport['surgeries']) => ({
  surgeries,
  cutVolume: surgeries.reduce((sum, { volumeChange }) => sum + volumeChange, 0),
});
