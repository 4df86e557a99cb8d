// Motion that follows an error, after section 5 of Longoni et al., "An ALE-based numerical technique for modeling
// sedimentary basin evolution". Each cell is given a new volume, and the mesh settles as an elastic body. Theirs is
// linear; this one stiffens as a cell flattens, so none turns over. They blend the volumes into their bounds, which lets
// one cell without error hold all others back; here each is clamped.

import { InputError, requirePositive, requireRange } from '../errors.js';
import { type EstimateOptions, estimate } from '../estimate/estimate.js';
import { exp, log, pow } from '../geometry/elementary.js';
import { checkpoint, type JobOptions } from '../job.js';
import { asCellMesh, type ResultFor } from '../mesh/cell-mesh.js';
import { dropFields, type Field, fieldsOf, fieldsWith } from '../mesh/fields.js';
import type { MeshInput } from '../mesh/input.js';
import { Simplices } from '../mesh/simplices.js';
import { type OptionKinds, readOptions } from '../options.js';
import { transfer } from '../transfer/transfer.js';
import { cornersOf, invertedCells } from './corners.js';
import { Distortion } from './distortion.js';
import { innerVertices, movableCopy, reportUntangled, type UntangleReport } from './untangle.js';

/** The fields whose error `followError` spreads evenly, and how far it may go. */
export interface FollowOptions extends JobOptions, Pick<EstimateOptions, 'estimator'> {
  fields: readonly Field[];
  /** The factor by which the area or volume of a cell may be asked to shrink or grow. Default 3. */
  maxChange?: number;
  /** The time that the motion takes, for the velocity. Default 1. */
  dt?: number;
}

const OPTIONS: OptionKinds<FollowOptions> = { fields: 'list', estimator: 'other', maxChange: 'number', dt: 'number' };
const SIZE_WEIGHT = 0.85;
const SHARES = [1, 0.7, 0.45, 0.25];

/** Averages the errors over a few rings of cells, since a cell will not stay where it is. */
function spread({ vertices, corners, vertexCount }: Simplices, errors: Float64Array): Float64Array {
  const now = errors.slice();
  for (let round = 0; round < 3; round++) {
    const [sums, counts] = [new Float64Array(vertexCount), new Int32Array(vertexCount)];
    for (const [h, v] of vertices.entries()) {
      sums[v] += now[Math.floor(h / corners)];
      counts[v]++;
    }
    now.fill(0);
    for (const [h, v] of vertices.entries()) now[Math.floor(h / corners)] += sums[v] / counts[v] / corners;
  }
  return now;
}

/** Moves the inner vertices toward the error of the fields, which are interpolated at the new places. No cell or wall changes. */
export function followError<Input extends MeshInput>(
  input: Input,
  chosen: FollowOptions,
): { mesh: ResultFor<Input>; velocity: Float64Array; report: UntangleReport & { error: number } } {
  const start = performance.now();
  const given = asCellMesh(input);
  const options = readOptions<FollowOptions>('followError', chosen, OPTIONS);
  const { fields, estimator, maxChange = 3, dt = 1 } = options;
  requireRange('max-change', maxChange, 1);
  requirePositive('dt', dt);
  const bare = dropFields(movableCopy(given));
  const { errors: sharp, report } = estimate(given, fields, { estimator });
  const view = new Simplices(bare);
  const errors = spread(view, sharp);
  const { measures, dimension, coords, cellCount } = view;
  const corners = cornersOf(bare);
  if (corners.firstOfQuads < cellCount)
    throw new InputError('the mesh has quads, and only triangles can follow an error');
  const power = 1 / (1 / 2 + (report.norm === 'H1' ? 1 : 2) / dimension);
  const changesAt = (level: number) =>
    errors.map((error) => Math.max(1 / maxChange, Math.min(maxChange, pow(level / error, power))));
  const total = measures.reduce((sum, measure) => sum + measure);
  let [low, high] = [log(report.error) - 60, log(report.error) + 10];
  for (let step = 0; step < 24; step++) {
    const middle = (low + high) / 2;
    if (changesAt(exp(middle)).reduce((sum, change, t) => sum + change * measures[t], 0) < total) low = middle;
    else high = middle;
  }
  const rest = coords.slice();
  if (report.error > 0) {
    checkpoint(options, 'moving', cellCount);
    const changes = changesAt(exp(high));
    const distortion = new Distortion(coords, corners, innerVertices(bare), (t) => pow(changes[t], 1 / dimension));
    distortion.sizeWeight = SIZE_WEIGHT;
    distortion.lower(300, 1e-6);
  }
  const carried = fieldsWith(given, fields);
  const full = coords.slice();
  let [best, least] = [0, report.error];
  const moveBy = (share: number) => coords.set(rest.map((from, i) => from + share * (full[i] - from)));
  // The cells that grow can swallow what the small ones were to resolve, so a part of the motion may be better.
  for (const share of report.error > 0 ? SHARES : []) {
    moveBy(share);
    if (invertedCells(coords, corners).length > 0) continue;
    const moved = transfer(given, bare, { fields }).mesh;
    const { error } = estimate(moved, fieldsOf(moved), { estimator }).report;
    if (error < least) [best, least] = [share, error];
  }
  moveBy(best);
  const mesh = transfer(given, bare, { fields: carried }).mesh as ResultFor<Input>;
  return {
    mesh,
    velocity: rest.map((from, i) => (coords[i] - from) / dt),
    report: { ...reportUntangled(mesh, 0, start), error: report.error },
  };
}
