import { requireRange } from '../errors.js';
import { pointAt } from '../geometry/plane.js';
import type { JobOptions, UnmetBound } from '../job.js';
import { toData } from '../mesh/data.js';
import { type HalfEdge, NONE, type Vertex } from '../mesh/handles.js';
import type { Mesh } from '../mesh/mesh.js';
import { measure, type Quality } from '../mesh/quality.js';
import { fieldsOf } from '../transfer/fields.js';
import { transfer } from '../transfer/transfer.js';
import { Background } from './background.js';
import { checkLabels, type LabelOptions, type Labels, label, type SideFigures, sideFigures } from './labels.js';
import { type InterfaceOptions, LevelSet } from './level-set.js';
import { mend } from './mend.js';
import { type Subdivision, subdivide } from './subdivide.js';
import { centroidOf, leastSineOf } from './triangles.js';

export interface ConformOptions extends InterfaceOptions, LabelOptions, JobOptions {
  /** A vertex nearer to a crossing than this share of the local edge length is merged into it. Default 0.4. */
  snap?: number;
  /** A bound for the whole mesh, in degrees, up to 30. Default: mend the cells at the interface to 20°. */
  minAngle?: number;
  /** With false, edges are only split: every given vertex stays, with its number. Default true. */
  improve?: boolean;
  /** Carry the fields over so that their integrals are kept. Default: interpolate. */
  conservative?: boolean;
}

export interface ConformReport extends Quality, SideFigures, Labels {
  /** Where two lines meet at less than the least angle, so that no mesh could have it. */
  sharpCorners: [x: number, y: number][];
  unmet: UnmetBound[];
  seconds: number;
}

/** A triangle mesh whose edges follow an interface, with both sides and the interface tagged. */
export function conform(given: Mesh, options: ConformOptions): { mesh: Mesh; report: ConformReport } {
  const start = performance.now();
  const { snap = 0.4, minAngle, improve = true } = options;
  requireRange('snap', snap, 0, 0.5);
  requireRange('min-angle', minAngle, 0, 30);
  checkLabels(options);
  const levelSet = new LevelSet(given, options);
  const divided = subdivide(given, levelSet, true);
  const labels = label(divided, options);
  const { figures, sharpCorners } = improve
    ? mendSubdivision(given, divided, levelSet, { ...options, snap })
    : { figures: sideFigures(divided), sharpCorners: [] };
  const fields = improve ? fieldsOf(given) : [];
  const mesh = fields.length > 0 ? transfer(given, divided.mesh, { ...options, fields }).mesh : divided.mesh;
  const quality = measure(toData(mesh));
  const unmet = minAngle !== undefined && quality.minAngle < minAngle ? [angleMiss(mesh, quality, minAngle)] : [];
  const seconds = (performance.now() - start) / 1000;
  return { mesh, report: { ...quality, ...figures, ...labels, sharpCorners, unmet, seconds } };
}

/** Mends the subdivision's mesh in place, which loses its fields. */
function mendSubdivision(
  given: Mesh,
  divided: Subdivision,
  levelSet: LevelSet,
  options: ConformOptions & { snap: number },
) {
  const { mesh } = divided;
  const fields = fieldsOf(given).filter(({ on }) => on === 'vertex');
  mesh.vertexAttributes = mesh.vertexAttributes.filter(({ name }) => !fields.some((field) => field.name === name));
  // Sides and the interface ride through the edits as attributes.
  const side = { name: '', components: 1, values: new Float64Array(mesh.regions.length) };
  const onInterface = { name: '', components: 1, values: new Float64Array(mesh.origins.length) };
  side.values.set(divided.sides);
  onInterface.values.set(divided.marks.map((mark) => +(mark !== 0)));
  mesh.cellAttributes = [side];
  mesh.edgeAttributes.push(onInterface);
  const isInterface = (h: HalfEdge) => onInterface.values[h] > 0.5;

  const active = new Set<Vertex>();
  for (let h = 0; h < divided.marks.length; h++) {
    const v = mesh.origins[h];
    if (options.minAngle !== undefined || isInterface(h) || v >= given.vertexSlots) active.add(v);
  }
  const { snap, minAngle } = options;
  const background = new Background(given);
  const sharp = mend({ mesh, background, levelSet, isInterface, active, snap, minAngle, job: options });
  const sharpCorners = [...new Set(sharp)].map((v) => pointAt(mesh.coords, v));
  mesh.compact();

  const sides = Int8Array.from(side.values.subarray(0, mesh.triangleSlots));
  const marks = new Int32Array(3 * sides.length).map(
    (_, h) => +(isInterface(h) && mesh.twins[h] !== NONE && mesh.isFirstHalf(h)),
  );
  mesh.cellAttributes = [];
  mesh.edgeAttributes = mesh.edgeAttributes.filter((attribute) => attribute !== onInterface);
  return { figures: sideFigures({ mesh, sides, marks }), sharpCorners };
}

function angleMiss(mesh: Mesh, { minAngle }: Quality, bound: number): UnmetBound {
  let worst = 0;
  for (let t = 1; t < mesh.triangleSlots; t++) if (leastSineOf(mesh, t) < leastSineOf(mesh, worst)) worst = t;
  const message = `the least angle is ${minAngle.toPrecision(3)}°, not ${bound}°`;
  return { bound: 'minAngle', message, at: centroidOf(mesh, worst) };
}
