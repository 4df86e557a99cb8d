import { InputError, requirePositive, requireRange } from '../errors.js';
import { sin } from '../geometry/elementary.js';
import { DEGREE } from '../geometry/plane.js';
import { checkpoint, type UnmetBound } from '../job.js';
import { placesWithout } from '../lists.js';
import { PART } from '../mesh/crossings.js';
import { NONE } from '../mesh/triangle/handles.js';
import { Mesh } from '../mesh/triangle/mesh.js';
import { absoluteLength, type Length, type OptionKinds, readOptions } from '../options.js';
import { THRESHOLDS } from '../remesh/thresholds.js';
import { Auditor, type SurfaceAudit } from './audit/audit.js';
import { type Angles, anglesOf, topologyOf } from './audit/figures.js';
import { markNear, mendFaults } from './audit/mend.js';
import { carryFields } from './carry.js';
import { DiscreteSurface } from './model/discrete.js';
import { restoreLabels } from './model/layout.js';
import type { RepairReport } from './repair/repair.js';
import { raiseAngles } from './simplify/angles.js';
import { Editor } from './simplify/editor.js';
import { Envelope } from './simplify/envelope.js';
import { simplify } from './simplify/simplify.js';
import { Embedding } from './sizing/embedding.js';
import { DeviationSampler, refuseTangle } from './sizing/sampling.js';
import { remeshToSize, unitAreaOf } from './sizing/sizing.js';
import { type RemeshInput, type Subject, type SubjectOptions, subjectOf } from './subject.js';

/** Give one of `tolerance`, `size` and `cells`. */
export interface RemeshOptions extends SubjectOptions {
  /** The largest two-sided distance from the surface. */
  tolerance?: Length;
  /** The length of an edge in 6D. */
  size?: Length;
  cells?: number;
  /** The weight s of the normals. Default 1; 0 gives triangles that are even in space. */
  anisotropy?: number;
  /** The least angle in space, in degrees, up to 30. */
  minAngle?: number;
}

/** What was measured on the result of `remesh`. */
export interface RemeshReport {
  vertices: number;
  cells: number;
  /** The two-sided distance from the surface, and the same as a share of the diagonal. */
  distance: number;
  distanceShare: number;
  /** The 6D edge length, unless a tolerance was given. */
  size?: number;
  angles: Angles;
  angles6D: Angles;
  components: number;
  euler: number;
  closed: boolean;
  /** What was kept. */
  features: { patches: number; curves: number; corners: number };
  /** In the result, with those that the input has. */
  folds: number;
  selfIntersections: number;
  /** What was mended in a given mesh. */
  repair?: RepairReport;
  unmet: UnmetBound[];
  seconds: number;
}

/** The least angle that isotropic meshes aim at without being asked. */
const ISOTROPIC_ANGLE = 24;
/** The least 6D quality that is traded for fewer cells: an angle of about 5°. */
const LEAST_QUALITY = 0.15;
/** Edits stay this far inside the tolerance, so that the audit can tell quickly that they are. */
const MARGIN = 0.995;
const [MOST_TRIES, MOST_MENDS] = [4, 8];
const CELL_SLACK = 0.05;

const OPTIONS: OptionKinds<RemeshOptions> = {
  weld: 'other',
  seam: 'other',
  tolerance: 'other',
  size: 'other',
  cells: 'number',
  anisotropy: 'number',
  minAngle: 'number',
  creaseAngle: 'number',
  pool: 'object',
};

/** Remeshes a triangle mesh, an implicit surface or parametric patches. Creases, corners, borders, tags and fields are kept. */
export function remesh(input: RemeshInput, chosen: RemeshOptions): { mesh: Mesh; report: RemeshReport } {
  const start = performance.now();
  const options = readOptions<RemeshOptions>('remesh', chosen, OPTIONS);
  checkOptions(options);
  const subject = subjectOf(input, options);
  const { layout, surface, diagonal, deviation } = subject;
  const reference = surface instanceof DiscreteSurface ? surface : undefined;
  const tolerance = options.tolerance === undefined ? undefined : absoluteLength(options.tolerance, () => diagonal);
  const room = tolerance && Math.max(tolerance - deviation, tolerance / 2);
  const auditor = new Auditor(reference?.finder, partOfPatch(subject), room, !('implicit' in input));

  // Faults are refined away. Should that fail, the work is done again with the given mesh kept round them.
  const kept = new Uint8Array(layout.corners.length);
  let outcome = mended(shaped(subject, kept, room, options), auditor, options);
  for (let tries = 1, latest = outcome; reference && tries < MOST_TRIES && outcome.audit.faults.length > 0; tries++) {
    markNear(reference.finder, kept, latest.mesh, latest.audit.faults, tries);
    latest = mended(shaped(subject, kept, room, options), auditor, options);
    if (latest.audit.faults.length <= outcome.audit.faults.length) outcome = latest;
  }

  const { mesh, embedding, originals, audit } = outcome;
  const measured = reference ? audit : new DeviationSampler(embedding, surface).measure();
  const distance = measured.distance + deviation;
  const angles = anglesOf(embedding, 0);
  const unmet = unmetBounds(audit, angles, mesh, options);
  if (tolerance !== undefined && distance > tolerance)
    unmet.unshift({
      bound: 'tolerance',
      message: `the distance is ${distance.toPrecision(4)}, above ${tolerance.toPrecision(4)}`,
      at: measured.at,
    });
  if (reference) carryFields(reference, embedding, mesh, originals);
  restoreLabels(mesh, layout);
  const report = {
    vertices: mesh.vertexCount,
    cells: mesh.triangleCount,
    distance,
    distanceShare: distance / diagonal,
    size: tolerance === undefined ? embedding.size : undefined,
    angles,
    angles6D: embedding.weight > 0 ? anglesOf(embedding, embedding.weight) : angles,
    ...topologyOf(mesh),
    features: {
      patches: layout.regions.length,
      curves: layout.curves.length,
      corners: layout.corners.reduce((a, b) => a + b),
    },
    folds: audit.folds,
    selfIntersections: audit.selfIntersections,
    repair: subject.repair,
    unmet,
  };
  return { mesh, report: { ...report, seconds: (performance.now() - start) / 1000 } };
}

