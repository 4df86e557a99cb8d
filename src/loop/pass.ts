// What the steady and the time loop share: a pass's state, its error, and the mesh that follows from it.

import { ADAPT_OPTIONS, type AdaptOptions, adapt, checkAdaptOptions } from '../adapt/adapt.js';
import { InputError, requirePositive, requireRange } from '../errors.js';
import { type EstimateReport, estimate } from '../estimate/estimate.js';
import type { Formula } from '../geometry/formula.js';
import { boundingBox, type Point, pointAt } from '../geometry/plane.js';
import type { UnmetBound } from '../job.js';
import { type MeshData, toData, toMesh } from '../mesh/data.js';
import { checkField, dropFields, type Field, fieldsOf } from '../mesh/fields.js';
import { Mesh } from '../mesh/triangle/mesh.js';
import type { OptionKinds } from '../options.js';
import { transfer } from '../transfer/transfer.js';

/** What a solver returns: fields, or the values of one scalar field `u` at the vertices. */
export type Solution = readonly Field[] | ArrayLike<number>;

/** One row of the history. The last four are set by the time loop only. */
export interface PassRecord {
  /** From 1. */
  pass: number;
  vertices: number;
  cells: number;
  /** The estimated error in space. */
  error: number;
  /** The time of the solution, and the step that led to it. */
  time?: number;
  step?: number;
  timeError?: number;
  /** The largest relative change of an integral in the transfer onto this mesh. */
  massChange?: number;
}

/** All that a loop needs to go on after a pass. It is plain data, and the loop does not change it. */
export interface LoopState {
  /** Without fields. */
  mesh: MeshData;
  solution: Field[];
  /** In a time loop: the rate of change of each field over the last step. */
  rates?: Field[];
  history: PassRecord[];
}

/** The options that the steady and the time loop share. */
export interface PassOptions extends Omit<AdaptOptions, 'metric' | 'fields' | 'residuals' | 'cells' | 'tolerance'> {
  /** The cells to end with; with `tolerance`, the most to use. */
  cells?: number;
  /** The estimated error to reach, in the estimator's norm. */
  tolerance?: number;
  /** The fewest cells to use with `tolerance`. */
  minCells?: number;
  /** The names of the fields to adapt to. Default: all that the solver returns, but for labels. */
  adaptTo?: readonly string[];
  /** Called, and awaited, after each pass. */
  onPass?: (state: LoopState) => void | Promise<void>;
  /** A state from `onPass`, to go on from. */
  resume?: LoopState;
}

/** The fields that a loop adapts to, and what their error means. */
export type Followed = Pick<EstimateReport, 'follows' | 'norm' | 'relative'>;

/** The last pass of a loop, and its history. */
export interface LoopResult<Stop> {
  /** The last mesh that was solved on, with the solution among its attributes. */
  mesh: Mesh;
  solution: Field[];
  history: PassRecord[];
  report: PassRecord & Followed & { passes: number; stop: Stop; unmet: UnmetBound[]; seconds: number };
}

/** A count within this share of the budget has reached it. */
export const BUDGET_SLACK = 0.05;
/** The metric aims at this share of the tolerance, since the next mesh's error is only predicted. */
const AIM = 0.85;

const { metric: _metric, fields: _fields, residuals: _residuals, ...ADAPTING } = ADAPT_OPTIONS;
export const PASS_OPTIONS: OptionKinds<PassOptions> = {
  ...ADAPTING,
  minCells: 'number',
  adaptTo: 'list',
  onPass: 'function',
  resume: 'object',
};

/** Refuses a mesh or an option that adaptation would refuse, before any solver has run. */
export function checkPassOptions(mesh: Mesh, options: PassOptions): void {
  const { cells, tolerance, minCells } = options;
  if (cells === undefined && tolerance === undefined) throw new InputError('a loop needs cells or a tolerance');
  requireRange('cells', cells, 1);
  requirePositive('tolerance', tolerance);
  requireRange('min-cells', minCells, 1, cells);
  checkAdaptOptions(mesh, { ...options, metric: 1, tolerance: undefined });
  errorOf(
    mesh,
    checkedSolution(mesh, () => 0, ''),
    { ...options, adaptTo: undefined },
  );
}

