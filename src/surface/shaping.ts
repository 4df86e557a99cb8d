// The steps that bring a copy of a surface's mesh to its goals.

import { sin } from '../geometry/elementary.js';
import { DEGREE } from '../geometry/plane.js';
import { squaredDistanceAt } from '../geometry/space.js';
import { checkpoint } from '../job.js';
import { placesWithout } from '../lists.js';
import { pinningMarks } from '../mesh/attributes.js';
import { NEIGHBOUR } from '../mesh/cad-mesh.js';
import { PART } from '../mesh/crossings.js';
import { NONE, type Vertex } from '../mesh/triangle/handles.js';
import { Mesh } from '../mesh/triangle/mesh.js';
import { neighboursOf } from '../mesh/triangle/one-ring.js';
import { THRESHOLDS } from '../remesh/thresholds.js';
import type { Auditor, Fault, SurfaceAudit } from './audit/audit.js';
import { mendFaults } from './audit/mend.js';
import type { Goals, RemeshOptions } from './goals.js';
import { conformCurves } from './joints/conform.js';
import { CadSurface } from './model/cad.js';
import { DiscreteSurface } from './model/discrete.js';
import { raiseAngles } from './simplify/angles.js';
import { Bridge, type SmallFeature } from './simplify/bridge.js';
import { Editor } from './simplify/editor.js';
import { Envelope } from './simplify/envelope.js';
import { isWorthParts, simplifyInParts } from './simplify/in-parts.js';
import { simplify } from './simplify/simplify.js';
import { Embedding } from './sizing/embedding.js';
import { MetricEmbedding } from './sizing/metric-embedding.js';
import { refuseTangle } from './sizing/sampling.js';
import { remeshToSize, unitAreaOf } from './sizing/sizing.js';
import type { Subject } from './subject.js';

/** The least angle that isotropic meshes aim at without being asked. */
const ISOTROPIC_ANGLE = 24;
/** The least 6D quality that is traded for fewer cells: an angle of about 5°. */
const LEAST_QUALITY = 0.15;
/** Edits stay this far inside the tolerance, so that the audit can tell quickly that they are. */
const MARGIN = 0.995;
const MOST_MENDS = 12;
/** Fewer are cheap to refine, whether or not that helps. */
const MANY_CROSSINGS = 400;
/** By how much the number of cells may miss. */
export const CELL_SLACK = 0.05;

/** A compact result with a layout's labels. Its vertex i is `originals[i]` of the embedding. */
export interface ShapedSurface {
  mesh: Mesh;
  embedding: Embedding;
  originals: Int32Array;
  audit: SurfaceAudit;
  smallFeatures: SmallFeature[];
}

/** The solids on the two sides of each patch. */
function ownersOf({ layout: { mesh } }: Subject): string[] {
  const labels = mesh.cellAttributes.filter(({ name }) => name === PART || name === NEIGHBOUR);
  const owners: string[] = [];
  for (let t = 0; t < mesh.triangleSlots; t++) owners[mesh.regions[t]] ??= labels.map(({ values }) => values[t]).join();
  return owners;
}

export class Shaping {
  private readonly editor: Editor;
  private readonly bridge: Bridge | undefined;
  private readonly angle: number;
  /** No edge below twice this is split for its angles. */
  private shortest: number;
  /** False once raising the angles has proved to add cells in vain. */
  private isRaising = true;

