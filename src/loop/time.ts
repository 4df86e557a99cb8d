// Space-time adaptivity after Esfandiar et al., sections 4.2 and 4.3. Unlike theirs, a step that misses is done again.

import { describe, InputError, requirePositive, requireRange } from '../errors.js';
import type { Formula } from '../geometry/formula.js';
import { checkpoint, MOST_STEPS } from '../job.js';
import type { CellMesh, ResultFor } from '../mesh/cell-mesh.js';
import { asCellMesh, censusOf, cloned, ofPlain } from '../mesh/cell-mesh.js';
import type { MeshData } from '../mesh/data.js';
import type { Field } from '../mesh/fields.js';
import { diagonalOfMesh, type MeshInput } from '../mesh/input.js';
import type { Mesh } from '../mesh/triangle/mesh.js';
import { type OptionKinds, type OrText, readOptions } from '../options.js';
import {
  BUDGET_SLACK,
  carry,
  checkedSolution,
  checkPassOptions,
  chosenFields,
  errorOf,
  type LoopResult,
  type LoopState,
  nextMesh,
  PASS_OPTIONS,
  type PassOptions,
  type PassRecord,
  resultOf,
  type Solution,
  withCurvesOf,
  withGivenFields,
  withoutFields,
  withResiduals,
} from './pass.js';
import { ratesOf, timeError } from './time-error.js';

/** Advances `previous`, the solution at `time`, to `time + step`. It may be called again for the same pass. */
export type TimeSolver<Given = Mesh> = (
  mesh: Given,
  previous: Field[],
  at: { pass: number; time: number; step: number },
) => Solution | Promise<Solution>;

/** The time span and step control of `timeLoop`. */
export interface TimeLoopOptions extends PassOptions {
  /** The solution at `start`, with the same fields as the solver returns. */
  initial: Solution | Formula;
  /** Default 0. */
  start?: number;
  until: number;
  /** The length of every step; with `timeTolerance`, of the first two. */
  step: number;
  /** The time error that a step may have. Without it the step is fixed. */
  timeTolerance?: number;
  /** Default: `step`. */
  minStep?: number;
  /** Default: a tenth of the time span. */
  maxStep?: number;
}

/** The time error grows as the square of the step. A step aims at this share of the longest that would do. */
const SAFETY = 0.85;
const MOST_GROWTH = 2;
/** How often a step, or the initial value, is taken again on a mesh adapted to it. */
const REMESHES = 3;

const OPTIONS: OptionKinds<TimeLoopOptions> = {
  ...PASS_OPTIONS,
  initial: 'formula',
  start: 'number',
  until: 'number',
  step: 'number',
  timeTolerance: 'number',
  minStep: 'number',
  maxStep: 'number',
};

/** Steps from `start` to `until`, adapting the mesh and the step, and keeping each field's integral in the transfers. */
export async function timeLoop<Input extends MeshInput>(
  input: Input,
  solve: TimeSolver<ResultFor<Input>>,
  chosen: OrText<TimeLoopOptions, 'initial' | 'minSize' | 'maxSize' | 'lineTolerance'>,
): Promise<LoopResult<'until', ResultFor<Input>> & { report: { massChange: number } }> {
  const began = performance.now();
  const given = asCellMesh(input);
  const options = readOptions<TimeLoopOptions>('timeLoop', chosen, OPTIONS, diagonalOfMesh(given));
  const { start = 0, until, step, timeTolerance, tolerance = Infinity } = options;
  checkPassOptions(given, options);
  if (typeof solve !== 'function') throw new InputError(`the solver must be a function, got ${describe(solve)}`);
  if (!Number.isFinite(start) || !(Number.isFinite(until) && until > start))
    throw new InputError(`until must be a time after ${start}, got ${until}`);
  requirePositive('step', step ?? Number.NaN);
  for (const key of ['timeTolerance', 'minStep', 'maxStep'] as const)
    requirePositive(
      key.replace(/[A-Z]/, (c) => `-${c.toLowerCase()}`),
      options[key],
    );
  if (timeTolerance === undefined && (options.minStep ?? options.maxStep) !== undefined)
    throw new InputError('min-step and max-step need a time-tolerance');
  const { minStep = step, maxStep = Math.max(step, (until - start) / 10) } = options;
  requireRange('step', step, minStep, maxStep);
  if (until + minStep / 4 === until)
    throw new InputError(`a step of ${minStep} is lost in the rounding of the time ${until}`);
  const [name, longest] = timeTolerance === undefined ? ['step', step] : ['max-step', maxStep];
  if ((until - start) / longest > MOST_STEPS + 0.5)
    throw new InputError(`${name} ${longest} needs more than the limit of ${MOST_STEPS} steps to reach ${until}`);

  const { conservative = true } = options;
  const stepper = new Stepper(given, solve as TimeSolver<CellMesh>, {
    ...withCurvesOf(given, { ...options, conservative }),
    start,
    minStep,
    maxStep,
  });
  let state = options.resume ?? stepper.initialState();
  while ((state.history.at(-1)?.time ?? start) < until) {
    if (state.history.length >= MOST_STEPS)
      throw new InputError(
        `time-tolerance ${timeTolerance} needs more than the limit of ${MOST_STEPS} steps: raise it or min-step`,
      );
    state = await stepper.advance(state);
    await options.onPass?.(state);
  }

  const result = resultOf(
    state,
    given,
    'until' as const,
    { ...options, tolerance: options.tolerance && Infinity },
    began,
  );
  const { at } = errorOf(result.mesh, state.solution, options);
  const miss = (bound: string, key: 'error' | 'timeError' | 'massChange', limit: number) => {
    const above = state.history.filter((record) => (record[key] ?? 0) > limit);
    if (above.length === 0) return;
    const worst = above.reduce((a, b) => ((b[key] ?? 0) > (a[key] ?? 0) ? b : a));
    const message = `${key} is above ${limit} in ${above.length} of ${state.history.length} steps, and ${worst[key]?.toPrecision(3)} at time ${worst.time}`;
    result.report.unmet.push({ bound, message, at });
  };
  miss('tolerance', 'error', tolerance);
  miss('time-tolerance', 'timeError', timeTolerance ?? Infinity);
  if (options.conservative !== false) miss('conservative', 'massChange', 1e-8);
  const massChange = state.history.reduce((sum, record) => sum + (record.massChange ?? 0), 0);
  return { ...result, mesh: result.mesh as ResultFor<Input>, report: { ...result.report, massChange } };
}

