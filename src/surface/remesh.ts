import { point3At, squaredDistanceAt } from '../geometry/space.js';
import type { UnmetBound } from '../job.js';
import { type MeshData, toData, toMesh } from '../mesh/data.js';
import type { Mesh } from '../mesh/triangle/mesh.js';
import { type OptionKinds, readOptions } from '../options.js';
import { Auditor } from './audit/audit.js';
import { ExactDistance } from './audit/exact-distance.js';
import { type Angles, anglesOf, topologyOf } from './audit/figures.js';
import { markNear } from './audit/mend.js';
import { carryFields, type FieldChange, fieldChanges } from './carry/fields.js';
import { checkOptions, type Goals, goalsOf, type RemeshOptions } from './goals.js';
import { junctionVertices, welded, withCopiedWall } from './joints/join.js';
import { CadSurface } from './model/cad.js';
import { DiscreteSurface } from './model/discrete.js';
import { restoreLabels } from './model/layout.js';
import { type RepairReport, repairSurface } from './repair/repair.js';
import { CELL_SLACK, type ShapedSurface, Shaping } from './shaping.js';
import type { SmallFeature } from './simplify/bridge.js';
import { DeviationSampler } from './sizing/sampling.js';
import { type RemeshInput, type Subject, subjectOf } from './subject.js';

export { checkOptions };

/** What was measured on the result of `remesh`. */
export interface RemeshReport {
  vertices: number;
  cells: number;
  /** The two-sided Hausdorff distance from the surface, and the same as a fraction of the diagonal. */
  distance: number;
  distanceShare: number;
  /** The 6D edge length, or the largest. Absent for a tolerance alone. */
  size?: number;
  angles: Angles;
  angles6D: Angles;
  components: number;
  euler: number;
  closed: boolean;
  /** What was kept. */
  features: { patches: number; curves: number; corners: number };
  /** What was narrower than the tolerance, and was meshed across. */
  smallFeatures: SmallFeature[];
  fields: FieldChange[];
  /** In the whole result, with those that the input has. */
  folds: number;
  selfIntersections: number;
  /** What was mended in a given mesh. */
  repair?: RepairReport;
  unmet: UnmetBound[];
  seconds: number;
}

/** What `remesh` returns. */
export interface RemeshResult {
  /** A manifold, so each sheet at a junction of three or more has its own vertices there. */
  mesh: Mesh;
  /** The same as lists, in which such sheets share their vertices. The report counts these. */
  data: MeshData;
  report: RemeshReport;
}

const MOST_TRIES = 4;
/** An edge of this many times its size, or over, misses it. */
const TOO_LONG = 2.5;

const OPTIONS: OptionKinds<RemeshOptions> = {
  weld: 'other',
  seam: 'other',
  tolerance: 'other',
  size: 'other',
  sizeField: 'other',
  faceSizes: 'object',
  minSize: 'other',
  cells: 'number',
  anisotropy: 'number',
  minAngle: 'number',
  creaseAngle: 'number',
  keepFaces: 'other',
  freezeBoundary: 'other',
  periodic: 'other',
  pool: 'object',
};

/** Remeshes a triangle mesh, a CAD model, an implicit surface or parametric patches. Creases, corners, borders, tags and fields are kept. */
export function remesh(input: RemeshInput, chosen: RemeshOptions): RemeshResult {
  const start = performance.now();
  const options = readOptions<RemeshOptions>('remesh', chosen, OPTIONS);
  checkOptions(options);
  const subject = subjectOf(input, options);
  const { mesh, data, report } = remeshSubject(subject, goalsOf(subject, options), options, 'implicit' in input);
  return { mesh, data, report: { ...report, seconds: (performance.now() - start) / 1000 } };
}

/** Vertex i of the outcome's mesh is vertex i of the result, unless sheets were joined. */
export function remeshSubject(subject: Subject, goals: Goals, options: RemeshOptions, isImplicit = false) {
  const { layout, surface, diagonal, deviation } = subject;
  const { outcome, gaveUp } = bestOutcome(subject, goals, options, isImplicit);

  const { mesh, embedding, originals, audit } = outcome;
  const reference = surface instanceof DiscreteSurface ? surface : undefined;
  const measured = reference ? audit : new DeviationSampler(embedding, surface).measure();
  const distance = measured.distance + (surface instanceof CadSurface ? 0 : deviation);
  const angles = anglesOf(embedding, 0);
  const unmet = [...gaveUp, ...unmetBounds(outcome, angles, goals, options)];
  if (goals.tolerance !== undefined && distance > goals.tolerance) {
    const message = `the distance is ${distance.toPrecision(4)}, above ${goals.tolerance.toPrecision(4)}`;
    unmet.unshift({ bound: 'tolerance', message, at: measured.at });
  }
  if (reference) carryFields(reference, embedding, mesh, originals);
  const fields = reference ? fieldChanges(layout.mesh, mesh) : [];
  if (reference) subject.texture?.carry(reference, embedding, mesh, originals);
  const smallFeatures = listSmallFeatures(outcome, layout.regions);
  const result = finished(mesh, subject);
  const report = {
    vertices: result.data.coords.length / 3,
    cells: result.data.regions.length,
    distance,
    distanceShare: distance / diagonal,
    size: goals.size === undefined && options.cells === undefined ? undefined : embedding.size,
    angles,
    angles6D: embedding.weight > 0 ? anglesOf(embedding, embedding.weight) : angles,
    ...topologyOf(result.data),
    features: {
      patches: layout.regions.length,
      curves: layout.curves.length,
      corners: layout.corners.reduce((a, b) => a + b),
    },
    smallFeatures,
    fields,
    folds: audit.folds,
    selfIntersections: audit.selfIntersections,
    repair: subject.repair,
    unmet,
  };
  return { ...result, report, outcome };
}