  /** The `kept` vertices stay, and under a tolerance alone the edges between them too. `room` is what the reference leaves of that. */
  constructor(
    private readonly subject: Subject,
    private readonly goals: Goals,
    private readonly options: RemeshOptions,
    private readonly kept: Uint8Array,
    room: number | undefined,
  ) {
    const { anisotropy = 1, minAngle = 0 } = options;
    const { layout, surface, diagonal, links } = subject;
    this.angle = Math.max(minAngle && minAngle + 0.01, anisotropy === 0 && !goals.metric ? ISOTROPIC_ANGLE : 0);
    this.shortest = Math.max(goals.minSize / 2, Math.min((room ?? Infinity) / 4, diagonal / 4000));
    if (subject.portable && room && goals.size === undefined && isWorthParts(layout.mesh))
      options.pool?.prepare('surface', subject.portable);
    const { metric } = goals;
    const make = metric && ((mesh: Mesh) => new MetricEmbedding(mesh, surface as DiscreteSurface, metric));
    const embedding = Embedding.of(layout, surface, anisotropy * subject.meanSide, kept, make);
    const envelope =
      room && goals.size === undefined && surface instanceof DiscreteSurface
        ? new Envelope(embedding, surface, MARGIN * room)
        : undefined;
    this.editor = new Editor(embedding, envelope, this.angle > 0, envelope && kept);
    const tagged = layout.curves.flatMap(({ tag }, curve) => (tag === undefined ? [] : curve));
    const linked = new Set([...links.flat().map(({ curve }) => curve), ...tagged]);
    const thin = this.angle > 0 ? sin((minAngle ? minAngle + 0.01 : this.angle) * DEGREE) : LEAST_QUALITY / 2;
    if (goals.narrowest > 0) this.bridge = new Bridge(embedding, goals.narrowest, thin, linked, ownersOf(subject));
    for (const { values } of subject.isCad ? [] : pinningMarks(layout.mesh.vertexAttributes))
      for (let v = 0; v < layout.corners.length; v++) if (values[v]) this.bridge?.hold(v);
  }

  /** Shapes the mesh, and then mends it as long as that helps. */
  run(auditor: Auditor): ShapedSurface {
    const { editor, goals, options } = this;
    if (editor.envelope) this.toTolerance(editor.envelope);
    else if (goals.size !== undefined) this.toSize(goals.size);
    else this.toCount(options.cells as number);
    auditor.prepare(editor.mesh, options.pool);
    for (let round = 0, fewest = Infinity; ; round++) {
      checkpoint(options, 'checking', editor.mesh.triangleCount);
      const outcome = this.audited(auditor);
      const { mesh, originals } = outcome;
      const faults = this.worthMending(outcome);
      const count = faults.length;
      // Refining a true tangle only multiplies its faults. Across a clearance they multiply for a while, and then go.
      const growth = this.subject.surface instanceof CadSurface ? 8 : 2;
      if (count === 0 || count > growth * fewest + 12 || round === MOST_MENDS) return outcome;
      fewest = Math.min(fewest, count);
      const added = mendFaults(editor, mesh, originals, faults);
      if (added.length === 0 && round > 2) return this.audited(auditor);
      // Without an envelope, raising the angles would take them away again.
      if (round > 0 && !editor.envelope) for (const v of added) if (this.hasRoom(v)) editor.embedding.features.pin(v);
      if (options.minAngle && round < MOST_MENDS - 3) this.raiseAngles();
      conformCurves(editor, this.subject.links);
    }
  }

  private hasRoom(v: Vertex): boolean {
    const { mesh } = this.editor;
    return neighboursOf(mesh, v).every((w) => squaredDistanceAt(mesh.coords, v, w) > this.shortest ** 2);
  }

  private audited(auditor: Auditor): ShapedSurface {
    const { embedding } = this.editor;
    const mesh = Object.assign(Mesh.revive(embedding.mesh), { columns: [] }).clone();
    const originals = placesWithout(mesh.compact(), NONE);
    const audit = auditor.audit(mesh, this.options.pool, { embedding, originals });
    return { mesh, embedding, originals, audit, smallFeatures: [...(this.bridge?.features.values() ?? [])] };
  }

  /** If many of the crossings are between faces that lie on each other, the model has no inside there to be found. */
  private worthMending({ mesh, embedding, originals, audit: { faults } }: ShapedSurface): Fault[] {
    const { surface } = this.subject;
    const crossings = faults.filter(({ kind }) => kind === 'self-intersections');
    if (!(surface instanceof CadSurface) || crossings.length < MANY_CROSSINGS) return faults;
    let hopeless = 0;
    for (let i = 0; i < crossings.length; i += 2) {
      const pair = crossings.slice(i, i + 2).map(({ triangle }) => triangle);
      const hints = pair.map((t) => embedding.hintIn(originals[mesh.origins[3 * t]], mesh.regions[t]));
      hopeless +=
        2 *
        Number(
          surface.coincide(
            pair.map((t) => mesh.regions[t]),
            hints,
            crossings[i].at,
          ),
        );
    }
    return hopeless > crossings.length / 4 ? faults.filter(({ kind }) => kind !== 'self-intersections') : faults;
  }