class Stepper {
  constructor(
    private readonly given: CellMesh,
    private readonly solve: TimeSolver<CellMesh>,
    private readonly options: TimeLoopOptions & { start: number; minStep: number; maxStep: number },
  ) {}

  private initialOn(mesh: CellMesh): Field[] {
    const { options } = this;
    return withResiduals(mesh, checkedSolution(mesh, options.initial, 'the initial value', options.start), options);
  }

  /** A formula is taken afresh on meshes adapted to it. */
  initialState(): LoopState {
    const { options } = this;
    const sampled = (mesh: MeshData) => this.initialOn(ofPlain(mesh));
    let mesh = withoutFields(this.given);
    for (let i = 0; i < REMESHES && typeof options.initial === 'function'; i++)
      mesh = nextMesh(mesh, sampled(mesh), options);
    return { mesh, solution: sampled(mesh), history: [] };
  }

  async advance(state: LoopState): Promise<LoopState> {
    const { options } = this;
    const { timeTolerance = Infinity, tolerance, cells = Infinity, minStep } = options;
    const last = state.history.at(-1);
    let step = last ? this.stepAfter(last) : options.step;
    let data = last ? nextMesh(state.mesh, chosenFields(state.solution, options), options) : state.mesh;
    for (let remeshes = 0; ; ) {
      const tried = await this.attempt(state, data, step);
      const record = tried.history[state.history.length];
      const canGain =
        tolerance === undefined
          ? !last
          : record.error > tolerance && (!last || record.cells < (1 - BUDGET_SLACK) * cells);
      if ((record.timeError ?? 0) > timeTolerance && step > minStep) step = this.stepAfter(record);
      else if (canGain && remeshes++ < REMESHES) data = nextMesh(data, chosenFields(tried.solution, options), options);
      else return tried;
    }
  }

  private stepAfter({ step = 0, timeError: error }: PassRecord): number {
    const { timeTolerance, minStep, maxStep } = this.options;
    if (timeTolerance === undefined || error === undefined) return this.options.step;
    return Math.max(
      minStep,
      Math.min(maxStep, step * Math.min(MOST_GROWTH, SAFETY * Math.sqrt(timeTolerance / error))),
    );
  }

  private async attempt(state: LoopState, data: MeshData, wanted: number): Promise<LoopState> {
    const { options } = this;
    const { until, conservative } = options;
    const pass = state.history.length + 1;
    const { time = options.start, step: earlierStep = 0 } = state.history.at(-1) ?? {};
    // Rounding in the sum of the steps must not leave a sliver of time.
    const isLast = until - time < wanted * (1 + 1e-6);
    const step = isLast ? until - time : wanted;
    const mesh = withGivenFields(data, this.given);
    const resampled = pass === 1 && typeof options.initial === 'function';
    const { fields: previous, change: massChange } = resampled
      ? { fields: this.initialOn(mesh), change: 0 }
      : carry(state.mesh, data, state.solution, conservative);
    checkpoint(options, `time ${time}`, censusOf(mesh).cells);
    const answer = await this.solve(cloned(mesh), checkedSolution(mesh, previous, ''), { pass, time, step });
    const solution = checkedSolution(mesh, answer, `pass ${pass}`);
    const shape = (fields: Field[]) => fields.map(({ on, components }) => `${components} per ${on}`).join(', ');
    if (shape(solution) !== shape(previous))
      throw new InputError(
        `pass ${pass}: the solution has values ${shape(solution)}, but the one before had ${shape(previous)}`,
      );

    const rates = chosenFields(ratesOf(previous, solution, step), options);
    const record: PassRecord = {
      pass,
      ...censusOf(mesh),
      error: errorOf(mesh, solution, options).error,
      time: isLast ? until : time + step,
      step,
      timeError: state.rates && timeError(mesh, carry(state.mesh, data, state.rates).fields, rates, earlierStep, step),
      massChange,
    };
    return { mesh: data, solution, rates, history: [...state.history, record] };
  }
}