/** A solver's answer as checked fields of the loop's own. `source` starts the message of an error. */
export function checkedSolution(mesh: Mesh, solution: Solution | Formula, source: string, time = 0): Field[] {
  const scalar = (values: ArrayLike<number>): Field[] => [
    { name: 'u', on: 'vertex', components: 1, values: Float64Array.from(values) },
  ];
  try {
    if (!solution?.length && typeof solution !== 'function') throw new InputError('there is no solution');
    let fields: Field[];
    if (typeof solution === 'function')
      fields = scalar(new Float64Array(mesh.vertexSlots).map((_, v) => solution(...pointAt(mesh.coords, v), 0, time)));
    else if (typeof solution[0] === 'number') fields = scalar(solution as ArrayLike<number>);
    else fields = (solution as Field[]).map((field) => ({ ...field, values: Float64Array.from(field.values) }));
    for (const field of fields) checkField(mesh, field);
    if (fields.every(({ kind }) => kind === 'label')) throw new InputError('the solution holds only labels');
    return fields;
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${source}: ${error.message}`) : error;
  }
}

export function chosenFields(fields: readonly Field[], { adaptTo }: PassOptions): Field[] {
  const missing = adaptTo?.find((wanted) => !fields.some(({ name }) => name === wanted));
  if (missing === undefined) return fields.filter(({ name, kind }) => adaptTo?.includes(name) ?? kind !== 'label');
  throw new InputError(
    `the solution has no field "${missing}", only ${fields
      .slice(0, 12)
      .map(({ name }) => name)
      .join(', ')}`,
  );
}

/** The estimated error, and the place of its largest part. */
export function errorOf(
  mesh: Mesh,
  fields: readonly Field[],
  options: PassOptions,
): { error: number; at: Point } & Followed {
  const { errors, report } = estimate(mesh, chosenFields(fields, options), {
    ...options,
    cells: undefined,
    tolerance: undefined,
  });
  const worst = errors.reduce((best, error, t) => (error > errors[best] ? t : best), 0);
  const { error, follows, norm, relative } = report;
  return { error, follows, norm, relative, at: pointAt(mesh.coords, mesh.origins[3 * worst]) };
}

/** The mesh as a state holds it. Every pass starts from this form, so that a resumed loop repeats itself exactly. */
export function withoutFields(mesh: Mesh): MeshData {
  return toData(dropFields(Mesh.revive(mesh)));
}

/** A state's mesh with the fields of the given mesh, taken afresh so that they do not blur from pass to pass. */
export function withGivenFields(data: MeshData, given: Mesh): Mesh {
  return fieldsOf(given).length > 0 ? transfer(given, toMesh(data)).mesh : toMesh(data);
}

export function withSolution(mesh: Mesh, solution: readonly Field[]): Mesh {
  for (const field of solution) mesh.addAttributeLike(field.on, field).values.set(field.values);
  return mesh;
}

/** Every pass takes its curves from the first mesh, so that they do not drift. */
export function withCurvesOf<T extends PassOptions>(given: Mesh, options: T): T {
  return options.curved === true ? { ...options, curved: given } : options;
}

/** The mesh adapted to the fields, with at most `mostCells`. */
export function nextMesh(
  data: MeshData,
  fields: readonly Field[],
  options: PassOptions,
  mostCells = Infinity,
): MeshData {
  const mesh = toMesh(data);
  const { tolerance, minCells = 1, gradation = 3 } = options;
  const budget = Math.min(options.cells ?? Infinity, mostCells);
  const metricFor = (goal: { cells?: number; tolerance?: number }) =>
    estimate(mesh, fields, { ...options, cells: undefined, tolerance: undefined, maxCells: Infinity, ...goal });
  let estimated = metricFor(tolerance ? { tolerance: AIM * tolerance } : { cells: budget });
  // Without any error there is nothing to go by, and coarsening below the budget would hide what comes later.
  const isExact = estimated.report.error === 0;
  if (isExact && mesh.triangleCount <= (1 + BUDGET_SLACK) * budget) return data;
  const wanted = tolerance && !isExact ? estimated.report.predictedCells : budget;
  const count = Math.max(Math.min(minCells, budget), Math.min(wanted, budget));
  if (count !== wanted) estimated = metricFor({ cells: count });
  const metric = { components: 3, values: estimated.metric };
  const run = (cells?: number) => adapt(mesh, { ...options, metric, gradation, cells, tolerance: undefined }).mesh;
  let adapted = run(tolerance && !isExact && count === wanted ? undefined : count);
  // Gradation adds cells that the estimate did not count.
  if (count < budget && adapted.triangleCount > (1 + BUDGET_SLACK) * budget) adapted = run(budget);
  return withoutFields(adapted);
}

/** The fields carried to another mesh, and the largest relative change of an integral. */
export function carry(from: MeshData, to: MeshData, fields: readonly Field[], conservative = false) {
  if (from === to) return { fields: fields.map((field) => ({ ...field, values: field.values.slice() })), change: 0 };
  const { mesh, report } = transfer(toMesh(from), toMesh(to), { fields, conservative });
  const moved = fieldsOf(mesh);
  const { coords, triangles } = from;
  let change = 0;
  report.fields.forEach(({ before, after }, i) => {
    // A field of both signs may have no integral at all, so its largest value on one mean cell is the floor.
    const floor =
      (fields[i].values.reduce((most, x) => Math.max(most, Math.abs(x)), 0) * boxArea(coords)) / triangles.length;
    for (const [k, mass] of fields[i].kind === 'label' ? [] : before.entries())
      if (mass !== after[k]) change = Math.max(change, Math.abs(after[k] - mass) / Math.max(Math.abs(mass), floor));
  });
  return {
    fields: fields.flatMap(({ name, on }) => moved.filter((one) => one.name === name && one.on === on)),
    change,
  };
}

function boxArea(coords: Float64Array): number {
  const [x0, y0, x1, y1] = boundingBox(coords);
  return (x1 - x0) * (y1 - y0);
}

/** The result for a last state, with the bounds on error and count that it misses. */
export function resultOf<Stop>(
  state: LoopState,
  given: Mesh,
  stop: Stop,
  options: PassOptions,
  start: number,
): LoopResult<Stop> {
  const { solution, history } = state;
  const mesh = withGivenFields(state.mesh, given);
  const last = history[history.length - 1];
  const { tolerance, cells } = options;
  const unmet: UnmetBound[] = [];
  const { at, follows, norm, relative } = errorOf(mesh, solution, options);
  const miss = (bound: string, message: string) => unmet.push({ bound, message, at });
  if (tolerance !== undefined && last.error > tolerance)
    miss(
      'tolerance',
      `the error is ${last.error.toPrecision(3)}, above ${tolerance}, with ${last.cells} cells after ${last.pass} passes`,
    );
  const excess = cells === undefined ? 0 : last.cells / cells - 1;
  if (excess > BUDGET_SLACK || (tolerance === undefined && last.error > 0 && excess < -BUDGET_SLACK))
    miss('cells', `the mesh has ${last.cells} cells, not ${cells}, after ${last.pass} passes`);
  const report = {
    ...last,
    follows,
    norm,
    relative,
    passes: last.pass,
    stop,
    unmet,
    seconds: (performance.now() - start) / 1000,
  };
  return { mesh: withSolution(mesh, solution), solution, history, report };
}