  private toTolerance(envelope: Envelope): void {
    const { editor, angle, options } = this;
    const floor = angle > 0 ? sin(angle * DEGREE) : LEAST_QUALITY;
    const { portable } = this.subject;
    // The kept vertices are known by their numbers, which parts would change.
    if (portable && isWorthParts(editor.mesh) && !this.kept.includes(1))
      simplifyInParts(editor, envelope, floor, options, portable);
    else simplify(editor, envelope, floor, options);
    this.bridge?.run();
    if (angle > 0) {
      raiseAngles(editor, angle, this.shortest, options);
      simplify(editor, envelope, floor, options);
    }
    // Linked curves are pinned only now, when each has the vertices that its own sheet needs.
    if (
      conformCurves(editor, this.subject.links, true) + (this.bridge?.run(options.minAngle !== undefined) ?? 0) === 0 ||
      angle === 0
    )
      return;
    editor.smoothBesidePins();
    this.raiseAngles();
    simplify(editor, envelope, floor, options);
  }

  private toSize(size: number, isAligned = false): void {
    const { editor, subject, goals } = this;
    const { embedding } = editor;
    const options = { ...this.options, portable: goals.sizes || goals.metric ? undefined : subject.portable };
    embedding.setSizes(goals.sizes, size);
    remeshToSize(embedding, size, options, isAligned);
    if (!(subject.surface instanceof DiscreteSurface)) refuseTangle(embedding);
    // A count is found by several sizes, and linked curves are pinned only at the last.
    if (this.options.cells === undefined && conformCurves(editor, subject.links, true) > 0) editor.smoothBesidePins();
    this.shortest = Math.min(this.shortest, Math.max(goals.minSize / 2, size / 50));
    this.bridge?.run();
    if (this.options.cells === undefined) this.raiseAngles();
    else if (this.angle > 0) raiseAngles(editor, this.angle, this.shortest, options);
  }

  /** Noise inflates the 6D area of a fine mesh, and features cost cells, so the count is found by trial. */
  private toCount(cells: number): void {
    const { embedding, mesh } = this.editor;
    this.toSize(Math.sqrt(unitAreaOf(embedding) / (cells * THRESHOLDS.cellMeasure)));
    const ratio = () => mesh.triangleCount / cells;
    const largest = 10 * (this.subject.diagonal + embedding.weight);
    for (let tries = 0; tries < 12 && Math.abs(ratio() - 1) > 0.7 * CELL_SLACK && embedding.size < largest; tries++)
      this.toSize(embedding.size * Math.sqrt(ratio()), true);
    if (conformCurves(this.editor, this.subject.links, true) > 0) this.raiseAngles();
  }

  /** Bridges and linked curves leave new thin triangles, so this goes round until they are at rest. */
  private raiseAngles(): void {
    const { editor, angle, subject } = this;
    for (let round = 0, changes = 1; changes > 0 && round < 6; round++) {
      if (angle > 0 && this.isRaising) this.isRaising = raiseAngles(editor, angle, this.shortest, this.options);
      changes = (this.bridge?.run(this.options.minAngle !== undefined) ?? 0) + conformCurves(editor, subject.links);
    }
    // What could be neither bridged nor graded to is graded to more finely.
    if (!this.bridge || !this.options.minAngle || !(this.isRaising || subject.isCad)) return;
    raiseAngles(
      editor,
      this.options.minAngle + 0.01,
      Math.max(this.goals.minSize / 2, this.shortest / 8),
      this.options,
    );
    conformCurves(editor, subject.links);
  }
}