/** Faults are refined away. Should that fail on a mesh, the work is done again with the given vertices kept round them. */
function bestOutcome(subject: Subject, goals: Goals, options: RemeshOptions, isImplicit: boolean) {
  const { surface, deviation, layout } = subject;
  const { tolerance } = goals;
  const room = tolerance && Math.max(tolerance - deviation, tolerance / 2);
  const reference = surface instanceof DiscreteSurface ? surface.finder : undefined;
  const auditor =
    surface instanceof CadSurface
      ? new Auditor(reference, tolerance, false, {
          distance: new ExactDistance(surface, tolerance ?? Infinity),
          deviation,
        })
      : new Auditor(reference, room, !isImplicit);
  if (reference && subject.portable) auditor.share(subject.portable);
  const kept = new Uint8Array(layout.corners.length);
  const attempt = () => new Shaping(subject, goals, options, kept, room).run(auditor);
  let [outcome, gaveUp] = [attempt(), [] as UnmetBound[]];
  const mayRetry = reference && !(surface instanceof CadSurface);
  for (let tries = 1, latest = outcome; mayRetry && tries < MOST_TRIES && outcome.audit.faults.length > 0; tries++) {
    const [{ at }] = latest.audit.faults;
    markNear(reference, kept, latest.mesh, latest.audit.faults, tries);
    latest = attempt();
    if (latest.audit.faults.length > outcome.audit.faults.length) continue;
    outcome = latest;
    const count = kept.reduce((sum, one) => sum + one, 0);
    const message = `${count} given vertices were kept against the size, since the surface would fold or cross itself without them`;
    if (goals.size !== undefined) gaveUp = [{ bound: 'size', message, at }];
  }
  return { outcome, gaveUp };
}

/** A patch that has no cell left is listed as a face, in place of the edits that took it. */
function listSmallFeatures({ mesh, smallFeatures }: ShapedSurface, regions: number[]): SmallFeature[] {
  const left = new Set(smallFeatures.length > 0 ? mesh.regions.subarray(0, mesh.triangleSlots) : []);
  const faces = new Map(smallFeatures.flatMap(({ region, at }) => (left.has(region) ? [] : [[region, at] as const])));
  return [
    ...Array.from(faces, ([region, at]): SmallFeature => ({ kind: 'face', region, at })),
    ...smallFeatures.filter(({ region }) => left.has(region)),
  ].map((feature) => ({ ...feature, region: regions[feature.region] }));
}

/** Gives the mesh its own labels back, welds its junctions, and copies its periodic walls. */
function finished(mesh: Mesh, { layout, walls }: Subject): Pick<RemeshResult, 'mesh' | 'data'> {
  const merged = junctionVertices(mesh, layout);
  restoreLabels(mesh, layout);
  const joined = merged ? welded(toData(mesh), merged) : toData(mesh);
  const data = walls?.axes.reduce((sofar, axis) => withCopiedWall(sofar, walls, axis), joined) ?? joined;
  return { data, mesh: data === joined ? mesh : merged ? repairSurface(data).mesh : toMesh(data) };
}

function unmetBounds(
  { audit, mesh }: ShapedSurface,
  angles: Angles,
  goals: Goals,
  options: RemeshOptions,
): UnmetBound[] {
  const { cells, minAngle = 0 } = options;
  const unmet: UnmetBound[] = [];
  for (const bound of ['folds', 'self-intersections']) {
    const found = audit.faults.filter(({ kind }) => kind === bound);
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
  return [...unmet, ...missedSize(mesh, goals)];
}

/** An edge that is frozen has no size to keep. */
function missedSize(mesh: Mesh, { askedSizes }: Goals): UnmetBound[] {
  if (!askedSizes) return [];
  const sizes = new Float64Array(mesh.vertexSlots).map((_, v) => askedSizes(mesh.coords, v));
  const frozen = mesh.edgeAttributes.find(({ name }) => name === 'required')?.values;
  for (let h = 0; h < 3 * mesh.triangleSlots; h++) {
    const [a, b] = [mesh.origins[h], mesh.target(h)];
    const ratio = Math.sqrt(squaredDistanceAt(mesh.coords, a, b)) / Math.max(sizes[a], sizes[b]);
    if (ratio < TOO_LONG || frozen?.subarray(h - (h % 3), h - (h % 3) + 3).some(Boolean) || frozen?.[mesh.twins[h]])
      continue;
    return [
      {
        bound: 'size',
        message: `an edge is ${ratio.toPrecision(2)} times as long as the size`,
        at: point3At(mesh.coords, a),
      },
    ];
  }
  return [];
}
