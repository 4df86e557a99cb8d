// What conforming and aligning share: their options, their result and their last steps.

import { InputError, requireRange } from '../../errors.js';
import { type JobOptions, refuseAboveLimit, type UnmetBound } from '../../job.js';
import type { CellLists } from '../../mesh/cell-lists.js';
import { toData } from '../../mesh/data.js';
import { fieldsOf } from '../../mesh/fields.js';
import { measure, type Quality } from '../../mesh/quality.js';
import { centroidOf } from '../../mesh/triangle/centres.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import type { OptionKinds } from '../../options.js';
import { transfer } from '../../transfer/transfer.js';
import {
  checkLabels,
  LABEL_OPTIONS,
  type LabelOptions,
  type Labels,
  type SideFigures,
  sideFigures,
} from '../labels.js';
import type { InterfaceOptions, LevelSet } from '../level-set.js';
import { INTERFACE_OPTIONS } from '../level-set.js';
import type { Subdivision } from '../subdivision.js';
import { leastSineOf } from '../triangles.js';
import { secondOrder } from './second-order.js';

/** The options that `conform` and `align` share. */
export interface FitOptions extends InterfaceOptions, LabelOptions, JobOptions {
  /** A bound for the whole mesh, in degrees, up to 30. If it is missed, `report.unmet` says where. */
  minAngle?: number;
  /** With 2, also give second-order cells whose mid-nodes lie on the interface. Default 1. */
  order?: 1 | 2;
  /** Carry the fields over so that their integrals are kept. Default: interpolate. */
  conservative?: boolean;
}

/** The figures of a conformed or aligned mesh. */
export interface FitReport extends Quality, SideFigures, Labels {
  /** For order 2: a lower bound of the Jacobian over all cells, as a fraction of that of the straight cell. */
  minJacobian?: number;
  /** For order 2: the area inside the curved interface. */
  curvedAreaInside?: number;
  unmet: UnmetBound[];
  seconds: number;
}

/** A mesh whose edges follow an interface, with the fields of the given one. */
export interface Fitted<Figures> {
  mesh: Mesh;
  /** For order 2. Its first nodes are the vertices of `mesh`. */
  curved?: CellLists;
  report: FitReport & Figures;
}

export const FIT_OPTIONS: OptionKinds<FitOptions> = {
  ...INTERFACE_OPTIONS,
  ...LABEL_OPTIONS,
  minAngle: 'number',
  order: 'number',
  conservative: 'other',
};

/** Throws if an option is out of its range. */
export function checkFitOptions(options: FitOptions): void {
  const { order = 1 } = options;
  requireRange('min-angle', options.minAngle, 0, 30);
  if (order !== 1 && order !== 2) throw new InputError(`order must be 1 or 2, got ${order}`);
  checkLabels(options);
}

/** Leaves only the marks `corner` and `required`, as the remeshing engine needs. Fields come back by transfer. */
export function dropVertexFields(mesh: Mesh): void {
  const fields = fieldsOf(mesh).filter(({ on }) => on === 'vertex');
  mesh.vertexAttributes = mesh.vertexAttributes.filter(({ name }) => !fields.some((field) => field.name === name));
}

/** Transfers the fields, curves the cells if asked to, and measures the result. */
export function finishFit<Figures extends Labels & { unmet: UnmetBound[] }>(
  { given, levelSet, options, start }: { given: Mesh; levelSet: LevelSet; options: FitOptions; start: number },
  divided: Pick<Subdivision, 'mesh' | 'sides' | 'marks'>,
  figures: Figures,
): Fitted<Figures> {
  refuseAboveLimit(divided.mesh.triangleCount, options);
  const fields = fieldsOf(given);
  const mesh = fields.length > 0 ? transfer(given, divided.mesh, { ...options, fields }).mesh : divided.mesh;
  const quality = measure(toData(mesh));
  const { curved, unmet = [], ...ofCurves } = options.order === 2 ? secondOrder({ ...divided, mesh }, levelSet) : {};
  unmet.push(...figures.unmet, ...angleMiss(mesh, quality, options));
  const report = { ...quality, ...sideFigures(divided), ...figures, ...ofCurves, unmet };
  return { mesh, curved, report: { ...report, seconds: (performance.now() - start) / 1000 } };
}

function angleMiss(mesh: Mesh, { minAngle }: Quality, { minAngle: bound = 0 }: FitOptions): UnmetBound[] {
  if (minAngle >= bound) return [];
  let worst = 0;
  for (let t = 1; t < mesh.triangleSlots; t++) if (leastSineOf(mesh, t) < leastSineOf(mesh, worst)) worst = t;
  const message = `the least angle is ${minAngle.toPrecision(3)}°, not ${bound}°`;
  return [{ bound: 'minAngle', message, at: centroidOf(mesh, worst) }];
}
