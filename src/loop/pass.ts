// What the steady and the time loop share: a pass's state, its error, and the mesh that follows from it.

import { ADAPT_OPTIONS, type AdaptOptions, adapt, checkAdaptOptions } from '../adapt/adapt.js';
import { InputError, requirePositive, requireRange } from '../errors.js';
import { type EstimateReport, estimate } from '../estimate/estimate.js';
import { RESIDUAL_SUFFIX } from '../estimate/weighted-residuals.js';
import type { Formula } from '../geometry/formula.js';
import type { UnmetBound } from '../job.js';
import type { CellMesh } from '../mesh/cell-mesh.js';
import { addAttributeLike, borrowed, censusOf, ofPlain, plainOf } from '../mesh/cell-mesh.js';
import type { MeshData } from '../mesh/data.js';
import { checkField, dropFields, type Field, fieldsOf } from '../mesh/fields.js';
import { Simplices } from '../mesh/simplices.js';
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
export interface LoopResult<Stop, Result = Mesh> {
  /** The last mesh that was solved on, with the solution among its attributes. */
  mesh: Result;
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
export function checkPassOptions(mesh: CellMesh, options: PassOptions): void {
  const { cells, tolerance, minCells } = options;
  if (cells === undefined && tolerance === undefined) throw new InputError('a loop needs cells or a tolerance');
  requireRange('cells', cells, 1);
  requirePositive('tolerance', tolerance);
  requireRange('min-cells', minCells, 1, cells);
  checkAdaptOptions(new Simplices(mesh), { ...options, metric: 1, tolerance: undefined });
  errorOf(
    mesh,
    withResiduals(
      mesh,
      checkedSolution(mesh, () => 0, ''),
      options,
    ),
    { ...options, adaptTo: undefined },
  );
}

/** For `residual-weighted`: the fields, and a residual of 0 for each that no solver has given one yet. */
export function withResiduals(mesh: CellMesh, fields: Field[], { estimator }: PassOptions): Field[] {
  if (estimator !== 'residual-weighted' || fields.some(({ name }) => name.endsWith(RESIDUAL_SUFFIX))) return fields;
  const residuals = fields.map(({ name, components }): Field => {
    return {
      name: name + RESIDUAL_SUFFIX,
      on: 'cell',
      components,
      values: new Float64Array(components * censusOf(mesh).cells),
    };
  });
  return [...fields, ...residuals];
}

/** A solver's answer as checked fields of the loop's own. `source` starts the message of an error. */
export function checkedSolution(mesh: CellMesh, solution: Solution | Formula, source: string, time = 0): Field[] {
  const scalar = (values: ArrayLike<number>): Field[] => [
    { name: 'u', on: 'vertex', components: 1, values: Float64Array.from(values) },
  ];
  try {
    if (!solution?.length && typeof solution !== 'function') throw new InputError('there is no solution');
    let fields: Field[];
    if (typeof solution === 'function') fields = scalar(sampled(new Simplices(mesh), solution, time));
    else if (typeof solution[0] === 'number') fields = scalar(solution as ArrayLike<number>);
    else fields = (solution as Field[]).map((field) => ({ ...field, values: Float64Array.from(field.values) }));
    for (const field of fields) checkField(mesh, field);
    if (fields.every(({ kind }) => kind === 'label')) throw new InputError('the solution holds only labels');
    return fields;
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${source}: ${error.message}`) : error;
  }
}

function sampled({ coords, dimension: d, vertexCount }: Simplices, formula: Formula, time: number): Float64Array {
  return new Float64Array(vertexCount).map((_, v) =>
    formula(coords[d * v], coords[d * v + 1], d === 3 ? coords[d * v + 2] : 0, time),
  );
}

export function chosenFields(fields: readonly Field[], { adaptTo, estimator }: PassOptions): Field[] {
  const suffixes = estimator === 'residual-weighted' ? ['', RESIDUAL_SUFFIX] : [''];
  const chosen = adaptTo?.flatMap((name) => suffixes.map((suffix) => name + suffix));
  const missing = adaptTo?.find((wanted) => !fields.some(({ name }) => name === wanted));
  if (missing === undefined) return fields.filter(({ name, kind }) => chosen?.includes(name) ?? kind !== 'label');
  throw new InputError(
    `the solution has no field "${missing}", only ${fields
      .slice(0, 12)
      .map(({ name }) => name)
      .join(', ')}`,
  );
}

/** The estimated error, and the place of its largest part. */
export function errorOf(
  mesh: CellMesh,
  fields: readonly Field[],
  options: PassOptions,
): { error: number; at: UnmetBound['at'] } & Followed {
  const { errors, report } = estimate(mesh, chosenFields(fields, options), {
    ...options,
    cells: undefined,
    tolerance: undefined,
  });
  const worst = errors.reduce((best, error, t) => (error > errors[best] ? t : best), 0);
  const { error, follows, norm, relative } = report;
  const view = new Simplices(mesh);
  return { error, follows, norm, relative, at: view.pointOf(view.vertices[view.corners * worst]) };
}

/** The mesh as a state holds it. Every pass starts from this form, so that a resumed loop repeats itself exactly. */
export function withoutFields(mesh: CellMesh): MeshData {
  return plainOf(dropFields(borrowed(mesh)));
}

/** A state's mesh with the fields of the given mesh, taken afresh so that they do not blur from pass to pass. */
export function withGivenFields(data: MeshData, given: CellMesh): CellMesh {
  return fieldsOf(given).length > 0 ? transfer(given, ofPlain(data)).mesh : ofPlain(data);
}

export function withSolution<M extends CellMesh>(mesh: M, solution: readonly Field[]): M {
  for (const field of solution) addAttributeLike(mesh, field.on, field).values.set(field.values);
  return mesh;
}

/** Every pass takes its curves from the first mesh, so that they do not drift. */
export function withCurvesOf<T extends PassOptions>(given: CellMesh, options: T): T {
  const { curved = !(given instanceof Mesh || options.conservative) } = options;
  return curved === true ? { ...options, curved: given } : options;
}

/** The mesh adapted to the fields, with at most `mostCells`. */
export function nextMesh(
  data: MeshData,
  fields: readonly Field[],
  options: PassOptions,
  mostCells = Infinity,
): MeshData {
  const mesh = ofPlain(data);
  const { tolerance, minCells = 1, gradation = 3 } = options;
  const budget = Math.min(options.cells ?? Infinity, mostCells);
  const metricFor = (goal: { cells?: number; tolerance?: number }) =>
    estimate(mesh, fields, { ...options, cells: undefined, tolerance: undefined, maxCells: Infinity, ...goal });
  let estimated = metricFor(tolerance ? { tolerance: AIM * tolerance } : { cells: budget });
  // Without any error there is nothing to go by, and coarsening below the budget would hide what comes later.
  const isExact = estimated.report.error === 0;
  if (isExact && censusOf(mesh).cells <= (1 + BUDGET_SLACK) * budget) return data;
  const wanted = tolerance && !isExact ? estimated.report.predictedCells : budget;
  const count = Math.max(Math.min(minCells, budget), Math.min(wanted, budget));
  if (count !== wanted) estimated = metricFor({ cells: count });
  const metric = { components: data.volume ? 6 : 3, values: estimated.metric };
  const run = (cells?: number) => adapt(mesh, { ...options, metric, gradation, cells, tolerance: undefined }).mesh;
  let adapted = run(tolerance && !isExact && count === wanted ? undefined : count);
  // Gradation adds cells that the estimate did not count.
  if (count < budget && censusOf(adapted).cells > (1 + BUDGET_SLACK) * budget) adapted = run(budget);
  return withoutFields(adapted);
}

/** The fields carried to another mesh, and the largest relative change of an integral. */
export function carry(from: MeshData, to: MeshData, fields: readonly Field[], conservative = false) {
  if (from === to) return { fields: fields.map((field) => ({ ...field, values: field.values.slice() })), change: 0 };
  const source = ofPlain(from);
  const { mesh, report } = transfer(source, ofPlain(to), { fields, conservative });
  const moved = fieldsOf(mesh);
  const { measures } = new Simplices(source);
  const meanCell = measures.reduce((sum, measure) => sum + measure) / measures.length;
  let change = 0;
  report.fields.forEach(({ before, after }, i) => {
    // A field of both signs may have no integral at all, so its largest value on one mean cell is the floor.
    const floor = fields[i].values.reduce((most, x) => Math.max(most, Math.abs(x)), 0) * meanCell;
    for (const [k, mass] of fields[i].kind === 'label' ? [] : before.entries())
      if (mass !== after[k]) change = Math.max(change, Math.abs(after[k] - mass) / Math.max(Math.abs(mass), floor));
  });
  return {
    fields: fields.flatMap(({ name, on }) => moved.filter((one) => one.name === name && one.on === on)),
    change,
  };
}

/** The result for a last state, with the bounds on error and count that it misses. */
export function resultOf<Stop>(
  state: LoopState,
  given: CellMesh,
  stop: Stop,
  options: PassOptions,
  start: number,
): LoopResult<Stop, CellMesh> {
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