export function checkOptions({ tolerance, size, cells, anisotropy, minAngle, creaseAngle }: RemeshOptions): void {
  if ([tolerance, size, cells].filter((goal) => goal !== undefined).length !== 1)
    throw new InputError('give exactly one of tolerance, size and cells');
  if (tolerance !== undefined)
    requirePositive(
      'tolerance',
      absoluteLength(tolerance, () => 100),
    );
  if (size !== undefined)
    requirePositive(
      'size',
      absoluteLength(size, () => 100),
    );
  requireRange('cells', cells, 1);
  requireRange('anisotropy', anisotropy, 0);
  requireRange('min-angle', minAngle, 0, 30);
  requireRange('crease-angle', creaseAngle, 0, 180);
}

function partOfPatch({ layout: { mesh, regions } }: Subject): Float64Array | undefined {
  const values = mesh.cellAttributes.find(({ name }) => name === PART)?.values;
  if (!values) return undefined;
  const parts = new Float64Array(regions.length);
  for (let t = 0; t < mesh.triangleSlots; t++) parts[mesh.regions[t]] = values[t];
  return parts;
}

/** A copy of the subject's mesh, brought to the goal. The `kept` vertices stay, and under a tolerance the edges between them too. */
function shaped(subject: Subject, kept: Uint8Array, room: number | undefined, options: RemeshOptions): Editor {
  const { anisotropy = 1, minAngle = 0, size, cells } = options;
  const { surface, diagonal } = subject;
  const angle = Math.max(minAngle && minAngle + 0.01, anisotropy === 0 ? ISOTROPIC_ANGLE : 0);
  const embedding = Embedding.of(subject.layout, surface, anisotropy * subject.meanSide, kept);
  const envelope =
    room && surface instanceof DiscreteSurface ? new Envelope(embedding, surface, MARGIN * room) : undefined;
  const editor = new Editor(embedding, envelope, angle > 0, envelope && kept);
  if (envelope) {
    const floor = angle > 0 ? sin(angle * DEGREE) : LEAST_QUALITY;
    simplify(editor, envelope, floor, options);
    if (angle === 0) return editor;
    raiseAngles(editor, angle, Math.min(envelope.tolerance / 4, diagonal / 4000), options);
    simplify(editor, envelope, floor, options);
    return editor;
  }
  const resize = (length: number, aligned = false) => {
    remeshToSize(embedding, length, { ...options, portable: subject.portable }, aligned);
    if (!(surface instanceof DiscreteSurface)) refuseTangle(embedding);
    if (angle > 0) raiseAngles(editor, angle, Math.min(length / 50, diagonal / 4000), options);
  };
  if (size !== undefined) resize(absoluteLength(size, () => diagonal));
  else if (cells !== undefined) {
    // Noise inflates the 6D area of a fine mesh, and features cost cells, so the count is found by trial.
    resize(Math.sqrt(unitAreaOf(embedding) / (cells * THRESHOLDS.cellMeasure)));
    const ratio = () => embedding.mesh.triangleCount / cells;
    for (
      let tries = 0;
      tries < 12 && Math.abs(ratio() - 1) > 0.7 * CELL_SLACK && embedding.size < 10 * (diagonal + embedding.weight);
      tries++
    )
      resize(embedding.size * Math.sqrt(ratio()), true);
  }
  return editor;
}

/** A compact copy of the editor's mesh with its audit, after as much repair as helps. */
function mended(editor: Editor, auditor: Auditor, options: RemeshOptions) {
  const { embedding } = editor;
  auditor.prepare(editor.mesh, options.pool);
  for (let round = 0, fewest = Infinity; ; round++) {
    checkpoint(options, 'checking', editor.mesh.triangleCount);
    const mesh = Object.assign(Mesh.revive(editor.mesh), { columns: [] }).clone();
    const originals = placesWithout(mesh.compact(), NONE);
    const audit = auditor.audit(mesh, options.pool);
    // Refining a true tangle only multiplies its faults.
    const count = audit.faults.length;
    if (count === 0 || count > 2 * fewest + 12 || round === MOST_MENDS) return { mesh, embedding, originals, audit };
    fewest = Math.min(fewest, count);
    mendFaults(editor, mesh, originals, audit.faults);
  }
}

function unmetBounds(
  { faults }: SurfaceAudit,
  angles: Angles,
  mesh: Mesh,
  { cells, minAngle = 0 }: RemeshOptions,
): UnmetBound[] {
  const unmet: UnmetBound[] = [];
  for (const bound of ['folds', 'self-intersections']) {
    const found = faults.filter(({ kind }) => kind === bound);
    if (found.length > 0) unmet.push({ bound, message: `there are ${found.length / 2} new ${bound}`, at: found[0].at });
  }
  if (angles.min < minAngle)
    unmet.push({
      bound: 'min-angle',
      message: `the least angle is ${angles.min.toPrecision(3)}°, below ${minAngle}°`,
      at: angles.at,
    });
  if (cells !== undefined && Math.abs(mesh.triangleCount / cells - 1) > CELL_SLACK)
    unmet.push({
      bound: 'cells',
      message: `the mesh has ${mesh.triangleCount} cells, not ${cells}: the features to keep allow no nearer count`,
      at: angles.at,
    });
  return unmet;
}
